//! From listens to factors, with settings and blend weights tuned on a hidden part of them.

pub mod als;
mod axes;
mod blend;
mod error;
pub mod holdout;
mod import;
mod tune;

use als::{Factors, Problem, Settings};
use blend::Blend;
pub use error::{Error, Result};
use holdout::Holdout;
use songradio_core::{GenreKey, IdKey, Model, Taste, confidence};
use songradio_readers::Progress;
use songradio_readers::embeddings::{Embeddings, npy::Matrix};
use songradio_readers::listens::{Listen, Listens};
use songradio_readers::report::{Report, counted};
use songradio_readers::table::ReadOptions;
use songradio_readers::tracks::{Item, Tracks};
use std::collections::BTreeMap;
use std::path::PathBuf;
use xxhash_rust::xxh64::xxh64;

const ROUNDS: usize = 15;
const ALPHA: f32 = 6.0;
const FACTORS: usize = 32;
/// With fewer trials than this, tuning would fit noise.
const FEWEST_TRIALS: usize = 30;
/// Each trial scores every track, so larger catalogs get fewer.
const TRIAL_BUDGET: usize = 200_000_000;

/// Where the factors come from.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The number of factors to train. Tuned if `None`.
    pub factors: Option<usize>,
    pub track_factors: Option<PathBuf>,
    pub listener_factors: Option<PathBuf>,
    /// The folder that `pipelines/spark/als.py` wrote.
    pub spark_model: Option<PathBuf>,
    pub read: ReadOptions,
}

pub struct Trained {
    pub model: Model,
    pub listeners: Vec<(IdKey, Taste)>,
    tracks: Matrix,
}

impl Trained {
    /// Zeros for a track that nobody played.
    pub fn track(&self, track: usize) -> &[f32] {
        self.tracks.row(track)
    }
}

/// A listener's key, how many listens they have, and the genre that they play most.
type Person = (IdKey, u32, Option<GenreKey>);

