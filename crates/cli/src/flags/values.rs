//! Parsers for the values of flags.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;

/// Splits `NAME=VALUE`, and trims both.
pub fn name_and_value(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("write it as NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// The same, where the value is a number.
pub fn name_and_number(text: &str) -> Result<(String, f64)> {
    let (name, value) = name_and_value(text)?;
    let number = value.parse().context("the value must be a number")?;
    Ok((name, number))
}

/// Parses an enum of the engine, which knows nothing of clap, from its names in JSON.
pub fn one_of<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

pub fn is_http_url(text: &str) -> bool {
    text.starts_with("http://") || text.starts_with("https://")
}
