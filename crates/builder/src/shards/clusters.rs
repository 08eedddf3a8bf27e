//! Spherical k-means, fitted on a sample.

use crate::Progress;
use rayon::prelude::*;
use songradio_core::search::{Point, Vectors};

const SAMPLE_A_CLUSTER: usize = 256;
const ROUNDS: usize = 12;
const BATCH: usize = 4096;

/// The number of each row's cluster. Rows without a vector are spread over all.
pub fn assign(vectors: &Vectors, clusters: usize, progress: &dyn Progress) -> Vec<u32> {
    let rows: Vec<u32> = (0..vectors.rows()).collect();
    let mut sample: Vec<u32> = rows
        .iter()
        .copied()
        .filter(|&row| vectors.has(row))
        .collect();
    fastrand::Rng::with_seed(1).shuffle(&mut sample);
    sample.truncate(SAMPLE_A_CLUSTER * clusters);
    progress.stage("Finding clusters", ROUNDS * sample.len() + rows.len());

    let nearest = |centres: &[Point], rows: &[u32]| -> Vec<u32> {
        let table = Vectors::from_points(&centres.iter().collect::<Vec<_>>(), vectors.dims());
        let of_row = |&row: &u32| {
            let best = table.scan(&vectors.query(row), 1, &|_| vectors.has(row));
            best.first().map_or(row % clusters as u32, |hit| hit.row())
        };
        let of_batch = |rows: &[u32]| {
            progress.advance(rows.len());
            rows.iter().map(of_row).collect::<Vec<_>>()
        };
        rows.par_chunks(BATCH).flat_map_iter(of_batch).collect()
    };
    let mut centres: Vec<Point> = sample
        .iter()
        .take(clusters)
        .map(|&row| vectors.point(row))
        .collect();
    for _ in 0..ROUNDS {
        let mut sums = vec![vec![0.0; vectors.dims()]; centres.len()];
        for (&row, cluster) in sample.iter().zip(nearest(&centres, &sample)) {
            vectors.point(row).add_to(&mut sums[cluster as usize], 1.0);
        }
        centres = sums.iter().map(|sum| Point::new(sum)).collect();
    }
    nearest(&centres, &rows)
}
