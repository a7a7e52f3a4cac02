//! Ways, measured with geometry that the crate does not use.
#![cfg(test)]

use std::f64::consts::PI;

use freespace::path_core::nalgebra::Rotation2;
use freespace::path_core::{Gear, Point, Pose, Vector, Vehicle};
use freespace::{Error, Outcome, Params, Problem, Search, Way, plan};
use geo::{Distance, Euclidean};
use proptest::prelude::*;

fn block([west, south, east, north]: [f64; 4]) -> Vec<Point> {
    vec![
        Point::new(west, south),
        Point::new(east, south),
        Point::new(east, north),
        Point::new(west, north),
    ]
}

fn problem(start: [f64; 3], goal: [f64; 3]) -> Problem {
    let [start, goal] = [start, goal].map(|[x, y, yaw]| Pose::new(x, y, yaw));
    Problem::new(Vehicle::default(), start, goal)
}

/// From the lane into a gap that is `spare` metres longer than the car.
fn gap(spare: f64) -> Problem {
    let cars = vec![
        block([-8.0, -0.9, -1.1 - spare / 2.0, 0.9]),
        block([3.79 + spare / 2.0, -0.9, 10.0, 0.9]),
    ];
    problem([-6.0, 2.8, 0.0], [0.0; 3]).with_obstacles(cars).within(block([-15.0, -1.3, 20.0, 5.5]))
}

/// Through a wall with a gate that is `spare` metres wider than the car.
fn gate(spare: f64) -> Problem {
    let half = (1.896 + spare) / 2.0;
    let wall = vec![block([10.0, half, 10.2, 9.0]), block([10.0, -9.0, 10.2, -half])];
    problem([0.0, 3.0, 0.0], [20.0, -2.0, 0.0])
        .with_obstacles(wall)
        .within(block([-6.0, -8.0, 30.0, 8.0]))
}

/// The way, once it is seen to lead from the start to the goal, within the steering and with its margin.
fn checked(problem: &Problem, params: &Params) -> Option<Way> {
    let Outcome::Found(way) = plan(problem, params).unwrap() else { return None };
    let origin = problem.start.position();
    let ring = |corners: &[Point]| -> geo::LineString {
        corners
            .iter()
            .chain(corners.first())
            .map(|corner| (corner.x - origin.x, corner.y - origin.y))
            .collect()
    };
    let walls: Vec<_> =
        problem.obstacles.iter().chain(&problem.area).map(|corners| ring(corners)).collect();
    let is_at = |a: Pose, b: Pose| {
        (a.position() - b.position()).norm() < 1e-4 && (a.direction() - b.direction()).norm() < 1e-5
    };
    let mut pose = problem.start;
    for leg in &way.legs {
        let points = leg.points(0.03);
        assert!(is_at(points[0].pose, pose));
        for pair in points.windows(2) {
            let length = leg.gear().sign() * (pair[1].distance - pair[0].distance);
            let turn = pair[0].curvature * length;
            let step = Rotation2::new(turn / 2.0) * pair[0].pose.direction() * length;
            pose = pair[1].pose;
            assert!(is_at(
                pose,
                Pose::new(
                    pair[0].pose.x + step.x,
                    pair[0].pose.y + step.y,
                    pair[0].pose.yaw + turn
                )
            ));
            assert!(pair[0].curvature.abs() <= problem.vehicle.max_curvature());
            let body = geo::Polygon::new(
                ring(&problem.vehicle.footprint(pose.position(), pose.direction()).corners()),
                Vec::new(),
            );
            assert!(
                walls.iter().all(|wall| Euclidean.distance(&body, wall) >= way.margin - 1e-5),
                "{pose:?}"
            );
        }
    }
    assert!(is_at(pose, problem.goal) && way.margin >= params.min_margin);
    assert!(way.legs.windows(2).all(|pair| pair[0].gear() != pair[1].gear()));
    Some(way)
}

#[test]
fn on_open_ground_it_takes_the_plain_way() {
    for (goal, gears, length) in [
        ([0.0; 3], &[][..], 0.0),
        ([9.0, 0.0, 0.0], &[Gear::Forward], 9.0),
        ([-7.0, 0.0, 2.0 * PI], &[Gear::Reverse], 7.0),
    ] {
        let way = checked(&problem([0.0; 3], goal), &Params::default()).unwrap();
        assert_eq!(way.legs.iter().map(|leg| leg.gear()).collect::<Vec<_>>(), gears);
        assert!((way.length() - length).abs() < 1e-6 && way.margin == 0.1);
    }
}

#[test]
fn a_shorter_gap_takes_more_cusps_and_then_less_margin() {
    let [long, short] = [3.0, 0.8].map(|spare| checked(&gap(spare), &Params::default()).unwrap());
    assert!(long.cusps() <= 2 && long.margin == 0.1, "{long:?}");
    assert!((3..=10).contains(&short.cusps()) && short.margin < 0.1, "{short:?}");
}

