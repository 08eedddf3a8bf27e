//! The radios that are compared.

use songradio_core::bundle::Space;
use songradio_core::search::Effort;
use songradio_core::{Context, Preset, Request, Result, RowRef, Searcher, Session, Taste, View};
use songradio_training::holdout::{RANKED, Trial};

/// Tracks that the listener knows are played but not scored, so a radio is asked for this many more at most.
const MOST_KNOWN: usize = 450;

#[derive(Clone, Copy)]
pub enum Radio {
    MostPlayed,
    AudioOnly,
    Engine(Preset),
}

pub const RADIOS: [Radio; 4] = [
    Radio::Engine(Preset::Default),
    Radio::Engine(Preset::Textbook),
    Radio::AudioOnly,
    Radio::MostPlayed,
];

impl Radio {
    pub fn name(self) -> &'static str {
        match self {
            Self::MostPlayed => "most played",
            Self::AudioOnly => "audio only",
            Self::Engine(Preset::Textbook) => "textbook",
            Self::Engine(Preset::Default) => "songradio",
        }
    }
}

pub struct Stage<'a> {
    /// Of one part.
    pub view: &'a View<'a>,
    /// By track.
    pub row_refs: &'a [RowRef],
    pub most_played: &'a [RowRef],
    pub today: u32,
}

impl Stage<'_> {
    pub fn play(
        &self,
        radio: Radio,
        trial: &Trial,
        listener: Option<&Taste>,
        searcher: &mut Searcher,
    ) -> Result<Vec<RowRef>> {
        let (seed, count) = (
            self.row_refs[trial.seed as usize],
            RANKED + trial.known.len().min(MOST_KNOWN),
        );
        let part = self.view.part(seed);
        Ok(match radio {
            Radio::MostPlayed => self.most_played.iter().copied().take(count).collect(),
            Radio::AudioOnly => {
                let query = part.vectors(Space::Audio).query(seed.row());
                let hits = part.nearest(
                    &query,
                    Some(seed.row()),
                    Effort {
                        keep: count,
                        expand: 2 * count,
                    },
                    searcher,
                );
                hits.iter()
                    .map(|hit| RowRef::new(seed.part(), hit.row()))
                    .collect()
            }
            Radio::Engine(preset) => {
                let request = Request {
                    track_id: Some(part.track_id(seed.row())?.to_owned()),
                    preset,
                    ..Request::default()
                };
                let context = Context {
                    today: self.today,
                    taste: listener,
                    history: None,
                };
                let batch = Session::start(self.view, request, 0)?
                    .plan(self.view, &context, count, searcher)?;
                batch.picks.iter().map(|pick| pick.row_ref).collect()
            }
        })
    }
}
