//! Fitting, evaluating and selecting, one cycle at a time. Each table runs on both sides.
#![cfg(test)]

mod evaluating;
mod fitting;
mod selecting;

use laneplan_sim::{Road, Strip};
use manoeuvre::drivable_area::DrivableArea;
use manoeuvre::drivable_area::lanelet_core::Route;
use manoeuvre::path_core::{Constraints, Object, ObjectClass, Pose, Side, Vector, VehicleState};
use manoeuvre::shift_line::ShiftLine;
use manoeuvre::speed_profile::SpeedProfile;
use manoeuvre::{
    Commitment, Envelope, Fit, Intent, Obstacle, Role, Rules, Scene, ShiftRange, Traffic,
};

/// A straight 3.5 m lane with another beside it. Offsets in the tests are positive towards that one.
struct Rig {
    sign: f64,
    area: DrivableArea,
    rules: Rules,
    constraints: Constraints,
    speed_profile: SpeedProfile,
}

impl Rig {
    fn both(strip: Strip) -> [Self; 2] {
        Side::BOTH.map(|side| {
            let road = Road::new(3.5).speed_limit(8.0).beside(side, &[strip]).straight(400.0);
            let map = road.map().unwrap();
            let route = Route::through(
                &map,
                &road.lanelets(),
                road.pose(5.0, 0.0),
                road.pose(390.0, 0.0),
                &Default::default(),
            )
            .unwrap();
            Self {
                sign: side.sign(),
                area: DrivableArea::new(&map, &route, &Default::default(), &Default::default())
                    .unwrap(),
                rules: Rules::default(),
                constraints: Constraints::default(),
                speed_profile: SpeedProfile::new(Default::default(), Default::default()).unwrap(),
            }
        })
    }

    fn two_way() -> [Self; 2] {
        Self::both(Strip::Oncoming(3.5))
    }

    /// The scene for a vehicle at `[station, offset, yaw]`.
    fn scene<'a>(&'a self, [x, y, yaw]: [f64; 3], speed: f64, objects: &'a [Object]) -> Scene<'a> {
        let state = VehicleState::new(Pose::new(x, self.sign * y, self.sign * yaw), speed);
        let traffic = Traffic::new(0.0, &self.speed_profile).with_objects(objects, &[]);
        Scene::new(&self.area, &self.rules, &self.constraints, traffic, state, x).unwrap()
    }

    /// The same for a vehicle that is at `station` on `commitment`.
    fn scene_on<'a>(
        &'a self,
        commitment: &Commitment,
        station: f64,
        speed: f64,
        objects: &'a [Object],
    ) -> Scene<'a> {
        let lateral = commitment.at(station);
        self.scene(
            [station, self.sign * lateral.offset, self.sign * lateral.slope.atan()],
            speed,
            objects,
        )
    }

    fn car(&self, id: u64, station: f64, offset: f64, speed: f64) -> Object {
        let pose = Pose::new(station, self.sign * offset, 0.0);
        Object::new(id, ObjectClass::Car, pose, 4.5, 1.8).with_velocity(Vector::new(speed, 0.0))
    }

    /// A standing object as a target, with a car's margins and room to pass.
    fn target(&self, object: &Object) -> Obstacle {
        let scene = self.scene([10.0, 0.0, 0.0], 8.0, &[]);
        let outline = Envelope::around(object, scene.line(), object.pose.x);
        let mut target = Obstacle::new(&scene, object, outline.clone(), outline.grown(0.3), 0.7);
        target.side = Side::of(-self.sign);
        let need = target.shift_for(&scene, 0.7);
        target.role = Role::Target;
        target.pass = Some(ShiftRange::new(need, need + 1.0, 4.0, false));
        target
    }

    /// Out to `offset` from station 50 to 113, and back from 124 on.
    fn pass(&self, offset: f64) -> Commitment {
        let offset = self.sign * offset;
        let lines =
            [ShiftLine::new(50.0..113.0, 0.0, offset), ShiftLine::new(124.0..187.0, offset, 0.0)];
        let scene = self.scene([10.0, 0.0, 0.0], 8.0, &[]);
        Fit::new(&scene, Intent::Pass, 50.0..187.0)
            .lines(&Commitment::default(), &lines.map(Result::unwrap))
            .unwrap()
    }
}
