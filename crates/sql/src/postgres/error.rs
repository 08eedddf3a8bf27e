//! PostgreSQL's errors, in words for a user.

use std::error::Error;
use std::path::PathBuf;

/// Why a URL gives no settings to connect with. No message holds the URL or its password.
#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    /// The URL, or a setting in it, cannot be parsed.
    #[error("{}", describe_error(.0))]
    InvalidUrl(postgres::Error),
    /// The TLS library could not be set up.
    #[error("{0}")]
    Tls(rustls::Error),
    /// The server is to be verified, and no trusted certificate was found.
    #[error("there is no certificate to verify the server by: name a PEM file with sslrootcert")]
    NoRootCertificate {
        /// The file that was read, or `None` for the system's certificates.
        file: Option<PathBuf>,
    },
}

/// An error with its causes, which is where the library keeps the server's words.
pub fn describe_error(error: &postgres::Error) -> String {
    if let Some(from_server) = error.as_db_error() {
        return from_server.message().to_owned();
    }
    match error.source() {
        Some(cause) => format!("{error}: {cause}"),
        None => error.to_string(),
    }
}
