//! JSON Lines, or one array of objects, which may be wrapped as in `{"tracks": [...]}`.

use super::{Cell, Row, SourceLocation, Visitor, limits};
use crate::error::{Error, Result};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};
use std::collections::HashMap;
use std::path::Path;

pub fn cell(value: &Value) -> Cell<'_> {
    match value {
        Value::Null => Cell::Empty,
        Value::String(text) => Cell::of(text),
        Value::Bool(truth) => Cell::owned(truth),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map_or(Cell::Empty, Cell::Number)
        }
        Value::Number(number) => Cell::owned(number),
        Value::Array(items) => Cell::List(items.iter().map(cell).collect()),
        // Web APIs give an artist or an album as an object.
        Value::Object(object) => object
            .get("name")
            .or(object.get("#text"))
            .map_or(Cell::Empty, cell),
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
        if let Some(word) = ["NaN", "-Infinity", "Infinity"]
            .iter()
            .find(|word| !quoted && plain.ends_with(**word))
        {
            plain.replace_range(plain.len() - word.len().., "null");
        }
    }
    plain
}

/// The rows of an object that is no row itself, and holds exactly one array of objects.
fn wrapped<'a>(object: &'a RawValue, visitor: &dyn Visitor) -> Option<Vec<&'a RawValue>> {
    let members: HashMap<String, &RawValue> = serde_json::from_str(object.get()).ok()?;
    let holds_objects = |value: &RawValue| {
        value
            .get()
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with('{'))
    };
    let mut arrays = members.iter().filter(|(_, value)| holds_objects(value));
    let is_row = members.keys().filter(|key| visitor.knows(key)).count() > 1;
    let (_, rows) = arrays
        .next()
        .filter(|_| !is_row && arrays.next().is_none())?;
    serde_json::from_str(rows.get()).ok()
}

fn object(item: &RawValue) -> std::result::Result<Map<String, Value>, &'static str> {
    limits::check_row(item.get().len())?;
    serde_json::from_str(item.get()).map_err(|cause| match cause.is_data() {
        true => "an object with named fields was expected",
        false => "this object is nested 128 deep or more, or holds a number or an escape that is out of range",
    })
}

pub fn read<'p>(path: &'p Path, text: &str, visitor: &mut dyn Visitor<'p>) -> Result<String> {
    let plain = (text.contains("NaN") || text.contains("Infinity")).then(|| without_nan(text));
    let text = plain.as_deref().unwrap_or(text);
    let is_array = text.trim_start().starts_with('[');
    let items: serde_json::Result<Vec<&RawValue>> = match is_array {
        true => serde_json::from_str(text),
        false => Deserializer::from_str(text).into_iter().collect(),
    };
    let items =
        items.map_err(|cause| Error::file(path, format!("this is not valid JSON: {cause}")))?;
    let inner = if let (false, [only]) = (is_array, &items[..]) {
        wrapped(only, visitor)
    } else {
        None
    };
    let form = if is_array || inner.is_some() {
        "a JSON array"
    } else {
        "JSON Lines"
    };
    let items = inner.unwrap_or(items);
    let each = |visit: &mut dyn FnMut(SourceLocation<'p>, Map<String, Value>) -> Result<()>| {
        let (mut place, mut counted) = (
            SourceLocation {
                path,
                unit: "line",
                number: 1,
            },
            0,
        );
        items.iter().enumerate().try_for_each(|(at, item)| {
            let start = item.get().as_ptr().addr() - text.as_ptr().addr();
            place.number += text[std::mem::replace(&mut counted, start)..start]
                .matches('\n')
                .count();
            let place = if at > 0 && place.number == 1 {
                SourceLocation {
                    path,
                    unit: "item",
                    number: at + 1,
                }
            } else {
                place
            };
            let object = object(item).map_err(|cause| Error::at(place, cause))?;
            if object.is_empty() {
                Ok(())
            } else {
                visit(place, object)
            }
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
        limits::check_columns(names.len()).map_err(|cause| Error::at(place, cause))
    })?;
    visitor.header(names)?;
    each(&mut |place, object| {
        let mut cells = vec![Cell::Empty; columns.len()];
        object
            .iter()
            .for_each(|(key, value)| cells[columns[key]] = cell(value));
        visitor.row(Row {
            place,
            cells: &cells,
        })
    })?;
    Ok(form.into())
}
