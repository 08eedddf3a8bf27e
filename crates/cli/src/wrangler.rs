//! The Worker's KV namespace, reached through the wrangler command.

use anyhow::{Context, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

/// wrangler sends 1,000 pairs to a request whatever their size, and a request may hold 100 MB of base64.
const BATCH_PAIRS: usize = 10_000;
const BATCH_BYTES: usize = 40_000_000;
/// Milliseconds before each try. Every call can be repeated, and local KV is often locked by a running Worker.
const PAUSES: [u64; 5] = [0, 300, 700, 1500, 3000];

#[derive(clap::Args)]
pub struct Wrangler {
    /// Write to Cloudflare. Without this, it is the local KV of 'wrangler dev'
    #[arg(long)]
    remote: bool,
    /// The Worker's settings [default: wrangler.toml here or above]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The folder of local KV, as for 'wrangler dev'
    #[arg(long, value_name = "DIR", conflicts_with = "remote")]
    persist_to: Option<PathBuf>,
    /// The wrangler program [default: 'npx --no wrangler']
    #[arg(long, value_name = "PROGRAM")]
    wrangler: Option<PathBuf>,
}

pub struct Pair<B> {
    pub key: String,
    pub value: B,
    pub metadata: Value,
}

impl Wrangler {
    fn kv(&self, arguments: &[&str], file: Option<&std::path::Path>) -> Result<Vec<u8>> {
        let mut command = Command::new(self.wrangler.as_deref().unwrap_or("npx".as_ref()));
        command
            .args(
                ["--no", "--", "wrangler"]
                    .iter()
                    .filter(|_| self.wrangler.is_none()),
            )
            .arg("kv")
            .args(arguments)
            .args(file);
        command.args([
            "--binding",
            "RADIO",
            if self.remote { "--remote" } else { "--local" },
        ]);
        for (flag, path) in [
            ("--config", &self.config),
            ("--persist-to", &self.persist_to),
        ] {
            command.args(
                path.iter()
                    .flat_map(|path| [OsString::from(flag), path.into()]),
            );
        }
        command
            .env("WRANGLER_HIDE_BANNER", "true")
            .stdin(Stdio::null());
        let mut said = Vec::new();
        for pause in PAUSES {
            std::thread::sleep(Duration::from_millis(pause));
            let output = command
                .output()
                .context("wrangler could not be run: install it, or name it with --wrangler")?;
            if output.status.success() {
                return Ok(output.stdout);
            }
            said = output.stderr;
        }
        let (call, said) = (arguments.join(" "), String::from_utf8_lossy(&said));
        bail!(
            "'wrangler kv {call}' failed. Run this again to go on from where it stopped.\n{}",
            said.trim()
        )
    }

    fn bulk(&self, arguments: &[&str], items: &[Value]) -> Result<()> {
        let failed = || {
            format!(
                "a batch for wrangler could not be written in {}",
                std::env::temp_dir().display()
            )
        };
        let file = tempfile::Builder::new()
            .suffix(".json")
            .tempfile()
            .with_context(failed)?;
        std::fs::write(&file, serde_json::to_vec(items)?).with_context(failed)?;
        self.kv(arguments, Some(file.path())).map(drop)
    }

    /// The keys that start with `prefix`, with their metadata.
    pub fn list(&self, prefix: &str) -> Result<HashMap<String, Value>> {
        let listed = self.kv(&["key", "list", &format!("--prefix={prefix}")], None)?;
        // Warnings may come before the list, which starts on a line of its own.
        let start = (0..listed.len())
            .find(|&at| listed[at] == b'[' && (at == 0 || listed[at - 1] == b'\n'))
            .unwrap_or(0);
        let keys: Vec<Value> = serde_json::from_slice(&listed[start..])
            .context("wrangler's list of keys could not be read")?;
        Ok(keys
            .into_iter()
            .filter_map(|mut key| Some((key["name"].as_str()?.to_owned(), key["metadata"].take())))
            .collect())
    }

    /// The key must be there.
    pub fn get(&self, key: &str) -> Result<Vec<u8>> {
        self.kv(&["key", "get", key], None)
    }

    pub fn put(&self, pairs: &[Pair<impl AsRef<[u8]>>], on_batch: &dyn Fn(usize)) -> Result<()> {
        let mut rest = pairs;
        while !rest.is_empty() {
            let mut bytes = 0;
            let fitting = rest.iter().take(BATCH_PAIRS).take_while(|pair| {
                bytes += pair.value.as_ref().len();
                bytes <= BATCH_BYTES
            });
            let batch;
            (batch, rest) = rest.split_at(fitting.count().max(1));
            let item = |Pair {
                            key,
                            value,
                            metadata,
                        }: &Pair<_>| json!({ "key": key, "value": BASE64_STANDARD.encode(value), "base64": true, "metadata": metadata });
            self.bulk(
                &["bulk", "put"],
                &batch.iter().map(item).collect::<Vec<_>>(),
            )?;
            on_batch(batch.len());
        }
        Ok(())
    }

    pub fn delete(&self, keys: &[&String]) -> Result<()> {
        keys.chunks(BATCH_PAIRS).try_for_each(|keys| {
            self.bulk(
                &["bulk", "delete", "--force=true"],
                &keys.iter().map(|key| json!(key)).collect::<Vec<_>>(),
            )
        })
    }
}
