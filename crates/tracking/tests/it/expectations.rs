//! What an object with no prediction of its own is expected to do. Each case runs to both sides.

use laneplan_sim::Road;
use tracking::lanelet_core::{Lanelet, LineString, Map};
use tracking::path_core::{Object, ObjectClass, Point, Pose, Prediction, TurnSignal, Vector};
use tracking::{Params, Tracker};

/// The predictions after `seconds` of an object that is at `place(time)`.
fn predicted(
    map: &Map,
    class: ObjectClass,
    signal: TurnSignal,
    seconds: f64,
    place: impl Fn(f64) -> [f64; 2],
) -> Vec<Prediction> {
    let mut tracker = Tracker::new(Params::default()).unwrap().with_map(map);
    let size = if class == ObjectClass::Pedestrian { 0.5 } else { 2.0 };
    let mut predictions = Vec::new();
    for time in (0..=(seconds * 10.0) as u32).map(|cycle| 0.1 * f64::from(cycle)) {
        let [x, y] = place(time);
        let velocity = (Vector::from(place(time + 1e-4)) - Vector::new(x, y)) / 1e-4;
        let pose = Pose::new(x, y, velocity.y.atan2(velocity.x));
        let object = Object::new(1, class, pose, size, size).with_velocity(velocity);
        let tracks = tracker.plan(time, &[object.with_turn_signal(signal)]).unwrap();
        predictions.clone_from(&tracks.objects[0].predictions);
    }
    predictions
}

/// Where it is expected `ahead` seconds later, on a straight road.
fn expected(
    class: ObjectClass,
    seconds: f64,
    ahead: f64,
    place: impl Fn(f64) -> [f64; 2],
) -> Point {
    let map = Road::new(3.5).speed_limit(14.0).straight(400.0).map().unwrap();
    predicted(&map, class, TurnSignal::None, seconds, place)[0].at(ahead).unwrap().0
}

/// A lane that forks at x = 100: straight on, and round a corner of 8 m to the side of `sign`.
fn fork(sign: f64) -> Map {
    let lane = |id, poses: Vec<Pose>| {
        let bound = |offset: f64| {
            let beside =
                |pose: &Pose| [pose.x - offset * pose.yaw.sin(), pose.y + offset * pose.yaw.cos()];
            LineString::from_xy(&poses.iter().map(beside).collect::<Vec<_>>())
        };
        Lanelet::new(id, bound(1.75), bound(-1.75))
    };
    let straight = |from: f64, to: f64| vec![Pose::new(from, 0.0, 0.0), Pose::new(to, 0.0, 0.0)];
    let corner = (0..=16).map(|step| 0.1 * f64::from(step)).map(|angle| {
        Pose::new(100.0 + 8.0 * angle.sin(), sign * 8.0 * (1.0 - angle.cos()), sign * angle)
    });
    let lanes = [straight(0.0, 100.0), straight(100.0, 300.0), corner.collect()];
    Map::new((1..).zip(lanes).map(|(id, poses)| lane(id, poses)).collect(), vec![]).unwrap()
}

#[test]
fn a_turn_is_as_likely_as_the_speed_and_the_signal_make_it() {
    use ObjectClass::{Car, Unknown};
    use TurnSignal::{Left, Right};
    for (sign, towards, away) in [(1.0, Left, Right), (-1.0, Right, Left)] {
        let cases = [
            ("too fast to turn", Car, TurnSignal::None, 14.0, 0.0..0.01),
            ("slow enough", Car, TurnSignal::None, 5.0, 0.3..0.5),
            ("of no known class", Unknown, TurnSignal::None, 5.0, 0.3..0.5),
            ("signalling", Car, towards, 5.0, 0.9..1.01),
            ("signalling the other way", Car, away, 5.0, 0.0..0.5),
        ];
        for (name, class, signal, speed, range) in cases {
            let place = |time: f64| [85.0 + speed * (time - 1.0), 0.0];
            let ways = predicted(&fork(sign), class, signal, 1.0, place);
            let turns = ways.iter().filter(|way| sign * way.poses.last().unwrap().y > 3.0);
            let probability: f64 = turns.map(|way| way.probability).sum();
            assert!(range.contains(&probability), "{name}: {probability}");
        }
    }
}

