//! A drive is the same in a mirror, elsewhere, on a resampled map and with its objects reordered.

use laneplan::Pose;
use laneplan::path_core::Side;
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

use crate::run::{Run, Scene};

fn drive(left: Side, origin: Pose, spacing: f64, [radius, station, offset]: [f64; 3]) -> Run {
    let road =
        Road::starting_at(origin, 3.5).spacing(spacing).beside(left, &[Strip::Oncoming(3.5)]);
    let road = road.straight(60.0).bend(radius, left.sign() * 60.0 / radius).straight(90.0);
    let mut scene = Scene::on(road).from(8.3, 0.0, 8.0).car(station, -left.sign() * offset).mover(
        190.0,
        left.sign() * 3.5,
        -10.0,
        18.0,
    );
    scene.scenario.objects.rotate_left(usize::from(left == Side::Right));
    scene.run()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(10))]

    #[test]
    fn left_hand_traffic_mirrors_right_hand_traffic(radius in 40.0..400.0, station in 80.0..140.0, offset in 0.8..2.0, yaw in -3.0..3.0, spacing in 0.3..1.5) {
        let expected = drive(Side::Left, Pose::default(), 1.0, [radius, station, offset]);
        let other = drive(Side::Right, Pose::new(9e4, -9e4, yaw), spacing, [radius, station, offset]);
        prop_assert!(expected.has_arrived && other.has_arrived && expected.cycles.len().abs_diff(other.cycles.len()) <= 15);
// A shift that falls on a multiple of 0.2 m may round either way.
        for station in (10..190).map(f64::from) {
            let a = expected.at(station);
            let b = other.at(station);
            prop_assert!((expected.offset(a) + other.offset(b)).abs() < 0.35, "at {station}");
        }
    }
}

#[test]
fn the_same_input_gives_the_same_bits() {
    let [a, b] = [(); 2].map(|()| drive(Side::Left, Pose::default(), 1.0, [60.0, 100.0, 0.9]));
    assert!(
        a.cycles.len() == b.cycles.len()
            && a.cycles.iter().zip(&b.cycles).all(|(a, b)| a.plan == b.plan)
    );
}
