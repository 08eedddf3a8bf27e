//! Recognises a PostgreSQL URL, and hides its password.

use std::path::Path;

const SCHEMES: [&str; 2] = ["postgres://", "postgresql://"];

/// The URL that was given instead of a file, if it is one.
pub fn as_url(path: &Path) -> Option<&str> {
    path.to_str()
        .filter(|text| SCHEMES.iter().any(|scheme| text.starts_with(scheme)))
}

/// `text` with `***` for the password of any URL in it.
pub fn without_password(text: &str) -> String {
    let scheme_ends = SCHEMES
        .iter()
        .filter_map(|scheme| Some(text.find(scheme)? + scheme.len()));
    let Some(start) = scheme_ends.min() else {
        return text.to_owned();
    };
    let (before, rest) = text.split_at(start);
    let length = rest.find(char::is_whitespace).unwrap_or(rest.len());
    let (url, after) = rest.split_at(length);

    let url = hide_in_query(&hide_in_login(url));
    format!("{before}{url}{}", without_password(after))
}

/// Hides the password of `user:password@host`.
fn hide_in_login(url: &str) -> String {
    // Up to the last `@`, in case the password holds one that was not escaped.
    if let Some((login, host)) = url.rsplit_once('@')
        && let Some((user, _password)) = login.split_once(':')
    {
        return format!("{user}:***@{host}");
    }
    url.to_owned()
}

/// Hides the password of `?password=...`.
fn hide_in_query(url: &str) -> String {
    let Some((before, rest)) = url.split_once("password=") else {
        return url.to_owned();
    };
    let after = rest.find(['&', '#']).map_or("", |end| &rest[end..]);
    format!("{before}password=***{after}")
}

#[cfg(test)]
mod tests {
    use super::without_password;

    #[test]
    fn a_password_is_hidden_wherever_a_url_holds_it() {
        for (given, shown) in [
            (
                "from postgres://ann:s@cret@db/x, row 3",
                "from postgres://ann:***@db/x, row 3",
            ),
            (
                "postgresql://db:5432/x?password=secret&user=ann",
                "postgresql://db:5432/x?password=***&user=ann",
            ),
            (
                "postgres://ann@db:5432/x and postgres://a:b@c",
                "postgres://ann@db:5432/x and postgres://a:***@c",
            ),
            ("tracks.csv, line 3: a@b", "tracks.csv, line 3: a@b"),
        ] {
            assert_eq!(without_password(given), shown);
        }
    }
}
