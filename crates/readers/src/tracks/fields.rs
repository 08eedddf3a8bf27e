//! The fields of a track file, and the column names that mean them.

use crate::table::Field;
use songradio_core::Feature;

pub const ID: usize = 0;
pub const TITLE: usize = 1;
pub const ARTIST: usize = 2;
pub const ALBUM: usize = 3;
pub const GENRE: usize = 4;
pub const RELEASE_DATE: usize = 5;
pub const PLAYS: usize = 6;
pub const EXPLICIT: usize = 7;
pub const EMBEDDING: usize = 8;
pub const URL: usize = 9;
pub const AUDIO_URL: usize = 10;
pub const IMAGE_URL: usize = 11;
/// The fields that are read from every column that holds them.
pub const SEVERAL: [usize; 1] = [GENRE];

/// The features follow the other fields, in their own order.
pub const fn of_feature(feature: Feature) -> usize {
    12 + feature as usize
}

const fn field(name: &'static str, aliases: &'static [&'static str]) -> Field {
    Field { name, aliases }
}

#[rustfmt::skip]
pub const FIELDS: [Field; 27] = [
    field("id", &["trackid", "id", "songid", "trackuri", "spotifytrackuri", "spotifyid", "spotifytrackid", "spotifyuri",
        "uri", "itemid", "recordingid", "isrc", "mbid"]),
    field("title", &["title", "trackname", "tracktitle", "songname", "songtitle", "name", "song", "track"]),
    field("artist", &["artist", "artists", "artistname", "artistnames", "artistsname", "artistsnames", "trackartist",
        "trackartists", "performer", "creator", "albumartist"]),
    field("album", &["album", "albumname", "albumtitle", "trackalbumname", "trackalbum", "release"]),
    field("genre", &["subgenre", "playlistsubgenre", "genre", "genres", "trackgenre", "trackgenres", "playlistgenre",
        "artistgenres", "albumgenres", "topgenre", "style", "styles"]),
    field("release_date", &["releasedate", "albumreleasedate", "trackalbumreleasedate", "released", "releasedat", "date"]),
    field("plays", &["plays", "playcount", "streams", "listens", "totalplays"]),
    field("explicit", &["explicit", "isexplicit", "explicitlyrics", "trackexplicitness"]),
    field("embedding", &["embedding", "embeddings", "audioembedding", "vector"]),
    field("url", &["url", "link", "trackurl", "spotifyurl", "pageurl"]),
    field("audio_url", &["audiourl", "streamurl", "previewurl", "trackpreviewurl", "audio"]),
    field("image_url", &["imageurl", "albumimageurl", "coverurl", "artworkurl", "image", "cover", "artwork"]),
    field("tempo", &["tempo", "bpm", "tempobpm", "beatsperminute"]),
    field("energy", &["energy", "nrgy"]),
    field("valence", &["valence", "happiness"]),
    field("danceability", &["danceability", "dance", "dnce"]),
    field("loudness", &["loudness", "loudnessdb", "lufs"]),
    field("acousticness", &["acousticness"]),
    field("instrumentalness", &["instrumentalness"]),
    field("liveness", &["liveness"]),
    field("speechiness", &["speechiness"]),
    field("key", &["key", "initialkey", "musicalkey", "camelot"]),
    field("mode", &["mode"]),
    field("time_signature", &["timesignature"]),
    field("duration_ms", &["durationms", "trackdurationms", "lengthms", "duration", "length", "durations", "durationsec",
        "durationseconds"]),
    field("popularity", &["popularity", "trackpopularity"]),
    field("year", &["year", "releaseyear", "releasedyear"]),
];

/// Features that run from 0 to 1, which some catalogs give from 0 to 100.
pub fn is_share(feature: Feature) -> bool {
    feature.range() == (0..=1) && feature != Feature::Mode
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_feature_has_its_field() {
        for feature in Feature::ALL {
            assert_eq!(FIELDS[of_feature(feature)].name, feature.name());
        }
    }
}
