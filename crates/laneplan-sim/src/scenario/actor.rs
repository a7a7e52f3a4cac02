//! An object of a scenario, on a scripted track or on a route.

use std::f64::consts::{PI, TAU};

use laneplan::lanelet_core::Id;
use laneplan::path_core::MAX_PATH_LENGTH;
use laneplan::path_core::check::check_range;
use laneplan::path_core::internal::word;
use laneplan::{Object, ObjectClass, Point, Pose, Prediction, TurnSignal, Vector};
use serde::{Deserialize, Serialize};

use crate::scenario::script::{MAX_TIME, ROUNDING, check_span, is_default, is_within};
use crate::{Driver, Error};

/// Seconds between the poses of a prediction, and the most seconds that it covers.
const PREDICTION_STEP: f64 = 0.5;
const PREDICTION_TIME: f64 = 60.0;
/// The largest noise, in metres.
const MAX_NOISE: f64 = 100.0;
/// The least seconds between the rows of a track, so that its velocity is finite.
const LEAST_INTERVAL: f64 = 1e-6;

/// What the planner is told of an object's future.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Foresight {
    /// Its coming track.
    #[default]
    Track,
    /// Only its velocity.
    None,
}

/// An object of a scenario.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Actor {
    /// Its name, unique in the scenario.
    pub id: String,
    /// Its kind.
    #[serde(deserialize_with = "word")]
    pub class: ObjectClass,
    /// In metres.
    pub length: f64,
    /// In metres.
    pub width: f64,
    /// Rows of time, x, y and yaw of its centre: linear between, standing before and after.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub track: Vec<[f64; 4]>,
    /// In place of a track: the lanelets that it drives along, reacting to the others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub route: Vec<Id>,
    /// How it drives along its route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub driver: Option<Driver>,
    /// It exists from this time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    /// It exists before this time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
    /// Spans of time in which it exists, but is not detected.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hidden: Vec<[f64; 2]>,
    /// If it is hidden from the start, that span ends once the vehicle's front is within this many metres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found_within: Option<f64>,
    /// Its detected x and y are each off by up to this many metres, anew in each cycle.
    #[serde(default)]
    pub noise: f64,
    /// What the planner is told of its future.
    #[serde(default, deserialize_with = "word", skip_serializing_if = "is_default")]
    pub prediction: Foresight,
    /// Whether it shows hazard lights.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hazard_lights: bool,
    /// What its indicator shows.
    #[serde(default, deserialize_with = "word", skip_serializing_if = "is_default")]
    pub turn_signal: TurnSignal,
    /// The corners of its outline in place of the box, in metres ahead of and left of its centre.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub polygon: Vec<[f64; 2]>,
}

/// Each of `actors` that exists at `time`, under its index as its id.
pub(crate) fn truths(actors: &[Actor], time: f64) -> Vec<Object> {
    actors.iter().zip(0..).filter_map(|(actor, id)| actor.truth(id, time)).collect()
}

impl Actor {
    /// An object that stands at `pose` throughout.
    pub fn standing(id: &str, class: ObjectClass, length: f64, width: f64, pose: Pose) -> Self {
        let track = vec![[0.0, pose.x, pose.y, pose.yaw]];
        Self {
            id: id.into(),
            class,
            length,
            width,
            track,
            route: Vec::new(),
            driver: None,
            from: None,
            until: None,
            hidden: Vec::new(),
            found_within: None,
            noise: 0.0,
            prediction: Foresight::Track,
            hazard_lights: false,
            turn_signal: TurnSignal::None,
            polygon: Vec::new(),
        }
    }

    /// The same object, going on to be at `pose` at `time`.
    #[must_use]
    pub fn then_at(mut self, time: f64, pose: Pose) -> Self {
        self.track.push([time, pose.x, pose.y, pose.yaw]);
        self
    }

    /// The same object with `driver` on the lanelets of `route`, in place of its track.
    #[must_use]
    pub fn driven(self, route: Vec<Id>, driver: Driver) -> Self {
        Self { track: Vec::new(), route, driver: Some(driver), ..self }
    }

    /// Whether it has a route, and so reacts to the others.
    pub fn is_driven(&self) -> bool {
        !self.route.is_empty()
    }

    /// The object as it truly is at `time`, under the id `id`: `None` if it does not exist then.
    pub fn truth(&self, id: u64, time: f64) -> Option<Object> {
        if !is_within(self.from, self.until, time) {
            return None;
        }
        let (pose, velocity) = self.motion(time)?;
        Some(self.object(id, pose).with_velocity(velocity))
    }

    fn object(&self, id: u64, pose: Pose) -> Object {
        let object = Object::new(id, self.class, pose, self.length, self.width)
            .with_hazard_lights(self.hazard_lights)
            .with_turn_signal(self.turn_signal);
        if self.polygon.is_empty() {
            object
        } else {
            object.with_polygon(self.polygon.iter().map(|&corner| corner.into()).collect())
        }
    }

