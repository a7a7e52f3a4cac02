//! Why a recording cannot be read.

use crate::FORMAT_VERSION;

/// A file that is no recording, or not one that can be read on from here.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader has failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// It does not begin as a recording does.
    #[error("this is not a laneplan recording")]
    Foreign,
    /// It has this version of the format.
    #[error(
        "the recording has format version {0}, and this laneplan reads up to {FORMAT_VERSION}: use a newer one"
    )]
    Newer(u32),
    /// It ends before its map, route, vehicle and parameters are whole.
    #[error("the recording is cut short before its first cycle")]
    CutShort,
    /// A record is not as it was written, or makes no sense.
    #[error("the record at byte {offset} is damaged: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// Where it begins in the file.
        offset: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// No planner can be made for its route, vehicle and parameters.
    #[error(transparent)]
    Planner(#[from] laneplan::Error),
}
