//! The player and a hot set as a folder for any static host.

use crate::Player;
use anyhow::{Context, Result, ensure};
use songradio_core::Manifest;
use songradio_store::{self as store, replace_file};
use std::fs;
use std::path::Path;

pub const NO_PLAYER: &str = "this songradio was built without the player: 'make build' includes it";

/// Nothing private is copied. The manifest comes last, so a site that is being served stays whole.
pub fn write_site(bundle: &Path, site: &Path, player: Player) -> Result<()> {
    ensure!(!player.0.is_empty(), NO_PLAYER);
    let put = |name: &str, bytes: &[u8]| {
        let path = site.join(name);
        if !fs::read(&path).is_ok_and(|there| there == bytes) {
            fs::create_dir_all(path.parent().unwrap_or(site))
                .with_context(|| site.display().to_string())?;
            replace_file(&path, bytes)?;
        }
        anyhow::Ok(())
    };
    let catalog = store::open_index(bundle)?;
    for chunk in catalog.hot_chunks()? {
        put(
            &format!("bundle/{}", chunk.path()),
            &store::read_chunk(bundle, chunk)?,
        )?;
    }
    for (name, bytes) in player.0 {
        put(
            name,
            if *name == "config.json" {
                br#"{ "bundle": "bundle/" }"#
            } else {
                bytes
            },
        )?;
    }
    put(
        &format!("bundle/{}", Manifest::FILE),
        &serde_json::to_vec_pretty(catalog.manifest())?,
    )
}
