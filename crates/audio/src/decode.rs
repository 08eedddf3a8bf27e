//! A file's sound, a packet at a time.

use crate::resample::Resampler;
use crate::{Cover, Error, Frame, RATE, Result, Tags, seconds};
use std::io::{Cursor, ErrorKind};
use std::sync::Arc;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Symphonia;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

/// After this many packets in a row that do not decode, the file is given up.
const BAD_PACKETS: usize = 64;

/// An audio file, which can be opened any number of times.
#[derive(Debug, Clone)]
pub enum Media {
    /// On disk.
    #[cfg(feature = "native")]
    File(std::path::PathBuf),
    /// In memory.
    Bytes(Arc<[u8]>),
}

/// Gives a file's sound as stereo at [`RATE`], whatever it was stored as.
pub struct Decoder {
    format: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    /// The length in seconds, where the file states it exactly.
    declared: Option<f64>,
    resampler: Option<Resampler>,
    planes: Vec<Vec<f32>>,
    block: Vec<Frame>,
    given: i64,
    ended: bool,
}

fn codec_of(format: &dyn FormatReader) -> Result<(Box<dyn AudioDecoder>, u32, Option<f64>)> {
    let track = format
        .default_track(TrackType::Audio)
        .ok_or(Error::Unsupported("it has no audio track"))?;
    let params = track
        .codec_params
        .as_ref()
        .and_then(|params| params.audio());
    let params = params.ok_or(Error::Unsupported("its codec is unknown"))?;
    let codec = symphonia::default::get_codecs()
        .make_audio_decoder(params, &AudioDecoderOptions::default());
    // Without a LAME header, an MP3's length is a guess from its first bit rate.
    let exact = track
        .num_frames
        .filter(|_| params.codec != CODEC_ID_MP3 || track.delay.is_some());
    let declared = exact
        .zip(params.sample_rate)
        .map(|(frames, rate)| frames as f64 / f64::from(rate));
    Ok((
        codec.map_err(|error| Error::of(error, 0.0))?,
        track.id,
        declared,
    ))
}

impl Decoder {
    /// Recognises the format by the file's content.
    pub fn open(media: &Media) -> Result<Self> {
        let source: Box<dyn MediaSource> = match media {
            #[cfg(feature = "native")]
            Media::File(path) => Box::new(std::fs::File::open(path)?),
            Media::Bytes(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
        };
        let stream = MediaSourceStream::new(source, Default::default());
        let format = symphonia::default::get_probe().probe(
            &Hint::new(),
            stream,
            Default::default(),
            Default::default(),
        );
        let format = format.map_err(|error| Error::of(error, 0.0))?;
        let (codec, track, declared) = codec_of(&*format)?;

        Ok(Self {
            format,
            codec,
            track,
            declared,
            resampler: None,
            planes: Vec::new(),
            block: Vec::new(),
            given: 0,
            ended: false,
        })
    }

    /// What the file says of itself. Ask once, before decoding.
    pub fn tags(&mut self) -> (Tags, Option<Cover>) {
        crate::tags::read(self.format.metadata())
    }

    /// Whether what was last decoded has one channel, which both of ours then carry.
    pub fn is_mono(&self) -> bool {
        self.planes.len() == 1
    }

    /// The next frames, of no set number and perhaps none, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<&[Frame]>> {
        if self.ended {
            return self.check_length().map(|()| None);
        }
        self.block.clear();
        match self.decode_packet()? {
            Some(rate) => self.convert(rate)?,
            None => {
                self.ended = true;
                if let Some(resampler) = self.resampler.take() {
                    resampler.finish(&mut self.block);
                }
            }
        }
        self.given += self.block.len() as i64;
        Ok(Some(&self.block))
    }

    fn check_length(&self) -> Result<()> {
        let found = seconds(self.given);
        match self.declared {
            Some(declared) if found < 0.95 * declared - 1.0 => {
                Err(Error::CutShort { found, declared })
            }
            _ => Ok(()),
        }
    }

    /// Fills `planes`, and gives their sample rate.
    fn decode_packet(&mut self) -> Result<Option<u32>> {
        let at = seconds(self.given);
        let mut failures = 0;
        loop {
            let error = match self.format.next_packet() {
                Ok(None) => return Ok(None),
                Ok(Some(packet)) if packet.track_id != self.track => continue,
                Ok(Some(packet)) => match self.codec.decode(&packet) {
                    Ok(decoded) => {
                        decoded.copy_to_vecs_planar(&mut self.planes);
                        return Ok(Some(decoded.spec().rate()));
                    }
                    Err(error) => error,
                },
                Err(Symphonia::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                // Another stream follows in a chained Ogg file.
                Err(Symphonia::ResetRequired) => {
                    (self.codec, self.track, _) = codec_of(&*self.format)?;
                    continue;
                }
                Err(error) => error,
            };
            failures += 1;
            if failures == BAD_PACKETS {
                return Err(Error::of(error, at));
            }
        }
    }

    fn convert(&mut self, rate: u32) -> Result<()> {
        if let Some(earlier) = self.resampler.take_if(|resampler| resampler.rate() != rate) {
            earlier.finish(&mut self.block);
        }
        if rate != RATE && self.resampler.is_none() {
            self.resampler = Some(Resampler::new(rate)?);
        }
        let start = self.block.len();
        append_stereo(&self.planes, &mut self.block);
        if let Some(resampler) = &mut self.resampler {
            resampler.convert(&mut self.block, start);
        }
        Ok(())
    }
}

/// The centre goes to both sides, and the surrounds to their own.
fn append_stereo(planes: &[Vec<f32>], out: &mut Vec<Frame>) {
    // Files of floats can hold anything, and one NaN would stay in every filter after it.
    let sane = |sample: f32| if sample.abs() <= 16.0 { sample } else { 0.0 };
    let Some(left) = planes.first() else { return };
    let start = out.len();
    out.extend(
        left.iter()
            .zip(planes.get(1).unwrap_or(left))
            .map(|(&left, &right)| [sane(left), sane(right)]),
    );
    for (channel, plane) in planes.iter().enumerate().skip(2) {
        let shares = match (planes.len(), channel) {
            (6.., 3) => [0.0, 0.0],
            (3 | 5.., 2) => [0.707, 0.707],
            (count, _) if (count - channel) % 2 == 0 => [0.707, 0.0],
            _ => [0.0, 0.707],
        };
        for (frame, &sample) in out[start..].iter_mut().zip(plane) {
            *frame = [
                frame[0] + shares[0] * sane(sample),
                frame[1] + shares[1] * sane(sample),
            ];
        }
    }
}
