//! A path: its points, and the constraints that travel with it.

use crate::error::{MAX_COORDINATE, MAX_PATH_LENGTH, check_point, check_range};
use crate::geometry::polyline::{densify, length, through, without_repeats};
use crate::geometry::pose::left_of;
use crate::{Constraints, Error, Point, Pose, SpeedLimit, Stop, StopReason, Vector};

/// A caller's points are filled in to this spacing, in metres, so that a corner's heading and
/// curvature stay local to it.
const POLYLINE_SPACING: f64 = 1.0;
/// A caller's poses are filled in to this spacing: the chords stay within 2 mm of a 4 m radius.
const CURVE_SPACING: f64 = 0.25;

/// One place on a path.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// Where it is.
    pub position: Point,
    /// The unit vector of its heading.
    pub direction: Vector,
    /// In 1/m, positive to the left.
    pub curvature: f64,
    /// Its station.
    pub station: f64,
}

impl PathPoint {
    /// A point from its parts.
    #[inline]
    pub const fn new(position: Point, direction: Vector, curvature: f64, station: f64) -> Self {
        Self { position, direction, curvature, station }
    }

    /// The unit vector to its left.
    #[inline]
    pub fn normal(&self) -> Vector {
        left_of(self.direction)
    }

    /// The position `offset` metres to its left.
    #[inline]
    pub fn beside(&self, offset: f64) -> Point {
        self.position + self.normal() * offset
    }

    /// Its position and heading.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position.x, self.position.y, self.direction.y.atan2(self.direction.x))
    }
}

/// Two or more finite points in order of station, with the [`Constraints`] along them.
///
/// ```
/// use path_core::{Path, Point};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(30.0, 40.0)])?.with_speeds(&[(0.0, 8.0)])?;
/// assert!((path.at(25.0).position - Point::new(15.0, 20.0)).norm() < 1e-9);
/// assert_eq!(path.goal().map(f64::round), Some(50.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Path {
    points: Vec<PathPoint>,
    /// Points for each unit of station, between the end segments.
    pub(super) density: f64,
    constraints: Constraints,
}

impl Path {
    /// The polyline through `points`, with stations from zero and a goal stop at its end.
    /// Repeated points are dropped.
    ///
    /// # Errors
    /// If a point is not finite or is too far out, there are under two distinct ones, or the path is over 1000 km long.
    pub fn from_points(points: &[Point]) -> Result<Self, Error> {
        check_line(points)?;
        let dense = densify(&without_repeats(points.iter().copied()), POLYLINE_SPACING);
        let mut station = 0.0;
        let mut previous = dense.first().copied().unwrap_or_default();
        let measure = |position: Point| {
            station += (position - previous).norm();
            previous = position;
            PathPoint::new(position, Vector::x(), 0.0, station)
        };
        let mut points: Vec<PathPoint> = dense.into_iter().map(measure).collect();
        through(&mut points);
        let mut path = Self::from_path_points(points)?;
        path.add_stop(Stop::new(station, StopReason::Goal))?;
        Ok(path)
    }

    /// The smooth curve through `poses`, true to their headings. Prefer it to
    /// [`Path::from_points`] for a curve that is sampled sparsely.
    ///
    /// # Errors
    /// As [`Path::from_points`], or if a heading is not finite.
    pub fn from_poses(poses: &[Pose]) -> Result<Self, Error> {
        let mut points: Vec<Point> = poses.iter().map(Pose::position).collect();
        check_line(&points)?;
        poses.iter().try_for_each(Pose::validate)?;
        points.truncate(1);
        for pair in poses.windows(2) {
            extend_with_curve(&mut points, pair[0], pair[1]);
        }
        Self::from_points(&points)
    }

    /// A path of points that already have their stations, with no stop.
    ///
    /// # Errors
    /// If there are under two, one is malformed, or their stations do not rise.
    pub fn from_path_points(points: Vec<PathPoint>) -> Result<Self, Error> {
        if points.len() < 2 {
            return Err(Error::TooFewPoints(points.len()));
        }
        let mut previous = -MAX_COORDINATE;
        for (index, point) in points.iter().enumerate() {
            check_point(index, point.position)?;
            let is_unit = (point.direction.norm_squared() - 1.0).abs() < 1e-3;
            if !(is_unit && point.curvature.abs() <= MAX_COORDINATE) {
                return Err(Error::BadPoint(index));
            }
            if !(point.station > previous && point.station <= MAX_COORDINATE) {
                return Err(Error::Unordered(index));
            }
            previous = point.station;
        }
        check_range("path length", previous - points[0].station, 0.0..=MAX_PATH_LENGTH)?;
        let inner = &points[1..points.len() - 1];
        let density = match inner {
            [first, .., last] => (inner.len() - 1) as f64 / (last.station - first.station),
            _ => 0.0,
        };
        Ok(Self { points, density, constraints: Constraints::default() })
    }

