//! Road users that move in the vehicle's own lane.

use avoidance::Verdict;
use avoidance::manoeuvre::Intent;
use avoidance::path_core::{Object, ObjectClass, Vector};

use crate::{Rig, two_lanes};

fn moving(rig: &Rig, class: ObjectClass, station: f64, offset: f64, speed: f64) -> Vec<Object> {
    vec![rig.thing(1, class, station, offset).with_velocity(Vector::x() * speed)]
}

#[test]
fn people_ahead_are_overtaken_and_so_are_vehicles_at_under_half_the_limit_if_that_is_on() {
    use ObjectClass::{Bicycle, Car};
    // The limit is 8.33 m/s, and the vehicle is at 10 m.
    let cases = [
        (Bicycle, 80.0, 3.0, [true, false], Verdict::Avoiding),
        (Bicycle, 80.0, 3.0, [false, true], Verdict::Moving),
        (Bicycle, 5.0, 3.0, [true, true], Verdict::Moving),
        (Bicycle, 159.0, 2.0, [true, true], Verdict::Avoiding),
        (Bicycle, 161.0, 2.0, [true, true], Verdict::Moving),
        (Car, 80.0, 4.1, [false, true], Verdict::Avoiding),
        (Car, 80.0, 4.2, [true, true], Verdict::Moving),
        (Car, 80.0, 3.0, [true, false], Verdict::Moving),
    ];
    for (class, station, speed, switches, verdict) in cases {
        let rig = Rig::on(two_lanes().straight(900.0), |params| {
            [params.overtaking.people, params.overtaking.slow_vehicles] = switches
        });
        let output = rig.first(|rig| moving(rig, class, station, -0.8, speed));
        assert_eq!(output.objects[0].verdict, verdict, "{class:?} {station} {speed} {switches:?}");
    }
}

#[test]
fn a_cyclist_is_given_a_metre_and_a_half_on_the_side_that_has_room() {
    for offset in [-1.2, -0.3, 0.3] {
        let output = Rig::new().first(|rig| moving(rig, ObjectClass::Bicycle, 80.0, offset, 3.0));
        assert_eq!(output.moves[0].intent, Intent::Pass);
        // A fifth more is wanted, and the offset is rounded up to 0.2 m.
        let gap = output.lines[0].to() - 0.95 - (offset + 0.3);
        assert!((1.8 - 1e-6..2.0).contains(&gap), "{offset} {gap}");
        // At 8.33 m/s the vehicle draws level at about 119 m.
        assert!(output.lines[0].end() < 110.0 && output.lines[1].start() > 130.0);
    }
}

#[test]
fn it_moves_over_for_someone_who_comes_the_other_way_in_its_lane() {
    for (offset, intents) in [(-1.2, &[Intent::MoveOver][..]), (-2.2, &[])] {
        let output = Rig::new().first(|rig| moving(rig, ObjectClass::Bicycle, 150.0, offset, -3.0));
        assert_eq!(output.moves.iter().map(|run| run.intent).collect::<Vec<_>>(), intents);
        let beside = output.path.at(112.0).position.y - 0.95 - (offset + 0.3);
        assert_eq!(beside >= 1.0, !intents.is_empty(), "{beside}");
    }
}
