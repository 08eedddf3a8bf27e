//! The bundle being served, exchanged for a new one while requests go on.

use crate::shards::Shards;
use anyhow::Result;
use songradio_core::{Catalog, Manifest};
use songradio_store::Router;
use songradio_store::{self as store, Listeners};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub struct Bundle {
    pub catalog: Catalog,
    pub listeners: Listeners,
    pub router: Router,
}

impl Bundle {
    fn open(folder: &Path, shards: Option<&Shards>) -> Result<Arc<Self>> {
        if let Some(shards) = shards {
            shards.check_cover(store::open_index(folder)?.shards())?;
        }
        let catalog = store::open_only(folder, |id| shards.is_none_or(|shards| shards.needs(id)))?;
        Ok(Arc::new(Self {
            listeners: Listeners::open(folder, &catalog)?,
            router: Router::new(&catalog),
            catalog,
        }))
    }
}

pub struct LoadedBundles {
    pub folder: PathBuf,
    /// `None` where this origin holds and searches all of the bundle.
    pub shards: Option<Shards>,
    /// The current bundle, and the one before it, which an edge goes on asking about until it is published to.
    bundles: Mutex<[Arc<Bundle>; 2]>,
}

impl LoadedBundles {
    pub fn open(folder: &Path, shards: Option<Shards>) -> Result<Self> {
        let bundle = Bundle::open(folder, shards.as_ref())?;
        Ok(Self {
            folder: folder.to_owned(),
            shards,
            bundles: Mutex::new([bundle.clone(), bundle]),
        })
    }

    fn bundles(&self) -> [Arc<Bundle>; 2] {
        self.bundles
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub fn current(&self) -> Arc<Bundle> {
        let [current, _] = self.bundles();
        current
    }

    pub fn with_id(&self, id: u64) -> Option<Arc<Bundle>> {
        self.bundles()
            .into_iter()
            .find(|bundle| bundle.catalog.hot().bundle_id() == id)
    }

    /// Takes up the folder's bundle if it is new and whole, and gives its manifest.
    pub fn reload(&self) -> Result<Option<Manifest>> {
        let [current, previous] = self.bundles();
        if store::read_manifest(&self.folder)? == *current.catalog.manifest() {
            return Ok(None);
        }
        let new = Bundle::open(&self.folder, self.shards.as_ref())?;
        let manifest = new.catalog.manifest().clone();
        let previous = if manifest.index == current.catalog.manifest().index {
            previous
        } else {
            current
        };
        *self.bundles.lock().unwrap_or_else(PoisonError::into_inner) = [new, previous];
        Ok(Some(manifest))
    }
}
