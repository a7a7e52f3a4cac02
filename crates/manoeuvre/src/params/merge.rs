//! The gaps that a change of lane needs.

use speed_profile::Pace;

/// Behind a lead, this share of the time gap will do: the rest is regained in comfort.
const BEHIND_LEAD: f64 = 0.5;
/// No gap to one who moves is shorter than this many metres.
const LEAST_GAP: f64 = 2.0;
/// A follower who has dropped back to make room may regain this many m/s, up to the vehicle's speed.
const RESUMING: f64 = 2.0;

path_core::parameters! {
    /// What a follower in the lane that the vehicle enters is counted on to do.
    pub struct Merge {
        /// It eases off at up to this, in m/s².
        deceleration: f64 = 1.5, (0.01..=20.0);
        /// It starts to this many seconds after the body has entered its lane.
        reaction_time: f64 = 1.0, (0.0..=20.0);
        /// It is left at least this many seconds behind.
        time_gap: f64 = 0.6, (0.0..=20.0);
    }
}

impl Merge {
    /// The metres that a follower at `its_speed` needs, behind a vehicle that enters its lane at
    /// `speed` and goes on with `acceleration`.
    ///
    /// ```
    /// let merge = manoeuvre::params::Merge::default();
    /// assert_eq!(merge.gap_behind(20.0, 0.0, 20.0), 12.0);
    /// assert_eq!(merge.gap_behind(20.0, 0.0, 19.0), 12.0);
    /// assert_eq!(merge.gap_behind(14.0, 0.0, 20.0).round(), 27.0);
    /// assert_eq!(merge.gap_behind(5.0, 0.0, 0.0), 0.0);
    /// ```
    pub fn gap_behind(&self, speed: f64, acceleration: f64, its_speed: f64) -> f64 {
        if its_speed < path_core::STATIONARY_SPEED {
            return 0.0;
        }
        let closing = (its_speed - speed).max(0.0);
        // As it slows, its time gap takes less room.
        let excess = (closing - self.time_gap * self.deceleration).max(0.0);
        let braking = excess * excess / (2.0 * (self.deceleration + acceleration.max(0.0)));
        let resumed = speed.min(its_speed + RESUMING).max(its_speed);
        (self.time_gap * resumed + closing * self.reaction_time + braking).max(LEAST_GAP)
    }

    /// The metres that a vehicle at `speed` needs to fall in behind a lead at `its_speed`.
    pub fn gap_ahead(pace: &Pace, speed: f64, its_speed: f64) -> f64 {
        let closing = speed - its_speed;
        let braking = pace.firm().distance(closing.max(0.0), 0.0, 0.0);
        let params = pace.params();
        let headway = (BEHIND_LEAD * params.time_gap * speed).max(params.yield_margin * its_speed);
        (headway + braking).max(LEAST_GAP)
    }
}
