use std::borrow::Cow;

#[derive(Debug, Clone, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    List(Vec<Cell<'a>>),
}

/// How R, pandas, SQL and spreadsheets write a missing value.
const MISSING: [&str; 11] = [
    "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "None", "\\N", "-",
];

impl<'a> Cell<'a> {
    pub fn of(text: &'a str) -> Self {
        match text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}') {
            "" => Self::Empty,
            // JSON and Parquet can hold a NUL, which no name has, and which the npm package uses as a separator.
            text if text.contains('\0') => Self::owned(text),
            text => Self::Text(text.into()),
        }
    }

    pub fn owned(text: impl ToString) -> Cell<'static> {
        let text = text.to_string().replace('\0', " ");
        if text.trim().is_empty() {
            Cell::Empty
        } else {
            Cell::Text(text.trim().to_owned().into())
        }
    }

    /// Whole numbers are kept as text, since an id can have more digits than a float holds.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => text.as_ref().into(),
            Self::Number(number) => number.to_string().into(),
            Self::List(items) => items
                .iter()
                .map(Self::text)
                .collect::<Vec<_>>()
                .join(", ")
                .into(),
        }
    }

    /// Empty, or a marker of a missing value. A title may really be "None", so names do not go by this alone.
    pub fn is_missing(&self) -> bool {
        match self {
            Self::Empty => true,
            Self::Text(text) => MISSING.contains(&text.as_ref()),
            Self::Number(number) => number.is_nan(),
            Self::List(items) => items.is_empty(),
        }
    }

    /// A long whole number whose last digits a spreadsheet or a float has dropped, as in `1.23457E+15`.
    pub fn is_rounded(&self) -> bool {
        match self {
            Self::Number(number) => number.abs() >= 1e15,
            Self::Text(text) => {
                text.contains(['.', ','])
                    && (text.contains("E+") || text.contains("e+"))
                    && self.decimal().is_some()
            }
            _ => false,
        }
    }

    /// A small quantity, in which a lone comma is a decimal comma.
    pub fn decimal(&self) -> Option<f64> {
        let number = match self {
            Self::Number(number) => *number,
            Self::Text(text) => text
                .parse()
                .or_else(|_| text.replace(',', ".").replace('−', "-").parse())
                .ok()?,
            _ => return None,
        };
        Some(number).filter(|number| number.is_finite())
    }

    /// A count, in which marks before groups of three digits separate thousands.
    pub fn whole(&self) -> Option<f64> {
        let Self::Text(text) = self else {
            return self.decimal();
        };
        if let Ok(number) = text.parse::<u64>() {
            return Some(number as f64);
        }
        let text = text
            .strip_suffix(".00")
            .or(text.strip_suffix(",00"))
            .unwrap_or(text);
        let groups: Vec<&str> = text
            .split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}'])
            .collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let grouped = leads
            && groups.last().is_some_and(|last| last.len() == 3)
            && groups[1..].iter().all(|group| matches!(group.len(), 2 | 3));
        groups
            .concat()
            .parse::<u64>()
            .ok()
            .filter(|_| grouped)
            .map(|number| number as f64)
            .or_else(|| self.decimal())
    }

    pub fn yes_or_no(&self) -> Option<bool> {
        match self.text().to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "1" | "1.0" | "x" | "e" | "explicit" | "wahr" | "vrai"
            | "verdadero" | "ja" | "oui" | "sí" => Some(true),
            "false" | "f" | "no" | "n" | "0" | "0.0" | "clean" | "cleaned" | "notexplicit"
            | "falsch" | "faux" | "falso" | "nein" | "non" => Some(false),
            _ => None,
        }
    }

    /// The items of a real list, or of one written out as JSON or Python would.
    pub fn list(&self) -> Option<Vec<String>> {
        match self {
            Self::List(items) => Some(
                items
                    .iter()
                    .map(|item| item.text().into_owned())
                    .filter(|item| !item.is_empty())
                    .collect(),
            ),
            Self::Text(text) if text.starts_with('[') => serde_json::from_str(text)
                .ok()
                .or_else(|| python_list(text)),
            _ => None,
        }
    }

    /// A list of numbers, real or written out. NaN passes, to be reported with the other unusable vectors.
    pub fn vector(&self) -> Option<Vec<f32>> {
        match self {
            Self::List(items) => items
                .iter()
                .map(|item| item.decimal().or(item.is_missing().then_some(f64::NAN)))
                .map(|n| Some(n? as f32))
                .collect(),
            Self::Number(number) => Some(vec![*number as f32]),
            Self::Text(text) => {
                let numbers = text.split([
                    ',', ';', ' ', '\t', '\n', '\r', '[', ']', '(', ')', '{', '}',
                ]);
                numbers
                    .filter(|number| !number.is_empty())
                    .map(|number| number.parse().ok())
                    .collect()
            }
            Self::Empty => None,
        }
    }
}

fn python_list(text: &str) -> Option<Vec<String>> {
    let mut letters = text.strip_prefix('[')?.strip_suffix(']')?.chars();
    let mut items = Vec::new();
    while let Some(quote) = letters.find(|letter| !matches!(letter, ',' | ' ')) {
        let mut item = String::new();
        loop {
            match letters.next().filter(|_| matches!(quote, '\'' | '"'))? {
                '\\' => item.push(letters.next()?),
                letter if letter == quote => break,
                letter => item.push(letter),
            }
        }
        items.push(item);
    }
    Some(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_is_decimal_in_a_feature_and_separates_thousands_in_a_count() {
        assert_eq!(Cell::of("122,036").decimal(), Some(122.036));
        for text in ["122,036", "122.036", "122 036", "122036.0", "122,036.00"] {
            assert_eq!(Cell::of(text).whole(), Some(122_036.0), "{text}");
        }
        assert_eq!(Cell::of("0.125").whole(), Some(0.125));
    }

    #[test]
    fn written_out_lists_are_read_and_bracketed_names_are_not() {
        assert_eq!(
            Cell::of(r#"['A, B', "C's"]"#).list().unwrap(),
            ["A, B", "C's"]
        );
        assert_eq!(Cell::of("[dunkelbunt]").list(), None);
        assert_eq!(
            Cell::of("[ 1.5 -2e-1\n 3. ]").vector().unwrap(),
            [1.5, -0.2, 3.0]
        );
    }
}
