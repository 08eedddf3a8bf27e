//! Counts how often each hard case came up.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Coverage {
    pub batches: usize,
    pub cases: BTreeMap<&'static str, usize>,
}

impl Coverage {
    /// The case is listed even if it has not happened.
    pub fn count_if(&mut self, case: &'static str, happened: bool) {
        *self.cases.entry(case).or_default() += usize::from(happened);
    }

    pub fn unseen_cases(&self) -> Vec<&'static str> {
        let unseen = self.cases.iter().filter(|&(_, &count)| count == 0);
        unseen.map(|(&case, _)| case).collect()
    }
}
