//! The closed loop: detect, plan, control, drive.

use std::collections::{HashSet, VecDeque};

use laneplan::reversing;
use laneplan::speed_profile::Pace;
use laneplan::{
    Colour, Gear, Input, Light, Map, MoveId, Object, ObjectId, Plan, Planner, Request, Route,
    Trajectory, VehicleState,
};
use laneplan_recording::Recorder;

use crate::bicycle::Bicycle;
use crate::script::ROUNDING;
use crate::senses::Senses;
use crate::traffic::Traffic;
use crate::{Actor, Error, SafetyDriver, Scenario, controller};

/// Seconds between planner cycles.
pub const CYCLE_TIME: f64 = 0.1;
/// Steps of the controller and the vehicle in one cycle.
const SUBSTEPS: usize = 5;
/// A vehicle that is in the wrong gear brakes with this many m/s², until it can change.
const WRONG_GEAR_BRAKING: f64 = 1.5;
/// A vehicle that stands this close to the goal, in metres, has arrived.
const ARRIVAL_DISTANCE: f64 = 1.0;
/// Its station is then this close to the goal's, in metres. A loop may pass the goal earlier.
const ARRIVAL_STATIONS: f64 = 5.0;

/// One cycle of a drive.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Cycle {
    /// Seconds since the start.
    pub time: f64,
    /// The vehicle then.
    pub state: VehicleState,
    /// The angle of its front wheels, in radians.
    pub steering_angle: f64,
    /// What it detected.
    pub objects: Vec<Object>,
    /// The lights that it saw.
    pub lights: Vec<Light>,
    /// Whether the planner was told that the vehicle follows it.
    pub is_in_control: bool,
    /// What the planner made of that.
    pub plan: Plan,
    /// Why the planner refused a new goal or a new route in this cycle, and kept the old one.
    pub refused_goal: Option<laneplan::Error>,
    /// The seconds that planning took, by the clock given to [`Simulation::step_timed`].
    pub planning_time: f64,
}

/// A drive in progress. The planner sees only the detections, and the vehicle is never placed on its path.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Simulation {
    pub(crate) scenario: Scenario,
    planner: Recorder<Vec<u8>>,
    /// The ids that the recording has a name for.
    named: HashSet<ObjectId>,
    bicycle: Bicycle,
    senses: Senses,
    traffic: Traffic,
    /// The trajectories that have not been superseded, each with the time of its cycle.
    trajectories: VecDeque<(f64, Trajectory)>,
    /// How many of the new goals have been given, and the one in force.
    new_goals: usize,
    goal: laneplan::Pose,
    /// The move that the operator has approved by its id.
    approved_move: Option<MoveId>,
    /// The leg that a safety driver has taken over on.
    driven_leg: Option<Route>,
    cycles: usize,
    has_arrived: bool,
}

impl Simulation {
    /// Validates the scenario and finds its route.
    ///
    /// # Errors
    /// If a value is out of range, there is no route, or a light or a request does not fit the map.
    pub fn new(map: &Map, scenario: &Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        let goal = scenario.goal_on(map)?;
        let route = scenario.find_route(map)?;
        if !scenario.lenient {
            check_against_map(scenario, map, &route)?;
        }
        Ok(Self {
            planner: Planner::new(map, &route, scenario.vehicle, scenario.params.clone())?.into(),
            named: HashSet::new(),
            bicycle: Bicycle::new(scenario.vehicle, scenario.start.state(), scenario.flaws),
            scenario: scenario.clone(),
            senses: Senses::new(scenario.flaws, scenario.objects.len()),
            traffic: Traffic::new(map, &scenario.objects)?,
            trajectories: VecDeque::new(),
            new_goals: 0,
            goal,
            approved_move: None,
            driven_leg: None,
            cycles: 0,
            has_arrived: false,
        })
    }

    /// As [`Simulation::new`], with every call to the planner recorded: see [`Simulation::take_recording`].
    ///
    /// # Errors
    /// As [`Simulation::new`].
    pub fn recorded(map: &Map, scenario: &Scenario) -> Result<Self, Error> {
        let plain = Self::new(map, scenario)?;
        let route = plain.planner.route();
        let planner =
            Recorder::new(map, route, scenario.vehicle, scenario.params.clone(), Vec::new())?;
        Ok(Self { planner, ..plain })
    }

