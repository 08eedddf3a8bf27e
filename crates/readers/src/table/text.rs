//! The text of a table's file, which may be gzipped.

use super::limits;
use std::io::Read;

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, String> {
    let (mut unpacked, most) = (Vec::new(), limits::unpacked_bytes(packed.len() as u64));
    let read = flate2::read::MultiGzDecoder::new(packed)
        .take(most + 1)
        .read_to_end(&mut unpacked);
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
    let decoded = songradio_text::decode(bytes, named).map_err(|cause| match cause {
        songradio_text::Error::Binary => {
            "this is not a text table, an xlsx or a Parquet file".into()
        }
        _ => cause.to_string(),
    })?;
    Ok((
        decoded.text,
        format!(
            "{}{}",
            decoded.encoding,
            if gzipped { ", gzipped" } else { "" }
        ),
    ))
}
