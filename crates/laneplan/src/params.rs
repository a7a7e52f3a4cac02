//! The parameters of every stage.

use path_core::check::Validate;
use path_core::{Delays, Vehicle};
use speed_profile::Pace;
use trajectory_validator::Limits;

use crate::Error;

path_core::parameters! {
    /// All of the planner's parameters. With the `serde` feature, missing keys take their defaults
    /// and unknown ones are an error.
    pub struct Params {
        /// For the [`Route`](crate::Route) constructors.
        route: lanelet_core::RouteParams = Default::default();
        /// How detections become steady objects.
        tracking: tracking::Params = Default::default();
        /// Lights, signs, right of way and crosswalks.
        traffic_rules: traffic_rules::Params = Default::default();
        /// When to change lanes.
        lane_change: lane_change::Params = Default::default();
        /// Which objects to pass, and how.
        avoidance: avoidance::Params = Default::default();
        /// How far the area reaches beyond its lanes.
        drivable_area: drivable_area::Params = Default::default();
        /// Where to stop before a closed lanelet.
        no_drivable_lane: no_drivable_lane::Params = Default::default();
        /// Smoothing.
        elastic_band: elastic_band::Params = Default::default();
        /// Making the path steerable and keeping the body on the road.
        mpt: mpt::Params = Default::default();
        /// Speeds.
        speed_profile: speed_profile::Params = Default::default();
        /// Backing up, shunting and parking.
        reversing: reversing::Params = Default::default();
        /// How far the vehicle's pose may be off, in metres. The body keeps that much more from the
        /// road's bounds, where there is room.
        localisation_error: f64 = 0.18, (0.0..=5.0);
        /// When to ask for help.
        alerts: crate::AlertParams = Default::default();
    }
}

impl Params {
    /// The defaults, but speeding up, slowing down and cornering as people do. Every margin and gap
    /// stays as it is. `presets/brisk.yaml` has the same for a parameter file.
    ///
    /// ```
    /// let (calm, brisk) = (laneplan::Params::default(), laneplan::Params::brisk());
    /// assert!(brisk.speed_profile.acceleration > calm.speed_profile.acceleration);
    /// assert_eq!(brisk.speed_profile.time_gap, calm.speed_profile.time_gap);
    /// ```
    pub fn brisk() -> Self {
        let mut params = Self::default();
        let pace = &mut params.speed_profile;
        pace.acceleration = 2.0;
        pace.deceleration = 1.6;
        pace.jerk = 2.0;
        pace.max_jerk = 2.5;
        pace.max_lateral_acceleration = 2.5;
        pace.max_steering_rate = 0.5;
        params
    }

    /// Checks it.
    ///
    /// ```
    /// let mut params = laneplan::Params::default();
    /// params.speed_profile.time_gap = -1.0;
    /// assert!(params.validate().is_err_and(|error| error.to_string().contains("speed_profile.time_gap")));
    /// ```
    ///
    /// # Errors
    /// On the first parameter that is out of range, which it names.
    pub fn validate(&self) -> Result<(), Error> {
        Ok(self.check()?)
    }

    /// The model of how `vehicle` is driven, with the delays of the tracker and of MPT.
    ///
    /// # Errors
    /// If a dimension or a parameter is out of range.
    pub fn pace(&self, vehicle: &Vehicle) -> Result<Pace, Error> {
        let delays = Delays::new(self.tracking.confirmation_time, self.mpt.fixed_time)?;
        Ok(Pace::new(vehicle, &self.speed_profile)?.with_delays(delays))
    }

    /// The most that a planner with these parameters may ask of its vehicle, for
    /// [`trajectory_validator::validate`]. An evasive manoeuvre may corner and steer as hard as the
    /// validator's defaults allow.
    pub fn limits(&self) -> Limits {
        let pace = &self.speed_profile;
        let shift = self.avoidance.constraints.lateral.max_lateral_acceleration;
        let mut limits = Limits::default();
        limits.acceleration = pace.acceleration;
        limits.deceleration =
            pace.emergency_deceleration.max(pace.max_deceleration).max(pace.deceleration);
        limits.lateral_acceleration =
            limits.lateral_acceleration.max(pace.max_lateral_acceleration).max(shift);
        limits.steering_rate = limits.steering_rate.max(pace.max_steering_rate);
        limits
    }
}
