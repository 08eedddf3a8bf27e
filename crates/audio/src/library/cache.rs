//! Analyses, kept by the hash of a file's content.
//! An entry that is damaged or of another version is made again.

use crate::{Analysis, Cover, Decoder, Error, Media, Result, Tags, analyze};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use xxhash_rust::xxh64::{Xxh64, xxh64};

/// All that is learnt from one audio file.
pub struct AnalyzedFile {
    /// The hash of the file's content.
    pub hash: u64,
    /// They are read afresh each time.
    pub tags: Tags,
    /// The picture in its tags.
    pub cover: Option<Cover>,
    /// Its tempo, beats and key.
    pub analysis: Analysis,
    /// The analysis was made by an earlier run.
    pub was_cached: bool,
}

/// With no folder, it keeps nothing.
#[derive(Debug, Clone, Default)]
pub struct Cache(pub Option<PathBuf>);

fn hash_of(media: &Media) -> Result<u64> {
    let path = match media {
        Media::Bytes(bytes) => return Ok(xxh64(bytes, 0)),
        Media::File(path) => path,
    };
    let mut file = File::open(path)?;
    let mut hash = Xxh64::new(0);
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hash.digest()),
            count => hash.update(&buffer[..count]),
        }
    }
}

/// A version byte, the analysis in `postcard`, and the checksum of both.
fn read(entry: &Path) -> Option<Analysis> {
    let bytes = fs::read(entry).ok()?;
    let (body, sum) = bytes
        .split_last_chunk()
        .filter(|(body, _)| body.first() == Some(&Analysis::VERSION))?;
    postcard::from_bytes(&body[1..])
        .ok()
        .filter(|_| xxh64(body, 0) == u64::from_le_bytes(*sum))
}

fn write(entry: &Path, analysis: &Analysis) -> Option<()> {
    let mut bytes = postcard::to_extend(analysis, vec![Analysis::VERSION]).ok()?;
    bytes.extend(xxh64(&bytes, 0).to_le_bytes());
    let folder = entry.parent()?;
    fs::create_dir_all(folder).ok()?;
    let mut draft = tempfile::NamedTempFile::new_in(folder).ok()?;
    draft.write_all(&bytes).ok()?;
    draft.persist(entry).ok().map(drop)
}

impl Cache {
    /// `SONGRADIO_CACHE`, else `songradio` in the user's cache folder.
    pub fn of_user() -> Self {
        let variable = |name: &str| {
            std::env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let shared =
            || variable("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")));
        Self(variable("SONGRADIO_CACHE").or_else(|| Some(shared()?.join("songradio"))))
    }

    /// A cache that cannot be written only costs time.
    /// A decoder's panic is the file's failure, not the run's.
    pub fn analyze(&self, media: &Media) -> Result<AnalyzedFile> {
        let hash = hash_of(media)?;
        let entry = self
            .0
            .as_ref()
            .map(|folder| folder.join(format!("analysis/{hash:016x}")));
        let decode = || {
            let mut decoder = Decoder::open(media)?;
            let (tags, cover) = decoder.tags();
            let cached = entry.as_deref().and_then(read);
            let was_cached = cached.is_some();
            let analysis = match cached {
                Some(analysis) => analysis,
                None => analyze(&mut decoder)?,
            };
            if !was_cached && let Some(entry) = &entry {
                write(entry, &analysis);
            }
            Ok(AnalyzedFile {
                hash,
                tags,
                cover,
                analysis,
                was_cached,
            })
        };
        catch_unwind(AssertUnwindSafe(decode))
            .unwrap_or(Err(Error::Unsupported("the decoder gave up on it")))
    }
}
