use serde::Serialize;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Error {
    pub status: u16,
    /// A stable name for programs to match on.
    pub code: &'static str,
    pub message: String,
}

#[derive(Serialize, schemars::JsonSchema)]
pub struct ErrorReply {
    pub error: Error,
}

impl Error {
    pub fn new(status: u16, code: &'static str, message: impl ToString) -> Self {
        Self {
            status,
            code,
            message: message.to_string(),
        }
    }

    pub fn invalid(message: impl ToString) -> Self {
        Self::new(400, "invalid_request", message)
    }

    pub fn unauthorized(message: impl ToString) -> Self {
        Self::new(401, "unauthorized", message)
    }

    pub fn not_found(message: impl ToString) -> Self {
        Self::new(404, "not_found", message)
    }

    pub fn too_large() -> Self {
        Self::new(413, "too_large", "the body is over 256 KiB")
    }

    pub fn unavailable(message: impl ToString) -> Self {
        Self::new(503, "unavailable", message)
    }
}

impl From<songradio_core::Error> for Error {
    fn from(error: songradio_core::Error) -> Self {
        match error {
            songradio_core::Error::Request(message) => Self::invalid(message),
            _ => Self::unavailable(error),
        }
    }
}
