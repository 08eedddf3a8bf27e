//! CSV and its relatives: text whose cells are separated by commas, tabs, semicolons or bars.

mod dialect;
mod quotes;
mod rows;

pub use rows::read;
