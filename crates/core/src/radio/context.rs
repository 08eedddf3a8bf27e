use crate::taste::with_reactions;
use crate::{History, IdKey, Result, Taste, View};

/// What the host knows and a session does not.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// Days since 1970.
    pub today: u32,
    /// What training found of the listener, if it knew them.
    pub taste: Option<&'a Taste>,
    /// What the listener heard and did lately, if that is kept.
    pub history: Option<&'a History>,
}

impl<'a> Context<'a> {
    /// The listener's taste with what they have done since training, if they have done anything.
    /// Of the tracks that the session has `rated`, only the thumbs count.
    pub(super) fn learn(&self, view: &View, rated: &[IdKey]) -> Result<Option<Taste>> {
        let reactions = self.history.map(|history| &history.reactions);
        reactions
            .filter(|reactions| !reactions.is_empty())
            .map(|reactions| with_reactions(view, self.taste, reactions, rated))
            .transpose()
    }

    /// This context with what [`Self::learn`] gave.
    pub(super) fn with(&self, learned: &'a Option<Taste>) -> Self {
        Self {
            taste: learned.as_ref().or(self.taste),
            ..*self
        }
    }

    /// The listener's factors, unless they belong to another model than the bundle's, or are zeros.
    pub(super) fn factors(&self, view: &View) -> Option<&'a [f32]> {
        let model = view.model()?;
        let factors = &self.taste.filter(|taste| taste.fits(model))?.factors;
        let has_direction = factors.iter().any(|&factor| factor != 0.0);
        has_direction.then_some(factors)
    }
}
