//! Prints the JSON Schema from which the npm package's types are generated.

use songradio_core::{Feedback, Manifest, Play, Reply, Request, Track};

fn main() {
    let schema = schemars::schema_for!((Request, Feedback, Play, Reply, Track, Manifest));
    println!("{}", schema.to_value());
}
