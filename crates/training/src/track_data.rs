//! The catalog, as training needs it.

use crate::prediction::Content;
use songradio_readers::embeddings::Embeddings;
use songradio_readers::listens::{Listen, Plays};
use songradio_readers::tracks::Item;

/// All that is known of the tracks apart from their listens.
pub struct TrackData<'a> {
    /// In the order by which listens number them.
    pub items: &'a [Item],
    /// In the same order.
    pub embeddings: &'a Embeddings,
    /// The rank by popularity that a bundle would give each item, with these plays.
    pub popularity_ranks: fn(&[Item], &Plays) -> Vec<u16>,
}

impl TrackData<'_> {
    /// By track. `summed` has one listen for each listener and track.
    pub(crate) fn listener_counts(&self, summed: &[Listen]) -> Vec<u32> {
        let mut counts = vec![0; self.items.len()];
        for listen in summed {
            counts[listen.track as usize] += 1;
        }
        counts
    }

    pub(crate) fn content(&self, track: usize, listeners: u32) -> Content<'_> {
        Content {
            track: &self.items[track].track,
            audio: &self.embeddings.points[track],
            listeners,
        }
    }

    /// Of every track, given how many listeners each has.
    pub(crate) fn contents(&self, listener_counts: &[u32]) -> Vec<Content<'_>> {
        let counts = listener_counts.iter().enumerate();
        counts
            .map(|(track, &count)| self.content(track, count))
            .collect()
    }
}
