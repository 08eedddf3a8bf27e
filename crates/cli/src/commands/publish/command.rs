//! The flags of `publish`, and the order of its steps.

use super::cleanup::remove_unused_keys;
use super::release::{read_release, write_release};
use super::upload::Upload;
use super::wrangler::Wrangler;
use crate::output;
use crate::progress::ProgressDisplay;
use anyhow::{Context, Result};
use songradio_api::kv::{self, PublishedBundle, Release};
use songradio_builder::{Progress, count};
use songradio_store::{self as store, Listeners};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Publish {
    /// The folder that 'songradio build' wrote
    #[arg(long, value_name = "DIR", required_unless_present = "rollback")]
    bundle: Option<PathBuf>,
    /// Serve the bundle that was published before the current one
    #[arg(long, conflicts_with = "bundle")]
    rollback: bool,
    #[command(flatten)]
    wrangler: Wrangler,
}

impl Publish {
    pub fn run(self) -> Result<()> {
        let progress = ProgressDisplay::new();
        let summary = match &self.bundle {
            Some(folder) => self.publish(folder, &progress)?,
            None => self.roll_back()?,
        };
        drop(progress);
        output::print(&summary)
    }

    fn publish(&self, folder: &Path, progress: &dyn Progress) -> Result<String> {
        let catalog = store::open(folder)?;
        let listeners = Listeners::open(folder, &catalog)?;
        let bundle = PublishedBundle {
            manifest: catalog.manifest().clone(),
            model: catalog
                .hot()
                .model()
                .map(|model| format!("{:016x}", model.id)),
        };

        progress.stage("Looking at what is in KV", 0);
        let stored = self.wrangler.list("")?;
        let old_release = read_release(&self.wrangler, &stored)?;
        let chunks = catalog.hot_chunks()?;
        let mut upload = Upload::new(&stored);
        let new_chunks = upload.add_chunks(folder, &chunks)?;
        let new_listeners = upload.add_listeners(&listeners, &bundle)?;

        progress.stage("Uploading", upload.entries.len());
        self.wrangler
            .put(&upload.entries, |done| progress.advance(done))?;
        // Only now that all of the bundle is there is the Worker sent to it.
        let release = self.make_current(bundle, old_release)?;

        progress.stage("Removing what is no longer needed", 0);
        let removed = remove_unused_keys(&self.wrangler, &release, &stored, upload.keys_in_use)?;
        Ok(format!(
            "Published bundle {}: wrote {} of {} chunks and {} listeners, \
             and removed {} old keys\n",
            release.current.manifest.index,
            count(new_chunks),
            count(chunks.len()),
            count(new_listeners),
            count(removed)
        ))
    }

    fn make_current(
        &self,
        bundle: PublishedBundle,
        old_release: Option<Release>,
    ) -> Result<Release> {
        let previous = match old_release {
            None => None,
            Some(old) if old.current == bundle => return Ok(old),
            // The same tracks under another manifest do not displace the bundle to roll back to.
            Some(old) if old.current.manifest.index == bundle.manifest.index => old.previous,
            Some(old) => Some(old.current),
        };
        write_release(&self.wrangler, bundle, previous)
    }

    /// Swaps the current bundle and the previous one.
    fn roll_back(&self) -> Result<String> {
        let stored = self.wrangler.list(kv::RELEASE_KEY)?;
        let old = read_release(&self.wrangler, &stored)?.context("nothing has been published")?;
        let previous = old
            .previous
            .context("only one bundle has been published, so there is none to go back to")?;
        let release = write_release(&self.wrangler, previous, Some(old.current))?;
        Ok(format!(
            "Rolled back to bundle {}\n",
            release.current.manifest.index
        ))
    }
}
