//! Each thread's scratch memory for searches.

use songradio_core::Searcher;
use std::cell::RefCell;

thread_local! {
    static SEARCHER: RefCell<Searcher> = RefCell::default();
}

pub fn with_searcher<T>(work: impl FnOnce(&mut Searcher) -> T) -> T {
    SEARCHER.with_borrow_mut(work)
}
