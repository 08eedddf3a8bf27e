//! BERT's forward pass. Texts lie end to end, a row for each token, so no work is spent on padding.

use crate::error::{ModelError, Result};
use safetensors::{Dtype, SafeTensors};
use serde::Deserialize;
use songradio_linalg::{Accum, columns, columns_mut, multiply};

#[derive(Deserialize)]
pub struct Config {
    hidden_size: usize,
    intermediate_size: usize,
    num_attention_heads: usize,
    num_hidden_layers: usize,
    layer_norm_eps: f32,
    pub max_position_embeddings: usize,
}

impl Config {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let json: serde_json::Value = serde_json::from_slice(bytes)?;
        for (key, expected) in [
            ("model_type", "bert"),
            ("hidden_act", "gelu"),
            ("position_embedding_type", "absolute"),
        ] {
            if !json[key].is_null() && json[key] != expected {
                let found = json[key].clone();
                return Err(ModelError::Unsupported {
                    key,
                    expected,
                    found,
                }
                .into());
            }
        }
        let config: Self = serde_json::from_value(json)?;
        let sizes = [
            config.hidden_size,
            config.intermediate_size,
            config.max_position_embeddings,
        ];
        let heads_fit = config.hidden_size.checked_rem(config.num_attention_heads) == Some(0);
        if !heads_fit || sizes.iter().any(|&size| size < 2) {
            return Err(ModelError::Sizes.into());
        }
        Ok(config)
    }
}

/// A dense layer, or the scale and shift of a normalisation.
struct Weights {
    weight: Vec<f32>,
    bias: Vec<f32>,
}

struct Layer {
    query: Weights,
    key: Weights,
    value: Weights,
    merge: Weights,
    merge_norm: Weights,
    widen: Weights,
    narrow: Weights,
    narrow_norm: Weights,
}

pub struct Bert {
    pub dims: usize,
    heads: usize,
    epsilon: f32,
    words: Vec<f32>,
    positions: Vec<f32>,
    types: Vec<f32>,
    norm: Weights,
    layers: Vec<Layer>,
}

/// A tensor with at least `rows` rows, each of the shape `row`.
fn tensor(file: &SafeTensors, name: &str, rows: usize, row: &[usize]) -> Result<Vec<f32>> {
    let view = file
        .tensor(name)
        .or_else(|_| file.tensor(&format!("bert.{name}")));
    let view = view.map_err(|_| ModelError::NoTensor(name.to_owned()))?;
    let name = name.to_owned();
    let fits = view
        .shape()
        .split_first()
        .is_some_and(|(&found, rest)| found >= rows && rest == row);
    if !fits {
        let shape = view.shape().to_vec();
        return Err(ModelError::TensorShape { name, shape }.into());
    }
    let halves = || view.data().as_chunks().0.iter().copied();
    let mut values: Vec<f32> = match view.dtype() {
        Dtype::F32 => view
            .data()
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f32::from_le_bytes)
            .collect(),
        Dtype::F16 => halves()
            .map(|bytes| half::f16::from_le_bytes(bytes).to_f32())
            .collect(),
        Dtype::BF16 => halves()
            .map(|bytes| half::bf16::from_le_bytes(bytes).to_f32())
            .collect(),
        found => return Err(ModelError::TensorType { name, found }.into()),
    };
    values.truncate(rows * row.iter().product::<usize>());
    Ok(values)
}

impl Weights {
    fn apply(&self, input: &[f32]) -> Vec<f32> {
        let inputs = self.weight.len() / self.bias.len();
        let mut output = self.bias.repeat(input.len() / inputs);
        let weight = columns(&self.weight, inputs).transpose();
        multiply(
            columns_mut(&mut output, self.bias.len()),
            Accum::Add,
            weight,
            columns(input, inputs),
            1.0,
        );
        output
    }
}

/// `x·Φ(x)`, with erf by formula 7.1.28 of Abramowitz and Stegun, which needs no `exp` and so is
/// vectorised.
fn gelu(x: f32) -> f32 {
    const SERIES: [f32; 7] = [
        0.000_043_063_8,
        0.000_276_567_2,
        0.000_152_014_3,
        0.009_270_527,
        0.042_282_01,
        0.070_523_08,
        1.0,
    ];
    let z = (x.abs() * std::f32::consts::FRAC_1_SQRT_2).min(6.0);
    let tail = SERIES
        .iter()
        .fold(0.0, |sum, term| sum * z + term)
        .powi(16)
        .recip();
    0.5 * (x + x.abs() * (1.0 - tail))
}

