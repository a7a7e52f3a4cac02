//! The route through a goal, and on beyond it.

use laneplan_sim::laneplan::lanelet_core::{Id, Lane, RouteParams};
use laneplan_sim::laneplan::path_core::{PathPoint, Side};
use laneplan_sim::laneplan::{Map, Pose, Route};

use crate::network::is_real;
use crate::problem::{CENTRE, Goal, Problem};
use crate::shape::extent;

/// The route goes on for this many metres beyond the goal.
const BEYOND_GOAL: f64 = 240.0;
/// It takes at most this many lanelets for that.
const MOST_LANELETS_BEYOND: usize = 200;
/// It ends this many metres before its last lanelet does.
const END_MARGIN: f64 = 5.0;
/// The most that the car can speed up, in m/s². A goal that this does not reach in time is out of reach.
const MOST_ACCELERATION: f64 = 11.5;
/// In metres.
const LANE_CHANGE_COST: f64 = 100.0;
/// Lanes that are tried for a start, and for a goal.
const MOST_STARTS: usize = 8;
const MOST_LANES: usize = 32;
/// The share of the way through a goal that the car aims for.
const THROUGH: f64 = 0.6;

/// A route through a lane, and on beyond it.
pub(crate) struct Way {
    pub ids: Vec<Id>,
    pub end: Pose,
    /// `None` if it misses the goal.
    pub stretch: Option<Stretch>,
    legs: usize,
    start: f64,
}

/// The rear axle's places in a goal. They are before the map ends.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub first: PathPoint,
    /// The one that it should not pass too early.
    pub aim: PathPoint,
    pub last: PathPoint,
}

impl Way {
    /// The cheapest that can reach `goal` in time.
    pub(crate) fn through(
        map: &Map,
        problem: &Problem,
        goal: &Goal,
        params: &RouteParams,
    ) -> Option<Self> {
        let goal_lanes = goal_lanes(map, goal);
        let mut ways = Vec::new();
        for &from in map.lanes_at(problem.start).iter().take(MOST_STARTS) {
            for &to in &goal_lanes {
                ways.extend(Self::new(map, problem.start, [from, to], goal, params));
            }
        }
        let seconds = goal.steps.end() * problem.step;
        let reach = (problem.speed + MOST_ACCELERATION * seconds / 2.0) * seconds;
        ways.retain(|way| way.distance() <= reach);
        ways.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))
    }

    /// The one that follows the lane of the start, wherever `goal` is.
    pub(crate) fn along_lane(
        map: &Map,
        start: Pose,
        goal: &Goal,
        params: &RouteParams,
    ) -> Option<Self> {
        map.lanes_at(start)
            .iter()
            .find_map(|&lane| Self::new(map, start, [lane, lane], goal, params))
    }

    fn new(
        map: &Map,
        start: Pose,
        [from, to]: [Lane; 2],
        goal: &Goal,
        params: &RouteParams,
    ) -> Option<Self> {
        let shortest = Route::between_lanelets(map, from.id, to.id, params).ok()?;
        let mut ids = lanelets_of(map, &shortest, to);
        let (onwards, end) = way_on(map, to)?;
        ids.extend(onwards);
        let route = Route::through(map, &ids, start, end, params).ok()?;
        let stretch = stretch_in(&route, goal);
        Some(Self { ids, end, stretch, legs: route.legs().len(), start: route.start() })
    }

    /// The metres to the goal.
    fn distance(&self) -> f64 {
        self.stretch.map_or(f64::INFINITY, |stretch| stretch.first.station - self.start)
    }

    fn cost(&self) -> f64 {
        let to_aim =
            self.stretch.map_or(0.0, |stretch| stretch.aim.station - stretch.first.station);
        self.legs as f64 * LANE_CHANGE_COST + self.distance() + to_aim
    }
}

