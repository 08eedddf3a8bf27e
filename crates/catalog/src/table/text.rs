//! Bytes to text: gzip, byte-order marks and encodings.

use super::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::Read;

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, String> {
    let (mut unpacked, most) = (Vec::new(), limits::unpacked_bytes(packed.len() as u64));
    let read = flate2::read::MultiGzDecoder::new(packed).take(most + 1).read_to_end(&mut unpacked);
    let length = read.map_err(|cause| format!("the gzip file cannot be unpacked: {cause}"))?;
    limits::check_unpacked(packed.len() as u64, length as u64)?;
    Ok(unpacked)
}

/// The text, and how it was stored.
pub fn decode(mut bytes: Vec<u8>, named: Option<&str>) -> Result<(String, String), String> {
    let gzipped = bytes.starts_with(b"\x1f\x8b");
    if gzipped {
        bytes = gunzip(&bytes)?;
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
    if text.contains('\0') {
        return Err("this is not a text table, an xlsx or a Parquet file".into());
    }
    Ok((text, format!("{}{}", encoding.name(), if gzipped { ", gzipped" } else { "" })))
}
