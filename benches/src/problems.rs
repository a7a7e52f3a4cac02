//! Cold QPs of 100 points with active bounds.

use laneplan::banded_qp::Problem;
use laneplan::mpt::{self, Mpt};
use laneplan::path_core::{BoundPoint, Bounds, Path, Pose};
use laneplan::{Vehicle, VehicleState};
use laneplan_sim::Road;

use crate::Result;

/// A road on which the bounds are active.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Course {
    /// A bend of 12 m radius in a narrow lane.
    Bend,
    /// Obstacles on alternate sides.
    Slalom,
    /// A gap that is narrower than the vehicle.
    Blocked,
}

impl Course {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Bend, Self::Slalom, Self::Blocked];

    fn curvature(self, station: f64) -> f64 {
        if self == Self::Bend && (40.0..70.0).contains(&station) { 1.0 / 12.0 } else { 0.0 }
    }

    /// The distances to the left and the right bound.
    fn edges(self, station: f64) -> (f64, f64) {
        match (self, station % 50.0) {
            (Self::Bend, _) => (1.3, 1.3),
            (Self::Slalom, 20.0..25.0) => (0.0, 2.5),
            (Self::Slalom, 42.0..47.0) => (2.5, 0.0),
            (Self::Blocked, _) if (55.0..62.0).contains(&station) => (0.3, 1.3),
            _ => (2.5, 2.5),
        }
    }

    /// The textbook MPT: the linearised bicycle, three body points with one slack each, and the
    /// steering limit. It is the smaller problem, so the peers solve it faster.
    pub fn textbook(self, points: usize) -> Problem {
        let vehicle = Vehicle::default();
        let mut problem = Problem::new(points);
        let base = vehicle.wheel_base;
        let half = vehicle.width() / 2.0;
        for k in 0..3 {
            problem.fix(k, 0.0);
        }
        for k in 0..points - 1 {
            let station = k as f64;
            let centre = 0.8 * base;
            // How far the path bends away from its tangent, over a distance ahead.
            let sag = |ahead: f64| self.curvature(station + ahead / 2.0) * ahead * ahead / 2.0;
            problem.add_square(
                k,
                [1.0 - centre, centre],
                sag(centre),
                if k + 2 == points { 100.0 } else { 1.0 },
            );
            for ahead in [0.0, base / 2.0, base] {
                let (left, right) = self.edges(station + ahead);
                let shift = sag(ahead);
                let middle = shift + (left - right) / 2.0;
                problem.add_soft_row(
                    k,
                    [1.0 - ahead, ahead],
                    (shift + half - right).min(middle),
                    (shift + left - half).max(middle),
                    1000.0,
                );
            }
            let steering = (base * self.curvature(station)).atan();
            let gain = base * steering.cos().powi(2);
            if k + 2 < points && k > 0 {
                problem.add_square(k, [gain, -2.0 * gain, gain], 0.0, 1.0);
                problem.add_hard_row(
                    k,
                    [gain, -2.0 * gain, gain],
                    -vehicle.max_steer_angle - steering,
                    vehicle.max_steer_angle - steering,
                );
            }
            if k + 4 < points {
                problem.add_square(k, [-gain, 3.0 * gain, -3.0 * gain, gain], 0.0, 1.0);
                problem.add_square(
                    k,
                    [gain, -4.0 * gain, 6.0 * gain, -4.0 * gain, gain],
                    0.0,
                    0.01,
                );
            }
        }
        problem
    }

    /// The path and the bounds.
    pub fn scene(self) -> Result<(Path, Bounds)> {
        let road = if self == Self::Bend {
            Road::new(3.5).straight(40.0).bend(12.0, 2.5).straight(60.0)
        } else {
            Road::new(3.5).straight(130.0)
        };
        let poses: Vec<Pose> = (0..=130).map(|station| road.pose(station.into(), 0.0)).collect();
        let path = Path::from_poses(&poses)?.open_ended();
        let bound = |offset: fn((f64, f64)) -> f64| {
            let stations = (0..=130).map(f64::from);
            stations.map(|s| BoundPoint::new(path.at(s).beside(offset(self.edges(s))), s)).collect()
        };
        let bounds = Bounds::from_bound_points(bound(|edges| edges.0), bound(|edges| -edges.1))?;
        Ok((path, bounds))
    }

    /// The first QP that the `mpt` crate states there.
    pub fn planner(self) -> Result<Problem> {
        let (path, bounds) = self.scene()?;
        let mut params = mpt::Params::default();
        params.max_linearizations = 1;
        let mut mpt = Mpt::new(Vehicle::default(), params)?;
        mpt.plan(&mpt::Input::new(
            0.0,
            VehicleState::new(Pose::new(3.0, 0.0, 0.0), 5.0),
            &path,
            &bounds,
        ))?;
        Ok(mpt.problem().clone())
    }
}
