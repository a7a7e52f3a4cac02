//! Stop signs, and the order at an all-way stop.

use lanelet_core::Id;
use path_core::check::TIME_ROUNDING;
use path_core::{Object, ObjectId, Point, Stop, StopReason};

use crate::cycle::Cycle;

/// A vehicle that stands within this many metres of its place stands at the sign.
const AT_SIGN: f64 = 1.5;
/// Another vehicle is at its line if its front is within this many metres of the line's middle.
const AT_LINE: f64 = 4.0;
/// It has had its turn once it is this many metres from there.
const ACROSS: f64 = 15.0;

/// The next sign.
#[derive(Debug, Clone, Default)]
pub(crate) struct Signs {
    id: Option<Id>,
    stood_at: Option<f64>,
    is_served: bool,
    /// Who else has stood at this all-way stop.
    arrivals: Vec<Arrival>,
}

/// Another vehicle that has stood at an all-way stop.
#[derive(Debug, Clone)]
struct Arrival {
    identity: u64,
    /// When it was first seen to stand there.
    time: f64,
    /// The middle of its line.
    line: Point,
}

impl Signs {
    /// The stop for the nearest sign that the bumper has not passed. Adds those whose turn comes
    /// later to `giving_way`.
    pub(crate) fn stop(
        &mut self,
        cycle: &Cycle<'_>,
        id: Id,
        others: &[Point],
        line: f64,
        giving_way: &mut Vec<ObjectId>,
    ) -> Option<Stop> {
        if self.id != Some(id) {
            *self = Self { id: Some(id), ..Self::default() };
        }
        let params = cycle.params;
        let time = cycle.input.time;
        self.note_arrivals(cycle, others);
        if cycle.input.state.is_standing()
            && cycle.distance_to(line) <= params.stop_margin + AT_SIGN
        {
            self.stood_at.get_or_insert(time);
        }
        if let Some(stood_at) = self.stood_at {
            let object = |identity: u64| {
                cycle.input.objects.iter().find(|object| object.identity() == identity)
            };
            let (earlier, later): (Vec<&Arrival>, Vec<&Arrival>) =
                self.arrivals.iter().partition(|arrival| arrival.time <= stood_at);
            let is_on_its_way = |object: &Object| {
                !object.is_stationary() || time - stood_at < params.all_way_patience
            };
            let waits =
                earlier.iter().any(|arrival| object(arrival.identity).is_some_and(is_on_its_way));
            self.is_served |= !waits && time - stood_at + TIME_ROUNDING >= params.stop_sign_time;
            giving_way.extend(
                later.iter().filter_map(|arrival| object(arrival.identity)).map(|object| object.id),
            );
        }
        (!self.is_served).then(|| cycle.stop(line, params.stop_margin, StopReason::StopSign))
    }

    pub(crate) fn is_about(&self, id: Id) -> bool {
        self.id == Some(id)
    }

    /// Whether the vehicle is past a sign's line for good. One that has overrun it a little still stands first.
    pub(crate) fn has_passed(&self, cycle: &Cycle<'_>, id: Id, line: f64) -> bool {
        cycle.distance_to(line)
            < if self.id == Some(id) && !self.is_served { -AT_SIGN } else { 0.0 }
    }

    fn note_arrivals(&mut self, cycle: &Cycle<'_>, lines: &[Point]) {
        let vehicles = || {
            cycle
                .input
                .objects
                .iter()
                .filter(|object| !lines.is_empty() && !object.class.is_person())
        };
        let from = |object: &Object, line: &Point| {
            (object.pose.position() - line).norm() - object.length / 2.0
        };
        self.arrivals.retain(|Arrival { identity, line, .. }| {
            vehicles().any(|object| object.identity() == *identity && from(object, line) < ACROSS)
        });
        for object in vehicles().filter(|object| object.is_stationary()) {
            let line = lines.iter().find(|line| from(object, line) <= AT_LINE);
            let is_new = self.arrivals.iter().all(|arrival| arrival.identity != object.identity());
            if is_new && let Some(&line) = line {
                self.arrivals.push(Arrival {
                    identity: object.identity(),
                    time: cycle.input.time,
                    line,
                });
            }
        }
    }
}