/// The factors that `inputs` name, else those trained on `listens`, else none.
pub fn model(
    inputs: &Options,
    tracks: &Tracks,
    embeddings: &Embeddings,
    listens: Option<&Listens>,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Option<Trained>> {
    match (&inputs.spark_model, &inputs.track_factors, listens) {
        (Some(folder), ..) => {
            let blend = listens.and_then(|listens| blend_of_sample(listens, embeddings, progress));
            import::from_spark(folder, tracks, blend.unwrap_or(Blend::IMPORTED), report).map(Some)
        }
        (None, Some(path), _) => {
            import::from_files(path, inputs, tracks, listens, report).map(Some)
        }
        (None, None, Some(listens)) => train(
            listens,
            &tracks.items,
            embeddings,
            inputs.factors,
            report,
            progress,
        ),
        (None, None, None) => Ok(None),
    }
}

/// The settings that tuning starts from. The best regularisation grows about as the matrix's singular values do.
fn first_settings(summed: &[Listen], factors: Option<usize>) -> Settings {
    let regularisation = ((summed.len() as f32).sqrt() / 8.0).min(100.0);
    Settings {
        factors: factors.unwrap_or(FACTORS),
        regularisation,
        alpha: ALPHA,
    }
}

fn holdout(summed: &[Listen], tracks: usize) -> Holdout {
    Holdout::new(summed, (TRIAL_BUDGET / tracks).clamp(300, 3000), 1)
}

/// Imported factors have seen every listen, so none can be hidden from them. A model of our own stands in.
fn blend_of_sample(
    listens: &Listens,
    embeddings: &Embeddings,
    progress: &dyn Progress,
) -> Option<Blend> {
    let (summed, tracks) = (listens.summed(), embeddings.points.len());
    let Holdout { known, trials, .. } = holdout(&summed, tracks);
    (trials.len() >= FEWEST_TRIALS).then(|| {
        let problem = Problem::new(listens.listeners.len(), tracks, &confidences(&known));
        let tuned = tune::tune(
            &problem,
            &trials,
            first_settings(&summed, None),
            false,
            progress,
        );
        blend::fit(&tuned.factors, embeddings, &trials, progress)
    })
}

/// `None` if nobody likes anything.
fn train(
    listens: &Listens,
    items: &[Item],
    embeddings: &Embeddings,
    factors: Option<usize>,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Option<Trained>> {
    let summed = listens.summed();
    if !summed.iter().any(|listen| listen.weight > 0.0) {
        report.fact("Model", "none, since every listen is a skip or a dislike");
        return Ok(None);
    }
    let problem = |summed: &[Listen]| {
        Problem::new(listens.listeners.len(), items.len(), &confidences(summed))
    };
    let start = first_settings(&summed, factors);
    let Holdout { known, trials, .. } = holdout(&summed, items.len());
    let (settings, blend, how) = if trials.len() >= FEWEST_TRIALS {
        let tuned = tune::tune(
            &problem(&known),
            &trials,
            start,
            factors.is_none(),
            progress,
        );
        let how = format!(
            "tuned on the hidden listens of {} (NDCG {:.3})",
            counted(trials.len(), "listener"),
            tuned.ndcg
        );
        (
            tuned.settings,
            blend::fit(&tuned.factors, embeddings, &trials, progress),
            how,
        )
    } else {
        (
            start,
            Blend::default(),
            "not tuned, since there are too few listeners".into(),
        )
    };
    progress.stage("Training the model", ROUNDS);
    let fitted = als::fit(&problem(&summed), settings, ROUNDS, &|| progress.advance(1));

    let Settings {
        factors,
        regularisation,
        alpha,
    } = settings;
    let listeners = counted(listens.listeners.len(), "listener");
    report.fact(
        "Model",
        format!("{listeners}, {factors} factors, regularisation {regularisation:.1}, confidence {alpha}; {how}"),
    );
    report.fact("Blend", blend);
    finish(
        &fitted,
        describe_listeners(listens, &summed, items),
        settings,
        blend,
    )
    .map(Some)
}

/// Each listen's confidence at an alpha of one, negated for a dislike.
fn confidences(summed: &[Listen]) -> Vec<(u32, u32, f32)> {
    let mut cells = Vec::with_capacity(summed.len());
    for listens in summed.chunk_by(|a, b| a.listener == b.listener) {
        let liked = || {
            listens
                .iter()
                .map(|listen| listen.weight)
                .filter(|&weight| weight > 0.0)
        };
        let usual = liked().sum::<f32>() / liked().count().max(1) as f32;
        cells.extend(listens.iter().map(|listen| {
            (
                listen.listener,
                listen.track,
                confidence(listen.weight, usual, 1.0).copysign(listen.weight),
            )
        }));
    }
    cells
}

fn describe_listeners(listens: &Listens, summed: &[Listen], items: &[Item]) -> Vec<Person> {
    let genres: Vec<Option<GenreKey>> = items
        .iter()
        .map(|item| item.track.genres.first().map(|genre| GenreKey::new(genre)))
        .collect();
    let mut people: Vec<Person> = listens
        .listeners
        .iter()
        .map(|&key| (key, 0, None))
        .collect();
    for own in summed.chunk_by(|a, b| a.listener == b.listener) {
        let mut plays = BTreeMap::<Option<GenreKey>, f32>::new();
        own.iter()
            .filter(|listen| listen.weight > 0.0)
            .for_each(|listen| {
                *plays.entry(genres[listen.track as usize]).or_default() += listen.weight
            });
        let person = &mut people[own[0].listener as usize];
        person.1 = plays.values().sum::<f32>() as u32;
        person.2 = plays
            .into_iter()
            .filter(|genre| genre.0.is_some())
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .and_then(|genre| genre.0);
    }
    people
}

fn finish(
    factors: &Factors,
    people: Vec<Person>,
    settings: Settings,
    blend: Blend,
) -> Result<Trained> {
    let (Factors { listeners, tracks }, squares) = axes::turn(factors)?;
    let length = |factors: &[f32]| {
        factors
            .iter()
            .map(|factor| factor * factor)
            .sum::<f32>()
            .sqrt()
    };
    let model = Model {
        id: xxh64(bytemuck::cast_slice(&tracks.values), 0),
        prior: squares
            .iter()
            .map(|square| square + settings.regularisation)
            .collect(),
        audio_share: blend.audio_share,
        taste_weight: blend.taste_weight,
        alpha: settings.alpha,
    };
    let listener = |(at, (key, listens, genre)): (usize, Person)| {
        (
            key,
            Taste {
                model: model.id,
                listens,
                genre,
                factors: listeners.row(at).to_vec(),
            },
        )
    };
    let listeners = people
        .into_iter()
        .enumerate()
        .map(listener)
        .filter(|(_, listener)| length(&listener.factors) > 0.0)
        .collect();
    Ok(Trained {
        model,
        listeners,
        tracks,
    })
}
