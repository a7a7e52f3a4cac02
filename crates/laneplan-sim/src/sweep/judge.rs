//! Driving a scenario, and stopping at the first thing that goes wrong.

use std::fmt;

use geo::{Distance, Euclidean, Intersects};
use laneplan::avoidance::State;
use laneplan::{Map, Object, Pose, Route, StopReason};

use super::motion::{Finding, GENTLE_BRAKING, driven, planned};
use super::region::{Region, TRACKING_ERROR, body, outline};
use super::standstill::objection;
use crate::bicycle::MAX_BRAKING;
use crate::{CYCLE_TIME, Cycle, Error, Scenario, Simulation};

/// A vehicle that has stood for this many seconds, with every script over, stands for good.
const PATIENCE: f64 = 6.0;
/// An object is seen in time if there are this many seconds and metres to spare for stopping.
const REACTION_TIME: f64 = 0.3;
const SPARE_DISTANCE: f64 = 1.5;

/// The ways in which a drive can fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The vehicle hit something that it could have avoided.
    Collision,
    /// Its body left the road.
    OffRoad,
    /// It or its trajectory broke a limit on speed, acceleration or steering.
    Limit,
    /// The trajectory moved just ahead of it.
    Jump,
    /// It did not go on, though the way was clear.
    Stall,
    /// The planner refused a cycle.
    Refused,
}

/// What went wrong, and when.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Seconds into the drive.
    pub time: f64,
    /// Its kind.
    pub kind: FaultKind,
    /// The figures.
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:.1} s: {}", self.kind, self.time, self.detail)
    }
}

/// How a drive went.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Judgement {
    /// The first thing that went wrong.
    pub fault: Option<Fault>,
    /// Whether the vehicle reached its goal.
    pub has_arrived: bool,
    /// Cycles driven.
    pub cycles: usize,
    /// Quadratic programs solved.
    pub solves: usize,
    /// Of those, the ones that fell back to Clarabel.
    pub fallbacks: usize,
}

/// Drives `scenario` until the vehicle arrives, stands for good, or does something wrong.
/// With `must_arrive`, no reason for stopping short is accepted.
pub fn judge(map: &Map, scenario: &Scenario, must_arrive: bool) -> Result<Judgement, Error> {
    let mut simulation = Simulation::new(map, scenario)?;
    let route = simulation.planner().route().clone();
    let (mut judge, mut judgement) = (Judge::new(map, &route, scenario), Judgement::default());
    let finding = loop {
        match simulation.step() {
            Ok(Some(cycle)) => {
                let solves = cycle.plan.mpt.solves.iter().chain(&cycle.plan.elastic_band.solve);
                judgement.cycles += 1;
                judgement.solves += solves.clone().count();
                judgement.fallbacks += solves.filter(|solve| solve.fell_back).count();
                if let Some(finding) = judge.watch(cycle) {
                    break Some(finding);
                } else if judge.is_over {
                    break judge.stall(must_arrive);
                }
            }
            Ok(None) if simulation.has_arrived() => break None,
            Ok(None) => break judge.stall(must_arrive),
            Err(error) => break Some((FaultKind::Refused, error.to_string())),
        }
    };
    let time = judge.last.map_or(0.0, |cycle| cycle.time);
    Ok(Judgement {
        fault: finding.map(|(kind, detail)| Fault { time, kind, detail }),
        has_arrived: simulation.has_arrived(),
        ..judgement
    })
}

struct Judge<'a> {
    map: &'a Map,
    route: &'a Route,
    scenario: &'a Scenario,
    lane: Region,
    road: Region,
    /// For each object, once it has been seen: whether that was in time.
    in_time: Vec<Option<bool>>,
    /// For each object: whether it was known and in range when the vehicle last pulled out.
    has_priority: Vec<bool>,
    /// Whether the body has been on the road. One that starts off it may drive on to it.
    was_on_road: bool,
    /// Whether anything has happened that calls for hard braking.
    is_eventful: bool,
    poses: Vec<Pose>,
    /// The first of them from which no object has narrowed the way.
    alone_from: usize,
    last: Option<Cycle>,
    /// The last time at which the vehicle moves, or a script does anything.
    busy_until: f64,
    is_over: bool,
}

