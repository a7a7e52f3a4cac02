//! What goes into a cycle, and what comes out.

use manoeuvre::{Consent, MoveId};
use path_core::{Bounds, Object, ObjectId, SpeedLimit, Trajectory, TurnSignal, VehicleState};
use speed_profile::Request;
use traffic_rules::Light;

use crate::Error;

/// The input of one cycle.
///
/// ```
/// # use laneplan::lanelet_core::{Lanelet, LineString};
/// # use laneplan::{Map, Params, Planner, Route, Vehicle};
/// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
/// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
/// # let mut planner = Planner::new(&map, &route, Vehicle::default(), Params::default())?;
/// use laneplan::{Input, Point, Pose, Request, StopReason, VehicleState};
///
/// let state = VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0).with_steering_angle(0.0);
/// let requests = [Request::StopAt(Point::new(70.0, 0.0))];
/// let plan = planner.plan(&Input::new(0.0, state).with_requests(&requests).with_sensor_range(80.0))?;
/// assert_eq!(plan.trajectory.stop.map(|stop| stop.reason), Some(StopReason::Requested));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// What is detected around it.
    pub objects: &'a [Object],
    /// Whether an operator approves the move that waits: any with manual approval, and otherwise one
    /// that passes a vehicle in mid-lane.
    pub approved: bool,
    /// The traffic lights that are seen in this cycle.
    pub lights: &'a [Light],
    /// The caller's stops and speed limits.
    pub requests: &'a [Request],
    /// How far the sensors see, in metres. The vehicle then drives no faster than it can stop within
    /// that, and reckons with oncoming traffic just beyond it.
    pub sensor_range: Option<f64>,
    /// The move that an operator approves, from [`Plan::awaiting_approval`]. Unlike `approved`, it
    /// cannot land on another.
    pub approved_move: Option<MoveId>,
    /// Whether the vehicle follows the plans. While it does not, the planner starts no move, raises
    /// no signal or request, and plans from where the vehicle is.
    pub is_in_control: bool,
    /// Whether a malformed object, light or request is left out or made safe, and listed in
    /// [`Plan::input_errors`]. Otherwise it makes the cycle an error.
    pub is_lenient: bool,
}

impl<'a> Input<'a> {
    /// An input with no objects and no approval.
    pub fn new(time: f64, state: VehicleState) -> Self {
        Self {
            time,
            state,
            objects: &[],
            approved: false,
            lights: &[],
            requests: &[],
            sensor_range: None,
            approved_move: None,
            is_in_control: true,
            is_lenient: false,
        }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with an operator's answer.
    #[must_use]
    pub fn with_approval(self, approved: bool) -> Self {
        Self { approved, ..self }
    }

    /// The same, with traffic lights.
    #[must_use]
    pub fn with_lights(self, lights: &'a [Light]) -> Self {
        Self { lights, ..self }
    }

    /// The same, with requests.
    #[must_use]
    pub fn with_requests(self, requests: &'a [Request]) -> Self {
        Self { requests, ..self }
    }

    /// The same, with the sensors' range.
    #[must_use]
    pub fn with_sensor_range(self, range: f64) -> Self {
        Self { sensor_range: Some(range), ..self }
    }

    /// The same, with an operator's approval of one move.
    #[must_use]
    pub fn with_approved_move(self, id: MoveId) -> Self {
        Self { approved_move: Some(id), ..self }
    }

    /// The same, saying whether the vehicle follows the plans.
    #[must_use]
    pub fn with_control(self, is_in_control: bool) -> Self {
        Self { is_in_control, ..self }
    }

    /// The same, planned even if an object, a light or a request is malformed.
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    /// The moves that it allows, for the stages that decide.
    pub fn consent(&self) -> Consent {
        if !self.is_in_control {
            return Consent::Withheld;
        }
        self.approved_move.map_or(Consent::Routine, Consent::Move).with_flag(self.approved)
    }
}

/// The result of one cycle: what the vehicle is to do, and then how each stage got there.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What the controller follows, with the nearest stop and its reason.
    pub trajectory: Trajectory,
    /// What the indicator shows.
    pub turn_signal: TurnSignal,
    /// Whether the hazard lights are on: for an emergency stop until the vehicle drives on, with
    /// a takeover request, and while it reverses on the road.
    pub hazard_lights: bool,
    /// Whether the driver has to take over. [`Plan::stop_reason`] says why.
    pub takeover_request: bool,
    /// Whether a lane change has been missed, and the planner has no other way to the goal.
    pub needs_new_route: bool,
    /// What is wrong with the trajectory, by an independent check. The trajectory is not changed for it.
    pub violations: Vec<trajectory_validator::Violation>,
    /// What was wrong with a lenient input.
    pub input_errors: Vec<Error>,
    /// The state that it starts from: the input's, but for an outlier of the pose, and with the
    /// acceleration that it assumes.
    pub state: VehicleState,
    /// The vehicle's station on the route.
    pub station: f64,
    /// The first object in the way of the trajectory.
    pub obstacle: Option<ObjectId>,
    /// What the vehicle does about each tracked object.
    pub decisions: Vec<speed_profile::Decided>,
    /// The limits, bends and leads that hold the trajectory's speed down.
    pub limits: Vec<SpeedLimit>,
    /// The objects as the later stages saw them, with their predictions.
    pub tracks: tracking::Tracks,
    /// The constraints of the map's rules, and the lights that have never been reported.
    pub traffic_rules: traffic_rules::Output,
    /// The leg of the route that the vehicle is on, and why a lane change waits.
    pub lane_change: lane_change::Output,
    /// The shifted path, the shift lines and every object's verdict.
    pub avoidance: avoidance::Output,
    /// The drivable area.
    pub bounds: Bounds,
    /// The state towards the next closed lanelet.
    pub no_drivable_lane: no_drivable_lane::Output,
    /// The smoothed path.
    pub elastic_band: elastic_band::Output,
    /// The optimised path, and where and why it ends if the vehicle does not fit.
    pub mpt: mpt::Output,
    /// Backing up, shunting and parking. Unless that is idle, the trajectory is this stage's, and the
    /// station and the stages above are those of a [stand-in](reversing::Reversing::stand_in) on the road.
    pub reversing: reversing::Output,
}

impl Plan {
    /// The move that only an operator's approval holds back, for [`Input::approved_move`].
    pub fn awaiting_approval(&self) -> Option<MoveId> {
        let trials = self
            .lane_change
            .trials
            .iter()
            .chain(&self.avoidance.trials)
            .chain(&self.reversing.trials);
        trials.filter(|trial| !trial.is_chosen).find_map(|trial| trial.awaits_approval)
    }
}
