use crate::{Catalog, View};

/// Which tracks a host holds, and where it can get the others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// It holds every track.
    Whole,
    /// It holds the hot set and has no origin, as on a static site.
    HotSetAlone,
    /// It holds the hot set, and asks an origin for the long tail when a batch needs that.
    HotSet,
    /// It holds the hot set, and asks the long tail's shards for every batch.
    Sharded,
    /// It holds nothing until its hot set has loaded, and asks an origin for all tracks.
    Loading,
}

impl Scope {
    /// The tracks that the host holds.
    pub fn view(self, catalog: &Catalog) -> View<'_> {
        match self {
            Self::Whole => catalog.whole(),
            Self::HotSetAlone | Self::HotSet | Self::Sharded => catalog.hot(),
            Self::Loading => catalog.empty(),
        }
    }
}