impl<'a> Judge<'a> {
    fn new(map: &'a Map, route: &'a Route, scenario: &'a Scenario) -> Self {
        let scripted = scenario.objects.iter().flat_map(|actor| {
            actor
                .track
                .iter()
                .map(|row| row[0])
                .chain(actor.hidden.iter().map(|span| span[1]))
                .chain(actor.from)
                .chain(actor.until)
        });
        Self {
            map,
            route,
            scenario,
            lane: Region::own_lane(map, route),
            road: if scenario.objects.is_empty() {
                Region::own_lane(map, route)
            } else {
                Region::whole_road(map, route)
            },
            in_time: vec![None; scenario.objects.len()],
            has_priority: vec![false; scenario.objects.len()],
            was_on_road: false,
            is_eventful: false,
            poses: Vec::new(),
            alone_from: 0,
            last: None,
            busy_until: scripted.chain(scenario.approve_at).fold(0.0, f64::max),
            is_over: false,
        }
    }

    fn watch(&mut self, cycle: Cycle) -> Finding {
        let outline = body(&self.scenario.vehicle, cycle.state.pose, 0.0);
        let finding = self
            .objects(&cycle, &outline)
            .or_else(|| self.on_road(&cycle))
            .or_else(|| self.limits(&cycle));
        if !cycle.state.is_standing() {
            self.busy_until = self.busy_until.max(cycle.time);
        }
        self.is_over |= cycle.time > self.busy_until + PATIENCE;
        self.poses.push(cycle.state.pose);
        if !cycle.plan.mpt.passed.is_empty() || !cycle.plan.avoidance.clips.is_empty() {
            self.alone_from = self.poses.len();
        }
        self.last = Some(cycle);
        finding
    }

    fn objects(&mut self, cycle: &Cycle, body: &geo::Polygon) -> Finding {
        for (index, actor) in self.scenario.objects.iter().enumerate() {
            let Some(object) = actor.truth(0, cycle.time) else { continue };
            if self.in_time[index].is_none() && !actor.is_hidden(cycle.time) {
                let (gap, speed) = (Euclidean.distance(body, &outline(&object)), cycle.state.speed);
                let can_stop = |braking: f64| {
                    gap > speed * (REACTION_TIME + speed / (2.0 * braking)) + SPARE_DISTANCE
                };
                self.in_time[index] = Some(can_stop(MAX_BRAKING));
                self.is_eventful |=
                    cycle.time > 0.0 || object.speed() > 0.0 || !can_stop(GENTLE_BRAKING);
            }
            // Noise can put an object within the margin at the last moment.
            let margin = self.scenario.params.speed_profile.obstacle_margin + 2.0 * actor.noise;
            self.is_eventful = self.is_eventful
                || (actor.noise > 0.0 && Euclidean.distance(body, &outline(&object)) < margin);
            if cycle.plan.avoidance.state != State::Shifting {
                let behind = (cycle.state.pose.position() - object.pose.position())
                    .dot(&cycle.state.pose.direction())
                    > 0.0;
                let range =
                    self.scenario.params.avoidance.safety_check.safety_check_backward_distance;
                let is_out_of_range =
                    behind && (cycle.state.pose.position() - object.pose.position()).norm() > range;
                self.has_priority[index] = self.in_time[index].is_some() && !is_out_of_range;
            }
            if body.intersects(&outline(&object)) {
                if self.in_time[index] == Some(true)
                    && self.is_to_blame(cycle, body, &object, index)
                {
                    return Some((FaultKind::Collision, format!("with {}", actor.id)));
                }
                // Scripted objects drive through the vehicle, and what follows shows nothing. The
                // braking for it also lets traffic catch up that the manoeuvre would have kept clear of.
                self.has_priority.fill(false);
                (self.in_time[index], self.is_eventful) = (Some(false), true);
            }
        }
        None
    }

