//! Hides a part of the listens, and scores a ranking by how well it finds them.

use fastrand::Rng;
use songradio_readers::listens::Listen;
use xxhash_rust::xxh64::xxh64;

/// How many tracks of a ranking are scored.
pub(crate) const CUTOFF: usize = 50;
const HIDDEN_SHARE: f64 = 0.2;
/// A listener needs this many liked tracks to have some hidden.
const MIN_LIKED_TRACKS: usize = 4;

/// What a [`Holdout`] hides.
#[derive(Clone, Copy, PartialEq)]
pub enum Hidden {
    /// A fifth of each tested listener's liked tracks.
    Listens,
    /// Every listen of a fifth of the tracks, as if those were new releases. They are called cold.
    Tracks,
    /// Every listen of a tenth of the tracks, and a fifth of each tested listener's others.
    Both,
}

impl Hidden {
    fn cold_share(self) -> f64 {
        match self {
            Self::Listens => 0.0,
            Self::Tracks => HIDDEN_SHARE,
            Self::Both => HIDDEN_SHARE / 2.0,
        }
    }
}

/// Listens, split into those to train on and those to test against.
pub struct Holdout {
    /// The listens to train on, sorted by listener and then by track.
    pub known: Vec<Listen>,
    /// One for each listener who has tracks hidden.
    pub trials: Vec<Trial>,
    /// Each listener's last tracks were hidden, rather than random ones.
    pub by_time: bool,
}

impl Holdout {
    /// Makes trials of up to `max_trials` listeners. `summed` has one listen for each listener and
    /// track, sorted by listener and then by track.
    pub fn new(summed: &[Listen], hidden: Hidden, max_trials: usize, random_seed: u64) -> Self {
        let dated = summed.iter().filter(|listen| listen.time != 0).count();
        let mut holdout = Self {
            known: Vec::with_capacity(summed.len()),
            trials: Vec::new(),
            by_time: 2 * dated > summed.len(),
        };

        let mut random = Rng::with_seed(random_seed);
        let mut by_listener: Vec<&[Listen]> =
            summed.chunk_by(|a, b| a.listener == b.listener).collect();
        random.shuffle(&mut by_listener);
        let is_cold = |listen: &Listen| {
            let hash = xxh64(&listen.track.to_le_bytes(), random_seed);
            (hash as f64) < hidden.cold_share() * u64::MAX as f64
        };
        let is_liked = |listen: &&Listen| listen.weight > 0.0;
        for listens in by_listener {
            let (cold, warm): (Vec<Listen>, Vec<Listen>) =
                listens.iter().copied().partition(is_cold);
            let liked: Vec<&Listen> = warm.iter().filter(is_liked).collect();
            let cold: Vec<u32> = cold.iter().filter(is_liked).map(|own| own.track).collect();
            let has_trial = holdout.trials.len() < max_trials
                && liked.len() >= MIN_LIKED_TRACKS
                && !(hidden == Hidden::Tracks && cold.is_empty());
            if !has_trial {
                holdout.known.extend(warm);
            } else if hidden == Hidden::Tracks {
                holdout.add_cold_trial(&warm, &liked, cold, &mut random);
            } else {
                holdout.add_trial(&warm, liked, cold, &mut random);
            }
        }
        holdout
            .known
            .sort_unstable_by_key(|listen| (listen.listener, listen.track));
        holdout
    }

    /// A trial that seeks the listener's `cold` tracks, and knows all their others.
    fn add_cold_trial(
        &mut self,
        warm: &[Listen],
        liked: &[&Listen],
        cold: Vec<u32>,
        random: &mut Rng,
    ) {
        self.known.extend(warm);
        self.trials.push(Trial {
            listener: warm[0].listener,
            known: warm.iter().map(|listen| listen.track).collect(),
            hidden: cold,
            cold: Vec::new(),
            seed: liked[random.usize(..liked.len())].track,
        });
    }

    /// Splits one listener's `listens`, by hiding some of those that are `liked`.
    fn add_trial(
        &mut self,
        listens: &[Listen],
        mut liked: Vec<&Listen>,
        cold: Vec<u32>,
        random: &mut Rng,
    ) {
        random.shuffle(&mut liked);
        if self.by_time {
            liked.sort_by_key(|listen| listen.time);
        }
        let hidden_count = (liked.len() as f64 * HIDDEN_SHARE).round() as usize;
        let (shown, withheld) = liked.split_at(liked.len() - hidden_count);
        let mut hidden: Vec<u32> = withheld.iter().map(|listen| listen.track).collect();
        hidden.sort_unstable();

        // Skips from after the split would leak the future too.
        let split_time = if self.by_time {
            withheld[0].time
        } else {
            u32::MAX
        };
        let mut known = Vec::new();
        for listen in listens {
            if listen.time <= split_time && hidden.binary_search(&listen.track).is_err() {
                self.known.push(*listen);
                known.push(listen.track);
            }
        }

        self.trials.push(Trial {
            listener: listens[0].listener,
            known,
            hidden,
            cold,
            seed: shown[random.usize(..shown.len())].track,
        });
    }
}

/// One listener's test: a radio starts from a track that they like, and should find the hidden.
pub struct Trial {
    pub(crate) listener: u32,
    /// Tracks, sorted.
    pub(crate) known: Vec<u32>,
    /// Tracks, sorted.
    pub(crate) hidden: Vec<u32>,
    /// More hidden tracks, which nobody is known to have played.
    pub(crate) cold: Vec<u32>,
    /// A known track that they like.
    pub(crate) seed: u32,
}

impl Trial {
    pub(crate) fn knows(&self, track: u32) -> bool {
        self.known.binary_search(&track).is_ok()
    }

    /// The [`ndcg`] of a ranking of tracks that the listener does not know.
    pub(crate) fn ndcg(&self, ranking: impl Iterator<Item = u32>) -> f64 {
        let is_relevant = ranking.map(|track| self.hidden.binary_search(&track).is_ok());
        ndcg(is_relevant, self.hidden.len())
    }
}

/// Normalised discounted cumulative gain over the first [`CUTOFF`] ranks, from 0 to 1.
///
/// `is_relevant` says of each rank whether it holds one of the `relevant_count` tracks sought.
pub(crate) fn ndcg(is_relevant: impl Iterator<Item = bool>, relevant_count: usize) -> f64 {
    let discount = |rank: usize| 1.0 / (rank as f64 + 2.0).log2();
    let gain: f64 = is_relevant
        .take(CUTOFF)
        .enumerate()
        .filter(|&(_, is_relevant)| is_relevant)
        .map(|(rank, _)| discount(rank))
        .sum();
    let ideal_gain: f64 = (0..relevant_count.clamp(1, CUTOFF)).map(discount).sum();
    gain / ideal_gain
}
