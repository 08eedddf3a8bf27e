//! Encodes the mix as MP3, and cuts it into numbered packets.
//!
//! After a restart, encoding begins a little before the first packet that is missing, and what
//! comes before that packet is thrown away. No MP3 frame borrows bits from another, so the new
//! frames can follow the old.

use crate::entries::{MP3_FRAMES_PER_PACKET, PACKET_FRAMES};
use crate::error::Result;
use songradio_audio::Frame;
use songradio_audio::encode::{Mp3, mp3_frames};

const SILENCE: Frame = [0.0; 2];

/// The frame of the mix at which the packet of this number begins.
pub fn first_frame_of(packet_number: u64) -> i64 {
    (packet_number - 1) as i64 * PACKET_FRAMES
}

/// A packet's worth of MP3.
pub struct EncodedPacket {
    pub number: u64,
    pub mp3: Vec<u8>,
}

pub struct PacketEncoder {
    encoder: Mp3,
    /// The MP3 that is in no packet yet.
    pending: Vec<u8>,
    /// The mix before this frame is not encoded.
    first_frame: i64,
    /// The number of the packet that is being filled, which may be one that is queued already.
    filling: u64,
    /// The number of the first packet that the queue lacks.
    first_missing: u64,
}

impl PacketEncoder {
    /// `track_start` is the frame at which the first track enters. `mixer_position` is the first
    /// frame that the mixer will give, and any gap before it is filled with silence.
    pub fn new(first_missing: u64, track_start: i64, mixer_position: i64) -> Result<Self> {
        let missing_from = first_frame_of(first_missing);
        // One packet early, unless the track starts later than that.
        let warm_up_from = track_start.clamp(missing_from - PACKET_FRAMES, missing_from);
        let packets_before = warm_up_from / PACKET_FRAMES;
        let first_frame = packets_before * PACKET_FRAMES;

        let mut encoder = Mp3::for_stream()?;
        let mut pending = Vec::new();
        let gap = (mixer_position - first_frame).max(0) as usize;
        encoder.encode(&vec![SILENCE; gap], &mut pending)?;
        Ok(Self {
            encoder,
            pending,
            first_frame,
            filling: packets_before as u64 + 1,
            first_missing,
        })
    }

    /// Encodes `block`, which begins at the frame `position`. It may complete a missing packet.
    pub fn encode(&mut self, block: &[Frame], position: i64) -> Result<Option<EncodedPacket>> {
        let skipped = (self.first_frame - position).clamp(0, block.len() as i64) as usize;
        self.encoder.encode(&block[skipped..], &mut self.pending)?;
        let Some(length) = mp3_frames(&self.pending).nth(MP3_FRAMES_PER_PACKET - 1) else {
            return Ok(None);
        };

        let packet = EncodedPacket {
            number: self.filling,
            mp3: self.pending.drain(..length).collect(),
        };
        self.filling += 1;
        Ok((packet.number >= self.first_missing).then_some(packet))
    }
}
