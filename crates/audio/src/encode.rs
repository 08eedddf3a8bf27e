//! Sound to MP3, through LAME, and to WAV.

use crate::{Error, Frame, RATE, Result};
use mp3lame_encoder::{Bitrate, Builder, Encoder, FlushGap, InterleavedPcm, Quality};
use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

fn failed(cause: impl ToString) -> Error {
    Error::Encoding(cause.to_string())
}

/// Frames of sound in a frame of MP3.
pub const MP3_FRAME: usize = 1152;

/// Where each whole frame ends, in bytes that an [`Mp3`] gave.
pub fn mp3_frames(bytes: &[u8]) -> impl Iterator<Item = usize> {
    // A bit of the header says whether the frame has a byte of padding.
    let end = |&start: &usize| Some(start + 626 + usize::from(bytes.get(start + 2)? >> 1 & 1));
    std::iter::successors(Some(0), end)
        .skip(1)
        .take_while(|&end| end <= bytes.len())
}

/// A stream of MP3 frames at a constant 192 kbit/s.
pub struct Mp3(Encoder);

impl Mp3 {
    /// No frame borrows bits from those before it, so a stream can be joined, or spliced, at any
    /// frame.
    #[allow(
        unsafe_code,
        reason = "the bindings have no setter for the bit reservoir"
    )]
    pub fn for_stream() -> Result<Self> {
        let mut builder = Self::builder()?;
        // SAFETY: the pointer is the builder's own live handle, and the call only sets a flag in
        // it.
        unsafe { mp3lame_encoder::ffi::lame_set_disable_reservoir(builder.as_ptr(), 1) };
        builder
            .with_to_write_vbr_tag(false)
            .and_then(Builder::build)
            .map(Self)
            .map_err(failed)
    }

    /// It leaves room at the start for the header that gives a file's exact length.
    fn for_file() -> Result<Self> {
        Self::builder()?
            .with_to_write_vbr_tag(true)
            .and_then(Builder::build)
            .map(Self)
            .map_err(failed)
    }

    fn builder() -> Result<Builder> {
        let builder = Builder::new().ok_or_else(|| failed("LAME could not start"))?;
        builder
            .with_num_channels(2)
            .and_then(|builder| builder.with_sample_rate(RATE))
            .and_then(|builder| builder.with_brate(Bitrate::Kbps192))
            .and_then(|builder| builder.with_quality(Quality::Good))
            .map_err(failed)
    }

    /// Appends whatever bytes are ready to `out`.
    pub fn encode(&mut self, frames: &[Frame], out: &mut Vec<u8>) -> Result<()> {
        out.reserve(mp3lame_encoder::max_required_buffer_size(frames.len()));
        self.0
            .encode_to_vec(InterleavedPcm(frames.as_flattened()), out)
            .map(drop)
            .map_err(failed)
    }

    fn flush(&mut self, out: &mut Vec<u8>) -> Result<()> {
        out.reserve(mp3lame_encoder::max_required_buffer_size(0));
        self.0
            .flush_to_vec::<FlushGap>(out)
            .map(drop)
            .map_err(failed)
    }
}

enum Sink {
    Mp3(Mp3, File),
    Wav(hound::WavWriter<BufWriter<File>>),
}

/// An `.mp3` or a 16-bit `.wav` file, which appears whole or not at all.
pub struct AudioFile {
    sink: Sink,
    draft: NamedTempFile,
    path: PathBuf,
}

impl AudioFile {
    /// A WAV file's sizes are 32 bits wide.
    const LONGEST_WAV_SECONDS: f64 = 24_000.0;

    /// The ending of the name chooses the format.
    pub fn create(path: &Path) -> Result<Self> {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(".".as_ref());
        let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        let file = draft.as_file().try_clone()?;
        let sink = match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "mp3" => Sink::Mp3(Mp3::for_file()?, file),
            Some(ending) if ending == "wav" => {
                let sample_format = hound::SampleFormat::Int;
                let spec = hound::WavSpec {
                    channels: 2,
                    sample_rate: RATE,
                    bits_per_sample: 16,
                    sample_format,
                };
                Sink::Wav(hound::WavWriter::new(BufWriter::new(file), spec).map_err(failed)?)
            }
            _ => return Err(failed("the name must end in .mp3 or .wav")),
        };
        Ok(Self {
            sink,
            draft,
            path: path.to_owned(),
        })
    }

    /// Refuses a length that the format cannot hold.
    pub fn reserve(&self, seconds: f64) -> Result<()> {
        match self.sink {
            Sink::Wav(_) if seconds > Self::LONGEST_WAV_SECONDS => {
                Err(failed("a WAV file holds at most 400 minutes"))
            }
            _ => Ok(()),
        }
    }

    /// Appends sound.
    pub fn write(&mut self, frames: &[Frame]) -> Result<()> {
        match &mut self.sink {
            Sink::Mp3(encoder, file) => {
                let mut bytes = Vec::new();
                encoder.encode(frames, &mut bytes)?;
                Ok(file.write_all(&bytes)?)
            }
            Sink::Wav(writer) => {
                let mut samples = writer.get_i16_writer(2 * frames.len() as u32);
                frames
                    .as_flattened()
                    .iter()
                    .for_each(|sample| samples.write_sample((sample * 32_767.0).round() as i16));
                samples.flush().map_err(failed)
            }
        }
    }

    /// Completes the header, and gives the file its name.
    pub fn finish(self) -> Result<()> {
        match self.sink {
            Sink::Mp3(mut encoder, mut file) => {
                let mut end = Vec::new();
                let mut header = Vec::with_capacity(4096);
                encoder.flush(&mut end)?;
                file.write_all(&end)?;
                encoder.0.lame_tag_encode_to_vec(&mut header);
                file.rewind()?;
                file.write_all(&header)?;
            }
            Sink::Wav(writer) => writer.finalize().map_err(failed)?,
        }
        self.draft
            .persist(&self.path)
            .map(drop)
            .map_err(|failure| failure.error.into())
    }
}
