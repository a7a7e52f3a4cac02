//! The band's parameters.

use banded_qp::Method;

path_core::parameters! {
    /// How the band is laid out and weighed.
    pub struct Params {
        /// How many points are smoothed, from the path's start. The rest joins on.
        num_points: usize = 100, (5.0..=100_000.0);
        /// Metres between points.
        delta_arc_length: f64 = 1.0, (0.1..=10.0);
        /// How far a point may move, in metres.
        clearance_for_smooth: f64 = 0.25, (0.0..=5.0);
        /// The weight on the squared second differences of the points.
        smooth_weight: f64 = 1.0, (0.0..=1e4);
        /// The weight on the squared distance that each point moves.
        lat_error_weight: f64 = 0.001, (1e-6..=1e4);
        /// The QP solver.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "path_core::internal::word"))]
        solver: Method = Method::Banded, unchecked;
    }
}
