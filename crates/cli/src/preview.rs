use crate::output::{self, plain};
use crate::progress::Bars;
use anyhow::{Context, Result, ensure};
use songradio_builder::{Inputs, Progress, Silent};
use songradio_previews::{
    Configuration, Episode, Event, Outcome, Pipeline, Previewer, Source, Tally, holds_many,
};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Preview {
    /// A transcript, an audio file, an RSS feed as a file or a URL, or a folder of those
    input: PathBuf,
    /// The transcript's audio
    #[arg(long, value_name = "FILE", conflicts_with = "out")]
    audio: Option<PathBuf>,
    /// The episode's title, which helps to tell its subject
    #[arg(long, value_name = "TEXT", conflicts_with = "out")]
    title: Option<String>,
    /// The episode's description, likewise
    #[arg(long, value_name = "TEXT", conflicts_with = "out")]
    description: Option<String>,
    /// The audio is a song, whatever it sounds like: find its hook
    #[arg(long, conflicts_with_all = ["audio", "model", "compare"])]
    song: bool,
    /// A sentence-embedding model's folder, for the main path. Without one, the light path runs
    #[arg(long, value_name = "DIR")]
    model: Option<PathBuf>,
    /// How long the main path may take over an episode before the light one takes over
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = duration)]
    deadline: Duration,
    /// Also report what a second configuration chooses: 'light', or a model's folder
    #[arg(long, value_name = "light|DIR")]
    compare: Option<PathBuf>,
    /// The encoding of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Print JSON, a line for each episode
    #[arg(long)]
    json: bool,
    /// Write the preview's sound to this .mp3 or .wav, faded and loudness-matched
    #[arg(long, value_name = "FILE", conflicts_with = "out")]
    clip: Option<PathBuf>,
    /// Keep previews, clips, captions, a log, metrics and the player's feed here, and pass over what is already done
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep running, and do episodes as they arrive
    #[arg(long, requires = "out")]
    watch: bool,
}

fn duration(text: &str) -> Result<Duration> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .context("it is not a number of seconds")
}

fn span(preview: &songradio_previews::Preview) -> String {
    let [start, end] = [preview.start, preview.end]
        .map(|time| format!("{}:{:02}", time as u64 / 60, time as u64 % 60));
    format!("{start} to {end} ({})", preview.method.name())
}

fn readable(preview: &songradio_previews::Preview) -> String {
    let text = if preview.text.is_empty() {
        String::new()
    } else {
        format!("{}\n\n", plain(&preview.text))
    };
    let compared = preview.comparison.as_ref().map_or(String::new(), |other| {
        format!("\nCompared with {}", readable(other))
    });
    format!(
        "{}\n\n{text}{}\n{compared}",
        span(preview),
        plain(&preview.soundbite())
    )
}

fn json(preview: &songradio_previews::Preview, more: &[(&str, &str)]) -> Result<String> {
    let mut json = serde_json::to_value(preview)?;
    json["soundbite"] = preview.soundbite().into();
    more.iter()
        .filter(|(_, value)| !value.is_empty())
        .for_each(|&(key, value)| json[key] = value.into());
    Ok(format!("{json}\n"))
}

fn warn(preview: &songradio_previews::Preview) {
    preview
        .warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {}", plain(warning)));
    for warning in preview.comparison.iter().flat_map(|other| &other.warnings) {
        eprintln!("warning: in the comparison, {}", plain(warning));
    }
}

impl Preview {
    pub fn run(self) -> Result<()> {
        let input = Source::new(self.input.clone());
        if let Source::File(path) = &input {
            std::fs::metadata(path).with_context(|| input.to_string())?;
        }
        let second = |folder: &PathBuf| {
            Configuration::new(Some(&**folder).filter(|&folder| folder != "light"))
        };
        let previewer = Previewer {
            first: Configuration::new(self.model.as_deref()),
            second: self.compare.as_ref().map(second),
            deadline: self.deadline,
            songs: self.song,
            encoding: self.encoding.clone(),
        };
        if self.out.is_some() || holds_many(&input) {
            self.many(&previewer, &input)
        } else {
            self.one(&previewer)
        }
    }

