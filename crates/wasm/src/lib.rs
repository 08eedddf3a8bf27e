//! The engine's bindings. The npm package's hand-written API hides all of them.

mod convert;
mod engine;
mod station;

use songradio_core::record::Record;
use songradio_core::{History, IdKey, SongKey};
use wasm_bindgen::prelude::*;

/// Smaller than the default allocator, and quicker.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// The hash under which a listener's factors are stored.
#[wasm_bindgen(js_name = idKey)]
pub fn id_key(id: &str) -> u64 {
    IdKey::new(id).0
}

#[wasm_bindgen(js_name = recordHistory)]
pub fn record_history(history: Option<Vec<u8>>, session: u64, songs: &[u32], today: u32) -> Result<Vec<u8>, JsValue> {
    let mut history = convert::record::<History>(history)?.unwrap_or_default();
    history.record(session, songs.iter().map(|&song| SongKey(song)), today);
    Ok(history.to_bytes())
}
