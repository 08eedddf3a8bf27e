//! `songradio eval`: scores the radio, and its baselines, on a catalog's own listens.

use crate::flags::InputFlags;
use crate::progress::ProgressDisplay;
use crate::{clock, output};
use anyhow::{Context, Result};
use songradio_builder::count;
use songradio_builder::eval::{Evaluation, MEASURES, RadioScores, Scores, evaluate};
use std::path::PathBuf;

const COLD_CAPTION: &str =
    "Cold tracks: every listen of a fifth of the tracks was hidden, and those tracks were sought.";
const SIGNALS_CAPTION: &str = "What each signal adds: the NDCG with it, less the NDCG without.";

#[derive(clap::Args)]
#[command(mut_arg("tracks", |tracks| tracks.required(true)))]
pub struct Eval {
    #[command(flatten)]
    inputs: InputFlags,
    /// How many listeners to test, at most
    #[arg(long, value_name = "N", default_value_t = 5000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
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
            clock::now(),
            &ProgressDisplay::new(),
        )?;
        eprintln!("{report}");

        if self.json {
            output::print_json(&evaluation)?;
        } else {
            output::print(&format!(
                "{}\n\n{}\n{COLD_CAPTION}\n\n{}\n{SIGNALS_CAPTION}\n\n{}",
                caption(&evaluation),
                table(&evaluation),
                cold_table(&evaluation.cold),
                signal_table(&evaluation),
            ))?;
        }
        if let Some(path) = &self.html {
            let html = evaluation.to_html()?;
            std::fs::write(path, html).with_context(|| path.display().to_string())?;
        }
        Ok(())
    }
}

fn caption(evaluation: &Evaluation) -> &'static str {
    if evaluation.split == "time" {
        "The latest fifth of each listener's tracks was hidden."
    } else {
        "A random fifth of each listener's tracks was hidden."
    }
}

/// Each radio's scores over all listeners, and then for each group by how much is known of them.
fn table(evaluation: &Evaluation) -> String {
    let radios = &evaluation.radios;
    let mut rows = Vec::new();
    for radio in radios {
        rows.push(table_row("all", radio.radio, &radio.all));
    }

    let groups = radios.first().map_or(0, |radio| radio.by_depth.len());
    for index in 0..groups {
        // An empty row parts the groups.
        rows.push(Vec::new());
        for radio in radios {
            let group = &radio.by_depth[index];
            rows.push(table_row(group.known_tracks, radio.radio, &group.scores));
        }
    }

    scores_table(rows)
}

fn cold_table(radios: &[RadioScores]) -> String {
    let row = |radio: &RadioScores| table_row("all", radio.radio, &radio.all);
    scores_table(radios.iter().map(row).collect())
}

fn signal_table(evaluation: &Evaluation) -> String {
    let mut rows = Vec::new();
    for gain in &evaluation.signals {
        let [warm, cold] = [gain.ndcg, gain.cold_ndcg].map(|gain| format!("{gain:+.3}"));
        rows.push(vec![gain.signal.to_owned(), warm, cold]);
    }
    output::table(["Signal", "NDCG", "Cold NDCG"], rows)
}

fn scores_table(rows: Vec<Vec<String>>) -> String {
    let mut header = vec!["Known tracks", "Listeners", "Radio"];
    header.extend(MEASURES.map(|(name, _meaning)| name));
    output::table(header, rows)
}

fn table_row(known_tracks: &str, radio: &str, scores: &Scores) -> Vec<String> {
    let mut row = vec![
        known_tracks.to_owned(),
        count(scores.listeners),
        radio.to_owned(),
    ];
    row.extend(scores.values().map(|value| format!("{value:.3}")));
    row
}
