use crate::inputs::InputFlags;
use crate::output;
use crate::progress::Bars;
use anyhow::{Context, Result};
use songradio_builder::count;
use songradio_builder::eval::{Evaluation, MEASURES, Scores, evaluate};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("tracks", |tracks| tracks.required(true)))]
pub struct Eval {
    #[command(flatten)]
    inputs: InputFlags,
    /// How many listeners to test, at most
    #[arg(long, value_name = "N", default_value_t = 5000, value_parser = clap::value_parser!(u32).range(1..))]
    listeners: u32,
    /// Another number tests other listeners, seeds and hidden tracks
    #[arg(long, value_name = "N", default_value_t = 0)]
    split: u64,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Also write a report with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Eval {
    pub fn run(self) -> Result<()> {
        let (evaluation, report) = evaluate(
            &self.inputs.into(),
            self.listeners as usize,
            self.split,
            crate::now(),
            &Bars::default(),
        )?;
        eprintln!("{report}");
        output::print(&if self.json {
            serde_json::to_string(&evaluation)? + "\n"
        } else {
            table(&evaluation)
        })?;
        match &self.html {
            Some(path) => std::fs::write(path, evaluation.to_html()?)
                .with_context(|| path.display().to_string()),
            None => Ok(()),
        }
    }
}

fn table(evaluation: &Evaluation) -> String {
    let row = |known: &str, radio: &str, scores: &Scores| {
        let figures = scores.values().map(|value| format!("{value:.3}"));
        [known.to_owned(), count(scores.listeners), radio.to_owned()]
            .into_iter()
            .chain(figures)
            .collect()
    };
    let mut rows: Vec<Vec<String>> = evaluation
        .radios
        .iter()
        .map(|radio| row("all", radio.radio, &radio.all))
        .collect();
    for at in 0..evaluation
        .radios
        .first()
        .map_or(0, |radio| radio.by_depth.len())
    {
        rows.push(Vec::new());
        rows.extend(evaluation.radios.iter().map(|radio| {
            row(
                radio.by_depth[at].known_tracks,
                radio.radio,
                &radio.by_depth[at].scores,
            )
        }));
    }
    let header = ["Known tracks", "Listeners", "Radio"]
        .into_iter()
        .chain(MEASURES.map(|(name, _)| name));
    let hidden = if evaluation.split == "time" {
        "The latest"
    } else {
        "A random"
    };
    format!(
        "{hidden} fifth of each listener's tracks was hidden.\n\n{}",
        output::table(header, rows)
    )
}
