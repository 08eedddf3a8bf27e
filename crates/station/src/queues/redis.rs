//! Queues as Redis Streams.
//!
//! An entry's id is its number, which is what makes at-least-once delivery safe. Each key begins
//! with `songradio:NAME:`, and ends in one of these:
//!
//! - a queue's name: its stream;
//! - a queue's name and `:checkpoint`: a hash of `number` and `state`;
//! - `heard`: a hash of each track's listeners.

use super::interface::{Checkpoint, Entry, HeardCounts, MAX_WAIT, Offer, QueueId, Queues};
use crate::error::{Error, Result};
use redis::{Client, Connection, Value, cmd, from_redis_value};
use std::time::Duration;

/// For connecting, and for each read and write.
const TIMEOUT: Duration = Duration::from_secs(5);

/// Adds an entry and writes its checkpoint, in one step.
///
/// It checks the capacity itself, because `MAXLEN` would evict entries that are unread.
const OFFER_SCRIPT: &str = "
    local stream = KEYS[1]
    local checkpoint = KEYS[2]
    local number = ARGV[1]
    local entry = ARGV[2]
    local state = ARGV[3]
    local capacity = tonumber(ARGV[4])

    local last_number = tonumber(redis.call('HGET', checkpoint, 'number') or 0)
    if last_number + 1 ~= tonumber(number) then return -1 end
    if redis.call('XLEN', stream) >= capacity then return 0 end
    redis.call('XADD', stream, number .. '-0', 'entry', entry)
    redis.call('HSET', checkpoint, 'number', number, 'state', state)
    return 1";
const OFFER_SCRIPT_KEYS: usize = 2;
/// Two of the script's results. The third, 0, means that the queue is full.
const OUT_OF_TURN: i64 = -1;
const ADDED: i64 = 1;

/// One connection to a station's queues.
pub struct RedisQueues {
    connection: Connection,
    key_prefix: String,
}

impl RedisQueues {
    pub fn connect(client: &Client, station_name: &str) -> Result<Self> {
        let connection = client
            .get_connection_with_timeout(TIMEOUT)
            .map_err(|source| Error::RedisUnreachable {
                address: client.get_connection_info().addr().to_string(),
                source,
            })?;
        connection.set_read_timeout(Some(TIMEOUT))?;
        connection.set_write_timeout(Some(TIMEOUT))?;
        Ok(Self {
            connection,
            key_prefix: format!("songradio:{station_name}:"),
        })
    }

    fn stream_key(&self, queue: QueueId) -> String {
        format!("{}{}", self.key_prefix, queue.name())
    }

    fn checkpoint_key(&self, queue: QueueId) -> String {
        format!("{}:checkpoint", self.stream_key(queue))
    }

    fn heard_key(&self) -> String {
        format!("{}heard", self.key_prefix)
    }
}

impl Queues for RedisQueues {
    fn offer(&mut self, queue: QueueId, offer: &Offer) -> Result<bool> {
        // Asking first spares sending the entry again and again.
        if self.length(queue)? >= offer.capacity {
            std::thread::sleep(MAX_WAIT);
            return Ok(false);
        }
        let result: i64 = cmd("EVAL")
            .arg(OFFER_SCRIPT)
            .arg(OFFER_SCRIPT_KEYS)
            .arg(self.stream_key(queue))
            .arg(self.checkpoint_key(queue))
            .arg(offer.number)
            .arg(offer.entry)
            .arg(offer.checkpoint)
            .arg(offer.capacity)
            .query(&mut self.connection)?;
        if result == OUT_OF_TURN {
            return Err(Error::OutOfTurnInRedis {
                queue: queue.name(),
                number: offer.number,
            });
        }
        Ok(result == ADDED)
    }

    fn checkpoint(&mut self, queue: QueueId) -> Result<Checkpoint> {
        let fields = cmd("HMGET")
            .arg(self.checkpoint_key(queue))
            .arg("number")
            .arg("state")
            .query(&mut self.connection)?;
        Ok(match fields {
            (Some(last_number), Some(state)) => Checkpoint { last_number, state },
            _ => Checkpoint::default(),
        })
    }

    fn read(&mut self, queue: QueueId, from: u64) -> Result<Option<Entry<Vec<u8>>>> {
        let after = from.saturating_sub(1);
        let streams = cmd("XREAD")
            .arg(("COUNT", 1))
            .arg(("BLOCK", MAX_WAIT.as_millis() as u64))
            .arg(("STREAMS", self.stream_key(queue), after))
            .query(&mut self.connection)?;
        first_entry(streams)
    }

    fn release(&mut self, queue: QueueId, first_kept: u64) -> Result<()> {
        cmd("XTRIM")
            .arg(self.stream_key(queue))
            .arg(("MINID", first_kept))
            .exec(&mut self.connection)?;
        Ok(())
    }

    fn length(&mut self, queue: QueueId) -> Result<usize> {
        let key = self.stream_key(queue);
        Ok(cmd("XLEN").arg(key).query(&mut self.connection)?)
    }

    fn heard_counts(&mut self) -> Result<HeardCounts> {
        let key = self.heard_key();
        Ok(cmd("HGETALL").arg(key).query(&mut self.connection)?)
    }

    fn save_heard_counts(&mut self, totals: &HeardCounts) -> Result<()> {
        let key = self.heard_key();
        cmd("HSET")
            .arg(key)
            .arg(totals)
            .exec(&mut self.connection)?;
        Ok(())
    }
}

/// Takes apart the reply to `XREAD`, which is nil or `[[key, [[id, [field, bytes]]]]]`.
fn first_entry(streams: Value) -> Result<Option<Entry<Vec<u8>>>> {
    let Some(stream) = first_item(streams)? else {
        return Ok(None);
    };
    let (_key, entries): (Value, Value) = from_redis_value(stream)?;
    let entry = first_item(entries)?.ok_or(Error::EmptyRedisReply)?;
    let (id, (_field, value)): (String, (Value, Vec<u8>)) = from_redis_value(entry)?;
    match id.trim_end_matches("-0").parse() {
        Ok(number) => Ok(Some(Entry { number, value })),
        Err(source) => Err(Error::ForeignRedisEntry { id, source }),
    }
}

fn first_item(list: Value) -> Result<Option<Value>> {
    let items: Vec<Value> = from_redis_value(list)?;
    Ok(items.into_iter().next())
}
