//! What is kept from one cycle to the next, and what makes it stale.

use std::sync::Arc;

use path_core::{PathPoint, Point, Pose};

use crate::curve::clearances::Clearances;
use crate::curve::grid::{Grid, UNDER_VEHICLE};
use crate::curve::measure::StartViolation;
use crate::curve::shortfall::Shortfall;
use crate::curve::spline::Spline;
use crate::objects::cutouts::Cutout;
use crate::output::Trigger;
use crate::params::ReplanParams;
use crate::qp::optimise::Candidate;

/// A vehicle this many metres from where its station was has been given new stations.
const RELABELLED: f64 = 0.75;
/// A change of clearance below this, in metres, is not a change of scene.
const SAME_CLEARANCE: f64 = 0.01;

#[derive(Debug, Clone)]
pub(crate) struct Memory {
    /// The last output.
    pub curve: Spline,
    /// The station up to which it was checked, and that up to which it passed.
    pub checked_until: f64,
    pub valid_until: f64,
    /// Where the optimiser had got to, and the station of its horizon, if the vehicle did not fit.
    pub unfinished: Option<(Spline, f64)>,
    pub cutouts: Vec<Cutout>,
    pub shortfall: Shortfall,
    pub violation: Option<StartViolation>,
    pub optimised: Optimised,
}

/// How things stood at the last optimisation.
#[derive(Debug, Clone)]
pub(crate) struct Optimised {
    pub time: f64,
    pub grid: Grid,
    pub clearances: Arc<Clearances>,
}

impl Memory {
    /// The memory in the stations of this cycle, in which the vehicle is at `station`: `None` if
    /// the vehicle has strayed from the trajectory.
    pub(crate) fn following(
        mut self,
        pose: Pose,
        station: f64,
        params: &ReplanParams,
    ) -> Option<Self> {
        let (foot, is_relabelled) = self.foot(pose, station, params);
        if is_relabelled {
            let shift = station - foot.station;
            self.curve = self.curve.relabelled(shift);
            self.checked_until += shift;
            self.valid_until += shift;
            self.unfinished = None;
            self.shortfall.from += shift;
            if let Some(violation) = &mut self.violation {
                violation.from += shift;
                violation.until += shift;
            }
        }
        is_followed(&foot, pose, params).then_some(self)
    }

    /// Whether the vehicle, at `station` of this cycle, has left the trajectory.
    pub(crate) fn is_left(&self, pose: Pose, station: f64, params: &ReplanParams) -> bool {
        !is_followed(&self.foot(pose, station, params).0, pose, params)
    }

    /// The trajectory's point beside `pose`, and whether that had to be searched for.
    fn foot(&self, pose: Pose, station: f64, params: &ReplanParams) -> (PathPoint, bool) {
        let position = pose.position();
        let foot = self.curve.project(position, station);
        if (foot.station - station).abs() <= RELABELLED
            && (foot.position - position).norm() <= params.max_ego_deviation
        {
            return (foot, false);
        }
        // A caller who cuts a fresh path every cycle starts its stations afresh, too.
        (self.curve.project(position, self.nearest_ahead(position)), true)
    }

    /// The last output's control points on this cycle's grid: `None` if they do not hold the vehicle.
    pub(crate) fn control(&self, grid: &Grid) -> Option<Vec<Point>> {
        let control = on_grid(&self.curve, grid, self.checked_until);
        (control.len() >= UNDER_VEHICLE).then_some(control)
    }

    pub(crate) fn has_path_changed(&self, grid: &Grid, params: &ReplanParams) -> bool {
        let old = &self.optimised.grid;
        let passed = (grid.first - old.first).max(0) as usize;
        let before = old.points.iter().take(old.horizon).skip(passed);
        let now = &grid.points[((old.first - grid.first).max(0) as usize).min(grid.points.len())..];
        before.zip(now).any(|(a, b)| {
            (a.position - b.position).norm_squared() > params.max_path_shape_change_dist.powi(2)
        })
    }

    /// Whether time or distance calls for an optimisation.
    pub(crate) fn is_due(&self, time: f64, station: f64, params: &ReplanParams) -> Option<Trigger> {
        let by_distance = station - self.optimised.grid.vehicle >= params.max_ego_moving_dist;
        let by_time = time - self.optimised.time >= params.max_delta_time_sec;
        by_distance.then_some(Trigger::Distance).or(by_time.then_some(Trigger::Time))
    }

    /// Whether the last output, measured again as `now`, has other room than it had.
    pub(crate) fn has_scene_changed(&self, now: &Candidate, cutouts: &[Cutout]) -> bool {
        let old = &self.optimised.clearances;
        let passed = (now.curve.first - self.optimised.grid.first).max(0) as usize;
        let differs = |a: f64, b: f64| a != b && (a - b).abs() > SAME_CLEARANCE;
        let shared = old.knots.len().saturating_sub(passed + 1).min(now.clearances.knots.len());
        let has_moved = (UNDER_VEHICLE..shared).any(|k| {
            let (old_road, old_object) = old.least(k + passed);
            let (road, object) = now.clearances.least(k);
            differs(old_road, road) || differs(old_object, object)
        });
        has_moved || now.failure.is_some() || cutouts.len() != self.cutouts.len()
    }

    /// The station of the first knot from which the curve moves away from `position`.
    fn nearest_ahead(&self, position: Point) -> f64 {
        let is_past = |pair: &[Point]| (pair[1] - position).norm() > (pair[0] - position).norm();
        self.curve.station(self.curve.control.windows(2).position(is_past).unwrap_or(0))
    }
}

fn is_followed(foot: &PathPoint, pose: Pose, params: &ReplanParams) -> bool {
    (foot.position - pose.position()).norm() <= params.max_ego_deviation
        && foot.direction.dot(&pose.direction()) >= params.max_ego_yaw_deviation.cos()
}

/// The control points of `curve` from the grid's first, up to those that shape it at `until`.
/// One that is missing behind, as when the vehicle's position is noisy, continues the others.
pub(crate) fn on_grid(curve: &Spline, grid: &Grid, until: f64) -> Vec<Point> {
    let count = (grid.knot_from(until) + 2).min(grid.points.len());
    let mut control = Vec::with_capacity(grid.points.len());
    if curve.first - grid.first == 1
        && let [a, b, c, ..] = &curve.control[..]
    {
        control.push(c + (a - b) * 3.0);
    } else if curve.first > grid.first {
        return control;
    }
    let passed = (grid.first - curve.first).max(0) as usize;
    control.extend(curve.control.iter().skip(passed).take(count.saturating_sub(control.len())));
    control
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_curve_carries_over_from_the_new_grid_s_start_to_one_point_beyond_what_was_checked() {
        // The old curve starts at 8 m. One point before that can be made up, and no more.
        let curve = Straight::new(10.0, 1.0).curve(0.5);
        let cases = [
            (10.0, 30.0, 8..32),
            (14.5, 30.2, 12..33),
            (9.5, 30.0, 7..32),
            (8.5, 30.0, 0..0),
            (10.0, 999.0, 8..152),
        ];
        for (station, until, places) in cases {
            let expected: Vec<Point> = places.map(|x| Point::new(x.into(), 0.5)).collect();
            let found = on_grid(&curve, &Straight::new(station, 1.0).grid, until);
            approx::assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-9);
        }
    }
}
