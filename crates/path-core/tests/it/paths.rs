//! Building, reading and searching paths.

use std::f64::consts::{PI, TAU};

use approx::assert_abs_diff_eq;
use path_core::PathIndex;
use path_core::{Error, Path, Point, Pose, SpeedLimit, Stop, StopReason};
use proptest::prelude::*;

fn polyline(points: &[(f64, f64)]) -> Result<Path, Error> {
    Path::from_points(&points.iter().map(|&(x, y)| Point::new(x, y)).collect::<Vec<_>>())
}

fn hairpin() -> Path {
    let poses =
        [(0.0, 0.0, 0.0), (50.0, 0.0, 0.0), (53.0, 3.0, PI / 2.0), (50.0, 6.0, PI), (0.0, 6.0, PI)];
    Path::from_poses(&poses.map(|(x, y, yaw)| Pose::new(x, y, yaw))).unwrap()
}

#[test]
fn degenerate_lines_are_typed_errors() {
    assert_eq!(polyline(&[]), Err(Error::TooFewPoints(0)));
    assert_eq!(polyline(&[(1.0, 2.0)]), Err(Error::TooFewPoints(1)));
    assert_eq!(polyline(&[(1.0, 2.0), (1.0, 2.0)]), Err(Error::TooFewPoints(1)));
    assert_eq!(polyline(&[(0.0, 0.0), (f64::NAN, 0.0)]), Err(Error::BadPoint(1)));
    assert!(matches!(polyline(&[(0.0, 0.0), (9e7, 0.0)]), Err(Error::OutOfRange { .. })));
    assert_eq!(Path::from_poses(&[]), Err(Error::TooFewPoints(0)));
}

#[test]
fn sparse_poses_give_their_circle() {
    let poses: Vec<Pose> = (0..4)
        .map(|i| f64::from(i) * 0.6)
        .map(|a| Pose::new(100.0 * a.sin(), 100.0 - 100.0 * a.cos(), a))
        .collect();
    let path = Path::from_poses(&poses).unwrap();
    assert_abs_diff_eq!(path.end(), 180.0, epsilon = 0.01);
    for station in [-5.0, 0.0, 33.3, 180.0, 190.0] {
        assert_abs_diff_eq!(
            (path.at(station).position - Point::new(0.0, 100.0)).norm(),
            100.0,
            epsilon = 0.005
        );
        assert_abs_diff_eq!(path.at(station).curvature, 0.01, epsilon = 1e-4);
    }
}

#[test]
fn a_local_search_stays_on_its_leg_of_a_hairpin() {
    let path = hairpin();
    let point = Point::new(20.0, 4.0);
    assert_abs_diff_eq!(path.project_near(point, 15.0).offset, 4.0, epsilon = 1e-9);
    assert_abs_diff_eq!(path.project_near(point, 95.0).offset, 2.0, epsilon = 1e-9);
    assert_abs_diff_eq!(path.locate(Pose::new(20.0, 4.0, 0.0)).station, 20.0, epsilon = 1e-9);
    assert!(path.locate(Pose::new(20.0, 2.0, PI)).station > 80.0);
    let mut offsets = Vec::new();
    PathIndex::new(&path, 0.0..path.end())
        .passes(point, 5.0, |place| offsets.push(place.offset.round()));
    assert_eq!(offsets, [4.0, 2.0]);
}

#[test]
fn stretches_share_their_points_and_keep_stops_and_limits() {
    let mut path = hairpin().with_speeds(&[(0.0, 5.0), (30.25, 0.0)]).unwrap();
    path.add_stop(Stop::new(40.0, StopReason::Obstacle)).unwrap();
    let a = path.resampled(0.4..60.0, 2.0).unwrap();
    let b = path.resampled(3.7..70.0, 2.0).unwrap();
    assert_eq!(a.points()[2..20], b.points()[1..19]);
    assert_eq!(b.stops()[0], Stop::new(30.25, StopReason::Requested));
    assert_eq!(b.limits(), [SpeedLimit::new(0.0..30.25, 5.0)]);
    assert_eq!((b.goal(), b.clone().open_ended().goal()), (Some(path.end()), None));
}

proptest! {
    #[test]
    fn projection_undoes_an_offset(radius in 8.0..500.0, share in 0.05..0.95, offset in -3.0..3.0_f64, hint in -4.0..4.0) {
        let poses: Vec<Pose> = (0..=12).map(|i| f64::from(i) * TAU / 8.0).map(|a| Pose::new(radius * a.sin(), radius * (1.0 - a.cos()), a)).collect();
        let path = Path::from_poses(&poses).unwrap();
        let station = share * path.end();
        let found = path.project_near(path.at(station).beside(offset), station + hint);
        prop_assert!((found.station - station).abs() < 0.06 && (found.offset - offset).abs() < 0.005);
    }

    #[test]
    fn any_numbers_give_an_error_or_finite_points(a in prop::num::f64::ANY, b in prop::num::f64::ANY, c in prop::num::f64::ANY) {
        let mut path = hairpin();
        prop_assert!(path.at(a).position.x.is_finite());
        let place = path.project_near(Point::new(a, b), c);
        prop_assert!(place.station.is_finite() && !place.offset.is_nan());
        if let Ok(part) = path.resampled(a..b, c) {
            prop_assert!(part.points().iter().all(|point| point.position.y.is_finite()));
        }
        let _ = path.add_limit(SpeedLimit::new(a..b, c));
        prop_assert!(path.limits().iter().all(|limit| limit.speed > 0.0 && limit.stations.start <= limit.stations.end));
    }
}

#[test]
fn samples_on_a_circle_give_its_curvature_in_either_gear() {
    use path_core::{Gear, Pose, Trajectory};

    for gear in [Gear::Forward, Gear::Reverse] {
        let on_circle = |time: f64| {
            let angle = gear.sign() * time / 10.0;
            (time, Pose::new(20.0 * angle.sin(), 20.0 - 20.0 * angle.cos(), angle), 2.0)
        };
        let samples: Vec<_> = (-1..20).map(|step| on_circle(0.5 * f64::from(step))).collect();
        let trajectory = Trajectory::from_samples(&samples, gear, samples[1].1);
        assert!(trajectory.points.iter().all(|point| (point.curvature - 0.05).abs() < 1e-4));
        assert!(trajectory.points[1].distance.abs() < 1e-9);
        assert!((trajectory.line(5.0).unwrap().end() - 25.0).abs() < 0.01);
    }
}
