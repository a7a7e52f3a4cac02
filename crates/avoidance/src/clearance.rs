//! The final check: the swept body against the usable road and the standing objects.

use std::ops::Range;

use drivable_area::Edge;
use path_core::Side;
use path_core::internal::{TOWARDS_CENTRE, overlap};
use shift_line::{Lateral, Shifter};

use crate::Verdict;
use crate::scene::{Obstacle, Scene};

/// Less than this, in metres, is rounding: no shift, or no loss of margin.
const TOLERANCE: f64 = 0.01;
/// While shifting, the body's corners may use this share of `road_shoulder_safety_margin`.
const CORNER_SHARE: f64 = 0.5;

/// The body at one station, in the reference line's coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Body {
    offset: f64,
    /// Of its angle to the reference line.
    sine: f64,
    cosine: f64,
    /// Of the reference line.
    curvature: f64,
}

impl Scene<'_> {
    #[inline]
    pub(crate) fn body(&self, lateral: Lateral, station: f64) -> Body {
        let cosine = 1.0 / (1.0 + lateral.slope * lateral.slope).sqrt();
        let curvature = self.line().stretch(station..station)[0].curvature;
        Body { offset: lateral.offset, sine: lateral.slope * cosine, cosine, curvature }
    }

    /// How far `side` of the body reaches out from the reference line, between two distances
    /// ahead of the rear axle.
    #[inline]
    fn reach_between(&self, body: &Body, side: Side, from: f64, to: f64) -> f64 {
        let at = |ahead: f64| {
            side.sign() * (body.offset + ahead * (body.sine - body.curvature * ahead / 2.0))
        };
        at(from).max(at(to)).max(at(0.0_f64.max(from).min(to)))
            + self.vehicle.extent(side) * body.cosine
    }

    /// How far `side` of the whole body reaches out from the reference line.
    #[inline]
    pub(crate) fn reach(&self, body: &Body, side: Side) -> f64 {
        self.reach_between(body, side, -self.vehicle.rear(), self.vehicle.front())
    }

    /// Whether the shifted body stays on the usable road along `stations`. Where the unshifted body
    /// would not either, as in a tight corner, that is the optimiser's business.
    pub(crate) fn stays_on_road(&self, shifter: &Shifter, stations: &Range<f64>) -> bool {
        let margin =
            (1.0 - CORNER_SHARE) * self.params.avoidance.lateral.road_shoulder_safety_margin;
        self.steps(stations).all(|station| {
            let body = self.body(shifter.at(station), station);
            let side = Side::of(body.offset);
            let reach = self.reach(&body, side);
            let unshifted =
                || self.reach(&Body { offset: 0.0, sine: 0.0, cosine: 1.0, ..body }, side);
            let edge = self.area.distance_to(Edge::Usable, side, self.covered(&(station..station)));
            body.offset * body.curvature <= TOWARDS_CENTRE
                && (reach <= edge - margin + TOLERANCE
                    || reach <= unshifted() + margin.max(TOLERANCE))
        })
    }

    /// Whether the shifted body keeps clear of every standing object along `stations`.
    /// `is_passed` tells the targets that the shift is for.
    pub(crate) fn keeps_clear(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        obstacles: &[Obstacle],
        is_passed: impl Fn(&Obstacle) -> bool,
    ) -> bool {
        let covered = self.covered(stations);
        let near = obstacles
            .iter()
            .filter(|o| o.verdict != Verdict::Behind && overlap(&o.envelope.stations, &covered));
        near.into_iter()
            .all(|obstacle| self.keeps_clear_of(shifter, stations, obstacle, is_passed(obstacle)))
    }

    fn keeps_clear_of(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        obstacle: &Obstacle,
        is_passed: bool,
    ) -> bool {
        let (side, span) = (obstacle.side, &obstacle.envelope.stations);
        let (front, rear) = (self.vehicle.front(), self.vehicle.rear());
        let beside = stations.start.max(span.start - front)..stations.end.min(span.end + rear);
        let is_forbidden = !is_passed && self.is_blocked_by(obstacle, 0.0);
        if !is_forbidden && self.is_plainly_clear(shifter, &beside, obstacle) {
            return true;
        }
        self.steps(&beside).all(|station| {
            let lateral = shifter.at(station);
            let gap = |lateral: Lateral| {
                let (from, to) =
                    ((span.start - station).max(-rear), (span.end - station).min(front));
                obstacle.envelope.inner(side)
                    - self.reach_between(&self.body(lateral, station), side, from, to)
            };
            // What blocks the lane and is not a target is never passed. From what does not block
            // it, the vehicle may keep the gap that it would have had anyway.
            match (is_forbidden, is_passed) {
                (true, _) => lateral.offset.abs() < TOLERANCE,
                (_, true) => gap(lateral) >= obstacle.hard - TOLERANCE,
                _ => gap(lateral) >= obstacle.hard.min(gap(Lateral::default())) - TOLERANCE,
            }
        })
    }

    /// A quick bound: the gap is wide enough at the worst offset, slope and bend taken together.
    fn is_plainly_clear(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        obstacle: &Obstacle,
    ) -> bool {
        let towards = |station: f64| obstacle.side.sign() * shifter.at(station).offset;
        let (mut offset, mut slope) = (towards(stations.start).max(towards(stations.end)), 0.0_f64);
        for line in shifter
            .lines()
            .iter()
            .filter(|line| line.start() < stations.end && line.end() > stations.start)
        {
            offset = offset.max(towards(line.end().min(stations.end)));
            slope = slope.max(2.0 * line.shift().abs() / line.length());
        }
        let swing = slope * self.vehicle.front().max(self.vehicle.rear());
        obstacle.envelope.inner(obstacle.side)
            - offset
            - swing
            - self.half_width(obstacle.side, stations)
            >= obstacle.hard
    }

    /// Both ends of `stations`, and even steps between.
    pub(crate) fn steps(&self, stations: &Range<f64>) -> impl Iterator<Item = f64> + use<> {
        let (start, length) = (stations.start, stations.end - stations.start);
        let count = (length / self.params.resample_interval_for_planning).ceil().max(1.0);
        (0..if length < 0.0 { 0 } else { count as usize + 1 })
            .map(move |i| start + length * i as f64 / count)
    }
}
