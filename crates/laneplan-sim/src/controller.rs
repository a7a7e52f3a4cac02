//! A tracking controller, which sees only the trajectory and the vehicle's state.

use laneplan::path_core::internal::fraction_along;
use laneplan::{Point, TrajectoryPoint, VehicleState};

use crate::bicycle::STEERING_LAG;

/// A sideways error dies away over this many seconds, and at least this many metres.
const SETTLING_TIME: f64 = 0.6;
const SETTLING_DISTANCE: f64 = 1.5;
/// The speed aimed at is that of the first point this many seconds ahead, and at least this many metres.
const PREVIEW_TIME: f64 = 0.1;
const PREVIEW_DISTANCE: f64 = 0.05;
/// The braking, in m/s², that holds a vehicle whose trajectory stands.
const HOLDING: f64 = 1.0;

/// The vehicle's place on a trajectory.
pub(crate) struct Tracking<'a> {
    /// From the start of the segment that it is on.
    points: &'a [TrajectoryPoint],
    fraction: f64,
    state: VehicleState,
}

impl<'a> Tracking<'a> {
    /// `points` has at least two.
    pub(crate) fn new(points: &'a [TrajectoryPoint], state: VehicleState) -> Self {
        let fraction = |pair: &[TrajectoryPoint]| {
            fraction_along(pair[0].position, pair[1].position, state.pose.position())
        };
        let index =
            points.windows(2).position(|pair| fraction(pair) < 1.0).unwrap_or(points.len() - 2);
        Self { points: &points[index..], fraction: fraction(&points[index..]), state }
    }

    /// The trajectory's own curvature, early by the steering's lag, and critically damped feedback.
    pub(crate) fn curvature(&self) -> f64 {
        let (from, to, u) = (&self.points[0], &self.points[1], self.fraction.clamp(0.0, 1.0));
        let direction = from.direction.lerp(&to.direction, u).normalize();
        let sag = from.curvature.midpoint(to.curvature)
            * (to.position - from.position).norm_squared()
            * u
            * (1.0 - u)
            / 2.0;
        let offset = direction.perp(&(self.state.pose.position() - self.foot())) + sag;
        let askew = direction.perp(&self.state.pose.direction());
        let settling = SETTLING_DISTANCE.max(SETTLING_TIME * self.state.speed);
        self.curvature_ahead(STEERING_LAG * self.state.speed)
            - offset / (settling * settling)
            - 2.0 * askew / settling
    }

    /// The steady acceleration that reaches the speed of a point just ahead.
    pub(crate) fn acceleration(&self) -> f64 {
        let speed = self.state.speed;
        let preview = PREVIEW_DISTANCE.max(PREVIEW_TIME * speed);
        let target =
            self.ahead().find(|(distance, point)| *distance >= preview || point.speed == 0.0);
        match target.filter(|_| self.points[0].speed > 0.0) {
            Some((distance, point)) if point.speed > 0.0 => {
                (point.speed.powi(2) - speed * speed) / (2.0 * distance)
            }
            Some((distance, _)) if distance > PREVIEW_DISTANCE => -speed * speed / (2.0 * distance),
            _ => -(speed * speed / (2.0 * PREVIEW_DISTANCE)).max(HOLDING),
        }
    }

    fn foot(&self) -> Point {
        self.points[0].position.lerp(&self.points[1].position, self.fraction)
    }

    /// Each point ahead, with the distance to it.
    fn ahead(&self) -> impl Iterator<Item = (f64, &TrajectoryPoint)> {
        let behind = self.fraction * (self.points[1].position - self.points[0].position).norm();
        self.points.windows(2).scan(-behind, |distance, pair| {
            *distance += (pair[1].position - pair[0].position).norm();
            Some((*distance, &pair[1]))
        })
    }

    fn curvature_ahead(&self, preview: f64) -> f64 {
        let mut before = &self.points[0];
        for (distance, point) in self.ahead() {
            if distance >= preview {
                let back = ((distance - preview)
                    / (point.position - before.position).norm().max(1e-9))
                .min(1.0);
                return point.curvature + (before.curvature - point.curvature) * back;
            }
            before = point;
        }
        before.curvature
    }
}
