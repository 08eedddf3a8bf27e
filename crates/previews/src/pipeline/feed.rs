//! The bundle that the player's feed ranks. It holds only episodes, so none can enter a song radio.

use super::record::Record;
use crate::error::{Error, Result};
use crate::preview::Method;
use crate::stats::unit;
use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::Path;
use xxhash_rust::xxh64::xxh64;

/// The player knows the bundle by this name.
const NAME: &str = "Podcast previews";
const KEYWORD_DIMS: usize = 512;

/// Builds a bundle: from a file of tracks, under a name, into a folder. The command supplies it.
pub type BuildBundle = fn(tracks: &Path, name: &str, out: &Path) -> Result<(), BuildError>;
type BuildError = Box<dyn std::error::Error + Send + Sync>;

/// Each keyword is a random direction, weighed by how few episodes have it.
fn by_keywords(records: &[&Record]) -> Vec<Vec<f32>> {
    let mut episodes_with: HashMap<&str, f32> = HashMap::new();
    for (stem, _) in records.iter().flat_map(|record| &record.keywords) {
        *episodes_with.entry(stem).or_default() += 1.0;
    }
    let embed = |record: &&Record| {
        let mut vector = vec![0.0; KEYWORD_DIMS];
        let mut add = |word: &str, weight: f32| {
            let mut random = fastrand::Rng::with_seed(xxh64(word.as_bytes(), 0));
            vector
                .iter_mut()
                .for_each(|value| *value += if random.bool() { weight } else { -weight });
        };
        for (stem, weight) in &record.keywords {
            add(
                stem,
                weight.sqrt() * (1.0 + records.len() as f32 / episodes_with[&**stem]).ln(),
            );
        }
        // An episode with no words still has a place, beside its show's others.
        add(&record.show, 0.1);
        unit(vector)
    };
    records.iter().map(embed).collect()
}

/// Builds `bundle/` from the latest record of each source.
/// `records` are in the order that they were made.
pub fn build(records: &[Record], out: &Path, build_bundle: BuildBundle) -> Result<()> {
    let episodes = records
        .iter()
        .filter(|record| record.preview.method != Method::Hook);
    let latest: BTreeMap<&str, &Record> =
        episodes.map(|record| (&*record.source, record)).collect();
    let mut records: Vec<&Record> = latest.into_values().collect();
    records.sort_by_key(|record| record.published.unwrap_or(record.made as i64));
    let Some(first) = records.first() else {
        return Ok(());
    };

    let of_one_model = records.iter().map(|record| {
        record
            .embedding
            .clone()
            .filter(|_| record.model == first.model)
    });
    let embeddings = of_one_model
        .collect::<Option<Vec<_>>>()
        .unwrap_or_else(|| by_keywords(&records));
    let short = |text: &str| {
        Some(text.trim().chars().take(500).collect::<String>()).filter(|text| !text.is_empty())
    };
    let mut tracks = tempfile::Builder::new().suffix(".jsonl").tempfile()?;
    for ((record, embedding), age_rank) in records.iter().zip(embeddings).zip(1..) {
        // The show is the album: as the artist, it would make episodes of like titles into versions
        // of one song.
        // Plays put the newest first for a new listener.
        // The id names the captions, where there are any.
        let row = serde_json::json!({
            "id": record.captions.as_ref().unwrap_or(&record.id),
            "title": short(&record.title).unwrap_or("Untitled".into()),
            "artist": "",
            "album": short(&record.show),
            "plays": age_rank,
            "url": record.link,
            "image_url": record.image,
            "audio_url": record.clip.as_deref().unwrap_or(""),
            "embedding": embedding,
        });
        tracks.write_all(format!("{row}\n").as_bytes())?;
    }
    build_bundle(tracks.path(), NAME, &out.join("bundle")).map_err(Error::Bundle)
}
