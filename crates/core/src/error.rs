use crate::bundle::ChunkId;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// Not a fault: supply these chunks and call again.
    #[error("some chunks of the bundle are not loaded")]
    Missing(Vec<ChunkId>),
    #[error(
        "{file} has {found} bytes where {expected} were expected: it was cut short or replaced"
    )]
    ChunkSize {
        file: String,
        expected: usize,
        found: usize,
    },
    #[error("{file} does not match its checksum: it was altered or damaged")]
    Checksum { file: String },
    #[error("the {what} is damaged: {cause}")]
    Damaged {
        what: &'static str,
        cause: &'static str,
    },
    #[error(
        "the {what} has format version {found}, and this songradio reads up to {supported}: upgrade songradio"
    )]
    Newer {
        what: &'static str,
        found: u32,
        supported: u32,
    },
    #[error("{0}")]
    Request(String),
}

impl Error {
    /// A stable name for programs to match on.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Missing(_) => "not_loaded",
            Self::ChunkSize { .. } | Self::Checksum { .. } | Self::Damaged { .. } => "damaged",
            Self::Newer { .. } => "newer_format",
            Self::Request(_) => "invalid_request",
        }
    }

    pub(crate) fn bundle(cause: &'static str) -> Self {
        Self::Damaged {
            what: "bundle",
            cause,
        }
    }
}

/// Gathers the chunks that several steps lack, so that the host fetches them in one round.
#[derive(Default)]
pub(crate) struct Needs(Vec<ChunkId>);

impl Needs {
    pub fn note<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Missing(ids)) => {
                for id in ids {
                    if !self.0.contains(&id) {
                        self.0.push(id);
                    }
                }
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    pub fn finish(self) -> Result<()> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(Error::Missing(self.0))
        }
    }

    /// `value` is what the noted results made, which is there unless one of them lacked a chunk.
    pub fn then<T>(self, value: Option<T>) -> Result<T> {
        value.ok_or(Error::Missing(self.0))
    }

    /// Collects every result, or fails with all that any of them lacks.
    pub fn all<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
        let mut needs = Self::default();
        let mut values = Vec::with_capacity(results.size_hint().0);
        for result in results {
            values.extend(needs.note(result)?);
        }
        needs.finish().map(|()| values)
    }
}
