//! The input path at every multiple of the spacing, and curves laid out along it.

use path_core::internal::{fade, through};
use path_core::{Path, PathPoint, Point, Projection, VehicleState};

use crate::Params;
use crate::curve::corners;
use crate::curve::spline::Spline;

/// Control points behind the vehicle's segment. The output starts at the last of them.
const BEHIND: usize = 2;
/// Points behind those that are laid out and dropped, so that a corner is eased the same way until
/// the vehicle has left it.
const LEAD_IN: usize = 3;
/// The control points that shape the curve where the vehicle is, and those behind.
pub(crate) const UNDER_VEHICLE: usize = BEHIND + 3;

/// Control point `k` of every curve of this cycle belongs to `points[k]`, and is free to move
/// along its normal.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub first: i64,
    pub spacing: f64,
    pub points: Vec<PathPoint>,
    /// The vehicle's station.
    pub vehicle: f64,
    /// The station at which the output ends.
    pub end: f64,
    /// The station of the goal, or infinity.
    pub goal: f64,
    /// The last knot that is optimised and checked.
    pub horizon: usize,
}

impl Grid {
    /// The grid for a vehicle at `position`, which is beside `station`, and steers up to `limit`.
    pub(crate) fn new(
        path: &Path,
        position: Point,
        station: f64,
        limit: f64,
        params: &Params,
    ) -> Self {
        let spacing = params.delta_arc_length;
        let lay_out = |vehicle: f64| {
            let first = (vehicle / spacing).floor() as i64 - BEHIND as i64;
            let end = path.end().max(vehicle + spacing);
            let last = ((end / spacing - 1e-9).ceil() as i64 + 1).max(first + UNDER_VEHICLE as i64);
            let mut points = Vec::with_capacity((last - first) as usize + LEAD_IN + 1);
            path.sample_into(first - LEAD_IN as i64..last + 1, spacing, &mut points);
            through(&mut points);
            let near = points.len().min(2 * (LEAD_IN + BEHIND) + 1);
            let is_in_corner =
                corners::ease(&mut points, spacing, limit).is_some_and(|from| from < near);
            let level =
                is_in_corner.then(|| corners::level_with(&points[..near], position)).flatten();
            points.drain(..LEAD_IN);
            (first, end, points, level)
        };
        let (mut first, mut end, mut points, level) = lay_out(station);
        let vehicle = level.unwrap_or(station);
        if level.is_some() {
            (first, end, points, _) = lay_out(vehicle);
        }
        let goal = path.goal().unwrap_or(f64::INFINITY);
        let at_goal = points.partition_point(|point| point.station < goal).max(UNDER_VEHICLE - 1);
        let horizon = (points.len().min(params.num_points) - 2).min(at_goal);
        Self { first, spacing, points, vehicle, end, goal, horizon }
    }

    /// The path's curvature beside the vehicle.
    pub(crate) fn curvature(&self) -> f64 {
        self.points[BEHIND].curvature
    }

    /// The station at which the output starts.
    pub(crate) fn start(&self) -> f64 {
        self.points[BEHIND - 1].station
    }

    /// The first knot at or after `station`.
    pub(crate) fn knot_from(&self, station: f64) -> usize {
        self.points.partition_point(|point| point.station < station)
    }

    /// How far `position` is to the left of point `k`.
    #[inline]
    pub(crate) fn offset(&self, k: usize, position: Point) -> f64 {
        (position - self.points[k].position).dot(&self.points[k].normal())
    }

    /// Control points for the arc through the vehicle's pose with this curvature.
    pub(crate) fn under_vehicle(
        &self,
        state: &VehicleState,
        place: Projection,
        curvature: f64,
    ) -> Vec<Point> {
        let beside = &self.points[BEHIND];
        let direction = state.pose.direction();

        let stretch = ((1.0 - beside.curvature * place.offset)
            / direction.dot(&beside.direction).max(0.5))
        .clamp(0.5, 2.0);
        let axle = PathPoint::new(state.pose.position(), direction, curvature, 0.0);
        // A B-spline runs inside its control points by this much.
        let inset = curvature * (self.spacing * stretch).powi(2) / 6.0;
        let control = |point: &PathPoint| {
            axle.advanced((point.station - self.vehicle) * stretch).beside(-inset)
        };
        self.points[..UNDER_VEHICLE].iter().map(control).collect()
    }

    /// The curve that starts with `control` and then fades into the path.
    pub(crate) fn joined(&self, control: Vec<Point>) -> Spline {
        self.joined_to(control, |_| 0.0)
    }

    /// The curve that starts with `control`, two points or more, and then fades into the curve
    /// whose control points have the offsets `target`.
    pub(crate) fn joined_to(
        &self,
        mut control: Vec<Point>,
        target: impl Fn(usize) -> f64,
    ) -> Spline {
        control.truncate(self.points.len());
        let last = control.len() - 1;
        let gap = |k: usize| self.offset(k, control[k]) - target(k);
        let offset = gap(last);
        let slope = (gap(last) - gap(last - 1)) / self.spacing;
        let rest = self.points.iter().enumerate().skip(last + 1);
        control.extend(rest.map(|(k, point)| {
            point.beside(target(k) + fade(offset, slope, (k - last) as f64 * self.spacing))
        }));
        Spline { first: self.first, spacing: self.spacing, control }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_curve_fades_into_its_target_from_the_offset_and_the_slope_that_it_has() {
        for spacing in [0.5, 2.0] {
            let grid = Straight::new(10.0, spacing).grid;
            let end = grid.points[4].station;
            let climbing = |point: &PathPoint| point.beside(1.0 + 0.1 * (point.station - end));
            let curve = grid.joined_to(grid.points[..5].iter().map(climbing).collect(), |_| 0.25);
            assert_eq!(curve.control.len(), grid.points.len());
            for place in &curve.control[4..] {
                assert_abs_diff_eq!(place.y, 0.25 + fade(0.75, 0.1, place.x - end), epsilon = 1e-9);
            }
        }
    }

    #[test]
    fn the_curve_under_the_vehicle_has_its_pose_and_the_curvature_asked_for() {
        for (spacing, curvature) in [(0.5, 0.1), (1.0, -0.1), (2.0, 0.05)] {
            let road = Straight::new(10.3, spacing);
            let state = VehicleState::new(path_core::Pose::new(10.3, 0.4, 0.2), 1.0);
            let control = road.grid.under_vehicle(&state, road.path.locate(state.pose), curvature);
            let under = road.grid.joined(control).at(10.3);
            assert_abs_diff_eq!(under.position, state.pose.position(), epsilon = 1e-3);
            assert_abs_diff_eq!(under.direction, state.pose.direction(), epsilon = 1e-3);
            assert_abs_diff_eq!(under.curvature, curvature, epsilon = 1e-3);
        }
    }
}
