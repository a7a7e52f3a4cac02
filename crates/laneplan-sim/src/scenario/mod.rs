//! A drive to simulate.

pub(crate) mod actor;
mod checks;
pub(crate) mod flaws;
pub(crate) mod script;
pub(crate) mod upsets;
mod warnings;

use laneplan::lanelet_core::Id;
use laneplan::{Light, Map, ObjectId, Params, Pose, Request, Route, Vehicle, VehicleState};
use serde::{Deserialize, Serialize};

use crate::scenario::script::waypoint;
use crate::{
    Actor, Error, Flaws, LightScript, NewGoal, NewParams, PoseJump, RequestScript, SafetyDriver,
};

pub(crate) const DEFAULT_DURATION: f64 = 300.0;
/// A detection's id is its actor's index, and this much more for each switch. Ghosts have the last index.
pub(crate) const ID_STRIDE: u64 = 1 << 20;

/// Where the rear axle's centre starts, and how fast.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Start {
    /// East, in metres.
    pub x: f64,
    /// North, in metres.
    pub y: f64,
    /// The height of the road, where roads lie above one another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    /// In radians.
    pub yaw: f64,
    /// In m/s.
    #[serde(default)]
    pub speed: f64,
}

/// Where the rear axle's centre is to end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Place {
    /// East, in metres.
    pub x: f64,
    /// North, in metres.
    pub y: f64,
    /// The height of the road, where roads lie above one another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    /// In radians.
    pub yaw: f64,
}

impl Start {
    /// The vehicle's first state.
    pub fn state(&self) -> VehicleState {
        VehicleState::new(Pose::new(self.x, self.y, self.yaw), self.speed)
    }
}

impl Place {
    /// Its position and heading.
    pub fn pose(&self) -> Pose {
        Pose::new(self.x, self.y, self.yaw)
    }
}

/// Everything about a drive but its map.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// The vehicle.
    pub vehicle: Vehicle,
    /// Where it starts.
    pub start: Start,
    /// Where it is to stop.
    pub goal: Place,
    /// The id of a parking space that is the goal, in place of `goal`.
    pub parking_space: Option<Id>,
    /// The lanelets to drive; otherwise the shortest route.
    pub route: Option<Vec<Id>>,
    /// The most seconds to simulate.
    pub duration: f64,
    /// An operator approves from this time on.
    pub approve_at: Option<f64>,
    /// The objects. The planner knows each by its index here.
    pub objects: Vec<Actor>,
    /// The planner's parameters.
    pub params: Params,
    /// The traffic lights that are reported.
    pub lights: Vec<LightScript>,
    /// The caller's requests.
    pub requests: Vec<RequestScript>,
    /// Goals that replace `goal`, in order of time.
    pub new_goals: Vec<NewGoal>,
    /// The imperfections of the vehicle.
    pub flaws: Flaws,
    /// Whether the operator approves only the first move that waits from `approve_at` on, by its id.
    pub approve_by_id: bool,
    /// Whether a light or a request that does not fit the map is left out, and is no error.
    pub lenient: bool,
    /// The spells in which a person drives.
    pub safety_driver: Vec<SafetyDriver>,
    /// The jumps of the vehicle's pose.
    pub pose_jumps: Vec<PoseJump>,
    /// Changes of the parameters.
    pub new_params: Vec<NewParams>,
    /// The times at which the planner is to find a new route from the vehicle's pose.
    pub reroute_at: Vec<f64>,
}

impl Scenario {
    /// A drive of the default car on an empty road, for up to five minutes.
    pub fn new(start: Pose, speed: f64, goal: Pose) -> Self {
        Self {
            vehicle: Vehicle::default(),
            start: Start { x: start.x, y: start.y, z: None, yaw: start.yaw, speed },
            goal: Place { x: goal.x, y: goal.y, z: None, yaw: goal.yaw },
            parking_space: None,
            route: None,
            duration: DEFAULT_DURATION,
            approve_at: None,
            objects: Vec::new(),
            params: Params::default(),
            lights: Vec::new(),
            requests: Vec::new(),
            new_goals: Vec::new(),
            flaws: Flaws::default(),
            approve_by_id: false,
            lenient: false,
            safety_driver: Vec::new(),
            pose_jumps: Vec::new(),
            new_params: Vec::new(),
            reroute_at: Vec::new(),
        }
    }

    /// The object that was detected under `id`: `None` for a ghost.
    pub fn actor(&self, id: ObjectId) -> Option<&Actor> {
        self.objects.get(Self::index_of(id))
    }

    /// The name of what was detected as `id`.
    pub fn name_of(&self, id: ObjectId) -> &str {
        self.actor(id).map_or("a ghost", |actor| &actor.id)
    }

    /// The index in `objects` of the one that was detected under `id`, whichever of its ids that is.
    pub fn index_of(id: ObjectId) -> usize {
        (id.0 % ID_STRIDE) as usize
    }

    /// Where the drive is to end: at the last of its goals.
    pub fn last_goal(&self) -> Pose {
        self.new_goals.last().map_or(self.goal.pose(), NewGoal::pose)
    }

    pub(crate) fn lights_at(&self, time: f64) -> Vec<Light> {
        self.lights.iter().filter_map(|light| light.at(time)).collect()
    }

    pub(crate) fn requests_at(&self, time: f64) -> Vec<Request> {
        self.requests.iter().filter_map(|request| request.at(time)).collect()
    }

    pub(crate) fn driver_at(&self, time: f64) -> Option<SafetyDriver> {
        self.safety_driver.iter().find(|driver| driver.drives_at(time)).copied()
    }

    pub(crate) fn is_approving_at(&self, time: f64) -> bool {
        self.approve_at.is_some_and(|from| time >= from)
    }

    /// Its first goal.
    pub(crate) fn goal_on(&self, map: &Map) -> Result<Pose, Error> {
        let Some(id) = self.parking_space else { return Ok(self.goal.pose()) };
        let space = map.parking_space(id).ok_or_else(|| {
            Error::at("parking_space", format!("the map has none with the id {id}"))
        })?;
        Ok(space.pose_for(&self.vehicle))
    }

    /// Its route on `map`.
    ///
    /// # Errors
    /// If the start or the goal is on no lane, no way leads from one to the other, or the given route is broken.
    pub fn find_route(&self, map: &Map) -> Result<Route, Error> {
        let start = waypoint(self.start.state().pose, self.start.z);
        let goal = waypoint(self.goal_on(map)?, self.goal.z);
        Ok(match &self.route {
            Some(lanelets) => Route::through(map, lanelets, start, goal, &self.params.route)?,
            None => Route::shortest(map, start, goal, &self.params.route)?,
        })
    }
}
