//! A planning problem as an ordinary drive: a route through the goal, and a request for when to be there.

use laneplan_sim::files::read_params;
use laneplan_sim::laneplan::lanelet_core::{self, Id, Lane, RouteParams};
use laneplan_sim::laneplan::path_core::{MAX_SPEED, PathPoint, Side};
use laneplan_sim::laneplan::{Map, Pose, Route, Vehicle};
use laneplan_sim::{AppointmentScript, Arrival, RequestScript, Scenario};

use crate::network::{Network, is_real};
use crate::problem::{CENTRE, Goal};
use crate::shape::extent;
use crate::{Error, PARAMS, Problem};

/// The route goes on for this many metres beyond the goal.
const BEYOND_GOAL: f64 = 240.0;
/// It takes at most this many lanelets for that.
const MOST_LANELETS_BEYOND: usize = 200;
/// The most that the car can speed up, in m/s². A goal that this does not reach in time is out of reach.
const MOST_ACCELERATION: f64 = 11.5;
/// In metres.
const LANE_CHANGE_COST: f64 = 100.0;
/// Lanes that are tried for a goal.
const MOST_LANES: usize = 32;
/// The share of the way through a goal, and through its time and its speeds, that the car aims for.
const THROUGH: f64 = 0.6;
const EARLY: f64 = 0.3;
/// Seconds before a goal's time from which its highest speed holds.
const SLOWING_TIME: f64 = 3.0;

/// The drive, and whether its route leads through the goal.
pub(crate) fn scenario(
    network: &Network,
    problem: &Problem,
    goal: &Goal,
) -> Result<(Scenario, bool), Error> {
    let map = &network.map;
    let mut scenario = Scenario::new(problem.start, problem.speed, problem.start);
    scenario.vehicle = car();
    scenario.duration = problem.duration() + 0.1;
    scenario.params = read_params(PARAMS.as_bytes(), &scenario.params)?;
    let flaws = &mut scenario.flaws;
    flaws.max_steering_rate = Some(0.4);
    flaws.max_acceleration = 4.5;
    flaws.max_braking = 10.0;

    let towards = |from: Lane, to: Lane| {
        Way::new(map, problem.start, [from, to], goal, &scenario.params.route)
    };
    let starts = map.lanes_at(problem.start);
    let goals = goal_lanes(map, goal);
    let ways = starts
        .iter()
        .take(MOST_LANES / 4)
        .flat_map(|&from| goals.iter().filter_map(move |&to| towards(from, to)));
    let seconds = goal.steps.end() * problem.step;
    let reach = (problem.speed + MOST_ACCELERATION * seconds / 2.0) * seconds;
    let found =
        ways.filter(|way| way.distance <= reach).min_by(|a, b| a.cost().total_cmp(&b.cost()));
    let is_routed = found.is_some() || goal.regions.is_empty();
    let found = found.or_else(|| starts.iter().find_map(|&lane| towards(lane, lane)));
    let Way { end, stretch, ids, .. } = found.ok_or(lanelet_core::Error::StartOffMap)?;
    let aim = stretch.map(|[_, aim, _]| aim);
    let mut meeting = RequestScript::default();
    if let Some([first, _, last]) = stretch {
        let times = [goal.steps.start(), goal.steps.end()].map(|steps| steps * problem.step);
        let speeds = goal
            .speeds
            .as_ref()
            .map_or([0.0, MAX_SPEED], |speeds| [*speeds.start(), *speeds.end()]);
        meeting.appointment =
            Some(AppointmentScript::new([first.position, last.position], times, speeds));
    }
    scenario.route = Some(ids);
    scenario.goal.x = end.x;
    scenario.goal.y = end.y;
    scenario.goal.yaw = end.yaw;
    let within = |range: &std::ops::RangeInclusive<f64>, share: f64| {
        range.start() + (range.end() - range.start()) * share
    };
    let mut timing = RequestScript::default();
    let mut pace = RequestScript::default();
    match (aim, &goal.speeds) {
        // Where it may stand in the goal, it keeps up with the traffic, and waits there.
        (Some(place), Some(speeds)) if speeds.contains(&0.0) => {
            timing.stop_at = Some(place.advanced(scenario.vehicle.front() + 0.5).position.into());
            pace.max_speed = Some(within(speeds, 0.9).max(0.0));
            pace.from = Some(goal.steps.start() * problem.step - SLOWING_TIME);
        }
        (Some(place), speeds) => {
            let speed = speeds.as_ref().map(|speeds| within(speeds, 0.5).max(0.0));
            timing.arrive = Some(Arrival::new(
                place.position,
                within(&goal.steps, EARLY) * problem.step,
                speed,
            ));
        }
        (None, _) => {}
    }
    scenario.requests = [timing, pace, meeting]
        .into_iter()
        .filter(|request| *request != RequestScript::default())
        .collect();
    Ok((scenario, is_routed))
}

/// A route through a lane, and on beyond it.
struct Way {
    ids: Vec<Id>,
    end: Pose,
    legs: usize,
    /// See [`stretch_in`], and the metres to its first place: infinite if it misses the goal.
    stretch: Option<[PathPoint; 3]>,
    distance: f64,
}

