//! The web player, as the binary holds it.

use crate::static_response::{IMMUTABLE, NO_CACHE, from_bytes};
use axum::body::Body;
use axum::http::Response;

/// The built web player: each file's path and bytes. It is empty in a binary built without it.
#[derive(Clone, Copy)]
pub struct Player(pub &'static [(&'static str, &'static [u8])]);

impl Player {
    /// The response for one of its files, by its path without the first slash.
    pub fn file(self, name: &str) -> Option<Response<Body>> {
        let &(_, bytes) = self.0.iter().find(|&&(path, _)| path == name)?;
        let cache = if name.starts_with("assets/") {
            IMMUTABLE
        } else {
            NO_CACHE
        };
        Some(from_bytes(name, bytes, cache))
    }
}
