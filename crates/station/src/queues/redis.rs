//! Queues as Redis Streams. An entry's id is its number, which is what makes delivery at least once safe.

use super::{Heard, Lane, Offer, Queues, WAIT};
use anyhow::{Context, Result, bail};
use redis::{Client, Connection, Value, cmd, from_redis_value};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(5);
/// `MAXLEN` would evict what is unread, so the bound is checked here, in one step with the write and its checkpoint.
const OFFER: &str = "
    if tonumber(redis.call('HGET', KEYS[2], 'number') or 0) + 1 ~= tonumber(ARGV[1]) then return -1 end
    if redis.call('XLEN', KEYS[1]) >= tonumber(ARGV[4]) then return 0 end
    redis.call('XADD', KEYS[1], ARGV[1] .. '-0', 'entry', ARGV[2])
    redis.call('HSET', KEYS[2], 'number', ARGV[1], 'state', ARGV[3])
    return 1";

pub struct Redis {
    connection: Connection,
    prefix: String,
}

impl Redis {
    pub fn connect(client: &Client, station: &str) -> Result<Self> {
        let address = client.get_connection_info().addr();
        let connection = client
            .get_connection_with_timeout(PATIENCE)
            .with_context(|| format!("Redis at {address}"))?;
        connection.set_read_timeout(Some(PATIENCE))?;
        connection.set_write_timeout(Some(PATIENCE))?;
        Ok(Self {
            connection,
            prefix: format!("songradio:{station}:"),
        })
    }

    fn key(&self, lane: Lane) -> String {
        self.prefix.clone() + lane.name()
    }

    fn checkpoint_key(&self, lane: Lane) -> String {
        self.key(lane) + ":checkpoint"
    }
}

/// The first item of a reply that is a list.
fn first(list: Value) -> Result<Option<Value>> {
    Ok(from_redis_value::<Vec<Value>>(list)?.into_iter().next())
}

impl Queues for Redis {
    fn offer(
        &mut self,
        lane: Lane,
        &Offer {
            number,
            entry,
            checkpoint,
            room,
        }: &Offer,
    ) -> Result<bool> {
        // Asking first spares sending the entry again and again.
        if self.depth(lane)? >= room {
            std::thread::sleep(WAIT);
            return Ok(false);
        }
        let (keys, arguments) = (
            (2, self.key(lane), self.checkpoint_key(lane)),
            (number, entry, checkpoint, room),
        );
        match cmd("EVAL")
            .arg(OFFER)
            .arg(keys)
            .arg(arguments)
            .query::<i64>(&mut self.connection)?
        {
            -1 => bail!(
                "entry {number} of {} is out of turn: does this stage run twice?",
                lane.name()
            ),
            added => Ok(added == 1),
        }
    }

    fn checkpoint(&mut self, lane: Lane) -> Result<(u64, Vec<u8>)> {
        let fields = (self.checkpoint_key(lane), "number", "state");
        let (number, state): (Option<u64>, Option<Vec<u8>>) =
            cmd("HMGET").arg(fields).query(&mut self.connection)?;
        Ok(number.zip(state).unwrap_or_default())
    }

    fn read(&mut self, lane: Lane, from: u64) -> Result<Option<(u64, Vec<u8>)>> {
        let options = (
            "COUNT",
            1,
            "BLOCK",
            WAIT.as_millis() as u64,
            "STREAMS",
            self.key(lane),
            from.saturating_sub(1),
        );
        let Some(stream) = first(cmd("XREAD").arg(options).query(&mut self.connection)?)? else {
            return Ok(None);
        };
        let (_, entries): (Value, Value) = from_redis_value(stream)?;
        let (id, (_, entry)): (String, (Value, Vec<u8>)) =
            from_redis_value(first(entries)?.context("an empty reply")?)?;
        Ok(Some((
            id.trim_end_matches("-0")
                .parse()
                .with_context(|| format!("the entry {id} is not ours"))?,
            entry,
        )))
    }

    fn release(&mut self, lane: Lane, kept: u64) -> Result<()> {
        Ok(cmd("XTRIM")
            .arg((self.key(lane), "MINID", kept))
            .exec(&mut self.connection)?)
    }

    fn depth(&mut self, lane: Lane) -> Result<usize> {
        Ok(cmd("XLEN")
            .arg(self.key(lane))
            .query(&mut self.connection)?)
    }

    fn heard(&mut self) -> Result<Heard> {
        Ok(cmd("HGETALL")
            .arg(self.prefix.clone() + "heard")
            .query(&mut self.connection)?)
    }

    fn keep_heard(&mut self, totals: &Heard) -> Result<()> {
        Ok(cmd("HSET")
            .arg(self.prefix.clone() + "heard")
            .arg(totals)
            .exec(&mut self.connection)?)
    }
}
