//! What files and bundles hold, found without writing anything.

mod bundle;
mod files;

pub use bundle::{Contents, bundle};
pub use files::{Column, Survey, Table, files};
