//! MPT's own choice of objects to pass.

use mpt::path_core::{Object, ObjectClass, ObjectId, Pose, Vector, Vehicle, VehicleState};
use mpt::{Input, Output};

use crate::{Rig, arcs};

fn crate_at(x: f64, y: f64) -> Object {
    Object::new(1, ObjectClass::Unknown, Pose::new(x, y, 0.0), 1.5, 1.2)
}

fn with(object: Object, half_width: f64, speed: f64) -> Output {
    Rig { objects: vec![object], speed, ..Rig::car(arcs(&[(120.0, 0.0)]), half_width) }.first()
}

fn least_gap(output: &Output, object: &Object) -> f64 {
    let bodies = output
        .path
        .points()
        .iter()
        .map(|point| Vehicle::default().footprint(point.position, point.direction));
    bodies.map(|body| body.distance(&object.outline())).fold(f64::INFINITY, f64::min)
}

#[test]
fn it_aims_for_a_metre_and_accepts_less() {
    for (half_width, expected) in [(3.0, 0.98..1.05), (1.8, 0.45..0.55)] {
        let output = with(crate_at(50.0, 1.3), half_width, 4.0);
        assert_eq!((&output.passed[..], output.failure), (&[ObjectId(1)][..], None));
        assert!(expected.contains(&least_gap(&output, &crate_at(50.0, 1.3))));
    }
}

#[test]
fn it_holds_its_line_for_what_it_should_not_pass() {
    let cases = [
        ("moving", with(crate_at(50.0, 1.3).with_velocity(Vector::new(0.2, 0.0)), 3.0, 4.0)),
        ("on the path", with(crate_at(50.0, 0.8), 3.0, 4.0)),
        ("outside the area", with(crate_at(50.0, 2.7), 1.75, 4.0)),
        ("no gap", with(crate_at(50.0, 0.9), 1.75, 4.0)),
        ("too late at this speed", with(crate_at(22.0, 1.0), 3.0, 12.0)),
    ];
    for (case, output) in cases {
        assert!(
            output.passed.is_empty()
                && output.path.points().iter().all(|point| point.position.y.abs() < 1e-6),
            "{case}"
        );
    }
    assert!(!with(crate_at(22.0, 1.0), 3.0, 2.0).passed.is_empty());
}

#[test]
fn a_swerve_goes_on_when_an_earlier_stage_takes_over_its_stretch() {
    let objects = [crate_at(50.0, 1.3)];
    let decided = [40.0..70.0, 80.0..90.0];
    let passes = |decided_from: usize| {
        let Rig { mut mpt, path, bounds, .. } = Rig::car(arcs(&[(120.0, 0.0)]), 3.0);
        let state = VehicleState::new(path.at(4.0).pose(), 4.0);
        [0, 1].map(|cycle| {
            let mut input = Input::new(0.0, state, &path, &bounds).with_objects(&objects);
            input.decided = if cycle >= decided_from { &decided } else { &[] };
            mpt.plan(&input).unwrap().passed.len()
        })
    };
    assert_eq!([passes(0), passes(1)], [[0, 0], [1, 1]]);
}

#[test]
fn a_rail_on_the_inside_of_a_bend_is_its_polygon_and_not_its_box() {
    for sign in [1.0, -1.0] {
        let mut rig = Rig::car(arcs(&[(20.0, 0.0), (45.0, sign / 25.0), (40.0, 0.0)]), 1.75);
        let along = |step: u32| rig.path.at(25.0 + 1.2 * f64::from(step));
        let near = (0..=30).map(|step| along(step).beside(sign * 1.6));
        let ring: Vec<_> =
            near.chain((0..=30).rev().map(|step| along(step).beside(sign * 1.9))).collect();
        let centre = ring.iter().map(|corner| corner.coords).sum::<Vector>() / 62.0;
        let rail =
            Object::new(1, ObjectClass::Unknown, Pose::new(centre.x, centre.y, 0.0), 0.0, 0.0)
                .with_polygon(ring.iter().map(|corner| corner.coords - centre).collect());
        rig.objects.push(rail.clone());
        let output = rig.first();
        assert_eq!((&output.passed[..], output.failure), (&[ObjectId(1)][..], None));
        for point in output.path.points() {
            let body = Vehicle::default().footprint(point.position, point.direction);
            assert!(rail.parts().all(|edge| body.distance(&edge) > 0.6));
        }
    }
}

#[test]
fn what_it_can_slow_down_for_is_passed_under_a_speed_limit() {
    let output = with(crate_at(32.0, 1.3), 3.0, 8.3);
    assert_eq!((&output.passed[..], output.failure), (&[ObjectId(1)][..], None));
    assert!(output.path.limits().iter().any(|limit| limit.speed < 8.0));
}

#[test]
fn the_clearance_from_a_polygon_is_that_from_its_outline() {
    let corners = [(0.0, 0.0), (4.0, 0.0), (0.0, 4.0)].map(|(x, y)| Vector::new(x, y));
    let wedge = [crate_at(0.0, 0.0).with_polygon(corners.into())];
    let rig = Rig::car(arcs(&[(20.0, 0.0)]), 3.0);
    let clearance = mpt::Clearance::new(&rig.bounds, &wedge).unwrap();
    assert_eq!(clearance.from_objects([1.0, 1.0].into()), 0.0);
    assert!((clearance.from_objects([3.0, 3.0].into()) - 2.0_f64.sqrt()).abs() < 1e-9);
}
