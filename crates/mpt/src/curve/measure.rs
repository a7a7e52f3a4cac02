//! The room that each body point has along a curve.

use path_core::internal::BodyGauge;
use path_core::{Bounds, PathPoint, Side, Sides, Vehicle};

use crate::Params;

use crate::curve::grid::Grid;
use crate::objects::cutouts::Cutout;

use crate::curve::spline::{Knot, Spline};

/// The optimiser keeps this far from a bound even where there is no room, in metres, so that the
/// error of linearising does not fail the check.
const ROAD_RESERVE: f64 = 0.02;
/// Where a corner of the body swings out further than this between two knots, in metres, the
/// poses between them are measured too.
const FINE_SWING: f64 = 0.08;

/// More overshoot than this is not a matter of spacing, and is left to the check.
const MAX_OVERSHOOT: f64 = 3.0;

/// A control point that moves by less than this, in metres, changes no room by a millimetre.
const UNMOVED: f64 = 1e-4;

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
    pub grace: Option<Grace>,
}

/// For each side, one value for each knot from the first on and each body point. A knot's values
/// are the least over the poses around it.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Clearances {
    /// Knot 0 does not exist, and repeats knot 1.
    pub knots: Vec<Knot>,
    /// The size of the curvature over the poses that each knot answers for.
    pub sharpest: Vec<f64>,
    /// The least room of the whole body at each knot: to the bounds, and to the cutouts.
    pub least: Vec<(f64, f64)>,
    pub ahead: Vec<f64>,
    /// To the bounds.
    pub road: Sides<Vec<f64>>,
    /// To the cutouts, less the clearance accepted and less that aimed for. Empty with no cutout.
    pub objects: Sides<Vec<(f64, f64)>>,
}

impl Clearances {
    /// How far a body point may move towards `side`: before it collides, and before it has less
    /// room than it should.
    #[inline]
    pub(crate) fn room(&self, side: Side, index: usize, road_clearance: f64) -> (f64, f64) {
        let road = self.road[side][index];
        let (firm, soft) = (road - ROAD_RESERVE, road - road_clearance.max(ROAD_RESERVE));
        self.objects[side]
            .get(index)
            .map_or((firm, soft), |object| (firm.min(object.0), soft.min(object.1)))
    }

    /// The least that a body point may move at knot `k`, either way, before it has less room than it should.
    #[inline]
    pub(crate) fn play(&self, k: usize, road_clearance: f64) -> f64 {
        if self.objects.left.is_empty() {
            return self.least(k).0 - road_clearance.max(ROAD_RESERVE);
        }
        let cells = k * self.ahead.len()..(k + 1) * self.ahead.len();
        let objects = Side::BOTH
            .iter()
            .flat_map(|&side| self.objects[side].get(cells.clone()).unwrap_or_default());
        objects.fold(self.least(k).0 - road_clearance.max(ROAD_RESERVE), |least, room| {
            least.min(room.0).min(room.1)
        })
    }

    fn copy_knot(&mut self, other: &Self, k: usize) {
        let cells = k * self.ahead.len()..(k + 1) * self.ahead.len();
        (self.sharpest[k], self.least[k]) = (other.sharpest[k], other.least[k]);
        for side in Side::BOTH {
            self.road[side][cells.clone()].copy_from_slice(&other.road[side][cells.clone()]);
            if let Some(objects) = other.objects[side].get(cells.clone()) {
                self.objects[side][cells.clone()].copy_from_slice(objects);
            }
        }
    }

    /// The least room of the whole body at knot `k`: to the bounds, and to the cutouts.
    #[inline]
    pub(crate) fn least(&self, k: usize) -> (f64, f64) {
        self.least[k]
    }

