//! The ways in which a caller's request can be refused.

use crate::Feature;

/// Why a request cannot be served. Each message is meant for the caller.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum RequestError {
    /// A value is past a fixed limit, or two options do not go together.
    #[error("{0}")]
    Invalid(&'static str),

    /// A filter's name is not a prefix followed by a feature.
    #[error(
        "there is no filter '{name}': use min_, max_ or target_ with one of: {}",
        Feature::ALL.map(Feature::name).join(" ")
    )]
    UnknownFilter {
        /// The name received.
        name: String,
    },

    /// A filter's value is outside its feature's range.
    #[error("{name} must be from {} to {}", feature.range().start(), feature.range().end())]
    FilterOutOfRange {
        /// The filter's name.
        name: String,
        /// The feature, which gives the range expected.
        feature: Feature,
    },

    /// No value could pass both bounds on this feature.
    #[error("min_{name} is above max_{name}", name = .0.name())]
    MinimumAboveMaximum(Feature),

    /// A filter bounds a feature that no track has.
    #[error("this catalog has no {} to filter by", .0.name())]
    NoSuchFeature(Feature),

    /// A query vector is not as long as the catalog's embeddings.
    #[error("the vector has {found} numbers, and this catalog's have {expected}")]
    VectorLength {
        /// The catalog's dimensions.
        expected: usize,
        /// The vector's length.
        found: usize,
    },
}

impl RequestError {
    /// The [code](crate::Error::code) of every refused request.
    pub const CODE: &str = "invalid_request";
}
