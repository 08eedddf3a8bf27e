//! The three stages before the broadcaster. Each runs until something fails.

pub mod pick;
pub mod plan;
pub mod render;

/// A failure that starting the stage again would not mend.
#[derive(Debug)]
pub struct Hopeless(pub String);

impl std::fmt::Display for Hopeless {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Hopeless {}
