//! What is kept of a finished preview. Its being there is what says that its content has been done.

use super::inbox::stem;
use crate::episode::Episode;
use crate::error::{Error, Locate, Result};
use crate::preview::Preview;
use crate::previewer::MadePreview;
use crate::source::Source;
use crate::time::unix_time;
use serde::{Deserialize, Serialize};
use std::io::{BufRead, BufReader};
use std::path::Path;
use xxhash_rust::xxh64::Xxh64;

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Record {
    version: u64,
    pub id: String,
    /// Its files without their endings, or its feed and guid.
    /// The player shows the latest record of each.
    pub source: String,
    pub title: String,
    pub show: String,
    pub link: String,
    pub image: String,
    /// Unix time, in seconds.
    pub published: Option<i64>,
    pub made: f64,
    #[serde(flatten)]
    pub preview: Preview,
    pub soundbite: String,
    /// Files in the media folder.
    pub clip: Option<String>,
    pub captions: Option<String>,
    pub keywords: Vec<(String, f32)>,
    pub model: Option<String>,
    pub embedding: Option<Vec<f32>>,
}

/// A hash of all that a preview is chosen from.
/// Files count by their bytes, and URLs as they are written.
pub fn content_id(episode: &Episode, is_song: bool) -> Result<u64> {
    let mut hash = Xxh64::new(0);
    let soundbite = episode
        .listing
        .as_ref()
        .and_then(|listing| listing.soundbite);
    hash.update(&serde_json::to_vec(&(
        &episode.title,
        &episode.description,
        soundbite,
        is_song,
    ))?);
    for source in episode.sources() {
        let mut add_file = |path: &Path| -> std::io::Result<()> {
            let mut file = BufReader::with_capacity(1 << 18, std::fs::File::open(path)?);
            while let bytes @ [_, ..] = file.fill_buf()? {
                hash.update(bytes);
                let length = bytes.len();
                file.consume(length);
            }
            Ok(())
        };
        match source {
            // A missing file is reported when it is needed, and changes the id when it comes.
            Source::File(path) if !path.exists() => {}
            Source::File(path) => add_file(path).at(source)?,
            Source::Url(url) => hash.update(url.as_bytes()),
        }
        hash.update(&[0]);
    }
    Ok(hash.digest())
}

pub fn source_of(episode: &Episode) -> String {
    let file = episode
        .sources()
        .find_map(Source::path)
        .and_then(|path| std::path::absolute(stem(path)).ok());
    file.map_or_else(|| episode.name.clone(), |file| file.display().to_string())
}

impl Record {
    pub fn new(id: String, episode: &Episode, made: MadePreview) -> Self {
        let listing = episode.listing.clone().unwrap_or_default();
        let source = source_of(episode);
        let named = || {
            Path::new(&source)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .replace(['-', '_'], " ")
        };
        let (model, embedding) = made.meaning.unzip();
        Self {
            version: VERSION,
            id,
            title: if episode.title.is_empty() {
                named()
            } else {
                episode.title.clone()
            },
            source,
            show: listing.show,
            link: listing.link,
            image: listing.image,
            published: listing.published,
            made: unix_time(),
            soundbite: made.preview.soundbite(),
            preview: made.preview,
            clip: None,
            captions: None,
            keywords: made.keywords,
            model,
            embedding,
        }
    }

    /// `None` if the file is missing or damaged, so that its episode is done again.
    /// A newer format is an error.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let json: Option<serde_json::Value> = std::fs::read(path)
            .ok()
            .and_then(|it| serde_json::from_slice(&it).ok());
        let version = json
            .as_ref()
            .and_then(|json| json["version"].as_u64())
            .unwrap_or(VERSION);
        if version > VERSION {
            return Err(Error::NewerRecord(version)).at(path.display());
        }
        Ok(json.and_then(|json| serde_json::from_value(json).ok()))
    }
}
