//! The OpenAPI document, generated from the types that the routes really take and give.

mod document;
mod parameters;
mod schemas;

pub use document::document;
