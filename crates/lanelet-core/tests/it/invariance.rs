//! The same road gives the same route, wherever and however it is drawn.

use lanelet_core::path_core::{Point, Pose, Side, Vector};
use lanelet_core::{Route, RouteParams};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

/// The route along `bends` and into the next lane on `side`. With the other side it is the mirror image.
fn route(bends: &[(f64, f64)], origin: Pose, side: Side, spacing: f64) -> Route {
    let mut road = Road::starting_at(origin, 3.5)
        .spacing(spacing)
        .beside(side, &[Strip::Lane(3.5)])
        .straight(40.0);
    for &(radius, angle) in bends {
        road = road.bend(radius, side.sign() * angle).straight(10.0);
    }
    let goal = road.pose(road.length() - 2.0, side.sign() * 3.5);
    Route::shortest(&road.map().unwrap(), road.pose(2.0, 0.0), goal, &RouteParams::default())
        .unwrap()
}

/// The stations at which a leg's steps, and the stretches for its lane change, start and end.
fn stations(leg: &Route) -> Vec<f64> {
    let steps = leg.steps().iter().map(|step| &step.stations);
    let stretches = leg.change().into_iter().flat_map(|change| &change.stretches);
    steps.chain(stretches).flat_map(|range| [range.start, range.end]).collect()
}

/// How far the routes differ along the road and across it, having checked that they have the same steps and legs.
fn differences(near: &Route, far: &Route, place: impl Fn(Point) -> Point) -> (f64, f64) {
    assert_eq!((near.steps().len(), near.legs().len()), (far.steps().len(), far.legs().len()));
    let mut along = (near.goal() - far.goal()).abs();
    let mut across = 0.0_f64;
    for (near, far) in near.legs().iter().zip(far.legs()) {
        assert_eq!(near.change().map(|it| it.side), far.change().map(|it| it.side.opposite()));
        assert_eq!(stations(near).len(), stations(far).len());
        for (a, b) in stations(near).into_iter().zip(stations(far)) {
            along = along.max((a - b).abs());
        }
        for point in near.reference_line().points() {
            let found = far.reference_line().project_near(place(point.position), point.station);
            across = across.max(found.offset.abs());
        }
    }
    (along, across)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn a_route_mirrors_turns_and_moves_with_its_map_however_that_is_sampled(
        bends in prop::collection::vec((20.0..80.0, prop_oneof![-1.0..-0.2, 0.2..1.0]), 1..4),
        yaw in -3.0..3.0_f64,
        spacing in 0.2..2.0,
    ) {
        let origin = Pose::new(7e5, -5.4e6, yaw);
        let place = |p: Point| origin.position() + origin.direction() * p.x + Vector::new(yaw.sin(), -yaw.cos()) * p.y;
        let near = route(&bends, Pose::default(), Side::Left, 0.5);
        prop_assert_eq!(near.legs().len(), 2);
        for (spacing, most_along, most_across) in [(0.5, 0.1, 0.002), (spacing, 0.2, 0.05)] {
            let (along, across) = differences(&near, &route(&bends, origin, Side::Right, spacing), place);
            prop_assert!(along < most_along && across < most_across, "{spacing} {along} {across}");
        }
    }
}
