//! The OpenAPI document, generated from the types that the routes really take and give.

use crate::error::ErrorReply;
use crate::events::{Events, Stored};
use crate::listener::{Heard, ListenerState};
use crate::radio::{MAX_COUNT, Next};
use crate::tracks::{Found, MAX_QUERY_BYTES, MAX_RESULTS};
use crate::{Health, Route, spotify};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Map, Value, json};
use songradio_core::{Feature, Reply, Request, Track};

fn content<T: JsonSchema>(schemas: &mut SchemaGenerator) -> Value {
    json!({ "application/json": { "schema": schemas.subschema_for::<T>() } })
}

fn parameter(name: &str, schema: Value) -> Value {
    json!({ "name": name, "in": if name == "id" { "path" } else { "query" }, "required": matches!(name, "id" | "q"), "schema": schema })
}

fn limit(default: usize, most: usize) -> Value {
    parameter(
        "limit",
        json!({ "type": "integer", "minimum": 1, "maximum": most, "default": default }),
    )
}

fn parameters(route: Route) -> Vec<Value> {
    let text = |name| parameter(name, json!({ "type": "string" }));
    match route {
        Route::Search => {
            vec![
                parameter(
                    "q",
                    json!({ "type": "string", "maxLength": MAX_QUERY_BYTES }),
                ),
                limit(10, MAX_RESULTS),
            ]
        }
        Route::Track => vec![text("id")],
        Route::Listener => vec![text("user_id")],
        Route::Recommendations => {
            let bounds = Feature::ALL.into_iter().flat_map(|feature| {
                let schema =
                    json!({ "type": "number", "minimum": feature.range().start(), "maximum": feature.range().end() });
                ["min", "max", "target"].map(|bound| parameter(&format!("{bound}_{}", feature.name()), schema.clone()))
            });
            let named = ["seed_artists", "seed_genres", "seed_tracks", "market"].map(text);
            named
                .into_iter()
                .chain([limit(spotify::DEFAULT_LIMIT, spotify::MAX_LIMIT)])
                .chain(bounds)
                .collect()
        }
        _ => Vec::new(),
    }
}

pub fn openapi() -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    // A field with a default is optional coming in, and always there going out.
    let (taken, given) = (
        &mut settings.clone().for_deserialize().into_generator(),
        &mut settings.for_serialize().into_generator(),
    );
    let binary = json!({ "application/octet-stream": {} });
    let lists = |names: &[&str]| {
        let properties: Map<_, _> = names
            .iter()
            .map(|&name| (name.to_owned(), json!({ "type": "array" })))
            .collect();
        json!({ "application/json": { "schema": { "type": "object", "required": names, "properties": properties } } })
    };
    let mut paths = json!({});
    for (route, path, method) in Route::ALL.into_iter().flat_map(|(route, path, methods)| {
        methods.split(", ").map(move |method| (route, path, method))
    }) {
        let (summary, body, reply) = match (route, method) {
            (Route::Start, _) => (
                "Start a radio",
                Some(content::<Request>(taken)),
                Some(content::<Reply>(given)),
            ),
            (Route::Next, _) => (
                "Get its next batch",
                Some(content::<Next>(taken)),
                Some(content::<Reply>(given)),
            ),
            (Route::Events, _) => (
                "Store plays, skips and thumbs",
                Some(content::<Events>(taken)),
                Some(content::<Stored>(given)),
            ),
            (Route::Search, _) => (
                "Find tracks by title and artist",
                None,
                Some(content::<Found>(given)),
            ),
            (Route::Track, _) => ("Get a track", None, Some(content::<Track>(given))),
            (Route::Listener, "GET") => (
                "Get the caller's factors and history",
                None,
                Some(content::<ListenerState>(given)),
            ),
            (Route::Listener, "POST") => (
                "Add to the caller's history",
                Some(content::<Heard>(taken)),
                Some(content::<ListenerState>(given)),
            ),
            (Route::Listener, _) => ("Erase all that is stored of the caller", None, None),
            (Route::Candidates, _) => (
                "Long-tail candidates, for the npm package",
                Some(binary.clone()),
                Some(binary.clone()),
            ),
            (Route::Health, _) => (
                "The bundle and its age",
                None,
                Some(content::<Health>(given)),
            ),
            (Route::Recommendations, _) => (
                "Spotify's retired endpoint",
                None,
                Some(lists(&["tracks", "seeds"])),
            ),
            (Route::OpenApi, _) => ("This document", None, Some(lists(&["security"]))),
            (Route::GenreSeeds, _) => ("The catalog's genres", None, Some(lists(&["genres"]))),
        };
        let mut responses = json!({ "default": { "description": "A refusal or a failure", "content": content::<ErrorReply>(given) } });
        match reply {
            Some(content) => {
                responses["200"] = json!({ "description": "Done", "content": content })
            }
            None => responses["204"] = json!({ "description": "Done" }),
        }
        let operation = &mut paths[path][method.to_lowercase()];
        *operation =
            json!({ "summary": summary, "parameters": parameters(route), "responses": responses });
        body.into_iter().for_each(|content| {
            operation["requestBody"] = json!({ "required": true, "content": content })
        });
    }
    let mut schemas = Value::Object(
        taken
            .take_definitions(true)
            .into_iter()
            .chain(given.take_definitions(true))
            .collect(),
    );
    for request in ["Request", "Next"] {
        schemas[request]["properties"]["count"]["minimum"] = json!(1);
        schemas[request]["properties"]["count"]["maximum"] = json!(MAX_COUNT);
    }
    json!({
        "openapi": "3.1.0",
        "info": { "title": "songradio", "version": env!("CARGO_PKG_VERSION") },
        "security": [{}, { "listener": [] }],
        "paths": paths,
        "components": { "schemas": schemas, "securitySchemes": { "listener": { "type": "http", "scheme": "bearer", "bearerFormat": "JWT" } } },
    })
}
