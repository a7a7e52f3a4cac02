//! Measuring the room along a curve.

use std::cell::RefCell;
use std::sync::Arc;

use path_core::internal::BodyGauge;
use path_core::{Bounds, PathPoint, Side, Sides, Vehicle};

use crate::Params;
use crate::curve::cache::ClearanceCache;
use crate::curve::clearances::Clearances;
use crate::curve::grid::Grid;
use crate::curve::shortfall::Shortfall;
use crate::curve::spline::Spline;
use crate::objects::cutouts::Cutout;

/// Where a corner of the body swings out further than this between two knots, in metres, the
/// poses between them are measured too.
const FINE_SWING: f64 = 0.08;

/// What one cycle measures against.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub grid: &'a Grid,
    pub bounds: &'a Bounds,
    pub cutouts: &'a [Cutout],
    pub vehicle: &'a Vehicle,
    /// The vehicle's, worked out once.
    pub max_curvature: f64,
    pub gauge: &'a BodyGauge,
    pub params: &'a Params,
    /// The distance to keep from the bounds where there is room.
    pub road_clearance: f64,
    pub shortfall: Shortfall,
    pub violation: Option<StartViolation>,
    pub cache: &'a RefCell<ClearanceCache>,
}

impl Scene<'_> {
    /// The distance to keep from each bound at `station`: negative while the body may still be over it.
    #[inline]
    pub(crate) fn clearance_at(&self, station: f64) -> Sides<f64> {
        Sides::from_fn(|side| self.road_clearance - self.shortfall.at(side, station))
    }

    /// Measures the knots up to `horizon`, or looks them up.
    pub(crate) fn measure(&self, curve: &Spline, horizon: usize) -> Arc<Clearances> {
        let count = self.gauge.points().len();
        let size = (horizon + 1) * count;
        let with_objects = if self.cutouts.is_empty() { 0 } else { size };
        let mut table = Clearances {
            first: curve.first,
            shapes: Vec::with_capacity(horizon + 1),
            knots: Vec::with_capacity(horizon + 1),
            sharpest: vec![0.0; horizon + 1],
            least: vec![(f64::INFINITY, f64::INFINITY); horizon + 1],
            ahead: self.gauge.points().to_vec(),
            road: Sides::from_fn(|_| vec![f64::INFINITY; size]),
            objects: Sides::from_fn(|_| vec![(f64::INFINITY, f64::INFINITY); with_objects]),
        };
        for k in 0..horizon + 1 {
            table.shapes.push(curve.shape(k));
            table.knots.push(curve.knot(k.max(1)));
        }
        let mut scratch = vec![0.0; count];
        let mut walks = Sides::from_fn(|side| self.gauge.walk(self.bounds, side));
        let mut cache = self.cache.borrow_mut();
        for k in 1..horizon + 1 {
            let cells = k * count..(k + 1) * count;
            if k + 1 < horizon
                && let Some((other, from)) =
                    cache.find(curve.first + k as i64, curve.station(k), &table.shapes[k])
            {
                table.copy_knot(k, other, from);
                continue;
            }
            self.for_each_pose(curve, &table.knots[k].point, horizon, |pose| {
                table.sharpest[k] = table.sharpest[k].max(pose.curvature.abs());
                for side in Side::BOTH {
                    walks[side].measure(pose, &mut table.road[side][cells.clone()]);
                }
                for cutout in
                    self.cutouts.iter().filter(|cutout| cutout.stations.contains(&pose.station))
                {
                    scratch.fill(f64::INFINITY);
                    self.gauge.measure_outline(&cutout.outline, cutout.side, pose, &mut scratch);
                    for (cell, gap) in
                        table.objects[cutout.side][cells.clone()].iter_mut().zip(&scratch)
                    {
                        *cell = (
                            cell.0.min(gap - self.params.objects.hard_clearance),
                            cell.1.min(gap - cutout.aim),
                        );
                    }
                }
            });
            table.least[k] = table.find_least(k);
        }
        let table = Arc::new(table);
        cache.note(table.clone());
        table
    }

    /// The poses that a knot answers for, in order: its own, and in a turn one on each side.
    /// None lies beyond the goal, or beyond knot `horizon`.
    #[inline]
    pub(crate) fn for_each_pose(
        &self,
        curve: &Spline,
        knot: &PathPoint,
        horizon: usize,
        mut visit: impl FnMut(&PathPoint),
    ) {
        let last = self.grid.goal.max(self.grid.vehicle).min(curve.station(horizon));
        let swing =
            knot.curvature.abs() * curve.spacing * self.vehicle.front().max(self.vehicle.rear());
        if swing > FINE_SWING {
            for thirds in [-1.0, 0.0, 1.0] {
                visit(&curve.at((knot.station + thirds * curve.spacing / 3.0).min(last)));
            }
        } else {
            visit(&if knot.station > last { curve.at(last) } else { *knot });
        }
    }
}

/// What a vehicle that starts over a bound is allowed while it drives back in. It is set at the
/// start, and only shrinks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StartViolation {
    pub from: f64,
    pub until: f64,
    /// How far the body may be over each bound.
    pub depth: Sides<f64>,
    pub side: Side,
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_knot_answers_for_three_poses_where_the_nose_swings_and_for_none_beyond_the_goal() {
        // The spacing, how far the nose swings within it, the goal, and the stations of the poses.
        let cases = [
            (0.75, 0.079, 99.0, &[18.0][..]),
            (0.75, 0.081, 99.0, &[17.75, 18.0, 18.25]),
            (3.0, -0.079, 99.0, &[18.0]),
            (3.0, -0.081, 99.0, &[17.0, 18.0, 19.0]),
            (3.0, 0.0, 17.5, &[17.5]),
            (3.0, 0.2, 18.5, &[17.0, 18.0, 18.5]),
        ];
        for (spacing, swing, goal, expected) in cases {
            let mut road = Straight::new(9.0, spacing);
            road.grid.goal = goal;
            let curve = road.curve(0.0);
            let mut stations = Vec::new();
            let mut knot: PathPoint = curve.at(18.0);
            knot.curvature = swing / (3.79 * spacing);
            road.scene().for_each_pose(&curve, &knot, 40, |pose| stations.push(pose.station));
            assert_abs_diff_eq!(stations[..], expected, epsilon = 1e-9);
        }
    }
}
