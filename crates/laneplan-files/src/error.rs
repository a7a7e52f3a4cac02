//! Why a file cannot be read.

/// Bad input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The YAML is malformed or past a limit. The message has the place and the cause.
    #[error("{0}")]
    Yaml(String),
    /// A value is wrong or missing.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Value {
        /// Its key.
        place: String,
        /// What is wrong with it.
        cause: String,
    },
    /// One of Autoware's parameter files was read as one of laneplan's.
    #[error(
        "this is one of Autoware's parameter files. Convert it with `laneplan params --from-autoware FILE... > params.yaml`"
    )]
    AutowareFile,
    /// The projection is malformed.
    #[error(transparent)]
    Map(#[from] laneplan::lanelet_osm::Error),
    /// A dimension or a parameter is out of range.
    #[error(transparent)]
    Planner(#[from] laneplan::Error),
    /// A value of a TPCAP case is wrong.
    #[error("value {index} {cause}")]
    #[non_exhaustive]
    Csv {
        /// Counted from 1.
        index: usize,
        /// What is wrong with it.
        cause: String,
    },
}

impl Error {
    pub(crate) fn at(place: &str, cause: String) -> Self {
        Self::Value { place: place.into(), cause }
    }
}