    /// Whether it is hidden from the vehicle at `time`.
    pub fn is_hidden(&self, time: f64) -> bool {
        self.hidden.iter().any(|[from, until]| (*from..*until).contains(&(time + ROUNDING)))
    }

    /// Ends the span for which it is hidden from the start, if the vehicle's `front` is near enough.
    pub(crate) fn reveal(&mut self, front: Point, time: f64) {
        let Some(range) = self.found_within else { return };
        let is_near = |object: Object| object.outline().distance_to_point(front) <= range;
        if self.truth(0, time).is_some_and(is_near) {
            self.hidden.retain(|[from, _]| *from > 0.0);
            self.found_within = None;
        }
    }

    /// The object as the vehicle detects it, with its coming track as the prediction.
    pub(crate) fn detection(
        &self,
        id: u64,
        time: f64,
        random: &mut fastrand::Rng,
    ) -> Option<Object> {
        if self.is_hidden(time) {
            return None;
        }
        let mut object = self.truth(id, time)?;
        object.pose.x += self.noise * (2.0 * random.f64() - 1.0);
        object.pose.y += self.noise * (2.0 * random.f64() - 1.0);
        let &[last, ..] = self.track.last()?;
        if last <= time || self.prediction == Foresight::None || self.is_driven() {
            return Some(object);
        }
        // One that vanishes on the move is predicted to drive on; one that arrives, to stand.
        let steps = match self.until.filter(|&until| until <= last + ROUNDING) {
            Some(until) => ((until - time) / PREDICTION_STEP).floor(),
            None => ((last - time) / PREDICTION_STEP).ceil() + 1.0,
        };
        let times = (0..=steps.min(PREDICTION_TIME / PREDICTION_STEP) as usize)
            .map(|step| time + step as f64 * PREDICTION_STEP);
        let poses = times.filter_map(|time| Some(self.motion(time)?.0)).collect();
        Some(object.with_prediction(Prediction::new(1.0, PREDICTION_STEP, poses)))
    }

    fn motion(&self, time: f64) -> Option<(Pose, Vector)> {
        let next = self.track.partition_point(|row| row[0] <= time + ROUNDING);
        let [t, x, y, yaw] = *self.track.get(next.saturating_sub(1))?;
        if next == 0 || next == self.track.len() {
            return Some((Pose::new(x, y, yaw), Vector::zeros()));
        }
        let [next_time, next_x, next_y, next_yaw] = self.track[next];
        let span = next_time - t;
        let elapsed = time - t;
        let velocity = Vector::new(next_x - x, next_y - y) / span;
        let turn = (next_yaw - yaw + PI).rem_euclid(TAU) - PI;
        Some((
            Pose::new(
                x + velocity.x * elapsed,
                y + velocity.y * elapsed,
                yaw + turn * elapsed / span,
            ),
            velocity,
        ))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let place = |key: &str| format!("object `{}`{key}", self.id);
        match (self.track.is_empty(), self.is_driven(), self.driver) {
            (true, false, _) => return Err(Error::at(place(""), "its track has no row")),
            (false, true, _) => {
                return Err(Error::at(place(""), "it has both a track and a route"));
            }
            (false, false, Some(_)) => return Err(Error::at(place(""), "its driver has no route")),
            (_, _, driver) => driver
                .unwrap_or_default()
                .validate()
                .map_err(|cause| Error::at(place(", driver"), cause))?,
        }
        if self.is_driven() {
            self.object(0, Pose::new(0.0, 0.0, 0.0))
                .validate()
                .map_err(|cause| Error::at(place(""), cause))?;
        }
        check_range("noise", self.noise, 0.0..=MAX_NOISE)
            .map_err(|cause| Error::at(place(""), cause))?;
        check_range("found_within", self.found_within.unwrap_or(0.0), 0.0..=MAX_PATH_LENGTH)
            .map_err(|cause| Error::at(place(""), cause))?;
        check_span(&place(""), self.from, self.until)?;
        for &[from, until] in &self.hidden {
            check_span(&place(", hidden"), Some(from), Some(until))?;
        }
        for index in 0..self.track.len() {
            self.check_row(index)
                .map_err(|cause| Error::at(place(&format!(", track row {}", index + 1)), cause))?;
        }
        Ok(())
    }

    fn check_row(&self, index: usize) -> Result<(), laneplan::path_core::Error> {
        let [time, x, y, yaw] = self.track[index];
        let [then, from_x, from_y, _] = self.track[index.saturating_sub(1)];
        let earliest = if index == 0 { -MAX_TIME } else { then + LEAST_INTERVAL };
        check_range("time", time, earliest..=MAX_TIME)?;
        let velocity = Vector::new(x - from_x, y - from_y) / (time - then).max(LEAST_INTERVAL);
        self.object(0, Pose::new(x, y, yaw)).with_velocity(velocity).validate()
    }
}
