use symphonia::core::errors::Error as Symphonia;

/// Why sound could not be read or written. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("it is not MP3, FLAC, Ogg Vorbis, AAC, ALAC, AIFF or WAV audio ({0})")]
    Unsupported(&'static str),
    #[error("it is damaged at {at:.1} s: {cause}")]
    Damaged { at: f64, cause: String },
    #[error("it is cut short: it holds {found:.1} s of the {declared:.1} s that it declares")]
    CutShort { found: f64, declared: f64 },
    #[error("it holds no sound")]
    Silent,
    #[error("it is longer than the limit of {0} hours")]
    TooLong(u32),
    #[error("two tracks are sounding, so a third must wait")]
    Overlapping,
    #[error("it could not be encoded: {0}")]
    Encoding(String),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn of(error: Symphonia, at: f64) -> Self {
        match error {
            Symphonia::Unsupported(what) => Self::Unsupported(what),
            Symphonia::IoError(error) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
                Self::Io(error)
            }
            Symphonia::IoError(_) => Self::Damaged {
                at,
                cause: "the file ends too soon".into(),
            },
            other => Self::Damaged {
                at,
                cause: other.to_string(),
            },
        }
    }
}
