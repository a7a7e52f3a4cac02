//! Reads a Lanelet2 map from the bytes of an OSM file.
//!
//! A broken element is left out with a [`Warning`], and the rest loads. Only a file that is not
//! OSM at all, is cut off, or is past a limit is an [`Error`]. Any element, tag or member that is not
//! obeyed and not known to be harmless is named too: show the user [`Loaded::all_warnings`].
//!
//! ```
//! let osm = br#"<osm>
//!   <node id="1" lat="49.0" lon="8.0"/>     <node id="2" lat="49.0" lon="8.001"/>
//!   <node id="3" lat="48.99997" lon="8.0"/> <node id="4" lat="48.99997" lon="8.001"/>
//!   <way id="1"><nd ref="1"/><nd ref="2"/></way> <way id="2"><nd ref="3"/><nd ref="4"/></way>
//!   <relation id="7"><tag k="type" v="lanelet"/>
//!     <member type="way" role="left" ref="1"/><member type="way" role="right" ref="2"/>
//!   </relation>
//! </osm>"#;
//! let loaded = lanelet_osm::read(osm, None)?;
//! assert_eq!(loaded.map.lanelets()[0].id, 7);
//! assert!(loaded.all_warnings().next().is_none());
//! # Ok::<(), lanelet_osm::Error>(())
//! ```

mod assemble;
mod decode;
mod deleted;
mod document;
mod error;
mod harmless;
mod lanelet;
mod limits;
mod loose;
mod mgrs;
mod parking;
mod projection;
mod regulatory;
mod rules;
mod transverse_mercator;
mod unread;
mod warning;
mod ways;
mod xml;

pub use error::Error;
pub use lanelet_core;
pub use projection::{Origin, Projection};
pub use warning::{ElementKind, Warning};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 1 << 30;

/// A map, and what came up while reading it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The map.
    pub map: lanelet_core::Map,
    /// The frame that its coordinates are in.
    pub projection: Projection,
    /// What is broken, and was left out or read in part. Past a thousand, one last warning says so.
    pub warnings: Vec<Warning>,
    /// Likewise what is sound, but is not obeyed, or only by a guess.
    pub unobeyed: Vec<Warning>,
}

impl Loaded {
    /// Both kinds of warning. [`Warning::on`] picks what bears on a route.
    pub fn all_warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings.iter().chain(&self.unobeyed)
    }
}

/// Reads a map in the frame `projection`.
///
/// With `None`, the frame is [`Projection::Local`] if every node of a way has `local_x` and `local_y`
/// tags, and otherwise [`Projection::LocalCartesianUtm`] about the file's first node.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
/// If the file is not OSM, is cut off or is past a limit, or the projection is malformed.
pub fn read(bytes: &[u8], projection: Option<&Projection>) -> Result<Loaded, Error> {
    read_tiles(&[bytes], projection).map_err(|error| match error {
        Error::Tile { cause, .. } => *cause,
        other => other,
    })
}

/// Reads the tiles of a divided map as one, as [`read`] does a file. An element that several tiles
/// repeat counts once. [`MAX_FILE_SIZE`] holds for all of them together.
///
/// # Errors
/// As [`read`]. [`Error::Tile`] names the tile that cannot be read.
pub fn read_tiles(tiles: &[&[u8]], projection: Option<&Projection>) -> Result<Loaded, Error> {
    let size = tiles.iter().map(|tile| tile.len()).sum();
    if size > MAX_FILE_SIZE {
        return Err(Error::TooLarge(size));
    }
    let texts: Vec<_> = tiles.iter().map(|tile| decode::decode(tile)).collect();
    let mut warnings = warning::Warnings::default();
    let parse = |(index, text)| {
        xml::parse(text, &mut warnings)
            .map_err(|cause| Error::Tile { index, cause: Box::new(cause) })
    };
    let documents =
        texts.iter().map(|text| &**text).enumerate().map(parse).collect::<Result<_, Error>>()?;
    let document = document::Document::merged(documents, &mut warnings);
    let projection = projection.cloned().unwrap_or_else(|| document.natural_projection());
    projection.check_square(&document.nodes, &mut warnings)?;
    assemble::assemble(&document, projection, warnings)
}
