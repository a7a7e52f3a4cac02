//! The elements of a map.

use path_core::check::{check_point, check_range};
use path_core::internal::length;
use path_core::{MAX_COORDINATE, Point, Side, Sides};

use crate::Error;

/// The longest line in a map, in metres. Lines are sampled by the half metre when they are used.
const MAX_LINE_LENGTH: f64 = 100_000.0;

/// A rule of a lanelet begins at most this many metres before it.
const MAX_LEAD: f64 = 1000.0;

/// The id of a map element.
pub type Id = i64;
/// A position in the map with its height, in metres.
pub type Point3 = path_core::nalgebra::Point3<f64>;

/// A line on the road, with what it means for traffic.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LineString {
    /// One or more.
    pub points: Vec<Point3>,
    /// Whether a vehicle may change lanes across it towards its left, and towards its right.
    pub lane_change: Sides<bool>,
    /// Whether it is a physical edge of the road.
    pub is_road_border: bool,
}

impl LineString {
    /// A painted line that may not be crossed.
    pub fn new(points: Vec<Point3>) -> Self {
        Self { points, lane_change: Sides::default(), is_road_border: false }
    }

    /// As [`LineString::new`], at height zero.
    pub fn from_xy(points: &[[f64; 2]]) -> Self {
        Self::new(points.iter().map(|&[x, y]| Point3::new(x, y, 0.0)).collect())
    }

    /// Its points without their heights.
    pub fn xy(&self) -> impl DoubleEndedIterator<Item = Point> + ExactSizeIterator {
        self.points.iter().map(Point3::xy)
    }

    pub(crate) fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| (pair[1].xy() - pair[0].xy()).norm()).sum()
    }

    pub(crate) fn reverse(&mut self) {
        self.points.reverse();
        std::mem::swap(&mut self.lane_change.left, &mut self.lane_change.right);
    }

    fn validate(&self) -> Result<(), path_core::Error> {
        let heights = -MAX_COORDINATE..=MAX_COORDINATE;
        for point in &self.points {
            check_range("height", point.z, heights.clone())?;
        }
        check_line(&self.xy().collect::<Vec<Point>>())
    }
}

/// What a lanelet is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum LaneletKind {
    /// A lane that vehicles may use. Only these are in the lane graph.
    Road,
    /// A strip beside the road, for stopping.
    Shoulder,
    /// A pedestrian crossing.
    Crosswalk,
    /// Anything else, such as a walkway or a bicycle lane.
    Other,
}

/// A traffic light that governs a lanelet.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TrafficLight {
    /// Where to stop for it. If it is empty, that is the end of the lanelet.
    pub stop_line: Vec<Point>,
}

impl TrafficLight {
    /// A light with this stop line.
    pub fn new(stop_line: Vec<Point>) -> Self {
        Self { stop_line }
    }
}

/// Which way a lanelet inside a junction leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Turn {
    Left,
    Straight,
    Right,
}

/// The part of a lanelet to one side of a line, where a lower limit holds than on the rest.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SpeedZone {
    /// In m/s.
    pub speed: f64,
    /// Where the zone ends or begins. If it does not cross the lanelet, there is no zone.
    pub line: Vec<Point>,
    /// Whether the zone lies before the line, and not beyond it. Backwards, it is the whole lanelet.
    pub is_before: bool,
}

impl SpeedZone {
    /// A zone from its parts.
    pub fn new(speed: f64, line: Vec<Point>, is_before: bool) -> Self {
        Self { speed, line, is_before }
    }
}

/// The speed at which a crosswalk is passed, whether or not anyone is there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SlowDown {
    /// In m/s.
    pub speed: f64,
    /// It holds from when the bumper is this many metres before the crosswalk.
    pub distance: f64,
}

impl SlowDown {
    /// A slow-down from its parts.
    pub const fn new(speed: f64, distance: f64) -> Self {
        Self { speed, distance }
    }
}

/// A stretch of one lane, between a left and a right bound.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Lanelet {
    /// Unique among the map's lanelets.
    pub id: Id,
    /// The bound on the left when driving forwards. In a [`Map`](crate::Map) it runs forwards.
    pub left: LineString,
    /// The bound on the right, likewise.
    pub right: LineString,
    /// A line to drive along in place of the middle, in either direction. Usually empty.
    pub centreline: Vec<Point>,
    /// What it is for.
    pub kind: LaneletKind,
    /// Whether it may also be driven backwards.
    pub two_way: bool,
    /// In m/s, where it is known.
    pub speed_limit: Option<f64>,
    /// Whether it is closed to automated driving.
    pub no_drivable_lane: bool,
    /// The lights that govern it.
    pub traffic_lights: Vec<TrafficLight>,
    /// The [`Polygon`] of the intersection that it crosses.
    pub intersection_area: Option<Id>,
    /// The ids of the [`RegulatoryElement`](crate::RegulatoryElement)s that apply to it, lights included.
    pub regulatory_elements: Vec<Id>,
    /// Which way it leads, if it lies inside a junction.
    pub turn_direction: Option<Turn>,
    /// How many metres before its turn the signal comes on, if the map says.
    pub turn_signal_distance: Option<f64>,
    /// Where its limit is lower than `speed_limit`.
    pub speed_zones: Vec<SpeedZone>,
    /// For a crosswalk, the area that people cross on, if that is not its own outline. Usually empty.
    pub crosswalk_polygon: Vec<Point>,
    /// For a crosswalk, how slowly it is passed.
    pub slow_down: Option<SlowDown>,
}

