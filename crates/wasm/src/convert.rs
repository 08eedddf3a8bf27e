//! Results and errors on their way to JavaScript. serde converts them, so the package knows only
//! their generated TypeScript types.

use crate::argument::ArgumentError;
use serde::Serialize;
use songradio_core::bundle::ChunkKind;
use songradio_core::record::Record;
use songradio_core::{ChunkId, Error, RequestError};
use std::fmt::Display;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// What the bindings throw.
    #[wasm_bindgen(extends = js_sys::Error)]
    pub type Thrown;

    #[wasm_bindgen(method, setter)]
    fn set_code(this: &Thrown, code: &str);

    #[wasm_bindgen(method, setter = missingChunks)]
    fn set_missing_chunks(this: &Thrown, handles: Vec<u32>);
}

impl Thrown {
    fn with_code(message: &dyn Display, code: &str) -> Self {
        let thrown: Self = js_sys::Error::new(&message.to_string()).unchecked_into();
        thrown.set_code(code);
        thrown
    }
}

/// An `Error` with a `code`. If it has `missingChunks`, supply those and call again.
impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        let thrown = Self::with_code(&error, error.code());
        if let Error::Missing(ids) = error {
            thrown.set_missing_chunks(ids.into_iter().map(chunk_handle).collect());
        }
        thrown
    }
}

impl From<ArgumentError> for Thrown {
    fn from(error: ArgumentError) -> Self {
        Self::with_code(&error, RequestError::CODE)
    }
}

/// One number for a chunk of the hot set. JavaScript only hands it back.
pub fn chunk_handle(id: ChunkId) -> u32 {
    id.number * ChunkKind::ALL.len() as u32 + id.kind as u32
}

pub fn chunk_id(handle: u32) -> ChunkId {
    let kinds = ChunkKind::ALL.len() as u32;
    ChunkId {
        part: 0,
        kind: ChunkKind::ALL[(handle % kinds) as usize],
        number: handle / kinds,
    }
}

/// A small result.
pub fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

/// A large result. One string of JSON crosses the boundary far sooner than the thousand properties
/// of a playlist would.
pub fn to_js_through_json(value: &impl Serialize) -> JsValue {
    // Neither step fails for the engine's types, whose keys are all strings.
    let json = serde_json::to_string(value).unwrap_or_default();
    js_sys::JSON::parse(&json).unwrap_or_default()
}

pub fn optional_record<T: Record>(bytes: Option<Vec<u8>>) -> Result<Option<T>, Error> {
    bytes.map(|bytes| T::from_bytes(&bytes)).transpose()
}
