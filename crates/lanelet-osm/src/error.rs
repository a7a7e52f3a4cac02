//! What goes wrong in reading and ends it.

/// Why a file gives no map.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file has this many bytes, more than [`MAX_FILE_SIZE`](crate::MAX_FILE_SIZE).
    #[error("the file has {0} bytes, more than the limit of 1 GiB")]
    TooLarge(usize),
    /// The file is empty, cut off, nested too deeply, or not OSM.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Syntax {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The lanelets use their ways so often that the map would be far larger than the file.
    #[error("the lanelets hold more than {0} points, far more than the file does")]
    TooManyPoints(usize),
    /// The projection's origin, scale or grid square is malformed.
    #[error("projection: {0}")]
    Projection(String),
    /// One tile of a divided map cannot be read.
    #[error("tile {}: {cause}", index + 1)]
    #[non_exhaustive]
    Tile {
        /// Which, counted from 0.
        index: usize,
        /// Why not.
        cause: Box<Error>,
    },
    /// The elements do not make a map.
    #[error(transparent)]
    Map(#[from] lanelet_core::Error),
}
