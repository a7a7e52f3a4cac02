//! Why no speeds can be planned.

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

impl From<Error> for path_core::Error {
    fn from(Error::Input(cause): Error) -> Self {
        cause
    }
}
