//! A drive to simulate.

use std::collections::BTreeSet;

use laneplan::lanelet_core::{Id, Waypoint};
use laneplan::path_core::MAX_OBJECTS;
use laneplan::path_core::internal::check_range;
use laneplan::{Map, Params, Pose, Route, Vehicle, VehicleState};
use serde::{Deserialize, Serialize};

use crate::{Actor, Error};

/// The longest drive, in seconds: two hours.
const MAX_DURATION: f64 = 7200.0;
pub(crate) const DEFAULT_DURATION: f64 = 300.0;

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
}

impl Scenario {
    /// A drive of the default car on an empty road, for up to five minutes.
    pub fn new(start: Pose, speed: f64, goal: Pose) -> Self {
        Self {
            vehicle: Vehicle::default(),
            start: Start { x: start.x, y: start.y, z: None, yaw: start.yaw, speed },
            goal: Place { x: goal.x, y: goal.y, z: None, yaw: goal.yaw },
            route: None,
            duration: DEFAULT_DURATION,
            approve_at: None,
            objects: Vec::new(),
            params: Params::default(),
        }
    }

    /// Fails on the first value that is out of range, and names it.
    pub fn validate(&self) -> Result<(), Error> {
        let at =
            |place: &'static str| move |cause: laneplan::path_core::Error| Error::at(place, cause);
        self.vehicle.validate().map_err(at("vehicle"))?;
        self.start
            .state()
            .validate()
            .and(check_range("speed", self.start.speed, 0.0..=f64::MAX))
            .map_err(at("start"))?;
        self.goal.pose().validate().map_err(at("goal"))?;
        check_range("duration", self.duration, 0.0..=MAX_DURATION).map_err(at("scenario"))?;
        check_range("approve_at", self.approve_at.unwrap_or(0.0), f64::MIN..=f64::MAX)
            .map_err(at("scenario"))?;
        check_range("number of objects", self.objects.len() as f64, 0.0..=MAX_OBJECTS as f64)
            .map_err(at("objects"))?;
        self.params.validate().map_err(|cause| Error::at("params", cause))?;
        let mut ids = BTreeSet::new();
        if let Some(repeated) = self.objects.iter().find(|actor| !ids.insert(&actor.id)) {
            return Err(Error::at("objects", format!("two have the id `{}`", repeated.id)));
        }
        self.objects.iter().try_for_each(Actor::validate)
    }

    /// Its route on `map`.
    pub fn find_route(&self, map: &Map) -> Result<Route, Error> {
        let waypoint =
            |pose: Pose, z: Option<f64>| z.map_or(pose.into(), |z| Waypoint::at_height(pose, z));
        let (start, goal) = (
            waypoint(self.start.state().pose, self.start.z),
            waypoint(self.goal.pose(), self.goal.z),
        );
        Ok(match &self.route {
            Some(lanelets) => Route::through(map, lanelets, start, goal, &self.params.route)?,
            None => Route::shortest(map, start, goal, &self.params.route)?,
        })
    }
}
