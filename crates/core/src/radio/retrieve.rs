//! Finding candidates: by a walk where that finds enough, and by a scan where a filter is too narrow for one.

use super::bearings::Bearing;
use crate::bundle::{Entry, Part, Space};
use crate::search::{Best, Effort, Hit, Query, Searcher};
use crate::{GenreKey, Spot, View};

/// A walk keeps at most this many rows. Beyond it a scan is as quick.
const WIDEST_WALK: usize = 6000;

pub type Admit<'a> = &'a dyn Fn(&Entry) -> bool;

pub struct Retriever<'a> {
    pub view: &'a View<'a>,
    pub searcher: &'a mut Searcher,
}

/// How well a track fits genre radio, from -0.5 to 1. It stands in for a cosine.
pub fn popularity_in(genre: Option<GenreKey>, entry: &Entry) -> f32 {
    let heat = f32::from(entry.heat()) / 65535.0;
    if genre.is_none_or(|genre| entry.genres().any(|own| own == genre)) { 0.5 + 0.5 * heat } else { 0.5 * heat - 0.5 }
}

impl Retriever<'_> {
    fn merge(&mut self, want: usize, mut search: impl FnMut(&Part, usize, &mut Searcher) -> Vec<Hit>) -> Vec<Spot> {
        let mut hits = Vec::new();
        for (at, part) in self.view.parts().iter().enumerate() {
            hits.extend(
                search(part, at, self.searcher).iter().map(|hit| Hit::new(hit.score(), Spot::new(at, hit.row()).0)),
            );
        }
        if self.view.parts().len() > 1 {
            Hit::sort(&mut hits);
        }
        hits.iter().take(want).map(|hit| Spot(hit.row())).collect()
    }

    /// About the `want` admitted tracks nearest to `query`. `heard` of the nearest are likely to be refused.
    pub fn nearest(
        &mut self,
        space: Space,
        query: &Query,
        from: Option<Spot>,
        (want, heard): (usize, usize),
        admit: Admit,
    ) -> Vec<Spot> {
        self.merge(want, |part, at, searcher| {
            let admit = |row| admit(&part.entry(row));
            if let Some(graph) = part.graph(space) {
                let starts = part.entry_rows(space, from.filter(|from| from.part() == at).map(Spot::row));
                let mut keep = want + heard;
                while keep <= WIDEST_WALK {
                    // The long tail's parts are larger, and an origin has the time to look further.
                    let expand = if part.is_hot() { keep.div_ceil(3) } else { keep };
                    let mut hits = searcher.walk(graph, query, &starts, Effort { keep, expand }, None);
                    let exhausted = hits.len() < keep;
                    hits.retain(|hit| admit(hit.row()));
                    if hits.len() >= want / 2 {
                        return hits;
                    }
                    keep = if exhausted { usize::MAX } else { keep * want / hits.len().max(1) };
                }
            }
            scan(part, space, query, want, &admit, searcher)
        })
    }

    /// A few admitted tracks near `bearing`, however far that is. It finds none only if there are none.
    pub fn seek(&mut self, bearing: &Bearing, want: usize, admit: Admit) -> Vec<Spot> {
        let query = match bearing {
            Bearing::Near { audio, .. } => audio,
            Bearing::Popular(genre) => {
                return self.best_by(want, &|_, entry| admit(entry).then(|| popularity_in(*genre, entry)));
            }
        };
        self.merge(want, |part, _, searcher| {
            let admit = |row| admit(&part.entry(row));
            let effort = Effort { keep: want, expand: want.max(32) };
            let starts = part.entry_rows(Space::Audio, None);
            let walked =
                part.graph(Space::Audio).map(|graph| searcher.walk(graph, query, &starts, effort, Some(&admit)));
            walked
                .filter(|hits| hits.len() >= want.min(8))
                .unwrap_or_else(|| scan(part, Space::Audio, query, want, &admit, searcher))
        })
    }

    /// The best of every track by `score`, which refuses with `None`.
    pub fn best_by(&mut self, want: usize, score: &dyn Fn(Spot, &Entry) -> Option<f32>) -> Vec<Spot> {
        self.searcher.scored += self.view.parts().iter().map(|part| u64::from(part.rows())).sum::<u64>();
        let mut best = Best::new(want);
        for spot in self.view.spots() {
            if let Some(score) = score(spot, &self.view.entry(spot)).filter(|&score| best.wants(score)) {
                best.push(score, spot.0);
            }
        }
        best.finish().iter().map(|hit| Spot(hit.row())).collect()
    }

    /// The admitted tracks that a listener's factors rate highest, of those whose factors are longest.
    pub fn favourites(&mut self, listener: &Query, want: usize, admit: Admit) -> Vec<Spot> {
        self.listed(Space::Taste, listener, want, admit, |part| &part.index.longest)
    }

    /// The admitted new releases nearest to `query`.
    pub fn new_releases(&mut self, query: &Query, want: usize, admit: Admit) -> Vec<Spot> {
        self.listed(Space::Audio, query, want, admit, |part| &part.index.new_releases)
    }

    fn listed(
        &mut self,
        space: Space,
        query: &Query,
        want: usize,
        admit: Admit,
        list: fn(&Part) -> &[u32],
    ) -> Vec<Spot> {
        self.merge(want, |part, _, searcher| {
            let rows = list(part);
            let mut cosines = vec![0.0; rows.len()];
            part.vectors(space).cosines(query, rows, &mut cosines);
            searcher.scored += rows.len() as u64;
            let length = |row| if space == Space::Taste { part.factor_length(row) } else { 1.0 };
            let mut hits: Vec<Hit> =
                rows.iter().zip(cosines).map(|(&row, cosine)| Hit::new(cosine * length(row), row)).collect();
            Hit::sort(&mut hits);
            hits.into_iter()
                .filter(|hit| part.is_loaded(hit.row()) && admit(&part.entry(hit.row())))
                .take(want)
                .collect()
        })
    }
}

fn scan(
    part: &Part,
    space: Space,
    query: &Query,
    want: usize,
    admit: &dyn Fn(u32) -> bool,
    searcher: &mut Searcher,
) -> Vec<Hit> {
    searcher.scored += u64::from(part.rows());
    part.vectors(space).scan(query, want, admit)
}
