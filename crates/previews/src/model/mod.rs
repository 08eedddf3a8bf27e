//! A sentence-embedding model of the BERT family, from a folder as sentence-transformers saves it.

mod bert;
mod wordpiece;

use anyhow::{Context, Result, ensure};
use bert::Bert;
use serde_json::Value;
use std::path::Path;
use std::time::Instant;
use wordpiece::WordPiece;
use xxhash_rust::xxh64::xxh64;

/// Texts are run together up to this many tokens, and the deadline is looked at between runs.
const BATCH_TOKENS: usize = 512;

pub struct Model {
    tokenizer: WordPiece,
    bert: Bert,
    most_tokens: usize,
    first_token_only: bool,
    /// Tells apart models, whose embeddings cannot be compared.
    pub(crate) fingerprint: String,
}

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn unit(mut vector: Vec<f32>) -> Vec<f32> {
    let length = dot(&vector, &vector).sqrt().max(f32::MIN_POSITIVE);
    vector.iter_mut().for_each(|value| *value /= length);
    vector
}

/// Reads a file of the model, and names it in any error.
fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    std::fs::read(path)
        .map_err(Into::into)
        .and_then(|bytes| parse(&bytes))
        .with_context(|| path.display().to_string())
}

fn optional_json(path: &Path) -> Result<Value> {
    if path.exists() {
        load(path, |bytes| Ok(serde_json::from_slice(bytes)?))
    } else {
        Ok(Value::Null)
    }
}

impl Model {
    pub fn open(folder: &Path) -> Result<Self> {
        let config = load(&folder.join("config.json"), bert::Config::read)?;
        let lower_case =
            optional_json(&folder.join("tokenizer_config.json"))?["do_lower_case"] != false;
        let tokenizer = load(&folder.join("vocab.txt"), |bytes| {
            WordPiece::new(str::from_utf8(bytes)?, lower_case)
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
            ensure!(
                deadline.is_none_or(|deadline| Instant::now() < deadline),
                "it ran past its deadline"
            );
            let (mut batch, mut tokens) = (Vec::new(), 0);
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
                ensure!(
                    sum.iter().all(|value| value.is_finite()),
                    "the model gives values that are not numbers"
                );
                embeddings.push(unit(sum));
            }
        }
        Ok(embeddings)
    }
}
