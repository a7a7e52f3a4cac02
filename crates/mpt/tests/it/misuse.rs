//! Paths, bounds and poses that do not belong together.

use mpt::path_core::{Bounds, Misuse, Path, Side};

use crate::{Rig, arcs};

fn rig() -> Rig {
    Rig::car(arcs(&[(200.0, 0.005)]), 2.0)
}

#[test]
fn swapped_bounds_are_named() {
    let mut rig = rig();
    let [left, right] = Side::BOTH.map(|side| rig.bounds.side(side).to_vec());
    rig.bounds = Bounds::from_bound_points(right, left).unwrap();
    assert_eq!(rig.first().misuse, Some(Misuse::BoundsSwapped));
}

#[test]
fn bounds_that_end_early_or_have_other_stations_are_named() {
    let mut short = rig();
    short.bounds =
        Bounds::around(&short.path.resampled(0.0..60.0, 1.0).unwrap(), 2.0, 2.0).unwrap();
    assert!(
        matches!(short.first().misuse, Some(Misuse::Unbounded { station, .. }) if station > 60.0)
    );

    let mut cut = rig();
    let later: Vec<_> = cut.path.stretch(50.0..200.0).iter().map(|point| point.position).collect();
    cut.path = Path::from_points(&later).unwrap();
    assert!(matches!(cut.first().misuse, Some(Misuse::Unbounded { station, .. }) if station < 5.0));
}

#[test]
fn a_vehicle_that_faces_backwards_or_is_far_off_is_named() {
    let mut rig = rig();
    assert_eq!(rig.first().misuse, None);
    let mut place = rig.path.at(30.0);
    place.direction = -place.direction;
    assert_eq!(rig.plan(1.0, place).misuse, Some(Misuse::WrongWay));
    place = rig.path.at(30.0);
    place.position = place.beside(-40.0);
    assert!(
        matches!(rig.plan(2.0, place).misuse, Some(Misuse::WrongStation { distance, .. }) if distance > 39.0)
    );
}
