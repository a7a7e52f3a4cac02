//! An object that a move has to keep clear of, placed along the route.

use std::ops::Range;

use path_core::{Object, ObjectId, Side};
use shift_line::{ShiftLine, Shifter};

use crate::envelope::Envelope;
use crate::scene::Scene;

/// Metres before the last chance of pulling out, for the errors of the senses and the controller.
const SPARE: f64 = 1.0;

/// One pass of the route by an object. One that moves takes up the stretch where the vehicle will
/// be beside it.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Obstacle {
    pub id: ObjectId,
    pub identity: u64,
    pub kind: Kind,
    pub role: Role,
    /// Its true outline, and that with a margin.
    pub outline: Envelope,
    pub envelope: Envelope,
    /// The side of the vehicle that it stays on.
    pub side: Side,
    /// Gaps to its envelope: the one that only a squeeze gives up, the one that is wanted on top of
    /// that, and the one that a squeeze keeps.
    pub hard: f64,
    pub soft: f64,
    pub least: f64,
    /// The rear axle's stations over which a shift for it is held.
    pub hold: Range<f64>,
    /// For a candidate that there is room to pass.
    pub pass: Option<Pass>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Kind {
    /// It stands, and may be passed on either side.
    Loose,
    /// A vehicle at a kerb.
    Parked,
    /// A vehicle in mid-lane, which is passed only with an operator's approval.
    Ambiguous,
    /// It moves slowly the same way.
    Slow,
    /// It comes the other way in the vehicle's own lane.
    Oncoming,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Role {
    /// No move is made for it.
    Bystander,
    /// It will be a target when it is near enough.
    Coming,
    Target,
}

/// Shifts away from a target, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pass {
    /// The least that will do.
    pub need: f64,
    /// The one that keeps as much of the soft margin as there is room for.
    pub want: f64,
    /// The most that there is room for.
    pub most: f64,
    /// Whether there is no room for the hard margin.
    pub is_squeeze: bool,
}

#[doc(hidden)]
impl Obstacle {
    /// A bystander with this `outline`, which is given `hard` metres beyond `envelope`.
    pub fn new(
        scene: &Scene<'_>,
        object: &Object,
        outline: Envelope,
        envelope: Envelope,
        hard: f64,
    ) -> Self {
        let (side, gaps) = (Side::of(envelope.offset()), &scene.rules.shape.lateral);
        let squeeze =
            if object.class.is_person() { gaps.squeeze_person_margin } else { gaps.squeeze_margin };
        let margin = (envelope.offsets.left - envelope.offsets.right - outline.offsets.left
            + outline.offsets.right)
            / 2.0;
        Self {
            id: object.id,
            identity: object.identity(),
            kind: Kind::Loose,
            role: Role::Bystander,
            hold: envelope.stations.start - scene.vehicle.front()
                ..envelope.stations.end + scene.vehicle.rear(),
            outline,
            envelope,
            side,
            hard,
            soft: 0.0,
            least: (squeeze - margin).min(hard),
            pass: None,
        }
    }

    pub fn is_target(&self) -> bool {
        self.role == Role::Target
    }

    pub fn is_candidate(&self) -> bool {
        self.role != Role::Bystander
    }

    pub fn is_moving(&self) -> bool {
        matches!(self.kind, Kind::Slow | Kind::Oncoming)
    }

    /// The sign of a shift away from it.
    pub fn away(&self) -> f64 {
        -self.side.sign()
    }

    /// The gap to its envelope that a move has to keep.
    pub fn required_gap(&self, scene: &Scene<'_>) -> f64 {
        if scene.is_cramped || self.pass.is_some_and(|pass| pass.is_squeeze) {
            self.least
        } else {
            self.hard
        }
    }

    /// The shift away from it that keeps `gap` to its envelope.
    pub fn shift_for(&self, scene: &Scene<'_>, gap: f64) -> f64 {
        gap + scene.half_width(self.side, &self.hold) - self.envelope.inner(self.side)
    }

    /// The last station from which a standing vehicle gets round it with all of its steering: by
    /// the middle of the sharpest shift, the nose is out.
    pub fn last_chance(&self, scene: &Scene<'_>) -> f64 {
        let sharpest = scene.cramped().shortest_length(self.shift_for(scene, self.hard));
        self.hold.start - sharpest / 2.0 - scene.rules.shape.longitudinal.min_prepare_distance
    }

    /// The last station to wait at: with something to spare before the last chance, if the brakes allow.
    pub fn latest_wait(&self, scene: &Scene<'_>) -> f64 {
        let last = self.last_chance(scene);
        scene.hard_stop().max(last - SPARE).min(last)
    }

    /// Whether the vehicle cannot get by with a shift of `shift` away from it.
    pub fn blocks(&self, scene: &Scene<'_>, shift: f64) -> bool {
        let gap = self.envelope.inner(self.side) + shift - scene.vehicle.extent(self.side);
        gap < scene.rules.shape.lateral.lateral_passable_collision_margin
    }

    /// The least shift away from it, over what is left of its hold from `station` on.
    pub fn least_shift(&self, shifter: &Shifter, station: f64) -> f64 {
        let hold = self.hold.start.max(station)..self.hold.end.max(station);
        let between = shifter.lines().iter().map(ShiftLine::end).filter(|end| hold.contains(end));
        between
            .chain([hold.start, hold.end])
            .map(|s| self.away() * shifter.at(s).offset)
            .fold(f64::INFINITY, f64::min)
    }
}
