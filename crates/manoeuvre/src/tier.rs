//! How much comfort and margin a move gives up, and the limits that follow from that.

use speed_profile::{Moment, Pace};

use crate::params::Rules;

/// The share of the steering that a nominal shift may take, and that any other may.
const NOMINAL_STEERING: f64 = 0.8;
const ALL_STEERING: f64 = 0.92;
/// The lateral acceleration of an emergency, in m/s². The optimisers may add a little to it.
pub(crate) const SWERVE: f64 = 3.5;
/// The optimiser's knots keep this many metres beyond its fixed stretch as they are.
const FIXED_KNOTS: f64 = 1.5;

/// How much a move gives up. Each tier also gives up what those before it do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Tier {
    /// Nothing.
    #[default]
    Nominal,
    /// Lines shrink to the minimum radius, and gaps to a squeeze's.
    Tight,
    /// There is no time to prepare or to slow down, and a shift may corner like a bend.
    Urgent,
    /// A shift may take 3.5 m/s² sideways, and gaps shrink to half of a squeeze's.
    Emergency,
}

/// What a tier allows of a shift.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    /// Metres from the vehicle to the first place at which a shift may start.
    pub prepare_distance: f64,
    pub min_length: f64,
    pub max_curvature: f64,
    pub lateral_acceleration: f64,
    pub lateral_jerk: f64,
    /// A shift is laid out for at least this speed.
    pub min_speed: f64,
    /// A shortened shift's speed limit is lower by this much.
    pub speed_buffer: f64,
}

impl Tier {
    pub(crate) fn limits(self, rules: &Rules, pace: &Pace, now: Moment) -> Limits {
        let timing = &rules.shape.longitudinal;
        let lateral = &rules.constraints.lateral;
        let mut limits = Limits {
            prepare_distance: (timing.prepare_time * now.speed).max(timing.min_prepare_distance),
            min_length: timing.min_avoidance_distance,
            max_curvature: NOMINAL_STEERING * pace.vehicle().max_curvature(),
            lateral_acceleration: lateral.max_lateral_acceleration,
            lateral_jerk: lateral.max_lateral_jerk,
            min_speed: timing.min_sharp_avoidance_speed,
            speed_buffer: timing.buf_slow_down_speed,
        };
        if self >= Self::Tight {
            limits.min_length = crate::TOLERANCE;
            limits.max_curvature = ALL_STEERING * pace.vehicle().max_curvature();
        }
        if self >= Self::Urgent {
            let fixed = pace.delays().fixed_length(now.speed, self == Self::Emergency)
                + FIXED_KNOTS.min(now.speed);
            let bend = pace.params().max_lateral_acceleration;
            limits.prepare_distance = fixed.max(timing.min_prepare_distance);
            limits.lateral_acceleration = limits.lateral_acceleration.max(bend);
            // A little more, for the speed that it still gains before it can level off.
            limits.min_speed = now.speed + now.acceleration.max(0.1);
            limits.speed_buffer = 0.0;
        }
        if self >= Self::Emergency {
            limits.lateral_acceleration = limits.lateral_acceleration.max(SWERVE);
        }
        limits
    }
}
