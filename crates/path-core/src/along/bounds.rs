//! The two edges of the area that the body has to stay in.

use crate::along::gauge::BodyGauge;
use crate::error::{MAX_PATH_LENGTH, check_point, check_range};
use crate::geometry::polyline::{densify, length, without_repeats};
use crate::{Error, Path, PathPoint, Point, Side, Sides, Vehicle};

/// A caller's bounds are filled in to this spacing, in metres, so that each point is projected
/// close to the one before.
const SPACING: f64 = 2.0;
/// Of two places where a bound passes the path's start, the later has to be closer by this much.
const LATER_PASS_COST: f64 = 1.5;

/// A vertex of a bound.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BoundPoint {
    /// Where it is.
    pub position: Point,
    /// The station that it lies beside.
    pub station: f64,
}

impl BoundPoint {
    /// A vertex from its parts.
    #[inline]
    pub const fn new(position: Point, station: f64) -> Self {
        Self { position, station }
    }
}

/// A left and a right polyline, finite and ordered by station. The area is open at both ends.
///
/// The body is only compared with the stretch of the bounds around its own station, so a road may
/// cross or overlap itself.
///
/// ```
/// use path_core::{Bounds, Path, Point, Side, Vehicle};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(50.0, 0.0)])?;
/// let bounds = Bounds::around(&path, 2.0, 0.5)?;
/// let car = Vehicle::default();
/// assert!(bounds.clearance(&car, Side::Left, &path.at(20.0))? > 1.0);
/// assert!(bounds.clearance(&car, Side::Right, &path.at(20.0))? < 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Bounds {
    sides: Sides<Vec<BoundPoint>>,
}

impl Bounds {
    /// Bounds from two polylines that run the way `path` does. They may be longer than it.
    ///
    /// # Errors
    /// If a point is not finite or is too far out, or a line has under two distinct points.
    pub fn along(path: &Path, left: &[Point], right: &[Point]) -> Result<Self, Error> {
        Self::from_bound_points(with_stations(path, left)?, with_stations(path, right)?)
    }

    /// Bounds that keep a constant distance to the left and right of `path`.
    ///
    /// # Errors
    /// If a distance is not finite, or takes a point too far out.
    pub fn around(path: &Path, left: f64, right: f64) -> Result<Self, Error> {
        let parallel = |offset: f64| {
            path.points().iter().map(|p| BoundPoint::new(p.beside(offset), p.station)).collect()
        };
        Self::from_bound_points(parallel(left), parallel(-right))
    }

    /// Bounds from vertices that already have their stations.
    ///
    /// # Errors
    /// If a point is not finite or is too far out, the stations are out of order, or a side has under two points.
    pub fn from_bound_points(left: Vec<BoundPoint>, right: Vec<BoundPoint>) -> Result<Self, Error> {
        for bound in [&left, &right] {
            if bound.len() < 2 {
                return Err(Error::TooFewPoints(bound.len()));
            }
            let mut previous = f64::MIN;
            for (index, point) in bound.iter().enumerate() {
                check_point(index, point.position)?;
                if !(point.station >= previous && point.station.is_finite()) {
                    return Err(Error::Unordered(index));
                }
                previous = point.station;
            }
        }
        Ok(Self { sides: Sides { left, right } })
    }

    /// The vertices of one bound: at least two.
    #[inline]
    pub fn side(&self, side: Side) -> &[BoundPoint] {
        &self.sides[side]
    }

    /// How far one side of the body, with its rear axle at `axle`, is from that side's bound. It is
    /// measured square to the body: negative where the body is over the bound, and infinite where
    /// the bound has ended.
    ///
    /// # Errors
    /// If a dimension of the vehicle is out of range.
    pub fn clearance(&self, vehicle: &Vehicle, side: Side, axle: &PathPoint) -> Result<f64, Error> {
        Ok(BodyGauge::new(vehicle)?.clearance(self, side, axle))
    }
}

/// Gives each vertex a station, working outwards from where the line passes the path's start.
fn with_stations(path: &Path, line: &[Point]) -> Result<Vec<BoundPoint>, Error> {
    for (index, &point) in line.iter().enumerate() {
        check_point(index, point)?;
    }
    check_range("bound length", length(line), 0.0..=MAX_PATH_LENGTH)?;
    let line = densify(&without_repeats(line.iter().copied()), SPACING);
    if line.len() < 2 {
        return Err(Error::TooFewPoints(line.len()));
    }
    let anchor = first_pass(&line, path.points()[0].position);
    let mut stations = vec![path.project_near(line[anchor], path.start()).station; line.len()];
    for i in anchor + 1..line.len() {
        stations[i] = if stations[i - 1] > path.end() {
            stations[i - 1] + (line[i] - line[i - 1]).norm()
        } else {
            path.project_near(line[i], stations[i - 1]).station.max(stations[i - 1])
        };
    }
    for i in (0..anchor).rev() {
        stations[i] = stations[i + 1] - (line[i] - line[i + 1]).norm();
    }
    Ok(line.into_iter().zip(stations).map(|(p, station)| BoundPoint::new(p, station)).collect())
}

fn first_pass(line: &[Point], point: Point) -> usize {
    let distance = |i: usize| line.get(i).map_or(f64::INFINITY, |p| (p - point).norm());
    let least = (0..line.len()).map(distance).fold(f64::INFINITY, f64::min);
    let is_pass =
        |&i: &usize| distance(i) <= least + LATER_PASS_COST && distance(i) <= distance(i + 1);
    (0..line.len()).find(is_pass).unwrap_or(0)
}
