//! Roads along the x axis, on which a station is an x and a distance is a y.

use drivable_area::lanelet_core::{Lanelet, Map};
use drivable_area::path_core::{Bounds, Point, Side};
use drivable_area::{DrivableArea, Edge};

use crate::line;

pub(crate) fn millimetres(metres: f64) -> f64 {
    (metres * 1000.0).round() / 1000.0
}

/// A lanelet from one x to another, between its left y and its right.
pub(crate) fn strip(id: i64, [from, to]: [f64; 2], [left, right]: [f64; 2]) -> Lanelet {
    Lanelet::new(id, line(&[[from, left], [to, left]]), line(&[[from, right], [to, right]]))
}

/// One lanelet along the first 100 m of the axis, with this left bound, and its right bound 2 m away.
pub(crate) fn drawn(left: &[[f64; 2]]) -> Map {
    let mut lanelet = Lanelet::new(1, line(left), line(&[[0.0, -2.0], [100.0, -2.0]]));
    lanelet.centreline = vec![Point::new(0.0, 0.0), Point::new(100.0, 0.0)];
    Map::new(vec![lanelet], vec![]).unwrap()
}

/// How far out a bound is at `x`.
pub(crate) fn out(bounds: &Bounds, side: Side, x: f64) -> f64 {
    let mut segments =
        bounds.side(side).windows(2).map(|pair| (pair[0].position, pair[1].position));
    let (from, to) = segments.find(|(from, to)| (from.x..to.x).contains(&x)).unwrap();
    millimetres(side.sign() * from.lerp(&to, (x - from.x) / (to.x - from.x)).y)
}

/// How far out an edge is at `station`.
pub(crate) fn edge_at(area: &DrivableArea, edge: Edge, side: Side, station: f64) -> f64 {
    millimetres(area.distance_to(edge, side, station..station))
}
