//! The model's limits, and the ways of braking that follow from them.

use path_core::check::{Validate, check_range};
use path_core::{Delays, LimitReason, MAX_COORDINATE, SpeedLimit, Vehicle};

use crate::error::Error;
use crate::model::braking::{ANY_JERK, Braking};
use crate::params::Params;

/// Seconds until the brakes bite for something unforeseen.
pub(crate) const REACTION_TIME: f64 = 0.3;
/// Seconds in the first step of a forecast. Each lasts a tenth longer than the one before.
pub(crate) const FIRST_STEP: f64 = 0.1;
/// Halvings in the search for the least braking that suffices.
const HALVINGS: usize = 12;

/// How one vehicle speeds up, brakes, takes bends and follows. Every stage that needs to know when
/// the vehicle will be somewhere, or where it can stop, asks this.
#[derive(Debug, Clone, PartialEq)]
pub struct Pace {
    pub(crate) vehicle: Vehicle,
    pub(crate) params: Params,
    pub(crate) delays: Delays,
}

impl Pace {
    /// The pace of `vehicle` under `params`.
    ///
    /// # Errors
    /// If a dimension or a parameter is out of range.
    pub fn new(vehicle: &Vehicle, params: &Params) -> Result<Self, Error> {
        params.check()?;
        vehicle.validate()?;
        Ok(Self { vehicle: *vehicle, params: params.clone(), delays: Delays::DEFAULT })
    }

    /// The same, behind a tracker and an optimiser whose parameters are not the defaults.
    #[must_use]
    pub fn with_delays(self, delays: Delays) -> Self {
        Self { delays, ..self }
    }

    /// The delays that it plans with.
    pub fn delays(&self) -> Delays {
        self.delays
    }

    /// The vehicle.
    pub fn vehicle(&self) -> &Vehicle {
        &self.vehicle
    }

    /// Its parameters.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The comfortable braking, for where there is time.
    pub fn gentle(&self) -> Braking {
        Braking { deceleration: self.params.deceleration, jerk: self.params.jerk }
    }

    /// The braking at the maximum deceleration: the hardest within the limit on jerk. From the
    /// softest, the grades are `gentle`, `firm`, `hard` and `emergency`.
    pub fn firm(&self) -> Braking {
        let Params { deceleration, max_deceleration, jerk, max_jerk, .. } = self.params;
        Braking { deceleration: max_deceleration.max(deceleration), jerk: max_jerk.max(jerk) }
    }

    /// The hardest braking that a plan counts on. What the brakes have beyond it is a reserve, so
    /// that stronger ones never put braking off.
    pub fn hard(&self) -> Braking {
        let counted = self.params.hard_deceleration.max(self.firm().deceleration);
        self.emergency().at_most(counted, f64::INFINITY)
    }

    /// The hardest braking of all.
    pub fn emergency(&self) -> Braking {
        let deceleration = self.params.emergency_deceleration.max(self.firm().deceleration);
        Braking { deceleration, jerk: ANY_JERK }
    }

    /// How many metres ahead of the rear axle something can make a vehicle at `speed` slow down.
    pub fn look_ahead(&self, speed: f64) -> f64 {
        self.gentle().distance(speed, self.params.acceleration, 0.0)
            + self.vehicle.front()
            + self.params.obstacle_stop_distance
    }

    /// The shortest gap, in metres, at which a vehicle at `speed` can fall in behind a lead at
    /// `lead_speed` with no emergency.
    pub fn least_gap(&self, speed: f64, lead_speed: f64) -> f64 {
        let matching = self.firm().distance((speed - lead_speed).max(0.0), 0.0, 0.0);
        let stopping = self.hard().distance(speed, 0.0, 0.0) - self.lead_stop(lead_speed);
        matching.max(stopping)
            + (REACTION_TIME + FIRST_STEP) * speed
            + self.params.min_obstacle_distance
    }

    /// The metres that a lead at `speed` is taken to need for a stop.
    pub(crate) fn lead_stop(&self, speed: f64) -> f64 {
        speed * speed / (2.0 * self.params.lead_deceleration)
    }

    /// The limit at which the vehicle can stop at the maximum deceleration for what comes into view
    /// `range` metres away.
    ///
    /// # Errors
    /// If the range is under a metre, or NaN.
    pub fn sight_limit(&self, range: f64) -> Result<SpeedLimit, path_core::Error> {
        check_range("sensor_range", range, 1.0..=f64::INFINITY)?;
        let room =
            range.min(MAX_COORDINATE) - self.vehicle.front() - self.params.obstacle_stop_distance;
        let speed = self.firm().speed_to_stop_in(room.max(range / 2.0));
        Ok(SpeedLimit::new(-MAX_COORDINATE..MAX_COORDINATE, speed)
            .because(LimitReason::SensorRange))
    }

    /// The least braking that `suffices`, or the hardest allowed. Beyond the maximum deceleration,
    /// the limit on jerk is relaxed first, and then the one on deceleration.
    pub(crate) fn least_braking(
        &self,
        is_vital: bool,
        suffices: impl Fn(Braking) -> bool,
    ) -> Braking {
        let maximum = self.firm();
        let mut softer = self.gentle();
        if suffices(softer) {
            return softer;
        }
        let steps = [maximum, Braking { jerk: ANY_JERK, ..maximum }, self.emergency()];
        for &harder in &steps[..if is_vital { steps.len() } else { 1 }] {
            if suffices(harder) {
                let mut too_little: f64 = 0.0;
                let mut enough = 1.0;
                for _ in 0..HALVINGS {
                    let middle = too_little.midpoint(enough);
                    if suffices(softer.towards(harder, middle)) {
                        enough = middle;
                    } else {
                        too_little = middle;
                    }
                }
                return softer.towards(harder, enough);
            }
            softer = harder;
        }
        softer
    }
}