impl Bert {
    pub fn new(config: &Config, safetensors: &[u8], vocabulary: usize) -> Result<Self> {
        let file = SafeTensors::deserialize(safetensors).map_err(ModelError::DamagedWeights)?;
        let dims = config.hidden_size;
        let wide = config.intermediate_size;
        let weights = |name: &str, rows: usize, row: &[usize]| -> Result<Weights> {
            let weight = tensor(&file, &format!("{name}.weight"), rows, row)?;
            Ok(Weights {
                weight,
                bias: tensor(&file, &format!("{name}.bias"), rows, &[])?,
            })
        };
        let layer = |number: usize| {
            let part = |name: &str, rows, row: &[usize]| {
                weights(&format!("encoder.layer.{number}.{name}"), rows, row)
            };
            Ok(Layer {
                query: part("attention.self.query", dims, &[dims])?,
                key: part("attention.self.key", dims, &[dims])?,
                value: part("attention.self.value", dims, &[dims])?,
                merge: part("attention.output.dense", dims, &[dims])?,
                merge_norm: part("attention.output.LayerNorm", dims, &[])?,
                widen: part("intermediate.dense", wide, &[dims])?,
                narrow: part("output.dense", dims, &[wide])?,
                narrow_norm: part("output.LayerNorm", dims, &[])?,
            })
        };
        let table = |name: &str, rows| {
            tensor(
                &file,
                &format!("embeddings.{name}_embeddings.weight"),
                rows,
                &[dims],
            )
        };
        Ok(Self {
            dims,
            heads: config.num_attention_heads,
            epsilon: config.layer_norm_eps,
            words: table("word", vocabulary)?,
            positions: table("position", config.max_position_embeddings)?,
            types: table("token_type", 1)?,
            norm: weights("embeddings.LayerNorm", dims, &[])?,
            layers: (0..config.num_hidden_layers)
                .map(layer)
                .collect::<Result<_>>()?,
        })
    }

    /// The last layer's state for every token of every text.
    pub fn run(&self, texts: &[Vec<usize>]) -> Vec<f32> {
        let mut states = Vec::new();
        let mut places = Vec::new();
        for (&token, position) in texts
            .iter()
            .flat_map(|text| text.iter().zip(self.positions.chunks(self.dims)))
        {
            states.extend_from_slice(&self.words[token * self.dims..][..self.dims]);
            places.extend(
                position
                    .iter()
                    .zip(&self.types)
                    .map(|(position, kind)| position + kind),
            );
        }
        self.add_and_normalise(&mut states, &places, &self.norm);
        for layer in &self.layers {
            let attended = layer.merge.apply(&self.attend(layer, &states, texts));
            self.add_and_normalise(&mut states, &attended, &layer.merge_norm);
            let mut wide = layer.widen.apply(&states);
            wide.iter_mut().for_each(|value| *value = gelu(*value));
            self.add_and_normalise(&mut states, &layer.narrow.apply(&wide), &layer.narrow_norm);
        }
        states
    }

    fn add_and_normalise(&self, states: &mut [f32], more: &[f32], norm: &Weights) {
        states
            .iter_mut()
            .zip(more)
            .for_each(|(state, more)| *state += more);
        for row in states.chunks_mut(self.dims) {
            let mean = row.iter().sum::<f32>() / self.dims as f32;
            let variance =
                row.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / self.dims as f32;
            let scale = (variance + self.epsilon).sqrt().recip();
            for ((value, weight), bias) in row.iter_mut().zip(&norm.weight).zip(&norm.bias) {
                *value = (*value - mean) * scale * weight + bias;
            }
        }
    }

    fn attend(&self, layer: &Layer, states: &[f32], texts: &[Vec<usize>]) -> Vec<f32> {
        let parts = [&layer.query, &layer.key, &layer.value].map(|weights| weights.apply(states));
        let width = self.dims / self.heads;
        let mut output = vec![0.0; states.len()];
        let mut first = 0;
        for tokens in texts.iter().map(Vec::len) {
            let mut shares = vec![0.0; tokens * tokens];
            for top in (0..self.dims).step_by(width) {
                let [queries, keys, values] = parts
                    .each_ref()
                    .map(|part| columns(part, self.dims).submatrix(top, first, width, tokens));
                let scale = (width as f32).sqrt().recip();
                multiply(
                    columns_mut(&mut shares, tokens),
                    Accum::Replace,
                    keys.transpose(),
                    queries,
                    scale,
                );
                shares.chunks_mut(tokens).for_each(softmax);
                let mixed =
                    columns_mut(&mut output, self.dims).submatrix_mut(top, first, width, tokens);
                multiply(mixed, Accum::Replace, values, columns(&shares, tokens), 1.0);
            }
            first += tokens;
        }
        output
    }
}

fn softmax(values: &mut [f32]) {
    let most = values.iter().copied().fold(f32::MIN, f32::max);
    // The floor keeps out subnormal numbers, which are slow.
    values
        .iter_mut()
        .for_each(|value| *value = (*value - most).max(-60.0).exp());
    let sum: f32 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= sum);
}
