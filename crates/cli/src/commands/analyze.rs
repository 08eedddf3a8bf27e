//! `songradio analyze`: prints the tempo, key and loudness of audio files.

use crate::music::analyze_files;
use crate::output::{self, minutes_and_seconds, sanitize};
use anyhow::Result;
use serde::Serialize;
use songradio_audio::Summary;
use std::path::PathBuf;

const HEADER: [&str; 9] = [
    "File",
    "Length",
    "BPM",
    "Sure",
    "Key",
    "LUFS",
    "Energy",
    "Dance",
    "Valence (est.)",
];
/// By pitch class.
const KEY_NAMES: [&str; 12] = [
    "C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B",
];
const MAJOR_MODE: u8 = 1;

#[derive(clap::Args)]
#[command(after_help = "Results are kept by content in ~/.cache/songradio, \
                        or in the folder that SONGRADIO_CACHE names.")]
pub struct Analyze {
    /// Audio files, or folders of them
    #[arg(value_name = "AUDIO", required = true)]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each file, with its beats and its embedding
    #[arg(long)]
    json: bool,
}

struct FileSummary {
    path: String,
    summary: Summary,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    path: &'a str,
    #[serde(flatten)]
    summary: &'a Summary,
    embedding: &'a [f32],
}

impl Analyze {
    pub fn run(self) -> Result<()> {
        let analyzed = analyze_files(&self.paths, |file| {
            Ok(FileSummary {
                path: file.path.display().to_string(),
                summary: Summary::of(&file.analyzed.tags, &file.analyzed.analysis),
            })
        })?;

        if self.json {
            for (file, embedding) in analyzed.files.iter().zip(&analyzed.embeddings) {
                output::print_json(&JsonLine {
                    path: &file.path,
                    summary: &file.summary,
                    embedding,
                })?;
            }
        } else {
            let rows = analyzed.files.iter().map(table_row).collect();
            output::print(&output::table(HEADER, rows))?;
        }
        eprintln!("{}", analyzed.counts);
        Ok(())
    }
}

fn table_row(file: &FileSummary) -> Vec<String> {
    let summary = &file.summary;
    let key = KEY_NAMES[usize::from(summary.key) % KEY_NAMES.len()];
    let mode = if summary.mode == MAJOR_MODE {
        "major"
    } else {
        "minor"
    };
    vec![
        sanitize(&file.path),
        minutes_and_seconds(summary.duration),
        format!("{:.1}", summary.tempo),
        format!("{:.2}", summary.tempo_confidence),
        format!("{key} {mode}"),
        format!("{:.1}", summary.loudness),
        format!("{:.2}", summary.energy),
        format!("{:.2}", summary.danceability),
        format!("{:.2}", summary.valence),
    ]
}
