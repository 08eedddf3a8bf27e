//! Reads the body of a response, within a limit on its size.

use futures_util::StreamExt;
use songradio_api::{Error, Result};
use songradio_core::Bytes;
use songradio_core::bundle::Chunk;
use songradio_core::search::Aligned;
use worker::Response;

const MAX_REPLY_BYTES: usize = 8 << 20;
/// A chunk may take this long, and a millisecond more for each kilobyte.
const CHUNK_TIMEOUT_MS: u64 = 2000;

pub async fn read_body(mut response: Response) -> Result<Bytes> {
    let length = response.headers().get("content-length").ok().flatten();
    let declared: usize = length.and_then(|length| length.parse().ok()).unwrap_or(0);
    let mut body = Vec::with_capacity(declared.min(MAX_REPLY_BYTES));
    let mut pieces = response.stream().map_err(Error::unavailable)?;
    while let Some(piece) = pieces.next().await {
        body.extend(piece.map_err(Error::unavailable)?);
        if body.len() > MAX_REPLY_BYTES {
            return Err(Error::unavailable("the reply is too long"));
        }
    }
    Ok(body.into())
}

/// Copies a chunk piece by piece into memory that is allocated once, and verifies it.
pub async fn read_chunk(mut response: Response, chunk: Chunk) -> Result<Bytes> {
    let mut buffer = Aligned::with_capacity(chunk.bytes as usize);
    let mut pieces = response.stream().map_err(Error::unavailable)?;
    while let Some(piece) = pieces.next().await {
        let piece = piece.map_err(Error::unavailable)?;
        let room = chunk.bytes as usize - buffer.as_ref().len();
        if piece.len() > room {
            let path = chunk.path();
            return Err(Error::unavailable(format!(
                "{path} is longer than it should be"
            )));
        }
        buffer.grow(piece.len()).copy_from_slice(&piece);
    }
    chunk.verify(buffer.as_ref())?;
    Ok(buffer.freeze())
}

pub fn chunk_timeout_ms(chunk: Chunk) -> u64 {
    CHUNK_TIMEOUT_MS + u64::from(chunk.bytes) / 1000
}
