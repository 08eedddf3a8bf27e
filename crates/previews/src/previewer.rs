//! From an episode to its preview: which path runs, and which takes over.

use crate::choice::{Candidate, Choice};
use crate::episode::Episode;
use crate::error::{Error, Locate, Result, SoundError};
use crate::model::Model;
use crate::preview::{Method, Preview};
use crate::sound::{Sound, clip, hook, minute};
use crate::source::{Local, Source};
use crate::transcript::Transcript;
use songradio_audio::{Decoder, Frame, Media};
use std::path::Path;
use std::time::{Duration, Instant};

/// One way to choose from a transcript.
pub enum Configuration {
    /// By terms, which needs no model.
    Light,
    /// A model that could not be opened keeps its cause, which each preview then reports.
    Main(Result<Box<Model>>),
}

impl Configuration {
    /// The main path with the model in this folder, or the light path without one.
    pub fn new(model: Option<&Path>) -> Self {
        model.map_or(Self::Light, |folder| {
            Self::Main(Model::open(folder).map(Box::new))
        })
    }
}

/// Chooses previews, one episode at a time. Several threads may share it.
pub struct Previewer {
    /// Its choice is the preview.
    pub first: Configuration,
    /// Runs beside the first, and is only reported.
    pub second: Option<Configuration>,
    /// How long the main path may take over an episode.
    pub deadline: Duration,
    /// Take all audio for songs.
    pub songs: bool,
    /// For text that is not Unicode and does not say what it is.
    pub encoding: Option<String>,
}

/// A preview, and what is needed to publish it.
pub struct MadePreview {
    /// What was chosen.
    pub preview: Preview,
    /// WebVTT, timed from the clip's start.
    pub(crate) captions: Option<String>,
    pub(crate) keywords: Vec<(String, f32)>,
    /// The model's fingerprint, and its embedding of the subject.
    pub(crate) meaning: Option<(String, Vec<f32>)>,
    audio: Option<Audio>,
}

struct Audio {
    source: Source,
    file: Local,
}

impl Audio {
    fn fetch(source: &Source) -> Result<Self> {
        Ok(Self {
            file: source.local()?,
            source: source.clone(),
        })
    }

    fn decode<T>(&self, work: impl FnOnce(&mut Decoder) -> Result<T>) -> Result<T> {
        let decoder = Decoder::open(&Media::File(self.file.path.clone()));
        decoder
            .map_err(Into::into)
            .and_then(|mut decoder| work(&mut decoder))
            .at(&self.source)
    }
}

impl MadePreview {
    fn new(preview: Preview) -> Self {
        Self {
            preview,
            captions: None,
            keywords: Vec::new(),
            meaning: None,
            audio: None,
        }
    }

    pub(crate) fn clip(&self) -> Result<Vec<Frame>> {
        let Preview {
            start, end, method, ..
        } = self.preview;
        let fades = if method == Method::Hook {
            clip::MUSIC_FADES
        } else {
            clip::SPEECH_FADES
        };
        self.audio
            .as_ref()
            .ok_or(SoundError::NoAudio)?
            .decode(|it| clip::cut(it, start, end, fades))
    }

    /// `path` ends in `.mp3` or `.wav`.
    pub fn write_clip(&self, path: &Path) -> Result<()> {
        clip::write(&self.clip()?, path)
    }
}

impl Previewer {
    /// Audio on the web is fetched only if nothing else will do, or `for_clip`.
    pub fn make(&self, episode: &Episode, for_clip: bool) -> Result<MadePreview> {
        let mut warnings = episode
            .listing
            .iter()
            .flat_map(|listing| listing.warnings.clone())
            .collect();
        let soundbite = episode
            .listing
            .as_ref()
            .and_then(|listing| listing.soundbite);
        let transcript = if self.songs {
            None
        } else {
            self.transcript(episode, &mut warnings)?
        };
        let is_needed = for_clip || (transcript.is_none() && soundbite.is_none());
        let audio = episode
            .audio
            .as_ref()
            .filter(|audio| is_needed || audio.path().is_some());
        let audio = audio.map(Audio::fetch).transpose()?;

        let mut made = match (
            soundbite.map(|span| span.map(|ms| ms as f64 / 1000.0)),
            &transcript,
            &audio,
        ) {
            (Some(span), ..) => Self::from_soundbite(span, transcript.as_ref(), episode),
            (None, Some(transcript), _) => {
                self.by_transcript(transcript, audio.as_ref(), episode)?
            }
            (None, None, Some(audio)) => MadePreview::new(self.by_audio(audio)?),
            (None, None, None) => {
                let lacks = if self.songs {
                    "no audio"
                } else {
                    "no transcript and no audio"
                };
                return Err(Error::NoContent { lacks, warnings }).at(&episode.name);
            }
        };
        if let Some(transcript) = &transcript {
            warnings.extend(transcript.warnings.iter().cloned());
            made.captions = Some(
                made.preview
                    .captions(transcript.between(made.preview.start, made.preview.end)),
            );
        } else {
            made.keywords =
                crate::choice::keywords_of(&format!("{} {}", episode.title, episode.description));
        }
        made.preview.warnings.splice(..0, warnings);
        Ok(MadePreview { audio, ..made })
    }

