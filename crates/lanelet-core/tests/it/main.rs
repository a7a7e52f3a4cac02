//! Maps and routes, built in code.
#![cfg(test)]

mod changes;
mod ends;
mod graph;
mod invariance;
mod links;
mod places;
mod reference_line;
mod routing;

use lanelet_core::{Id, Lanelet, LineString, Map};

/// A straight lanelet, 3 m wide, between two places on its middle.
fn straight(id: Id, from: [f64; 2], to: [f64; 2]) -> Lanelet {
    let sign = (to[0] - from[0]).signum();
    let line = |offset: f64| {
        LineString::from_xy(&[[from[0], from[1] + sign * offset], [to[0], to[1] + sign * offset]])
    };
    Lanelet::new(id, line(1.5), line(-1.5))
}

fn with(mut lanelet: Lanelet, change: impl Fn(&mut Lanelet)) -> Lanelet {
    change(&mut lanelet);
    lanelet
}

fn map(lanelets: Vec<Lanelet>) -> Map {
    Map::new(lanelets, vec![]).unwrap()
}
