//! The lane change's parameters. The safety check and the limits are those of every move.

use manoeuvre::params::Merge;

path_core::parameters! {
    /// How a lane change is timed.
    pub struct Params {
        /// Where there is room, in m/s³.
        lateral_jerk: f64 = 0.5, (0.01..=100.0);
        /// Seconds of signal before the vehicle moves, where there is room.
        signal_time: f64 = 3.0, (0.0..=60.0);
        /// From the body to the outline of anything that stands, in metres.
        obstacle_margin: f64 = 1.0, (0.0..=10.0);
        /// To get behind a vehicle alongside, the vehicle drives this much slower than it, in m/s.
        drop_back_speed: f64 = 3.0, (0.1..=100.0);
        /// A change that the vehicle has stood waiting for this many seconds counts as missed.
        patience: f64 = 60.0, (0.0..=86400.0);
        /// What a follower in the next lane is counted on to do.
        follower: Merge = Merge::default();
        /// The gaps that a change needs are multiplied by this while it waits, and divided once it has begun.
        hysteresis_factor: f64 = 1.2, (1.0..=10.0);
    }
}
