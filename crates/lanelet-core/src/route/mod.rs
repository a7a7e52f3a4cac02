//! A route: its lanes in order, its reference line, its start and its goal.

mod build;
mod find;
pub(crate) mod legs;
mod lots;
pub(crate) mod recipe;
mod reference_line;
mod search;
mod zones;

use std::ops::Range;
use std::sync::Arc;

use path_core::{LimitReason, MAX_PATH_LENGTH, MAX_SPEED, Path, Point, Pose, SpeedLimit, overlap};

use crate::route::legs::Change;
use crate::route::recipe::Origin;
use crate::{Id, Lane, Map};

path_core::parameters! {
    /// How routes are found and read.
    pub struct RouteParams {
        /// Whether to go round lanelets tagged `no_drivable_lane` where another way exists.
        avoid_no_drivable_lanes: bool = true;
        /// A goal up to this far behind the start, in metres, has been reached. One further
        /// behind is reached round a loop.
        goal_tolerance: f64 = 1.5, (0.0..=100.0);
        /// The speed limit where the map has none, in m/s.
        unknown_speed_limit: f64 = 8.33, (0.1..=MAX_SPEED);
        /// The detour, in metres, that a route takes to save one lane change.
        lane_change_cost: f64 = 100.0, (0.0..=1e9);
        /// A route between two poses has at least this many metres for each lane change.
        min_lane_change_length: f64 = 12.0, (0.0..=1000.0);
        /// Whether a planner takes another way when a lane change is missed, on a route that was searched for.
        reroute: bool = true;
        /// Whether a route that is searched for may begin and end in a parking lot, off the lanes. Only a planner that may reverse drives those parts.
        parking_lots: bool = false;
    }
}

/// One lane of a route.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RouteStep {
    /// The lanelet and its direction.
    pub lane: Lane,
    /// The stretch of the reference line that it covers.
    pub stations: Range<f64>,
    /// Its speed limit, in m/s. [`Route::speed_limits`] also has those of its zones.
    pub speed_limit: f64,
}

/// Lanes that follow one another, or lie side by side where the vehicle changes lanes. Its stations
/// are arc lengths from the start of the first lane. Cloning it is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    steps: Arc<[RouteStep]>,
    /// The indices of the steps, in order of their lanelets' ids.
    by_id: Arc<[usize]>,
    /// What the map was like along it.
    fingerprint: u64,
    /// The limits that hold on only a part of a step.
    zones: Arc<[SpeedLimit]>,
    line: Arc<Path>,
    start: f64,
    goal: f64,
    goal_offset: f64,
    start_in_lot: Option<Pose>,
    goal_in_lot: Option<Pose>,
    /// Empty if it has no lane change.
    legs: Arc<[Self]>,
    change: Option<Change>,
    origin: Origin,
}

impl Route {
    /// Its lanes, in driving order: at least one.
    pub fn steps(&self) -> &[RouteStep] {
        &self.steps
    }

    /// The steps that reach into `stations`. Beyond an end of the route, the step at that end.
    pub fn steps_in(&self, stations: Range<f64>) -> &[RouteStep] {
        let last = self.steps.len() - 1;
        let first = self.steps[..last].partition_point(|step| step.stations.end < stations.start);
        let more =
            self.steps[first + 1..].partition_point(|step| step.stations.start <= stations.end);
        &self.steps[first..=first + more]
    }

    /// The speed limits that reach into `stations`.
    /// Those at the route's ends go on beyond them.
    pub fn speed_limits(&self, stations: Range<f64>) -> impl Iterator<Item = SpeedLimit> {
        let runs = self.steps_in(stations.clone()).chunk_by(|a, b| a.speed_limit == b.speed_limit);
        let zones = self.zones.iter().filter(move |zone| overlap(&zone.stations, &stations));
        let of_runs = runs.map(|run| {
            let start = run[0].stations.start;
            let end = run[run.len() - 1].stations.end;
            let start = if start > self.steps[0].stations.start { start } else { -MAX_PATH_LENGTH };
            let end = if end < self.steps[self.steps.len() - 1].stations.end {
                end
            } else {
                end + MAX_PATH_LENGTH
            };
            SpeedLimit::new(start..end, run[0].speed_limit).because(LimitReason::Road)
        });
        of_runs.chain(zones.cloned())
    }

