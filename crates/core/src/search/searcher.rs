use super::{Hit, LinkShape, Links, Query, Vectors, queue::Queue};

/// Rows expanded together, so that their neighbours' cache misses overlap.
const BEAM: usize = 8;
const BATCH: usize = BEAM * LinkShape::MAX_LINKS;

/// The bounds of one walk. They count work, not time, because a Worker's clock stands still while it computes.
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
    marks: Vec<u8>,
    walk: u8,
    queue: Queue,
    /// How many vectors have been scored, which measures work without a clock.
    pub scored: u64,
}

impl Searcher {
    /// Walks best-first from `starts`. With `within`, it neither enters nor returns the rows that it refuses.
    pub fn walk(
        &mut self,
        (vectors, links): (&Vectors, &Links),
        query: &Query,
        starts: &[u32],
        effort: Effort,
        within: Option<&dyn Fn(u32) -> bool>,
    ) -> Vec<Hit> {
        self.begin(links.shape.mask() as usize + 1, effort.keep.max(effort.expand));
        let mut rows = [0; BATCH];
        for starts in starts.chunks(BATCH) {
            let count = self.gather(starts.iter().copied().filter(|&row| vectors.has(row)), vectors.rows, &mut rows, 0);
            self.score(vectors, query, &mut rows[..count], within);
        }
        let mut expanded = 0;
        while expanded < effort.expand {
            // The first steps go one by one, since each changes where the next should go.
            let beam = (expanded / 4).clamp(1, BEAM).min(effort.expand - expanded);
            let mut popped = [0; BEAM];
            let beam = popped[..beam].iter_mut().map_while(|slot| self.queue.pop().map(|row| *slot = row)).count();
            if beam == 0 {
                break;
            }
            expanded += beam;
            touch(popped[..beam].iter().map(|&row| links.table.row(row)));
            let mut count = 0;
            for &row in &popped[..beam] {
                count = self.gather(links.of(row), vectors.rows, &mut rows, count);
            }
            self.score(vectors, query, &mut rows[..count], within);
        }
        self.queue.best(effort.keep)
    }

    fn begin(&mut self, rows: usize, keep: usize) {
        if self.marks.len() < rows {
            self.marks.resize(rows, 0);
        }
        if self.walk == u8::MAX {
            self.marks.fill(0);
            self.walk = 0;
        }
        self.walk += 1;
        self.queue.reset(keep);
    }

    /// Appends the rows not seen before, without a branch: whether one was seen cannot be predicted.
    #[inline(always)]
    fn gather(
        &mut self,
        found: impl Iterator<Item = u32>,
        end: u32,
        rows: &mut [u32; BATCH],
        mut count: usize,
    ) -> usize {
        let (marks, walk) = (&mut self.marks[..], self.walk);
        for row in found {
            let Some(mark) = marks.get_mut(row as usize) else { continue };
            rows[count % BATCH] = row;
            count += usize::from((*mark != walk) & (row < end));
            *mark = walk;
        }
        count
    }

    #[inline(always)]
    fn score(&mut self, vectors: &Vectors, query: &Query, rows: &mut [u32], within: Option<&dyn Fn(u32) -> bool>) {
        let mut cosines = [0.0; BATCH];
        vectors.cosines(query, rows, &mut cosines);
        self.scored += rows.len() as u64;
        let (bar, mut count) = (self.queue.bar(), 0);
        for at in 0..rows.len() {
            (rows[count], cosines[count % BATCH]) = (rows[at], cosines[at % BATCH]);
            count += usize::from(cosines[at % BATCH] > bar);
        }
        for (&row, &cosine) in rows[..count].iter().zip(&cosines) {
            if within.is_none_or(|admit| admit(row)) {
                self.queue.push(cosine, row);
            }
        }
        self.queue.tighten();
    }
}

/// WebAssembly has no prefetch, so this reads a byte of each row to start their loads together.
#[inline(always)]
fn touch<'a>(rows: impl Iterator<Item = &'a [u8]>) {
    std::hint::black_box(rows.fold(0, |sum, row| sum ^ row.first().copied().unwrap_or(0)));
}
