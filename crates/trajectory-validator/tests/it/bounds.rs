//! How far the body is over a bound.

use trajectory_validator::Check;
use trajectory_validator::path_core::{BoundPoint, Bounds, Point, Side, Vector};

use crate::{Figures, along, figures, input, vehicle};

/// The breach that is reported at station 50, driving along `heading`. Each of `vertices` is how far
/// it is ahead of the axle, how far in from the body's flank, and its station from the axle's.
fn breach(side: Side, heading: Vector, vertices: &[[f64; 3]]) -> Option<f64> {
    let place = |x: f64, y: f64| Point::from(heading * x + Vector::new(-heading.y, heading.x) * y);
    let bound = |of: Side| {
        let own = if of == side { vertices } else { &[] };
        let all = [[-60.0, -5.0, -60.0], [-20.0, -5.0, -20.0]].iter().chain(own);
        let vertex = |&[x, depth, station]: &[f64; 3]| {
            let y = of.sign() * (vehicle().extent(of) - depth);
            BoundPoint::new(place(50.0 + x, y), 50.0 + station)
        };
        all.map(vertex).collect()
    };
    let bounds = Bounds::from_bound_points(bound(Side::Left), bound(Side::Right)).unwrap();
    let mut trajectory = along(&[0.0, 50.0], 10.0);
    for point in &mut trajectory.points {
        point.position = place(point.station, 0.0);
        point.direction = heading;
    }
    figures(Check::Bounds, input(&trajectory).with_bounds(&bounds)).map(|[_, depth, _]| depth)
}

#[test]
fn the_breach_is_the_deepest_place_beside_the_body() {
    type Case = (&'static str, &'static [[f64; 2]], Option<f64>);
    let cases: [Case; 12] = [
        ("within the chords' error", &[[-15.0, 0.04], [15.0, 0.04]], None),
        ("just over it", &[[-15.0, 0.06], [15.0, 0.06]], Some(0.06)),
        ("beyond the other flank", &[[-15.0, 3.0], [15.0, 3.0]], Some(3.0)),
        ("a spike", &[[0.0, -1.0], [1.0, 0.3], [2.0, -1.0]], Some(0.3)),
        ("a spike ahead", &[[4.1, -1.0], [4.2, 0.3], [4.3, -1.0]], None),
        ("a spike behind", &[[-1.8, -1.0], [-1.7, 0.3], [-1.6, -1.0]], None),
        ("across the front corner", &[[0.0, -0.5], [6.0, 1.0]], Some(0.5)),
        ("across the rear corner", &[[-3.5, 1.5], [0.5, -1.0]], Some(0.25)),
        ("back round an island", &[[6.0, -1.0], [6.0, 2.3], [-3.0, 2.3]], None),
        ("back through the body", &[[6.0, -1.0], [6.0, 2.2], [-3.0, 2.2]], Some(2.2)),
        ("square across the body", &[[1.0, -1.0], [1.0, 5.0]], Some(2.25)),
        ("square across the bumper", &[[4.0, -1.0], [4.0, 0.5]], Some(0.5)),
    ];
    for (name, corners, expected) in cases {
        let vertices: Vec<_> = corners.iter().map(|&[x, depth]| [x, depth, 0.0]).collect();
        for side in Side::BOTH {
            for heading in [Vector::x(), -Vector::y()] {
                assert_eq!(breach(side, heading, &vertices), expected, "{name}, {side:?}");
            }
        }
    }
}

#[test]
fn a_bound_counts_within_the_bodys_length_and_a_width_of_its_station() {
    for (station, counts) in [(-3.8, false), (-3.75, true), (6.25, true), (6.3, false)] {
        let spike = [[0.0, -1.0, station], [1.0, 0.3, station], [2.0, -1.0, station]];
        assert_eq!(breach(Side::Left, Vector::x(), &spike), counts.then_some(0.3), "{station}");
    }
    let long_edge = [[-15.0, 0.3, -15.0], [15.0, 0.3, 15.0]];
    assert_eq!(breach(Side::Left, Vector::x(), &long_edge), Some(0.3));
}

#[test]
fn the_first_breach_to_grow_from_its_least_is_reported() {
    // The body has 0.25 m on the left, and 0.5 m on the right.
    let line = |y| [-20.0, 50.0].map(|x| BoundPoint::new(Point::new(x, y), x)).to_vec();
    let bounds = Bounds::from_bound_points(line(1.5), line(-1.5)).unwrap();
    let cases: [([f64; 3], Figures); 5] = [
        ([0.65, 0.45, 0.49], None),
        ([0.65, 0.45, 0.51], Some([2.0, 0.26, 0.25])),
        ([0.65, 0.71, 0.0], Some([1.0, 0.46, 0.45])),
        ([0.0, 0.35, -0.7], Some([1.0, 0.1, 0.05])),
        ([0.0, -0.7, 0.35], Some([1.0, 0.2, 0.05])),
    ];
    for (offsets, expected) in cases {
        let mut trajectory = along(&[0.0, 10.0, 20.0], 10.0);
        for (point, y) in trajectory.points.iter_mut().zip(offsets) {
            point.position.y = y;
        }
        assert_eq!(figures(Check::Bounds, input(&trajectory).with_bounds(&bounds)), expected);
    }
}
