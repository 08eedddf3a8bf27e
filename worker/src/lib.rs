//! The API at the edge: a Cloudflare Worker.
//!
//! It holds the hot set in the isolate's memory, reads listeners from KV, and asks an origin for
//! the long tail. `entry.ts` starts it. `routes` takes each request, and `host` gives
//! `songradio-api` what it needs from `loader`, `store`, `ledger_object` and `origin`.

mod answer_cache;
mod body;
mod circuit_breaker;
mod files;
mod host;
mod ledger_object;
mod loaded_bundle;
mod loader;
mod origin;
mod residency;
mod routes;
mod settings;
mod store;
mod time;
