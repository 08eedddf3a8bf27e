//! Finding candidates in every part of a view: through the graph where that finds enough, and by a
//! scan where a filter is too narrow for it.

use super::queries::SeedQueries;
use crate::bundle::{Entry, Part, Space};
use crate::search::{Best, Effort, Hit, Query, Searcher};
use crate::{GenreKey, RowRef, View};

/// A graph search keeps at most this many rows. Beyond it a scan is as quick.
const WIDEST_GRAPH_SEARCH: usize = 6000;
/// A filtered graph search expands at least this many rows.
const FILTERED_EXPANSIONS: usize = 32;
/// If it finds fewer rows than this, a scan is made instead.
const FEWEST_FILTERED_HITS: usize = 8;

/// Whether a track may be among the results.
pub type Filter<'a> = &'a dyn Fn(&Entry) -> bool;

/// A search for the tracks nearest to a vector.
pub struct NearestSearch<'a> {
    pub space: Space,
    pub query: &'a Query,
    /// A row near the query, if one is known.
    pub start: Option<RowRef>,
    pub count: usize,
    /// About how many of the nearest tracks the filter will refuse as heard.
    pub heard: usize,
}

pub struct Retriever<'a> {
    pub view: &'a View<'a>,
    pub searcher: &'a mut Searcher,
}

/// How well a track fits a genre radio: from 0.5 to 1 in the genre, and from -0.5 to 0 outside it.
///
/// It stands in for a cosine.
pub fn genre_popularity(genre: Option<GenreKey>, entry: &Entry) -> f32 {
    let popularity = f32::from(entry.popularity_rank()) / f32::from(u16::MAX);
    let is_in_genre = genre.is_none_or(|genre| entry.genres().any(|own| own == genre));
    if is_in_genre {
        0.5 + 0.5 * popularity
    } else {
        0.5 * popularity - 0.5
    }
}