    /// The middle of its lanes from end to end, smoothed, with a point every half metre. It leans
    /// over to run through a goal in the lane, and has its stop level with the goal.
    pub fn reference_line(&self) -> &Path {
        &self.line
    }

    /// The first of its lanelets that `map` does not have, if it was made on another map.
    pub fn missing_from(&self, map: &Map) -> Option<Id> {
        self.steps.iter().map(|step| step.lane.id).find(|&id| map.lanelet(id).is_none())
    }

    /// Whether it was made on `map`: the map has each of its lanelets, and each begins and ends where it did.
    ///
    /// ```
    /// use lanelet_core::{Lanelet, LineString, Map, Route};
    ///
    /// let map_at = |y: f64| {
    ///     let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    ///     Map::new(vec![Lanelet::new(1, line(y + 1.75), line(y - 1.75))], vec![])
    /// };
    /// let route = Route::between_lanelets(&map_at(0.0)?, 1, 1, &Default::default())?;
    /// assert!(route.lies_on(&map_at(0.0)?) && !route.lies_on(&map_at(0.5)?));
    /// # Ok::<(), lanelet_core::Error>(())
    /// ```
    pub fn lies_on(&self, map: &Map) -> bool {
        self.legs().iter().all(|leg| build::fingerprint(map, &leg.steps) == leg.fingerprint)
    }

    /// The stations of the steps whose lanelets may be within `radius` metres of `point`, in order. The
    /// time does not depend on the route's length.
    pub fn stretches_near(&self, map: &Map, point: Point, radius: f64) -> Vec<Range<f64>> {
        let mut found = Vec::new();
        for lanelet in map.lanelets_near(point, radius) {
            let first = self.by_id.partition_point(|&index| self.steps[index].lane.id < lanelet.id);
            let steps = self.by_id[first..].iter().map(|&index| &self.steps[index]);
            found.extend(
                steps
                    .take_while(|step| step.lane.id == lanelet.id)
                    .map(|step| step.stations.clone()),
            );
        }
        found.sort_by(|a, b| a.start.total_cmp(&b.start));
        found
    }

    /// The station of the start.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The station of the goal.
    pub fn goal(&self) -> f64 {
        self.goal
    }

    /// How far the goal is to the left of the reference line, in metres: zero unless it is at the
    /// kerb, on a shoulder or partly so.
    pub fn goal_offset(&self) -> f64 {
        self.goal_offset
    }

    /// The parts between its lane changes, each a route with no change, on this one's stations. Each
    /// runs on for as long as it lies abreast of the next, but not far past a change back. With no change, the route itself.
    ///
    /// ```
    /// use lanelet_core::path_core::Side;
    /// use lanelet_core::{Lanelet, LineString, Map, Route};
    ///
    /// let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// let mut dashed = line(1.75);
    /// dashed.lane_change.left = true;
    /// let map = Map::new(vec![Lanelet::new(1, dashed.clone(), line(-1.75)), Lanelet::new(2, line(5.25), dashed)], vec![])?;
    /// let route = Route::between_lanelets(&map, 1, 2, &Default::default())?;
    /// let changes: Vec<_> = route.legs().iter().map(|leg| leg.change().map(|change| change.side)).collect();
    /// assert_eq!(changes, [Some(Side::Left), None]);
    /// # Ok::<(), lanelet_core::Error>(())
    /// ```
    pub fn legs(&self) -> &[Self] {
        if self.legs.is_empty() { std::slice::from_ref(self) } else { &self.legs }
    }

    /// For one of [`Route::legs`] but the last, the lane change that leads to the next.
    pub fn change(&self) -> Option<&Change> {
        self.change.as_ref()
    }
}
