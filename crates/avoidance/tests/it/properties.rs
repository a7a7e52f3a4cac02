//! What holds among any objects.

use avoidance::path_core::{Object, ObjectClass, Pose, Side, Vehicle, VehicleState};
use avoidance::{Input, Output, Verdict};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

use crate::Rig;

type Things = Vec<(f64, f64, bool)>;

fn things() -> impl Strategy<Value = Things> {
    prop::collection::vec(
        (40.0..300.0, prop_oneof![3 => -3.0..-0.7, 1 => -6.0..7.0], any::<bool>()),
        1..6,
    )
}

fn plan(
    things: &Things,
    speed: f64,
    left: Side,
    origin: Pose,
    spacing: f64,
) -> (Output, Vec<Object>) {
    let road = Road::starting_at(origin, 3.5)
        .spacing(spacing)
        .speed_limit(14.0)
        .beside(left, &[Strip::Lane(3.5)]);
    let mut rig =
        Rig::on(road.straight(100.0).bend(150.0, 0.7 * left.sign()).straight(150.0), |_| {});
    let class = |is_car: bool| if is_car { ObjectClass::Car } else { ObjectClass::Pedestrian };
    let mut objects: Vec<Object> = (0..)
        .zip(things)
        .map(|(id, &(station, offset, is_car))| {
            rig.thing(id, class(is_car), station, left.sign() * offset)
        })
        .collect();
    if left == Side::Right {
        objects.reverse();
    }
    (rig.update(0.0, 10.0, speed, &objects), objects)
}

proptest! {
    #[test]
    fn shifts_keep_their_limits_their_margins_and_the_road(things in things(), speed in 0.0..14.0) {
        let (output, objects) = plan(&things, speed, Side::Left, Pose::default(), 1.0);
        // Only for what would otherwise stop the vehicle does a shift hurry, or a pass squeeze.
        for line in output.lines.iter().filter(|_| !output.is_urgent) {
            let limits = output.path.limits().iter().filter(|limit| limit.stations.start <= line.start() && limit.stations.end >= line.end());
            prop_assert!(limits.fold(f64::MAX, |least, limit| limit.speed.min(least)) <= line.max_speed(1.0, 0.5).unwrap() + 1e-6);
            prop_assert!(line.start() >= 10.0 + (2.0 * speed).max(1.0) - 1e-6 && line.length() >= 10.0 - 1e-6 && (-0.81..=4.31).contains(&line.to()));
        }
        for (object, _) in objects.iter().zip(&output.objects).filter(|(_, assessment)| assessment.verdict == Verdict::Avoiding) {
            let gaps = output.path.points().iter().map(|point| Vehicle::default().footprint(point.position, point.direction).distance(&object.outline()));
            let least = gaps.fold(f64::MAX, f64::min);
            prop_assert!(least > if object.class == ObjectClass::Car { 0.57 } else { 0.97 }, "{least}");
        }
    }

    #[test]
    fn it_mirrors_and_ignores_place_sampling_and_order(things in things(), speed in 0.0..14.0, yaw in -3.0..3.0, spacing in 0.3..2.0) {
        let expected = plan(&things, speed, Side::Left, Pose::default(), 1.0).0;
        let other = plan(&things, speed, Side::Right, Pose::new(9e4, -9e4, yaw), spacing).0;
        let verdicts = |output: &Output| output.objects.iter().map(|object| object.verdict).collect::<Vec<_>>();
        // A hurried shift, and one to the far kerb, is at the limit of what fits, where a millimetre decides.
        prop_assume!(!expected.is_urgent && !other.is_urgent && expected.lines.iter().all(|line| line.to() < 3.75));
        prop_assert_eq!((verdicts(&expected), expected.lines.len()), (verdicts(&other), other.lines.len()));
        for (a, b) in expected.lines.iter().zip(&other.lines) {
            prop_assert!((a.to() + b.to()).abs() < 0.02 && (a.start() - b.start()).abs() < 0.5, "{a:?} {b:?}");
        }
        prop_assert_eq!(expected, plan(&things, speed, Side::Left, Pose::default(), 1.0).0);
    }

    #[test]
    fn bad_input_is_an_error_that_changes_nothing(which in 0..7, value in prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300, -2000.0])) {
        let (mut rig, mut undisturbed) = (Rig::new(), Rig::new());
        let car = [rig.car(1, 120.0, -0.9)];
        assert_eq!(rig.update(0.0, 10.0, 8.0, &car), undisturbed.update(0.0, 10.0, 8.0, &car));
        let (mut input, mut objects) = (Input::new(0.1, VehicleState::new(Pose::new(11.0, 0.0, 0.0), 8.0), 11.0), vec![rig.car(2, 60.0, -0.9)]);
        match which {
            0 => input.time = value,
            1 => input.station = value,
            2 => input.state.speed = value,
            3 => input.path_length = value,
            4 => objects[0].length = value,
            5 => objects[0].velocity.y = value,
            _ => objects.push(objects[0].clone()),
        }
        prop_assert!(rig.stage.plan(&input.with_objects(&objects)).is_err());
        prop_assert_eq!(rig.update(0.2, 12.0, 8.0, &car), undisturbed.update(0.2, 12.0, 8.0, &car));
    }
}
