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
        /// No plan counts on more braking than this, in m/s², or than `max_deceleration` if that is more.
        /// The rest is a reserve.
        hard_deceleration: f64 = 5.0, (0.05..=20.0);
        /// From the front bumper to an object that the vehicle stops for, in metres.
        obstacle_stop_distance: f64 = 5.0, (0.0..=100.0);
        /// An object this close to the swept body, in metres, is in the way.
        obstacle_margin: f64 = 0.2, (0.0..=10.0);
        /// Where there is time, in m/s³.
        jerk: f64 = 1.0, (0.05..=100.0);
        /// Where there is not, in m/s³. An emergency has no limit on jerk.
        max_jerk: f64 = 1.5, (0.05..=100.0);
        /// The fastest that the front wheels are to turn, in rad/s. It limits the speed where the
        /// curvature changes.
        max_steering_rate: f64 = 0.35, (0.01..=100.0);
        /// `obstacle_stop_distance` shrinks to this, in metres, before the braking gets
        /// harder than `max_deceleration`.
        min_obstacle_distance: f64 = 1.0, (0.0..=100.0);
        /// A moving pedestrian or bicycle this close to the swept body, in metres, is in the way.
        person_margin: f64 = 1.0, (0.0..=10.0);
        /// The seconds of driving that are kept behind a lead vehicle, on top of `obstacle_stop_distance`.
        time_gap: f64 = 2.0, (0.1..=20.0);
        /// The vehicle is always able to stop if its lead brakes this hard, in m/s².
        lead_deceleration: f64 = 4.0, (0.1..=20.0);
        /// To go first, the vehicle has to clear a conflict this many seconds before the other arrives.
        go_margin: f64 = 2.0, (0.0..=20.0);
        /// To go second, it enters a conflict this many seconds after the other has left.
        yield_margin: f64 = 1.0, (0.0..=20.0);
        /// One who has to give way is trusted to, for as long as this braking would do, in m/s².
        give_way_deceleration: f64 = 3.0, (0.1..=20.0);
        /// One whose lane the vehicle enters is left room to brake at this, in m/s².
        others_deceleration: f64 = 1.0, (0.1..=20.0);
        /// One whom the vehicle merges ahead of is counted on to ease off at this, in m/s².
        easing_deceleration: f64 = 0.5, (0.01..=20.0);
        /// Whether a vehicle that is predicted to be run into, as by a follower, gives up comfort and
        /// its time gap for a steady acceleration that keeps clear. Stops hold as before.
        heed_followers: bool = false;
        /// By how many m/s it may then go over a speed limit.
        evasive_speeding: f64 = 0.0, (0.0..=MAX_SPEED);
        /// How far predictions are followed, in seconds.
        prediction_time: f64 = 12.0, (0.5..=60.0);
    }
}

impl Params {
    /// How close a moving `object` may come to the swept body.
    pub fn margin_from(&self, object: &path_core::Object) -> f64 {
        if object.class.is_person() {
            self.person_margin.max(self.obstacle_margin)
        } else {
            self.obstacle_margin
        }
    }
}
