//! Puts a bundle's hot set and its listeners into KV. What is there already is the only record of progress, so a
//! run that stopped is resumed by running it again.

use crate::output;
use crate::progress::Bars;
use crate::wrangler::{Pair, Wrangler};
use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};
use songradio_api::kv::{self, Published, Release};
use songradio_builder::{Progress, count};
use songradio_core::Catalog;
use songradio_core::bundle::Chunk;
use songradio_store::{self as store, Listeners};
use std::collections::{HashMap, HashSet};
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
        let bars = Bars::default();
        let said = match &self.bundle {
            Some(folder) => self.publish(folder, &bars)?,
            None => self.roll_back()?,
        };
        drop(bars);
        output::print(&said)
    }

    fn release(&self, keys: &HashMap<String, Value>) -> Result<Option<Release>> {
        let json = keys
            .contains_key(kv::RELEASE)
            .then(|| self.wrangler.get(kv::RELEASE))
            .transpose()?;
        json.map(|json| Release::parse(&json).map_err(|cause| anyhow!(cause)))
            .transpose()
    }

    fn switch(&self, current: Published, previous: Option<Published>) -> Result<Release> {
        let release = Release {
            version: Release::VERSION,
            current,
            previous,
        };
        self.wrangler.put(
            &[Pair {
                key: kv::RELEASE.into(),
                value: serde_json::to_vec(&release)?,
                metadata: json!({}),
            }],
            &|_| {},
        )?;
        Ok(release)
    }

    fn roll_back(&self) -> Result<String> {
        let release = self
            .release(&self.wrangler.list(kv::RELEASE)?)?
            .context("nothing has been published")?;
        let previous = release
            .previous
            .context("only one bundle has been published, so there is none to go back to")?;
        Ok(format!(
            "Rolled back to bundle {}\n",
            self.switch(previous, Some(release.current))?
                .current
                .manifest
                .index
        ))
    }

    fn publish(&self, folder: &Path, progress: &dyn Progress) -> Result<String> {
        let catalog = store::open(folder)?;
        let listeners = Listeners::open(folder, &catalog)?;
        let new = Published {
            manifest: catalog.manifest().clone(),
            model: catalog
                .hot()
                .model()
                .map(|model| format!("{:016x}", model.id)),
        };
        progress.stage("Looking at what is in KV", 0);
        let there = self.wrangler.list("")?;
        let old = self.release(&there)?;

        let (chunks, mut pairs, mut wanted) = (catalog.hot_chunks()?, Vec::new(), HashSet::new());
        for &chunk in &chunks {
            let key = kv::chunk(chunk.hash);
            if wanted.insert(key.clone()) && !there.contains_key(&key) {
                pairs.push(Pair {
                    key,
                    value: store::read_chunk(folder, chunk)?,
                    metadata: json!({}),
                });
            }
        }
        let new_chunks = pairs.len();
        for record in listeners.records() {
            let (listener, record) = record?;
            let erased_at = there
                .get(&kv::erasure(listener))
                .and_then(|erasure| erasure["at"].as_u64());
            if erased_at.is_some_and(|at| at >= new.manifest.built_at.into()) {
                continue;
            }
            let (key, metadata) = (
                kv::factors(listener, new.model.as_deref().unwrap_or("")),
                json!({ "sum": format!("{:x}", Chunk::of(record).hash) }),
            );
            wanted.insert(key.clone());
            pairs.extend((there.get(&key) != Some(&metadata)).then(|| Pair {
                key,
                value: record.to_vec().into(),
                metadata,
            }));
        }
        progress.stage("Uploading", pairs.len());
        self.wrangler
            .put(&pairs, &|pairs| progress.advance(pairs))?;

        let release = match old {
            Some(old) if old.current == new => old,
            Some(old) if old.current.manifest.index == new.manifest.index => {
                self.switch(new, old.previous)?
            }
            old => self.switch(new, old.map(|old| old.current))?,
        };
        progress.stage("Removing what is no longer needed", 0);
        let removed = self.sweep(&release, &there, wanted)?;
        let (index, listeners) = (
            &release.current.manifest.index,
            count(pairs.len() - new_chunks),
        );
        Ok(format!(
            "Published bundle {index}: wrote {} of {} chunks and {listeners} listeners, and removed {} old keys\n",
            count(new_chunks),
            count(chunks.len()),
            count(removed)
        ))
    }

    /// Deletes the chunks and factors that neither the current bundle nor the previous one uses.
    fn sweep(
        &self,
        release: &Release,
        there: &HashMap<String, Value>,
        mut wanted: HashSet<String>,
    ) -> Result<usize> {
        let mut old_model = None;
        if let Some(Published { manifest, model }) = &release.previous {
            let index = self
                .wrangler
                .get(&kv::chunk(manifest.index_chunk()?.hash))?;
            let previous = Catalog::open(manifest.clone(), &index).context(
                "the new bundle is published, but the previous one cannot be read from KV",
            )?;
            wanted.extend(
                previous
                    .hot_chunks()?
                    .iter()
                    .map(|chunk| kv::chunk(chunk.hash)),
            );
            old_model = model
                .as_ref()
                .filter(|&model| Some(model) != release.current.model.as_ref());
        }
        let is_stale = |key: &&String| {
            let is_ours = key.starts_with(kv::CHUNKS)
                || (key.starts_with(kv::FACTORS)
                    && old_model.is_none_or(|model| !key.ends_with(model)));
            is_ours && !wanted.contains(*key)
        };
        let stale: Vec<&String> = there.keys().filter(is_stale).collect();
        self.wrangler.delete(&stale).map(|()| stale.len())
    }
}
