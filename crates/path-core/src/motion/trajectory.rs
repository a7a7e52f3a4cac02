//! What a controller follows.

use crate::geometry::polyline::fraction_along;
use crate::{Gear, PathPoint, Point, Pose, Stop, Vector, VehicleState};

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
    /// In m/s², at this instant.
    pub acceleration: f64,
    /// Seconds from the cycle's time until the vehicle is here: negative behind it. Beyond a stop,
    /// the time of arriving at the stop.
    pub time: f64,
    /// Metres along the trajectory from the vehicle: negative behind it.
    pub distance: f64,
}

impl TrajectoryPoint {
    /// A point of a path, with a speed.
    #[inline]
    pub fn new(point: &PathPoint, speed: f64) -> Self {
        let PathPoint { position, direction, curvature, station } = *point;
        Self {
            position,
            direction,
            curvature,
            station,
            speed,
            acceleration: 0.0,
            time: 0.0,
            distance: 0.0,
        }
    }

    /// The point a fraction `u` of the distance to `next`, and a fraction `w` of the time.
    fn towards(&self, next: &Self, u: f64, w: f64) -> Self {
        let place = |p: &Self| PathPoint::new(p.position, p.direction, p.curvature, p.station);
        let between = |from: f64, to: f64, share: f64| from + (to - from) * share;
        Self {
            acceleration: between(self.acceleration, next.acceleration, w),
            time: between(self.time, next.time, w),
            distance: between(self.distance, next.distance, u),
            ..Self::new(&place(self).towards(&place(next), u), between(self.speed, next.speed, w))
        }
    }

    /// The state of a vehicle that is exactly here.
    pub fn state(&self) -> VehicleState {
        VehicleState::new(self.pose(), self.speed)
    }

    /// Its position and heading.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position.x, self.position.y, self.direction.y.atan2(self.direction.x))
    }
}

/// A path with a time, a speed and an acceleration at every point. A controller may also take the
/// acceleration as constant from one point to the next.
///
/// Speed is zero only at the stop and beyond it: a vehicle that is to set off is given 0.1 m/s.
///
/// ```
/// # use path_core::{PathPoint, Point, Trajectory, TrajectoryPoint, Vector};
/// # let point = |x: f64| {
/// #     let mut point = TrajectoryPoint::new(&PathPoint::new(Point::new(x, 0.0), Vector::x(), 0.0, x), 5.0);
/// #     point.distance = x;
/// #     point.time = x / 5.0;
/// #     point
/// # };
/// # let trajectory = Trajectory::new(vec![point(0.0), point(10.0)], None);
/// // What a controller asks of a trajectory along the x axis at 5 m/s.
/// let (foot, offset) = trajectory.project(path_core::Pose::new(2.0, 0.1, 0.0)).ok_or("no points")?;
/// assert_eq!((foot.position.x, offset), (2.0, 0.1));
/// assert_eq!(trajectory.at_time(1.0).map(|point| point.position.x), Some(5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// In driving order, from just behind the vehicle.
    pub points: Vec<TrajectoryPoint>,
    /// The nearest stop. The speed is zero there and from there on.
    pub stop: Option<Stop>,
    /// In reverse, the points still face as the nose does, a positive curvature is still the wheels
    /// turned left, and speeds, distances and stations grow backwards.
    pub gear: Gear,
}

impl Trajectory {
    /// A trajectory forwards, from its parts.
    pub fn new(points: Vec<TrajectoryPoint>, stop: Option<Stop>) -> Self {
        Self { points, stop, gear: Gear::Forward }
    }

    /// The same motion of a vehicle that faces the other way, and so is in the other gear.
    #[must_use]
    pub fn turned_round(mut self) -> Self {
        for point in &mut self.points {
            point.direction = -point.direction;
            point.curvature = -point.curvature;
        }
        self.gear = Gear::of(-self.gear.sign());
        self
    }

    /// The point `time` seconds after the cycle's time; an end point beyond the ends. `None` if
    /// there are no points.
    pub fn at_time(&self, time: f64) -> Option<TrajectoryPoint> {
        let last = self.points.last()?.time;
        let (from, to, w) = self.around(time.min(last), |point| point.time)?;
        let mean = from.speed + (to.speed - from.speed) * w / 2.0;
        let point = from.towards(to, share(w * mean, from.speed.midpoint(to.speed)), w);
        // The points behind a standing vehicle have its own time.
        if time >= 0.0 && point.distance < 0.0 { self.at_distance(0.0) } else { Some(point) }
    }

    /// The point `distance` metres ahead of the vehicle; an end point beyond the ends. `None` if
    /// there are no points.
    pub fn at_distance(&self, distance: f64) -> Option<TrajectoryPoint> {
        let (from, to, u) = self.around(distance, |point| point.distance)?;
        let speed = (from.speed.powi(2) * (1.0 - u) + to.speed.powi(2) * u).sqrt();
        Some(from.towards(to, u, share(u * (from.speed + to.speed), from.speed + speed)))
    }

    /// The point that is level with `pose`, and how many metres `pose` is to the left of it. Where
    /// the trajectory passes more than once, the first pass. `None` with under two points.
    pub fn project(&self, pose: Pose) -> Option<(TrajectoryPoint, f64)> {
        let along = |pair: &[TrajectoryPoint]| {
            fraction_along(pair[0].position, pair[1].position, pose.position())
        };
        let mut pairs = self.points.windows(2);
        let pair = pairs.clone().find(|pair| along(pair) < 1.0).or(pairs.next_back())?;
        let u = share(along(pair), 1.0);
        let foot =
            self.at_distance(pair[0].distance + (pair[1].distance - pair[0].distance) * u)?;
        // The path is an arc, which lies outside the chord by this much.
        let sag =
            foot.curvature * (pair[1].position - pair[0].position).norm_squared() * u * (1.0 - u)
                / 2.0;
        let offset = foot.direction.perp(&(pose.position() - foot.position)) + sag;
        offset.is_finite().then_some((foot, offset))
    }

    /// The two points around `value` of a rising `key`, and the fraction of the way between them.
    fn around(
        &self,
        value: f64,
        key: impl Fn(&TrajectoryPoint) -> f64,
    ) -> Option<(&TrajectoryPoint, &TrajectoryPoint, f64)> {
        let next = self.points.partition_point(|point| key(point) < value);
        let from = self.points.get(next.saturating_sub(1))?;
        let to = self.points.get(next).or(self.points.last())?;
        Some((from, to, share(value - key(from), key(to) - key(from))))
    }
}

/// `part` over `whole`, from 0 to 1. Zero where that has no meaning.
fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 && part > 0.0 { (part / whole).min(1.0) } else { 0.0 }
}
