//! Small stored records: `postcard` behind a version byte.

use crate::{Error, RecordError, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A value that is stored or sent as bytes, such as a cursor or a listener's history.
pub trait Record: Serialize + DeserializeOwned {
    /// What error messages call this record.
    const NAME: &'static str;
    /// The first byte of the stored form.
    const VERSION: u8;

    /// Refuses values that decode but break an invariant, and says which.
    fn check(&self) -> std::result::Result<(), &'static str> {
        Ok(())
    }

    /// The stored form.
    fn to_bytes(&self) -> Vec<u8> {
        // This fails only for types that postcard cannot express, which tests would show.
        postcard::to_extend(self, vec![Self::VERSION]).unwrap_or_default()
    }

    /// Reads and checks the stored form. The bytes need not be trusted.
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = |cause| Error::Record {
            what: Self::NAME,
            cause,
        };
        let Some((&version, body)) = bytes.split_first() else {
            return Err(unreadable(RecordError::Empty));
        };
        if version > Self::VERSION {
            return Err(Error::Newer {
                what: Self::NAME,
                found: version.into(),
                supported: Self::VERSION.into(),
            });
        }
        if version < Self::VERSION {
            return Err(unreadable(RecordError::Malformed));
        }
        let Some(record) = decode::<Self>(body) else {
            return Err(unreadable(RecordError::Malformed));
        };
        record.check().map_err(|cause| Error::Damaged {
            what: Self::NAME,
            cause,
        })?;
        Ok(record)
    }
}

/// The value that fills `bytes` exactly, with no version byte.
///
/// A false length cannot cause a large allocation. postcard reserves nothing for a list that claims
/// more items than there are bytes left, and serde never reserves more than 1 MiB ahead.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(bytes).ok()?;
    rest.is_empty().then_some(value)
}
