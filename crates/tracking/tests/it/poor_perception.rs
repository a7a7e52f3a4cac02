//! Detections with no velocity, no class, or an id that says nothing.

use proptest::prelude::*;
use tracking::path_core::{Object, ObjectClass, Point, Pose, Vector, Vehicle};
use tracking::{Params, Tracker, Tracks};

fn thing(id: u64, class: ObjectClass, x: f64, y: f64) -> Object {
    Object::new(id, class, Pose::new(x, y, 0.0), 4.5, 1.8)
}

/// The tracks of each of `count` cycles.
fn tracked(count: u32, mut seen: impl FnMut(u32, f64) -> Vec<Object>) -> Vec<Tracks> {
    let mut tracker = Tracker::new(Params::default()).unwrap();
    let cycle = |cycle: u32| {
        let time = 0.1 * f64::from(cycle);
        tracker.plan(time, &seen(cycle, time)).unwrap()
    };
    (0..count).map(cycle).collect()
}

#[test]
fn a_velocity_comes_from_the_displacement() {
    for (speed, known_after) in [(-30.0, 2), (4.0, 2), (1.4, 5), (0.5, 14)] {
        let all = tracked(30, |_, time| vec![thing(1, ObjectClass::Car, speed * time, 0.0)]);
        for tracks in &all[known_after..] {
            assert!((tracks.objects[0].velocity.x - speed).abs() < 1e-6, "{speed}");
        }
    }
}

#[test]
fn a_jump_or_a_growing_outline_is_no_motion() {
    let jumping = |_, time: f64| vec![thing(1, ObjectClass::Car, time.min(1.0).floor() * 1.2, 0.0)];
    let growing = |_, time: f64| {
        let length = 2.0 + 4.0 * time;
        vec![Object::new(1, ObjectClass::Truck, Pose::new(length / 2.0, 0.0, 0.0), length, 2.4)]
    };
    for tracks in tracked(30, jumping).iter().chain(&tracked(30, growing)) {
        assert!(tracks.objects[0].is_stationary());
    }
}

#[test]
fn what_has_no_class_is_known_by_its_size_once_it_has_moved() {
    use ObjectClass::{Bicycle, Car, Pedestrian, Unknown};
    let cases = [
        (0.6, 0.6, 1.5, Pedestrian),
        (1.8, 0.6, 5.0, Bicycle),
        (4.5, 1.8, 5.0, Car),
        (4.5, 1.8, 0.0, Unknown),
    ];
    for (length, width, speed, class) in cases {
        let all = tracked(80, |_, time| {
            let pose = Pose::new(speed * time.min(3.0), 0.0, 0.0);
            vec![Object::new(1, Unknown, pose, length, width)]
        });
        let last = &all[79].objects[0];
        assert!(last.class == class && last.is_stationary(), "{last:?}");
    }
}

#[test]
fn a_lost_object_whose_id_goes_to_another_is_still_held() {
    let all = tracked(15, |cycle, _| {
        let places = [0.0, 100.0].into_iter().skip(usize::from(cycle >= 10));
        places.zip(0..).map(|(x, id)| thing(id, ObjectClass::Car, x, 0.0)).collect()
    });
    let last = &all[14].objects;
    assert_eq!(
        last.iter().map(|o| (o.pose.x, o.identity())).collect::<Vec<_>>(),
        [(100.0, 1), (0.0, 0)]
    );
    assert!(Object::validate_all(last).is_ok());
}

#[test]
fn one_whose_velocity_falls_to_zero_stands_at_once() {
    let all = tracked(40, |cycle, _| {
        let speed = if cycle < 20 { 5.0 } else { 0.0 };
        let car = thing(1, ObjectClass::Car, 0.5 * cycle.min(20) as f64, 0.0);
        vec![car.with_velocity(Vector::x() * speed)]
    });
    assert!(all[20..].iter().all(|tracks| tracks.objects[0].is_stationary()));
}

#[test]
fn one_that_stands_is_held_for_longer_if_it_has_come_back_before() {
    for (dropout, id, held_until) in [(0..0, 1, 120), (30..39, 1, 140), (30..39, 2, 120)] {
        let all = tracked(200, |cycle, _| {
            let is_seen = cycle <= 100 && !dropout.contains(&cycle);
            let id = if cycle < 35 { 1 } else { id };
            is_seen.then(|| thing(id, ObjectClass::Car, 20.0, 0.0)).into_iter().collect()
        });
        assert_eq!(all.iter().rposition(|tracks| !tracks.objects.is_empty()), Some(held_until));
    }
}

#[test]
fn the_vehicle_itself_is_no_object_but_one_that_runs_into_it_is() {
    let body = Vehicle::default().footprint(Point::origin(), Vector::x());
    let mut tracker = Tracker::new(Params::default()).unwrap();
    for cycle in 0..=20 {
        let x = 11.0 - 0.5 * f64::from(cycle);
        let post = Object::new(2, ObjectClass::Unknown, Pose::new(x, 0.0, 0.0), 0.5, 0.5);
        let off = if cycle == 3 { 0.9 } else { 0.1 };
        let seen = [thing(1, ObjectClass::Car, 1.4, off), post];
        let tracks = tracker.plan_ignoring_ego(0.1 * f64::from(cycle), &seen, &body).unwrap();
        assert_eq!(tracks.objects.iter().map(|o| o.id.0).collect::<Vec<_>>(), [2], "{cycle}");
    }
}

proptest! {
    #[test]
    fn noise_is_no_motion(errors in prop::collection::vec((-0.2..0.2, -0.2..0.2), 40)) {
        let all = tracked(40, |cycle, _| {
            let (x, y) = errors[cycle as usize];
            vec![thing(1, ObjectClass::Car, x, y)]
        });
        prop_assert!(all.iter().all(|tracks| tracks.objects[0].is_stationary()));
    }

    #[test]
    fn ids_that_are_places_in_a_list_change_nothing(turns in prop::collection::vec(0..3_u64, 20), speed in 5.0..35.0) {
        let all = tracked(20, |cycle, time| {
            let places = [[50.0, -1.0], [200.0 - speed * time, 3.5], [120.0, 6.0]];
            let ids = (0..3).map(|index| (index + turns[cycle as usize]) % 3);
            ids.zip(places).map(|(id, [x, y])| thing(id, ObjectClass::Car, x, y)).collect()
        });
        for tracks in &all[3..] {
            prop_assert_eq!((tracks.objects.len(), tracks.unconfirmed.len()), (3, 0));
            for object in &tracks.objects {
                let expected = if object.identity() == 1 { speed } else { 0.0 };
                prop_assert!((object.speed() - expected).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn one_fast_reading_does_not_move_a_parked_car_whose_velocity_is_always_noisy() {
    let moves = |class: ObjectClass, noise: f64| {
        let all = tracked(31, |cycle, _| {
            let sideways = if cycle % 2 == 0 { noise } else { -noise };
            let velocity = Vector::new(if cycle == 30 { 1.0 } else { 0.0 }, sideways);
            vec![thing(1, class, 0.0, 0.0).with_velocity(velocity)]
        });
        !all[30].objects[0].is_stationary()
    };
    assert!(!moves(ObjectClass::Car, 0.2));
    assert!(moves(ObjectClass::Car, 0.01) && moves(ObjectClass::Pedestrian, 0.2));
}
