//! The Worker's variables and secrets.

use worker::Env;

/// A variable or a secret, as text whatever its type. An empty one counts as missing.
pub fn text(env: &Env, name: &str) -> Option<String> {
    let value = worker::js_sys::Reflect::get(env, &name.into()).ok()?;
    let text = value
        .as_string()
        .or(value.as_f64().map(|number| number.to_string()))
        .or(value.as_bool().map(|truth| truth.to_string()));
    text.filter(|text| !text.is_empty())
}

pub fn number(env: &Env, name: &str) -> Option<u64> {
    text(env, name)?.parse().ok()
}