#[test]
fn the_margin_shrinks_no_further_than_its_floor() {
    let mut params = Params::default();
    params.margin = 0.5;
    assert_eq!(checked(&gate(1.4), &params).unwrap().margin, 0.5);
    assert!(checked(&gate(0.3), &params).unwrap().margin < 0.15);
    params.min_margin = 0.3;
    assert_eq!(plan(&gate(0.3), &params), Ok(Outcome::NoWay));
}

#[test]
fn a_short_leg_gives_way_to_a_longer_way() {
    let shortest = |min_leg_length: f64| {
        let mut params = Params::default();
        params.min_leg_length = min_leg_length;
        let way = checked(&problem([0.0; 3], [0.3, 0.0, 0.0]), &params).unwrap();
        way.legs.iter().map(|leg| leg.length()).fold(f64::MAX, f64::min)
    };
    assert!(shortest(0.2) < 0.31 && shortest(0.5) >= 0.5);
}

#[test]
fn each_failure_has_its_reason() {
    let open = problem([0.0; 3], [20.0, 0.0, 0.0]);
    let cases = [
        (open.clone().with_obstacles(vec![vec![Point::new(1.0, 0.2)]]), Outcome::StartBlocked),
        (open.clone().with_obstacles(vec![block([10.0, -9.0, 40.0, 9.0])]), Outcome::GoalBlocked),
        (open.within(block([10.0, -9.0, 40.0, 9.0])), Outcome::StartBlocked),
        (gate(-0.1), Outcome::NoWay),
        (problem([0.0; 3], [4.0, 0.0, PI]).within(block([-9.0, -2.0, 12.0, 2.0])), Outcome::GaveUp),
    ];
    let mut params = Params::default();
    params.max_steps = 3000;
    for (problem, outcome) in cases {
        assert_eq!(plan(&problem, &params), Ok(outcome));
    }
    params.max_steps = 5;
    assert_eq!(plan(&gap(0.8), &params), Ok(Outcome::GaveUp));
}

#[test]
fn a_malformed_problem_is_an_error() {
    let params = Params::default();
    let with = |corner: f64| gap(2.0).with_obstacles(vec![block([0.0; 4]), block([corner; 4])]);
    assert_eq!(
        [f64::NAN, 2e4].map(|corner| plan(&with(corner), &params)),
        [Err(Error::Obstacle(1)), Err(Error::Obstacle(1))]
    );
    assert_eq!(plan(&gap(2.0).within(Vec::new()), &params), Err(Error::Area));
    assert_eq!(
        plan(&gap(2.0).within(vec![Point::origin(); 100_000]), &params),
        Err(Error::TooManyCorners(100_008))
    );
    assert!(
        plan(&problem([0.0; 3], [0.0, f64::INFINITY, 0.0]), &params)
            .unwrap_err()
            .to_string()
            .contains("goal.y")
    );
}

#[test]
fn a_search_in_steps_ends_the_same() {
    let mut search = Search::new(&gap(1.2), &Params::default()).unwrap();
    let calls = std::iter::from_fn(|| search.advance(7).is_none().then_some(())).count();
    assert!(calls > 10);
    assert_eq!(search.advance(0), Some(&plan(&gap(1.2), &Params::default()).unwrap()));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn a_gap_is_solved_mirrored_turned_and_far_away(spare in 0.9..3.0, side in prop_oneof![Just(1.0), Just(-1.0)], turn in -PI..PI, far in -4e9..4e9) {
        let place = |point: Point| Rotation2::new(turn) * Point::new(point.x, side * point.y) + Vector::new(far, 5e6);
        let mut problem = gap(spare);
        for pose in [&mut problem.start, &mut problem.goal] {
            *pose = Pose::new(place(pose.position()).x, place(pose.position()).y, turn);
        }
        for corner in problem.obstacles.iter_mut().chain(&mut problem.area).flatten() {
            *corner = place(*corner);
        }
        prop_assert!(checked(&problem, &Params::default()).is_some_and(|way| way.cusps() <= 8 && way.length() < 30.0));
    }

    #[test]
    fn whatever_is_found_among_thin_and_concave_things_is_sound(
        things in prop::collection::vec(([-12.0..12.0, -12.0..12.0], prop::collection::vec([-1.5..1.5, -1.5..1.5], 1..6)), 0..14),
        goal in [-12.0..12.0, -12.0..12.0, -PI..PI],
        steer in 0.2..1.2,
    ) {
        let ring = |([x, y], corners): &([f64; 2], Vec<[f64; 2]>)| corners.iter().map(|[a, b]| Point::new(x + a, y + b)).collect();
        let mut problem = problem([0.0; 3], goal).with_obstacles(things.iter().map(ring).collect());
        problem.vehicle.max_steer_angle = steer;
        problem.vehicle.left_overhang = 0.5;
        let mut params = Params::default();
        params.max_steps = 3000;
        prop_assert!(checked(&problem, &params).is_some() || !things.is_empty());
    }
}
