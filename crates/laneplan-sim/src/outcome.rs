//! How a drive ended, and what went wrong on the way.

use std::collections::HashSet;
use std::fmt;

use laneplan::lanelet_core::{Lanelet, LaneletKind};
use laneplan::path_core::internal::distance_to_polyline;
use laneplan::path_core::{Outline, Rectangle};
use laneplan::{Map, Object, ObjectId, Planner, Point, Pose, Route};
use serde::Serialize;

use crate::{Cycle, Simulation};

/// A corner may be this many metres over the road's edge: the error of a map, and of a controller.
const OVER_THE_EDGE: f64 = 0.15;
/// Lanelets that are meant to meet may be twice this many metres apart.
const CRACK: f64 = 0.03;
/// A vehicle that is no more than this many metres past its goal may have its nose beyond the road's end.
const AT_GOAL: f64 = 1.0;
/// Between two moments, a contact is looked for every so many metres of relative motion, in at most this many steps.
const STRIDE: f64 = 0.2;
const MOST_STEPS: f64 = 50.0;
/// The most collisions in the outcome's words.
const NAMED_COLLISIONS: usize = 5;

/// How a drive ended. It went well only if it has `arrived`, and has nothing else.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it reached its goal, whatever happened on the way.
    pub arrived: bool,
    /// The first contact with an object, whoever was at fault.
    pub collision: Option<Collision>,
    /// The first contact with each further object.
    pub other_collisions: Vec<Collision>,
    /// The time at which a corner of the body first left the road, in seconds.
    pub left_road_at: Option<f64>,
    /// What ended it early.
    pub error: Option<String>,
}

/// A contact between the vehicle and an object.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Collision {
    /// In seconds.
    pub time: f64,
    /// The object's name in the scenario.
    pub object: String,
}

/// What went wrong, worst first, or else `arrived`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let collisions = self.collision.iter().chain(&self.other_collisions);
        for Collision { time, object } in collisions.take(NAMED_COLLISIONS) {
            write!(f, "collision with {object} at {time:.1} s; ")?;
        }
        if let Some(time) = self.left_road_at {
            write!(f, "left the road at {time:.1} s; ")?;
        }
        if let Some(error) = &self.error {
            write!(f, "error ({error}); ")?;
        }
        f.write_str(if self.arrived { "arrived" } else { "goal missed" })
    }
}

/// Watches a drive, cycle by cycle, with the true outlines and the map.
///
/// ```
/// use laneplan_sim::{Road, Scenario, Simulation, Witness};
///
/// let road = Road::new(3.5).straight(60.0);
/// let map = road.map()?;
/// let mut simulation = Simulation::new(&map, &Scenario::new(road.pose(5.0, 0.0), 5.0, road.pose(50.0, 0.0)))?;
/// let mut witness = Witness::new(&map);
/// while let Some(cycle) = simulation.step()? {
///     witness.add(&cycle, &simulation);
/// }
/// assert_eq!(witness.outcome(simulation.has_arrived(), None).to_string(), "arrived");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Witness {
    map: Map,
    /// With this, only the lanelets that it picks are road, right to their edges and ends.
    exactly: Option<fn(&Lanelet) -> bool>,
    /// Whether each corner has been on the road. One that starts beside it has not left it.
    has_been_on: [bool; 4],
    is_off_road: bool,
    /// The time and the vehicle's pose at the last moment, and the objects that were there.
    last: Option<(f64, Pose)>,
    were_there: HashSet<ObjectId>,
    outcome: Outcome,
    least_gap: Option<(f64, String)>,
}

impl Witness {
    /// For a drive on `map`. The road is its lanes, shoulders and paved areas, as far out as the
    /// parameters let the vehicle drive, and 0.15 m more.
    pub fn new(map: &Map) -> Self {
        Self {
            map: map.clone(),
            exactly: None,
            has_been_on: [false; 4],
            is_off_road: false,
            last: None,
            were_there: HashSet::new(),
            outcome: Outcome::default(),
            least_gap: None,
        }
    }

    /// The same, where the road is exactly the lanelets that `is_road` picks.
    #[doc(hidden)]
    #[must_use]
    pub fn on_exactly(self, is_road: fn(&Lanelet) -> bool) -> Self {
        Self { exactly: Some(is_road), ..self }
    }

    /// Takes in the `cycle` that `simulation` has just given.
    pub fn add(&mut self, cycle: &Cycle, simulation: &Simulation) {
        let truths = simulation.truths(cycle.time);
        let objects = truths.iter().map(|object| (simulation.scenario.name_of(object.id), object));
        self.see(cycle.time, cycle.state.pose, cycle.plan.station, simulation.planner(), objects);
    }

