//! The bundle being served, exchanged for a new one while requests go on.

use anyhow::Result;
use songradio_catalog::store::{self, Listeners};
use songradio_core::{Catalog, Manifest};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub struct Bundle {
    pub catalog: Catalog,
    pub listeners: Listeners,
}

impl Bundle {
    fn open(folder: &Path) -> Result<Arc<Self>> {
        let catalog = store::open(folder)?;
        Ok(Arc::new(Self { listeners: Listeners::open(folder, &catalog)?, catalog }))
    }
}

pub struct Shelf {
    pub folder: PathBuf,
    /// The current bundle, and the one before it, which an edge goes on asking about until it is published to.
    bundles: Mutex<[Arc<Bundle>; 2]>,
}

impl Shelf {
    pub fn open(folder: &Path) -> Result<Self> {
        let bundle = Bundle::open(folder)?;
        Ok(Self { folder: folder.to_owned(), bundles: Mutex::new([bundle.clone(), bundle]) })
    }

    fn bundles(&self) -> [Arc<Bundle>; 2] {
        self.bundles.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn current(&self) -> Arc<Bundle> {
        let [current, _] = self.bundles();
        current
    }

    pub fn with_id(&self, id: u64) -> Option<Arc<Bundle>> {
        self.bundles().into_iter().find(|bundle| bundle.catalog.hot().bundle_id() == id)
    }

    /// Takes up the folder's bundle if it is new and whole, and gives its manifest.
    pub fn reload(&self) -> Result<Option<Manifest>> {
        let [current, previous] = self.bundles();
        if store::read_manifest(&self.folder)? == *current.catalog.manifest() {
            return Ok(None);
        }
        let new = Bundle::open(&self.folder)?;
        let manifest = new.catalog.manifest().clone();
        let previous = if manifest.index == current.catalog.manifest().index { previous } else { current };
        *self.bundles.lock().unwrap_or_else(PoisonError::into_inner) = [new, previous];
        Ok(Some(manifest))
    }
}
