//! MPT's parameters.

use banded_qp::Method;

path_core::parameters! {
    /// How the trajectory is laid out, weighed and checked.
    pub struct Params {
        /// How many points are optimised, from just behind the vehicle. The rest of the path joins on.
        num_points: usize = 100, (12.0..=100_000.0);
        /// Metres between points.
        delta_arc_length: f64 = 1.0, (0.25..=3.0);
        /// How far ahead of the rear axle the point lies that follows the path, in wheel bases.
        optimization_center_ratio: f64 = 0.8, (0.0..=2.0);
        /// The distance to keep from the bounds where there is room, in metres.
        soft_clearance_from_road: f64 = 0.1, (0.0..=5.0);
        /// The trajectory stays as it was for this many seconds ahead of the vehicle, by default 0.5.
        fixed_time: f64 = path_core::Delays::DEFAULT.fixed_time(), (0.0..=5.0);
        /// It stays for at least this many metres.
        min_fixed_length: f64 = 1.0, (0.0..=20.0);
        /// The most QPs in one cycle, each linearised about the result of the one before.
        max_linearizations: usize = 6, (1.0..=100.0);
        /// How far before a place where the check fails the vehicle stops, in metres.
        stop_margin: f64 = 0.5, (0.0..=20.0);
        /// A vehicle that starts up to this many metres over a bound may drive back in.
        max_start_violation: f64 = 0.5, (0.0..=5.0);
        /// The terms of the cost.
        weight: Weights = Weights::default();
        /// Which objects are passed, and how closely.
        objects: ObjectParams = ObjectParams::default();
        /// When to optimise again, and when to start afresh.
        replan: ReplanParams = ReplanParams::default();
        /// The QP solver.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "path_core::internal::word"))]
        solver: Method = Method::Banded, unchecked;
    }

    /// The weight of each term of the cost at each point. Steering is measured as the tangent of
    /// the steering angle.
    pub struct Weights {
        /// On the squared distance of the optimisation centre from the path.
        lat_error_weight: f64 = 1.0, (0.0..=1e6);
        /// On the squared heading error.
        yaw_error_weight: f64 = 0.0, (0.0..=1e6);
        /// On the squared difference between the steering and that of the path.
        steer_input_weight: f64 = 1.0, (1e-3..=1e6);
        /// On the squared change of steering in a metre.
        steer_rate_weight: f64 = 30.0, (0.0..=1e6);
        /// On the squared change of that change in a metre.
        steer_acc_weight: f64 = 0.1, (0.0..=1e6);
        /// On the squared lateral acceleration beyond that of the path. It makes corrections
        /// gentler as the speed rises.
        lat_acc_weight: f64 = 2.0, (0.0..=100.0);
        /// On the squared lateral jerk beyond that of the path.
        lat_jerk_weight: f64 = 1.0, (0.0..=100.0);
        /// On both squared errors at the horizon's end.
        terminal_error_weight: f64 = 100.0, (0.0..=1e6);
        /// On both squared errors at the goal.
        goal_error_weight: f64 = 1000.0, (0.0..=1e6);
        /// On each metre that a body point is over a bound, or too close to an object.
        soft_collision_free_weight: f64 = 1000.0, (0.0..=1e7);
        /// On each metre that a body point is short of the clearance that it aims for.
        soft_clearance_weight: f64 = 100.0, (0.0..=1e7);
    }

    /// Which objects are cut out of the bounds, so that the trajectory goes round them.
    pub struct ObjectParams {
        /// Only those slower than this, in m/s.
        max_speed: f64 = 0.1, (0.0..=100.0);
        /// Only those whose centre is further than this from the path, in metres.
        min_center_offset: f64 = 0.85, (0.0..=100.0);
        /// The clearance to aim for, in metres.
        soft_clearance: f64 = 1.0, (0.0..=10.0);
        /// The clearance to accept, in metres. With less room the vehicle holds its line.
        hard_clearance: f64 = 0.3, (0.0..=10.0);
        /// The lateral jerk of going round an object, in m/s³. Speed limits keep to it, and an object
        /// that is seen too late for it even with braking is not passed until the vehicle has slowed down.
        max_lateral_jerk: f64 = 1.0, (0.01..=1000.0);
    }

    /// The triggers for optimising. Between them the last trajectory is checked and used again.
    pub struct ReplanParams {
        /// After this many metres.
        max_ego_moving_dist: f64 = 10.0, (0.0..=1000.0);
        /// After this many seconds. Zero optimises every cycle.
        max_delta_time_sec: f64 = 0.0, (0.0..=1000.0);
        /// When the path has moved by this many metres. All but the fixed stretch is forgotten.
        max_path_shape_change_dist: f64 = 0.3, (0.0..=100.0);
        /// When the vehicle is this many metres off the trajectory. Everything is forgotten.
        max_ego_deviation: f64 = 0.4, (0.01..=100.0);
        /// When it faces this many radians away from the trajectory. Everything is forgotten.
        max_ego_yaw_deviation: f64 = 0.3, (0.01..=3.0);
    }
}
