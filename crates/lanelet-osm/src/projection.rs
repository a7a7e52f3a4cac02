//! The frames that a map's coordinates can be in.

use std::fmt;

use lanelet_core::Point3;
use lanelet_core::path_core::nalgebra::Vector3;
use lanelet_core::path_core::{MAX_COORDINATE, Vector};

use crate::document::Node;
use crate::transverse_mercator::{
    ECCENTRICITY_SQUARED, SEMI_MAJOR_AXIS, TransverseMercator, UTM_SCALE,
};
use crate::warning::Warnings;
use crate::{ElementKind, Error, mgrs};

/// A place on the WGS 84 ellipsoid.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Origin {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
}

impl Origin {
    /// A place from its latitude and longitude, in degrees.
    pub const fn new(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude }
    }

    pub(crate) fn is_valid(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 360.0
    }
}

/// How a node gets its x and y: the five `projector_type`s of Autoware. Its height is its `ele` tag.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// The `local_x` and `local_y` tags.
    Local,
    /// UTM within this 100 km square, such as `54SUE`, and continuous across its edges.
    Mgrs(String),
    /// UTM in the origin's zone, minus the origin.
    LocalCartesianUtm(Origin),
    /// The east and north of the plane that touches the ellipsoid at the origin.
    LocalCartesian(Origin),
    /// Transverse Mercator on the origin's meridian with this scale factor, minus the origin.
    TransverseMercator(Origin, f64),
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, origin) = match self {
            Self::Local => return f.write_str("Local"),
            Self::Mgrs(grid) => return write!(f, "MGRS {grid}"),
            Self::LocalCartesianUtm(origin) => ("LocalCartesianUTM", origin),
            Self::LocalCartesian(origin) => ("LocalCartesian", origin),
            Self::TransverseMercator(origin, _) => ("TransverseMercator", origin),
        };
        write!(f, "{name} about latitude {}, longitude {}", origin.latitude, origin.longitude)
    }
}

impl Projection {
    /// Checks it.
    ///
    /// # Errors
    /// If the origin, the scale factor or the grid square is malformed.
    pub fn validate(&self) -> Result<(), Error> {
        self.projector().map(drop)
    }

    /// Warns if the map is far from its MGRS square. One that is only over the square's edge is fine.
    pub(crate) fn check_square(
        &self,
        nodes: &[Node],
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        let Self::Mgrs(grid) = self else { return Ok(()) };
        let projector = self.projector()?;
        let near = -mgrs::SQUARE / 2.0..1.5 * mgrs::SQUARE;
        let is_near = |node: &Node| {
            projector.place(node).is_some_and(|p| near.contains(&p.x) && near.contains(&p.y))
        };
        let placed =
            || nodes.iter().filter(|node| Origin::new(node.latitude, node.longitude).is_valid());
        if let Some(node) = placed().next()
            && !placed().any(is_near)
        {
            warnings.add(ElementKind::Node, Some(node.id), format_args!("like all others, it is over 50 km from the mgrs_grid {grid:.40}. Is that the right square?"));
        }
        Ok(())
    }

    pub(crate) fn projector(&self) -> Result<Projector, Error> {
        let checked = |origin: Origin| {
            let fault = || {
                format!(
                    "{}, {} is not a latitude and a longitude",
                    origin.latitude, origin.longitude
                )
            };
            if origin.is_valid() { Ok(origin) } else { Err(Error::Projection(fault())) }
        };
        let about = |mercator: TransverseMercator, origin: Origin| {
            Projector::Mercator(mercator, mercator.project(origin))
        };
        Ok(match *self {
            Self::Local => Projector::Local,
            Self::Mgrs(ref grid) => {
                let (mercator, corner) = mgrs::square(grid).ok_or_else(|| {
                    Error::Projection(format!("`{grid:.40}` is not an MGRS square such as 54SUE"))
                })?;
                Projector::Mercator(mercator, corner)
            }
            Self::LocalCartesianUtm(origin) => about(
                TransverseMercator::new(mgrs::meridian(mgrs::zone(checked(origin)?)), UTM_SCALE),
                origin,
            ),
            Self::LocalCartesian(origin) => Projector::tangent(checked(origin)?),
            Self::TransverseMercator(origin, scale) if (0.5..=2.0).contains(&scale) => {
                about(TransverseMercator::new(checked(origin)?.longitude, scale), origin)
            }
            Self::TransverseMercator(_, scale) => {
                return Err(Error::Projection(format!("the scale factor {scale} is not near 1")));
            }
        })
    }
}

/// A projection, ready to use.
pub(crate) enum Projector {
    Local,
    /// A grid, and the place on it that becomes (0, 0).
    Mercator(TransverseMercator, Vector),
    /// The origin, east and north in Earth-centred coordinates.
    Tangent([Vector3<f64>; 3]),
}

impl Projector {
    fn tangent(origin: Origin) -> Self {
        let (sin_lat, cos_lat) = origin.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = origin.longitude.to_radians().sin_cos();
        let north = Vector3::new(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat);
        Self::Tangent([earth_centred(origin, 0.0), Vector3::new(-sin_lon, cos_lon, 0.0), north])
    }

    /// `None` if the node lacks the coordinates that this frame needs, or they are out of range.
    pub(crate) fn place(&self, node: &Node) -> Option<Point3> {
        let place =
            Some(Origin::new(node.latitude, node.longitude)).filter(|place| place.is_valid());
        let xy = match self {
            Self::Local => Vector::from(node.local),
            Self::Mercator(mercator, zero) => mercator.project(place?) - zero,
            Self::Tangent([origin, east, north]) => {
                let relative = earth_centred(place?, node.height) - origin;
                Vector::new(relative.dot(east), relative.dot(north))
            }
        };
        Some(Point3::new(xy.x, xy.y, node.height))
            .filter(|p| p.iter().all(|v| v.abs() <= MAX_COORDINATE))
    }
}

fn earth_centred(place: Origin, height: f64) -> Vector3<f64> {
    let (sin_lat, cos_lat) = place.latitude.to_radians().sin_cos();
    let (sin_lon, cos_lon) = place.longitude.to_radians().sin_cos();
    let radius = SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    let from_axis = (radius + height) * cos_lat;
    Vector3::new(
        from_axis * cos_lon,
        from_axis * sin_lon,
        (radius * (1.0 - ECCENTRICITY_SQUARED) + height) * sin_lat,
    )
}
