//! Turns a URL into the settings of a connection.

use super::error::SettingsError;
use super::tls;
use postgres::Config;
use std::path::Path;
use std::str::FromStr;
use tokio_postgres_rustls::MakeRustlsConnect;

/// How to connect to `url`. `C` is the `Config` of the blocking client or of the asynchronous one.
///
/// As with `psql`, `PGPASSWORD` stands in for a password, and the server's certificate is checked
/// under `sslmode=verify-full`, against `sslrootcert` or else the system's.
pub fn connection_settings<C: FromStr<Err = postgres::Error>>(
    url: &str,
) -> Result<(C, MakeRustlsConnect), SettingsError> {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));

    // The library does not know the settings that verify a server, so they are taken out.
    let mut settings = vec!["application_name=songradio".to_owned()];
    let mut verify = false;
    let mut root_file = None;
    for setting in query.split('&').filter(|setting| !setting.is_empty()) {
        match setting.split_once('=') {
            Some(("sslmode", "verify-full" | "verify-ca")) => verify = true,
            Some(("sslrootcert", "system")) => root_file = None,
            Some(("sslrootcert", path)) => root_file = Some(Path::new(path)),
            _ => settings.push(setting.to_owned()),
        }
    }
    if verify {
        settings.push("sslmode=require".to_owned());
    }

    let given: Config = parse(address, &settings)?;
    if given.get_password().is_none()
        && let Ok(password) = std::env::var("PGPASSWORD")
    {
        settings.push(format!("password={}", percent_encode(&password)));
    }
    if given.get_connect_timeout().is_none() {
        settings.push("connect_timeout=10".to_owned());
    }

    let tls = tls::connector(verify || root_file.is_some(), root_file)?;
    Ok((parse(address, &settings)?, tls))
}

fn parse<C: FromStr<Err = postgres::Error>>(
    address: &str,
    settings: &[String],
) -> Result<C, SettingsError> {
    let url = format!("{address}?{}", settings.join("&"));
    url.parse().map_err(SettingsError::InvalidUrl)
}

fn percent_encode(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02x}")).collect()
}
