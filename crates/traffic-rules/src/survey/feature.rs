//! A rule at its place on the route.

use std::ops::Range;

use lanelet_core::{Id, SlowDown, Turn};
use path_core::{Point, Side};

use crate::survey::approach::Approach;
use crate::survey::area::Area;

/// A rule at one place. Its stations are those of the road, not of the rear axle.
#[derive(Debug, Clone)]
pub(crate) struct Feature {
    /// From its stop line, or its start, to its end.
    pub stations: Range<f64>,
    pub kind: Kind,
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Light {
        id: Id,
        turn: Turn,
    },
    /// A light of the lane beside the route, on `side` and beyond `edge` metres from its middle.
    LightBeside {
        id: Id,
        turn: Turn,
        side: Side,
        edge: f64,
    },
    /// With the middle of each other approach's line, at an all-way stop.
    StopSign {
        id: Id,
        others: Vec<Point>,
        /// For a fallback sign, the light at its line. It holds only if that is not reported.
        unless_light: Option<Id>,
    },
    /// A line to give way at, which the junction after it starts from.
    GiveWay,
    /// A place to wait inside a junction.
    Marking,
    /// Where other lanes cross or merge, with the ways that lead into it.
    Junction(Vec<Approach>),
    /// With the station of its near edge. The feature starts at its stop line, if it has one.
    Crosswalk {
        id: Id,
        area: Area,
        entry: f64,
        slow_down: Option<SlowDown>,
    },
    DetectionArea(Vec<Area>),
    NoStoppingArea,
    SpeedBump {
        id: Id,
        speed: f64,
    },
    /// With the metres before it from which it is signalled, if the map says.
    Turn(Side, Option<f64>),
}
