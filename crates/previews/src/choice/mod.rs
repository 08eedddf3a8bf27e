//! Choosing a minute from a transcript. The two paths differ only in how they tell that a passage is on the subject.

mod avoid;
mod candidates;
mod meaning;
mod phrases;
mod subject;
mod terms;

pub use avoid::{Kind, LONGEST_PAUSE, Stretch};
pub use candidates::{Candidate, LONGEST, SHORTEST};
pub use subject::keywords_of;

use crate::model::Model;
use crate::sound::Sound;
use crate::transcript::{Sentence, Transcript};
use anyhow::{Result, ensure};
use phrases::{Phrases, Said};
use std::time::Instant;
use subject::Subject;

pub struct Choice<'a> {
    sentences: &'a [Sentence],
    title: &'a str,
    description: &'a str,
    avoid: Vec<Stretch>,
    subject: Subject,
    /// Never empty.
    candidates: Vec<Candidate>,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation, and never zero.
fn spread(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(
        &values
            .iter()
            .map(|value| (value - centre).powi(2))
            .collect::<Vec<_>>(),
    )
    .sqrt()
    .max(1e-6)
}

/// Each value as standard deviations above the mean.
pub fn standardised(values: Vec<f64>) -> Vec<f64> {
    let (centre, scale) = (mean(&values), spread(&values));
    values
        .iter()
        .map(|value| (value - centre) / scale)
        .collect()
}

/// The index of the highest score, and the first of equals.
pub fn highest(scores: &[f64]) -> usize {
    (0..scores.len())
        .rev()
        .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        .unwrap_or(0)
}

impl<'a> Choice<'a> {
    pub fn new(
        transcript: &'a Transcript,
        sound: Option<&Sound>,
        title: &'a str,
        description: &'a str,
    ) -> Result<Self> {
        let sentences = &transcript.sentences[..];
        let said: Vec<Said> = sentences
            .iter()
            .map(|sentence| Said::new(&sentence.text))
            .collect();
        let mut avoid = avoid::find(sentences, &said);
        let subject = Subject::new(sentences, &said, &avoid, title, description);
        avoid.extend(sound.iter().flat_map(|sound| sound.without_speech()));
        let mut candidates = candidates::find(sentences, &said, &avoid, sound);
        ensure!(
            !candidates.is_empty(),
            "the transcript's sentences take no time"
        );
        // A listener should hear at once what it is about, and soon what that is.
        let defines = Phrases::new(phrases::DEFINES);
        let explains: Vec<f64> = (0..said.len())
            .map(|at| {
                if said[at].has(&defines) {
                    subject.named_by(at)
                } else {
                    0.0
                }
            })
            .collect();
        for Candidate {
            sentences,
            start,
            end,
            flaws,
        } in &mut candidates
        {
            let soon = explains[sentences.clone()]
                .iter()
                .take(3)
                .copied()
                .fold(0.0, f64::max);
            *flaws += sound.map_or(0.0, |sound| sound.backing(*start, *end))
                - subject.named_by(sentences.start)
                - soon;
        }
        Ok(Self {
            sentences,
            title,
            description,
            avoid,
            subject,
            candidates,
        })
    }

    fn by_terms(&self) -> Vec<f64> {
        standardised(
            self.candidates
                .iter()
                .map(|it| self.subject.held_by(it.sentences.clone()))
                .collect(),
        )
    }

    pub fn light(&self) -> &Candidate {
        let scores: Vec<f64> = self
            .by_terms()
            .iter()
            .zip(&self.candidates)
            .map(|(score, it)| score - it.flaws)
            .collect();
        &self.candidates[highest(&scores)]
    }

    /// Also gives the embedding of the episode's subject.
    pub fn main(&self, model: &Model, deadline: Option<Instant>) -> Result<(&Candidate, Vec<f32>)> {
        meaning::choose(self, &|texts| model.embed(texts, deadline))
    }

    /// The stems that say most about the episode, with their weights.
    pub fn keywords(&self) -> Vec<(String, f32)> {
        self.subject
            .keywords()
            .into_iter()
            .map(|(stem, _, weight)| (stem.to_owned(), weight as f32))
            .collect()
    }

    /// The rules that a candidate breaks, because the episode has none that keeps them.
    pub fn shortcomings(&self, candidate: &Candidate) -> Vec<String> {
        let mut said = Vec::new();
        if !(SHORTEST..=LONGEST).contains(&(candidate.end - candidate.start)) {
            said.push(format!(
                "no run of whole sentences lasts {SHORTEST} to {LONGEST} seconds"
            ));
        }
        let mut kinds: Vec<&str> = self
            .avoid
            .iter()
            .filter(|it| it.overlap(candidate.start, candidate.end) > 0.0)
            .map(|it| it.kind.name())
            .collect();
        kinds.sort_unstable();
        kinds.dedup();
        if !kinds.is_empty() {
            said.push(format!(
                "no minute is clear, so this one may hold {}",
                kinds.join(" and ")
            ));
        }
        let edges = [
            self.sentences[candidate.sentences.start].start,
            self.sentences[candidate.sentences.end - 1].end,
        ];
        if edges.iter().any(|edge| !edge.marked) {
            said.push(
                "the transcript lacks punctuation here, so a cut may fall inside a sentence".into(),
            );
        }
        if edges.iter().any(|edge| edge.doubt > 5.0) {
            said.push(
                "the transcript has few times, so a cut is estimated and may be seconds off".into(),
            );
        }
        said
    }
}
