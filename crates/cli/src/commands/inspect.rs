//! `songradio inspect`: shows how a build's files would be read, or checks a bundle.

use crate::flags::InputFlags;
use crate::output::{self, sanitize, shorten};
use crate::progress::ProgressDisplay;
use anyhow::{Result, bail};
use songradio_builder::inspect::{self, Column, Table};
use songradio_builder::{Inputs, count};
use songradio_core::Manifest;
use songradio_sql::postgres::without_password;
use std::path::{Path, PathBuf};

const CELL_WIDTH: usize = 40;

#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("subject").required(true).multiple(true).args(["tracks", "listens"])),
    after_help = "INPUT is a bundle's folder, or the files and flags of a build. \
                  Nothing is written."
)]
pub struct Inspect {
    #[command(flatten)]
    inputs: InputFlags,
}

impl Inspect {
    pub fn run(self) -> Result<()> {
        let inputs = Inputs::from(self.inputs);
        match &inputs.tracks[..] {
            [folder] if folder.is_dir() => inspect_bundle(folder),
            [manifest] if manifest.ends_with(Manifest::FILE) => {
                inspect_bundle(&manifest.with_file_name("."))
            }
            _ => inspect_files(inputs),
        }
    }
}

fn inspect_bundle(folder: &Path) -> Result<()> {
    let contents = inspect::bundle(folder, &ProgressDisplay::new())?;
    output::print(&contents.report.to_string())?;
    if !contents.faults.is_empty() {
        let faults: Vec<String> = contents.faults.iter().map(ToString::to_string).collect();
        bail!(
            "the bundle is not whole. Building it again mends it.\n{}",
            faults.join("\n")
        );
    }
    output::print("\nThe bundle is whole.\n")
}

fn inspect_files(mut inputs: Inputs) -> Result<()> {
    let mut survey = inspect::files(&inputs.files(), &ProgressDisplay::new());

    // Listens that were named as track files are read once more, as what they are.
    let listens: Vec<PathBuf> = survey
        .tables
        .iter()
        .filter(|table| table.looks_like_listens())
        .map(|table| table.path.clone())
        .collect();
    if !listens.is_empty() {
        for path in &listens {
            eprintln!(
                "{} looks like listens: build takes it with --listens",
                printable(path)
            );
        }
        inputs.tracks.retain(|path| !listens.contains(path));
        inputs.listens.extend(listens);
        survey = inspect::files(&inputs.files(), &ProgressDisplay::new());
    }

    // The columns come first, since they help most when the files could not be built from.
    for table in &survey.tables {
        output::print(&describe_table(table))?;
    }
    output::print(&survey.outcome?.to_string())
}

/// An input may be the URL of a database.
fn printable(path: &Path) -> String {
    without_password(&path.to_string_lossy())
}

fn describe_table(table: &Table) -> String {
    let mut header = vec!["Column", "Read as", "Filled", "First value"];
    if table
        .columns
        .iter()
        .any(|column| !column.understood.is_empty())
    {
        header.push("Understood as");
    }
    let mut rows = Vec::new();
    for column in &table.columns {
        let mut row = describe_column(column);
        row.truncate(header.len());
        rows.push(row);
    }

    format!(
        "{}: {} rows of {}; {}\n\n{}\n",
        printable(&table.path),
        count(table.rows),
        table.holds,
        sanitize(&table.form),
        output::table(header, rows)
    )
}

fn describe_column(column: &Column) -> Vec<String> {
    let cells = [
        &column.name,
        column.field.unwrap_or("(passed over)"),
        &count(column.filled),
        &column.written,
        &column.understood,
    ];
    cells
        .into_iter()
        .map(|cell| shorten(cell, CELL_WIDTH))
        .collect()
}
