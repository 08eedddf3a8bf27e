//! Ids for artists and albums, which a catalog knows only by name.
//!
//! Clients insist that an id is letters and digits, so ours is `x` and the name in hexadecimal.

const PREFIX: char = 'x';

pub fn name_to_id(name: &str) -> String {
    let digits: String = name.bytes().map(|byte| format!("{byte:02x}")).collect();
    format!("{PREFIX}{digits}")
}

/// The name behind one of our ids, or behind its URI. Any other text is taken as a name already.
pub fn id_to_name(id: &str) -> String {
    decode(id).unwrap_or_else(|| id.to_owned())
}

fn decode(id_or_uri: &str) -> Option<String> {
    let id = id_or_uri.rsplit(':').next()?;
    let digits = id.strip_prefix(PREFIX)?;
    if digits.is_empty() {
        return None;
    }
    let mut bytes = Vec::new();
    for start in (0..digits.len()).step_by(2) {
        let pair = digits.get(start..start + 2)?;
        bytes.push(u8::from_str_radix(pair, 16).ok()?);
    }
    String::from_utf8(bytes).ok()
}
