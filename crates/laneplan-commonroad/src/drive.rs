//! A planning problem as an ordinary drive: a route through the goal, and requests for when to be there.

use std::ops::RangeInclusive;

use laneplan_sim::files::read_params;
use laneplan_sim::laneplan::Vehicle;
use laneplan_sim::laneplan::lanelet_core;
use laneplan_sim::laneplan::path_core::MAX_SPEED;
use laneplan_sim::{AppointmentScript, Arrival, CYCLE_TIME, RequestScript, Scenario};

use crate::network::Network;
use crate::problem::{CENTRE, Goal};
use crate::way::{Stretch, Way};
use crate::{Error, PARAMS, Problem};

/// The share of the way through a goal's time that the car aims for.
const EARLY: f64 = 0.3;
/// Seconds before a goal's time from which its highest speed holds.
const SLOWING_TIME: f64 = 3.0;
/// The planner stands about this many metres before a requested stop.
const STOP_MARGIN: f64 = 0.5;

/// The drive, and whether its route leads through the goal.
pub(crate) fn scenario(
    network: &Network,
    problem: &Problem,
    goal: &Goal,
) -> Result<(Scenario, bool), Error> {
    let mut scenario = unrouted(problem)?;
    let params = &scenario.params.route;
    let through = Way::through(&network.map, problem, goal, params);
    let is_routed = through.is_some() || goal.regions.is_empty();
    let way = through
        .or_else(|| Way::along_lane(&network.map, problem.start, goal, params))
        .ok_or(lanelet_core::Error::StartOffMap)?;
    scenario.route = Some(way.ids);
    scenario.goal.x = way.end.x;
    scenario.goal.y = way.end.y;
    scenario.goal.yaw = way.end.yaw;
    if let Some(stretch) = way.stretch {
        scenario.requests = timing(stretch, goal, problem.step, &scenario.vehicle);
        scenario.requests.push(appointment(stretch, goal, problem.step));
    }
    Ok((scenario, is_routed))
}

fn unrouted(problem: &Problem) -> Result<Scenario, Error> {
    let mut scenario = Scenario::new(problem.start, problem.speed, problem.start);
    scenario.vehicle = car();
    scenario.duration = problem.duration() + CYCLE_TIME;
    scenario.params = read_params(PARAMS.as_bytes(), &scenario.params)?;
    scenario.flaws.max_steering_rate = Some(0.4);
    scenario.flaws.max_acceleration = 4.5;
    scenario.flaws.max_braking = 10.0;
    Ok(scenario)
}

/// CommonRoad's vehicle type 2.
fn car() -> Vehicle {
    let mut car = Vehicle::default();
    let half_length = 4.508 / 2.0;
    let to_front_axle = 1.1562;
    car.wheel_base = CENTRE + to_front_axle;
    car.wheel_tread = 1.61;
    car.max_steer_angle = 1.0;
    car.front_overhang = half_length - to_front_axle;
    car.rear_overhang = half_length - CENTRE;
    car.left_overhang = 0.0;
    car.right_overhang = 0.0;
    car
}

/// What keeps the car from being through the goal before its time. `step` is in seconds.
fn timing(stretch: Stretch, goal: &Goal, step: f64, car: &Vehicle) -> Vec<RequestScript> {
    // Where it may stand in the goal, it keeps up with the traffic, and waits there.
    if let Some(speeds) = &goal.speeds
        && speeds.contains(&0.0)
    {
        let mut stop = RequestScript::default();
        stop.stop_at = Some(stretch.aim.advanced(car.front() + STOP_MARGIN).position.into());
        let mut limit = RequestScript::default();
        limit.max_speed = Some(within(speeds, 0.9).max(0.0));
        limit.from = Some(goal.steps.start() * step - SLOWING_TIME);
        return vec![stop, limit];
    }
    let speed = goal.speeds.as_ref().map(|speeds| within(speeds, 0.5).max(0.0));
    let mut arrival = RequestScript::default();
    arrival.arrive =
        Some(Arrival::new(stretch.aim.position, within(&goal.steps, EARLY) * step, speed));
    vec![arrival]
}

fn appointment(stretch: Stretch, goal: &Goal, step: f64) -> RequestScript {
    let between = [stretch.first.position, stretch.last.position];
    let times = [goal.steps.start() * step, goal.steps.end() * step];
    let speeds =
        goal.speeds.as_ref().map_or([0.0, MAX_SPEED], |speeds| [*speeds.start(), *speeds.end()]);
    let mut request = RequestScript::default();
    request.appointment = Some(AppointmentScript::new(between, times, speeds));
    request
}

fn within(range: &RangeInclusive<f64>, share: f64) -> f64 {
    range.start() + (range.end() - range.start()) * share
}
