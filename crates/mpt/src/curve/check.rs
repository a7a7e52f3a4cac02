//! Testing a curve with the true rectangle and the steering limit.

use path_core::{PathPoint, Side, Sides};

use crate::curve::clearances::Clearances;
use crate::curve::measure::{Scene, StartViolation};
use crate::curve::shortfall::Shortfall;
use crate::curve::spline::Spline;
use crate::output::{Cause, Failure};

/// The body may be over a bound by this much, in metres: less than a map is drawn to.
const ROAD_TOLERANCE: f64 = 0.005;
/// It may lose this fraction of the hard clearance from an object, whose detection is noisy.
const OBJECT_TOLERANCE: f64 = 0.3;
/// A vehicle that starts over a bound has to be back inside within this many of its lengths.
const RECOVERY_LENGTHS: f64 = 3.0;
/// On the way, its tail or its nose may swing this much further out, in metres.
const RECOVERY_SWING: f64 = 0.15;
/// A curve that is this many times as long as the path beside it has too few poses to be checked.
const MAX_STRETCH: f64 = 3.0;
/// Halvings that place a failure between two poses, to a 64th of the spacing.
const BISECTIONS: usize = 6;

impl StartViolation {
    /// What is left of it at knot `k`: the ground that has been regained is not given up again.
    pub(crate) fn at(mut self, clearances: &Clearances, k: usize) -> Option<Self> {
        let most = RECOVERY_SWING - clearances.least_to_bounds(k);
        self.depth = Sides::from_fn(|side| self.depth[side].min(most));
        is_outside(clearances, k).then_some(self)
    }
}

/// Whether the body is over a bound at knot `k`.
fn is_outside(clearances: &Clearances, k: usize) -> bool {
    -clearances.least_to_bounds(k) > ROAD_TOLERANCE
}

