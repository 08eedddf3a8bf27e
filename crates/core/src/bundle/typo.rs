//! Which slips of the finger a search forgives.

/// A shorter word must be typed right.
const MIN_BYTES_FOR_SLIP: usize = 3;
const MIN_BYTES_FOR_TWO_SLIPS: usize = 8;

/// Whether one slip, or two in a long word, turns `typed` into `known`.
///
/// A slip is a letter that is wrong, missing or extra, or two letters that change places.
pub fn is_typo(typed: &[u8], known: &[u8]) -> bool {
    let slips = usize::from(typed.len() >= MIN_BYTES_FOR_SLIP)
        + usize::from(typed.len() >= MIN_BYTES_FOR_TWO_SLIPS);
    typed.len().abs_diff(known.len()) <= slips && is_within(typed, known, slips)
}

fn is_within(a: &[u8], b: &[u8], slips: usize) -> bool {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[same..], &b[same..]) {
        (a, b) if a.is_empty() || b.is_empty() => a.len() + b.len() <= slips,
        _ if slips == 0 => false,
        ([a0, a1, a @ ..], [b0, b1, b @ ..])
            if a0 == b1 && a1 == b0 && is_within(a, b, slips - 1) =>
        {
            true
        }
        (a, b) => [(1, 1), (0, 1), (1, 0)]
            .into_iter()
            .any(|(x, y)| is_within(&a[x..], &b[y..], slips - 1)),
    }
}

/// The words that `typed` may stand for, if the slip is in its first letter and that is Latin.
pub fn with_other_start(typed: &[u8]) -> Vec<Vec<u8>> {
    let &[first, second, ref rest @ ..] = typed else {
        return Vec::new();
    };
    if typed.len() < MIN_BYTES_FOR_SLIP || !first.is_ascii_lowercase() {
        return Vec::new();
    }
    let mut words = vec![typed[1..].to_vec(), [&[second, first], rest].concat()];
    for letter in b'a'..=b'z' {
        words.push([&[letter], &typed[1..]].concat());
        words.push([&[letter], typed].concat());
    }
    words
}