impl Retriever<'_> {
    /// About as many as the search asks for, nearest first.
    /// It suits a filter that most tracks pass.
    pub fn nearest(&mut self, search: &NearestSearch, filter: Filter) -> Vec<RowRef> {
        let &NearestSearch {
            space,
            query,
            start,
            count,
            heard,
        } = search;
        self.best_of_parts(count, &mut |part, number, searcher| {
            let passes = |row| filter(&part.entry(row));
            if let Some(graph) = part.graph(space) {
                let start = start
                    .filter(|start| start.part() == number)
                    .map(RowRef::row);
                let entry_rows = part.entry_rows(space, start);
                let mut keep = count + heard;
                while keep <= WIDEST_GRAPH_SEARCH {
                    // The long tail's parts are larger, and an origin has the time to look further.
                    let expand = if part.is_hot() {
                        keep.div_ceil(3)
                    } else {
                        keep
                    };
                    let mut hits =
                        searcher.walk(graph, query, &entry_rows, Effort { keep, expand }, None);
                    let graph_is_exhausted = hits.len() < keep;
                    hits.retain(|hit| passes(hit.row()));
                    if hits.len() >= count / 2 {
                        return hits;
                    }
                    if graph_is_exhausted {
                        break;
                    }
                    keep = keep * count / hits.len().max(1);
                }
            }
            scan(part, space, query, count, &passes, searcher)
        })
    }

    /// Up to `count` tracks that pass a narrow filter, however far from the seed they are.
    ///
    /// It finds none only if there are none.
    pub fn filtered(&mut self, seed: &SeedQueries, count: usize, filter: Filter) -> Vec<RowRef> {
        let query = match seed {
            SeedQueries::Near { audio, .. } => audio,
            SeedQueries::Popular(genre) => {
                return self.best_by(count, &|_, entry| {
                    filter(entry).then(|| genre_popularity(*genre, entry))
                });
            }
        };
        self.best_of_parts(count, &mut |part, _, searcher| {
            let passes = |row| filter(&part.entry(row));
            if let Some(graph) = part.graph(Space::Audio) {
                let effort = Effort {
                    keep: count,
                    expand: count.max(FILTERED_EXPANSIONS),
                };
                let entry_rows = part.entry_rows(Space::Audio, None);
                let hits = searcher.walk(graph, query, &entry_rows, effort, Some(&passes));
                if hits.len() >= count.min(FEWEST_FILTERED_HITS) {
                    return hits;
                }
            }
            scan(part, Space::Audio, query, count, &passes, searcher)
        })
    }

    /// The best of all tracks by `score`, which refuses a track with `None`.
    pub fn best_by(
        &mut self,
        count: usize,
        score: &dyn Fn(RowRef, &Entry) -> Option<f32>,
    ) -> Vec<RowRef> {
        for part in self.view.parts() {
            self.searcher.scored += u64::from(part.rows());
        }
        let mut best = Best::new(count);
        for row in self.view.row_refs() {
            if let Some(score) = score(row, &self.view.entry(row))
                && best.wants(score)
            {
                best.push(score, row.0);
            }
        }
        best.finish().iter().map(|hit| RowRef(hit.row())).collect()
    }

    /// The tracks that a listener's factors rate highest, of those whose own factors are longest.
    ///
    /// An inner product is no metric, so the graph links factors by direction, and misses these.
    pub fn favourites(&mut self, taste: &Query, count: usize, filter: Filter) -> Vec<RowRef> {
        self.best_of_list(Space::Factors, taste, count, filter, |part| {
            &part.index.longest
        })
    }

    /// The new releases that sound most like `query`.
    pub fn new_releases(&mut self, query: &Query, count: usize, filter: Filter) -> Vec<RowRef> {
        self.best_of_list(Space::Audio, query, count, filter, |part| {
            &part.index.new_releases
        })
    }

    /// The best of the rows that each part lists: by cosine for audio, by dot product for factors.
    fn best_of_list(
        &mut self,
        space: Space,
        query: &Query,
        count: usize,
        filter: Filter,
        list: fn(&Part) -> &[u32],
    ) -> Vec<RowRef> {
        self.best_of_parts(count, &mut |part, _, searcher| {
            let rows = list(part);
            let mut cosines = vec![0.0; rows.len()];
            part.vectors(space).cosines(query, rows, &mut cosines);
            searcher.scored += rows.len() as u64;

            let hit = |(&row, cosine): (&u32, f32)| match space {
                Space::Audio => Hit::new(cosine, row),
                Space::Factors => Hit::new(cosine * part.factor_length(row), row),
            };
            let mut hits: Vec<Hit> = rows.iter().zip(cosines).map(hit).collect();
            Hit::sort(&mut hits);
            let passes = |hit: &Hit| part.is_loaded(hit.row()) && filter(&part.entry(hit.row()));
            hits.into_iter().filter(passes).take(count).collect()
        })
    }

    /// Runs `search` on each part, with the part's number, and keeps the best of all the hits.
    fn best_of_parts(
        &mut self,
        count: usize,
        search: &mut dyn FnMut(&Part, usize, &mut Searcher) -> Vec<Hit>,
    ) -> Vec<RowRef> {
        let mut hits = Vec::new();
        for (number, part) in self.view.parts().iter().enumerate() {
            let in_view = |hit: &Hit| Hit::new(hit.score(), RowRef::new(number, hit.row()).0);
            hits.extend(search(part, number, self.searcher).iter().map(in_view));
        }
        if self.view.parts().len() > 1 {
            Hit::sort(&mut hits);
        }
        hits.iter()
            .take(count)
            .map(|hit| RowRef(hit.row()))
            .collect()
    }
}

fn scan(
    part: &Part,
    space: Space,
    query: &Query,
    count: usize,
    passes: &dyn Fn(u32) -> bool,
    searcher: &mut Searcher,
) -> Vec<Hit> {
    searcher.scored += u64::from(part.rows());
    part.vectors(space).scan(query, count, passes)
}
