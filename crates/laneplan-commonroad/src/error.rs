//! Why a file gives no scenario.

/// Bad input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file has this many bytes, more than [`MAX_FILE_SIZE`](crate::MAX_FILE_SIZE).
    #[error("the file has {0} bytes, more than the limit of 128 MiB")]
    TooLarge(usize),
    /// The XML is broken, or an element lacks something or holds a wrong value.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The lanelets make no map, or the start is on none.
    #[error(transparent)]
    Map(#[from] laneplan_sim::laneplan::lanelet_core::Error),
    /// A value is out of range.
    #[error(transparent)]
    Scenario(#[from] laneplan_sim::Error),
}
