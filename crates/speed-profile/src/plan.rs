//! From a path to a trajectory: once, or cycle after cycle.

use std::borrow::Cow;

use path_core::check::check_time;
use path_core::{ObjectId, Path, SpeedLimit, Stop, StopReason, Trajectory, Vehicle, VehicleState};

use crate::binding::binding_limits;
use crate::error::Error;
use crate::input::Input;
use crate::model::disturbance::{Disturbance, OFFSET};
use crate::model::drive::Drive;
use crate::model::forecast::{Forecast, Moment};
use crate::model::pace::Pace;
use crate::model::resolve::AT_PLACE;
use crate::objects::decide::{Rollout, decide};
use crate::objects::decision::{Decided, Memory, Remembered};
use crate::params::Params;
use crate::steady;
use crate::trajectory::lay_out;

/// Below this speed, in m/s, a vehicle may be rolling on through the last of a stop.
const ROLLING_SPEED: f64 = 0.4;
/// It is, if it brakes by this many m/s² less than planned.
const PUSH: f64 = 0.15;

/// A trajectory, and what it does about each object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The path's points with their motion, and more where the vehicle is, is slow, and stops.
    pub trajectory: Trajectory,
    /// The first object that calls for a stop, even if another stop comes before it.
    pub obstacle: Option<ObjectId>,
    /// One for each object, in the input's order.
    pub decisions: Vec<Decided>,
    /// The same motion in time.
    pub forecast: Forecast,
    /// The limits, bends and leads that hold its speed down before its stop, each where it does.
    pub limits: Vec<SpeedLimit>,
}

/// Plans the speeds once, from the vehicle's own speed and its measured acceleration, or none. At or
/// past the nearest stop, or the path's end, the result is a standing trajectory.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
/// If a parameter, the vehicle, its state or an object is malformed.
pub fn plan(input: &Input<'_>, vehicle: &Vehicle, params: &Params) -> Result<Output, Error> {
    SpeedProfile::new(*vehicle, params.clone())?.plan(0.0, input)
}

/// The speed stage. It carries the acceleration and the decisions from one cycle to the next.
#[derive(Debug, Clone)]
pub struct SpeedProfile {
    pace: Pace,
    /// The time of the last cycle, and its motion.
    last: Option<(f64, Forecast)>,
    decisions: Memory,
    disturbance: Disturbance,
}

impl From<Pace> for SpeedProfile {
    fn from(pace: Pace) -> Self {
        Self { pace, last: None, decisions: Memory::default(), disturbance: Disturbance::default() }
    }
}

impl SpeedProfile {
    /// A stage with no memory.
    ///
    /// # Errors
    /// If a dimension or a parameter is out of range.
    pub fn new(vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        Ok(Pace::new(&vehicle, &params)?.into())
    }

    /// The model that it plans with, for the stages before it.
    pub fn pace(&self) -> &Pace {
        &self.pace
    }

    /// `state` with the acceleration that a plan at `time` starts from: the last plan's. The measured
    /// one counts at a start, and where it is over 2 m/s² from that. A smaller difference may be a
    /// slope or a sensor's offset, which a plan that started from it would add up from cycle to cycle.
    pub fn continued(&self, time: f64, state: VehicleState) -> VehicleState {
        let planned = self.last.as_ref().map(|(then, motion)| motion.at_time(time - then));
        let acceleration = match (planned.map(|moment| moment.acceleration), state.acceleration) {
            (Some(planned), Some(measured)) if (measured - planned).abs() <= OFFSET => planned,
            (planned, measured) => measured.or(planned).unwrap_or(0.0),
        };
        state.with_acceleration(acceleration)
    }

    /// Plans one cycle at `time`, in seconds.
    ///
    /// # Errors
    /// If the time runs backwards, or the state or an object is malformed. The stage is then as it was.
    pub fn plan(&mut self, time: f64, input: &Input<'_>) -> Result<Output, Error> {
        check_time(time, self.last.as_ref().map(|last| last.0))?;
        let (path, now) = self.start(time, input)?;
        self.disturbance = self.disturbance_at(time, input.state.speed);
        let mut drive = Drive::new(&self.pace, &path, now, self.disturbance);
        let Rollout { mut forecast, decisions, obstacle } =
            decide(&mut drive, input, &self.decisions, time);
        forecast =
            steady::better_than(&forecast, &drive, input.objects, &decisions).unwrap_or(forecast);
        let trajectory = lay_out(&drive, &forecast);
        let limits = binding_limits(&drive, &forecast, &decisions);
        for &Decided { identity, decision, is_holding, .. } in &decisions {
            self.decisions.keep(identity, Remembered { decision, is_holding });
        }
        self.decisions.end_cycle();
        self.last = Some((time, forecast.clone()));
        Ok(Output { trajectory, obstacle, decisions, forecast, limits })
    }

    /// The motion that [`SpeedProfile::plan`] would give for `input` at `time`, with its memory of
    /// decisions, but with no search for a steady acceleration. The stage stays as it is, so an earlier stage can try any number of paths.
    ///
    /// # Errors
    /// If the time, the state or an object is malformed.
    pub fn roll_out(&self, time: f64, input: &Input<'_>) -> Result<Rollout, Error> {
        check_time(time, None)?;
        let (path, now) = self.start(time, input)?;
        let disturbance = self.disturbance_at(time, input.state.speed);
        Ok(decide(
            &mut Drive::new(&self.pace, &path, now, disturbance),
            input,
            &self.decisions,
            time,
        ))
    }

    /// Plans with `pace` from the next cycle on, and keeps its memory.
    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
    }

    /// Forgets the last cycle, its time included.
    pub fn reset(&mut self) {
        self.last = None;
        self.decisions = Memory::default();
        self.disturbance = Disturbance::default();
    }

    fn disturbance_at(&self, time: f64, speed: f64) -> Disturbance {
        let Some((then, motion)) = &self.last else { return self.disturbance };
        self.disturbance.updated(motion, time - then, speed)
    }

    /// Whether something pushes the vehicle on through the last of a stop. It is then planned as
    /// standing, so that the brakes hold it. A stop that moved on with it would recede for ever.
    fn is_rolling_on(&self, time: f64, speed: f64) -> bool {
        let Some((then, motion)) = &self.last else { return false };
        let elapsed = time - then;
        let end = motion.end();
        end.speed == 0.0
            && end.distance < AT_PLACE
            && speed < ROLLING_SPEED
            && speed - motion.at_time(elapsed).speed > PUSH * elapsed
    }

    /// The path to drive, and the vehicle on it. One that is at or past the path's end stands.
    fn start<'a>(&self, time: f64, input: &Input<'a>) -> Result<(Cow<'a, Path>, Moment), Error> {
        let station = input.locate()?;
        if station < input.path.end() {
            let mut now = Moment::of(station, &self.continued(time, input.state));
            if self.is_rolling_on(time, now.speed) {
                now = Moment::now(station, 0.0, 0.0);
            }
            return Ok((Cow::Borrowed(input.path), now));
        }
        let mut ended = input.path.clone();
        ended.add_stop(Stop::new(ended.end(), StopReason::Goal))?;
        Ok((Cow::Owned(ended), Moment::now(station, 0.0, 0.0)))
    }
}