impl Lanelet {
    /// A one-way road with no speed limit. The bounds may run in either direction.
    pub fn new(id: Id, left: LineString, right: LineString) -> Self {
        Self {
            id,
            left,
            right,
            centreline: Vec::new(),
            kind: LaneletKind::Road,
            two_way: false,
            speed_limit: None,
            no_drivable_lane: false,
            traffic_lights: Vec::new(),
            intersection_area: None,
            regulatory_elements: Vec::new(),
            turn_direction: None,
            turn_signal_distance: None,
            speed_zones: Vec::new(),
            crosswalk_polygon: Vec::new(),
            slow_down: None,
        }
    }

    /// The speed that other traffic is expected to reach on it, in m/s: its limit, or else 50 km/h.
    pub fn traffic_speed(&self) -> f64 {
        self.speed_limit.unwrap_or(50.0 / 3.6)
    }

    /// Whether vehicles may use it.
    pub fn is_passable(&self) -> bool {
        self.kind == LaneletKind::Road
    }

    /// Its bound on one side.
    pub fn bound(&self, side: Side) -> &LineString {
        if side == Side::Left { &self.left } else { &self.right }
    }

    /// Along its left bound and back along its right. The ring may touch or cross itself.
    pub fn outline(&self) -> impl Iterator<Item = Point> {
        self.left.xy().chain(self.right.xy().rev())
    }

    /// Checks it.
    ///
    /// # Errors
    /// On an empty bound, a line over 100 km, or a number that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let check = || {
            self.left.validate()?;
            self.right.validate()?;
            let stop_lines = self.traffic_lights.iter().map(|light| &light.stop_line);
            let lines = stop_lines
                .chain([&self.centreline, &self.crosswalk_polygon])
                .filter(|line| !line.is_empty());
            for line in lines {
                check_line(line)?;
            }
            for zone in &self.speed_zones {
                check_line(&zone.line)?;
                check_range("speed of a zone", zone.speed, 1e-3..=f64::MAX)?;
            }
            if let Some(slow_down) = self.slow_down {
                check_range("speed of its slow-down", slow_down.speed, 1e-3..=f64::MAX)?;
                check_range("distance of its slow-down", slow_down.distance, 0.0..=MAX_LEAD)?;
            }
            check_range(
                "turn_signal_distance",
                self.turn_signal_distance.unwrap_or(0.0),
                0.0..=MAX_LEAD,
            )?;
            check_range("speed_limit", self.speed_limit.unwrap_or(1.0), 1e-3..=f64::MAX)
        };
        check().map_err(|cause| Error::BadElement { id: self.id, cause })
    }
}

/// A lanelet and a direction to drive it in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Lane {
    /// The lanelet.
    pub id: Id,
    /// Whether it is driven backwards.
    pub reversed: bool,
}

impl Lane {
    /// A lanelet, driven forwards.
    pub const fn forward(id: Id) -> Self {
        Self { id, reversed: false }
    }

    /// The same lanelet, the other way.
    #[must_use]
    pub const fn opposite(self) -> Self {
        Self { id: self.id, reversed: !self.reversed }
    }
}

/// What a polygon marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum PolygonKind {
    /// The paved area of an intersection.
    IntersectionArea,
    /// Hatched road markings.
    HatchedRoadMarkings,
}

/// An area of the road.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Polygon {
    /// Its id.
    pub id: Id,
    /// What it marks.
    pub kind: PolygonKind,
    /// Its corners, wound either way. The first may be repeated at the end.
    pub points: Vec<Point>,
}

impl Polygon {
    /// A polygon from its parts.
    pub fn new(id: Id, kind: PolygonKind, points: Vec<Point>) -> Self {
        Self { id, kind, points }
    }

    /// Checks it.
    ///
    /// # Errors
    /// If it is empty, over 100 km round, or has a corner that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        check_line(&self.points).map_err(|cause| Error::BadElement { id: self.id, cause })
    }
}

pub(crate) fn check_line(points: &[Point]) -> Result<(), path_core::Error> {
    check_range("number of points", points.len() as f64, 1.0..=f64::INFINITY)?;
    for (index, &point) in points.iter().enumerate() {
        check_point(index, point)?;
    }
    check_range("length", length(points), 0.0..=MAX_LINE_LENGTH)
}
