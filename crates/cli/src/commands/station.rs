//! `songradio station`: runs a live station, some of its stages, or a relay.

use crate::flags::{Steering, is_http_url};
use anyhow::{Context, Result, ensure};
use songradio_audio::library::MUSIC_LINK;
use songradio_origin::Player;
use songradio_station::{Options, Source, Stage};
use songradio_store as store;
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_NAME_BYTES: usize = 200;
/// How many tracks the path to `--to` takes.
const PATH_TRACKS: u32 = 20;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum StageName {
    Pick,
    Plan,
    Render,
    Broadcast,
}

#[derive(clap::Args)]
pub struct Station {
    /// The folder that 'songradio build' wrote. A relay or a lone broadcaster needs none
    #[arg(long, value_name = "DIR", required_unless_present_any = ["relay", "stage"])]
    bundle: Option<PathBuf>,
    /// Where the audio is, for tracks whose audio_url is a relative path
    /// [default: the music that was built from]
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    /// 0 takes any free port
    #[arg(long, value_name = "N", default_value_t = 8000)]
    port: u16,
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    host: IpAddr,
    /// What listeners see. It also names the station's keys in Redis
    #[arg(long, default_value = "songradio")]
    name: String,
    /// How much sound is kept ready
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    #[arg(value_parser = clap::value_parser!(u32).range(4..=3600))]
    buffer: u32,
    /// Keep the queues in Redis 6.2 or later, so that each stage can be stopped and started
    #[arg(long, value_name = "URL")]
    redis: Option<String>,
    /// Run only this stage, or these [default: all]
    #[arg(long, requires = "redis", value_delimiter = ',')]
    stage: Vec<StageName>,
    /// Repeat the station at this URL
    #[arg(long, value_name = "URL", conflicts_with_all = ["bundle", "media", "redis", "Steering"])]
    relay: Option<String>,
    #[command(flatten)]
    steering: Steering,
}

impl Station {
    pub fn run(self, player: Player) -> Result<()> {
        self.check_flags()?;
        let stages = self.stages()?;
        if !self.runs(StageName::Broadcast) {
            println!("Working for the station '{}'", self.name);
        }
        let options = Options {
            source: self.source()?,
            name: self.name,
            stages,
            buffer_seconds: self.buffer,
            pages: Arc::new(move |name| player.file(name)),
        };
        songradio_station::run(options, |address| {
            println!("On the air at http://{address}/ (the stream is /stream.mp3)")
        })?;
        Ok(())
    }

    fn check_flags(&self) -> Result<()> {
        let name_fits = (1..=MAX_NAME_BYTES).contains(&self.name.len());
        ensure!(
            name_fits && !self.name.contains(char::is_control),
            "--name must be one line of at most {MAX_NAME_BYTES} bytes"
        );
        ensure!(
            self.relay.as_deref().is_none_or(is_http_url),
            "--relay needs a URL such as http://127.0.0.1:8000"
        );
        Ok(())
    }

    /// Whether this process runs `stage`.
    fn runs(&self, stage: StageName) -> bool {
        if self.relay.is_some() {
            return stage == StageName::Broadcast;
        }
        self.stage.is_empty() || self.stage.contains(&stage)
    }

    fn stages(&self) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        if self.runs(StageName::Pick) {
            stages.push(self.pick_stage()?);
        }
        if self.runs(StageName::Plan) {
            let media = self.media_folder()?;
            stages.push(Stage::Plan { media });
        }
        if self.runs(StageName::Render) {
            let media = self.media_folder()?;
            stages.push(Stage::Render { media });
        }
        if self.runs(StageName::Broadcast) {
            let address = SocketAddr::new(self.host, self.port);
            stages.push(Stage::Broadcast { address });
        }
        Ok(stages)
    }

    fn pick_stage(&self) -> Result<Stage> {
        let catalog = store::open(self.bundle_folder()?)?;
        let request = self
            .steering
            .clone()
            .into_mix_request(&catalog.whole(), PATH_TRACKS)?;
        ensure!(
            request.user_id.is_none(),
            "a station plays for everyone, so it takes no --user"
        );
        Ok(Stage::Pick {
            catalog: Box::new(catalog),
            request: Box::new(request),
        })
    }

    fn source(&self) -> Result<Source> {
        if let Some(url) = self.relay.clone() {
            return Ok(Source::Relay { url });
        }
        if let Some(url) = self.redis.clone() {
            return Ok(Source::Redis { url });
        }
        let heard_file = self
            .bundle_folder()?
            .join(store::PRIVATE_FOLDER)
            .join("heard.json");
        Ok(Source::Memory { heard_file })
    }

    fn media_folder(&self) -> Result<PathBuf> {
        match &self.media {
            Some(folder) => Ok(folder.clone()),
            None => Ok(self
                .bundle_folder()?
                .join(store::PRIVATE_FOLDER)
                .join(MUSIC_LINK)),
        }
    }

    fn bundle_folder(&self) -> Result<&Path> {
        self.bundle.as_deref().context("this stage needs --bundle")
    }
}