    #[inline]
    fn find_least(&self, k: usize) -> (f64, f64) {
        let cells = k * self.ahead.len()..(k + 1) * self.ahead.len();
        let lesser = |least: f64, value: f64| if value < least { value } else { least };
        Side::BOTH.into_iter().fold((f64::INFINITY, f64::INFINITY), |(road, object), side| {
            let objects = self.objects[side].get(cells.clone()).unwrap_or_default();
            (
                self.road[side][cells.clone()].iter().copied().fold(road, lesser),
                objects.iter().map(|o| o.0).fold(object, lesser),
            )
        })
    }

    /// By what factor the curve around knot `k` bends more sharply than the knots there do. It is
    /// above 1 only where the control points are unevenly spaced, far inside or outside a corner.
    #[inline]
    pub(crate) fn overshoot(&self, k: usize) -> f64 {
        let around = |k: usize| k.saturating_sub(1)..self.knots.len().min(k + 2);
        // Each knot's poses against the knots that shape them: a sharper one further off would hide it.
        let factor = |j: usize| {
            let curvatures = self.knots[around(j)].iter().map(|knot| knot.point.curvature.abs());
            self.sharpest[j] / curvatures.fold(f64::EPSILON, f64::max)
        };
        around(k).map(factor).fold(1.0, f64::max).min(MAX_OVERSHOOT)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = BodyClearance> {
        let count = self.ahead.len();
        (count..self.road.left.len()).map(move |index| {
            let to_bound = Sides::from_fn(|side| self.road[side][index]);
            let slack = (-to_bound.left).max(-to_bound.right).max(0.0);
            BodyClearance {
                station: self.knots[index / count].point.station,
                ahead: self.ahead[index % count],
                to_bound,
                slack,
            }
        })
    }
}

impl Scene<'_> {
    /// Measures the knots up to `horizon`. Where the curve is that of `known`, so is its room.
    pub(crate) fn measure(
        &self,
        curve: &Spline,
        horizon: usize,
        known: Option<(&Spline, &Clearances)>,
    ) -> Clearances {
        let count = self.gauge.points().len();
        let size = (horizon + 1) * count;
        let with_objects = if self.cutouts.is_empty() { 0 } else { size };
        let mut table = Clearances {
            knots: (0..=horizon).map(|k| curve.knot(k.max(1))).collect(),
            sharpest: vec![0.0; horizon + 1],
            least: vec![(f64::INFINITY, f64::INFINITY); horizon + 1],
            ahead: self.gauge.points().to_vec(),
            road: Sides::from_fn(|_| vec![f64::INFINITY; size]),
            objects: Sides::from_fn(|_| vec![(f64::INFINITY, f64::INFINITY); with_objects]),
        };
        let mut scratch = vec![0.0; count];
        let mut walks = Sides::from_fn(|side| self.gauge.walk(self.bounds, side));
        let mut unmoved = 0;
        for k in 1..=horizon {
            let cells = k * count..(k + 1) * count;
            if let Some((other, room)) =
                known.filter(|known| k + 1 < known.1.knots.len().min(horizon + 1))
            {
                let has_moved = (curve.control[k + 2] - other.control[k + 2]).norm_squared()
                    > UNMOVED * UNMOVED;
                unmoved = if has_moved { 0 } else { unmoved + 1 };
                // Five control points shape the poses of a knot.
                if unmoved >= 5 {
                    table.copy_knot(room, k);
                    continue;
                }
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

/// The room that one body point has at one point of the path.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BodyClearance {
    /// The rear axle's station.
    pub station: f64,
    /// How far the body point is ahead of the rear axle, in metres.
    pub ahead: f64,
    /// From each side of the body to its bound, in metres: infinite where the bounds have ended.
    pub to_bound: Sides<f64>,
    /// How far the body is over a bound there: zero where it is inside.
    pub slack: f64,
}

/// What a vehicle that starts over a bound is allowed while it drives back in. It is set at the
/// start, and only shrinks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grace {
    pub from: f64,
    pub until: f64,
    /// How far the body may be over each bound.
    pub violation: Sides<f64>,
    pub side: Side,
}
