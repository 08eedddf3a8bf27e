use crate::output;
use crate::progress::Bars;
use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde::Serialize;
use songradio_audio::analysis::whiten;
use songradio_audio::library::{Cache, Examined, find};
use songradio_audio::{Media, Summary};
use songradio_builder::{Progress, count};
use std::path::{Path, PathBuf};

const KEYS: [&str; 12] = [
    "C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B",
];

#[derive(clap::Args)]
#[command(
    after_help = "Results are kept by content in ~/.cache/songradio, or in the folder that SONGRADIO_CACHE names."
)]
pub struct Analyze {
    /// Audio files, or folders of them
    #[arg(value_name = "AUDIO", required = true)]
    paths: Vec<PathBuf>,
    /// Print a line of JSON for each file, with its beats and its embedding
    #[arg(long)]
    json: bool,
}

/// What was kept of each file that could be analysed, in the order of their names.
pub struct Survey<T> {
    pub files: Vec<T>,
    pub embeddings: Vec<Vec<f32>>,
    /// How many were analysed, found in the cache and passed over.
    pub tally: String,
}

/// Analyses on every core, and warns of each file that it passes over. `keep` also gets the file's path within its folder.
pub fn survey<T: Send>(
    paths: &[PathBuf],
    keep: impl Fn(&Path, &str, &Examined) -> Result<T> + Sync,
) -> Result<Survey<T>> {
    let (found, cache, bars) = (find(paths), Cache::of_user(), Bars::default());
    let warn = |path: &Path, cause: &str| {
        bars.say(&output::plain(&format!(
            "warning: {} was passed over: {cause}",
            path.display()
        )));
    };
    found
        .failures
        .iter()
        .for_each(|(path, cause)| warn(path, cause));
    bars.stage("Analysing audio", found.files.len());
    let examine = |(path, within): &(PathBuf, PathBuf)| {
        let parts = within
            .iter()
            .map(|part| part.to_str())
            .collect::<Option<Vec<_>>>();
        let name = parts
            .map(|parts| parts.join("/"))
            .ok_or("its name is not Unicode".to_owned());
        let examined = name.and_then(|name| match cache.examine(&Media::File(path.clone())) {
            Ok(examined) => Ok((
                Examined {
                    tags: examined.tags.or_named(&name),
                    ..examined
                },
                name,
            )),
            Err(error) => Err(error.to_string()),
        });
        bars.advance(1);
        let (examined, name) = examined.inspect_err(|cause| warn(path, cause)).ok()?;
        Some(
            keep(path, &name, &examined)
                .map(|kept| (kept, examined.analysis.character, examined.was_cached)),
        )
    };
    let done = found
        .files
        .par_iter()
        .with_max_len(1)
        .filter_map(examine)
        .collect::<Result<Vec<_>>>()?;
    let names = paths
        .iter()
        .map(|path| path.display().to_string())
        .collect::<Vec<_>>()
        .join(", ");
    ensure!(
        !done.is_empty(),
        "{names}: no audio was found that could be read. MP3, FLAC, Ogg Vorbis, M4A and WAV can"
    );

    let cached = done.iter().filter(|file| file.2).count();
    let [new, cached, failed] = [
        done.len() - cached,
        cached,
        found.files.len() + found.failures.len() - done.len(),
    ]
    .map(count);
    Ok(Survey {
        embeddings: whiten(&done.iter().map(|file| &file.1[..]).collect::<Vec<_>>()),
        files: done.into_iter().map(|file| file.0).collect(),
        tally: format!("{new} analysed, {cached} known already, {failed} passed over"),
    })
}

#[derive(Serialize)]
struct Line<'a> {
    path: &'a str,
    #[serde(flatten)]
    summary: &'a Summary,
    embedding: &'a [f32],
}

impl Analyze {
    pub fn run(self) -> Result<()> {
        let keep = |path: &Path, _: &str, file: &Examined| {
            Ok((
                path.display().to_string(),
                Summary::of(&file.tags, &file.analysis),
            ))
        };
        let Survey {
            files,
            embeddings,
            tally,
        } = survey(&self.paths, keep)?;
        if self.json {
            for ((path, summary), embedding) in files.iter().zip(&embeddings) {
                output::print(
                    &(serde_json::to_string(&Line {
                        path,
                        summary,
                        embedding,
                    })? + "\n"),
                )?;
            }
        } else {
            let header = [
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
            output::print(&output::table(
                header,
                files
                    .iter()
                    .map(|(path, summary)| row(path, summary))
                    .collect(),
            ))?;
        }
        eprintln!("{tally}");
        Ok(())
    }
}

fn row(path: &str, summary: &Summary) -> Vec<String> {
    let key = format!(
        "{} {}",
        KEYS[usize::from(summary.key) % 12],
        if summary.mode == 1 { "major" } else { "minor" }
    );
    let (tempo, loudness) = (
        format!("{:.1}", summary.tempo),
        format!("{:.1}", summary.loudness),
    );
    let [sure, energy, dance, valence] = [
        summary.tempo_confidence,
        summary.energy,
        summary.danceability,
        summary.valence,
    ]
    .map(|share| format!("{share:.2}"));
    vec![
        output::plain(path),
        output::clock(summary.duration),
        tempo,
        sure,
        key,
        loudness,
        energy,
        dance,
        valence,
    ]
}
