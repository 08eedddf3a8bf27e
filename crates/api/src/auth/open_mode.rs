//! The open mode, for demos: callers on this machine name their listener, with no token.

use crate::Config;
use http::header::{HOST, ORIGIN};
use http::uri::Authority;
use http::{HeaderMap, HeaderValue};
use std::net::IpAddr;

/// The mode holds only for requests that come from this machine, are addressed to it, and are not
/// sent by another site's page.
pub fn is_open(config: &Config, headers: &HeaderMap, client_address: &str) -> bool {
    config.open
        && is_loopback_address(client_address)
        && headers.get(HOST).is_some_and(is_loopback_host)
        && headers.get(ORIGIN).is_none_or(is_loopback_site)
}

fn is_loopback_host(host: &HeaderValue) -> bool {
    host.to_str().is_ok_and(is_loopback_authority)
}

fn is_loopback_site(site: &HeaderValue) -> bool {
    let site = site.to_str().unwrap_or("");
    site.split_once("://")
        .is_some_and(|(_scheme, authority)| is_loopback_authority(authority))
}

/// Whether a host name or an address, with or without a port, is this machine.
fn is_loopback_authority(authority: &str) -> bool {
    let Ok(authority) = authority.parse::<Authority>() else {
        return false;
    };
    let host = authority.host().trim_matches(['[', ']']);
    host == "localhost" || is_loopback_address(host)
}

fn is_loopback_address(address: &str) -> bool {
    address
        .parse::<IpAddr>()
        .is_ok_and(|address| address.is_loopback())
}
