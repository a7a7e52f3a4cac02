//! A scene for the tests of single rules.

use std::ops::Range;

use drivable_area::DrivableArea;
use lanelet_core::{Lanelet, LineString, Map, Route};
use manoeuvre::{Consent, Envelope, Obstacle, Role, Rules, Scene, ShiftRange, Traffic};
use path_core::{Constraints, Object, ObjectClass, Pose, Side, Vehicle, VehicleState};
use speed_profile::{Pace, SpeedProfile};

use crate::Params;
use crate::decision::cycle::Cycle;

/// The default car, 0.948 m to each side, 3.79 m ahead and 1.1 m behind. Its road runs along the x
/// axis for 600 m at 30 km/h, and has a second lane.
pub(crate) struct Street {
    pub params: Params,
    pub constraints: Constraints,
    area: DrivableArea,
    rules: Rules,
    profile: SpeedProfile,
}

impl Street {
    /// With a lane 3.5 m wide, and the second on the left.
    pub(crate) fn new() -> Self {
        Self::of(3.5, Side::Left)
    }

    pub(crate) fn of(width: f64, second: Side) -> Self {
        let lane = |id, middle: f64| {
            let line = |y: f64| LineString::from_xy(&[[0.0, middle + y], [600.0, middle + y]]);
            let mut lanelet = Lanelet::new(id, line(width / 2.0), line(-width / 2.0));
            lanelet.speed_limit = Some(30.0 / 3.6);
            lanelet
        };
        let map = Map::new(vec![lane(1, 0.0), lane(2, second.sign() * width)], vec![]).unwrap();
        let route = Route::between_lanelets(&map, 1, 1, &Default::default()).unwrap();
        let params = Params::default();
        Self {
            area: DrivableArea::new(&map, &route, &Default::default(), &params.expansion())
                .unwrap(),
            rules: params.rules(),
            profile: Pace::new(&Vehicle::default(), &Default::default()).unwrap().into(),
            constraints: Constraints::default(),
            params,
        }
    }

    /// With the car in the middle of its lane.
    pub(crate) fn scene(&self, station: f64, speed: f64) -> Scene<'_> {
        self.scene_at(Pose::new(station, 0.0, 0.0), speed)
    }

    pub(crate) fn scene_at(&self, pose: Pose, speed: f64) -> Scene<'_> {
        let traffic = Traffic::new(0.0, &self.profile);
        let state = VehicleState::new(pose, speed);
        Scene::new(&self.area, &self.rules, &self.constraints, traffic, state, pose.x).unwrap()
    }

    pub(crate) fn cycle<'a>(&'a self, scene: &'a Scene<'a>) -> Cycle<'a> {
        let params = &self.params;
        let deadline = scene.deadline();
        Cycle { scene, params, time: 0.0, deadline, consent: Consent::Routine, sensor_range: None }
    }
}

/// A standing target, 2 m wide with its middle at `offset`, and with no margin round its outline. Its
/// hard margin is 0.7 m, and a squeeze keeps 0.6 m.
pub(crate) fn target(scene: &Scene<'_>, id: u64, hold: Range<f64>, offset: f64) -> Obstacle {
    let start = hold.start + 3.79;
    let end = hold.end - 1.1;
    let pose = Pose::new(start.midpoint(end), offset, 0.0);
    let object = Object::new(id, ObjectClass::Unknown, pose, end - start, 2.0);
    let outline = Envelope::around(&object, scene.line(), pose.x);
    let mut target = Obstacle::new(scene, &object, outline.clone(), outline, 0.7);
    let need = 0.7 + 0.948 + 1.0 - offset.abs();
    target.identity = id;
    target.role = Role::Target;
    target.hold = hold;
    target.pass = Some(ShiftRange::new(need, need, 4.0, false));
    target
}
