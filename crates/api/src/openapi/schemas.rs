//! The JSON Schemas of the bodies of requests and replies.

use crate::handlers::radio::MAX_COUNT;
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Map, Value, json};

/// Collects the definition of each type that an operation refers to.
///
/// There are two generators, because a field with a default is optional in a request and always
/// there in a reply.
pub struct Schemas {
    requests: SchemaGenerator,
    replies: SchemaGenerator,
}

impl Schemas {
    pub fn new() -> Self {
        let mut settings = SchemaSettings::draft2020_12();
        settings.definitions_path = "/components/schemas".into();
        Self {
            requests: settings.clone().for_deserialize().into_generator(),
            replies: settings.for_serialize().into_generator(),
        }
    }

    /// The `content` of a request whose body is a `T`.
    pub fn request<T: JsonSchema>(&mut self) -> Value {
        json_content(self.requests.subschema_for::<T>().into())
    }

    /// The `content` of a response whose body is a `T`.
    pub fn reply<T: JsonSchema>(&mut self) -> Value {
        json_content(self.replies.subschema_for::<T>().into())
    }

    /// The document's `components.schemas`.
    pub fn into_definitions(mut self) -> Value {
        let mut definitions = self.requests.take_definitions(true);
        definitions.extend(self.replies.take_definitions(true));
        let mut definitions = Value::Object(definitions);

        // The engine's own type does not know this bound, which is the API's.
        for name in ["Request", "Next"] {
            let count = &mut definitions[name]["properties"]["count"];
            count["minimum"] = json!(1);
            count["maximum"] = json!(MAX_COUNT);
        }
        definitions
    }
}

/// The `content` of a body that has no Rust type: an object with an array under each of `names`.
pub fn object_of_arrays(names: &[&str]) -> Value {
    let properties: Map<_, _> = names
        .iter()
        .map(|&name| (name.to_owned(), json!({ "type": "array" })))
        .collect();
    json_content(json!({ "type": "object", "required": names, "properties": properties }))
}

pub fn binary_content() -> Value {
    json!({ "application/octet-stream": {} })
}

fn json_content(schema: Value) -> Value {
    json!({ "application/json": { "schema": schema } })
}
