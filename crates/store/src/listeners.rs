//! Every listener's factors in one private file, under the hash of their id.
//!
//! The manifest does not name this file and its name cannot be guessed, so it stays private even on a static host.

use crate::error::{Error, InFile, Result};
use crate::{PRIVATE, mapped};
use songradio_core::record::Record;
use songradio_core::{Bytes, Catalog, IdKey, Taste};
use std::path::{Path, PathBuf};
use xxhash_rust::xxh64::xxh64;

const MAGIC: &[u8; 7] = b"SRLISTN";
const VERSION: u8 = 1;
const HEADER_BYTES: usize = 16;
/// A listener's key, where their record starts and ends, and its checksum.
type Slot = [u64; 4];

pub(crate) fn file_name(model: u64, bytes: &[u8]) -> String {
    format!("listeners-{model:016x}-{:016x}.bin", xxh64(bytes, 0))
}

pub(crate) fn model_of(file_name: &str) -> Option<u64> {
    u64::from_str_radix(
        file_name
            .strip_prefix("listeners-")?
            .strip_suffix(".bin")?
            .get(..16)?,
        16,
    )
    .ok()
}

#[derive(Default)]
pub struct Listeners {
    path: PathBuf,
    slots: Bytes,
    records: Bytes,
}

impl Listeners {
    pub fn encode(listeners: impl Iterator<Item = (IdKey, Taste)>) -> Vec<u8> {
        let (mut slots, mut records) = (Vec::<Slot>::new(), Vec::new());
        for (key, listener) in listeners {
            let (start, record) = (records.len() as u64, listener.to_bytes());
            records.extend(&record);
            slots.push([key.0, start, records.len() as u64, xxh64(&record, key.0)]);
        }
        slots.sort_unstable();
        [
            MAGIC,
            &[VERSION][..],
            &(slots.len() as u64).to_le_bytes(),
            bytemuck::cast_slice(&slots),
            &records,
        ]
        .concat()
    }

    /// The listeners of the catalog's model. There are none if it has no model, or was copied without them.
    pub fn open(folder: &Path, catalog: &Catalog) -> Result<Self> {
        let model = catalog.hot().model().map(|model| model.id);
        let mut files = std::fs::read_dir(folder.join(PRIVATE))
            .into_iter()
            .flatten()
            .flatten();
        let Some(file) = files
            .find(|file| model.is_some() && model_of(&file.file_name().to_string_lossy()) == model)
        else {
            return Ok(Self::default());
        };
        let path = file.path();
        let mut records = mapped::read(&path).in_file(&path)?;
        let count = match records
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.split_first_chunk::<9>())
        {
            Some(([VERSION, count @ ..], _)) => usize::try_from(u64::from_le_bytes(*count)).ok(),
            Some(([version, ..], _)) if *version > VERSION => {
                return Err(Error::file(
                    &path,
                    songradio_core::Error::Newer {
                        what: "file of listeners",
                        found: (*version).into(),
                        supported: VERSION.into(),
                    },
                ));
            }
            _ => None,
        };
        let end = count
            .and_then(|count| {
                count
                    .checked_mul(size_of::<Slot>())?
                    .checked_add(HEADER_BYTES)
            })
            .filter(|&end| end <= records.len());
        let slots = records
            .split_to(end.ok_or(Error::file(
                &path,
                "the file of listeners is cut short or damaged",
            ))?)
            .slice(HEADER_BYTES..);
        Ok(Self {
            path,
            slots,
            records,
        })
    }

    fn slots(&self) -> &[[u8; size_of::<Slot>()]] {
        self.slots.as_chunks().0
    }

    fn record(&self, slot: &[u8; size_of::<Slot>()]) -> Result<(IdKey, &[u8])> {
        let [key, start, end, checksum] = bytemuck::cast::<_, Slot>(*slot);
        let record = self
            .records
            .get(start as usize..end as usize)
            .filter(|record| xxh64(record, key) == checksum);
        Ok((
            IdKey(key),
            record.ok_or(Error::file(
                &self.path,
                "a listener's record is cut short or damaged",
            ))?,
        ))
    }

    pub fn get(&self, key: IdKey) -> Result<Option<Taste>> {
        let Ok(at) = self
            .slots()
            .binary_search_by_key(&key.0, |slot| bytemuck::cast::<_, Slot>(*slot)[0])
        else {
            return Ok(None);
        };
        Taste::from_bytes(self.record(&self.slots()[at])?.1)
            .map(Some)
            .in_file(&self.path)
    }

    /// Each listener's key and stored record.
    pub fn records(&self) -> impl ExactSizeIterator<Item = Result<(IdKey, &[u8])>> {
        self.slots().iter().map(|slot| self.record(slot))
    }
}
