//! The `songradio` command.

mod analyze;
mod build;
mod cue_sheet;
mod eval;
mod inputs;
mod inspect;
mod mix;
mod music;
mod output;
mod play;
mod preview;
mod progress;
mod publish;
mod serve;
mod state;
mod station;
mod steering;
mod update;
mod wrangler;

pub use songradio_origin::Player;

use clap::{CommandFactory, Parser};
use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

/// An endless, personal, never-repeating radio from one song.
#[derive(Parser)]
#[command(name = "songradio", version)]
enum Command {
    /// Turn a catalog, or a folder of music, into a bundle
    Build(build::Build),
    /// Add tracks to a bundle, take tracks down, or choose its hot set again, without a build
    Update(update::Update),
    /// Show how a file's columns are understood, or what a bundle holds and whether it is whole
    Inspect(inspect::Inspect),
    /// Print a radio
    Play(play::Play),
    /// Write a radio to an audio file as a beat-matched mix, with a cue sheet
    Mix(mix::Mix),
    /// Find the tempo, beats, key and loudness of audio files
    Analyze(analyze::Analyze),
    /// Serve a bundle, its API and the player
    Serve(serve::Serve),
    /// Broadcast one endless mix, live, as MP3
    Station(station::Station),
    /// Put a bundle into Workers KV, through wrangler
    Publish(publish::Publish),
    /// Score the radio on a catalog's own listens, beside baselines
    Eval(eval::Eval),
    /// Find the best minute of a podcast episode, or the hook of a song
    Preview(preview::Preview),
    /// Print a script that completes these commands and their flags in a shell
    Completions { shell: clap_complete::Shell },
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "songradio", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

/// Unix time, in seconds. `SOURCE_DATE_EPOCH` stands in for the clock, so that a run can be repeated.
fn now() -> u32 {
    let fixed = std::env::var("SOURCE_DATE_EPOCH")
        .ok()
        .and_then(|seconds| seconds.parse().ok());
    fixed.unwrap_or_else(|| {
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .map_or(0, |time| time.as_secs() as u32)
    })
}

/// Runs the subcommand that the process's arguments name.
pub fn run(player: Player) -> ExitCode {
    let outcome = match Command::parse() {
        Command::Build(build) => build.run(player),
        Command::Update(update) => update.run(),
        Command::Inspect(inspect) => inspect.run(),
        Command::Play(play) => play.run(),
        Command::Mix(mix) => mix.run(),
        Command::Analyze(analyze) => analyze.run(),
        Command::Serve(serve) => serve.run(player),
        Command::Station(station) => station.run(player),
        Command::Publish(publish) => publish.run(),
        Command::Eval(eval) => eval.run(),
        Command::Preview(preview) => preview.run(),
        Command::Completions { shell } => completions(shell),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
