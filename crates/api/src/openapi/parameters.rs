//! The parameters in each route's path and query string.

use crate::Route;
use crate::handlers::spotify::RECOMMENDATIONS_LIMIT;
use crate::handlers::tracks::{MAX_SEARCH_BYTES, SEARCH_LIMIT};
use crate::request::Limit;
use serde_json::{Value, json};
use songradio_core::Feature;

pub fn parameters(route: Route) -> Vec<Value> {
    match route {
        Route::Search => {
            let text = json!({ "type": "string", "maxLength": MAX_SEARCH_BYTES });
            vec![required("q", "query", text), limit(SEARCH_LIMIT)]
        }
        Route::Track => vec![required("id", "path", json!({ "type": "string" }))],
        Route::Listener => vec![optional_text("user_id")],
        Route::Recommendations => recommendations_parameters(),
        _ => Vec::new(),
    }
}

fn recommendations_parameters() -> Vec<Value> {
    let mut parameters = vec![
        optional_text("seed_artists"),
        optional_text("seed_genres"),
        optional_text("seed_tracks"),
        optional_text("market"),
        limit(RECOMMENDATIONS_LIMIT),
    ];
    for feature in Feature::ALL {
        let range = feature.range();
        let schema = json!({ "type": "number", "minimum": range.start(), "maximum": range.end() });
        for bound in ["min", "max", "target"] {
            let name = format!("{bound}_{}", feature.name());
            parameters.push(optional(&name, schema.clone()));
        }
    }
    parameters
}

fn limit(Limit { default, max }: Limit) -> Value {
    let schema = json!({ "type": "integer", "minimum": 1, "maximum": max, "default": default });
    optional("limit", schema)
}

fn optional_text(name: &str) -> Value {
    optional(name, json!({ "type": "string" }))
}

fn optional(name: &str, schema: Value) -> Value {
    json!({ "name": name, "in": "query", "required": false, "schema": schema })
}

fn required(name: &str, location: &str, schema: Value) -> Value {
    json!({ "name": name, "in": location, "required": true, "schema": schema })
}
