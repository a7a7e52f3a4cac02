//! The table of the room that each body point has along a curve.

use path_core::{Point, Side, Sides};

use crate::curve::spline::Knot;

/// The optimiser keeps this far from a bound even where there is no room, in metres, so that the
/// error of linearising does not fail the check.
pub(crate) const ROAD_RESERVE: f64 = 0.02;
/// More overshoot than this is not a matter of spacing, and is left to the check.
const MAX_OVERSHOOT: f64 = 3.0;

/// For each side, one value for each knot from the first on and each body point. A knot's values
/// are the least over the poses around it.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Clearances {
    /// The index of knot 0 on the route's grid.
    pub first: i64,
    /// The control points that shaped the poses of each knot when it was measured.
    pub shapes: Vec<[Point; 5]>,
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
        let hard = road - road_clearance.min(ROAD_RESERVE);
        let soft = road - road_clearance;
        self.objects[side]
            .get(index)
            .map_or((hard, soft), |object| (hard.min(object.0), soft.min(object.1)))
    }

    /// The least that a body point may move at knot `k`, either way, before it has less room than it should.
    #[inline]
    pub(crate) fn play(&self, k: usize, road_clearance: f64) -> f64 {
        if self.objects.left.is_empty() {
            return self.least_to_bounds(k) - road_clearance;
        }
        let cells = k * self.ahead.len()..(k + 1) * self.ahead.len();
        let objects = Side::BOTH
            .iter()
            .flat_map(|&side| self.objects[side].get(cells.clone()).unwrap_or_default());
        objects.fold(self.least_to_bounds(k) - road_clearance, |least, room| {
            least.min(room.0).min(room.1)
        })
    }

    /// Takes the values of knot `k` from the knot `from` of `other`.
    #[inline]
    pub(crate) fn copy_knot(&mut self, k: usize, other: &Self, from: usize) {
        let [cells, theirs] = [k, from].map(|k| k * self.ahead.len()..(k + 1) * self.ahead.len());
        self.shapes[k] = other.shapes[from];
        self.sharpest[k] = other.sharpest[from];
        self.least[k] = other.least[from];
        for side in Side::BOTH {
            self.road[side][cells.clone()].copy_from_slice(&other.road[side][theirs.clone()]);
            if let Some(objects) = other.objects[side].get(theirs.clone()) {
                self.objects[side][cells.clone()].copy_from_slice(objects);
            }
        }
    }

    /// The least room of the whole body at knot `k`: to the bounds, and to the cutouts.
    #[inline]
    pub(crate) fn least(&self, k: usize) -> (f64, f64) {
        self.least[k]
    }

    /// The least room of the whole body at knot `k` to the bounds.
    #[inline]
    pub(crate) fn least_to_bounds(&self, k: usize) -> f64 {
        self.least[k].0
    }

    #[inline]
    pub(crate) fn find_least(&self, k: usize) -> (f64, f64) {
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

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn the_play_is_the_least_room_beyond_what_is_aimed_for() {
        // The bounds are 2.052 m from the body, and a metre is aimed for from the cutout.
        let cases = [(None, 1.952), (Some(1.4), 0.4), (Some(0.6), -0.4), (Some(4.0), 1.952)];
        for (gap, beside) in cases {
            let road = gap.into_iter().fold(Straight::new(5.0, 1.0), Straight::with_cutout);
            let table = road.scene().measure(&road.curve(0.0), 60);
            let play = [26.0, 27.0, 33.0, 34.0].map(|s| table.play(road.grid.knot_from(s), 0.1));
            assert_abs_diff_eq!(play[..], [1.952, beside, beside, 1.952][..], epsilon = 1e-9);
        }
    }

    #[test]
    fn a_body_point_has_the_lesser_of_its_rooms_to_the_bound_and_to_a_cutout() {
        let table = Clearances {
            road: Sides { left: vec![1.0; 2], right: vec![0.5; 2] },
            objects: Sides { left: vec![(0.9, 0.2), (2.0, 1.5)], right: vec![] },
            ..Clearances::default()
        };
        let cases = [
            (Side::Left, 0, 0.25, [0.9, 0.2]),
            (Side::Left, 1, 0.25, [0.98, 0.75]),
            (Side::Right, 0, 0.25, [0.48, 0.25]),
            (Side::Right, 0, -0.25, [0.75, 0.75]),
        ];
        for (side, index, clearance, expected) in cases {
            let (hard, soft) = table.room(side, index, clearance);
            assert_abs_diff_eq!([hard, soft][..], expected[..], epsilon = 1e-12);
        }
    }
}
