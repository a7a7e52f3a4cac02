//! How lanes join and lie beside each other.
//!
//! Everything is decided by position. Bounds that share nodes or a way coincide exactly, so
//! Lanelet2's own rules are the special case of zero distance.

use path_core::internal::distance_to_polyline;
use path_core::{Point, Side, Sides};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{Lane, Lanelet, LaneletKind, LineString, Point3};

/// One lane follows another if both bounds start this close to where the other's end, in metres.
const JOIN_TOLERANCE: f64 = 0.01;
/// Two ways are one bound if they keep this close: half the width of a painted line.
const COINCIDENCE: f64 = 0.075;
/// How many vertices of two separate ways are compared.
const COMPARED_VERTICES: usize = 16;
/// Bounds looked at around one point. It keeps the work linear on a heap of copies.
const MOST_CANDIDATES: usize = 256;

/// What one lane is connected to.
#[derive(Debug, Clone, Default)]
pub(crate) struct Links {
    pub successors: Vec<Lane>,
    pub predecessors: Vec<Lane>,
    pub neighbours: Sides<Vec<Lane>>,
    pub oncoming: Sides<Vec<Lane>>,
    pub shoulders: Sides<Vec<Lane>>,
}

/// A lanelet as seen when driving it one way. Lane `2 * i` is lanelet `i` forwards.
#[derive(Clone, Copy)]
pub(crate) struct Directed<'a> {
    pub lanelet: &'a Lanelet,
    pub reversed: bool,
}

impl<'a> Directed<'a> {
    pub(crate) fn at(lanelets: &'a [Lanelet], index: usize) -> Self {
        Self { lanelet: &lanelets[index / 2], reversed: index % 2 == 1 }
    }

    pub(crate) fn lane(self) -> Lane {
        Lane { id: self.lanelet.id, reversed: self.reversed }
    }

    pub(crate) fn is_drivable(self) -> bool {
        self.lanelet.is_passable() && (self.lanelet.two_way || !self.reversed)
    }

    /// The line on `side`, which runs backwards if the lane does.
    pub(crate) fn line(self, side: Side) -> &'a LineString {
        self.lanelet.bound(if self.reversed { side.opposite() } else { side })
    }

    fn start(self, side: Side) -> Point3 {
        let points = &self.line(side).points;
        points[if self.reversed { points.len() - 1 } else { 0 }]
    }

    fn end(self, side: Side) -> Point3 {
        self.opposite().start(side.opposite())
    }

    fn opposite(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }
}

/// The links of every lane, by lane index.
pub(crate) fn connect(lanelets: &[Lanelet]) -> Vec<Links> {
    let count = 2 * lanelets.len();
    let lane = |index: usize| Directed::at(lanelets, index);
    let is_road = |&index: &usize| {
        matches!(lane(index).lanelet.kind, LaneletKind::Road | LaneletKind::Shoulder)
    };
    let starts = (0..count).filter(is_road).flat_map(|index| {
        Side::BOTH
            .map(|side| GeomWithData::new(<[f64; 3]>::from(lane(index).start(side)), (index, side)))
    });
    let starts = RTree::bulk_load(starts.collect());
    let starting_near = |point: Point3, side: Side, radius: f64| {
        let found =
            starts.locate_within_distance(point.into(), radius * radius).take(MOST_CANDIDATES);
        let mut found: Vec<usize> = found.filter(|e| e.data.1 == side).map(|e| e.data.0).collect();
        found.sort_unstable();
        found
    };
    let mut links = vec![Links::default(); count];
    for index in (0..count).filter(is_road) {
        let this = lane(index);
        for other in starting_near(this.end(Side::Left), Side::Left, JOIN_TOLERANCE) {
            if follows(this, lane(other)) {
                links[index].successors.push(lane(other).lane());
                links[other].predecessors.push(this.lane());
            }
        }
        for side in Side::BOTH {
            let others =
                starting_near(this.start(side), side.opposite(), COINCIDENCE).into_iter().map(lane);
            for other in others.filter(|other| lies_beside(this, side, *other)) {
                links[index].add_beside(side, other);
            }
        }
    }
    links
}

impl Links {
    fn add_beside(&mut self, side: Side, other: Directed<'_>) {
        if other.is_drivable() {
            self.neighbours[side].push(other.lane());
        }
        if other.opposite().is_drivable() {
            self.oncoming[side].push(other.opposite().lane());
        }
        if other.lanelet.kind == LaneletKind::Shoulder {
            self.shoulders[side].push(other.lane());
        }
    }
}

/// Whether `next`, whose left bound starts where that of `this` ends, follows it.
fn follows(this: Directed<'_>, next: Directed<'_>) -> bool {
    let joins = (this.end(Side::Right) - next.start(Side::Right)).norm() <= JOIN_TOLERANCE;
    joins && this.is_drivable() && next.is_drivable() && next.lane() != this.lane().opposite()
}

/// Whether `other`, whose facing bound starts where that of `this` does, shares that bound.
fn lies_beside(this: Directed<'_>, side: Side, other: Directed<'_>) -> bool {
    let ours = this.line(side);
    let theirs = other.line(side.opposite());
    this.lanelet.id != other.lanelet.id
        && ours.points.len() > 1
        && (this.end(side) - other.end(side.opposite())).norm() <= COINCIDENCE
        && (ours.points == theirs.points || (keeps_to(ours, theirs) && keeps_to(theirs, ours)))
}

fn keeps_to(line: &LineString, other: &LineString) -> bool {
    let other: Vec<Point> = other.xy().collect();
    let stride = line.points.len().div_ceil(COMPARED_VERTICES);
    line.xy().step_by(stride).all(|point| distance_to_polyline(&other, point) <= COINCIDENCE)
}
