//! Values on their way between JavaScript and the engine. serde converts all of them, so the
//! package knows only their generated TypeScript types.

use serde::Serialize;
use serde::de::DeserializeOwned;
use songradio_core::bundle::Kind;
use songradio_core::record::Record;
use songradio_core::{ChunkId, Error};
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

/// An `Error` with a `code`. If it has `missingChunks`, supply those and call again.
impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        let thrown: Self = js_sys::Error::new(&error.to_string()).unchecked_into();
        thrown.set_code(error.code());
        if let Error::Missing(ids) = error {
            thrown.set_missing_chunks(ids.into_iter().map(chunk_handle).collect());
        }
        thrown
    }
}

/// One number for a chunk of the hot set. JavaScript only hands it back.
pub fn chunk_handle(id: ChunkId) -> u32 {
    id.number * Kind::ALL.len() as u32 + id.kind as u32
}

pub fn chunk_id(handle: u32) -> ChunkId {
    let kinds = Kind::ALL.len() as u32;
    ChunkId {
        part: 0,
        kind: Kind::ALL[(handle % kinds) as usize],
        number: handle / kinds,
    }
}

/// Reads an argument. An error names the field at fault.
pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, Error> {
    let deserializer = serde_wasm_bindgen::Deserializer::from(value);
    serde_path_to_error::deserialize(deserializer).map_err(|error| {
        let field = error.path().to_string();
        let cause = error.into_inner().to_string();
        Error::Request(match cause.rsplit_once("expected ") {
            Some((_, expected)) => format!("{field} must be {}", in_javascript_terms(expected)),
            None => format!("{field} is not valid: {cause}"),
        })
    })
}

/// serde says what it expected in Rust's terms.
fn in_javascript_terms(expected: &str) -> String {
    match expected {
        "u32" => "a whole number from 0 to 4294967295".into(),
        "f32" | "f64" => "a number".into(),
        "a sequence" => "an array".into(),
        _ => expected.chars().filter(|&letter| letter != '`').collect(),
    }
}

/// A result, through JSON text. One string crosses the boundary far sooner than the thousand
/// properties of a playlist would.
pub fn to_js(value: &impl Serialize) -> JsValue {
    // Neither step fails for the engine's types, whose keys are all strings.
    let json = serde_json::to_string(value).unwrap_or_default();
    js_sys::JSON::parse(&json).unwrap_or_default()
}

pub fn optional_record<T: Record>(bytes: Option<Vec<u8>>) -> Result<Option<T>, Error> {
    bytes.map(|bytes| T::from_bytes(&bytes)).transpose()
}
