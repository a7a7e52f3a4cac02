//! Why a scenario cannot be read or run.

/// Bad input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A YAML file is malformed or past a limit. The message has the place and the cause.
    #[error("{0}")]
    Yaml(String),
    /// A value in a scenario is out of range.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Value {
        /// The key or the object.
        place: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A map cannot be read.
    #[error(transparent)]
    Map(#[from] laneplan::lanelet_osm::Error),
    /// There is no route.
    #[error("route: {0}")]
    Route(#[from] laneplan::lanelet_core::Error),
    /// The planner refused its input.
    #[error(transparent)]
    Planner(#[from] laneplan::Error),
}

impl Error {
    pub(crate) fn at(place: impl Into<String>, cause: impl ToString) -> Self {
        Self::Value { place: place.into(), cause: cause.to_string() }
    }
}

impl From<laneplan_files::Error> for Error {
    fn from(error: laneplan_files::Error) -> Self {
        match error {
            laneplan_files::Error::Value { place, cause, .. } => Self::Value { place, cause },
            laneplan_files::Error::Map(cause) => Self::Map(cause),
            laneplan_files::Error::Planner(cause) => Self::Planner(cause),
            other => Self::Yaml(other.to_string()),
        }
    }
}
