//! Choosing a minute from a transcript.
//!
//! `avoid` finds sponsor reads and greetings, `subject` what the episode is about, and `candidates`
//! every run of sentences that could be the preview. The light path (`ranking`) and the main one
//! (`meaning`) differ only in how they tell that a candidate is on the subject.

mod avoid;
mod candidates;
mod meaning;
mod phrases;
mod ranking;
mod subject;
mod terms;

pub use candidates::Candidate;
pub use ranking::Choice;
pub use subject::keywords_of;
