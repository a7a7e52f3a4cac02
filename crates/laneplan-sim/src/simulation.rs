//! The closed loop: detect, plan, control, drive.

use std::collections::HashSet;

use laneplan::{
    Gear, Input, Light, Map, MoveId, Object, ObjectId, Plan, Planner, Pose, VehicleState, reversing,
};
use laneplan_recording::Recorder;

use crate::bicycle::Bicycle;
use crate::follower::Follower;
use crate::scenario::actor::truths;
use crate::scenario::script::ROUNDING;
use crate::senses::Senses;
use crate::traffic::Traffic;
use crate::{Actor, CYCLE_TIME, Cycle, Error, Scenario, controller};

/// A vehicle that stands this close to the goal, in metres, has arrived.
const ARRIVAL_DISTANCE: f64 = 1.0;
/// Its station is then this close to the goal's, in metres. A loop may pass the goal earlier.
const ARRIVAL_STATIONS: f64 = 5.0;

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
    follower: Follower,
    /// How many of the new goals have been given, and the one in force.
    new_goals: usize,
    goal: Pose,
    /// The move that the operator has approved by its id.
    approved_move: Option<MoveId>,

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
            scenario.check_against(map, &route)?;
        }
        Ok(Self {
            planner: Planner::new(map, &route, scenario.vehicle, scenario.params.clone())?.into(),
            named: HashSet::new(),
            bicycle: Bicycle::new(scenario.vehicle, scenario.start.state(), scenario.flaws),
            scenario: scenario.clone(),
            senses: Senses::new(scenario.flaws, scenario.objects.len()),
            traffic: Traffic::new(map, &scenario.objects)?,
            follower: Follower::new(scenario.flaws),
            new_goals: 0,
            goal,
            approved_move: None,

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
        let lights = self.scenario.lights_at(time);
        self.move_traffic(&lights, time)?;
        let objects = self.detect(time);

        let requests = self.scenario.requests_at(time);
        let input = self
            .input(time, measured)
            .with_objects(&objects)
            .with_lights(&lights)
            .with_requests(&requests);
        let is_in_control = input.is_in_control;
        let started = clock();
        let plan = self.planner.plan(&input)?;
        let planning_time = clock() - started;

        self.approve_by_id(time, &plan);
        self.has_arrived = self.is_at_goal(&plan);
        let steering_angle = self.drive(time, &plan);
        self.cycles += 1;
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

    fn move_traffic(&mut self, lights: &[Light], time: f64) -> Result<(), Error> {
        let mut ego = self.bicycle.state;
        // To the drivers behind it, a vehicle that reverses is one that stands.
        if self.bicycle.gear == Gear::Reverse {
            ego.speed = 0.0;
        }
        self.traffic.advance(&mut self.scenario.objects, &self.scenario.vehicle, ego, lights, time)
    }

    fn detect(&mut self, time: f64) -> Vec<Object> {
        let pose = self.bicycle.state.pose;
        let front = pose.position() + pose.direction() * self.scenario.vehicle.front();
        for actor in &mut self.scenario.objects {
            actor.reveal(front, time);
        }
        let objects = self.senses.detect(&self.scenario.objects, pose, time);
        self.name_in_recording(&objects);
        objects
    }

    /// The planner's input, but for its lists.
    fn input(&self, time: f64, measured: VehicleState) -> Input<'static> {
        let scenario = &self.scenario;
        let mut input = Input::new(time, measured)
            .with_approval(scenario.is_approving_at(time) && !scenario.approve_by_id)
            .with_control(scenario.driver_at(time).is_none_or(|driver| driver.unannounced));
        input.sensor_range = scenario.flaws.range;
        input.approved_move = self.approved_move;
        input.is_lenient = scenario.lenient;
        input
    }

    fn approve_by_id(&mut self, time: f64, plan: &Plan) {
        if self.scenario.is_approving_at(time)
            && self.scenario.approve_by_id
            && self.approved_move.is_none()
        {
            self.approved_move = plan.awaiting_approval();
        }
    }

    fn is_at_goal(&self, plan: &Plan) -> bool {
        let state = self.bicycle.state;
        (state.pose.position() - self.goal.position()).norm() <= ARRIVAL_DISTANCE
            && state.speed == 0.0
            && matches!(plan.reversing.state, reversing::State::Idle | reversing::State::Parked)
            && (plan.station - self.planner.route().goal()).abs() <= ARRIVAL_STATIONS
            && self.new_goals == self.scenario.new_goals.len()
    }

    /// Drives for one cycle. Returns the angle that the front wheels had before.
    fn drive(&mut self, time: f64, plan: &Plan) -> f64 {
        let wanted =
            controller::curvature(&plan.trajectory, &self.bicycle.state, &self.scenario.flaws);
        let steering_angle = self.bicycle.steering(wanted);
        self.follower.hand_to(self.scenario.driver_at(time), self.planner.route(), plan);
        self.follower.drive(&mut self.bicycle, time, plan);
        steering_angle
    }

    fn name_in_recording(&mut self, objects: &[Object]) {
        if self.planner.failure().is_some() {
            return;
        }
        for object in objects {
            if self.named.insert(object.id) {
                self.planner.name_object(object.id, self.scenario.name_of(object.id));
            }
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

    fn reroute(&mut self, time: f64, pose: Pose) -> Option<laneplan::Error> {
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
        truths(&self.scenario.objects, time)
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
