use songradio_core::Catalog;
use songradio_core::search::{Hit, Query, Vectors};

/// Finds the shards nearest to a sound, by the mean direction of each of their pages. It needs only the index.
pub struct Router(Vec<Vectors>);

impl Router {
    pub fn new(catalog: &Catalog) -> Self {
        let view = catalog.whole();
        let dims = view.index().shape.dims.into();
        let shards = view.parts().iter().skip(1);
        Self(
            shards
                .map(|part| {
                    Vectors::from_points(&part.index().centres.iter().collect::<Vec<_>>(), dims)
                })
                .collect(),
        )
    }

    /// Every shard's number, that with the nearest page first.
    pub fn rank(&self, query: &Query) -> Vec<usize> {
        let nearest = |centres: &Vectors| {
            centres
                .scan(query, 1, &|_| true)
                .first()
                .map_or(-2.0, |hit| hit.score())
        };
        let mut hits: Vec<Hit> = self
            .0
            .iter()
            .zip(1..)
            .map(|(centres, shard)| Hit::new(nearest(centres), shard))
            .collect();
        Hit::sort(&mut hits);
        hits.iter().map(|hit| hit.row() as usize).collect()
    }
}
