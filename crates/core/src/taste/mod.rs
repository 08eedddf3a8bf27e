//! Collaborative filtering at serving time: the model's settings and listeners' factors.

mod file;
mod fold_in;
mod listener;
mod model;

pub use file::{ByteSource, TasteFile, encode_tastes};
pub use fold_in::{Play, confidence, fold_in};
pub use listener::{Taste, taste_near_seed};
pub use model::Model;
