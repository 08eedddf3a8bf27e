//! BERT's tokenizer: split at spaces and punctuation, then take the longest known piece of each
//! word in turn.

use crate::error::ModelError;
use crate::text::without_accents;
use std::collections::HashMap;

const LONGEST_WORD: usize = 100;

pub struct WordPiece {
    ids: HashMap<String, usize>,
    lower_case: bool,
    unknown: usize,
    first: usize,
    last: usize,
    pub size: usize,
}

/// Punctuation and ideographs are words of their own.
fn stands_alone(letter: char) -> bool {
    letter.is_ascii_punctuation()
        || matches!(
            letter,
            '¡' | '§' | '«' | '¶' | '·' | '»' | '¿' | '،' | '؟' | '।'
        )
        || matches!(letter, '\u{2010}'..='\u{2027}' | '\u{2030}'..='\u{205e}')
        || matches!(letter, '\u{3001}'..='\u{3011}')
        || matches!(letter, '\u{3400}'..='\u{9fff}' | '\u{ff01}'..='\u{ff0f}')
        || matches!(letter, '\u{ff1a}'..='\u{ff1f}')
}

impl WordPiece {
    pub fn new(vocabulary: &str, lower_case: bool) -> Result<Self, ModelError> {
        let ids: HashMap<String, usize> = vocabulary.lines().map(str::to_owned).zip(0..).collect();
        let id = |token: &'static str| ids.get(token).copied().ok_or(ModelError::NoToken(token));
        let unknown = id("[UNK]")?;
        let first = id("[CLS]")?;
        let last = id("[SEP]")?;
        Ok(Self {
            ids,
            lower_case,
            unknown,
            first,
            last,
            size: vocabulary.lines().count(),
        })
    }

    pub fn encode(&self, text: &str, most: usize) -> Vec<usize> {
        let text = if self.lower_case {
            without_accents(&text.to_lowercase())
        } else {
            text.to_owned()
        };
        let mut spaced = String::new();
        for letter in text.chars() {
            if stands_alone(letter) {
                spaced.extend([' ', letter, ' '])
            } else {
                spaced.push(letter)
            }
        }
        let pieces = spaced
            .split_whitespace()
            .flat_map(|word| self.pieces(word).unwrap_or(vec![self.unknown]));
        [self.first]
            .into_iter()
            .chain(pieces.take(most - 2))
            .chain([self.last])
            .collect()
    }

    fn pieces(&self, word: &str) -> Option<Vec<usize>> {
        let mut rest = Some(word).filter(|word| word.chars().count() <= LONGEST_WORD)?;
        let mut pieces = Vec::new();
        while !rest.is_empty() {
            let mark = if pieces.is_empty() { "" } else { "##" };
            let mut ends = rest
                .char_indices()
                .rev()
                .map(|(at, letter)| at + letter.len_utf8());
            let (end, id) = ends
                .find_map(|end| Some((end, *self.ids.get(&format!("{mark}{}", &rest[..end]))?)))?;
            pieces.push(id);
            rest = &rest[end..];
        }
        Some(pieces)
    }
}
