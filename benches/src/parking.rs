//! Problems for `freespace`.

use std::f64::consts::PI;

use laneplan::freespace::Problem;
use laneplan::{Point, Pose, Vehicle};

fn block([west, south, east, north]: [f64; 4]) -> Vec<Point> {
    vec![
        Point::new(west, south),
        Point::new(east, south),
        Point::new(east, north),
        Point::new(west, north),
    ]
}

/// Each with its name.
pub fn named() -> Vec<(&'static str, Problem)> {
    let from = |x: f64, y: f64, yaw: f64| {
        Problem::new(Vehicle::default(), Pose::new(x, y, yaw), Pose::default())
    };
    let gap = |spare: f64| {
        let cars = vec![
            block([-8.0, -0.9, -1.1 - spare / 2.0, 0.9]),
            block([3.79 + spare / 2.0, -0.9, 10.0, 0.9]),
        ];
        from(-6.0, 2.8, 0.0).with_obstacles(cars).within(block([-15.0, -1.3, 20.0, 5.5]))
    };
    let row = (-8..=8)
        .filter(|&bay| bay != 0)
        .map(|bay| block([-1.0, 2.5 * f64::from(bay) - 0.9, 3.7, 2.5 * f64::from(bay) + 0.9]));
    vec![
        ("long-gap", gap(2.0)),
        ("short-gap", gap(0.8)),
        (
            "bay",
            from(6.5, -12.0, PI / 2.0)
                .with_obstacles(row.collect())
                .within(block([-1.5, -22.0, 9.0, 22.0])),
        ),
        ("narrow-turn", from(3.0, 3.0, PI).within(block([-20.0, -1.4, 20.0, 4.4]))),
    ]
}
