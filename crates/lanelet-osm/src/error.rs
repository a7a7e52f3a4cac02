//! What goes wrong in reading: errors that end it, and warnings that do not.

use std::fmt;

use lanelet_core::Id;

/// Warnings kept, so that a file full of faults takes bounded memory.
const MOST_WARNINGS: usize = 1000;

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

/// The three kinds of OSM element. Each has its own ids.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ElementKind {
    /// A point.
    Node,
    /// A line or a polygon.
    Way,
    /// A lanelet or a regulatory element.
    Relation,
}

/// Something that was left out, or read in part.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of the element.
    pub kind: ElementKind,
    /// Its id, unless that could not be read.
    pub id: Option<Id>,
    /// What is wrong, and what was done about it.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            ElementKind::Node => "node",
            ElementKind::Way => "way",
            ElementKind::Relation => "relation",
        })?;
        if let Some(id) = self.id {
            write!(f, " {id}")?;
        }
        write!(f, ": {}", self.message)
    }
}

#[derive(Default)]
pub(crate) struct Warnings(Vec<Warning>);

impl Warnings {
    pub(crate) fn add(&mut self, kind: ElementKind, id: Option<Id>, message: impl fmt::Display) {
        let message = match self.0.len() {
            ..MOST_WARNINGS => message.to_string(),
            MOST_WARNINGS => format!("{message}; further warnings are not listed"),
            _ => return,
        };
        self.0.push(Warning { kind, id, message });
    }

    pub(crate) fn skip(&mut self, kind: ElementKind, id: Id, cause: impl fmt::Display) {
        self.add(kind, Some(id), format_args!("left out: {cause}"));
    }

    pub(crate) fn into_vec(self) -> Vec<Warning> {
        self.0
    }
}
