//! Repeats another station's packets as they come, so that its clock stays the only one.

use super::Hub;
use crate::entries::Packet;
use anyhow::{Context, Result, ensure};
use songradio_core::record::Record;
use std::io::Read;
use std::time::{Duration, Instant};

/// A connection is made anew this often, which is how a silent one is noticed. The station's lead covers the change.
const RENEWAL: Duration = Duration::from_secs(20);
const MOST_BYTES: usize = 1 << 20;

/// It is connected only while it has listeners of its own.
pub fn relay(station: &str, hub: &Hub) -> Result<()> {
    let url = format!(
        "{}/relay",
        station
            .trim_end_matches("/stream.mp3")
            .trim_end_matches('/')
    );
    let agent: ureq::Agent = ureq::Agent::config_builder()
        .timeout_global(Some(RENEWAL + Duration::from_secs(2)))
        .build()
        .into();
    loop {
        while hub.state().listeners() == 0 {
            hub.state().forget_lead();
            std::thread::sleep(Duration::from_millis(100));
        }
        let (began, mut body) = (
            Instant::now(),
            agent
                .get(&url)
                .call()
                .context(url.clone())?
                .into_body()
                .into_reader(),
        );
        while began.elapsed() < RENEWAL && hub.state().listeners() > 0 {
            let packet = read_packet(&mut body).context(url.clone())?;
            if !hub.state().has_sent(packet.number) {
                hub.send(packet);
            }
        }
    }
}

fn read_packet(body: &mut impl Read) -> Result<Packet> {
    let mut length = [0; 4];
    body.read_exact(&mut length)?;
    let length = u32::from_le_bytes(length) as usize;
    ensure!(length <= MOST_BYTES, "it is not a songradio station");
    let mut bytes = vec![0; length];
    body.read_exact(&mut bytes)?;
    Ok(Packet::from_bytes(&bytes)?)
}
