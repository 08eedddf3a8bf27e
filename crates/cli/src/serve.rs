use anyhow::Result;
use songradio_builder::shards::{FAN_OUT, MAX_SHARDS};
use songradio_origin::{Options, Topology, serve};
use songradio_store as store;
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Secrets, token keys and the CORS allow-list come from SONGRADIO_* variables: see docs/api.md."
)]
pub struct Serve {
    /// The folder that 'songradio build' wrote. A new bundle there is taken up within seconds
    #[arg(long, value_name = "DIR")]
    bundle: PathBuf,
    /// 0 takes any free port
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value = "127.0.0.1")]
    host: IpAddr,
    /// History and events: an SQLite file, or a postgres:// URL [default: private/origin.sqlite in the bundle]
    #[arg(long, value_name = "FILE_OR_URL")]
    state: Option<PathBuf>,
    /// Serve this folder's audio and images, for tracks whose audio_url or image_url is a relative path
    #[arg(long, value_name = "DIR")]
    media: Option<PathBuf>,
    /// Also serve the feed of previews that 'songradio preview --out' keeps in this folder
    #[arg(long, value_name = "DIR")]
    previews: Option<PathBuf>,
    /// The demo mode, on loopback only: callers name their listener, with no token
    #[arg(long)]
    open: bool,
    /// Requests a minute for each listener or address; 0 for no limit [default: 0 on loopback, else 600]
    #[arg(long, value_name = "N")]
    rate_limit: Option<u32>,
    /// Do not log each request
    #[arg(long)]
    quiet: bool,
    /// The shards that this origin holds, such as 1-3,7, or none [default: all, searched without peers]
    #[arg(long, value_name = "LIST", value_parser = shards)]
    shards: Option<Numbers>,
    /// Another origin and its shards, such as 4-6=http://10.0.0.2:8080. Two that share a shard are its replicas
    #[arg(long, value_name = "LIST=URL", value_parser = peer, requires = "shards")]
    peer: Vec<(Numbers, String)>,
    /// How many of the nearest shards a radio searches [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..), requires = "shards")]
    fan_out: Option<u8>,
}

/// Under this name, clap takes the list as one value.
type Numbers = Vec<usize>;

fn shards(list: &str) -> Result<Numbers, String> {
    let number = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|number| (1..=MAX_SHARDS).contains(number))
    };
    let range = |text: &str| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        Some(number(first)?..=number(last)?).filter(|range| !range.is_empty())
    };
    let ranges: Option<Vec<_>> = list
        .split(',')
        .filter(|_| list != "none")
        .map(range)
        .collect();
    let ranges = ranges.ok_or(format!(
        "give numbers from 1 to {MAX_SHARDS} and ranges of them, such as 1-3,7"
    ))?;
    Ok(ranges.into_iter().flatten().collect())
}

fn peer(text: &str) -> Result<(Numbers, String), String> {
    let is_url = |url: &str| url.starts_with("http://") || url.starts_with("https://");
    let (list, url) = text
        .split_once('=')
        .filter(|(_, url)| is_url(url))
        .ok_or("write it as 4-6=http://HOST:PORT")?;
    Ok((shards(list)?, url.to_owned()))
}

impl Serve {
    pub fn run(self, player: songradio_origin::Player) -> Result<()> {
        let Self {
            bundle,
            port,
            host,
            state,
            media,
            previews,
            open,
            rate_limit,
            quiet,
            shards,
            peer,
            fan_out,
        } = self;
        let topology = shards.map(|own| Topology {
            own,
            peers: peer,
            fan_out: fan_out.map_or(FAN_OUT, usize::from),
        });
        let state = state.unwrap_or_else(|| bundle.join(store::PRIVATE).join("origin.sqlite"));
        let options = Options {
            bundle,
            address: SocketAddr::new(host, port),
            state,
            media,
            previews,
            open,
            rate_limit,
            player,
            log_requests: !quiet,
        };
        serve(options, topology, |address| {
            println!("Serving on http://{address}/")
        })
    }
}
