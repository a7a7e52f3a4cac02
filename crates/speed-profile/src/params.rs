//! The profile's parameters.

use path_core::MAX_SPEED;

path_core::parameters! {
    /// Limits on speed and on its change. Decelerations are positive.
    pub struct Params {
        /// The highest speed on any road, in m/s.
        max_speed: f64 = 27.8, (0.1..=MAX_SPEED);
        /// The lateral acceleration that sets the speed in bends, in m/s².
        max_lateral_acceleration: f64 = 1.5, (0.1..=20.0);
        /// In m/s².
        acceleration: f64 = 1.0, (0.05..=20.0);
        /// Where there is time, in m/s².
        deceleration: f64 = 1.0, (0.05..=20.0);
        /// Where there is not, in m/s².
        max_deceleration: f64 = 2.0, (0.05..=20.0);
        /// To keep a stop, or to stay on the road in a bend, in m/s².
        emergency_deceleration: f64 = 5.0, (0.05..=20.0);
        /// From the front bumper to an object that the vehicle stops for, in metres.
        obstacle_stop_distance: f64 = 5.0, (0.0..=100.0);
        /// An object this close to the swept body, in metres, is in the way.
        obstacle_margin: f64 = 0.2, (0.0..=10.0);
    }
}