    fn one(self, previewer: &Previewer) -> Result<()> {
        let mut episode = Episode::of_file(&self.input);
        (episode.title, episode.description) = (
            self.title.unwrap_or_default(),
            self.description.unwrap_or_default(),
        );
        ensure!(
            episode.audio.is_none() || self.audio.is_none(),
            "--audio goes with a transcript, and {} is audio",
            episode.name
        );
        episode.audio = episode.audio.or(self.audio.map(Source::new));
        if let Some(clip) = &self.clip {
            ensure!(
                episode.audio.is_some(),
                "--clip needs the episode's sound: name it with --audio"
            );
            let is_the_audio = |audio: &Source| matches!(audio, Source::File(path) if path.canonicalize().is_ok_and(|path| clip.canonicalize().is_ok_and(|clip| clip == path)));
            ensure!(
                !episode.audio.iter().any(is_the_audio),
                "--clip would overwrite the audio itself"
            );
        }

        let bars = (episode.audio.is_some() || self.model.is_some()).then(Bars::default);
        bars.iter().for_each(|bars| bars.stage("Choosing", 0));
        let made = previewer.make(&episode, true)?;
        if let Some(clip) = &self.clip {
            bars.iter()
                .for_each(|bars| bars.stage("Cutting the clip", 0));
            made.write_clip(clip)?;
        }
        drop(bars);
        warn(&made.preview);
        output::print(&if self.json {
            json(&made.preview, &[])?
        } else {
            readable(&made.preview)
        })
    }

    fn many(&self, previewer: &Previewer, input: &Source) -> Result<()> {
        let for_one = self.audio.is_some()
            || self.title.is_some()
            || self.description.is_some()
            || self.clip.is_some();
        ensure!(
            !for_one,
            "--audio, --title, --description and --clip are for one episode. For clips of many, use --out"
        );
        if self.watch {
            eprintln!("Watching {input}");
        }
        let pipeline = Pipeline {
            previewer,
            input,
            out: self.out.as_deref(),
            watch: self.watch,
            build_bundle,
        };
        let Tally {
            made, seen, failed, ..
        } = pipeline.run(&mut |event| self.report(event))?;
        ensure!(made + seen + failed > 0, "{input}: it holds no episodes");
        eprintln!("{made} made, {seen} seen before, {failed} failed");
        if let Some(out) = self
            .out
            .as_ref()
            .filter(|out| out.join("bundle").exists())
            .map(|out| out.display())
        {
            eprintln!(
                "To hear them: songradio serve --bundle {out}/bundle --media {out}/media, and open /previews.html"
            );
        }
        ensure!(failed == 0, "not every episode has a preview");
        Ok(())
    }

    fn report(
        &self,
        Event {
            name,
            title,
            outcome,
            tally,
        }: Event,
    ) -> Result<()> {
        let done = tally.made + tally.seen + tally.failed;
        let (count, label) = (
            format!("[{done}/{}]", done + tally.backlog),
            plain(if title.is_empty() { name } else { title }),
        );
        let (preview, id) = match outcome {
            Outcome::Made { preview, id } => {
                eprintln!("{count} {label}: {}", span(preview));
                warn(preview);
                (preview, id.as_deref().unwrap_or(""))
            }
            Outcome::Seen { preview, id, .. } => (preview, id.as_str()),
            Outcome::Failed(cause) => {
                eprintln!("{count} failed: {}", plain(cause));
                return Ok(());
            }
        };
        match (self.json, &self.out) {
            (true, _) => output::print(&json(
                preview,
                &[("episode", name), ("title", title), ("id", id)],
            )?),
            (false, None) => output::print(&format!("{label}\n{}\n", readable(preview))),
            (false, Some(_)) => Ok(()),
        }
    }
}

/// Builds the bundle that the player's feed of previews ranks.
fn build_bundle(tracks: &Path, name: &str, out: &Path) -> Result<()> {
    let inputs = Inputs {
        tracks: vec![tracks.to_owned()],
        name: Some(name.into()),
        ..Inputs::default()
    };
    let now = std::time::UNIX_EPOCH.elapsed()?.as_secs() as u32;
    songradio_builder::build(&inputs, out, now, &Silent)?;
    Ok(())
}
