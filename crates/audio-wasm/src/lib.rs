//! WebAssembly bindings for analysis and mixing.
//!
//! `songradio/mix` hides all of them, and calls them in Web Workers.

mod analysis;
mod bundle;
mod convert;
mod mix;
