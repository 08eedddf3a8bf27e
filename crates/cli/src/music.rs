//! Folders of music as a build's input: they are analysed into a track file, which is then built like any other.

use crate::analyze::{Survey, survey};
use anyhow::{Context, Result, bail, ensure};
use serde_json::{Map, Value, json};
use songradio_audio::library::{COVERS, Examined, Found, KEPT, LINKED};
use songradio_builder::Inputs;
use songradio_core::bundle::Chunk;
use songradio_store::replace_file;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Music {
    /// Each input, and what its tracks' paths begin with: nothing for the only folder, else a name of its own.
    sources: Vec<(PathBuf, String)>,
    tally: String,
}

impl Music {
    /// If the inputs are audio, it puts a track file in their place. `private` is the bundle's private folder.
    pub fn take_from(inputs: &mut Inputs, private: &Path) -> Result<Option<Self>> {
        let is_audio = |path: &PathBuf| path.is_dir() || Found::is_audio(path);
        if !inputs.tracks.iter().any(is_audio) {
            return Ok(None);
        }
        if let Some(path) = inputs.tracks.iter().find(|path| !is_audio(path)) {
            bail!(
                "{}: it is neither audio nor a folder, and a build takes either music or track files",
                path.display()
            );
        }
        let sources = name_sources(&inputs.tracks)?;
        let kept = private.join(KEPT);
        let row = |path: &Path, within: &str, file: &Examined| {
            let (source, name) = sources
                .iter()
                .find(|source| path == source.0.join(within) || path == source.0)
                .context("a file moved")?;
            let id = if path == source {
                name.clone()
            } else {
                format!("{name}/{within}")
            };
            let id = id.trim_start_matches('/').to_owned();
            Ok((file.hash, row(id, path, file, &kept)?))
        };
        let Survey {
            files,
            embeddings,
            tally,
        } = survey(&inputs.tracks, row)?;

        // A copy of a file keeps its row, which supplied embeddings count, but takes the first copy's id.
        let (mut ids, mut lines) = (HashMap::new(), Vec::new());
        for ((hash, mut row), embedding) in files.into_iter().zip(embeddings) {
            row["id"] = ids.entry(hash).or_insert(row["id"].take()).clone();
            row.insert("embedding".into(), embedding.into());
            serde_json::to_writer(&mut lines, &row)?;
            lines.push(b'\n');
        }
        let tracks = kept.join("tracks.jsonl");
        fs::create_dir_all(&kept).with_context(|| kept.display().to_string())?;
        replace_file(&tracks, &lines)?;
        inputs.name.get_or_insert(file_name(&sources[0].0)?);
        inputs.tracks = vec![tracks];
        Ok(Some(Self { sources, tally }))
    }

    /// Links the music into the bundle, where `serve` and `mix` find it, and gives a line for the report.
    pub fn link(self, private: &Path) -> String {
        let linked = private.join(LINKED);
        let link = || {
            // Of a link, this removes the link alone.
            fs::symlink_metadata(&linked).map_or(Ok(()), |_| fs::remove_dir_all(&linked))?;
            self.sources
                .iter()
                .try_for_each(|(source, name)| match name.is_empty() {
                    true => symlink(source.canonicalize()?, &linked),
                    false => fs::create_dir_all(&linked)
                        .and_then(|()| symlink(source.canonicalize()?, linked.join(name))),
                })
        };
        if let Err(error) = link() {
            eprintln!(
                "warning: {}: {error}. Name the music's folder with --media when you play it",
                linked.display()
            );
        }
        format!("Audio       {}\n", self.tally)
    }
}

#[cfg(unix)]
use std::os::unix::fs::symlink;
#[cfg(windows)]
use std::os::windows::fs::symlink_dir as symlink;

fn file_name(path: &Path) -> Result<String> {
    let whole = path
        .canonicalize()
        .with_context(|| path.display().to_string())?;
    Ok(whole
        .file_name()
        .map_or("music".into(), |name| name.to_string_lossy().into_owned()))
}

fn name_sources(paths: &[PathBuf]) -> Result<Vec<(PathBuf, String)>> {
    if let [folder] = paths
        && folder.is_dir()
    {
        return Ok(vec![(folder.clone(), String::new())]);
    }
    let mut taken = HashSet::new();
    let named = |path: &PathBuf| {
        let name = file_name(path)?;
        ensure!(
            taken.insert(name.clone()),
            "{}: another input is also called '{name}'. Name a folder that holds both",
            path.display()
        );
        Ok((path.clone(), name))
    };
    paths.iter().map(named).collect()
}

fn row(
    id: String,
    path: &Path,
    Examined {
        tags,
        cover,
        analysis,
        ..
    }: &Examined,
    kept: &Path,
) -> Result<Map<String, Value>> {
    let beside = || {
        let names = ["cover", "folder", "front", "Cover", "Folder", "Front"].into_iter();
        let mut names =
            names.flat_map(|stem| ["jpg", "jpeg", "png"].map(|ending| format!("{stem}.{ending}")));
        let name = names.find(|name| path.with_file_name(name).is_file())?;
        Some(
            id.rsplit_once('/')
                .map_or(name.clone(), |(folder, _)| format!("{folder}/{name}")),
        )
    };
    let image = match cover {
        Some(cover) => Some(keep_cover(&cover.bytes, cover.ending, kept)?),
        None => beside(),
    };
    let fields = [
        ("audio_url", json!(id)),
        ("id", json!(id)),
        ("title", json!(tags.title)),
        (
            "artist",
            if let [only] = &tags.artists[..] {
                json!(only)
            } else {
                json!(tags.artists)
            },
        ),
        ("album", json!(tags.album)),
        ("genre", json!(tags.genres.join(";"))),
        ("year", json!(tags.year)),
        ("explicit", json!(tags.explicit)),
        ("image_url", json!(image)),
    ];
    let features = analysis.features().map(|(name, value)| match value {
        Some(whole) if whole.fract() == 0.0 => (name, json!(whole as i64)),
        _ => (name, json!(value)),
    });
    Ok(fields
        .into_iter()
        .chain(features)
        .map(|(name, value)| (name.to_owned(), value))
        .collect())
}

/// Named by its content, so that an album's tracks share one file.
fn keep_cover(bytes: &[u8], ending: &str, kept: &Path) -> Result<String> {
    static WRITING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let (name, _alone) = (
        format!("{COVERS}/{:016x}.{ending}", Chunk::of(bytes).hash),
        WRITING.lock(),
    );
    if !kept.join(&name).exists() {
        fs::create_dir_all(kept.join(COVERS)).with_context(|| kept.display().to_string())?;
        replace_file(&kept.join(&name), bytes)?;
    }
    Ok(name)
}
