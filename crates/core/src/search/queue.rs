//! The walk's candidates and results in one bucket queue, where a push or a pop takes constant
//! time.

use super::Hit;

/// Distances from 2⁻¹² to 4 on a logarithmic scale, 128 buckets to each doubling.
const BUCKETS: usize = 14 * 128;
const NEAREST: f32 = 1.0 / 4096.0;
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Bucket {
    /// The newest of its hits that has not been popped.
    head: u32,
    count: u32,
}

#[derive(Default)]
pub struct Queue {
    buckets: Vec<Bucket>,
    /// Each hit, with the next one of its bucket.
    hits: Vec<(Hit, u32)>,
    keep: u32,
    /// No bucket before this one has a hit left to pop.
    front: usize,
    /// The last bucket needed to hold `keep` hits, and how many lie in or before it.
    back: usize,
    held: u32,
}

#[inline(always)]
fn bucket_of(cosine: f32) -> usize {
    let bits = (1.0 - cosine).to_bits() as i32;
    ((bits >> 16) - (NEAREST.to_bits() >> 16) as i32).clamp(0, BUCKETS as i32 - 1) as usize
}

impl Queue {
    pub fn reset(&mut self, keep: usize) {
        self.buckets.clear();
        self.buckets.resize(
            BUCKETS,
            Bucket {
                head: END,
                count: 0,
            },
        );
        self.hits.clear();
        self.keep = keep.max(1) as u32;
        self.front = BUCKETS;
        self.back = BUCKETS - 1;
        self.held = 0;
    }

    /// Cosines at or below this cannot be among those kept.
    #[inline(always)]
    pub fn threshold(&self) -> f32 {
        1.0 - f32::from_bits(NEAREST.to_bits() + ((self.back as u32 + 1) << 16))
    }

    #[inline(always)]
    pub fn push(&mut self, cosine: f32, row: u32) {
        let at = bucket_of(cosine);
        let bucket = &mut self.buckets[at];
        let next = std::mem::replace(&mut bucket.head, self.hits.len() as u32);
        bucket.count += 1;
        self.hits.push((Hit::new(cosine, row), next));
        self.front = self.front.min(at);
        self.held += u32::from(at <= self.back);
    }

    /// Raises the threshold as far as the hits pushed so far allow.
    #[inline(always)]
    pub fn tighten(&mut self) {
        while self.held - self.buckets[self.back].count >= self.keep {
            self.held -= self.buckets[self.back].count;
            self.back -= 1;
        }
    }

    /// One of the nearest rows not yet popped.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        while self.front <= self.back {
            let bucket = &mut self.buckets[self.front];
            if let Some(&(hit, next)) = self.hits.get(bucket.head as usize) {
                bucket.head = next;
                return Some(hit.row());
            }
            self.front += 1;
        }
        None
    }

    /// The best `keep` hits, best first.
    pub fn best(&self, keep: usize) -> Vec<Hit> {
        // Every hit is written, and the next one takes its place unless it is held, which spares a
        // branch.
        let mut hits = vec![Hit::new(0.0, 0); self.held as usize + 1];
        let mut held = 0;
        for &(hit, _) in &self.hits {
            hits[held] = hit;
            held += usize::from(bucket_of(hit.score()) <= self.back);
        }
        hits.truncate(held);
        Hit::sort(&mut hits);
        hits.truncate(keep);
        hits
    }
}
