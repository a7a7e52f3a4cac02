//! The vehicle's dimensions and its state.

use crate::error::{MAX_SPEED, check_range};
use crate::geometry::pose::left_of;
use crate::parameters::Validate;
use crate::{Error, Point, Pose, Rectangle, STATIONARY_SPEED, Side, Vector};

crate::parameters! {
    /// A vehicle's dimensions, under the names of Autoware's `vehicle_info.param.yaml`.
    /// The default is Autoware's sample car.
    #[derive(Copy)]
    pub struct Vehicle {
        /// From the rear axle to the front axle, in metres.
        wheel_base: f64 = 2.79, (0.1..=20.0);
        /// Between the left and right wheels, in metres.
        wheel_tread: f64 = 1.64, (0.1..=10.0);
        /// From the front axle to the front bumper, in metres.
        front_overhang: f64 = 1.0, (0.0..=10.0);
        /// From the rear axle to the rear bumper, in metres.
        rear_overhang: f64 = 1.1, (0.0..=10.0);
        /// From the left wheels to the body's left side, in metres.
        left_overhang: f64 = 0.128, (0.0..=5.0);
        /// From the right wheels to the body's right side, in metres.
        right_overhang: f64 = 0.128, (0.0..=5.0);
        /// The largest angle of the front wheels, in radians.
        max_steer_angle: f64 = 0.7, (0.01..=1.4);
    }
}

impl Vehicle {
    /// Checks it.
    ///
    /// ```
    /// let mut bus = path_core::Vehicle::default();
    /// bus.wheel_base = 6.0;
    /// bus.front_overhang = 2.5;
    /// bus.validate()?;
    /// assert_eq!(bus.front(), 8.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// On the first dimension that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_as("vehicle")
    }

    /// From the rear axle to the front bumper.
    #[inline]
    pub fn front(&self) -> f64 {
        self.wheel_base + self.front_overhang
    }

    /// From the rear axle to the rear bumper.
    #[inline]
    pub fn rear(&self) -> f64 {
        self.rear_overhang
    }

    /// From bumper to bumper.
    #[inline]
    pub fn length(&self) -> f64 {
        self.front() + self.rear()
    }

    /// From the vehicle's axis to one side of its body.
    #[inline]
    pub fn extent(&self, side: Side) -> f64 {
        let overhang = if side == Side::Left { self.left_overhang } else { self.right_overhang };
        self.wheel_tread / 2.0 + overhang
    }

    /// The body's width.
    #[inline]
    pub fn width(&self) -> f64 {
        self.extent(Side::Left) + self.extent(Side::Right)
    }

    /// The curvature of the rear axle's path at full lock, in 1/m.
    pub fn max_curvature(&self) -> f64 {
        self.max_steer_angle.tan() / self.wheel_base
    }

    /// The body's outline with the rear axle at `position`, facing along the unit `direction`.
    #[inline]
    pub fn footprint(&self, position: Point, direction: Vector) -> Rectangle {
        let ahead = (self.front() - self.rear()) / 2.0;
        let aside = (self.left_overhang - self.right_overhang) / 2.0;
        Rectangle {
            centre: position + direction * ahead + left_of(direction) * aside,
            direction,
            half_length: self.length() / 2.0,
            half_width: self.width() / 2.0,
        }
    }
}

/// Where the vehicle is and how fast it goes.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct VehicleState {
    /// The centre of the rear axle.
    pub pose: Pose,
    /// Speed in the gear that it is in, in m/s. Rolling back at up to 0.5 m/s counts as standing.
    pub speed: f64,
    /// The measured acceleration, in m/s². A plan starts with it unless the last plan's is near it.
    pub acceleration: Option<f64>,
    /// The measured angle of the front wheels, in radians. A path that starts afresh starts with it.
    pub steering_angle: Option<f64>,
}

impl VehicleState {
    /// Odometry reads a little below zero at rest; anything beyond this is reversing.
    const MIN_SPEED: f64 = -0.5;

    /// A state from its parts.
    pub const fn new(pose: Pose, speed: f64) -> Self {
        Self { pose, speed, acceleration: None, steering_angle: None }
    }

    /// The same, with the measured acceleration.
    #[must_use]
    pub const fn with_acceleration(mut self, acceleration: f64) -> Self {
        self.acceleration = Some(acceleration);
        self
    }

    /// The same, with the measured steering angle.
    #[must_use]
    pub const fn with_steering_angle(mut self, angle: f64) -> Self {
        self.steering_angle = Some(angle);
        self
    }

    /// Whether the vehicle is slower than [`STATIONARY_SPEED`].
    pub fn is_standing(&self) -> bool {
        self.speed < STATIONARY_SPEED
    }

    /// Checks it.
    ///
    /// # Errors
    /// If a part is not finite or is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        self.pose.validate()?;
        check_range("acceleration", self.acceleration.unwrap_or(0.0), -50.0..=50.0)?;
        check_range("steering_angle", self.steering_angle.unwrap_or(0.0), -1.5..=1.5)?;
        check_range("speed", self.speed, Self::MIN_SPEED..=MAX_SPEED)
    }
}
