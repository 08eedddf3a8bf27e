//! How packets travel to a relay: each behind its length, as a little-endian `u32`.

use crate::entries::Packet;
use crate::error::RelayError;
use songradio_core::record::Record;
use std::io::Read;

/// Far more than any packet takes. A greater length comes from something other than a station.
const MAX_PACKET_BYTES: usize = 1 << 20;

pub fn frame_packet(packet: &Packet) -> Vec<u8> {
    let bytes = packet.to_bytes();
    let length = (bytes.len() as u32).to_le_bytes();
    [&length[..], &bytes].concat()
}

pub fn read_packet(stream: &mut impl Read) -> Result<Packet, RelayError> {
    let mut length = [0; size_of::<u32>()];
    stream.read_exact(&mut length)?;
    let length = u32::from_le_bytes(length) as usize;
    if length > MAX_PACKET_BYTES {
        return Err(RelayError::NotAStation { length });
    }

    let mut bytes = vec![0; length];
    stream.read_exact(&mut bytes)?;
    Ok(Packet::from_bytes(&bytes)?)
}