    /// The vehicle answers for running into what stands or drives ahead of it, and for being in
    /// another's lane, unless something that it could not have known of has stopped it there.
    fn is_to_blame(
        &mut self,
        cycle: &Cycle,
        body: &geo::Polygon,
        object: &Object,
        index: usize,
    ) -> bool {
        let (pose, speed) = (cycle.state.pose, cycle.state.speed);
        let is_ahead = (object.pose.position() - pose.position()).dot(&pose.direction()) > 0.0;
        let along = object.velocity.dot(&pose.direction());
        let runs_into =
            object.speed() == 0.0 || (is_ahead && along > 0.9 * object.speed() && along < speed);
        let was_surprised = self.scenario.objects.iter().any(|actor| actor.is_hidden(0.0));
        (runs_into && speed > 0.0)
            || (object.speed() > 0.0
                && self.has_priority[index]
                && self.was_on_road
                && !was_surprised
                && !self.lane.holds(body))
    }

    fn on_road(&mut self, cycle: &Cycle) -> Finding {
        let (vehicle, pose) = (&self.scenario.vehicle, cycle.state.pose);
        let has_left = self.was_on_road && !self.road.holds(&body(vehicle, pose, 0.0));
        // A later part of the route may cross the start, and is not the lane there.
        let reach = cycle.plan.station + 2.0 * vehicle.front();
        self.was_on_road = self.was_on_road
            || Region::own_lane_until(self.map, self.route, reach).holds(&body(
                vehicle,
                pose,
                TRACKING_ERROR,
            ));
        has_left.then(|| (FaultKind::OffRoad, "the body leaves the road".into()))
    }

    fn limits(&self, cycle: &Cycle) -> Finding {
        let last = self.last.as_ref();
        planned(
            &cycle.plan.trajectory,
            last.map(|last| &last.plan.trajectory),
            &cycle.state,
            &self.scenario.vehicle,
        )
        .or_else(|| {
            let last = last?;
            let is_emergency = match last.plan.trajectory.stop.map(|stop| stop.reason) {
                Some(StopReason::Obstacle) => self.is_eventful,
                // The road is checked only as far as the horizon, which at speed is little warning.
                Some(StopReason::DrivableArea) => self.is_eventful || self.was_fast(),
                _ => false,
            };
            // By station: the vehicle may be beside its lane, and on a part of the route that crosses it.
            let near = self.route.steps_in(cycle.plan.station - 1.0..cycle.plan.station + 1.0);
            let limit = near
                .iter()
                .filter_map(|step| self.map.lanelet(step.lane.id))
                .map(|lanelet| {
                    lanelet.speed_limit.unwrap_or(self.scenario.params.route.unknown_speed_limit)
                })
                .reduce(f64::max);
            driven(&last.state, &cycle.state, limit.unwrap_or(f64::INFINITY), is_emergency)
        })
    }

    /// Whether, in the last ten seconds, the vehicle was too fast to stop gently within the horizon.
    fn was_fast(&self) -> bool {
        let (mpt, profile) = (&self.scenario.params.mpt, &self.scenario.params.speed_profile);
        let horizon = 0.9 * mpt.num_points as f64 * mpt.delta_arc_length;
        let speeds = self
            .poses
            .windows(2)
            .rev()
            .take(100)
            .map(|pair| (pair[1].position() - pair[0].position()).norm() / CYCLE_TIME);
        speeds.fold(0.0, f64::max).powi(2) > 2.0 * profile.max_deceleration * horizon
    }

    fn stall(&self, must_arrive: bool) -> Finding {
        let last = self.last.as_ref()?;
        let objection = match last.state.is_standing() {
            false => Some("it is still on its way when the time is up"),
            true if must_arrive => Some("nothing on this road should stop it"),
            true => {
                objection(self.map, self.route, self.scenario, &self.poses[self.alone_from..], last)
            }
        };
        let reason =
            last.plan.trajectory.stop.map_or("nothing".into(), |stop| stop.reason.to_string());
        objection.map(|objection| {
            (FaultKind::Stall, format!("its stop is for {reason}, but {objection}"))
        })
    }
}
