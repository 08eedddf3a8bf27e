use crate::cue_sheet::cue_sheet;
use crate::output;
use crate::progress::Bars;
use crate::steering::Steering;
use anyhow::{Context as _, Result, bail, ensure};
use serde::Serialize;
use songradio_audio::encode::AudioFile;
use songradio_audio::library::{Cache, LINKED};
use songradio_audio::mix::{BLOCK, CROSSFADE, Join, Kind, Mixer, Song};
use songradio_audio::{RATE, frames, seconds};
use songradio_builder::Progress;
use songradio_core::{Context, Feedback, IdKey, Searcher, Session, Taste, Track, View};
use songradio_store::{self as store, Listeners, replace_file};
use std::path::PathBuf;

/// After this many tracks in a row that cannot be played, the mix is given up.
const FAILURES: usize = 25;
const FADE_OUT_SECONDS: f64 = 5.0;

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
    /// Where the audio is, for tracks whose audio_url is a relative path [default: the music that was built from]
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    #[command(flatten)]
    steering: Steering,
    /// Print a line of JSON for each track, with its transition
    #[arg(long)]
    json: bool,
}

/// A track's entrance. Times are seconds in the mix.
#[derive(Serialize)]
struct Entrance {
    track: Track,
    /// `start`, `matched`, `fade` or `cut`.
    transition: &'static str,
    start: f64,
    overlap: f64,
    /// The time in the track at which it begins.
    from: f64,
    bars: Option<usize>,
    tempo: Option<f64>,
}

impl Entrance {
    fn of(
        Join {
            voice,
            transition,
            start,
            ..
        }: &Join<Track>,
    ) -> Self {
        let (bars, tempo) = if let Kind::Matched { bars, tempo } = transition.kind {
            Some((bars, tempo))
        } else {
            None
        }
        .unzip();
        let (track, from) = (voice.song.label.clone(), voice.time_at(*start));
        Self {
            track,
            transition: transition.kind.name(),
            start: seconds(*start),
            overlap: transition.seconds,
            from,
            bars,
            tempo,
        }
    }

    fn row(&self) -> Vec<String> {
        let how = match self.bars.zip(self.tempo) {
            Some((bars, tempo)) => format!("{bars} bars at {tempo:.1} BPM"),
            None if self.overlap > 0.0 => format!("a fade of {:.1} s", self.overlap),
            None => String::new(),
        };
        vec![output::clock(self.start), output::name(&self.track), how]
    }
}

/// The radio, as songs that can be played.
struct Picker<'a> {
    view: View<'a>,
    session: Session,
    listener: Option<Taste>,
    searcher: Searcher,
    media: PathBuf,
    bars: &'a Bars,
}

