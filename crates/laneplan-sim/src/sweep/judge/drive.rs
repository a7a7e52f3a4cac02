//! Driving a scenario, and stopping at the first thing that goes wrong.

use geo::Intersects;
use laneplan::{Map, Route};

use super::blame::Record;
use super::motion::{harsh, planned, speeding, stands};
use super::region::{Region, TRACKING_ERROR, body, outline};
use super::rules::{Post, lights, red_light, time_gap};
use super::standstill::{gets_through, objection};
use super::verdict::{Excuse, ExcuseKind, Fault, FaultKind, Finding, Judgement, Violations};
use crate::{Cycle, Error, Scenario, Simulation};

/// A vehicle that has stood for this many seconds, with every script over, stands for good.
const PATIENCE: f64 = 6.0;
/// Seconds from a hand-back or a correction until the vehicle follows a trajectory that starts there.
const SETTLING_TIME: f64 = 0.5;

/// Drives `scenario` until the vehicle arrives, stands for good, or does something wrong.
/// With `must_arrive`, no reason for stopping short is accepted.
///
/// # Errors
/// As [`Simulation::new`]. A cycle that the planner refuses is a [`Fault`].
pub fn judge(map: &Map, scenario: &Scenario, must_arrive: bool) -> Result<Judgement, Error> {
    let mut simulation = Simulation::new(map, scenario)?;
    let mut judge = Judge::new(map, simulation.planner().route(), scenario);
    let mut judgement = Judgement::default();
    let finding = loop {
        match simulation.step() {
            Ok(Some(cycle)) => {
                count(&mut judgement, &cycle);
                judge.follow(simulation.planner().route());
                if judge.record.note_traffic(simulation.objects(), cycle.time) {
                    judge.busy_until = judge.busy_until.max(cycle.time);
                }
                if let Some(finding) = judge.inspect(cycle) {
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
        excuses: judge.excuses,
        ..judgement
    })
}

/// Adds the work and the violations of `cycle`.
fn count(judgement: &mut Judgement, cycle: &Cycle) {
    judgement.cycles += 1;
    for solve in cycle.plan.mpt.solves.iter().chain(&cycle.plan.elastic_band.solve) {
        judgement.solves += 1;
        judgement.fallbacks += usize::from(solve.fell_back);
    }
    for &first in &cycle.plan.violations {
        let none = Violations { cycles: 0, time: cycle.time, first };
        judgement.violations.entry(first.check).or_insert(none).cycles += 1;
    }
}

struct Judge<'a> {
    map: &'a Map,
    route: Route,
    scenario: &'a Scenario,
    lane: Region,
    road: Region,
    lights: Vec<Post<'a>>,
    record: Record,
    excuses: Vec<Excuse>,
    /// Whether the body has been on the road. One that starts off it may drive on to it.
    was_on_road: bool,
    /// Until when a stop for the end of the road, or the aftermath of a contact, may be harsh.
    harsh_until: f64,
    last: Option<Cycle>,
    /// The last time at which the vehicle moves, or a script does anything.
    busy_until: f64,
    is_over: bool,
}

impl<'a> Judge<'a> {
    fn new(map: &'a Map, route: &Route, scenario: &'a Scenario) -> Self {
        Self {
            map,
            route: route.clone(),
            scenario,
            lane: Region::own_lane(map, route),
            road: allowed(map, route, scenario),
            lights: lights(map, route, scenario),
            record: Record::new(scenario),
            excuses: Vec::new(),
            was_on_road: false,
            harsh_until: f64::MIN,
            last: None,
            busy_until: last_scripted_time(scenario),
            is_over: false,
        }
    }

    /// Takes in a new route. The old one's lanes stay allowed.
    fn follow(&mut self, route: &Route) {
        if (route.goal(), route.steps()) != (self.route.goal(), self.route.steps()) {
            self.lane.add(Region::own_lane(self.map, route));
            self.road.add(allowed(self.map, route, self.scenario));
            self.lights = lights(self.map, route, self.scenario);
            self.route = route.clone();
        }
    }

    fn inspect(&mut self, cycle: Cycle) -> Finding {
        self.record.note(&cycle, &mut self.lane);
        self.record.note_lights(&cycle, &self.lights);
        let finding = self
            .trajectory(&cycle)
            .or_else(|| self.contacts(&cycle))
            .or_else(|| self.on_road(&cycle))
            .or_else(|| self.comfort(&cycle))
            .or_else(|| speeding(&self.record.states, self.speed_limit(cycle.plan.station)))
            .or_else(|| {
                red_light(&self.lights, cycle.plan.station, self.scenario, &self.record.states)
            })
            .or_else(|| self.following(&cycle));
        if !stands(&cycle.state) {
            self.busy_until = self.busy_until.max(cycle.time);
        }
        self.is_over |= cycle.time > self.busy_until + PATIENCE;
        self.last = Some(cycle);
        finding
    }

    fn trajectory(&self, cycle: &Cycle) -> Finding {
        if is_displaced(self.scenario, cycle.time) {
            return None;
        }
        let last = self.last.as_ref().map(|last| &last.plan.trajectory);
        planned(&cycle.plan.trajectory, last, &cycle.state, &self.scenario.vehicle)
    }

    fn following(&self, cycle: &Cycle) -> Finding {
        if cycle.time <= self.harsh_until {
            return None;
        }
        time_gap(&self.record.scenario, &self.record.states)
    }

    fn contacts(&mut self, cycle: &Cycle) -> Finding {
        let here = body(&self.scenario.vehicle, cycle.state.pose, 0.0);
        for index in 0..self.scenario.objects.len() {
            let truth = self.record.scenario.objects[index].truth(0, cycle.time);
            if !truth.is_some_and(|object| here.intersects(&outline(&object))) {
                continue;
            }
            let actor = &self.scenario.objects[index];
            // A scripted object drives on through the vehicle, which then has it right ahead.
            self.harsh_until = cycle.time + PATIENCE;
            let is_known = self.excuses.iter().any(|excuse| {
                excuse.kind <= ExcuseKind::Struck && excuse.object.as_ref() == Some(&actor.id)
            });
            if !is_known {
                let Some(kind) =
                    self.record.excuse(index, &self.route, &mut self.lane, &mut self.road)
                else {
                    return Some((FaultKind::Collision, format!("with {}", actor.id)));
                };
                self.excuse(cycle.time, kind, Some(actor.id.clone()));
            }
        }
        None
    }

    fn on_road(&mut self, cycle: &Cycle) -> Finding {
        let vehicle = &self.scenario.vehicle;
        let pose = cycle.state.pose;
        let has_left = self.was_on_road && !self.road.holds(&body(vehicle, pose, 0.0));
        // A later part of the route may cross the start, and is not the lane there.
        let reach = cycle.plan.station + 2.0 * vehicle.front();
        self.was_on_road = self.was_on_road
            || Region::own_lane_until(self.map, &self.route, reach).holds(&body(
                vehicle,
                pose,
                TRACKING_ERROR,
            ));
        has_left.then(|| (FaultKind::OffRoad, "the body leaves the road".into()))
    }

    fn comfort(&mut self, cycle: &Cycle) -> Finding {
        let finding = harsh(&self.record.states)?;
        if cycle.time <= self.harsh_until || is_displaced(self.scenario, cycle.time) {
            return None;
        }
        if let Some(object) = self.record.surprise(cycle.time) {
            self.excuse(cycle.time, ExcuseKind::Surprised, Some(object.into()));
            return None;
        }
        // The road is checked only as far as MPT's horizon, which at speed is little warning.
        let params = &self.scenario.params;
        let speed = cycle.state.speed;
        let horizon = params.mpt.num_points as f64 * params.mpt.delta_arc_length;
        let calm = speed * (1.0 + speed / (2.0 * params.speed_profile.max_deceleration));
        let ahead = horizon.min(self.route.goal() - cycle.plan.station);
        if calm < 0.8 * horizon
            || gets_through(self.map, &self.route, &self.scenario.vehicle, cycle.state.pose, ahead)
        {
            return Some(finding);
        }
        self.harsh_until = cycle.time + speed / params.speed_profile.max_deceleration;
        self.excuse(cycle.time, ExcuseKind::RoadGivesOut, None);
        None
    }

    fn excuse(&mut self, time: f64, kind: ExcuseKind, object: Option<String>) {
        if !self.excuses.iter().any(|excuse| excuse.kind == kind && excuse.object == object) {
            self.excuses.push(Excuse { time, kind, object });
        }
    }

    /// By station: the vehicle may be beside its lane, and on a part of the route that crosses it.
    fn speed_limit(&self, station: f64) -> f64 {
        let near =
            self.route.legs().iter().flat_map(|leg| leg.steps_in(station - 1.0..station + 1.0));
        let limits = near.filter_map(|step| self.map.lanelet(step.lane.id)).map(|lanelet| {
            lanelet.speed_limit.unwrap_or(self.scenario.params.route.unknown_speed_limit)
        });
        limits.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    fn stall(&self, must_arrive: bool) -> Finding {
        let last = self.last.as_ref()?;
        let objection = match stands(&last.state) {
            false => "it is still on its way when the time is up",
            true if must_arrive => "nothing on this road should stop it",
            true => {
                objection(self.map, &self.route, &self.record.scenario, &self.record.states, last)?
            }
        };
        let reason =
            last.plan.trajectory.stop.map_or("nothing".into(), |stop| stop.reason.to_string());
        Some((FaultKind::Stall, format!("its stop is for {reason}, but {objection}")))
    }
}

fn last_scripted_time(scenario: &Scenario) -> f64 {
    let mut times = Vec::new();
    for actor in &scenario.objects {
        times.extend(actor.track.iter().map(|&[time, ..]| time));
        times.extend(actor.hidden.iter().map(|&[_, until]| until));
        times.extend(actor.from);
        times.extend(actor.until);
    }
    times.extend(scenario.lights.iter().flat_map(|light| &light.phases).map(|&(time, _)| time));
    times.extend(scenario.requests.iter().filter_map(|request| request.until));
    times.extend(scenario.new_goals.iter().map(|goal| goal.at));
    times.extend(scenario.safety_driver.iter().map(|driver| driver.until));
    times.extend(scenario.new_params.iter().map(|new| new.at));
    times.extend(scenario.approve_at);
    times.into_iter().fold(0.0, f64::max)
}

/// Whether a person drives at `time`, or has just, or the pose has just been corrected. The vehicle
/// is then off its trajectory, and the next one has to jump.
fn is_displaced(scenario: &Scenario, time: f64) -> bool {
    let spells = scenario.safety_driver.iter().map(|driver| [driver.from, driver.until]);
    let corrections = scenario.pose_jumps.iter().filter(|jump| !jump.outlier);
    let mut all = spells.chain(corrections.map(|jump| [jump.at, jump.at]));
    all.any(|[from, until]| (from..until + SETTLING_TIME).contains(&time))
}

/// With nothing to go round, the vehicle keeps to its lane.
fn allowed(map: &Map, route: &Route, scenario: &Scenario) -> Region {
    let has_cause = !scenario.objects.is_empty()
        || !scenario.safety_driver.is_empty()
        || scenario.pose_jumps.iter().any(|jump| !jump.outlier)
        || scenario.params.drivable_area.borrow_lane_in_bends
        || route.legs().iter().any(|leg| leg.change().is_some() || leg.goal_offset() != 0.0);
    if has_cause { Region::whole_road(map, route) } else { Region::own_lane(map, route) }
}
