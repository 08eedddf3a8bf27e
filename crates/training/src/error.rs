use songradio_sql::postgres::without_password;
use std::fmt::Display;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Error>;

/// A message that names the file, the place in it, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(without_password(&message.to_string()))
    }

    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self::new(format_args!("{place}: {cause}"))
    }

    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::at(path.display(), cause)
    }
}

impl From<songradio_readers::Error> for Error {
    fn from(error: songradio_readers::Error) -> Self {
        Self::new(error)
    }
}