#[test]
fn speeding_up_fades_and_braking_lasts() {
    let car = |speed: f64, acceleration: f64| {
        move |time: f64| [20.0 + time * (speed + acceleration * time / 2.0), 0.0]
    };
    // At 6 m/s and 28 m after 2 s.
    let gained = expected(ObjectClass::Car, 2.0, 8.0, car(2.0, 2.0)).x - 28.0;
    assert!((65.0..90.0).contains(&gained), "{gained}");
    // It stands at 56 m.
    let halt = expected(ObjectClass::Car, 2.0, 12.0, car(12.0, -2.0)).x;
    assert!((halt - 56.0).abs() < 3.0, "{halt}");
}

#[test]
fn a_slow_drift_that_has_lasted_goes_into_the_next_lane_and_weaving_does_not() {
    for sign in [1.0, -1.0] {
        let drifts = |time: f64| [20.0 + 10.0 * time, sign * 0.25 * time];
        assert!(sign * expected(ObjectClass::Car, 3.0, 10.0, drifts).y > 3.0);
        let weaves = |time: f64| [20.0 + 10.0 * time, sign * 0.3 * time.sin()];
        for seconds in 1..8 {
            assert!(expected(ObjectClass::Car, f64::from(seconds), 10.0, weaves).y.abs() < 0.31);
        }
    }
}

#[test]
fn a_walker_keeps_its_course_through_its_sway_and_stops_at_the_kerb_if_it_slows() {
    for sign in [1.0, -1.0] {
        let walker = |seconds: f64, place: &dyn Fn(f64) -> [f64; 2]| {
            sign * expected(ObjectClass::Pedestrian, seconds, 8.0, place).y
        };
        for seconds in [1.0, 1.3, 1.6, 1.9] {
            let sways = |time: f64| [20.0 + 1.4 * time, sign * (2.6 + 0.1 * (4.0 * time).sin())];
            assert!(walker(seconds, &sways) > 2.4);
        }
        assert!(walker(1.5, &|time| [20.0, sign * (5.0 - 1.4 * time)]) < -3.0);
        assert!(walker(1.5, &|time| [20.0, sign * (5.5 - 2.0 * time + 0.2 * time * time)]) > 2.0);
    }
}

#[test]
fn the_branches_of_a_short_prediction_share_its_probability() {
    let mut tracker = Tracker::new(Params::default()).unwrap().with_map(&fork(1.0));
    let poses = [80.0, 85.0].map(|x| Pose::new(x, 0.0, 0.0));
    let car = Object::new(1, ObjectClass::Car, poses[0], 4.5, 1.8)
        .with_velocity(Vector::new(5.0, 0.0))
        .with_prediction(Prediction::new(0.4, 1.0, poses.into()));
    let ways = &tracker.plan(0.0, &[car]).unwrap().objects[0].predictions;
    let sum: f64 = ways.iter().map(|way| way.probability).sum();
    assert!(ways.len() == 2 && (sum - 0.4).abs() < 1e-9, "{sum}");
}

#[test]
fn a_drift_ends_in_the_middle_of_the_next_lane_however_wide_that_is() {
    for (width, sign) in [(2.8, 1.0), (4.5, -1.0)] {
        let map = Road::new(width).straight(400.0).map().unwrap();
        let drifts = |time: f64| [20.0 + 8.0 * time, sign * 0.6 * time];
        let ways = predicted(&map, ObjectClass::Car, TurnSignal::None, 1.5, drifts);
        assert!((sign * ways[0].at(11.0).unwrap().0.y - width).abs() < 0.01, "{width}");
    }
}

#[test]
fn a_bend_that_is_drawn_as_straight_pieces_gives_a_fast_car_no_drift() {
    for sign in [1.0, -1.0] {
        let road = Road::new(3.5).spacing(20.0).speed_limit(28.0).bend(300.0, sign * 1.5);
        let map = road.map().unwrap();
        let place = |time: f64| road.pose(20.0 + 28.0 * time, 0.0).position().into();
        for seconds in (5..15).map(|cycles| 0.1 * f64::from(cycles)) {
            let way = &predicted(&map, ObjectClass::Car, TurnSignal::None, seconds, place)[0];
            let radius = (way.at(2.0).unwrap().0 - Point::new(0.0, sign * 300.0)).norm();
            assert!((radius - 300.0).abs() < 0.3, "{seconds}: {radius}");
        }
    }
}
