//! Bytes to text: gzip, byte-order marks and encodings.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::Read;

/// Refuses a gzip file that unpacks beyond any real table.
const MAX_UNPACKED: u64 = 8 << 30;

pub fn decode(mut bytes: Vec<u8>, named: Option<&str>) -> Result<String, String> {
    if bytes.starts_with(b"\x1f\x8b") {
        let mut unpacked = Vec::new();
        let read = flate2::read::MultiGzDecoder::new(&bytes[..]).take(MAX_UNPACKED).read_to_end(&mut unpacked);
        if read.map_err(|cause| format!("the gzip file is damaged: {cause}"))? as u64 == MAX_UNPACKED {
            return Err("it unpacks to more than 8 GiB: split it into several files".into());
        }
        bytes = unpacked;
    }
    let named =
        named.map(|label| Encoding::for_label(label.as_bytes()).ok_or(format!("there is no encoding '{label}'")));
    let named = named.transpose()?;
    let marked =
        Encoding::for_bom(&bytes).inspect(|&(_, mark)| drop(bytes.drain(..mark))).map(|(encoding, _)| encoding);
    let encoding = match (marked, &bytes[..]) {
        (Some(encoding), _) => encoding,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        // One flag covers every file, so those of them that are UTF-8 stay so.
        _ => named.filter(|_| str::from_utf8(&bytes).is_err()).unwrap_or(UTF_8),
    };
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).map_err(|error| {
            let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line} is not UTF-8: name the file's encoding, as in --encoding windows-1252")
        })?
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or(format!("the file is not valid {}", encoding.name()))?.into_owned()
    };
    if text.contains('\0') { Err("this is not a text table or a Parquet file".into()) } else { Ok(text) }
}
