//! The `songradio` command.

mod build;
mod eval;
mod inputs;
mod output;
mod play;
mod preview;
mod progress;
mod publish;
mod serve;
mod state;
mod steering;
mod wrangler;

use clap::Parser;
use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

/// An endless, personal, never-repeating radio from one song.
#[derive(Parser)]
#[command(name = "songradio", version)]
enum Command {
    /// Turn a catalog into a bundle
    Build(build::Build),
    /// Print a radio
    Play(play::Play),
    /// Serve a bundle, its API and the player
    Serve(serve::Serve),
    /// Put a bundle into Workers KV, through wrangler
    Publish(publish::Publish),
    /// Score the radio on a catalog's own listens, beside baselines
    Eval(eval::Eval),
    /// Find the best minute of a podcast episode, or the hook of a song
    Preview(preview::Preview),
}

/// Unix time, in seconds. `SOURCE_DATE_EPOCH` stands in for the clock, so that a run can be repeated.
fn now() -> u32 {
    let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse().ok());
    fixed.unwrap_or_else(|| SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as u32))
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Build(build) => build.run(),
        Command::Play(play) => play.run(),
        Command::Serve(serve) => serve.run(),
        Command::Publish(publish) => publish.run(),
        Command::Eval(eval) => eval.run(),
        Command::Preview(preview) => preview.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
