use crate::convert::{Packed, pack, parse, thrown, unpack};
use js_sys::{Array, Uint8Array};
use songradio_core::bundle::{Kind, Space};
use songradio_core::record::Record;
use songradio_core::search::{Aligned, Effort};
use songradio_core::{Catalog, IdKey, Manifest, Play, Searcher, Spot};
use wasm_bindgen::prelude::*;

/// A bundle's hot set.
#[wasm_bindgen]
pub struct Engine {
    pub(crate) catalog: Catalog,
    pub(crate) searcher: Searcher,
}

#[wasm_bindgen]
impl Engine {
    /// The path of the chunk that the constructor needs.
    #[wasm_bindgen(js_name = indexPath)]
    pub fn index_path(manifest: &[u8]) -> Result<String, JsValue> {
        Ok(parse::<Manifest>(manifest)?.index_chunk().map_err(thrown)?.path())
    }

    #[wasm_bindgen(constructor)]
    pub fn new(manifest: &[u8], index: &[u8]) -> Result<Self, JsValue> {
        Ok(Self { catalog: Catalog::open(parse(manifest)?, index).map_err(thrown)?, searcher: Searcher::default() })
    }

    /// The hot set's chunks that are not loaded. Bits 20 to 23 of an id are its kind.
    pub fn absent(&self) -> Vec<u32> {
        self.catalog.chunk_ids().into_iter().filter(|id| id.part == 0).map(pack).collect()
    }

    /// `[path, bytes]`.
    pub fn chunk(&self, id: u32) -> Result<Array, JsValue> {
        let chunk = self.catalog.chunk(unpack(id)).map_err(thrown)?;
        Ok(Array::of2(&chunk.path().into(), &chunk.bytes.into()))
    }

    pub fn supply(&mut self, id: u32, bytes: &Uint8Array) -> Result<(), JsValue> {
        let chunk = self.catalog.chunk(unpack(id)).map_err(thrown)?;
        let length = bytes.length() as usize;
        if length != chunk.bytes as usize {
            return Err(thrown(songradio_core::Error::ChunkSize {
                file: chunk.path(),
                expected: chunk.bytes as usize,
                found: length,
            }));
        }
        let mut buffer = Aligned::with_capacity(length);
        bytes.copy_to(buffer.grow(length));
        self.catalog.supply(unpack(id), buffer.freeze()).map_err(thrown)
    }

    /// Frees the titles and the index of words.
    #[wasm_bindgen(js_name = unloadText)]
    pub fn unload_text(&mut self) {
        self.catalog.unload(Kind::Details);
        self.catalog.unload(Kind::Words);
    }

    pub fn model(&self) -> Option<u64> {
        self.catalog.hot().model().map(|model| model.id)
    }

    /// How many vectors have been scored.
    pub fn scored(&self) -> f64 {
        self.searcher.scored as f64
    }

    pub fn row(&self, id: &str) -> Result<Option<u32>, JsValue> {
        self.catalog.hot_part().row_of(IdKey::new(id)).map_err(thrown)
    }

    #[wasm_bindgen(js_name = trackId)]
    pub fn track_id(&self, row: u32) -> Result<String, JsValue> {
        self.catalog.hot_part().track_id(row).map(str::to_owned).map_err(thrown)
    }

    pub fn vector(&self, row: u32) -> Vec<f32> {
        let point = self.catalog.hot_part().vectors(Space::Audio).point(row);
        let mut vector = vec![0.0; point.0.len()];
        point.add_to(&mut vector, 1.0);
        vector
    }

    /// The rows nearest to `row`, or else to `vector`, followed by the bits of their scores.
    pub fn nearest(
        &mut self,
        row: Option<u32>,
        vector: &[f32],
        keep: usize,
        expand: usize,
    ) -> Result<Vec<u32>, JsValue> {
        let part = self.catalog.hot_part();
        let query = match row {
            Some(row) if !part.vectors(Space::Audio).has(row) => return Ok(Vec::new()),
            Some(row) => part.vectors(Space::Audio).query(row),
            None => self.catalog.hot().query(vector).map_err(thrown)?,
        };
        let hits = part.nearest(&query, row, Effort { keep, expand }, &mut self.searcher);
        let mut found = vec![0; 2 * hits.len()];
        for (at, hit) in hits.iter().enumerate() {
            (found[at], found[hits.len() + at]) = (hit.row(), hit.score().to_bits());
        }
        Ok(found)
    }

    /// Packed tracks, and whether they are near matches only.
    pub fn search(&self, text: &str, limit: usize) -> Result<JsValue, JsValue> {
        let view = self.catalog.hot();
        let matches = view.find(text, limit).map_err(thrown)?;
        let tracks = view.tracks(matches.iter().map(|found| found.spot)).map_err(thrown)?;
        Ok(Packed::of(&tracks).finish(&matches.iter().any(|found| found.near).into()))
    }

    pub fn track(&self, row: u32) -> Result<JsValue, JsValue> {
        Ok(Packed::of(&[self.catalog.hot().track(Spot::new(0, row)).map_err(thrown)?]).finish(&JsValue::NULL))
    }

    pub fn genres(&self) -> Result<Array, JsValue> {
        Ok(self.catalog.hot().genres().map_err(thrown)?.iter().map(|genre| JsValue::from(&genre.name)).collect())
    }

    /// A listener's record from their plays.
    #[wasm_bindgen(js_name = foldIn)]
    pub fn fold_in(&self, plays: &[u8]) -> Result<Option<Vec<u8>>, JsValue> {
        let listener = songradio_core::fold_in(&self.catalog.hot(), &parse::<Vec<Play>>(plays)?).map_err(thrown)?;
        Ok(listener.map(|listener| listener.to_bytes()))
    }
}
