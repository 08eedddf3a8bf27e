use crate::inputs::InputFlags;
use crate::music::Music;
use crate::output;
use crate::progress::Bars;
use anyhow::{Context, Result};
use songradio_builder::shards::MAX_SHARDS;
use songradio_builder::synthetic::Synthetic;
use songradio_builder::{HotSize, Inputs, Report};
use songradio_store as store;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("catalog").required(true).args(["tracks", "demo"])))]
pub struct Build {
    #[command(flatten)]
    inputs: InputFlags,
    /// Build a generated catalog of made-up songs and listeners
    #[arg(long, conflicts_with = "embeddings")]
    demo: bool,
    /// The bundle's folder. A bundle already there is replaced in one step
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How much browsers and Workers hold: a number of tracks, or a size [default: 92MB]
    #[arg(long, value_name = "TRACKS_OR_SIZE")]
    hot: Option<HotSize>,
    /// Split the long tail into this many shards of like music, for several origins to serve
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MAX_SHARDS as i64))]
    shards: Option<u8>,
    /// Also write the player and the hot set to this folder, for any static host
    #[arg(long, value_name = "DIR")]
    site: Option<PathBuf>,
    /// What the player calls the catalog [default: the first file's name]
    #[arg(long)]
    name: Option<String>,
}

impl Build {
    pub fn run(self, player: songradio_origin::Player) -> Result<()> {
        let now = crate::now();
        let mut inputs = Inputs {
            hot: self.hot.unwrap_or_default(),
            shards: self.shards.map(usize::from),
            name: self.name,
            synthetic: self.demo,
            ..self.inputs.into()
        };
        let private = self.out.join(store::PRIVATE);
        if self.demo {
            std::fs::create_dir_all(&private).with_context(|| private.display().to_string())?;
            let demo = Synthetic {
                tracks: 12_000,
                listeners: 3000,
                seed: 1,
                today: now / 86_400,
            };
            // An origin makes the music, and a static site has none.
            let [tracks, listens] = if self.site.is_some() {
                demo.write(&private)?
            } else {
                demo.write_audible(&private)?
            };
            inputs.tracks.push(tracks);
            inputs.listens.push(listens);
            inputs.name.get_or_insert("Synthetic demo".into());
        }
        let music = Music::take_from(&mut inputs, &private)?;
        let report = songradio_builder::build(&inputs, &self.out, now, &Bars::default())?;
        let heard = music.map(|music| music.link(&private)).unwrap_or_default();
        if let Some(site) = &self.site {
            songradio_origin::write_site(&self.out, site, player)?;
        }
        output::print(&(heard + &summary(&report, &self.out)))
    }
}

pub fn summary(report: &Report, bundle: &Path) -> String {
    let more = format!(
        "\nThe full list is in {}\n",
        bundle.join(store::PRIVATE).join("report.txt").display()
    );
    format!("{report}{}", if report.is_abridged() { &more } else { "" })
}
