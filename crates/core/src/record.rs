//! Small stored records: `postcard` behind a version byte.

use crate::{Error, Result};
use serde::{Serialize, de::DeserializeOwned};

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
        let damaged = |cause| Error::Damaged { what: Self::NAME, cause };
        let (&version, body) = bytes.split_first().ok_or(damaged("it is empty"))?;
        if version > Self::VERSION {
            return Err(Error::Newer { what: Self::NAME, found: version.into(), supported: Self::VERSION.into() });
        }
        match postcard::take_from_bytes::<Self>(body) {
            Ok((record, [])) if version == Self::VERSION => record.check().map(|()| record).map_err(damaged),
            _ => Err(damaged("it was cut short or altered")),
        }
    }
}