    /// Takes in any moment at which the vehicle of `planner` is at `pose` and `station`, among objects with their names.
    #[doc(hidden)]
    pub fn see<'a>(
        &mut self,
        time: f64,
        pose: Pose,
        station: f64,
        planner: &Planner,
        objects: impl IntoIterator<Item = (&'a str, &'a Object)>,
    ) {
        let body = planner.vehicle().footprint(pose.position(), pose.direction());
        let mut there = HashSet::new();
        for (name, object) in objects {
            there.insert(object.id);
            let gap = Outline::of(object).distance(&body);
            let gap =
                if self.has_passed_through(object, gap, &body, time, pose) { 0.0 } else { gap };
            self.note_gap(time, gap, name);
        }
        self.were_there = there;
        self.last = Some((time, pose));
        self.note_corners(time, &body, station, planner);
    }

    fn note_corners(&mut self, time: f64, body: &Rectangle, station: f64, planner: &Planner) {
        self.is_off_road = false;
        for (index, corner) in body.corners().into_iter().enumerate() {
            let is_on = self.is_on_road(corner, station, planner);
            // Where the road is exact, a corner may begin only beyond its end, and not beside it.
            let has_to_be_on = self.has_been_on[index]
                || (self.exactly.is_some() && !self.is_near(corner, CRACK, |_| true));
            if has_to_be_on && !is_on {
                self.is_off_road = true;
                self.outcome.left_road_at.get_or_insert(time);
            }
            self.has_been_on[index] |= is_on;
        }
    }

    /// Whether `object`, which is `gap` from `body` at `time`, has touched it since the last moment.
    fn has_passed_through(
        &self,
        object: &Object,
        gap: f64,
        body: &Rectangle,
        time: f64,
        pose: Pose,
    ) -> bool {
        let Some((then, last)) = self.last else { return false };
        let back = (last.position() - pose.position()) + object.velocity * (time - then);
        if gap >= back.norm() || !self.were_there.contains(&object.id) {
            return false;
        }
        let steps = (back.norm() / STRIDE).ceil().min(MOST_STEPS);
        (1..steps as u32).any(|step| {
            let mut earlier = *body;
            earlier.centre += back * (f64::from(step) / steps);
            Outline::of(object).distance(&earlier) <= 0.0
        })
    }

    /// How the drive has gone so far, if it `has_arrived` or has ended in `error`.
    pub fn outcome(&self, has_arrived: bool, error: Option<String>) -> Outcome {
        Outcome { arrived: has_arrived, error, ..self.outcome.clone() }
    }

    /// Whether a corner is off the road at the latest moment.
    #[doc(hidden)]
    pub fn is_off_road(&self) -> bool {
        self.is_off_road
    }

    /// The least distance to an object so far, in metres, and that object's name.
    pub fn least_gap(&self) -> Option<(f64, &str)> {
        self.least_gap.as_ref().map(|(gap, name)| (*gap, name.as_str()))
    }

    fn note_gap(&mut self, time: f64, gap: f64, name: &str) {
        if self.least_gap.as_ref().is_none_or(|(least, _)| gap < *least) {
            self.least_gap = Some((gap, name.into()));
        }
        let Outcome { collision: first, other_collisions, .. } = &mut self.outcome;
        if gap > 0.0 || first.iter().chain(&*other_collisions).any(|known| known.object == name) {
            return;
        }
        let collision = Collision { time, object: name.into() };
        match first {
            None => *first = Some(collision),
            Some(_) => other_collisions.push(collision),
        }
    }

    fn is_on_road(&self, corner: Point, station: f64, planner: &Planner) -> bool {
        if let Some(is_road) = self.exactly {
            return self.is_near(corner, CRACK, is_road);
        }
        let offsets = &planner.params().drivable_area;
        let margin = OVER_THE_EDGE
            + offsets.drivable_area_left_bound_offset.max(offsets.drivable_area_right_bound_offset);
        let is_paved =
            |lanelet: &Lanelet| matches!(lanelet.kind, LaneletKind::Road | LaneletKind::Shoulder);
        self.is_near(corner, margin, is_paved)
            || self.is_in_area(corner, margin, planner)
            || is_past_the_end(corner, station, planner.route())
    }

    fn is_in_area(&self, corner: Point, margin: f64, planner: &Planner) -> bool {
        let areas = self.map.polygons_near(corner, margin);
        areas.iter().any(|area| is_within(&area.points, corner, margin))
            || (planner.params().reversing.enabled
                && self.map.parking_lots().iter().any(|lot| lot.distance_to(corner) <= margin))
    }

    fn is_near(&self, point: Point, margin: f64, is_road: impl Fn(&Lanelet) -> bool) -> bool {
        let mut near = self.map.lanelets_near(point, margin).into_iter();
        near.any(|lanelet| {
            is_road(lanelet) && is_within(&lanelet.outline().collect::<Vec<Point>>(), point, margin)
        })
    }
}

fn is_past_the_end(corner: Point, station: f64, route: &Route) -> bool {
    let line = route.reference_line();
    station <= route.goal() + AT_GOAL && line.project_near(corner, station).station > line.end()
}

/// Whether `point` is in `ring`, which may wind over itself, or within `margin` of it.
fn is_within(ring: &[Point], point: Point, margin: f64) -> bool {
    let mut winding = 0;
    for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        if distance_to_polyline(&[*from, *to], point) <= margin {
            return true;
        }
        let is_left = (to - from).perp(&(point - from)) > 0.0;
        match (from.y <= point.y, to.y <= point.y) {
            (true, false) if is_left => winding += 1,
            (false, true) if !is_left => winding -= 1,
            _ => {}
        }
    }
    winding != 0
}
