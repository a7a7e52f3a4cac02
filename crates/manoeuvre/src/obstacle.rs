//! An object that a move has to keep clear of, placed along the route.

use std::ops::Range;

use path_core::{Object, ObjectId, Side};

use crate::envelope::Envelope;
use crate::scene::Scene;
use crate::tier::Tier;

/// One pass of the route by an object. One that moves occupies the stretch where the vehicle will
/// be beside it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Obstacle {
    /// The object.
    pub id: ObjectId,
    /// What it is remembered by.
    pub identity: u64,
    /// What it is doing there.
    pub kind: Kind,
    /// Whether a move is made for it.
    pub role: Role,
    /// The box round its true outline.
    pub outline: Envelope,
    /// That with a margin.
    pub envelope: Envelope,
    /// The side of the vehicle that it stays on.
    pub side: Side,
    /// The gap to its envelope that only a squeeze gives up, in metres.
    pub hard_margin: f64,
    /// The gap that is wanted on top of that.
    pub soft_margin: f64,
    /// The gap that a squeeze keeps.
    pub squeeze_margin: f64,
    /// The rear axle's stations over which a shift for it is held.
    pub hold: Range<f64>,
    /// For one that is no bystander, the shifts that pass it, if there is room.
    pub pass: Option<ShiftRange>,
}

/// What an obstacle is doing on the road.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// It stands, and may be passed on either side.
    Static,
    /// A vehicle at a kerb.
    Parked,
    /// A vehicle in mid-lane, which is passed only with an operator's approval.
    Ambiguous,
    /// It moves slowly the same way.
    Slow,
    /// It comes the other way in the vehicle's own lane.
    Oncoming,
}

/// Whether a move is made for an obstacle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// None is.
    Bystander,
    /// It will be a target when it is near enough.
    Upcoming,
    /// One is.
    Target,
}

/// Shifts away from a target, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ShiftRange {
    /// The least that will do.
    pub need: f64,
    /// The one that keeps as much of the soft margin as there is room for.
    pub want: f64,
    /// The most that there is room for.
    pub most: f64,
    /// Whether there is no room for the hard margin.
    pub is_squeeze: bool,
}

impl ShiftRange {
    /// A range from its parts.
    pub const fn new(need: f64, want: f64, most: f64, is_squeeze: bool) -> Self {
        Self { need, want, most, is_squeeze }
    }
}

impl Obstacle {
    /// A bystander with this `outline`, which is given `hard_margin` metres beyond `envelope`.
    pub fn new(
        scene: &Scene<'_>,
        object: &Object,
        outline: Envelope,
        envelope: Envelope,
        hard_margin: f64,
    ) -> Self {
        let width = |e: &Envelope| e.offsets.left - e.offsets.right;
        let margin = (width(&envelope) - width(&outline)) / 2.0;
        let Range { start, end } = envelope.stations;
        Self {
            id: object.id,
            identity: object.identity(),
            kind: Kind::Static,
            role: Role::Bystander,
            side: Side::of(envelope.offset()),
            hold: start - scene.vehicle.front()..end + scene.vehicle.rear(),
            outline,
            envelope,
            hard_margin,
            soft_margin: 0.0,
            squeeze_margin: (scene.rules.squeeze_gap(object) - margin).min(hard_margin),
            pass: None,
        }
    }

    /// Whether a move is made for it now.
    pub fn is_target(&self) -> bool {
        self.role == Role::Target
    }

    /// Whether no move is made for it, now or later.
    pub fn is_bystander(&self) -> bool {
        self.role == Role::Bystander
    }

    /// Whether it moves.
    pub fn is_moving(&self) -> bool {
        matches!(self.kind, Kind::Slow | Kind::Oncoming)
    }

    /// The sign of a shift away from it.
    pub fn away(&self) -> f64 {
        -self.side.sign()
    }

    /// The gap to its envelope that a move at `tier` has to keep.
    pub fn required_gap(&self, tier: Tier) -> f64 {
        let margin = self.outline.inner(self.side) - self.envelope.inner(self.side);
        match tier {
            Tier::Nominal if !self.pass.is_some_and(|pass| pass.is_squeeze) => self.hard_margin,
            Tier::Emergency => (self.squeeze_margin + margin) / 2.0 - margin,
            _ => self.squeeze_margin,
        }
    }

    /// The shift away from it that keeps `gap` to its envelope.
    pub fn shift_for(&self, scene: &Scene<'_>, gap: f64) -> f64 {
        gap + scene.half_width(self.side, &self.hold) - self.envelope.inner(self.side)
    }

    /// Whether the vehicle cannot get by it in the middle of the lane.
    pub fn blocks_lane(&self, scene: &Scene<'_>) -> bool {
        self.blocks(scene, 0.0)
    }

    /// Whether it cannot with a shift of `shift` away from it.
    pub(crate) fn blocks(&self, scene: &Scene<'_>, shift: f64) -> bool {
        let gap = self.envelope.inner(self.side) + shift - scene.vehicle.extent(self.side);
        gap < scene.rules.shape.lateral.lateral_passable_collision_margin
    }
}
