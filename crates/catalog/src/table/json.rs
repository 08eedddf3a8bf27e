//! JSON Lines, or one array of objects.

use super::{Cell, Place, Row, Visitor};
use crate::error::{Error, Result};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};
use std::collections::HashMap;
use std::path::Path;

const MAX_KEYS: usize = 5000;

fn cell(value: &Value) -> Cell<'_> {
    match value {
        Value::Null => Cell::Empty,
        Value::String(text) => Cell::of(text),
        Value::Bool(truth) => Cell::owned(truth),
        Value::Number(number) if number.is_f64() => number.as_f64().map_or(Cell::Empty, Cell::Number),
        Value::Number(number) => Cell::owned(number),
        Value::Array(items) => Cell::List(items.iter().map(cell).collect()),
        // Web APIs give an artist or an album as an object.
        Value::Object(object) => object.get("name").or(object.get("#text")).map_or(Cell::Empty, cell),
    }
}

/// Python writes a missing number as a bare `NaN`, which is not JSON.
fn without_nan(text: &str) -> String {
    let (mut quoted, mut escaped) = (false, false);
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        plain.push(letter);
        quoted ^= letter == '"' && !escaped;
        escaped = quoted && letter == '\\' && !escaped;
        if let Some(word) = ["NaN", "-Infinity", "Infinity"].iter().find(|word| !quoted && plain.ends_with(**word)) {
            plain.replace_range(plain.len() - word.len().., "null");
        }
    }
    plain
}

pub fn read<'p>(path: &'p Path, text: &str, visitor: &mut dyn Visitor<'p>) -> Result<()> {
    let plain = (text.contains("NaN") || text.contains("Infinity")).then(|| without_nan(text));
    let text = plain.as_deref().unwrap_or(text);
    let items: serde_json::Result<Vec<&RawValue>> = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text),
        false => Deserializer::from_str(text).into_iter().collect(),
    };
    let items = items.map_err(|cause| Error::file(path, format!("this is not valid JSON: {cause}")))?;
    let each = |visit: &mut dyn FnMut(Place<'p>, Map<String, Value>) -> Result<()>| {
        let (mut place, mut counted) = (Place { path, unit: "line", number: 1 }, 0);
        items.iter().enumerate().try_for_each(|(at, item)| {
            let start = item.get().as_ptr().addr() - text.as_ptr().addr();
            place.number += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
            let place = if at > 0 && place.number == 1 { Place { path, unit: "item", number: at + 1 } } else { place };
            visit(
                place,
                serde_json::from_str(item.get())
                    .map_err(|_| Error::at(place, "an object with named fields was expected"))?,
            )
        })
    };

    // Objects may leave out fields, so the columns are known only once all have been seen.
    let (mut names, mut columns) = (Vec::new(), HashMap::new());
    each(&mut |place, object| {
        for (key, _) in object {
            columns.entry(key).or_insert_with_key(|key| {
                names.push(key.clone());
                names.len() - 1
            });
        }
        if names.len() > MAX_KEYS {
            Err(Error::at(place, "the objects have more than 5,000 different fields"))
        } else {
            Ok(())
        }
    })?;
    visitor.header(names)?;
    each(&mut |place, object| {
        let mut cells = vec![Cell::Empty; columns.len()];
        object.iter().for_each(|(key, value)| cells[columns[key]] = cell(value));
        if object.is_empty() { Ok(()) } else { visitor.row(Row { place, cells: &cells }) }
    })
}
