//! Fits the regression, and blends its predictions with the learned factors.

use super::content::{Content, length};
use super::inputs::Inputs;
use super::ridge::ridge;
use crate::Result;
use rayon::prelude::*;
use songradio_linalg::{Accum, Mat, columns, columns_mut, multiply};
use songradio_readers::embeddings::npy::Matrix;
use songradio_readers::report::{Report, counted};

/// A sure prediction's share of a track's direction, however many listeners it has.
const MIN_PREDICTED_SHARE: f32 = 0.3;
/// A predicted direction that is shorter than this is a guess, and its share falls steeply.
const SURE_LENGTH: f32 = 0.68;
/// Factors from so few listeners only repeat their playlists, so even a guess counts in full.
const TOO_FEW_LISTENERS: u32 = 2;
/// The regression predicts what is left after this share of the artist's mean.
/// So a catalog with few played tracks still goes by its artists.
const ARTIST_PRIOR: f32 = 0.5;
/// The length of factors that only skips have shown, as a share of the predicted length.
const SKIPPED_LENGTH: f32 = 0.1;
/// The regression is fitted on at most this many tracks.
const MAX_EXAMPLES: usize = 20_000;
const TRACKS_PER_BLOCK: usize = 512;

/// Replaces each row of `factors` with its blend of learned and predicted factors.
///
/// `tracks` are in the order of the rows. It changes nothing if no track has factors.
pub fn complete(tracks: &[Content], factors: &mut Matrix) -> Result<()> {
    let examples: Vec<usize> = (0..tracks.len())
        .filter(|&track| tracks[track].listeners > 0 && length(factors.row(track)) > 0.0)
        .collect();
    if examples.is_empty() {
        return Ok(());
    }
    let inputs = Inputs::new(tracks, factors, &examples);
    let coefficients = fit(&inputs, tracks, factors, &examples)?;

    let dims = factors.dims;
    let blocks = factors.values.par_chunks_mut(TRACKS_PER_BLOCK * dims);
    blocks
        .zip(tracks.par_chunks(TRACKS_PER_BLOCK))
        .for_each(|(block, tracks)| {
            let mut rows = Vec::with_capacity(tracks.len() * inputs.width());
            for (content, own) in tracks.iter().zip(block.chunks(dims)) {
                inputs.append(content, own, &mut rows);
            }
            let mut predicted = vec![0.0; tracks.len() * (dims + 1)];
            let out = columns_mut(&mut predicted, dims + 1);
            let rows = columns(&rows, inputs.width());
            multiply(out, Accum::Replace, coefficients.as_ref(), rows, 1.0);

            let predictions = predicted.chunks(dims + 1);
            for ((content, own), predicted) in
                tracks.iter().zip(block.chunks_mut(dims)).zip(predictions)
            {
                blend(content, own, predicted, inputs.mean_log_length);
            }
        });
    Ok(())
}

/// Says how many tracks have predicted factors alone, if any do.
pub fn report_predicted(tracks: usize, report: &mut Report) {
    if tracks > 0 {
        let tracks = counted(tracks, "unplayed track");
        let text = format!("factors for {tracks}, from sound, artists and genres");
        report.fact("Predicted", text);
    }
}

fn blend(content: &Content, own: &mut [f32], predicted: &[f32], mean_log_length: f32) {
    let direction = &predicted[..own.len()];
    let log_length = predicted[own.len()];
    // The predicted direction is the shorter, the less the content tells.
    let predicted_length = (mean_log_length + log_length.min(3.0)).exp() * length(direction);
    let own_length = length(own);
    let (new_length, own_share) = if content.listeners == Content::UNCOUNTED_LISTENERS {
        return;
    } else if content.listeners == 0 {
        (predicted_length, 0.0)
    } else if own_length == 0.0 {
        (SKIPPED_LENGTH * predicted_length, 0.0)
    } else {
        let sureness = match content.listeners {
            ..=TOO_FEW_LISTENERS => 1.0,
            _ => (length(direction) / SURE_LENGTH).min(1.0).powi(3),
        };
        let predicted_share = 1.0 - (1.0 - MIN_PREDICTED_SHARE) * content.trust();
        (own_length, 1.0 - sureness * predicted_share)
    };

    for (own, predicted) in own.iter_mut().zip(direction) {
        *own =
            own_share * (*own / own_length.max(f32::MIN_POSITIVE)) + (1.0 - own_share) * predicted;
    }
    let scale = new_length / length(own).max(1e-9);
    own.iter_mut().for_each(|factor| *factor *= scale);
}

/// The coefficients, with a row for each number of a target and a column for each input.
fn fit(
    inputs: &Inputs,
    tracks: &[Content],
    factors: &Matrix,
    examples: &[usize],
) -> Result<Mat<f32>> {
    let width = inputs.width();
    let mut rows = Vec::new();
    let mut targets = Vec::new();
    for &track in examples
        .iter()
        .step_by(examples.len().div_ceil(MAX_EXAMPLES))
    {
        let start = rows.len();
        inputs.append(&tracks[track], factors.row(track), &mut rows);
        let row = &mut rows[start..];
        let weight = tracks[track].trust().sqrt();
        let target = inputs.target(factors.row(track));
        let artist = &row[inputs.audio_dims..];
        let left = |(target, artist): (&f32, &f32)| weight * (target - ARTIST_PRIOR * artist);
        targets.extend(target.iter().zip(artist).map(left));
        row.iter_mut().for_each(|value| *value *= weight);
    }

    let mut coefficients = ridge(&rows, width, &targets, inputs.target_dims)?;
    for axis in 0..inputs.target_dims {
        coefficients[(axis, inputs.audio_dims + axis)] += ARTIST_PRIOR;
    }
    Ok(coefficients)
}
