//! A session in the caller's hands: `session.expiry.signature`. It can be read, and cannot be changed or lent.

use crate::{Error, Host, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use songradio_core::Session;
use songradio_core::record::Record;

const LIFETIME_SECONDS: u64 = 24 * 60 * 60;

fn mac(host: &impl Host, signed: &str, listener: Option<&str>) -> Result<Hmac<Sha256>> {
    let closed = || {
        Error::new(
            503,
            "not_configured",
            "this server has no SONGRADIO_CURSOR_SECRET, so it starts no radio",
        )
    };
    let secret = host.config().cursor_secret.as_ref().ok_or_else(closed)?;
    let mut mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).map_err(|_| closed())?;
    // The signed text holds no spaces, so the listener's place after it is certain.
    [signed, listener.map_or("", |_| " "), listener.unwrap_or("")]
        .iter()
        .for_each(|part| mac.update(part.as_bytes()));
    Ok(mac)
}

pub fn seal(host: &impl Host, session: &Session, listener: Option<&str>) -> Result<String> {
    let signed = format!(
        "{}.{}",
        BASE64.encode(session.to_bytes()),
        host.now_ms() / 1000 + LIFETIME_SECONDS
    );
    let signature = BASE64.encode(mac(host, &signed, listener)?.finalize().into_bytes());
    Ok(format!("{signed}.{signature}"))
}

/// A cursor that has been read, and not yet trusted.
pub struct Sealed<'a> {
    signed: &'a str,
    signature: Vec<u8>,
    expiry: u64,
    pub session: Session,
}

fn refused() -> Error {
    Error::new(
        400,
        "invalid_cursor",
        "the cursor was altered or cut short, or was made by another server",
    )
}

impl<'a> Sealed<'a> {
    pub fn read(cursor: &'a str) -> Result<Self> {
        let read = || {
            let (signed, signature) = cursor.rsplit_once('.')?;
            let (session, expiry) = signed.split_once('.')?;
            let session = Session::from_bytes(&BASE64.decode(session).ok()?).ok()?;
            Some(Self {
                signed,
                signature: BASE64.decode(signature).ok()?,
                expiry: expiry.parse().ok()?,
                session,
            })
        };
        read().ok_or_else(refused)
    }

    /// Whether it was made for `listener`, which is `None` for an anonymous caller.
    fn is_of(&self, host: &impl Host, listener: Option<&str>) -> Result<bool> {
        Ok(mac(host, self.signed, listener)?
            .verify_slice(&self.signature)
            .is_ok())
    }

    pub fn open(self, host: &impl Host, listener: Option<&str>) -> Result<Session> {
        if !self.is_of(host, listener)? {
            let lent = self.is_of(host, self.session.request().user_id.as_deref())?
                || self.is_of(host, None)?;
            return Err(if lent {
                Error::new(403, "forbidden", "the cursor belongs to another listener")
            } else {
                refused()
            });
        }
        if host.now_ms() / 1000 > self.expiry {
            return Err(Error::new(
                410,
                "expired_cursor",
                "the cursor has not been used for 24 hours: start a new radio",
            ));
        }
        Ok(self.session)
    }
}
