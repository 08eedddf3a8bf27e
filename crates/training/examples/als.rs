//! The trainer alone, for `bench/training.py`: `als CELLS OUT LISTENERS TRACKS FACTORS REGULARISATION ROUNDS`.
//!
//! `CELLS` holds a `u32` listener, a `u32` track and an `f32` confidence for each listen. It writes the listeners'
//! factors and then the tracks' to `OUT`, and prints the seconds that it took.

use songradio_training::als::{Problem, Settings, fit};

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
    let cells: Vec<[u32; 3]> = bytemuck::pod_collect_to_vec(&std::fs::read(cells)?);
    let cells: Vec<_> = cells
        .iter()
        .map(|&[listener, track, bits]| (listener, track, f32::from_bits(bits)))
        .collect();
    let settings = Settings {
        factors: factors.parse()?,
        regularisation: regularisation.parse()?,
        alpha: 1.0,
    };
    let began = std::time::Instant::now();
    let fitted = fit(
        &Problem::new(listeners.parse()?, tracks.parse()?, &cells),
        settings,
        rounds.parse()?,
        &|| {},
    );
    println!("{}", began.elapsed().as_secs_f64());
    Ok(std::fs::write(
        out,
        bytemuck::cast_slice(&[fitted.listeners.values, fitted.tracks.values].concat()),
    )?)
}
