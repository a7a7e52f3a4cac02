//! The rules' parameters.

path_core::parameters! {
    /// Which rules are obeyed, and their distances and times.
    pub struct Params {
        /// Whether to obey traffic lights.
        traffic_lights: bool = true;
        /// Whether to obey stop signs and all-way stops.
        stop_signs: bool = true;
        /// Whether to wait before junctions, and to trust those who have to give way.
        right_of_way: bool = true;
        /// Whether to wait before crosswalks.
        crosswalks: bool = true;
        /// Whether to stop while an object is in a detection area.
        detection_areas: bool = true;
        /// Whether to keep no-stopping areas clear.
        no_stopping_areas: bool = true;
        /// Whether to slow down for speed bumps.
        speed_bumps: bool = true;
        /// Whether to signal turns.
        turn_signals: bool = true;
        /// From the front bumper to a stop line, in metres.
        stop_margin: f64 = 1.0, (0.0..=50.0);
        /// At amber, a vehicle that cannot stop at the maximum deceleration goes on if it reaches
        /// the line within this many seconds.
        amber_time: f64 = 2.75, (0.0..=60.0);
        /// A light's state is held through this many seconds of unknown or of silence.
        light_hold_time: f64 = 1.0, (0.0..=600.0);
        /// Whether a light that has never been reported counts as unknown, and so stops the vehicle.
        stop_at_unreported_lights: bool = false;
        /// How long to stand at a stop sign, in seconds.
        stop_sign_time: f64 = 1.0, (0.0..=600.0);
        /// At an all-way stop, one who stood first and does not go loses the turn after this many seconds.
        all_way_patience: f64 = 10.0, (0.0..=600.0);
        /// Until this many metres before a road that has priority, the vehicle can still wait at its line.
        give_way_distance: f64 = 15.0, (1.0..=1000.0);
        /// One who has priority may set off, or speed up to the limit, at this, in m/s².
        priority_acceleration: f64 = 2.0, (0.01..=20.0);
        /// One who has priority and stands on is no longer waited for after this many seconds.
        priority_patience: f64 = 4.0, (0.0..=600.0);
        /// Someone near the kerb may step out at this speed, in m/s.
        step_out_speed: f64 = 1.2, (0.01..=20.0);
        /// That never takes the vehicle below this speed, in m/s.
        min_kerb_speed: f64 = 8.3, (0.1..=150.0);
        /// From the front bumper to a crosswalk that has no stop line, in metres.
        crosswalk_margin: f64 = 2.0, (0.0..=50.0);
        /// The vehicle waits for anyone who will be in its way within this many seconds of its passing.
        crosswalk_time: f64 = 3.0, (0.0..=60.0);
        /// The signal for a turn comes on this many metres before it, or 3 s if that is further.
        turn_signal_distance: f64 = 30.0, (0.0..=1000.0);
    }
}
