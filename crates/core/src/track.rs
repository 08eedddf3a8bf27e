use crate::Features;
use serde::{Deserialize, Serialize};

/// What a player shows of a track. Fields that the catalog does not give are left out.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Track {
    pub id: String,
    pub title: String,
    /// The credit as one line of text.
    pub artist: String,
    /// Every credited artist, the lead first, with those whom only the title names.
    pub artists: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub album: Option<String>,
    /// The first is the one that the rule against genre runs looks at.
    pub genres: Vec<String>,
    /// `YYYY`, `YYYY-MM` or `YYYY-MM-DD`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub release_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plays: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explicit: Option<bool>,
    #[serde(flatten)]
    pub features: Features,
    /// The track's page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audio_url: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub image_url: Option<String>,
}

/// A track as a bundle stores it. Empty text stands for none.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    #[serde(borrow)]
    text: [&'a str; 8],
    /// Empty when the credit is the only artist.
    artists: Vec<&'a str>,
    genres: Vec<&'a str>,
    plays: Option<u64>,
    explicit: Option<bool>,
    known: u16,
    features: Vec<i64>,
}

impl Track {
    /// The title without what follows it in brackets or after a dash.
    pub(crate) fn short_title(&self) -> &str {
        let end = self
            .title
            .as_bytes()
            .windows(3)
            .position(|three| matches!(three, b" - " | [b' ', b'(' | b'[', _]));
        end.and_then(|end| self.title.get(..end))
            .unwrap_or(&self.title)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let [album, date, url, audio, image] = [
            &self.album,
            &self.release_date,
            &self.url,
            &self.audio_url,
            &self.image_url,
        ]
        .map(|text| text.as_deref().unwrap_or(""));
        let alone = self.artists == [self.artist.as_str()];
        let stored = Stored {
            text: [
                &self.id,
                &self.title,
                &self.artist,
                album,
                date,
                url,
                audio,
                image,
            ],
            artists: self
                .artists
                .iter()
                .filter(|_| !alone)
                .map(String::as_str)
                .collect(),
            genres: self.genres.iter().map(String::as_str).collect(),
            plays: self.plays,
            explicit: self.explicit,
            known: self.features.known(),
            features: self.features.pack(),
        };
        postcard::to_allocvec(&stored).unwrap_or_default()
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let mut stored: Stored = crate::record::decode(bytes)?;
        let [id, title, artist, album, date, url, audio, image] = stored.text;
        if stored.artists.is_empty() && !artist.is_empty() {
            stored.artists.push(artist);
        }
        let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let owned = |list: Vec<&str>| list.into_iter().map(str::to_owned).collect();
        Some(Self {
            id: id.to_owned(),
            title: title.to_owned(),
            artist: artist.to_owned(),
            artists: owned(stored.artists),
            album: given(album),
            genres: owned(stored.genres),
            release_date: given(date),
            plays: stored.plays,
            explicit: stored.explicit,
            features: Features::unpack(stored.known, &stored.features),
            url: given(url),
            audio_url: given(audio),
            image_url: given(image),
        })
    }
}
