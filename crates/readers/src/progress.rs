/// Hears how long work is going. It may be called from several threads.
pub trait Progress: Sync {
    /// A new stage begins. `steps` is zero where its length is not known.
    fn stage(&self, name: &str, steps: usize);
    fn advance(&self, steps: usize);
}

pub struct Silent;

impl Progress for Silent {
    fn stage(&self, _: &str, _: usize) {}
    fn advance(&self, _: usize) {}
}
