//! The API's routes, each with its path and methods.

/// The rest of such a path is a track's id, which may hold slashes.
pub(crate) const TRACK_PREFIX: &str = "/api/tracks/";

/// One path of the API.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// A new radio's first batch.
    Start,
    /// The batch that follows a cursor.
    Next,
    /// Stores plays, skips and thumbs.
    Events,
    /// Finds tracks by title and artist.
    Search,
    /// One track, by its id.
    Track,
    /// Reads, adds to or erases the caller's own state.
    Listener,
    /// Long-tail candidates, for a browser that ranks by itself.
    Candidates,
    /// The bundle and its age.
    Health,
    /// A radio in the form of Spotify's retired endpoint.
    Recommendations,
    /// The genres that this endpoint takes as seeds.
    GenreSeeds,
    /// The document that describes all of these.
    OpenApi,
}

impl Route {
    /// In the order of the OpenAPI document.
    pub(crate) const ALL: [Self; 11] = [
        Self::Start,
        Self::Next,
        Self::Events,
        Self::Search,
        Self::Track,
        Self::Listener,
        Self::Candidates,
        Self::Health,
        Self::Recommendations,
        Self::GenreSeeds,
        Self::OpenApi,
    ];

    /// The route that serves `path`, with or without a slash at its end.
    pub fn for_path(path: &str) -> Option<Self> {
        if path.starts_with(TRACK_PREFIX) {
            return Some(Self::Track);
        }
        let path = path.strip_suffix('/').unwrap_or(path);
        Self::ALL.into_iter().find(|route| route.pattern() == path)
    }

    /// Its path, with any parameter in braces.
    pub fn pattern(self) -> &'static str {
        match self {
            Self::Start => "/api/radio/start",
            Self::Next => "/api/radio/next",
            Self::Events => "/api/events",
            Self::Search => "/api/search",
            Self::Track => "/api/tracks/{id}",
            Self::Listener => "/api/listener",
            Self::Candidates => "/api/candidates",
            Self::Health => "/api/health",
            Self::Recommendations => "/v1/recommendations",
            Self::GenreSeeds => "/v1/recommendations/available-genre-seeds",
            Self::OpenApi => "/openapi.json",
        }
    }

    /// Its methods, as an `Allow` header lists them.
    pub(crate) fn allow_header(self) -> &'static str {
        match self {
            Self::Start | Self::Next | Self::Events | Self::Candidates => "POST",
            Self::Listener => "GET, POST, DELETE",
            Self::Search
            | Self::Track
            | Self::Health
            | Self::Recommendations
            | Self::GenreSeeds
            | Self::OpenApi => "GET",
        }
    }

    pub(crate) fn methods(self) -> impl Iterator<Item = &'static str> {
        self.allow_header().split(", ")
    }
}
