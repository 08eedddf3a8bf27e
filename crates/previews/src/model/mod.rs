//! A sentence-embedding model of the BERT family, from a folder as sentence-transformers saves it.
//!
//! The forward pass is our own, since an inference library would add minutes to the first build.

mod bert;
mod wordpiece;

use crate::error::{Locate, ModelError, Result};
use crate::stats::unit;
use bert::Bert;
use serde_json::Value;
use std::path::Path;
use std::time::Instant;
use wordpiece::WordPiece;
use xxhash_rust::xxh64::xxh64;

/// Texts are run together up to this many tokens, and the deadline is looked at between runs.
const BATCH_TOKENS: usize = 512;

/// Turns text into vectors that are close where the meanings are.
pub struct Model {
    tokenizer: WordPiece,
    bert: Bert,
    most_tokens: usize,
    first_token_only: bool,
    /// Tells apart models, whose embeddings cannot be compared.
    pub(crate) fingerprint: String,
}

/// Reads a file of the model, and names it in any error.
fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    std::fs::read(path)
        .map_err(Into::into)
        .and_then(|bytes| parse(&bytes))
        .at(path.display())
}

fn optional_json(path: &Path) -> Result<Value> {
    if path.exists() {
        load(path, |bytes| Ok(serde_json::from_slice(bytes)?))
    } else {
        Ok(Value::Null)
    }
}

impl Model {
    /// Reads the configuration, the vocabulary and the weights.
    pub fn open(folder: &Path) -> Result<Self> {
        let config = load(&folder.join("config.json"), bert::Config::read)?;
        let lower_case =
            optional_json(&folder.join("tokenizer_config.json"))?["do_lower_case"] != false;
        let tokenizer = load(&folder.join("vocab.txt"), |bytes| {
            let vocabulary = str::from_utf8(bytes).map_err(ModelError::Vocabulary)?;
            Ok(WordPiece::new(vocabulary, lower_case)?)
        })?;
        let (bert, fingerprint) = load(&folder.join("model.safetensors"), |bytes| {
            Ok((
                Bert::new(&config, bytes, tokenizer.size)?,
                format!("{:016x}", xxh64(bytes, 0)),
            ))
        })?;
        let asked =
            optional_json(&folder.join("sentence_bert_config.json"))?["max_seq_length"].as_u64();
        let most_tokens = (asked.unwrap_or(256) as usize).clamp(2, config.max_position_embeddings);
        let first_token_only =
            optional_json(&folder.join("1_Pooling/config.json"))?["pooling_mode_cls_token"] == true;
        Ok(Self {
            tokenizer,
            bert,
            most_tokens,
            first_token_only,
            fingerprint,
        })
    }

    /// An embedding of length one for each text. It runs on the calling thread alone.
    pub fn embed(&self, texts: &[&str], deadline: Option<Instant>) -> Result<Vec<Vec<f32>>> {
        let mut waiting = texts
            .iter()
            .map(|text| self.tokenizer.encode(text, self.most_tokens))
            .peekable();
        let mut embeddings = Vec::new();
        while waiting.peek().is_some() {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(ModelError::Deadline.into());
            }
            let mut batch = Vec::new();
            let mut tokens = 0;
            while let Some(text) = waiting.next_if(|_| tokens < BATCH_TOKENS) {
                tokens += text.len();
                batch.push(text);
            }
            let states = self.bert.run(&batch);
            let mut rows = states.chunks(self.bert.dims);
            for text in &batch {
                let mut sum = vec![0.0; self.bert.dims];
                for (_, row) in rows
                    .by_ref()
                    .take(text.len())
                    .enumerate()
                    .filter(|it| it.0 == 0 || !self.first_token_only)
                {
                    sum.iter_mut()
                        .zip(row)
                        .for_each(|(sum, value)| *sum += value);
                }
                if !sum.iter().all(|value| value.is_finite()) {
                    return Err(ModelError::NotFinite.into());
                }
                embeddings.push(unit(sum));
            }
        }
        Ok(embeddings)
    }
}
