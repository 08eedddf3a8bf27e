//! What can be asked of a shard.

use crate::clock::today;
use crate::searcher::with_searcher;
use songradio_core::{Catalog, Result, TailRequest};

#[derive(Clone, Copy, PartialEq)]
pub enum ShardCall {
    /// The tracks that a request names: its seeds, and those of its feedback.
    Named,
    /// The shard's best candidates for a session.
    Shortlist,
}

impl ShardCall {
    /// As the route and the metrics call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Named => "named",
            Self::Shortlist => "shortlist",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Named, Self::Shortlist]
            .into_iter()
            .find(|call| call.name() == name)
    }

    /// The answer of a shard that is held here.
    pub fn run(self, catalog: &Catalog, shard: usize, request: &TailRequest) -> Result<Vec<u8>> {
        let view = catalog.shard(shard);
        match self {
            Self::Named => request.answer_named(&view),
            Self::Shortlist => {
                with_searcher(|searcher| request.answer_shortlist(&view, today(), searcher))
            }
        }
    }
}
