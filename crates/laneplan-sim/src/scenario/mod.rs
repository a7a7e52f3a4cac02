//! A drive to simulate.

pub(crate) mod actor;
pub(crate) mod flaws;
pub(crate) mod script;
pub(crate) mod upsets;

use std::collections::BTreeSet;

use laneplan::lanelet_core::{Id, Waypoint};
use laneplan::path_core::MAX_OBJECTS;
use laneplan::path_core::check::check_range;
use laneplan::speed_profile::Pace;
use laneplan::{Colour, Light, Map, ObjectId, Params, Pose, Request, Route, Vehicle, VehicleState};
use serde::{Deserialize, Serialize};

use crate::scenario::script::check_span;

use crate::{
    Actor, Error, Flaws, LightScript, NewGoal, NewParams, PoseJump, RequestScript, SafetyDriver,
};

/// The longest drive, in seconds: two hours.
const MAX_DURATION: f64 = 7200.0;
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

    /// Checks it.
    ///
    /// # Errors
    /// On the first value that is out of range, which it names.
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
        self.flaws.validate()?;
        self.lights.iter().try_for_each(LightScript::validate)?;
        let mut lights = BTreeSet::new();
        if let Some(repeated) = self.lights.iter().find(|light| !lights.insert(light.id)) {
            return Err(Error::at("lights", format!("two have the id {}", repeated.id)));
        }
        for (request, number) in self.requests.iter().zip(1..) {
            request.validate(number)?;
        }
        let mut earliest = 0.0;
        for goal in &self.new_goals {
            goal.pose().validate().map_err(at("new_goals"))?;
            check_range("at", goal.at, earliest..=f64::MAX).map_err(at("new_goals"))?;
            earliest = goal.at;
        }
        self.safety_driver.iter().try_for_each(SafetyDriver::validate)?;
        self.pose_jumps.iter().try_for_each(PoseJump::validate)?;
        for new in &self.new_params {
            new.validate(&self.params)?;
        }
        for &time in &self.reroute_at {
            check_span("reroute_at", Some(time), None)?;
        }
        self.objects.iter().try_for_each(Actor::validate)
    }

    /// What is valid, but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        let in_degrees = |place: String, yaw: f64| {
            (yaw.abs() > std::f64::consts::TAU + 0.01).then(|| {
                format!("{place}: the yaw {yaw} is beyond 2 pi. It is read as radians, not degrees")
            })
        };
        let backwards = |place: String, from: Option<f64>, until: Option<f64>| {
            let (from, until) = from.zip(until).filter(|(from, until)| from > until)?;
            Some(format!(
                "{place}: `from` ({from}) is after `until` ({until}), so it never applies"
            ))
        };
        let goals = self.new_goals.iter().map(|goal| ("new_goals", goal.yaw));
        let mut warnings: Vec<String> = [("start", self.start.yaw), ("goal", self.goal.yaw)]
            .into_iter()
            .chain(goals)
            .filter_map(|(place, yaw)| in_degrees(place.into(), yaw))
            .collect();
        for actor in &self.objects {
            let place = || format!("object `{:.40}`", actor.id);
            // A track may wind on beyond a full turn, but then does so in small steps.
            let first = actor.track.first().map(|row| row[3]);
            let leaps = actor
                .track
                .windows(2)
                .filter(|pair| (pair[1][3] - pair[0][3]).abs() > std::f64::consts::TAU + 0.01)
                .map(|pair| pair[1][3]);
            warnings
                .extend(first.into_iter().chain(leaps).find_map(|yaw| in_degrees(place(), yaw)));
            warnings.extend(backwards(place(), actor.from, actor.until));
            warnings.extend(actor.hidden.iter().find_map(|&[from, until]| {
                backwards(place() + ", hidden", Some(from), Some(until))
            }));
        }
        warnings.extend(self.requests.iter().zip(1..).filter_map(|(request, number)| {
            backwards(format!("request {number}"), request.from, request.until)
        }));
        for spell in &self.safety_driver {
            warnings.extend(backwards("safety_driver".into(), Some(spell.from), Some(spell.until)));
        }
        warnings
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

    /// Checks the lights, and the requests if the route is going to stay.
    pub(crate) fn check_against(&self, map: &Map, route: &Route) -> Result<(), Error> {
        for light in &self.lights {
            let light = Light::new(light.id, Colour::Unknown);
            light.validate(map).map_err(|cause| Error::at("lights", cause))?;
        }
        if self.new_goals.is_empty() {
            let requests: Vec<Request> =
                self.requests.iter().filter_map(|request| request.request(0.0)).collect();
            Pace::new(&self.vehicle, &self.params.speed_profile)
                .map_err(laneplan::Error::from)?
                .requested(&requests, route.reference_line(), route.start())
                .map_err(|cause| Error::at("requests, counted from 0", cause))?;
        }
        Ok(())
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
        let waypoint =
            |pose: Pose, z: Option<f64>| z.map_or(pose.into(), |z| Waypoint::at_height(pose, z));
        let start = waypoint(self.start.state().pose, self.start.z);
        let goal = waypoint(self.goal_on(map)?, self.goal.z);
        Ok(match &self.route {
            Some(lanelets) => Route::through(map, lanelets, start, goal, &self.params.route)?,
            None => Route::shortest(map, start, goal, &self.params.route)?,
        })
    }
}
