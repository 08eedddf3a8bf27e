//! ICY metadata: titles within the stream, as SHOUTcast's players expect them.
//!
//! After every [`METADATA_INTERVAL`] bytes of sound comes a block: one byte of length, and that
//! many units of text, padded with zeros. An empty block means that the title has not changed.

use crate::entries::TrackInfo;

/// The bytes of sound between two blocks.
pub const METADATA_INTERVAL: usize = 8192;
/// The bytes in a unit of a block's length.
const UNIT_BYTES: usize = 16;
/// The room that is reserved for a block, which is enough for most titles.
const TYPICAL_BLOCK_BYTES: usize = 64;
const MAX_TITLE_CHARACTERS: usize = 400;

/// Puts titles into one subscriber's stream.
#[derive(Default)]
pub struct TitleInserter {
    bytes_since_block: usize,
    last_text: String,
}

impl TitleInserter {
    /// The next stretch of the stream: `mp3`, with a block wherever one is due.
    pub fn insert(&mut self, mut mp3: &[u8], track: &TrackInfo) -> Vec<u8> {
        let mut output = Vec::with_capacity(mp3.len() + TYPICAL_BLOCK_BYTES);
        while let Some(sound) = mp3.split_off(..METADATA_INTERVAL - self.bytes_since_block) {
            output.extend_from_slice(sound);
            self.write_block(track, &mut output);
            self.bytes_since_block = 0;
        }
        output.extend_from_slice(mp3);
        self.bytes_since_block += mp3.len();
        output
    }

    fn write_block(&mut self, track: &TrackInfo, output: &mut Vec<u8>) {
        let text = format!("StreamTitle='{}';", stream_title(track));
        if text == self.last_text {
            output.push(0);
            return;
        }
        let units = text.len().div_ceil(UNIT_BYTES);
        output.push(units as u8);
        let end = output.len() + units * UNIT_BYTES;
        output.extend_from_slice(text.as_bytes());
        output.resize(end, 0);
        self.last_text = text;
    }
}

/// The format has no escapes, so a title may hold nothing that would end it.
fn stream_title(track: &TrackInfo) -> String {
    let title = if track.artist.is_empty() {
        track.title.clone()
    } else {
        format!("{} - {}", track.artist, track.title)
    };
    let shortened: String = title.chars().take(MAX_TITLE_CHARACTERS).collect();
    shortened
        .replace(char::is_control, " ")
        .replace("';", "’;")
        .replace("='", "=’")
}
