//! Gathering the chunks that several steps lack, so that the host fetches them in one round.

use crate::{ChunkId, Error, Result};

/// The chunks that the results seen so far lacked, each once.
#[derive(Default)]
pub(crate) struct MissingChunks(Vec<ChunkId>);

impl MissingChunks {
    /// Every value, or an error with all the chunks that any of the results lacks.
    pub fn all<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
        let mut missing = Self::default();
        let mut values = Vec::with_capacity(results.size_hint().0);
        for result in results {
            if let Some(value) = missing.note(result)? {
                values.push(value);
            }
        }
        missing.finish()?;
        Ok(values)
    }

    /// Like [`Self::all`], for two results of different types.
    pub fn both<A, B>(first: Result<A>, second: Result<B>) -> Result<(A, B)> {
        let mut missing = Self::default();
        let first = missing.note(first)?;
        let second = missing.note(second)?;
        first.zip(second).ok_or(Error::Missing(missing.0))
    }

    /// Remembers the chunks that `result` lacks, and gives `None` then. Other errors pass through.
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

    /// Fails if any noted result lacked a chunk.
    pub fn finish(self) -> Result<()> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(Error::Missing(self.0))
        }
    }
}
