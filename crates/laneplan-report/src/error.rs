//! Why there is no report.

/// A drive that has no cycle to report on, or a writer that has failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The drive cannot start, or none of its cycles could be planned. The text says why.
    #[error("{0}")]
    NoCycle(String),
    /// One of the [`Views`](crate::Views) cannot be written.
    #[error(transparent)]
    Write(#[from] std::io::Error),
}
