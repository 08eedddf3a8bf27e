//! What is measured of each candidate, before `fusion` weighs it.

use super::queries::{RoundQueries, SeedQueries, SeedTraits};
use super::request::MAX_SEEDS;
use super::retriever::genre_popularity;
use crate::bundle::{Entry, Flags, Part, Space};
use crate::search::Query;
use crate::{Feature, PerSignal, RowRef, Signal, View};

/// Two releases further apart than this many decades count as this far apart.
const MAX_ERA_GAP: f32 = 2.0;
/// In decades: the gap that is assumed for a track with no year.
const ORDINARY_ERA_GAP: f32 = 0.5;

/// A track's raw signals. NaN marks one that it lacks.
#[derive(Clone, Copy)]
pub struct Signals {
    /// For each of the round's queries, the cosine of the audio embeddings.
    pub audio: [f32; MAX_SEEDS],
    /// For each of the round's queries, the cosine of the factors.
    pub colistening: [f32; MAX_SEEDS],
    /// The dot product of its factors and the listener's.
    pub taste: f32,
    /// Their cosine.
    pub taste_direction: f32,
    /// How many tracks the listener likes by the most liked of its artists.
    pub own_artist_tracks: f32,
    pub is_heard: bool,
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
        taste_direction: 0.0,
        own_artist_tracks: 0.0,
        is_heard: false,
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

    /// The value of each [`Signal`] for one query, with 0 for those that the track lacks.
    #[inline]
    pub fn values(&self, entry: &Entry, query: usize, seed: &SeedTraits) -> PerSignal {
        let or_zero = |value: f32| if value.is_nan() { 0.0 } else { value };
        let mut values = PerSignal::default();
        values[Signal::Audio] = or_zero(self.audio[query]);
        values[Signal::Colistening] = or_zero(self.colistening[query]);
        values[Signal::SeedArtist] = seed.shares_artist(entry).into();
        values[Signal::EraGap] = era_gap(seed, entry);
        values[Signal::Taste] = self.taste.max(0.0).sqrt();
        values[Signal::TasteDirection] = self.taste_direction;
        values[Signal::OwnArtist] = self.own_artist_tracks.min(1.0);
        // Roots stand in for a logarithm, whose last digit would differ between platforms.
        let tracks = self.own_artist_tracks.max(1.0);
        values[Signal::OwnArtistTracks] = 4.0 * (tracks.sqrt().sqrt() - 1.0);
        values[Signal::Popularity] = self.popularity_rank / f32::from(u16::MAX);
        values[Signal::Unplayed] = entry.is(Flags::PREDICTED).into();
        values
    }
}

#[inline]
pub fn era_gap(seed: &SeedTraits, entry: &Entry) -> f32 {
    let Some(seed_year) = seed.year else {
        return 0.0;
    };
    entry
        .feature(Feature::Year)
        .map_or(ORDINARY_ERA_GAP, |year| {
            ((year - seed_year).abs() / 10.0).min(MAX_ERA_GAP)
        })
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
    if let Some(factors) = &queries.listener_factors {
        measure(
            Space::Factors,
            &factors.direction,
            &|signals, row, cosine| {
                let dot = cosine * part.factor_length(row) * factors.length;
                signals.taste = if_has_factors(row, dot);
                signals.taste_direction = cosine;
            },
        );
    }

    for (signals, &row) in signals.iter_mut().zip(rows) {
        let entry = part.entry(row);
        signals.popularity_rank = entry.popularity_rank().into();
        if let Some(listener) = queries.listener {
            let tracks = entry.artists().map(|artist| listener.tracks_by(artist));
            signals.own_artist_tracks = tracks.max().unwrap_or(0) as f32;
            signals.is_heard = listener.has_heard(entry.song());
        }
        for (seed, audio) in queries.list.iter().zip(&mut signals.audio) {
            if let SeedQueries::Popular(genre) = seed {
                *audio = genre_popularity(*genre, &entry);
            }
        }
    }
}
