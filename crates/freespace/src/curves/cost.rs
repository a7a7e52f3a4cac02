//! What a way costs: few cusps first, and then short and forward.

use crate::curves::arc::{Arc, NO_LENGTH};

/// A metre in reverse counts as this many forwards.
const REVERSE: f64 = 1.1;
/// A leg that is too short counts as this many cusps more.
const SHORT_LEG: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Prices {
    /// In metres.
    pub cusp: f64,
    pub steering: f64,
    pub min_leg_length: f64,
    /// Whether the arcs are given from the goal to the start.
    pub is_undone: bool,
}

/// The cost of the arcs so far.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub cost: f64,
    /// The metres of the last leg, negative in reverse, and its last curvature.
    pub leg: f64,
    curvature: f64,
}

impl Prices {
    #[inline]
    pub(crate) fn add(&self, tally: Tally, arc: Arc) -> Tally {
        if arc.length.abs() < NO_LENGTH {
            return tally;
        }
        let is_reverse = (arc.length < 0.0) != self.is_undone;
        let mut cost = tally.cost + arc.length.abs() * if is_reverse { REVERSE } else { 1.0 };
        let mut leg = tally.leg + arc.length;
        if tally.leg * arc.length < 0.0 {
            cost += self.cusp + self.of_shortness(tally.leg);
            leg = arc.length;
        } else if tally.leg != 0.0 && tally.curvature != arc.curvature {
            cost += self.steering;
        }
        Tally { cost, leg, curvature: arc.curvature }
    }

    pub(crate) fn add_all(&self, tally: Tally, arcs: &[Arc]) -> Tally {
        arcs.iter().fold(tally, |tally, &arc| self.add(tally, arc))
    }

    /// The cost of a whole way, from the tallies of its parts. `rest` is counted from the other end.
    pub(crate) fn joined(&self, first: Tally, rest: Tally) -> f64 {
        let joint = if first.leg * rest.leg > 0.0 {
            self.cusp + self.of_shortness(first.leg) + self.of_shortness(rest.leg)
        } else {
            self.of_shortness(first.leg - rest.leg)
        };
        first.cost + rest.cost + joint
    }

    fn of_shortness(&self, leg: f64) -> f64 {
        if leg != 0.0 && leg.abs() < self.min_leg_length { SHORT_LEG * self.cusp } else { 0.0 }
    }
}
