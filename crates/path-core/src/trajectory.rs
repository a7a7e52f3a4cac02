//! What a controller follows.

use crate::{PathPoint, Point, Pose, Stop, Vector};

/// A place of the rear axle, and the speed to have there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TrajectoryPoint {
    /// Where it is.
    pub position: Point,
    /// The unit vector of its heading.
    pub direction: Vector,
    /// In 1/m, positive to the left. The steering angle is `atan(wheel_base * curvature)`.
    pub curvature: f64,
    /// Its station.
    pub station: f64,
    /// In m/s.
    pub speed: f64,
}

impl TrajectoryPoint {
    /// A point of a path, with a speed.
    #[inline]
    pub fn new(point: &PathPoint, speed: f64) -> Self {
        let PathPoint { position, direction, curvature, station } = *point;
        Self { position, direction, curvature, station, speed }
    }

    /// Its position and heading.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position.x, self.position.y, self.direction.y.atan2(self.direction.x))
    }
}

/// A path with a speed at every point. Acceleration is constant from one point to the next.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// In driving order, from just behind the vehicle.
    pub points: Vec<TrajectoryPoint>,
    /// The nearest stop. The speed is zero there and from there on.
    pub stop: Option<Stop>,
}

impl Trajectory {
    /// A trajectory from its parts.
    pub fn new(points: Vec<TrajectoryPoint>, stop: Option<Stop>) -> Self {
        Self { points, stop }
    }
}
