//! Parameters for the size, timing and limits of a manoeuvre.

path_core::parameters! {
    /// The size and timing of a manoeuvre.
    pub struct Manoeuvre {
        /// Across the road.
        lateral: Lateral = Lateral::default();
        /// Along it.
        longitudinal: Longitudinal = Longitudinal::default();
    }

    /// Distances across the road, in metres.
    pub struct Lateral {
        /// From the body to the far edge of the usable road, beside a target.
        road_shoulder_safety_margin: f64 = 0.3, (0.0..=10.0);
        /// A target that requires less shift than this, beyond the path's own, changes nothing.
        lateral_execution_threshold: f64 = 0.499, (0.0..=20.0);
        /// A line that shifts less than this is absorbed by its neighbour.
        lateral_small_shift_threshold: f64 = 0.101, (0.0..=20.0);
        /// The largest shift to the right.
        max_right_shift_length: f64 = 5.0, (0.0..=50.0);
        /// The largest shift to the left.
        max_left_shift_length: f64 = 5.0, (0.0..=50.0);
        /// An envelope closer than this to the unshifted body blocks the lane.
        lateral_passable_collision_margin: f64 = 0.5, (0.0..=10.0);
        /// Once the path has shifted this far at the vehicle, the manoeuvre has begun.
        avoidance_initiate_threshold: f64 = 0.1, (0.0..=10.0);
        /// In a squeeze, the gap to an object's true outline may shrink to this.
        squeeze_margin: f64 = 0.6, (0.0..=10.0);
        /// To a person's, to this.
        squeeze_person_margin: f64 = 1.0, (0.0..=10.0);
    }

    /// Distances and speeds along the road.
    pub struct Longitudinal {
        /// A new shift starts at least this many seconds ahead.
        prepare_time: f64 = 2.0, (0.0..=60.0);
        /// And at least this many metres.
        min_prepare_distance: f64 = 1.0, (0.0..=500.0);
        /// Metres added to every class's `safety_buffer_longitudinal`.
        longitudinal_collision_safety_buffer: f64 = 0.0, (0.0..=100.0);
        /// The shortest shift, in metres.
        min_avoidance_distance: f64 = 10.0, (0.1..=500.0);
        /// Where there is room, a shift is laid out for at least this speed, in m/s.
        min_nominal_avoidance_speed: f64 = 7.0, (0.1..=100.0);
        /// Where there is not, for at least this speed.
        min_sharp_avoidance_speed: f64 = 1.0, (0.1..=100.0);
        /// `buf_slow_down_speed` takes a speed limit no lower than this, in m/s.
        min_slow_down_speed: f64 = 1.38, (0.1..=100.0);
        /// A shortened shift's speed limit is lower by this much, in m/s, for the controller's error.
        buf_slow_down_speed: f64 = 0.57, (0.0..=100.0);
        /// The highest speed in a squeeze, in m/s.
        squeeze_speed: f64 = 2.78, (0.1..=100.0);
    }

    /// Limits on jerk and acceleration.
    pub struct Constraints {
        /// Whether slowing down for a shift keeps to the nominal limits, not the maximum ones.
        use_constraints_for_decel: bool = false;
        /// Across the road.
        lateral: LateralConstraints = LateralConstraints::default();
        /// Along it.
        longitudinal: LongitudinalConstraints = LongitudinalConstraints::default();
    }

    /// Limits across the road.
    pub struct LateralConstraints {
        /// Where there is room, in m/s³.
        nominal_lateral_jerk: f64 = 0.2, (0.01..=100.0);
        /// Where there is not, in m/s³.
        max_lateral_jerk: f64 = 1.0, (0.01..=100.0);
        /// In m/s².
        max_lateral_acceleration: f64 = 0.5, (0.01..=20.0);
    }

    /// Limits along the road. Decelerations are negative, as in Autoware. They are further limits on
    /// the speed profile's own: a move never counts on harder braking than either allows.
    pub struct LongitudinalConstraints {
        /// For yielding, in m/s².
        nominal_deceleration: f64 = -1.0, (-20.0..=-0.01);
        /// For yielding, in m/s³.
        nominal_jerk: f64 = 0.5, (0.01..=100.0);
        /// For reaching a shift's speed, in m/s².
        max_deceleration: f64 = -2.0, (-20.0..=-0.01);
        /// For reaching a shift's speed, in m/s³.
        max_jerk: f64 = 1.0, (0.01..=100.0);
        /// During a manoeuvre, in m/s².
        max_acceleration: f64 = 1.0, (0.01..=20.0);
    }
}
