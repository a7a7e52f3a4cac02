//! What is found.

use path_core::{Gear, Point, Pose};

use crate::curves::arc::{Arc, Frame};

/// The least spacing of a leg's points, in metres.
const LEAST_SPACING: f64 = 0.01;

/// How a search has ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// There is a way.
    Found(Way),
    /// At the start, the body is within `min_margin` of an obstacle or of the area's edge, or beyond those.
    StartBlocked,
    /// Likewise at the goal.
    GoalBlocked,
    /// Not even a disc that fits within the body gets through.
    NoWay,
    /// No way has been found within `max_steps`, or at the finest resolution. There may be one.
    GaveUp,
}

/// An [`Outcome`] without its way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
#[allow(missing_docs, reason = "they are those of `Outcome`")]
pub enum SearchStatus {
    Found,
    StartBlocked,
    GoalBlocked,
    NoWay,
    GaveUp,
}

impl Outcome {
    /// Which of the outcomes it is.
    pub fn status(&self) -> SearchStatus {
        match self {
            Self::Found(_) => SearchStatus::Found,
            Self::StartBlocked => SearchStatus::StartBlocked,
            Self::GoalBlocked => SearchStatus::GoalBlocked,
            Self::NoWay => SearchStatus::NoWay,
            Self::GaveUp => SearchStatus::GaveUp,
        }
    }
}

/// From the start to the goal.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Way {
    /// With a cusp between each two. There are none if the start is the goal.
    pub legs: Vec<Leg>,
    /// The metres around the body that are free all the way: at most the `margin` that was wished for.
    pub margin: f64,
}

/// Arcs in one gear. The curvature jumps from one to the next.
#[derive(Debug, Clone, PartialEq)]
pub struct Leg {
    /// Each arc with its start, about `origin`. There is at least one.
    arcs: Vec<(Frame, Arc)>,
    origin: Point,
}

/// A place on a [`Leg`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LegPoint {
    /// The rear axle, and where the nose points.
    pub pose: Pose,
    /// From here on, in 1/m. It is positive with the wheels turned left, in either gear.
    pub curvature: f64,
    /// The metres from the leg's start.
    pub distance: f64,
}

impl Way {
    pub(crate) fn new(origin: Point, start: Frame, arcs: &[Arc], margin: f64) -> Self {
        let mut legs: Vec<Leg> = Vec::new();
        let mut frame = start;
        for &arc in arcs {
            match legs.last_mut() {
                Some(leg) if leg.gear() == arc.gear() => leg.arcs.push((frame, arc)),
                _ => legs.push(Leg { arcs: vec![(frame, arc)], origin }),
            }
            frame = frame.after(arc);
        }
        Self { legs, margin }
    }

    /// The metres that the rear axle drives.
    pub fn length(&self) -> f64 {
        self.legs.iter().fold(0.0, |sum, leg| sum + leg.length())
    }

    /// The changes of gear.
    pub fn cusps(&self) -> usize {
        self.legs.len().saturating_sub(1)
    }
}

impl Leg {
    /// Which way it is driven.
    pub fn gear(&self) -> Gear {
        self.arcs[0].1.gear()
    }

    /// In metres.
    pub fn length(&self) -> f64 {
        self.arcs.iter().map(|(_, arc)| arc.length.abs()).sum()
    }

    /// Points from its start to its end, with one at the start of each arc. They are at most
    /// `spacing` metres apart, or a centimetre if that is less.
    pub fn points(&self, spacing: f64) -> Vec<LegPoint> {
        let mut points = Vec::new();
        let mut driven = 0.0;
        for (index, &(start, arc)) in self.arcs.iter().enumerate() {
            let steps = (arc.length.abs() / spacing.max(LEAST_SPACING)).ceil().max(1.0);
            let is_last = index + 1 == self.arcs.len();
            for step in 0..steps as usize + usize::from(is_last) {
                let part = arc.part(step as f64 / steps);
                let frame = start.after(part);
                let place = self.origin + frame.position.coords;
                points.push(LegPoint {
                    pose: Pose::new(place.x, place.y, frame.yaw),
                    curvature: arc.curvature,
                    distance: driven + part.length.abs(),
                });
            }
            driven += arc.length.abs();
        }
        points
    }
}
