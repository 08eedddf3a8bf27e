//! The flags of `mix`, and what it writes and prints.

use super::cue_sheet::cue_sheet;
use super::picker::SongPicker;
use super::render::render_mix;
use super::track_list::{self, MixedTrack};
use crate::flags::Steering;
use crate::output;
use crate::progress::ProgressDisplay;
use anyhow::{Context, Result, ensure};
use songradio_audio::encode::AudioFile;
use songradio_audio::frames;
use songradio_audio::library::MUSIC_LINK;
use songradio_audio::mix::CROSSFADE;
use songradio_core::{Catalog, IdKey};
use songradio_store::{self as store, Listeners, replace_file};
use std::path::PathBuf;

/// A guess, from which the length of a path to `--to` is worked out.
const MINUTES_PER_TRACK: f64 = 4.0;
const MIN_PATH_TRACKS: f64 = 2.0;
const MAX_PATH_TRACKS: f64 = 200.0;

#[derive(clap::Args)]
pub struct Mix {
    /// The folder that 'songradio build' wrote
    #[arg(long, value_name = "DIR")]
    bundle: PathBuf,
    /// The .mp3 or .wav file to write. The cue sheet goes beside it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The mix's length
    #[arg(long, value_name = "N", default_value_t = 60.0)]
    minutes: f64,
    /// The longest overlap, up to 60; 0 plays whole tracks with no gap
    #[arg(long, value_name = "SECONDS", default_value_t = CROSSFADE)]
    crossfade: f64,
    /// Where the audio is, for tracks whose audio_url is a relative path
    /// [default: the music that was built from]
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    #[command(flatten)]
    steering: Steering,
    /// Print a line of JSON for each track, with its transition
    #[arg(long)]
    json: bool,
}

impl Mix {
    pub fn run(self) -> Result<()> {
        ensure!(
            (0.1..=1440.0).contains(&self.minutes),
            "--minutes must be from 0.1 to 1,440"
        );
        ensure!(
            (0.0..=60.0).contains(&self.crossfade),
            "--crossfade must be from 0 to 60 seconds"
        );
        let catalog = store::open(&self.bundle)?;
        let tracks = self.write_audio(&catalog)?;

        let cue_path = self.out.with_extension("cue");
        let title = format!("{} radio", tracks[0].track.title);
        replace_file(&cue_path, cue_sheet(&title, &self.out, &tracks).as_bytes())?;

        if self.json {
            for track in &tracks {
                output::print_json(track)?;
            }
            return Ok(());
        }
        output::print(&format!(
            "{}\nWrote {} and {}\n",
            track_list::table(&tracks),
            self.out.display(),
            cue_path.display()
        ))
    }

    /// Writes the audio file, and returns its tracks, of which there is at least one.
    fn write_audio(&self, catalog: &Catalog) -> Result<Vec<MixedTrack>> {
        let progress = ProgressDisplay::new();
        let seconds = 60.0 * self.minutes;
        let file_name = || self.out.display().to_string();
        let mut file = AudioFile::create(&self.out).with_context(file_name)?;
        file.reserve(seconds).with_context(file_name)?;

        let mut picker = self.start_radio(catalog, &progress)?;
        let tracks = render_mix(
            &mut picker,
            frames(seconds),
            self.crossfade,
            &mut file,
            &progress,
        )
        .with_context(file_name)?;
        file.finish().with_context(file_name)?;
        Ok(tracks)
    }

    fn start_radio<'a>(
        &self,
        catalog: &'a Catalog,
        progress: &'a ProgressDisplay,
    ) -> Result<SongPicker<'a>> {
        let view = catalog.whole();
        let count = (self.minutes / MINUTES_PER_TRACK).clamp(MIN_PATH_TRACKS, MAX_PATH_TRACKS);
        let request = self
            .steering
            .clone()
            .into_mix_request(&view, count as u32)?;
        let taste = match &request.user_id {
            Some(user) => Listeners::open(&self.bundle, catalog)?.get(IdKey::new(user))?,
            None => None,
        };
        let media = match &self.media {
            Some(folder) => folder.clone(),
            None => self.bundle.join(store::PRIVATE_FOLDER).join(MUSIC_LINK),
        };
        SongPicker::start(view, request, taste, media, progress)
    }
}
