//! What can be wrong with audio that decodes.

/// Why audio gives no preview, or no clip.
#[derive(Debug, thiserror::Error)]
pub enum SoundError {
    /// An episode is over this many hours.
    #[error("it is longer than {0} hours")]
    TooLong(usize),
    /// A song is over this many minutes.
    #[error("it is too long for a song: over {0} minutes")]
    TooLongForSong(f64),
    /// Nothing in it is audible.
    #[error("it holds no sound")]
    Silent,
    /// A clip was asked of an episode that has only a transcript.
    #[error("there is no audio to cut a clip from")]
    NoAudio,
    /// The audio is this many seconds long, and the preview ends later.
    #[error("it ends at {0:.1} s, before the preview does")]
    EndsEarly(f64),
    /// The clip would have no loudness.
    #[error("it is silent during the preview")]
    SilentClip,
    /// The loudness meter refused the samples.
    #[error(transparent)]
    Loudness(#[from] ebur128::Error),
    /// The spectrum could not be taken.
    #[error(transparent)]
    Spectrum(#[from] realfft::FftError),
}
