//! What is measured of each candidate, before `fusion` weighs it.

use super::queries::{RoundQueries, SeedQueries};
use super::request::MAX_SEEDS;
use super::retriever::genre_popularity;
use crate::bundle::{Part, Space};
use crate::search::Query;
use crate::{RowRef, View};

/// A track's raw signals. NaN marks one that it lacks.
#[derive(Clone, Copy)]
pub struct Signals {
    /// For each of the round's queries, the cosine of the audio embeddings.
    pub audio: [f32; MAX_SEEDS],
    /// For each of the round's queries, the cosine of the factors.
    pub colistening: [f32; MAX_SEEDS],
    /// The dot product of its factors and the listener's.
    pub taste: f32,
    /// Its audio cosine to what was liked.
    pub liked: f32,
    /// Its audio cosine to what was skipped.
    pub skipped: f32,
    pub popularity_rank: f32,
}

impl Signals {
    const UNMEASURED: Self = Self {
        audio: [f32::NAN; MAX_SEEDS],
        colistening: [f32::NAN; MAX_SEEDS],
        taste: f32::NAN,
        liked: 0.0,
        skipped: 0.0,
        popularity_rank: 0.0,
    };

    /// The signals of each of `tracks`.
    pub fn measure(view: &View, queries: &RoundQueries, tracks: &[RowRef]) -> Vec<Self> {
        let mut all = vec![Self::UNMEASURED; tracks.len()];
        let mut done = 0;
        for run in tracks.chunk_by(|a, b| a.part() == b.part()) {
            let rows: Vec<u32> = run.iter().map(|track| track.row()).collect();
            measure_rows(
                view.part(run[0]),
                queries,
                &rows,
                &mut all[done..][..rows.len()],
            );
            done += rows.len();
        }
        all
    }

    /// Squaring lets a listener's few strong favourites through, and leaves the rest to the seed.
    #[inline]
    pub fn squared_taste(&self) -> f32 {
        if self.taste < 0.0 {
            0.0
        } else {
            self.taste * self.taste
        }
    }
}

/// One signal at a time for all the rows, so that their loads from memory overlap.
fn measure_rows(part: &Part, queries: &RoundQueries, rows: &[u32], signals: &mut [Signals]) {
    let mut cosines = vec![0.0; rows.len()];
    let mut measure = |space, query: &Query, store: &dyn Fn(&mut Signals, u32, f32)| {
        part.vectors(space).cosines(query, rows, &mut cosines);
        for ((signals, &row), &cosine) in signals.iter_mut().zip(rows).zip(&cosines) {
            store(signals, row, cosine);
        }
    };
    let if_has_factors = |row, value| {
        if part.factor_length(row) > 0.0 {
            value
        } else {
            f32::NAN
        }
    };

    for (at, seed) in queries.list.iter().enumerate().take(MAX_SEEDS) {
        let SeedQueries::Near {
            audio, colistening, ..
        } = seed
        else {
            continue;
        };
        measure(Space::Audio, audio, &|signals, _, cosine| {
            signals.audio[at] = cosine
        });
        if let Some(query) = colistening {
            measure(Space::Factors, query, &|signals, row, cosine| {
                signals.colistening[at] = if_has_factors(row, cosine);
            });
        }
    }
    if queries.liked.has_direction() {
        measure(Space::Audio, &queries.liked, &|signals, _, cosine| {
            signals.liked = cosine
        });
    }
    if queries.skipped.has_direction() {
        measure(Space::Audio, &queries.skipped, &|signals, _, cosine| {
            signals.skipped = cosine
        });
    }
    if let Some(listener) = &queries.listener {
        measure(
            Space::Factors,
            &listener.direction,
            &|signals, row, cosine| {
                let dot = cosine * part.factor_length(row) * listener.length;
                signals.taste = if_has_factors(row, dot);
            },
        );
    }

    for (signals, &row) in signals.iter_mut().zip(rows) {
        let entry = part.entry(row);
        signals.popularity_rank = entry.popularity_rank().into();
        for (seed, audio) in queries.list.iter().zip(&mut signals.audio) {
            if let SeedQueries::Popular(genre) = seed {
                *audio = genre_popularity(*genre, &entry);
            }
        }
    }
}
