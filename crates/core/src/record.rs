//! Small stored records: `postcard` behind a version byte.

use crate::{Error, Result};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

pub trait Record: Serialize + DeserializeOwned {
    /// What error messages call this record.
    const NAME: &'static str;
    const VERSION: u8;

    /// Refuses values that decode but break an invariant.
    fn check(&self) -> std::result::Result<(), &'static str> {
        Ok(())
    }

    fn to_bytes(&self) -> Vec<u8> {
        // Writing to a vector fails only for types that postcard cannot express, which tests would show.
        postcard::to_extend(self, vec![Self::VERSION]).unwrap_or_default()
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged = |cause| Error::Damaged {
            what: Self::NAME,
            cause,
        };
        let (&version, body) = bytes.split_first().ok_or(damaged("it is empty"))?;
        if version > Self::VERSION {
            return Err(Error::Newer {
                what: Self::NAME,
                found: version.into(),
                supported: Self::VERSION.into(),
            });
        }
        match decode::<Self>(body) {
            Some(record) if version == Self::VERSION => {
                record.check().map(|()| record).map_err(damaged)
            }
            _ => Err(damaged("it was cut short or altered")),
        }
    }
}

/// postcard's own reader is inlined into every field, which would add a twentieth to the wasm.
struct Reader<'a>(&'a [u8]);

impl<'a> postcard::de_flavors::Flavor<'a> for Reader<'a> {
    type Remainder = &'a [u8];
    type Source = &'a [u8];

    #[inline(never)]
    fn pop(&mut self) -> postcard::Result<u8> {
        self.0
            .split_off_first()
            .copied()
            .ok_or(postcard::Error::DeserializeUnexpectedEnd)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }

    #[inline(never)]
    fn try_take_n(&mut self, count: usize) -> postcard::Result<&'a [u8]> {
        self.0
            .split_off(..count)
            .ok_or(postcard::Error::DeserializeUnexpectedEnd)
    }

    fn finalize(self) -> postcard::Result<&'a [u8]> {
        Ok(self.0)
    }
}

/// The value that fills `bytes` exactly, with no version byte.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let mut deserializer = postcard::Deserializer::from_flavor(Reader(bytes));
    T::deserialize(&mut deserializer)
        .ok()
        .filter(|_| deserializer.finalize() == Ok(&[]))
}
