//! Reading a file of listeners' tastes that stays in JavaScript's memory.

use crate::convert::Thrown;
use js_sys::Uint8Array;
use songradio_core::{ByteSource, IdKey, TasteFile};
use std::borrow::Cow;
use std::ops::Range;
use wasm_bindgen::prelude::*;

struct JsBytes<'a>(&'a Uint8Array);

impl ByteSource for JsBytes<'_> {
    fn size(&self) -> usize {
        self.0.length() as usize
    }

    fn read(&self, range: Range<usize>) -> Cow<'_, [u8]> {
        self.0
            .subarray(range.start as u32, range.end as u32)
            .to_vec()
            .into()
    }
}

/// One listener's stored taste, from a bundle's file of listeners.
#[wasm_bindgen(js_name = findTaste)]
pub fn find_taste(file: &Uint8Array, listener: &str) -> Result<Option<Vec<u8>>, Thrown> {
    let file = TasteFile::open(JsBytes(file))?;
    Ok(file.find(IdKey::new(listener))?.map(Cow::into_owned))
}
