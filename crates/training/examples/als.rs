//! The trainer alone, for `bench/training.py`.
//!
//! Usage: `als CELLS OUT LISTENERS TRACKS FACTORS REGULARISATION ROUNDS`
//!
//! `CELLS` holds a `u32` listener, a `u32` track and an `f32` confidence for each listen. It writes
//! the listeners' factors and then the tracks' to `OUT`, and prints the seconds that it took.

use songradio_training::als::{self, Interaction, Interactions, Settings};
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [
        cells,
        out,
        listeners,
        tracks,
        factors,
        regularisation,
        rounds,
    ] = &arguments[..]
    else {
        return Err("it takes seven arguments".into());
    };
    let cells: Vec<Interaction> = bytemuck::pod_collect_to_vec(&std::fs::read(cells)?);
    let settings = Settings {
        factors: factors.parse()?,
        regularisation: regularisation.parse()?,
        alpha: 1.0,
    };

    let started = Instant::now();
    let interactions = Interactions::new(listeners.parse()?, tracks.parse()?, &cells);
    let fitted = als::fit(&interactions, settings, rounds.parse()?, &|| {});
    println!("{}", started.elapsed().as_secs_f64());

    let values = [fitted.listeners.values, fitted.tracks.values].concat();
    std::fs::write(out, bytemuck::cast_slice(&values))?;
    Ok(())
}