impl Way {
    fn new(
        map: &Map,
        start: Pose,
        [from, to]: [Lane; 2],
        goal: &Goal,
        params: &RouteParams,
    ) -> Option<Self> {
        let mut ids =
            lanelets_of(map, &Route::between_lanelets(map, from.id, to.id, params).ok()?, to);
        let (onwards, end) = way_on(map, to)?;
        ids.extend(onwards);
        let route = Route::through(map, &ids, start, end, params).ok()?;
        let stretch = stretch_in(&route, goal);
        let distance = stretch.map_or(f64::INFINITY, |[first, ..]| first.station - route.start());
        Some(Self { ids, end, legs: route.legs().len(), stretch, distance })
    }

    fn cost(&self) -> f64 {
        let to_aim = self.stretch.map_or(0.0, |[first, aim, _]| aim.station - first.station);
        self.legs as f64 * LANE_CHANGE_COST + self.distance + to_aim
    }
}

/// CommonRoad's vehicle type 2.
fn car() -> Vehicle {
    let mut car = Vehicle::default();
    let half_length = 4.508 / 2.0;
    car.wheel_base = CENTRE + 1.1562;
    car.wheel_tread = 1.61;
    car.max_steer_angle = 1.0;
    car.front_overhang = half_length - 1.1562;
    car.rear_overhang = half_length - CENTRE;
    car.left_overhang = 0.0;
    car.right_overhang = 0.0;
    car
}

/// The lanes whose middles run through the goal's regions.
fn goal_lanes(map: &Map, goal: &Goal) -> Vec<Lane> {
    let near = goal
        .regions
        .iter()
        .filter_map(|region| extent(region.iter().copied()))
        .flat_map(|(middle, size)| map.lanelets_near(middle, size.norm() / 2.0));
    let is_through = |id| {
        map.middle(id).is_some_and(|middle| {
            goal.holds(middle.at(middle.end() / 2.0).position)
                || middle.points().iter().any(|point| goal.holds(point.position))
        })
    };
    near.filter(|lanelet| {
        lanelet.is_passable() && (!lanelet.centreline.is_empty() || is_through(lanelet.id))
    })
    .flat_map(|lanelet| {
        let lane = Lane::forward(lanelet.id);
        [lane].into_iter().chain(lanelet.two_way.then(|| lane.opposite()))
    })
    .take(MOST_LANES)
    .collect()
}

/// The lanelets of `route` up to `last`, with each step to the side as early as it can be.
fn lanelets_of(map: &Map, route: &Route, last: Lane) -> Vec<Id> {
    let mut ids = Vec::new();
    let mut from = None;
    for (index, leg) in route.legs().iter().enumerate() {
        let next = route.legs().get(index + 1).map_or(&[][..], Route::steps);
        for lane in leg
            .steps()
            .iter()
            .map(|step| step.lane)
            .skip_while(|lane| from.is_some_and(|from| from != *lane))
            .collect::<Vec<Lane>>()
        {
            ids.push(lane.id);
            let sides = Side::BOTH.into_iter().filter(|&side| map.can_change_lane(lane, side));
            from = sides
                .flat_map(|side| map.neighbours(lane, side))
                .find(|other| next.iter().any(|step| step.lane == **other))
                .copied();
            if from.is_some() || lane == last {
                break;
            }
        }
    }
    ids
}

/// The lanelets after `lane` for one who always takes the straightest way on, and where they end.
fn way_on(map: &Map, mut lane: Lane) -> Option<(Vec<Id>, Pose)> {
    let mut remaining = BEYOND_GOAL;
    let mut seen = vec![lane];
    for _ in 0..MOST_LANELETS_BEYOND {
        if remaining <= 0.0 {
            break;
        }
        let turn = |next: &Lane| {
            map.middle(next.id).map_or(f64::MAX, |line| {
                line.at(0.0).direction.angle(&line.at(line.end()).direction)
            })
        };
        let onwards = map.successors(lane).iter().filter(|next| !seen.contains(next));
        let Some(&next) = onwards.min_by(|a, b| turn(a).total_cmp(&turn(b))) else {
            break;
        };
        lane = next;
        remaining -= map.middle(next.id)?.end();
        seen.push(lane);
    }
    let line = map.middle(lane.id)?;
    let short = (line.end() / 2.0).min(5.0);
    let mut end = line.at(if lane.reversed { short } else { line.end() - short });
    if lane.reversed {
        end.direction = -end.direction;
    }
    Some((seen[1..].iter().map(|lane| lane.id).collect(), end.pose()))
}

/// For the rear axle: the first place in the goal, the one that it should not pass too early, and the
/// last. They are before the map ends.
fn stretch_in(route: &Route, goal: &Goal) -> Option<[PathPoint; 3]> {
    let leg = route.legs().last()?;
    let line = leg.reference_line();
    let end = leg.steps().iter().rfind(|step| is_real(step.lane.id))?.stations.end - 3.0 * CENTRE;
    if goal.regions.is_empty() {
        return Some([line.start().min(end), end, end].map(|station| line.at(station)));
    }
    let ahead = line.stretch(route.start()..end + 3.0 * CENTRE).iter();
    let mut inside = ahead.skip_while(|point| !goal.holds(point.position));
    let first = inside.next()?.station;
    let last = inside
        .take_while(|point| goal.holds(point.position))
        .last()
        .map_or(first, |point| point.station);
    let aim = (first + (last - first) * THROUGH).max(last - 1.0);
    Some([first, aim, last].map(|centre| line.at((centre - CENTRE).min(end))))
}
