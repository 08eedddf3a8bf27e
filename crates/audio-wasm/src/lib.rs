//! Bindings for analysis and mixing. `songradio/mix` hides all of them, and calls them in Web Workers.

mod bundle;
mod mix;

use serde::{Deserialize, Serialize};
use songradio_audio::{Analysis, Decoder, Media, Summary, Tags, analyze};
use wasm_bindgen::prelude::*;

/// What JavaScript keeps of a file, as bytes, to hand back for a mix or a bundle.
#[derive(Serialize, Deserialize)]
struct Kept {
    path: String,
    tags: Tags,
    analysis: Analysis,
}

impl Kept {
    fn read(bytes: &[u8]) -> Result<Self, JsError> {
        postcard::from_bytes(bytes)
            .map_err(|_| JsError::new("the package and its module do not match"))
    }
}

fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    value
        .serialize(&serde_wasm_bindgen::Serializer::new())
        .map_err(|error| JsError::new(&error.to_string()))
}

#[wasm_bindgen(getter_with_clone)]
pub struct Examined {
    pub kept: Vec<u8>,
    pub summary: JsValue,
    pub cover: Option<Vec<u8>>,
}

/// `path` stands in for missing tags.
#[wasm_bindgen]
pub fn examine(file: Vec<u8>, path: String) -> Result<Examined, JsError> {
    let mut decoder = Decoder::open(&Media::Bytes(file.into()))?;
    let (tags, cover) = decoder.tags();
    let kept = Kept {
        tags: tags.or_named(&path),
        analysis: analyze(&mut decoder)?,
        path,
    };
    Ok(Examined {
        summary: to_js(&Summary::of(&kept.tags, &kept.analysis))?,
        kept: postcard::to_allocvec(&kept).unwrap_or_default(),
        cover: cover.map(|cover| cover.bytes),
    })
}