    /// The bytes that have been recorded since the last call. One after the other, they are a recording.
    pub fn take_recording(&mut self) -> Vec<u8> {
        self.planner.writer_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Plans and drives one cycle. `None` once the vehicle has arrived or the time is up.
    ///
    /// # Errors
    /// If the planner refuses the cycle, as when the vehicle is off its route.
    pub fn step(&mut self) -> Result<Option<Cycle>, Error> {
        self.step_timed(|| 0.0)
    }

    /// As [`Simulation::step`], reading `clock`, in seconds, before and after the planner runs.
    ///
    /// # Errors
    /// As [`Simulation::step`].
    pub fn step_timed(&mut self, clock: impl Fn() -> f64) -> Result<Option<Cycle>, Error> {
        let time = self.cycles as f64 / CYCLE_TIME.recip();
        if self.has_arrived || time > self.scenario.duration {
            return Ok(None);
        }
        let measured = self.localise(time);
        let state = self.bicycle.state;
        self.give_new_params(time)?;
        let refused_goal = self.give_new_goals(time).or(self.reroute(time, measured.pose));
        let lights: Vec<Light> =
            self.scenario.lights.iter().filter_map(|light| light.at(time)).collect();
        let Scenario { objects: actors, vehicle, .. } = &mut self.scenario;
        // To the drivers behind it, a vehicle that reverses is one that stands.
        let seen = if self.bicycle.gear == Gear::Reverse {
            VehicleState::new(state.pose, 0.0)
        } else {
            state
        };
        self.traffic.advance(actors, (vehicle, seen), &lights, time)?;
        let front = state.pose.position() + state.pose.direction() * vehicle.front();
        for actor in actors.iter_mut() {
            actor.reveal(front, time);
        }
        let objects = self.senses.detect(actors, state.pose, time);
        let requests: Vec<Request> =
            self.scenario.requests.iter().filter_map(|request| request.at(time)).collect();
        let driver = self.scenario.safety_driver.iter().find(|one| one.drives_at(time)).copied();
        let is_approving = self.scenario.approve_at.is_some_and(|from| time >= from);
        let mut input = Input::new(time, measured)
            .with_objects(&objects)
            .with_lights(&lights)
            .with_requests(&requests)
            .with_approval(is_approving && !self.scenario.approve_by_id)
            .with_control(driver.is_none_or(|driver| driver.unannounced));
        input.sensor_range = self.scenario.flaws.range;
        input.approved_move = self.approved_move;
        input.is_lenient = self.scenario.lenient;
        let is_in_control = input.is_in_control;
        self.name_in_recording(&objects);
        let started = clock();
        let plan = self.planner.plan(&input)?;
        let planning_time = clock() - started;
        if is_approving && self.scenario.approve_by_id && self.approved_move.is_none() {
            self.approved_move = plan.awaiting_approval();
        }
        self.has_arrived = (state.pose.position() - self.goal.position()).norm()
            <= ARRIVAL_DISTANCE
            && state.speed == 0.0
            && matches!(plan.reversing.state, reversing::State::Idle | reversing::State::Parked)
            && (plan.station - self.planner.route().goal()).abs() <= ARRIVAL_STATIONS
            && self.new_goals == self.scenario.new_goals.len();
        self.cycles += 1;
        let steering_angle = self.bicycle.steering(controller::curvature(
            &plan.trajectory,
            &state,
            &self.scenario.flaws,
        ));
        self.drive(time, &plan, driver);
        Ok(Some(Cycle {
            time,
            state,
            steering_angle,
            objects,
            lights,
            is_in_control,
            plan,
            refused_goal,
            planning_time,
        }))
    }

    fn name_in_recording(&mut self, objects: &[Object]) {
        if self.planner.failure().is_some() {
            return;
        }
        for object in objects.iter().filter(|object| self.named.insert(object.id)) {
            self.planner.name_object(object.id, self.scenario.name_of(object.id));
        }
    }

    /// Moves the vehicle by the corrections that are due. Returns the state that the planner is given.
    fn localise(&mut self, time: f64) -> VehicleState {
        let mut measured = self.bicycle.state;
        for jump in self.scenario.pose_jumps.iter().filter(|jump| is_due(jump.at, time)) {
            measured.pose = jump.applied_to(measured.pose);
            if !jump.outlier {
                self.bicycle.state.pose = jump.applied_to(self.bicycle.state.pose);
            }
        }
        if self.scenario.flaws.measured_acceleration {
            measured.acceleration = Some(self.bicycle.measured_acceleration());
        }
        measured
    }

    fn give_new_params(&mut self, time: f64) -> Result<(), Error> {
        for new in self.scenario.new_params.iter().filter(|new| is_due(new.at, time)) {
            self.planner.set_params(new.applied_to(self.planner.params())?)?;
        }
        Ok(())
    }

    fn reroute(&mut self, time: f64, pose: laneplan::Pose) -> Option<laneplan::Error> {
        if !self.scenario.reroute_at.iter().any(|&at| is_due(at, time)) {
            return None;
        }
        self.planner.reroute(pose).err()
    }

    fn give_new_goals(&mut self, time: f64) -> Option<laneplan::Error> {
        let mut refusal = None;
        for goal in self.scenario.new_goals[self.new_goals..]
            .iter()
            .take_while(|goal| goal.at <= time + ROUNDING)
        {
            self.new_goals += 1;
            match self.planner.set_goal(goal.waypoint()) {
                Ok(()) => self.goal = goal.pose(),
                Err(error) => refusal = Some(error),
            }
        }
        refusal
    }

    /// For one cycle, follows `driver`, or else the latest trajectory that has reached the controller.
    fn drive(&mut self, time: f64, plan: &Plan, driver: Option<SafetyDriver>) {
        let flaws = &self.scenario.flaws;
        if driver.is_none() {
            self.driven_leg = None;
        } else if self.driven_leg.is_none() {
            let offset = |leg: &&Route| {
                let place =
                    leg.reference_line().project_near(plan.state.pose.position(), plan.station);
                place.offset.abs()
            };
            let legs = self.planner.route().legs().iter();
            self.driven_leg = legs.min_by(|a, b| offset(a).total_cmp(&offset(b))).cloned();
        }
        self.trajectories.push_back((time, plan.trajectory.clone()));
        let arrived = self
            .trajectories
            .iter()
            .filter(|entry| entry.0 + flaws.latency <= time + CYCLE_TIME / 2.0)
            .count();
        self.trajectories.drain(..arrived.saturating_sub(1));
        let (planned_at, trajectory) = &self.trajectories[0];
        let state = self.bicycle.state;
        let gear = if driver.is_some() { Gear::Forward } else { trajectory.gear };
        self.bicycle.shift(gear);
        let mut acceleration =
            driver.and_then(|driver| driver.acceleration(&state)).unwrap_or_else(|| {
                controller::acceleration(trajectory, time - planned_at, &state, flaws)
            });
        if self.bicycle.gear != gear {
            acceleration = acceleration.min(-WRONG_GEAR_BRAKING);
        }
        for _ in 0..SUBSTEPS {
            let state = &self.bicycle.state;
            let curvature = match (driver, &self.driven_leg) {
                (Some(driver), Some(leg)) => {
                    driver.curvature(leg.reference_line(), plan.station, state)
                }
                _ => controller::curvature(trajectory, state, flaws),
            };
            self.bicycle.drive(curvature, acceleration, CYCLE_TIME / SUBSTEPS as f64);
        }
    }

    /// Whether the vehicle stands within a metre of the goal.
    pub fn has_arrived(&self) -> bool {
        self.has_arrived
    }

    /// The scenario's objects. One that has a driver has the track that it has driven so far.
    pub fn objects(&self) -> &[Actor] {
        &self.scenario.objects
    }

    /// Each object that exists at `time`, as it truly is. [`Scenario::name_of`] knows their ids.
    pub fn truths(&self, time: f64) -> Vec<Object> {
        self.scenario
            .objects
            .iter()
            .zip(0..)
            .filter_map(|(actor, id)| actor.truth(id, time))
            .collect()
    }

    /// The planner.
    pub fn planner(&self) -> &Planner {
        &self.planner
    }
}

/// Whether `at` falls into the cycle at `time`, or before the first.
fn is_due(at: f64, time: f64) -> bool {
    at <= time + ROUNDING && (time == 0.0 || at > time - CYCLE_TIME + ROUNDING)
}

/// Checks the lights, and the requests if the route is going to stay.
fn check_against_map(scenario: &Scenario, map: &Map, route: &Route) -> Result<(), Error> {
    for light in &scenario.lights {
        let light = Light::new(light.id, Colour::Unknown);
        light.validate(map).map_err(|cause| Error::at("lights", cause))?;
    }
    if scenario.new_goals.is_empty() {
        let requests: Vec<Request> =
            scenario.requests.iter().filter_map(|request| request.request(0.0)).collect();
        Pace::new(&scenario.vehicle, &scenario.params.speed_profile)
            .map_err(laneplan::Error::from)?
            .requested(&requests, route.reference_line(), route.start())
            .map_err(|cause| Error::at("requests, counted from 0", cause))?;
    }
    Ok(())
}
