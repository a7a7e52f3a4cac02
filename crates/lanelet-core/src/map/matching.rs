//! Finding the lanes that a pose is on.

use path_core::check::check_range;
use path_core::internal::distance_to_polyline;
use path_core::{MAX_COORDINATE, Point, Pose, Side, Sides};

use crate::map::centreline::{midpoint, rungs};
use crate::{Error, Lane, Lanelet, LaneletKind, Map};

/// A pose this far outside every lanelet, in metres, still counts as on the nearest.
const POSITION_TOLERANCE: f64 = 0.5;
/// Lanes that are further from the pose than the best by this much, in metres, are not matches.
const DISTANCE_SPREAD: f64 = 0.05;
/// Lanes that are further from its heading than the best by this much, in radians, are not either.
const HEADING_SPREAD: f64 = 0.5;
/// Half the height of the lowest deck that a vehicle can drive under, in metres.
const HEIGHT_TOLERANCE: f64 = 1.25;

/// A pose on the map, with its height if that is known. A plain [`Pose`] converts into one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Waypoint {
    /// Position and heading.
    pub pose: Pose,
    /// The height of the road there, which tells a bridge from the road below it.
    pub height: Option<f64>,
}

impl Waypoint {
    /// A pose at a known height.
    pub const fn at_height(pose: Pose, height: f64) -> Self {
        Self { pose, height: Some(height) }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.pose.validate()?;
        Ok(check_range("height", self.height.unwrap_or(0.0), -MAX_COORDINATE..=MAX_COORDINATE)?)
    }
}

impl From<Pose> for Waypoint {
    fn from(pose: Pose) -> Self {
        Self { pose, height: None }
    }
}

/// One pass of a lane by a waypoint. A lanelet that winds may pass more than once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Match {
    pub lane: Lane,
    /// How much of the lane lies behind the waypoint, from 0 to 1.
    pub progress: f64,
    pub distance: f64,
    pub heading_error: f64,
}

impl Map {
    /// The lanes that a vehicle at `waypoint` may be driving in, the best fit by heading first.
    ///
    /// ```
    /// # use lanelet_core::{Lanelet, LineString, Map};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// use lanelet_core::Lane;
    /// use lanelet_core::path_core::Pose;
    ///
    /// assert_eq!(map.lanes_at(Pose::new(40.0, 3.0, 0.1)), [Lane::forward(2)]);
    /// assert!(map.lanes_at(Pose::new(40.0, 3.0, 3.1)).is_empty(), "it faces the wrong way");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lanes_at(&self, waypoint: impl Into<Waypoint>) -> Vec<Lane> {
        let mut lanes: Vec<Lane> = Vec::new();
        for found in best(self.matches(waypoint.into())) {
            if !lanes.contains(&found.lane) {
                lanes.push(found.lane);
            }
        }
        lanes
    }

    /// The lanelets that hold `point`, of any kind and at any height, in order of id.
    pub fn lanelets_at(&self, point: Point) -> Vec<&Lanelet> {
        let mut lanelets = self.lanelets_near(point, 0.0);
        lanelets.retain(|lanelet| {
            let rungs = rungs(&self.bounds(Lane::forward(lanelet.id)));
            rungs.windows(2).any(|pair| distance_to_strip(pair[0], pair[1], point) <= 0.0)
        });
        lanelets
    }

    /// Every pass that is near enough and runs within a right angle of the waypoint's heading.
    pub(crate) fn matches(&self, waypoint: Waypoint) -> Vec<Match> {
        let near = self.lanelets_near(waypoint.pose.position(), POSITION_TOLERANCE).into_iter();
        let roads = near.filter(|lanelet| lanelet.is_passable());
        roads.flat_map(|lanelet| self.passes(lanelet, waypoint, lanelet.two_way)).collect()
    }

    /// As [`Map::matches`]; or for a waypoint on a shoulder, the passes of the lanes beside that.
    pub(crate) fn matches_or_beside(&self, waypoint: Waypoint) -> Vec<Match> {
        let on_road = self.matches(waypoint);
        if !on_road.is_empty() {
            return on_road;
        }
        let near = self.lanelets_near(waypoint.pose.position(), POSITION_TOLERANCE).into_iter();
        let shoulders = near.filter(|lanelet| lanelet.kind == LaneletKind::Shoulder);
        let mut beside = Vec::new();
        for pass in shoulders.flat_map(|shoulder| self.passes(shoulder, waypoint, true)) {
            for side in Side::BOTH {
                let lanes = self.neighbours(pass.lane, side);
                beside.extend(lanes.iter().map(|&lane| Match { lane, ..pass }));
            }
        }
        beside
    }

    fn passes(&self, lanelet: &Lanelet, waypoint: Waypoint, is_two_way: bool) -> Vec<Match> {
        let rungs = rungs(&self.bounds(Lane::forward(lanelet.id)));
        let step = |pair: &[Sides<Point>]| midpoint(&pair[1]) - midpoint(&pair[0]);
        let length = rungs.windows(2).map(|pair| step(pair).norm()).sum::<f64>().max(f64::EPSILON);
        let mut passes = Vec::<Match>::new();
        let mut walked = 0.0;
        let mut was_near = false;
        for pair in rungs.windows(2) {
            let distance = distance_to_strip(pair[0], pair[1], waypoint.pose.position());
            let is_near = distance <= POSITION_TOLERANCE;
            if is_near {
                let heading_error = step(pair).angle(&waypoint.pose.direction());
                let progress = (walked + step(pair).norm() / 2.0) / length;
                let here =
                    Match { lane: Lane::forward(lanelet.id), progress, distance, heading_error };
                if was_near && let Some(pass) = passes.last_mut() {
                    if distance < pass.distance {
                        *pass = here;
                    }
                } else {
                    passes.push(here);
                }
            }
            walked += step(pair).norm();
            was_near = is_near;
        }
        passes.retain(|pass| {
            waypoint
                .height
                .is_none_or(|z| (height_at(lanelet, pass.progress) - z).abs() <= HEIGHT_TOLERANCE)
        });
        passes.into_iter().filter_map(|pass| pass.facing(is_two_way)).collect()
    }
}