    /// The first that can be read.
    /// Feeds also list transcripts without times, and their episodes go on without one.
    /// One that could not be fetched is an error, since it may be there next time.
    fn transcript(
        &self,
        episode: &Episode,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Transcript>> {
        let mut failure = None;
        for source in &episode.transcripts {
            let listing = episode.listing.as_ref();
            let mut is_fatal = listing.is_none_or(|listing| listing.soundbite.is_none());
            let outcome = source.bytes().and_then(|bytes| {
                is_fatal = listing.is_none();
                Transcript::read(&bytes, self.encoding.as_deref()).at(source)
            });
            let error = match outcome {
                Ok(transcript) => return Ok(Some(transcript)),
                Err(error) => error,
            };
            warnings.push(format!("a transcript is passed over: {error}"));
            if is_fatal {
                failure.get_or_insert(error);
            }
        }
        failure.map_or(Ok(None), Err)
    }

    fn from_soundbite(
        span: [f64; 2],
        transcript: Option<&Transcript>,
        episode: &Episode,
    ) -> MadePreview {
        let sentences =
            transcript.map_or(&[][..], |transcript| transcript.between(span[0], span[1]));
        let choice = transcript
            .and_then(|it| Choice::new(it, None, &episode.title, &episode.description).ok());
        let keywords = choice.map_or(Vec::new(), |choice| choice.keywords());
        MadePreview {
            keywords,
            ..MadePreview::new(Preview::new(span, sentences, Method::Soundbite))
        }
    }

    fn by_transcript(
        &self,
        transcript: &Transcript,
        audio: Option<&Audio>,
        episode: &Episode,
    ) -> Result<MadePreview> {
        let (sound, unheard) = match audio.map(|audio| audio.decode(Sound::analyze)).transpose() {
            Ok(sound) => (sound, None),
            Err(error) => (None, Some(format!("{error}"))),
        };
        let choice = Choice::new(
            transcript,
            sound.as_ref(),
            &episode.title,
            &episode.description,
        );
        let choice = choice.at(&episode.name)?;
        let made = |candidate: &Candidate, method: Method| {
            let sentences = &transcript.sentences[candidate.sentences.clone()];
            let preview = Preview::new([candidate.start, candidate.end], sentences, method);
            let preview = Preview {
                warnings: choice.shortcomings(candidate),
                ..preview
            };
            MadePreview {
                keywords: choice.keywords(),
                ..MadePreview::new(preview)
            }
        };
        let main = |model: &Result<Box<Model>>| {
            let model = model.as_ref().map_err(Error::to_string)?;
            let deadline = Instant::now().checked_add(self.deadline);
            let (candidate, about) = choice
                .main(model, deadline)
                .map_err(|cause| cause.to_string())?;
            Ok::<_, String>(MadePreview {
                meaning: Some((model.fingerprint.clone(), about)),
                ..made(candidate, Method::Main)
            })
        };
        let run = |configuration: &Configuration| match configuration {
            Configuration::Light => made(choice.light(), Method::Light),
            Configuration::Main(model) => main(model).unwrap_or_else(|cause| {
                let mut light = made(choice.light(), Method::Light);
                light.preview.warnings.insert(
                    0,
                    format!("the light path took over from the main one: {cause}"),
                );
                light
            }),
        };
        let mut first = run(&self.first);
        first.preview.comparison = self
            .second
            .as_ref()
            .map(|second| Box::new(run(second).preview));
        first
            .preview
            .warnings
            .extend(unheard.map(|cause| format!("it was chosen without the audio: {cause}")));
        let spoken = transcript.sentences[transcript.sentences.len() - 1]
            .start
            .at;
        if let Some(heard) = sound
            .map(|sound| sound.duration())
            .filter(|&heard| heard + 30.0 < spoken)
        {
            let warning = format!(
                "the audio ends at {heard:.0} s and the transcript after {spoken:.0} s: they may \
                 not match"
            );
            first.preview.warnings.push(warning);
        }
        Ok(first)
    }

    fn by_audio(&self, audio: &Audio) -> Result<Preview> {
        let sound = if self.songs {
            None
        } else {
            Some(audio.decode(Sound::analyze)?)
        };
        let (span, method, warning) = match sound.filter(|sound| !sound.is_song()) {
            Some(sound) => {
                let warning = "with no transcript, the subject and sponsor reads cannot be told; \
                     for a song, use --song";
                (minute::choose(&sound), Method::Audio, Some(warning))
            }
            None => {
                let hook = audio.decode(hook::choose)?;
                let warning =
                    "the song has no 30 seconds of bars, so the cuts are not on bar lines";
                (
                    [hook.start, hook.end],
                    Method::Hook,
                    (!hook.on_bars).then_some(warning),
                )
            }
        };
        Ok(Preview {
            warnings: warning.map(str::to_owned).into_iter().collect(),
            ..Preview::new(span, &[], method)
        })
    }
}
