//! Titles within the stream, as SHOUTcast's players expect them.

use crate::entries::Billing;

/// Bytes of sound between two blocks of text.
pub const INTERVAL: usize = 8192;
const LONGEST_TITLE: usize = 400;

#[derive(Default)]
pub struct Titles {
    /// Bytes of sound since the last block.
    since: usize,
    told: String,
}

/// The format has no escapes, so a title may hold nothing that ends one.
fn title(Billing { title, artist, .. }: &Billing) -> String {
    let name = if artist.is_empty() {
        title.clone()
    } else {
        format!("{artist} - {title}")
    };
    let name: String = name
        .chars()
        .take(LONGEST_TITLE)
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    name.replace("';", "’;").replace("='", "=’")
}

impl Titles {
    pub fn weave(&mut self, mut mp3: &[u8], billing: &Billing) -> Vec<u8> {
        let mut out = Vec::with_capacity(mp3.len() + 64);
        while let Some(sound) = mp3.split_off(..INTERVAL - self.since) {
            let mut text = format!("StreamTitle='{}';", title(billing));
            if text == self.told {
                text.clear();
            } else {
                self.told = text.clone();
            }
            let sixteens = text.len().div_ceil(16);
            out.extend_from_slice(sound);
            out.push(sixteens as u8);
            out.extend(text.bytes().chain(std::iter::repeat(0)).take(16 * sixteens));
            self.since = 0;
        }
        self.since += mp3.len();
        out.extend_from_slice(mp3);
        out
    }
}
