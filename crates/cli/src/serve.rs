use anyhow::Result;
use songradio_catalog::store;
use songradio_origin::{Options, serve};
use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Secrets, token keys and the CORS allow-list come from SONGRADIO_* variables: see docs/api.md.")]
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
    /// The SQLite file for history and events [default: private/origin.sqlite in the bundle]
    #[arg(long, value_name = "FILE")]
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
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let Self { bundle, port, host, state, media, previews, open, rate_limit, quiet } = self;
        let state = state.unwrap_or_else(|| bundle.join(store::PRIVATE).join("origin.sqlite"));
        let options = Options {
            bundle,
            address: SocketAddr::new(host, port),
            state,
            media,
            previews,
            open,
            rate_limit,
            log_requests: !quiet,
        };
        serve(options, |address| println!("Serving on http://{address}/"))
    }
}
