//! PostgreSQL's URLs, which the builder reads from and an origin keeps its state at.

mod tls;

use postgres::Config;
use std::path::Path;
use tokio_postgres_rustls::MakeRustlsConnect;

const SCHEMES: [&str; 2] = ["postgres://", "postgresql://"];

/// The URL that was given in a file's place, if it is one.
pub fn url_in(path: &Path) -> Option<&str> {
    path.to_str()
        .filter(|text| SCHEMES.iter().any(|scheme| text.starts_with(scheme)))
}

/// `text` without the password of any URL in it.
pub fn without_password(text: &str) -> String {
    let Some(start) = SCHEMES
        .iter()
        .filter_map(|scheme| Some(text.find(scheme)? + scheme.len()))
        .min()
    else {
        return text.to_owned();
    };
    let (before, rest) = text.split_at(start);
    let (url, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    // Up to the last `@`, in case the password holds one that was not escaped.
    let url = match url
        .rsplit_once('@')
        .and_then(|(login, host)| Some((login.split_once(':')?.0, host)))
    {
        Some((user, host)) => format!("{user}:***@{host}"),
        None => url.to_owned(),
    };
    let url = match url.split_once("password=") {
        Some((head, tail)) => format!(
            "{head}password=***{}",
            tail.find(['&', '#']).map_or("", |end| &tail[end..])
        ),
        None => url,
    };
    format!("{before}{url}{}", without_password(after))
}

/// An error with its causes, which is where the library keeps the server's words.
pub fn explain(error: &postgres::Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

/// How to connect to `url`. As with `psql`, `PGPASSWORD` stands in for a password, and the server's certificate is
/// checked under `sslmode=verify-full`, against `sslrootcert` or else the system's.
pub fn connection<C: std::str::FromStr<Err = postgres::Error>>(
    url: &str,
) -> Result<(C, MakeRustlsConnect), String> {
    let (address, query) = url.split_once('?').unwrap_or((url, ""));
    let (mut settings, mut verified, mut root) =
        (vec!["application_name=songradio".to_owned()], false, None);
    for setting in query.split('&').filter(|setting| !setting.is_empty()) {
        match setting.split_once('=') {
            Some(("sslmode", "verify-full" | "verify-ca")) => verified = true,
            Some(("sslrootcert", path)) => root = Some(path).filter(|path| *path != "system"),
            _ => settings.push(setting.to_owned()),
        }
    }
    settings.extend(verified.then(|| "sslmode=require".to_owned()));
    let parse = |cause| explain(&cause);
    let given: Config = format!("{address}?{}", settings.join("&"))
        .parse()
        .map_err(parse)?;
    if let (None, Ok(password)) = (given.get_password(), std::env::var("PGPASSWORD")) {
        settings.push(format!(
            "password={}",
            password
                .bytes()
                .map(|byte| format!("%{byte:02x}"))
                .collect::<String>()
        ));
    }
    settings.extend(
        given
            .get_connect_timeout()
            .is_none()
            .then(|| "connect_timeout=10".to_owned()),
    );
    let tls = tls::connector(verified || root.is_some(), root.map(Path::new))?;
    Ok((
        format!("{address}?{}", settings.join("&"))
            .parse()
            .map_err(parse)?,
        tls,
    ))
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
