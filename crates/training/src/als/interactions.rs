//! The sparse matrix of listeners and tracks that is factorised.

use bytemuck::{Pod, Zeroable};
use songradio_core::confidence;
use songradio_readers::listens::Listen;

/// All that one listener has done with one track.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Interaction {
    /// Counted from 0.
    pub listener: u32,
    /// Counted from 0.
    pub track: u32,
    /// The confidence beyond that of an absence, at an alpha of one. Negated for a dislike.
    pub confidence: f32,
}

/// Interactions, indexed both by listener and by track.
pub struct Interactions {
    pub(crate) by_listener: SparseRows,
    pub(crate) by_track: SparseRows,
}

impl Interactions {
    /// `listeners` and `tracks` are the matrix's size, which every interaction must be within.
    pub fn new(listeners: usize, tracks: usize, interactions: &[Interaction]) -> Self {
        let (by_listener, by_track) = rayon::join(
            || {
                SparseRows::new(
                    listeners,
                    interactions,
                    |cell| cell.listener,
                    |cell| cell.track,
                )
            },
            || {
                SparseRows::new(
                    tracks,
                    interactions,
                    |cell| cell.track,
                    |cell| cell.listener,
                )
            },
        );
        Self {
            by_listener,
            by_track,
        }
    }

    /// `summed` has one listen for each listener and track, sorted by listener.
    pub(crate) fn from_listens(listeners: usize, tracks: usize, summed: &[Listen]) -> Self {
        let mut interactions = Vec::with_capacity(summed.len());
        for listens in summed.chunk_by(|a, b| a.listener == b.listener) {
            let liked = listens
                .iter()
                .map(|listen| listen.weight)
                .filter(|&weight| weight > 0.0);
            let mean_weight = liked.clone().sum::<f32>() / liked.count().max(1) as f32;
            interactions.extend(listens.iter().map(|listen| Interaction {
                listener: listen.listener,
                track: listen.track,
                confidence: confidence(listen.weight, mean_weight, 1.0).copysign(listen.weight),
            }));
        }
        Self::new(listeners, tracks, &interactions)
    }
}

/// An [`Interaction`] within its row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell {
    pub column: u32,
    pub confidence: f32,
}

/// A matrix in compressed sparse row form.
pub(crate) struct SparseRows {
    /// Where each row starts in `cells`, and then where the last ends.
    starts: Vec<usize>,
    cells: Vec<Cell>,
}

impl SparseRows {
    /// A counting sort, which keeps the order of the interactions within each row.
    fn new(
        rows: usize,
        interactions: &[Interaction],
        row_of: impl Fn(&Interaction) -> u32,
        column_of: impl Fn(&Interaction) -> u32,
    ) -> Self {
        let mut starts = vec![0; rows + 1];
        for interaction in interactions {
            starts[row_of(interaction) as usize + 1] += 1;
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }

        let mut next_free = starts.clone();
        let mut cells = vec![Cell::default(); interactions.len()];
        for interaction in interactions {
            let row = row_of(interaction) as usize;
            cells[next_free[row]] = Cell {
                column: column_of(interaction),
                confidence: interaction.confidence,
            };
            next_free[row] += 1;
        }
        Self { starts, cells }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> &[Cell] {
        &self.cells[self.starts[row]..self.starts[row + 1]]
    }
}
