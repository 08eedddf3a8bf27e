//! Values on their way across the boundary.

use js_sys::{Array, Float64Array};
use serde::de::DeserializeOwned;
use songradio_core::bundle::Kind;
use songradio_core::record::{Record, decode};
use songradio_core::{ChunkId, Error, Feature, Track};
use wasm_bindgen::prelude::*;

/// Thrown as `[code, message]`, or as `["missing", ids]` for chunks to supply before calling again.
pub fn thrown(error: Error) -> JsValue {
    match &error {
        Error::Missing(ids) => {
            Array::of2(&"missing".into(), &ids.iter().map(|&id| JsValue::from(pack(id))).collect::<Array>())
        }
        _ => Array::of2(&error.code().into(), &error.to_string().into()),
    }
    .into()
}

pub fn pack(id: ChunkId) -> u32 {
    u32::from(id.part) << 24 | (id.kind as u32) << 20 | id.number
}

pub fn unpack(id: u32) -> ChunkId {
    ChunkId { part: (id >> 24) as u8, kind: Kind::ALL[(id >> 20) as usize % Kind::ALL.len()], number: id & 0xf_ffff }
}

/// Reads what `pkg/src/local/encode.ts` wrote.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, JsValue> {
    decode(bytes).ok_or_else(|| thrown(Error::Request("the package and its engine do not match".into())))
}

pub fn record<T: Record>(bytes: Option<Vec<u8>>) -> Result<Option<T>, JsValue> {
    bytes.map(|bytes| T::from_bytes(&bytes)).transpose().map_err(thrown)
}

/// Tracks as one string and one array, which cross far quicker than objects do. `pkg/src/unpack.ts` reads them.
#[derive(Default)]
pub struct Packed {
    text: String,
    numbers: Vec<f64>,
}

impl Packed {
    pub fn push(&mut self, track: &Track, reason: &str, score: f64) {
        let optional = [&track.album, &track.release_date, &track.url, &track.audio_url, &track.image_url];
        let fixed = [&track.id, &track.title, &track.artist, reason]
            .into_iter()
            .chain(optional.map(|text| text.as_deref().unwrap_or("")));
        for text in fixed.chain(track.artists.iter().chain(&track.genres).map(String::as_str)) {
            self.text.push_str(text);
            self.text.push('\0');
        }
        let (plays, explicit) = (track.plays.map(|plays| plays as f64), track.explicit.map(f64::from));
        self.numbers.extend([track.artists.len() as f64, track.genres.len() as f64, score]);
        self.numbers.extend(
            [plays, explicit]
                .into_iter()
                .chain(Feature::ALL.map(|feature| track.features.get(feature)))
                .map(|value| value.unwrap_or(f64::NAN)),
        );
    }

    pub fn of(tracks: &[Track]) -> Self {
        let mut packed = Self::default();
        tracks.iter().for_each(|track| packed.push(track, "", 0.0));
        packed
    }

    /// `[text, numbers, more]`.
    pub fn finish(self, more: &JsValue) -> JsValue {
        Array::of3(&self.text.into(), &Float64Array::from(&self.numbers[..]), more).into()
    }
}
