//! The walk of a graph towards a query.
//!
//! Its time goes to cache misses, not arithmetic. So it expands several rows at once, and starts
//! all their neighbours' loads before it scores any.

use super::{Hit, LinkShape, Links, Query, Vectors, queue::Queue, table::touch};

/// Rows expanded together, so that their neighbours' cache misses overlap.
const BEAM: usize = 8;
const BATCH: usize = BEAM * LinkShape::MAX_LINKS;

/// The bounds of one walk.
/// They count work, not time, because a Worker's clock stands still while it computes.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// How many hits to return.
    pub keep: usize,
    /// How many rows' neighbours to score. It may be below `keep`.
    pub expand: usize,
}

/// Scratch memory for graph searches. Keep one for each thread.
#[derive(Default)]
pub struct Searcher {
    /// The number of the last walk that reached each row.
    visited: Vec<u8>,
    walk: u8,
    queue: Queue,
    /// How many vectors have been scored, which measures work without a clock.
    pub scored: u64,
}

impl Searcher {
    /// Walks best-first from `starts`.
    /// With `within`, it neither enters nor returns the rows that it refuses.
    pub fn walk(
        &mut self,
        (vectors, links): (&Vectors, &Links),
        query: &Query,
        starts: &[u32],
        effort: Effort,
        within: Option<&dyn Fn(u32) -> bool>,
    ) -> Vec<Hit> {
        self.begin(
            links.shape.mask() as usize + 1,
            effort.keep.max(effort.expand),
        );
        let mut batch = Batch {
            rows: [0; BATCH],
            cosines: [0.0; BATCH],
            count: 0,
        };
        for starts in starts.chunks(BATCH) {
            for &row in starts {
                if let Some(mark) = self
                    .visited
                    .get_mut(row as usize)
                    .filter(|mark| **mark != self.walk && vectors.has(row))
                {
                    *mark = self.walk;
                    batch.push(row);
                }
            }
            self.score(vectors, query, &mut batch, within);
        }
        let mut expanded = 0;
        while expanded < effort.expand {
            // The first steps go one by one, since each changes where the next should go.
            let beam = (expanded / 4).clamp(1, BEAM).min(effort.expand - expanded);
            let mut lines = [&[][..]; BEAM];
            let mut popped = 0;
            while popped < beam
                && let Some(row) = self.queue.pop()
            {
                lines[popped] = links.table.row(row);
                popped += 1;
            }
            if popped == 0 {
                break;
            }
            expanded += popped;
            touch(&lines);
            self.gather(&lines[..popped], links.shape, vectors.rows, &mut batch);
            self.score(vectors, query, &mut batch, within);
        }
        self.queue.best(effort.keep)
    }

    fn begin(&mut self, rows: usize, keep: usize) {
        if self.visited.len() < rows {
            self.visited.resize(rows, 0);
        }
        if self.walk == u8::MAX {
            self.visited.fill(0);
            self.walk = 0;
        }
        self.walk += 1;
        self.queue.reset(keep);
    }

    /// Appends the linked rows not seen before.
    ///
    /// Whether a row was seen cannot be predicted, so it goes into a mask and not a branch. No
    /// store's address depends on it either: where speculative store bypass is off, as in most
    /// sandboxes, that would serialise the loads.
    #[inline(never)]
    fn gather(&mut self, lines: &[&[u8]], shape: LinkShape, end: u32, batch: &mut Batch) {
        let visited = &mut self.visited[..];
        let walk = self.walk;
        let mut masks = [0u32; BEAM];
        for (line, mask) in lines.iter().zip(&mut masks) {
            let mut unseen = 0;
            let mut slot = 0;
            while let Some(row) = shape.slot(line, slot)
                && let Some(mark) = visited.get_mut(row as usize)
            {
                unseen |= u32::from(*mark != walk) << slot;
                *mark = walk;
                slot += 1;
            }
            *mask = unseen;
        }
        for (line, mut unseen) in lines.iter().zip(masks) {
            while unseen != 0 {
                if let Some(row) = shape
                    .slot(line, unseen.trailing_zeros() as usize)
                    .filter(|&row| row < end)
                {
                    batch.push(row);
                }
                unseen &= unseen - 1;
            }
        }
    }

    #[inline(never)]
    fn score(
        &mut self,
        vectors: &Vectors,
        query: &Query,
        batch: &mut Batch,
        within: Option<&dyn Fn(u32) -> bool>,
    ) {
        let rows = &batch.rows[..std::mem::take(&mut batch.count).min(BATCH)];
        vectors.cosines(query, rows, &mut batch.cosines);
        self.scored += rows.len() as u64;
        let threshold = self.queue.threshold();
        for (rows, cosines) in rows.chunks(64).zip(batch.cosines.as_chunks::<64>().0) {
            let mut good = 0u64;
            for (at, &cosine) in cosines[..rows.len()].iter().enumerate() {
                good |= u64::from(cosine > threshold) << at;
            }
            while good != 0 {
                let at = good.trailing_zeros() as usize;
                if within.is_none_or(|admit| admit(rows[at])) {
                    self.queue.push(cosines[at], rows[at]);
                }
                good &= good - 1;
            }
        }
        self.queue.tighten();
    }
}

/// Rows waiting to be scored.
struct Batch {
    rows: [u32; BATCH],
    cosines: [f32; BATCH],
    count: usize,
}

impl Batch {
    #[inline(always)]
    fn push(&mut self, row: u32) {
        self.rows[self.count % BATCH] = row;
        self.count += 1;
    }
}