/// The lanes whose middles run through the goal's regions.
fn goal_lanes(map: &Map, goal: &Goal) -> Vec<Lane> {
    let boxes = goal.regions.iter().filter_map(|region| extent(region.iter().copied()));
    let mut lanes = Vec::new();
    for lanelet in boxes.flat_map(|(middle, size)| map.lanelets_near(middle, size.norm() / 2.0)) {
        if lanelet.is_passable()
            && (!lanelet.centreline.is_empty() || runs_through(map, lanelet.id, goal))
        {
            let lane = Lane::forward(lanelet.id);
            lanes.push(lane);
            if lanelet.two_way {
                lanes.push(lane.opposite());
            }
        }
        if lanes.len() >= MOST_LANES {
            break;
        }
    }
    lanes.truncate(MOST_LANES);
    lanes
}

fn runs_through(map: &Map, lanelet: Id, goal: &Goal) -> bool {
    let Some(middle) = map.middle(lanelet) else { return false };
    goal.holds(middle.at(middle.end() / 2.0).position)
        || middle.points().iter().any(|point| goal.holds(point.position))
}

/// The lanelets of `route` up to `last`, with each step to the side as early as it can be.
fn lanelets_of(map: &Map, route: &Route, last: Lane) -> Vec<Id> {
    let mut ids = Vec::new();
    let mut entry = None;
    for (index, leg) in route.legs().iter().enumerate() {
        let first = entry;
        let lanes = leg.steps().iter().map(|step| step.lane);
        for lane in lanes.skip_while(|&lane| first.is_some() && first != Some(lane)) {
            ids.push(lane.id);
            entry = route.legs().get(index + 1).and_then(|next| entry_into(map, lane, next));
            if entry.is_some() || lane == last {
                break;
            }
        }
    }
    ids
}

/// The lane of `leg` that one may change into from `lane`.
fn entry_into(map: &Map, lane: Lane, leg: &Route) -> Option<Lane> {
    let sides = Side::BOTH.into_iter().filter(|&side| map.can_change_lane(lane, side));
    let mut beside = sides.flat_map(|side| map.neighbours(lane, side)).copied();
    beside.find(|&other| leg.steps().iter().any(|step| step.lane == other))
}

/// The lanelets after `lane` for one who always takes the straightest way on, and where they end.
fn way_on(map: &Map, mut lane: Lane) -> Option<(Vec<Id>, Pose)> {
    let mut remaining = BEYOND_GOAL;
    let mut seen = vec![lane];
    while remaining > 0.0 && seen.len() <= MOST_LANELETS_BEYOND {
        let onwards = map.successors(lane).iter().filter(|next| !seen.contains(next));
        let Some(&next) = onwards.min_by(|a, b| turn(map, a.id).total_cmp(&turn(map, b.id))) else {
            break;
        };
        lane = next;
        remaining -= map.middle(next.id)?.end();
        seen.push(lane);
    }
    let line = map.middle(lane.id)?;
    let margin = (line.end() / 2.0).min(END_MARGIN);
    let mut end = line.at(if lane.reversed { margin } else { line.end() - margin });
    if lane.reversed {
        end.direction = -end.direction;
    }
    Some((seen[1..].iter().map(|lane| lane.id).collect(), end.pose()))
}

/// The angle between a lanelet's start and its end.
fn turn(map: &Map, lanelet: Id) -> f64 {
    let Some(line) = map.middle(lanelet) else { return f64::INFINITY };
    line.at(0.0).direction.angle(&line.at(line.end()).direction)
}

fn stretch_in(route: &Route, goal: &Goal) -> Option<Stretch> {
    let leg = route.legs().last()?;
    let line = leg.reference_line();
    let end = leg.steps().iter().rfind(|step| is_real(step.lane.id))?.stations.end - 3.0 * CENTRE;
    if goal.regions.is_empty() {
        let last = line.at(end);
        return Some(Stretch { first: line.at(line.start().min(end)), aim: last, last });
    }
    let ahead = line.stretch(route.start()..end + 3.0 * CENTRE).iter();
    let mut inside = ahead.skip_while(|point| !goal.holds(point.position));
    let first = inside.next()?.station;
    let last = inside
        .take_while(|point| goal.holds(point.position))
        .last()
        .map_or(first, |point| point.station);
    let aim = (first + (last - first) * THROUGH).max(last - 1.0);
    let axle = |centre: f64| line.at((centre - CENTRE).min(end));
    Some(Stretch { first: axle(first), aim: axle(aim), last: axle(last) })
}
