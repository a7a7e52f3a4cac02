//! Whether and how to reverse.

path_core::parameters! {
    /// Whether and how to reverse.
    pub struct Params {
        /// Whether the vehicle may reverse. Without this, no trajectory is ever in reverse.
        enabled: bool = false;
        /// The speed of every such move, in either gear, in m/s.
        speed: f64 = 1.4, (0.3..=3.0);
        /// The metres that a way keeps around the body where it can.
        margin: f64 = 0.3, (0.0..=5.0);
        /// The metres that it keeps in any case. They have to cover the controller's error.
        min_margin: f64 = 0.15, (0.05..=5.0);
        /// The seconds that the vehicle stands before it looks for a way, or for another.
        patience: f64 = 3.0, (0.0..=1e4);
        /// The furthest that it backs up along its lane, in metres.
        max_back_up: f64 = 30.0, (crate::back_up::STEP..=100.0);
    }
}
