//! Quotes that a CSV parser would misread without a word.

use std::borrow::Cow;

/// The offset of a quoted cell that does not end as one should. A parser would swallow the rows
/// after it.
pub fn find_unclosed_quote(text: &[u8], delimiter: u8) -> Option<usize> {
    let is_cell_edge = |byte: u8| byte == delimiter || byte == b'\n' || byte == b'\r';

    let mut offset = 0;
    while let Some(open) = next_quote(text, offset) {
        offset = open + 1;
        let starts_cell = open == 0 || is_cell_edge(text[open - 1]);
        if !starts_cell {
            continue;
        }
        let Some(close) = closing_quote(text, offset) else {
            return Some(open);
        };
        offset = close + 1;
        let after_spaces = text[offset..].iter().find(|&&byte| byte != b' ');
        if after_spaces.is_some_and(|&byte| !is_cell_edge(byte)) {
            return Some(open);
        }
    }
    None
}

fn next_quote(text: &[u8], from: usize) -> Option<usize> {
    let distance = text[from..].iter().position(|&byte| byte == b'"')?;
    Some(from + distance)
}

/// The next quote that is not doubled.
fn closing_quote(text: &[u8], from: usize) -> Option<usize> {
    let mut quote = next_quote(text, from)?;
    while text.get(quote + 1) == Some(&b'"') {
        quote = next_quote(text, quote + 2)?;
    }
    Some(quote)
}

/// Drops the spaces between a delimiter and an opening quote, which would make the quote part of
/// the cell. Only a text whose first line has a space after a delimiter is taken to have any.
pub fn drop_spaces_before_quotes(text: &str, delimiter: char) -> Cow<'_, str> {
    let header = text.lines().next().unwrap_or_default();
    if !header.contains(&format!("{delimiter} ")) {
        return text.into();
    }

    let mut tidied = String::with_capacity(text.len());
    let mut in_quotes = false;
    for piece in text.split_inclusive('"') {
        let before_quote = piece.trim_end_matches('"').trim_end_matches(' ');
        let opens_cell = !in_quotes
            && piece.ends_with('"')
            && (before_quote.is_empty() || before_quote.ends_with([delimiter, '\n', '\r']));
        if opens_cell {
            tidied.push_str(before_quote);
            tidied.push('"');
        } else {
            tidied.push_str(piece);
        }
        in_quotes = opens_cell;
    }
    tidied.into()
}
