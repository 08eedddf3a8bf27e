//! PostgreSQL's URLs, which the builder reads from and an origin keeps its state at.

mod error;
mod settings;
mod tls;
mod url;

pub use error::{SettingsError, describe_error};
pub use settings::connection_settings;
pub use url::{as_url, without_password};
