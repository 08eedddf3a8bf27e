//! An audio file as a row of a track file, with its cover.

use super::analysis::MusicFile;
use anyhow::{Context, Result};
use serde_json::{Value, json};
use songradio_audio::Cover;
use songradio_audio::library::COVERS_FOLDER;
use songradio_core::bundle::Chunk;
use songradio_store::replace_file;
use std::fs;
use std::path::Path;
use std::sync::Mutex;

/// The names of an album's picture beside its tracks, in the order in which they are tried.
const COVER_STEMS: [&str; 6] = ["cover", "folder", "front", "Cover", "Folder", "Front"];
const COVER_EXTENSIONS: [&str; 3] = ["jpg", "jpeg", "png"];

/// The row as a JSON object, without its embedding. `id` is also the path of the track's audio.
///
/// A cover within the file is saved under `music_folder`.
pub fn track_row(id: &str, file: &MusicFile, music_folder: &Path) -> Result<Value> {
    let tags = &file.analyzed.tags;
    let image_url = match &file.analyzed.cover {
        Some(cover) => Some(save_cover(cover, music_folder)?),
        None => cover_beside(file.path, id),
    };
    let artist = match &tags.artists[..] {
        [only] => json!(only),
        artists => json!(artists),
    };

    let mut row = json!({
        "audio_url": id,
        "id": id,
        "title": tags.title,
        "artist": artist,
        "album": tags.album,
        "genre": tags.genres.join(";"),
        "year": tags.year,
        "explicit": tags.explicit,
        "image_url": image_url,
    });
    for (name, value) in file.analyzed.analysis.features() {
        row[name] = match value {
            Some(whole) if whole.fract() == 0.0 => json!(whole as i64),
            _ => json!(value),
        };
    }
    Ok(row)
}

/// The URL of a picture in the same folder as the track at `path`, if there is one.
fn cover_beside(path: &Path, id: &str) -> Option<String> {
    for stem in COVER_STEMS {
        for extension in COVER_EXTENSIONS {
            let name = format!("{stem}.{extension}");
            if path.with_file_name(&name).is_file() {
                return Some(match id.rsplit_once('/') {
                    Some((folder, _file)) => format!("{folder}/{name}"),
                    None => name,
                });
            }
        }
    }
    None
}

/// Saves a cover and returns its URL. It is named by its content, so an album's tracks share it.
fn save_cover(cover: &Cover, music_folder: &Path) -> Result<String> {
    /// An album's tracks are analysed at the same time, and only one of them is to write the file.
    static WRITING: Mutex<()> = Mutex::new(());

    let url = format!(
        "{COVERS_FOLDER}/{:016x}.{}",
        Chunk::of(&cover.bytes).hash,
        cover.ending
    );
    let path = music_folder.join(&url);
    let _guard = WRITING.lock();
    if !path.exists() {
        fs::create_dir_all(music_folder.join(COVERS_FOLDER))
            .with_context(|| music_folder.display().to_string())?;
        replace_file(&path, &cover.bytes)?;
    }
    Ok(url)
}
