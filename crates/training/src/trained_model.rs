//! Factors in the form that a bundle stores.

use crate::Result;
use crate::als::{Factors, Settings};
use crate::blend::Blend;
use crate::listener_summary::ListenerSummary;
use crate::principal_axes::{self, Rotated};
use songradio_core::{IdKey, Model, Taste};
use songradio_readers::embeddings::npy::Matrix;
use xxhash_rust::xxh64::xxh64;

/// A model with the factors of every track and listener, whether trained here or imported.
pub struct TrainedModel {
    /// What the engine needs to blend its signals, and to fold in a new listener.
    pub model: Model,
    /// The taste of each listener whose factors are not all zero.
    pub listeners: Vec<(IdKey, Taste)>,
    tracks: Matrix,
}

impl TrainedModel {
    /// `summaries` are in the order of the rows of `factors.listeners`.
    pub(crate) fn new(
        factors: &Factors,
        summaries: Vec<ListenerSummary>,
        settings: Settings,
        blend: Blend,
    ) -> Result<Self> {
        let Rotated {
            factors,
            sums_of_squares,
        } = principal_axes::rotate(factors)?;
        let model = Model {
            id: xxh64(bytemuck::cast_slice(&factors.tracks.values), 0),
            prior: sums_of_squares
                .iter()
                .map(|sum| sum + settings.regularisation)
                .collect(),
            audio_share: blend.audio_share,
            taste_weight: blend.taste_weight,
            alpha: settings.alpha,
        };

        let mut listeners = Vec::new();
        for (row, summary) in summaries.into_iter().enumerate() {
            let own_factors = factors.listeners.row(row);
            let squared_length: f32 = own_factors.iter().map(|factor| factor * factor).sum();
            if squared_length > 0.0 {
                let taste = Taste {
                    model: model.id,
                    listens: summary.listens,
                    genre: summary.genre,
                    factors: own_factors.to_vec(),
                };
                listeners.push((summary.key, taste));
            }
        }
        Ok(Self {
            model,
            listeners,
            tracks: factors.tracks,
        })
    }

    /// The factors of the track with this index. They are zeros if nobody played it.
    pub fn track_factors(&self, track: usize) -> &[f32] {
        self.tracks.row(track)
    }
}
