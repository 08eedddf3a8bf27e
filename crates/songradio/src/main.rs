//! The `songradio` binary: the subcommands of `songradio-cli`, with the web player inside.
//!
//! It is a crate of its own so that all the rest compiles while the player is being built, and is
//! not compiled again when the player changes.

use songradio_cli::Player;
use std::process::ExitCode;

/// The files of `web/dist`. There are none if the player had not been built.
const PLAYER: Player = Player(include!(concat!(env!("OUT_DIR"), "/player.rs")));

fn main() -> ExitCode {
    songradio_cli::run(PLAYER)
}
