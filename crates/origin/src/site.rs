//! The player and a hot set as a folder for any static host.

use crate::Player;
use crate::error::{Error, Result};
use songradio_core::Manifest;
use songradio_store::{self as store, replace_file};
use std::fs;
use std::path::Path;

/// A site has no server, so the player reads the bundle alone.
const SITE_CONFIG: &[u8] = br#"{ "bundle": "bundle/" }"#;

/// Nothing private is copied. The manifest comes last, so a site that is being served stays whole.
pub fn write_site(bundle: &Path, site: &Path, player: Player) -> Result<()> {
    if player.0.is_empty() {
        return Err(Error::NoPlayer);
    }
    let catalog = store::open_index(bundle)?;
    for chunk in catalog.hot_chunks()? {
        let bytes = store::read_chunk(bundle, chunk)?;
        write_if_changed(site, &format!("bundle/{}", chunk.path()), &bytes)?;
    }
    for &(name, bytes) in player.0 {
        let bytes = if name == "config.json" {
            SITE_CONFIG
        } else {
            bytes
        };
        write_if_changed(site, name, bytes)?;
    }
    let manifest = serde_json::to_vec_pretty(catalog.manifest()).map_err(std::io::Error::from)?;
    write_if_changed(site, &format!("bundle/{}", Manifest::FILE), &manifest)
}

fn write_if_changed(site: &Path, name: &str, bytes: &[u8]) -> Result<()> {
    let path = site.join(name);
    if fs::read(&path).is_ok_and(|there| there == bytes) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(site)).map_err(|cause| Error::SiteFolder {
        site: site.to_owned(),
        cause,
    })?;
    Ok(replace_file(&path, bytes)?)
}
