use crate::inputs::InputFlags;
use crate::output::{self, plain};
use crate::progress::Bars;
use anyhow::{Result, bail};
use songradio_builder::inspect::{self, Column, Contents, Survey, Table};
use songradio_builder::{Inputs, count};
use songradio_core::Manifest;
use songradio_sql::postgres::without_password;
use std::path::Path;

const SHOWN_CHARACTERS: usize = 40;

#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("subject").required(true).multiple(true).args(["tracks", "listens"])),
    after_help = "INPUT is a bundle's folder, or the files and flags of a build. Nothing is written."
)]
pub struct Inspect {
    #[command(flatten)]
    inputs: InputFlags,
}

impl Inspect {
    pub fn run(self) -> Result<()> {
        let inputs = Inputs::from(self.inputs);
        match &inputs.tracks[..] {
            [folder] if folder.is_dir() => bundle(folder),
            [manifest] if manifest.ends_with(Manifest::FILE) => {
                bundle(&manifest.with_file_name("."))
            }
            _ => files(inputs),
        }
    }
}

fn bundle(folder: &Path) -> Result<()> {
    let Contents { report, faults } = inspect::bundle(folder, &Bars::default())?;
    output::print(&report.to_string())?;
    if !faults.is_empty() {
        let faults: Vec<String> = faults.iter().map(ToString::to_string).collect();
        bail!(
            "the bundle is not whole. Building it again mends it.\n{}",
            faults.join("\n")
        );
    }
    output::print("\nThe bundle is whole.\n")
}

fn files(mut inputs: Inputs) -> Result<()> {
    let mut survey = inspect::files(&inputs.files(), &Bars::default());
    let listens = survey
        .tables
        .iter()
        .filter(|table| table.looks_like_listens());
    let listens: Vec<_> = listens.map(|table| table.path.clone()).collect();
    if !listens.is_empty() {
        listens.iter().for_each(|path| {
            eprintln!(
                "{} looks like listens: build takes it with --listens",
                shown(path)
            )
        });
        inputs.tracks.retain(|path| !listens.contains(path));
        inputs.listens.extend(listens);
        survey = inspect::files(&inputs.files(), &Bars::default());
    }
    let Survey { tables, outcome } = survey;
    output::print(&tables.iter().map(columns).collect::<String>())?;
    output::print(&outcome?.to_string())
}

fn shown(path: &Path) -> String {
    without_password(&path.to_string_lossy())
}

fn columns(
    Table {
        path,
        holds,
        form,
        rows,
        columns,
    }: &Table,
) -> String {
    let short = |text: &str| match text.chars().nth(SHOWN_CHARACTERS) {
        Some(_) => plain(text)
            .chars()
            .take(SHOWN_CHARACTERS - 1)
            .chain(['…'])
            .collect(),
        None => plain(text),
    };
    let mut header = vec!["Column", "Read as", "Filled", "First value"];
    header.extend(
        columns
            .iter()
            .any(|column| !column.understood.is_empty())
            .then_some("Understood as"),
    );
    let row = |Column {
                   name,
                   field,
                   filled,
                   written,
                   understood,
               }: &Column| {
        let cells = [
            name,
            field.unwrap_or("(passed over)"),
            &count(*filled),
            written,
            understood,
        ];
        cells.into_iter().take(header.len()).map(short).collect()
    };
    let table = output::table(header.clone(), columns.iter().map(row).collect());
    format!(
        "{}: {} rows of {holds}; {}\n\n{table}\n",
        shown(path),
        count(*rows),
        plain(form)
    )
}
