//! The closed loop: detect, plan, control, drive.

use std::collections::VecDeque;

use laneplan::speed_profile::Pace;
use laneplan::{
    Colour, Input, Light, Map, Object, Plan, Planner, Request, Trajectory, VehicleState,
};

use crate::bicycle::Bicycle;
use crate::script::ROUNDING;
use crate::senses::Senses;
use crate::traffic::Traffic;
use crate::{Actor, Error, Scenario, controller};

/// Seconds between planner cycles.
pub const CYCLE_TIME: f64 = 0.1;
/// Steps of the controller and the vehicle in one cycle.
const SUBSTEPS: usize = 5;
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
    /// What the planner made of that.
    pub plan: Plan,
    /// Why the planner refused a new goal in this cycle, and kept the old one.
    pub refused_goal: Option<laneplan::Error>,
    /// The seconds that planning took, by the clock given to [`Simulation::step_timed`].
    pub planning_time: f64,
}

/// A drive in progress. The planner sees only the detections, and the vehicle is never placed on its path.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Simulation {
    scenario: Scenario,
    planner: Planner,
    bicycle: Bicycle,
    senses: Senses,
    traffic: Traffic,
    /// The trajectories that have not been superseded, each with the time of its cycle.
    trajectories: VecDeque<(f64, Trajectory)>,
    /// How many of the new goals have been given, and the one in force.
    new_goals: usize,
    goal: laneplan::Pose,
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
        let route = scenario.find_route(map)?;
        scenario
            .lights
            .iter()
            .try_for_each(|light| Light::new(light.id, Colour::Unknown).validate(map))
            .map_err(|cause| Error::at("lights", cause))?;
        if scenario.new_goals.is_empty() {
            let requests: Vec<Request> =
                scenario.requests.iter().filter_map(|request| request.request(0.0)).collect();
            Pace::new(&scenario.vehicle, &scenario.params.speed_profile)
                .map_err(laneplan::Error::from)?
                .requested(&requests, route.reference_line(), route.start())
                .map_err(|cause| Error::at("requests, counted from 0", cause))?;
        }
        Ok(Self {
            planner: Planner::new(map, &route, scenario.vehicle, scenario.params.clone())?,
            bicycle: Bicycle::new(scenario.vehicle, scenario.start.state(), scenario.flaws),
            scenario: scenario.clone(),
            senses: Senses::new(scenario.flaws, scenario.objects.len()),
            traffic: Traffic::new(map, &scenario.objects)?,
            trajectories: VecDeque::new(),
            new_goals: 0,
            goal: scenario.goal.pose(),
            cycles: 0,
            has_arrived: false,
        })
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
        let (time, state) = (self.cycles as f64 / CYCLE_TIME.recip(), self.bicycle.state);
        if self.has_arrived || time > self.scenario.duration {
            return Ok(None);
        }
        let refused_goal = self.give_new_goals(time);
        let lights: Vec<Light> =
            self.scenario.lights.iter().filter_map(|light| light.at(time)).collect();
        let Scenario { objects: actors, vehicle, .. } = &mut self.scenario;
        self.traffic.advance(actors, (vehicle, state), &lights, time)?;
        let objects = self.senses.detect(actors, state.pose, time);
        let requests: Vec<Request> =
            self.scenario.requests.iter().filter_map(|request| request.at(time)).collect();
        let mut input = Input::new(time, state)
            .with_objects(&objects)
            .with_lights(&lights)
            .with_requests(&requests);
        (input.approved, input.sensor_range) =
            (self.scenario.approve_at.is_some_and(|from| time >= from), self.scenario.flaws.range);
        let started = clock();
        let plan = self.planner.plan(&input)?;
        let planning_time = clock() - started;
        self.has_arrived = (state.pose.position() - self.goal.position()).norm()
            <= ARRIVAL_DISTANCE
            && state.speed == 0.0
            && (plan.station - self.planner.route().goal()).abs() <= ARRIVAL_STATIONS
            && self.new_goals == self.scenario.new_goals.len();
        self.cycles += 1;
        let steering_angle = self.bicycle.steering(controller::curvature(
            &plan.trajectory,
            &state,
            &self.scenario.flaws,
        ));
        self.drive(time, plan.trajectory.clone());
        Ok(Some(Cycle { time, state, steering_angle, objects, plan, refused_goal, planning_time }))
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

    /// Follows the latest trajectory that has reached the controller, for one cycle.
    fn drive(&mut self, time: f64, newest: Trajectory) {
        let flaws = &self.scenario.flaws;
        self.trajectories.push_back((time, newest));
        let arrived = self
            .trajectories
            .iter()
            .filter(|entry| entry.0 + flaws.latency <= time + CYCLE_TIME / 2.0)
            .count();
        self.trajectories.drain(..arrived.saturating_sub(1));
        let (planned_at, trajectory) = &self.trajectories[0];
        let acceleration =
            controller::acceleration(trajectory, time - planned_at, &self.bicycle.state, flaws);
        for _ in 0..SUBSTEPS {
            let curvature = controller::curvature(trajectory, &self.bicycle.state, flaws);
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

    /// The planner.
    pub fn planner(&self) -> &Planner {
        &self.planner
    }
}
