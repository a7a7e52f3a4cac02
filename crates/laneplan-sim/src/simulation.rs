//! The closed loop: detect, plan, control, drive.

use laneplan::{Input, Map, Object, Plan, Planner, VehicleState};

use crate::bicycle::Bicycle;
use crate::controller::Tracking;
use crate::{Error, Scenario};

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
    /// What it detected.
    pub objects: Vec<Object>,
    /// What the planner made of that.
    pub plan: Plan,
    /// The seconds that planning took, by the clock given to [`Simulation::step_timed`].
    pub planning_time: f64,
}

/// A drive in progress. The planner sees only the detections, and the vehicle is never placed on its path.
#[derive(Debug, Clone)]
pub struct Simulation {
    scenario: Scenario,
    planner: Planner,
    bicycle: Bicycle,
    random: fastrand::Rng,
    cycles: usize,
    has_arrived: bool,
}

impl Simulation {
    /// Validates the scenario and finds its route.
    pub fn new(map: &Map, scenario: &Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        Ok(Self {
            planner: Planner::new(
                map,
                &scenario.find_route(map)?,
                scenario.vehicle,
                scenario.params.clone(),
            )?,
            bicycle: Bicycle::new(scenario.vehicle, scenario.start.state()),
            scenario: scenario.clone(),
            random: fastrand::Rng::with_seed(0),
            cycles: 0,
            has_arrived: false,
        })
    }

    /// Plans and drives one cycle. `None` once the vehicle has arrived or the time is up.
    pub fn step(&mut self) -> Result<Option<Cycle>, Error> {
        self.step_timed(|| 0.0)
    }

    /// As [`Simulation::step`], reading `clock`, in seconds, before and after the planner runs.
    pub fn step_timed(&mut self, clock: impl Fn() -> f64) -> Result<Option<Cycle>, Error> {
        let (time, state) = (self.cycles as f64 / CYCLE_TIME.recip(), self.bicycle.state);
        if self.has_arrived || time > self.scenario.duration {
            return Ok(None);
        }
        let actors = self.scenario.objects.iter().zip(0..);
        let objects: Vec<Object> =
            actors.filter_map(|(actor, id)| actor.detection(id, time, &mut self.random)).collect();
        let is_approved = self.scenario.approve_at.is_some_and(|from| time >= from);
        let started = clock();
        let plan = self
            .planner
            .plan(&Input::new(time, state).with_objects(&objects).with_approval(is_approved))?;
        let planning_time = clock() - started;

        let is_at_goal = (state.pose.position() - self.scenario.goal.pose().position()).norm()
            <= ARRIVAL_DISTANCE;
        self.has_arrived = is_at_goal
            && state.speed == 0.0
            && (plan.station - self.planner.route().goal()).abs() <= ARRIVAL_STATIONS;
        self.cycles += 1;
        let acceleration = Tracking::new(&plan.trajectory.points, state).acceleration();
        for _ in 0..SUBSTEPS {
            let curvature = Tracking::new(&plan.trajectory.points, self.bicycle.state).curvature();
            self.bicycle.drive(curvature, acceleration, CYCLE_TIME / SUBSTEPS as f64);
        }
        Ok(Some(Cycle { time, state, objects, plan, planning_time }))
    }

    /// Whether the vehicle stands within a metre of the goal.
    pub fn has_arrived(&self) -> bool {
        self.has_arrived
    }

    /// The planner.
    pub fn planner(&self) -> &Planner {
        &self.planner
    }
}
