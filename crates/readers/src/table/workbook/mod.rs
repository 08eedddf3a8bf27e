//! One sheet of an xlsx workbook, with each cell as the spreadsheet shows it.

mod archive;
mod sheets;
mod values;

pub use sheets::read;
