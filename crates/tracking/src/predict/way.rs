//! One way through the forks ahead of an object, and how likely it is.

use lanelet_core::Lane;
use path_core::internal::left_of;
use path_core::{Object, Path, Point, Side, Vector};

use crate::predict::drift::Drift;
use crate::predict::place::Place;
use crate::predict::speed::{Bend, CALM, POSES, distances};

/// The most lanes in a way.
const MOST_LANES: usize = 32;
/// A lane that turns by over this many radians is a bend.
const LEAST_TURN: f64 = 0.35;
/// Drivers corner at up to this, in m/s².
const CORNERING: f64 = 3.5;
/// A way is `e` times less likely for each of these: m/s too fast for a bend, and metres of misfit.
const TOO_FAST: f64 = 0.5;
const MISFIT: f64 = 0.5;
/// A turn signal is for a bend within this many metres, and makes that this many times as likely.
const SIGNAL_RANGE: f64 = 60.0;
const SIGNALLED: f64 = 10.0;
/// With no signal, such a bend is this share as likely as going straight on.
const TURNING: f64 = 0.8;

#[derive(Clone)]
pub(super) struct Way<'a> {
    start: &'a Place<'a>,
    /// Each lane's middle, and whether it is driven against that.
    lanes: Vec<(&'a Path, bool)>,
    /// From the object to the end of the last lane.
    length: f64,
    bends: Vec<Bend>,
    /// The side of the first bend.
    turn: Option<Side>,
}

impl<'a> Way<'a> {
    /// Up to `most` ways on from `start`, for `length` metres.
    pub(super) fn all_from(start: &'a Place<'a>, length: f64, most: usize) -> Vec<Self> {
        let empty =
            Self { start, lanes: Vec::new(), length: -start.along, bends: Vec::new(), turn: None };
        let mut open = vec![(start.lane, empty)];
        let mut done = Vec::new();
        while let Some((lane, mut way)) = open.pop() {
            let goes_on =
                way.push(lane).is_some() && way.length < length && way.lanes.len() < MOST_LANES;
            let next = if goes_on { start.map.successors(lane) } else { &[] };
            let room = most.saturating_sub(done.len() + open.len());
            open.extend(next.iter().take(room).map(|&lane| (lane, way.clone())));
            if next.is_empty() {
                done.push(way);
            }
        }
        done
    }

    fn push(&mut self, lane: Lane) -> Option<()> {
        let middle = self.start.map.middle(lane.id)?;
        let points = middle.points();
        let first = points.first()?.direction;
        let last = points.last()?.direction;
        let distances = self.length..self.length + middle.end();
        self.length = distances.end;
        self.lanes.push((middle, lane.reversed));
        let turn = first.perp(&last).atan2(first.dot(&last));
        if turn.abs() > LEAST_TURN {
            if self.bends.is_empty() && distances.start < SIGNAL_RANGE {
                self.turn = Some(Side::of(if lane.reversed { -turn } else { turn }));
            }
            let speed = (CORNERING * middle.end() / turn.abs()).sqrt();
            self.bends.push(Bend { distances, speed });
        }
        Some(())
    }

    /// How likely it is beside the object's other ways: by its fit to the lane, its turn signal,
    /// and whether it can still slow down calmly for each bend.
    pub(super) fn weight(&self, object: &Object, acceleration: f64) -> f64 {
        let braking = CALM + (-acceleration).max(0.0);
        let excess = |bend: &Bend| {
            let room = bend.distances.start.max(0.0);
            object.speed() - (bend.speed * bend.speed + 2.0 * braking * room).sqrt()
        };
        let excess = self.bends.iter().map(excess).fold(0.0, f64::max);
        let weight = (-excess / TOO_FAST - self.start.misfit / MISFIT).exp().max(f64::MIN_POSITIVE);
        match self.turn {
            None => weight,
            turn if turn == object.turn_signal.side() => SIGNALLED * weight,
            Some(_) => TURNING * weight,
        }
    }

    /// The object's position and facing at each later pose: along the lanes, and straight on beyond them.
    pub(super) fn follow(
        &self,
        object: &Object,
        acceleration: f64,
        drift: Drift,
    ) -> impl Iterator<Item = (Point, Vector)> {
        let Self { start, lanes, .. } = self;
        let speed = object.speed();
        let mut bends = self.bends.clone();
        // One who is in a bend already has chosen its speed for it.
        for bend in bends.iter_mut().filter(|bend| bend.distances.start <= 0.0) {
            bend.speed = bend.speed.max(speed);
        }
        let covered = distances(speed, acceleration, start.limit(), &bends);
        let (sideways, lasts) = drift.expected(object, start);
        // An object whose heading is flipped keeps it so, since its polygon turns with it.
        let sign = object.pose.direction().dot(&object.velocity).signum();
        let mut index = 0;
        let mut passed = 0.0;
        (1..POSES).map(move |step| {
            let along = start.along + covered[step];
            while index + 1 < lanes.len() && along - passed > lanes[index].0.end() {
                passed += lanes[index].0.end();
                index += 1;
            }
            let (middle, is_reversed) = lanes[index];
            let within = (along - passed).min(middle.end());
            let point = middle.at(if is_reversed { middle.end() - within } else { within });
            let direction = if is_reversed { -point.direction } else { point.direction };
            let offset = start.offset + sideways * (covered[step] / speed).min(lasts);
            let beyond = along - passed - within;
            (point.position + left_of(direction) * offset + direction * beyond, direction * sign)
        })
    }
}
