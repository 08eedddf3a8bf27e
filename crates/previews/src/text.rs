//! Bytes to text, and text in and out of markup.

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Decodes by the byte-order mark, else as UTF-8, else as the file declares, else as `named`. Lines end in `\n`.
pub fn decode(bytes: &[u8], named: Option<&str>) -> Result<String> {
    let named =
        named.map(|name| Encoding::for_label(name.as_bytes()).context(format!("there is no encoding '{name}'")));
    let named = named.transpose()?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (named.or(declared(bytes)).unwrap_or(UTF_8), 0),
    });
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(3 * bytes.len() + 16);
    let (outcome, _) = decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true);
    ensure!(!text.contains('\0'), "this is not text");
    if outcome != DecoderResult::InputEmpty {
        let (line, name) = (1 + text.matches('\n').count(), encoding.name());
        bail!("line {line} is not {name}: name the file's encoding, as in --encoding windows-1252");
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "").nfc().collect())
}

/// The encoding in an XML declaration or an HTML `meta` tag.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    let (_, rest) = head.split_once("encoding=").or(head.split_once("charset="))?;
    let label = rest.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

pub enum Piece<'a> {
    /// What stands between `<` and `>`.
    Tag(&'a str),
    Text(Cow<'a, str>),
}

/// Tags and text, each with its offset. A `<` that opens no tag, as in `a < b` or `<3`, is text.
pub fn pieces(markup: &str) -> impl Iterator<Item = (usize, Piece<'_>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, &markup[at..]);
        if let Some(length) = tag_length(rest) {
            at += length;
            return Some((start, Piece::Tag(rest[1..length].trim_end_matches('>'))));
        }
        let mut openings = rest.match_indices('<').map(|(at, _)| at);
        let length = openings.find(|&at| tag_length(&rest[at..]).is_some()).unwrap_or(rest.len());
        at += length;
        (length > 0).then(|| (start, Piece::Text(html_escape::decode_html_entities(&rest[..length]))))
    })
}

fn tag_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<')?;
    if inside.starts_with("!--") {
        return Some(text.find("-->").map_or(text.len(), |end| end + 3));
    }
    let end = inside.find(['<', '>']).filter(|&end| inside[end..].starts_with('>'))?;
    let is_time = inside[..end].contains(':') && inside[..end].bytes().all(|byte| b"0123456789:.".contains(&byte));
    let is_name = inside.starts_with(|first: char| first.is_ascii_alphabetic() || "/!?".contains(first));
    (is_time || is_name).then_some(end + 2)
}

/// A tag's name in lower case, with the `/` of a closing tag.
pub fn tag_name(tag: &str) -> String {
    let name = tag.split(|letter: char| letter.is_whitespace() || letter == '.').next().unwrap_or("");
    name.trim_end_matches('/').to_lowercase()
}

/// The text of HTML, on one line.
pub fn without_tags(html: &str) -> String {
    let texts = pieces(html).map(|(_, piece)| match piece {
        Piece::Text(text) => text,
        Piece::Tag(_) => " ".into(),
    });
    one_line(&texts.collect::<String>())
}

pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || letter.is_control() || matches!(letter, '\u{200b}' | '\u{fffe}' | '\u{ffff}')
}

pub fn one_line(text: &str) -> String {
    text.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Text that stays text in XML and in WebVTT.
pub fn escaped(text: &str) -> String {
    html_escape::encode_text(&one_line(text)).into_owned()
}

pub fn without_accents(text: &str) -> String {
    text.nfd().filter(|&letter| !is_combining_mark(letter)).collect()
}

/// Chinese and Japanese, which put no spaces between words.
pub fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{3001}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ff01}'..='\u{ff1f}')
}
