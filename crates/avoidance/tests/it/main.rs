//! Avoidance alone, one cycle at a time.
#![cfg(test)]

mod cycles;
mod kerbside;
mod manoeuvres;
mod misuse;
mod overtaking;
mod properties;
mod traffic;
mod verdicts;

use avoidance::lanelet_core::{Route, RouteParams};
use avoidance::path_core::{Object, ObjectClass, Side, Vehicle, VehicleState};
use avoidance::{Avoidance, Input, Output, Params};
use laneplan_sim::{Road, Strip};

/// The stage on a road, for a vehicle 1.9 m wide.
struct Rig {
    road: Road,
    stage: Avoidance,
    /// The last path, which the vehicle is put on.
    path: Option<avoidance::path_core::Path>,
}

/// A 3.5 m lane with another on its left.
fn two_lanes() -> Road {
    Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)])
}

impl Rig {
    fn on(road: Road, change: impl Fn(&mut Params)) -> Self {
        let map = road.map().unwrap();
        let mut params = Params::default();
        let mut vehicle = Vehicle::default();
        change(&mut params);
        vehicle.left_overhang = 0.13;
        vehicle.right_overhang = 0.13;
        let route = Route::through(
            &map,
            &road.lanelets(),
            road.pose(5.0, 0.0),
            road.pose(road.length() - 10.0, 0.0),
            &RouteParams::default(),
        )
        .unwrap();
        Self { stage: Avoidance::new(&map, &route, vehicle, params).unwrap(), road, path: None }
    }

    fn new() -> Self {
        Self::on(two_lanes().straight(400.0), |_| {})
    }

    fn thing(&self, id: u64, class: ObjectClass, station: f64, offset: f64) -> Object {
        let (length, width) = if class == ObjectClass::Car { (4.5, 1.8) } else { (0.6, 0.6) };
        Object::new(id, class, self.road.pose(station, offset), length, width)
    }

    fn car(&self, id: u64, station: f64, offset: f64) -> Object {
        self.thing(id, ObjectClass::Car, station, offset)
    }

    /// A car that drives along the road; backwards if `speed` is negative.
    fn mover(&self, id: u64, station: f64, offset: f64, speed: f64) -> Object {
        self.car(id, station, offset)
            .with_velocity(self.road.pose(station, 0.0).direction() * speed)
    }

    /// One cycle with the vehicle on the last path.
    fn update(&mut self, time: f64, station: f64, speed: f64, objects: &[Object]) -> Output {
        let pose =
            self.path.as_ref().map_or(self.road.pose(station, 0.0), |path| path.at(station).pose());
        let mut input =
            Input::new(time, VehicleState::new(pose, speed), station).with_objects(objects);
        input.path_length = 400.0;
        let output = self.stage.plan(&input).unwrap();
        self.path = Some(output.path.clone());
        output
    }

    fn first(mut self, objects: impl Fn(&Self) -> Vec<Object>) -> Output {
        let objects = objects(&self);
        self.update(0.0, 10.0, 8.0, &objects)
    }
}

/// The offsets that the lines reach, to a millimetre.
fn levels(output: &Output) -> Vec<f64> {
    output.lines.iter().map(|line| (line.to() * 1000.0).round() / 1000.0).collect()
}
