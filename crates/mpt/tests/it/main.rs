//! MPT alone, on a caller's own path and bounds.
#![cfg(test)]

mod gaps;
mod limits;
mod memory;
mod misuse;
mod objects;
mod properties;
mod replanning;
mod solver;
mod whole;

use mpt::path_core::{Bounds, Object, Path, PathPoint, Point, Vector, Vehicle, VehicleState};
use mpt::{Input, Mpt, Output, Params};

/// Arcs of these lengths and curvatures, end to end, from `start`.
fn arcs_from(mut point: PathPoint, arcs: &[(f64, f64)]) -> Path {
    let mut poses = vec![point.pose()];
    for &(length, curvature) in arcs {
        point.curvature = curvature;
        for _ in 0..length.ceil() as usize {
            point = point.advanced(length / length.ceil());
            poses.push(point.pose());
        }
    }
    Path::from_poses(&poses).unwrap()
}

fn arcs(arcs: &[(f64, f64)]) -> Path {
    arcs_from(PathPoint::new(Point::origin(), Vector::x(), 0.0, 0.0), arcs)
}

/// A stage on a road.
struct Rig {
    mpt: Mpt,
    path: Path,
    bounds: Bounds,
    objects: Vec<Object>,
    speed: f64,
}

impl Rig {
    fn new(path: Path, half_width: f64, vehicle: Vehicle, params: Params) -> Self {
        let bounds = Bounds::around(&path, half_width, half_width).unwrap();
        Self { mpt: Mpt::new(vehicle, params).unwrap(), path, bounds, objects: vec![], speed: 4.0 }
    }

    fn car(path: Path, half_width: f64) -> Self {
        Self::new(path, half_width, Vehicle::default(), Params::default())
    }

    fn plan(&mut self, time: f64, at: PathPoint) -> Output {
        let state = VehicleState::new(at.pose(), self.speed);
        self.mpt
            .plan(&Input::new(time, state, &self.path, &self.bounds).with_objects(&self.objects))
            .unwrap()
    }

    fn first(&mut self) -> Output {
        self.plan(0.0, self.path.at(4.0))
    }

    /// Follows each output for 0.4 m, from `station` up to the nearest stop.
    fn drive(&mut self, mut station: f64) -> Vec<Output> {
        let mut outputs = vec![self.plan(0.0, self.path.at(station))];
        while let Some(last) =
            outputs.last().filter(|last| station + 0.4 < last.path.stops()[0].station)
        {
            station += 0.4;
            outputs.push(self.plan(station / 4.0, last.path.at(station)));
        }
        outputs
    }
}

/// The largest curvature of circles through three points in a row, up to the nearest stop.
fn sharpest(path: &Path) -> f64 {
    let points: Vec<Point> = path
        .points()
        .iter()
        .filter(|p| p.station <= path.stops()[0].station)
        .map(|p| p.position)
        .collect();
    let circle = |p: &[Point]| {
        2.0 * (p[1] - p[0]).perp(&(p[2] - p[1])).abs()
            / ((p[1] - p[0]).norm() * (p[2] - p[1]).norm() * (p[2] - p[0]).norm())
    };
    points.windows(3).map(circle).fold(0.0, f64::max)
}

/// How far the points of `a`, moved by `place`, get from `b`.
fn gap(a: &Path, b: &Path, place: impl Fn(Point) -> Point) -> f64 {
    a.points()
        .iter()
        .map(|point| b.project_near(place(point.position), point.station).offset.abs())
        .fold(0.0, f64::max)
}

fn bus() -> Vehicle {
    let mut bus = Vehicle::default();
    bus.wheel_base = 5.5;
    bus.wheel_tread = 2.25;
    bus.front_overhang = 2.5;
    bus.rear_overhang = 3.0;
    bus
}
