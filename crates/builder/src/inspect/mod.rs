//! What files and bundles hold, found without writing anything.

mod bundle;

pub use bundle::{Contents, bundle};
pub use songradio_readers::survey::{Column, Survey, Table, files};