    /// A path of other points, with this one's constraints.
    ///
    /// # Errors
    /// As [`Path::from_path_points`].
    pub fn reshaped(&self, points: Vec<PathPoint>) -> Result<Self, Error> {
        Ok(Self { constraints: self.constraints.clone(), ..Self::from_path_points(points)? })
    }

    /// Gives the path speeds, as `(station, speed)` in order. Each holds until the next, and a
    /// speed of zero is a stop.
    ///
    /// # Errors
    /// If the stations are out of order, or a speed is negative or NaN.
    pub fn with_speeds(mut self, speeds: &[(f64, f64)]) -> Result<Self, Error> {
        for (index, &(station, speed)) in speeds.iter().enumerate() {
            let until = speeds.get(index + 1).map_or(MAX_COORDINATE, |next| next.0);
            self.add_limit(SpeedLimit::new(station..until, speed))?;
        }
        Ok(self)
    }

    /// The same path with no goal: a stretch of a longer drive.
    #[must_use]
    pub fn open_ended(mut self) -> Self {
        self.constraints.remove_goal();
        self
    }

    /// Adds a stop. It may lie outside the path.
    ///
    /// # Errors
    /// As [`Constraints::add_stop`].
    pub fn add_stop(&mut self, stop: Stop) -> Result<(), Error> {
        self.constraints.add_stop(stop)
    }

    /// Adds a limit; the lowest of overlapping ones holds. A limit of zero is a stop.
    ///
    /// # Errors
    /// As [`Constraints::add_limit`].
    pub fn add_limit(&mut self, limit: SpeedLimit) -> Result<(), Error> {
        self.constraints.add_limit(limit)
    }

    /// Adds all of `constraints`.
    pub fn constrain(&mut self, constraints: &Constraints) {
        self.constraints.extend(constraints);
    }

    /// Its stops, limits and keep-clear spans.
    pub fn constraints(&self) -> &Constraints {
        &self.constraints
    }

    /// Its points: at least two.
    #[inline]
    pub fn points(&self) -> &[PathPoint] {
        &self.points
    }

    /// Its stops, nearest first.
    pub fn stops(&self) -> &[Stop] {
        self.constraints.stops()
    }

    /// Its speed limits.
    pub fn limits(&self) -> &[SpeedLimit] {
        self.constraints.limits()
    }

    /// The station of its first point.
    #[inline]
    pub fn start(&self) -> f64 {
        self.points[0].station
    }

    /// The station of its last point.
    #[inline]
    pub fn end(&self) -> f64 {
        self.points[self.points.len() - 1].station
    }

    /// The station of its goal, if it has one.
    pub fn goal(&self) -> Option<f64> {
        self.stops().iter().find(|stop| stop.reason == StopReason::Goal).map(|stop| stop.station)
    }
}

fn check_line(points: &[Point]) -> Result<(), Error> {
    for (index, &point) in points.iter().enumerate() {
        check_point(index, point)?;
    }
    check_range("path length", length(points), 0.0..=MAX_PATH_LENGTH)
}

/// Appends the cubic from `from` (left out) to `to`, with the handles that best fit a circular arc.
fn extend_with_curve(points: &mut Vec<Point>, from: Pose, to: Pose) {
    let chord = to.position() - from.position();
    let leaving = from.direction();
    let arriving = to.direction();
    let half_turn_cosine = (leaving + arriving).norm() / 2.0;
    let handle = chord.norm() * 2.0 / (3.0 * (1.0 + half_turn_cosine));
    let first = leaving * handle;
    let second = chord - arriving * handle;
    let pieces = (chord.norm() / CURVE_SPACING).ceil().max(1.0);
    points.extend((1..=pieces as usize).map(|piece| {
        let u = piece as f64 / pieces;
        let v = 1.0 - piece as f64 / pieces;
        from.position() + (first * v + second * u) * (3.0 * u * v) + chord * (u * u * u)
    }));
}
