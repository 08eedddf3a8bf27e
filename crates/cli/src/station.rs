use crate::steering::Steering;
use anyhow::{Context, Result, ensure};
use songradio_audio::library::LINKED;
use songradio_station::{Options, Source, Stage};
use songradio_store as store;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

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
    /// Where the audio is, for tracks whose audio_url is a relative path [default: the music that was built from]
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
    #[arg(long, value_name = "SECONDS", default_value_t = 300, value_parser = clap::value_parser!(u32).range(4..=3600))]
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
    pub fn run(self, player: songradio_origin::Player) -> Result<()> {
        let is_plain =
            (1..=200).contains(&self.name.len()) && !self.name.contains(char::is_control);
        ensure!(is_plain, "--name must be one line of at most 200 bytes");
        let is_web = |url: &String| url.starts_with("http://") || url.starts_with("https://");
        ensure!(
            self.relay.iter().all(is_web),
            "--relay needs a URL such as http://127.0.0.1:8000"
        );
        let runs = |stage| match &self.relay {
            Some(_) => stage == StageName::Broadcast,
            None => self.stage.is_empty() || self.stage.contains(&stage),
        };
        let bundle = || self.bundle.as_ref().context("this stage needs --bundle");
        let private = || bundle().map(|bundle| bundle.join(store::PRIVATE));
        let media = || {
            self.media
                .clone()
                .map_or_else(|| private().map(|private| private.join(LINKED)), Ok)
        };

        let mut stages = Vec::new();
        if runs(StageName::Pick) {
            let catalog = store::open(bundle()?)?;
            let request = self.steering.for_a_mix(&catalog.whole(), 20)?;
            ensure!(
                request.user_id.is_none(),
                "a station plays for everyone, so it takes no --user"
            );
            stages.push(Stage::Pick(Box::new((catalog, request))));
        }
        stages.extend(
            runs(StageName::Plan)
                .then(media)
                .transpose()?
                .map(Stage::Plan),
        );
        stages.extend(
            runs(StageName::Render)
                .then(media)
                .transpose()?
                .map(Stage::Render),
        );
        stages.extend(
            runs(StageName::Broadcast)
                .then(|| Stage::Broadcast(SocketAddr::new(self.host, self.port))),
        );
        if !runs(StageName::Broadcast) {
            println!("Working for the station '{}'", self.name);
        }
        let source = match (self.relay.clone(), self.redis) {
            (Some(url), _) => Source::Relay(url),
            (None, Some(url)) => Source::Redis(url),
            (None, None) => Source::Memory(private()?.join("heard.json")),
        };
        let options = Options {
            name: self.name,
            source,
            stages,
            buffer_seconds: self.buffer,
            pages: std::sync::Arc::new(move |name| songradio_origin::player_file(player, name)),
        };
        songradio_station::run(options, |address| {
            println!("On the air at http://{address}/ (the stream is /stream.mp3)")
        })
    }
}