impl Picker<'_> {
    fn next(&mut self) -> Result<Song<Track>> {
        let context = Context {
            today: crate::now() / 86_400,
            taste: self.listener.as_ref(),
            history: None,
        };
        for _ in 0..FAILURES {
            let picks = self
                .session
                .plan(&self.view, &context, 1, &mut self.searcher)?
                .picks;
            let Some(track) = self
                .view
                .tracks(picks.iter().map(|pick| pick.row_ref))?
                .pop()
            else {
                bail!("no other track has audio that can be played and passes the filters");
            };
            self.session.accept(&self.view, &picks);
            match Cache::of_user().song(
                track.clone(),
                &self.media,
                track.audio_url.as_deref().unwrap_or(""),
            ) {
                Ok(song) => return Ok(song),
                Err(cause) => {
                    self.bars.say(&output::plain(&format!(
                        "warning: {} ({}) was passed over: {cause}",
                        output::name(&track),
                        track.id
                    )));
                    self.session.steer(
                        &self.view,
                        &Feedback {
                            disliked: vec![track.id],
                            ..Feedback::default()
                        },
                    )?;
                }
            }
        }
        bail!(
            "{FAILURES} tracks in a row could not be played. A mix needs a bundle built from music, or audio_url and --media"
        )
    }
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
        let (catalog, bars) = (store::open(&self.bundle)?, Bars::default());
        let named = || self.out.display().to_string();
        let mut file = AudioFile::create(&self.out).with_context(named)?;
        file.reserve(60.0 * self.minutes).with_context(named)?;
        let view = catalog.whole();
        let request = self
            .steering
            .for_a_mix(&view, (self.minutes / 4.0).clamp(2.0, 200.0) as u32)?;
        let user = request.user_id.as_deref().map(IdKey::new);
        let mut picker = Picker {
            listener: user
                .map(|user| Listeners::open(&self.bundle, &catalog)?.get(user))
                .transpose()?
                .flatten(),
            session: Session::start(&view, request, 0)?,
            view,
            searcher: Searcher::default(),
            media: self
                .media
                .unwrap_or_else(|| self.bundle.join(store::PRIVATE).join(LINKED)),
            bars: &bars,
        };
        let entrances = render(
            &mut picker,
            frames(60.0 * self.minutes),
            self.crossfade,
            &mut file,
        )
        .with_context(named)?;
        file.finish().with_context(named)?;

        // A track's index is where it takes over.
        let cues = entrances
            .iter()
            .map(|entrance| (entrance.start + entrance.overlap / 2.0, &entrance.track));
        let (title, sheet) = (
            format!("{} radio", entrances[0].track.title),
            self.out.with_extension("cue"),
        );
        replace_file(&sheet, cue_sheet(&title, &self.out, cues).as_bytes())?;
        drop(bars);
        if self.json {
            return entrances.iter().try_for_each(|entrance| {
                output::print(&(serde_json::to_string(entrance)? + "\n"))
            });
        }
        let table = output::table(
            ["At", "Track", "Comes in over"],
            entrances.iter().map(Entrance::row).collect(),
        );
        output::print(&format!(
            "{table}\nWrote {} and {}\n",
            self.out.display(),
            sheet.display()
        ))
    }
}

fn render(
    picker: &mut Picker,
    length: i64,
    crossfade: f64,
    file: &mut AudioFile,
) -> Result<Vec<Entrance>> {
    let mut mixer = Mixer::new(picker.next()?, None, crossfade)?;
    let (track, from) = (
        mixer.playing().song.label.clone(),
        mixer.playing().time_at(0),
    );
    let mut entrances = vec![Entrance {
        track,
        transition: "start",
        start: 0.0,
        overlap: 0.0,
        from,
        bars: None,
        tempo: None,
    }];
    let (fade, mut is_last) = (frames(FADE_OUT_SECONDS).min(length / 4), false);
    picker
        .bars
        .stage("Mixing", (length as usize).div_ceil(RATE as usize));
    for now in (0..length).step_by(BLOCK) {
        if mixer.join().is_none() && !is_last {
            mixer.cue(picker.next()?)?;
            // A track is not begun only to be faded out.
            is_last = mixer.join().is_some_and(|join| join.start >= length - fade);
            if is_last {
                mixer.uncue();
            }
            entrances.extend(
                mixer
                    .join()
                    .filter(|join| (join.start + join.end) / 2 < length)
                    .map(Entrance::of),
            );
        }
        let mut block = mixer.render();
        for (frame, at) in block
            .iter_mut()
            .zip(now..)
            .filter(|(_, at)| length - at < fade)
        {
            *frame = frame.map(|sample| sample * ((length - at) as f32 / fade as f32).powi(2));
        }
        file.write(&block[..BLOCK.min((length - now) as usize)])?;
        if let Some(failure) = mixer.take_failure() {
            picker.bars.say(&format!(
                "warning: a file changed while it played, at {}: {failure}",
                output::clock(seconds(now))
            ));
        }
        picker
            .bars
            .advance(usize::from(now % i64::from(RATE) < BLOCK as i64));
    }
    Ok(entrances)
}
