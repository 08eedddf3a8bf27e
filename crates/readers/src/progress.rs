//! How long work tells its caller how far it has come.

/// Receives the progress of long work. It may be called from several threads.
pub trait Progress: Sync {
    /// A new stage begins. `steps` is zero where its length is not known.
    fn stage(&self, name: &str, steps: usize);
    /// This many more steps of the stage are done.
    fn advance(&self, steps: usize);
}

/// A [`Progress`] that shows nothing.
pub struct Silent;

impl Progress for Silent {
    fn stage(&self, _: &str, _: usize) {}
    fn advance(&self, _: usize) {}
}
