//! What upsets a drive from outside: a person at the wheel, the localisation, and new parameters.

use laneplan::path_core::check::check_range;
use laneplan::path_core::{MAX_SPEED, Path};
use laneplan::{Params, Pose, Vector, VehicleState};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::scenario::script::{check_span, is_default, is_within};

/// A safety driver steers for a place this many seconds ahead, and at least this many metres.
const AIM_TIME: f64 = 2.5;
const AIM_DISTANCE: f64 = 10.0;
/// They speed up and slow down by at most this, in m/s².
const PEDAL: f64 = 1.5;
/// The furthest that a pose jumps, or a safety driver goes from the lane's middle, in metres.
const FURTHEST: f64 = 1000.0;

/// A spell in which a person drives. The planner runs on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SafetyDriver {
    /// From this time.
    pub from: f64,
    /// The time of the hand-back.
    pub until: f64,
    /// They keep this many metres to the left of the middle of the route's lane that they take over in.
    #[serde(default)]
    pub left: f64,
    /// The speed that they keep, in m/s. Without it, they take the planner's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
    /// Whether the planner is left to notice by itself that it is not in control.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unannounced: bool,
}

impl SafetyDriver {
    /// One who steers `left` of the lane's middle, at the planner's speed.
    pub const fn new(from: f64, until: f64, left: f64) -> Self {
        Self { from, until, left, speed: None, unannounced: false }
    }

    /// Whether they drive at `time`.
    pub(crate) fn drives_at(&self, time: f64) -> bool {
        is_within(Some(self.from), Some(self.until), time)
    }

    /// The curvature that they steer, by pure pursuit along `lane`, on which the vehicle is near `station`.
    pub(crate) fn curvature(&self, lane: &Path, station: f64, state: &VehicleState) -> f64 {
        let here = lane.project_near(state.pose.position(), station).station;
        let aim = lane.at(here + (AIM_TIME * state.speed).max(AIM_DISTANCE)).beside(self.left);
        let chord = aim - state.pose.position();
        2.0 * state.pose.direction().perp(&chord) / chord.norm_squared().max(f64::EPSILON)
    }

    /// Their acceleration, if they keep a speed of their own.
    pub(crate) fn acceleration(&self, state: &VehicleState) -> Option<f64> {
        let speed = self.speed?;
        Some(if speed > 0.0 { (speed - state.speed).clamp(-PEDAL, PEDAL) } else { -PEDAL })
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        check_span("safety_driver", Some(self.from), Some(self.until))?;
        check_range("left", self.left, -FURTHEST..=FURTHEST)
            .and(check_range("speed", self.speed.unwrap_or(0.0), 0.0..=MAX_SPEED))
            .map_err(|cause| Error::at("safety_driver", cause))
    }
}

/// A jump of the vehicle's pose.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PoseJump {
    /// It comes in the first cycle from this time.
    pub at: f64,
    /// In metres.
    #[serde(default)]
    pub ahead: f64,
    /// In metres.
    #[serde(default)]
    pub left: f64,
    /// Whether only that cycle's pose is wrong. Otherwise it is a correction, and the vehicle is really there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub outlier: bool,
}

impl PoseJump {
    /// A correction.
    pub const fn new(at: f64, ahead: f64, left: f64) -> Self {
        Self { at, ahead, left, outlier: false }
    }

    pub(crate) fn applied_to(&self, pose: Pose) -> Pose {
        let ahead = pose.direction();
        let position =
            pose.position() + ahead * self.ahead + Vector::new(-ahead.y, ahead.x) * self.left;
        Pose::new(position.x, position.y, pose.yaw)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        check_span("pose_jumps", Some(self.at), None)?;
        check_range("ahead", self.ahead, -FURTHEST..=FURTHEST)
            .and(check_range("left", self.left, -FURTHEST..=FURTHEST))
            .map_err(|cause| Error::at("pose_jumps", cause))
    }
}

/// Parameters that change during a drive.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NewParams {
    /// They come in the first cycle from this time.
    pub at: f64,
    /// The keys that change, as in a parameter file.
    params: yaml_serde::Value,
}

impl NewParams {
    /// The keys of the parameter file `yaml`, from the time `at`.
    ///
    /// # Errors
    /// If the text is not YAML.
    pub fn new(at: f64, yaml: &str) -> Result<Self, Error> {
        Ok(Self { at, params: laneplan_files::yaml::parse(yaml)? })
    }

    /// `params` with these changes.
    pub(crate) fn applied_to(&self, params: &Params) -> Result<Params, Error> {
        let text =
            yaml_serde::to_string(&self.params).map_err(|cause| Error::at("new_params", cause))?;
        laneplan_files::read_params(text.as_bytes(), params)
            .map_err(|cause| Error::at("new_params", cause))
    }

    pub(crate) fn validate(&self, params: &Params) -> Result<(), Error> {
        check_span("new_params", Some(self.at), None)?;
        self.applied_to(params).map(drop)
    }
}
