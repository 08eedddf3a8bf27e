//! What `songradio serve` is told.

use crate::Player;
use std::net::SocketAddr;
use std::path::PathBuf;

/// How to run an origin.
pub struct Options {
    /// The bundle's folder, which is watched for a new bundle.
    pub bundle: PathBuf,
    /// Where to listen.
    pub address: SocketAddr,
    /// Where listeners' ledgers and events are kept: a file, or PostgreSQL's URL.
    pub state: PathBuf,
    /// A folder of audio to serve, in place of the one that the bundle was built from.
    pub media: Option<PathBuf>,
    /// The folder that `songradio preview --out` wrote.
    pub previews: Option<PathBuf>,
    /// Callers need no token, and are whoever they say they are.
    pub open: bool,
    /// Requests a minute for each caller, or zero for no limit.
    /// By default there is one only beyond loopback.
    pub rate_limit: Option<u32>,
    /// Log a line for each request.
    pub log_requests: bool,
    /// The pages to serve.
    pub player: Player,
}
