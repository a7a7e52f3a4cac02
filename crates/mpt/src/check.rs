//! Testing a curve with the true rectangle and the steering limit.

use path_core::{PathPoint, Side};

use crate::measure::{Clearances, Scene};
use crate::output::{Cause, Failure};
use crate::spline::Spline;

/// The body may be over a bound by this much, in metres: less than a map is drawn to.
const ROAD_TOLERANCE: f64 = 0.005;
/// It may lose this fraction of the hard clearance from an object, whose detection is noisy.
const OBJECT_TOLERANCE: f64 = 0.3;
/// A vehicle that starts over a bound has to be back inside within this many of its lengths.
const RECOVERY_LENGTHS: f64 = 3.0;
/// On the way, its tail or its nose may swing this much further out, in metres.
const RECOVERY_SWING: f64 = 0.15;
/// Halvings that place a failure between two poses, to a 64th of the spacing.
const BISECTIONS: usize = 6;

impl Scene<'_> {
    /// The first failure from the vehicle up to knot `horizon`.
    pub(crate) fn check(
        &self,
        curve: &Spline,
        clearances: &Clearances,
        horizon: usize,
    ) -> Option<Failure> {
        let start = curve.at(self.grid.vehicle);
        let (side, clearance) = self.nearest_bound(&start);
        let stuck = Some(Failure { station: start.station, cause: Cause::Bound(side) });
        if -clearance > self.params.max_start_violation.max(ROAD_TOLERANCE) {
            return stuck;
        }
        let mut is_outside = -clearance > ROAD_TOLERANCE;
        let recover_by =
            start.station + RECOVERY_LENGTHS * (self.vehicle.front() + self.vehicle.rear());
        let limit = self.vehicle.max_curvature();
        for k in self.grid.knot_from(start.station)..=horizon {
            let (road, object) = clearances.least(k);
            is_outside &= -road > ROAD_TOLERANCE;
            let allowed = if is_outside { RECOVERY_SWING - clearance } else { ROAD_TOLERANCE };
            if is_outside && (curve.station(k) > recover_by || -road > allowed) {
                return stuck;
            }
            let knot = curve.knot(k).point;
            let is_steerable = knot.curvature.abs() <= limit
                && knot.direction.dot(&self.grid.points[k].direction) > 0.0;
            if -road > allowed || -object > self.object_allowance() || !is_steerable {
                let failure = self.failure_near(curve, k, allowed);
                let fallback = (!is_steerable).then_some(Failure {
                    station: curve.station(k - 1).max(start.station),
                    cause: Cause::Curvature,
                });
                if let Some(failure) = failure.or(fallback) {
                    return if is_outside { stuck } else { Some(failure) };
                }
            }
        }
        None
    }

    /// The first failure among the poses of knot `k` that lie ahead of the vehicle.
    fn failure_near(&self, curve: &Spline, k: usize, allowed: f64) -> Option<Failure> {
        let mut first = None;
        self.for_each_pose(curve, k, |pose| {
            if first.is_none() && pose.station >= self.grid.vehicle {
                first =
                    self.fault(pose, allowed).map(|cause| Failure { station: pose.station, cause });
            }
        });
        let mut failure = first?;
        let mut sound = curve.station(k - 1).max(self.grid.vehicle).min(failure.station);
        for _ in 0..BISECTIONS {
            let station = sound.midpoint(failure.station);
            match self.fault(&curve.at(station), allowed) {
                Some(cause) => failure = Failure { station, cause },
                None => sound = station,
            }
        }
        Some(Failure { station: sound, ..failure })
    }

    fn fault(&self, pose: &PathPoint, allowed: f64) -> Option<Cause> {
        let (side, clearance) = self.nearest_bound(pose);
        let least = self.params.objects.hard_clearance - self.object_allowance();
        let too_close =
            self.cutouts.iter().filter(|cutout| cutout.stations.contains(&pose.station)).find(
                |cutout| {
                    let mut cells = vec![f64::INFINITY; self.gauge.points().len()];
                    self.gauge.measure_outline(&cutout.outline, cutout.side, pose, &mut cells);
                    cells.iter().any(|&gap| gap < least)
                },
            );
        (too_close.map(|cutout| Cause::Object(cutout.id)))
            .or((-clearance > allowed).then_some(Cause::Bound(side)))
            .or((pose.curvature.abs() > self.vehicle.max_curvature()).then_some(Cause::Curvature))
    }

    fn nearest_bound(&self, pose: &PathPoint) -> (Side, f64) {
        let [left, right] =
            Side::BOTH.map(|side| (side, self.gauge.clearance(self.bounds, side, pose)));
        if left.1 <= right.1 { left } else { right }
    }

    fn object_allowance(&self) -> f64 {
        OBJECT_TOLERANCE * self.params.objects.hard_clearance + ROAD_TOLERANCE
    }
}