impl Match {
    /// This pass in the direction that the waypoint faces, if the lanelet may be driven so.
    fn facing(self, is_two_way: bool) -> Option<Self> {
        if self.heading_error < std::f64::consts::FRAC_PI_2 {
            return Some(self);
        }
        let progress = 1.0 - self.progress;
        let heading_error = std::f64::consts::PI - self.heading_error;
        is_two_way.then_some(Self { lane: self.lane.opposite(), progress, heading_error, ..self })
    }
}

/// Those that fit about as well as the best, in order of heading error.
pub(crate) fn best(mut found: Vec<Match>) -> Vec<Match> {
    let nearest = found.iter().map(|pass| pass.distance).fold(f64::INFINITY, f64::min);
    found.retain(|pass| pass.distance <= nearest + DISTANCE_SPREAD);
    found.sort_by(|a, b| a.heading_error.total_cmp(&b.heading_error));
    let straightest = found.first().map_or(0.0, |pass| pass.heading_error);
    found.retain(|pass| pass.heading_error <= straightest + HEADING_SPREAD);
    found
}

/// The distance to the triangle between two rungs that share an end.
fn distance_to_strip(from: Sides<Point>, to: Sides<Point>, point: Point) -> f64 {
    let moved = if from.left == to.left { to.right } else { to.left };
    let ring = [from.left, from.right, moved, from.left];
    let is_inside = ring.windows(2).all(|edge| (edge[1] - edge[0]).perp(&(point - edge[0])) > 0.0);
    if is_inside { 0.0 } else { distance_to_polyline(&ring, point) }
}

/// The height of the longer bound, a fraction `progress` along it.
fn height_at(lanelet: &Lanelet, progress: f64) -> f64 {
    let line =
        if lanelet.left.length() > lanelet.right.length() { &lanelet.left } else { &lanelet.right };
    let mut remaining = progress * line.length();
    for pair in line.points.windows(2) {
        let step = (pair[1].xy() - pair[0].xy()).norm();
        if remaining < step {
            return pair[0].z + (pair[1].z - pair[0].z) * remaining / step;
        }
        remaining -= step;
    }
    line.points[line.points.len() - 1].z
}