impl Scene<'_> {
    /// The shortfall for a vehicle that starts at `pose` and `speed`.
    pub(crate) fn shortfall(&self, pose: &PathPoint, speed: f64) -> Shortfall {
        let over = self.over_bounds(pose);
        let shortfall =
            |side: Side| self.road_clearance + over[side].min(self.params.max_start_violation);
        Shortfall::new(pose.station, speed, Sides::from_fn(shortfall))
    }

    /// The violation for a vehicle that starts at `pose`: none if it is inside, or too far out.
    pub(crate) fn violation(&self, pose: &PathPoint) -> Option<StartViolation> {
        let over = self.over_bounds(pose);
        let side = if over.left >= over.right { Side::Left } else { Side::Right };
        let allowance = |side: Side| {
            if over[side] > ROAD_TOLERANCE { over[side] + RECOVERY_SWING } else { ROAD_TOLERANCE }
        };
        let length = RECOVERY_LENGTHS * self.vehicle.length();
        let until = pose.station + length.max(self.shortfall.length);
        let is_slightly_out =
            (ROAD_TOLERANCE..=self.params.max_start_violation).contains(&over[side]);
        is_slightly_out.then_some(StartViolation {
            from: pose.station,
            until,
            depth: Sides::from_fn(allowance),
            side,
        })
    }

    /// The first failure from the vehicle up to knot `horizon`.
    pub(crate) fn check(
        &self,
        curve: &Spline,
        clearances: &Clearances,
        horizon: usize,
    ) -> Option<Failure> {
        let limit = self.max_curvature;
        let mut violation = self.violation;
        let failure = (self.grid.knot_from(self.grid.vehicle)..=horizon).find_map(|k| {
            violation = violation
                .filter(|violation| curve.station(k) <= violation.until)
                .and_then(|violation| violation.at(clearances, k));
            let (road, object) = clearances.least(k);
            let knot = &clearances.knots[k].point;
            let sharpest = clearances.sharpest[k];
            let is_sound = knot.direction.dot(&self.grid.points[k].direction) > 0.0
                && clearances.knots[k].rate <= MAX_STRETCH * curve.spacing;
            if -road <= ROAD_TOLERANCE
                && -object <= self.object_allowance()
                && sharpest <= limit
                && is_sound
            {
                return None;
            }
            let before = Failure {
                station: curve.station(k - 1).max(self.grid.vehicle),
                cause: Cause::Curvature,
            };
            let allowed =
                violation.map_or(Sides::from_fn(|_| ROAD_TOLERANCE), |violation| violation.depth);
            self.failure_near(curve, k, horizon, allowed)
                .or((knot.curvature.abs() > limit || !is_sound).then_some(before))
        })?;
        Some(self.unless_stuck(failure, clearances))
    }

    /// `failure`, or one at the vehicle if it would not get back in before that: it does not set off.
    pub(crate) fn unless_stuck(&self, failure: Failure, clearances: &Clearances) -> Failure {
        let is_still_out = |violation: &StartViolation| {
            let mut knots = self.grid.knot_from(self.grid.vehicle)
                ..self.grid.knot_from(failure.station - self.params.stop_margin);
            self.grid.vehicle < violation.from + self.grid.spacing
                && knots.all(|k| is_outside(clearances, k))
        };
        let stuck = self.violation.filter(is_still_out).map(|violation| Failure {
            station: self.grid.vehicle,
            cause: Cause::Bound(violation.side),
        });
        stuck.unwrap_or(failure)
    }

    /// The first failure among the poses of knot `k` that lie ahead of the vehicle.
    fn failure_near(
        &self,
        curve: &Spline,
        k: usize,
        horizon: usize,
        allowed: Sides<f64>,
    ) -> Option<Failure> {
        let mut first = None;
        self.for_each_pose(curve, &curve.knot(k).point, horizon, |pose| {
            if first.is_none() && pose.station >= self.grid.vehicle {
                first =
                    self.fault(pose, allowed).map(|cause| Failure { station: pose.station, cause });
            }
        });
        let mut failure = first?;
        // The stations that are tried do not depend on the vehicle's, or a body that grazes a bound
        // would fail at another place in each cycle.
        let mut sound = curve.station(k - 1).min(failure.station);
        for _ in 0..BISECTIONS {
            let station = sound.midpoint(failure.station);
            if station > self.grid.vehicle
                && let Some(cause) = self.fault(&curve.at(station), allowed)
            {
                failure = Failure { station, cause };
            } else {
                sound = station;
            }
        }
        Some(Failure { station: sound.max(self.grid.vehicle), ..failure })
    }

    fn fault(&self, pose: &PathPoint, allowed: Sides<f64>) -> Option<Cause> {
        let over = self.over_bounds(pose);
        let crossed = Side::BOTH
            .into_iter()
            .filter(|&side| over[side] > allowed[side])
            .max_by(|&a, &b| over[a].total_cmp(&over[b]));
        let least = self.params.objects.hard_clearance - self.object_allowance();
        for cutout in self.cutouts.iter().filter(|cutout| cutout.stations.contains(&pose.station)) {
            let mut cells = vec![f64::INFINITY; self.gauge.points().len()];
            self.gauge.measure_outline(&cutout.outline, cutout.side, pose, &mut cells);
            if cells.iter().any(|&gap| gap < least) {
                return Some(Cause::Object(cutout.id));
            }
        }
        if let Some(side) = crossed {
            return Some(Cause::Bound(side));
        }
        (pose.curvature.abs() > self.max_curvature).then_some(Cause::Curvature)
    }

    /// How far the body is over each bound: negative where it has room.
    fn over_bounds(&self, pose: &PathPoint) -> Sides<f64> {
        Sides::from_fn(|side| -self.gauge.clearance(self.bounds, side, pose))
    }

    fn object_allowance(&self) -> f64 {
        OBJECT_TOLERANCE * self.params.objects.hard_clearance + ROAD_TOLERANCE
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_start_violation_shrinks_as_the_body_comes_in_and_ends_once_it_is_inside() {
        let road = Sides { left: vec![-0.4, -0.05, -0.3, 0.1], right: vec![1.0; 4] };
        let clearances = Clearances {
            least: road
                .left
                .iter()
                .zip(&road.right)
                .map(|(left, right): (&f64, &f64)| (left.min(*right), f64::INFINITY))
                .collect(),
            ..Clearances::default()
        };
        let depth = Sides { left: 0.55, right: ROAD_TOLERANCE };
        let start = StartViolation { from: 0.0, until: 30.0, depth, side: Side::Left };
        let after =
            |knots: usize| (0..knots).try_fold(start, |violation, k| violation.at(&clearances, k));
        assert_eq!(after(3).unwrap().depth, Sides { left: 0.05 + RECOVERY_SWING, ..depth });
        assert!(after(4).is_none());
    }

    #[test]
    fn the_body_may_lose_three_tenths_of_the_hard_clearance_and_five_millimetres() {
        for (hard, least) in [(0.3, 0.205), (1.0, 0.695)] {
            for (gap, cause) in [
                (least + 0.002, None),
                (least - 0.002, Some(Cause::Object(path_core::ObjectId(7)))),
            ] {
                let mut road = Straight::new(5.0, 1.0).with_cutout(gap);
                road.params.objects.hard_clearance = hard;
                let scene = road.scene();
                let curve = road.curve(0.0);
                let failure = scene.check(&curve, &scene.measure(&curve, 60), 60);
                assert_eq!(failure.map(|failure| failure.cause), cause);
                assert!(
                    failure
                        .is_none_or(|it| (0.0..=1.0 / 64.0).contains(&(30.0 - 3.79 - it.station)))
                );
                assert_eq!(scene.fault(&curve.at(30.0), Sides::default()), cause);
            }
        }
    }

    #[test]
    fn the_body_may_be_five_millimetres_over_a_bound() {
        for side in Side::BOTH {
            for (over, cause) in [(0.004, None), (0.006, Some(Cause::Bound(side)))] {
                let road = Straight::new(5.0, 1.0);
                let scene = road.scene();
                let curve = road.curve(side.sign() * (3.0 - 0.948 + over));
                let failure = scene.check(&curve, &scene.measure(&curve, 60), 60);
                assert_eq!(failure, cause.map(|cause| Failure { station: 5.0, cause }));
            }
        }
    }
}
