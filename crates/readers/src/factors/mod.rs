//! Files of factors that were trained elsewhere.

mod error;
pub mod spark;
mod table;

pub use error::FactorsError;
pub use table::FactorTable;
