//! Hiding a part of the listens, and scoring a ranking against it.

use songradio_readers::listens::Listen;

pub const RANKED: usize = 50;
const HIDDEN_SHARE: f64 = 0.2;
/// A listener needs this many liked tracks to have some hidden.
const FEWEST_TRACKS: usize = 4;

/// One listener's test.
pub struct Trial {
    pub listener: u32,
    /// Tracks, sorted.
    pub known: Vec<u32>,
    pub hidden: Vec<u32>,
    /// A known track that they like.
    pub seed: u32,
}

pub struct Holdout {
    pub known: Vec<Listen>,
    pub trials: Vec<Trial>,
    /// Each listener's last tracks were hidden, rather than random ones.
    pub by_time: bool,
}

impl Holdout {
    /// Hides a fifth of the liked tracks of up to `most` listeners. `summed` is sorted by listener, then by track.
    pub fn new(summed: &[Listen], most: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let by_time = 2 * summed.iter().filter(|listen| listen.time != 0).count() > summed.len();
        let mut listeners: Vec<&[Listen]> =
            summed.chunk_by(|a, b| a.listener == b.listener).collect();
        random.shuffle(&mut listeners);
        let (mut known, mut trials) = (Vec::<Listen>::with_capacity(summed.len()), Vec::new());
        for listens in listeners {
            let mut liked: Vec<&Listen> = listens
                .iter()
                .filter(|listen| listen.weight > 0.0 && trials.len() < most)
                .collect();
            if liked.len() < FEWEST_TRACKS {
                known.extend(listens);
                continue;
            }
            random.shuffle(&mut liked);
            liked.sort_by_key(|listen| if by_time { listen.time } else { 0 });
            let (shown, last) =
                liked.split_at(liked.len() - (liked.len() as f64 * HIDDEN_SHARE).round() as usize);
            let mut hidden: Vec<u32> = last.iter().map(|listen| listen.track).collect();
            hidden.sort_unstable();
            let start = known.len();
            // Skips from after the cut would tell the future too.
            let cut = if by_time { last[0].time } else { u32::MAX };
            known.extend(listens.iter().filter(|listen| {
                hidden.binary_search(&listen.track).is_err() && listen.time <= cut
            }));
            let seed = shown[random.usize(..shown.len())].track;
            trials.push(Trial {
                listener: listens[0].listener,
                known: known[start..].iter().map(|listen| listen.track).collect(),
                hidden,
                seed,
            });
        }
        known.sort_unstable_by_key(|listen| (listen.listener, listen.track));
        Self {
            known,
            trials,
            by_time,
        }
    }
}

impl Trial {
    pub fn knows(&self, track: u32) -> bool {
        self.known.binary_search(&track).is_ok()
    }

    /// NDCG@50 of a ranking of tracks that the listener does not know.
    pub fn ndcg(&self, ranking: impl Iterator<Item = u32>) -> f64 {
        ndcg(
            ranking.map(|track| self.hidden.binary_search(&track).is_ok()),
            self.hidden.len(),
        )
    }
}

/// `hits` says of each rank whether it holds one of the `hidden`.
pub fn ndcg(hits: impl Iterator<Item = bool>, hidden: usize) -> f64 {
    let discount = |rank: usize| 1.0 / (rank as f64 + 2.0).log2();
    let gain: f64 = hits
        .take(RANKED)
        .enumerate()
        .filter(|hit| hit.1)
        .map(|(rank, _)| discount(rank))
        .sum();
    gain / (0..hidden.clamp(1, RANKED)).map(discount).sum::<f64>()
}
