//! Files of factors that were trained elsewhere.

pub mod spark;
mod table;

pub use table::FactorTable;
