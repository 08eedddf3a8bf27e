use crate::{History, Taste, View};

/// What the host knows and a session does not.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// Days since 1970.
    pub today: u32,
    /// The listener's factors, if they have any.
    pub taste: Option<&'a Taste>,
    /// What the listener heard lately, if that is kept.
    pub history: Option<&'a History>,
}

impl<'a> Context<'a> {
    /// The listener's taste, unless its factors belong to another model than the bundle's.
    pub(super) fn usable_taste(&self, view: &View) -> Option<&'a Taste> {
        let model = view.model()?;
        self.taste.filter(|taste| taste.fits(model))
    }
}
