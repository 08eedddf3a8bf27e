//! What each route does, with the types that it takes and gives.
//!
//! The names and doc comments of types that derive `JsonSchema` are part of the OpenAPI document.

pub mod events;
pub mod health;
pub mod listener;
pub mod radio;
pub mod spotify;
pub mod tracks;
