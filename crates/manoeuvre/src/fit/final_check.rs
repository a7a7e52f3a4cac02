//! The final check of a fit: the swept body against the road and the obstacles' envelopes.

use std::ops::Range;

use drivable_area::Edge;
use path_core::internal::TOWARDS_CENTRE;
use path_core::{Side, Sides, overlap};
use shift_line::{Lateral, Shifter};

use crate::TOLERANCE;
use crate::commit::passage::least_shift;
use crate::obstacle::Obstacle;
use crate::scene::Scene;

/// The most steps along one stretch: 30 km at the default resolution.
const MOST_STEPS: f64 = 1e5;

/// The body at one station, in the reference line's coordinates.
#[derive(Debug, Clone, Copy)]
struct Body {
    offset: f64,
    /// Of its angle to the reference line.
    sine: f64,
    cosine: f64,
    /// Of the reference line.
    curvature: f64,
}

impl Scene<'_> {
    #[inline]
    fn body(&self, lateral: Lateral, station: f64) -> Body {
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
    pub(crate) fn reach(&self, lateral: Lateral, station: f64, side: Side) -> f64 {
        self.reach_between(
            &self.body(lateral, station),
            side,
            -self.vehicle.rear(),
            self.vehicle.front(),
        )
    }

    /// Whether the shifted body stays on the usable road along `stations`, or on what is passable on
    /// the side `paved`. Where the unshifted body would not either, as in a tight corner, that is
    /// the optimiser's business.
    pub(crate) fn stays_on_road(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        paved: Option<Side>,
    ) -> bool {
        let margin = self.rules.least_road_margin();
        let edges =
            Sides::from_fn(|side| if paved == Some(side) { Edge::Passable } else { Edge::Usable });
        let narrowest =
            Sides::from_fn(|side| self.area.distance_to(edges[side], side, self.covered(stations)));
        let furthest = |side: Side, station: f64| {
            let edge = self.edge_beside(edges[side], side, station);
            if paved != Some(side) {
                return edge - margin + TOLERANCE / 2.0;
            }
            // A vehicle that starts or ends at the kerb is as close to it as it was put.
            let parked = (side.sign() * shifter.base()).max(side.sign() * shifter.last_offset())
                + self.vehicle.extent(side);
            if parked <= edge + margin {
                (parked + margin).max(edge - TOLERANCE)
            } else {
                edge - TOLERANCE
            }
        };
        self.steps(stations).all(|station| {
            let lateral = shifter.at(station);
            let side = Side::of(lateral.offset);
            let body = self.body(lateral, station);
            let reach = self.reach_between(&body, side, -self.vehicle.rear(), self.vehicle.front());
            let fits = reach <= narrowest[side] - margin.max(TOLERANCE)
                || reach <= furthest(side, station)
                || reach <= self.reach(Lateral::default(), station, side) + margin.max(TOLERANCE);
            fits && lateral.offset * body.curvature <= TOWARDS_CENTRE
        })
    }

    /// Whether the shifted body keeps clear of every obstacle along `stations`.
    /// `is_passed` tells the targets that the shift is for.
    pub(crate) fn keeps_clear(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        is_passed: &dyn Fn(&Obstacle) -> bool,
    ) -> bool {
        let covered = self.covered(stations);
        self.obstacles.iter().filter(|o| overlap(&o.envelope.stations, &covered)).all(|obstacle| {
            let required = obstacle.required_gap(self.tier);
            let mut gaps = self.gaps(shifter, stations, obstacle);
            if is_passed(obstacle) {
                self.is_plainly_clear(shifter, obstacle, required)
                    || gaps.all(|(_, gap)| gap >= required - TOLERANCE)
            } else if obstacle.is_moving() {
                true
            } else if obstacle.blocks_lane(self) {
                // What blocks the lane and is not a target is never passed.
                gaps.all(|(station, _)| shifter.at(station).offset.abs() < TOLERANCE)
            } else {
                // From anything else, the vehicle may keep the gap that it would have had anyway.
                let anyway = |station: f64| self.gap(Lateral::default(), station, obstacle);
                self.is_plainly_clear(shifter, obstacle, required)
                    || gaps.all(|(station, gap)| gap >= required.min(anyway(station)) - TOLERANCE)
            }
        })
    }

    /// Each station within `stations` at which the body is beside the obstacle's envelope, and the gap there.
    pub(crate) fn gaps<'s>(
        &'s self,
        shifter: &'s Shifter,
        stations: &Range<f64>,
        obstacle: &'s Obstacle,
    ) -> impl Iterator<Item = (f64, f64)> + use<'s> {
        let span = &obstacle.envelope.stations;
        let start = stations.start.max(span.start - self.vehicle.front());
        let end = stations.end.min(span.end + self.vehicle.rear());
        self.steps(&(start..end))
            .map(move |station| (station, self.gap(shifter.at(station), station, obstacle)))
    }

    fn gap(&self, lateral: Lateral, station: f64, obstacle: &Obstacle) -> f64 {
        let Obstacle { envelope, side, .. } = obstacle;
        let body = self.body(lateral, station);
        // On a slope, the body's side lies ahead of its axis or behind it.
        let ahead = |end: f64| {
            let along = end - station + side.sign() * self.vehicle.extent(*side) * body.sine;
            (along / body.cosine).clamp(-self.vehicle.rear(), self.vehicle.front())
        };
        let reach = self.reach_between(
            &body,
            *side,
            ahead(envelope.stations.start),
            ahead(envelope.stations.end),
        );
        envelope.inner(*side) - reach
    }

    /// A quick bound: the gap is wide enough at the worst offset, slope and bend taken together.
    fn is_plainly_clear(&self, shifter: &Shifter, obstacle: &Obstacle, gap: f64) -> bool {
        let beside = shifter
            .lines()
            .iter()
            .filter(|line| overlap(&(line.start()..line.end()), &obstacle.hold));
        let slope =
            beside.fold(0.0, |most, line| (2.0 * line.shift().abs() / line.length()).max(most));
        let swing = slope * self.vehicle.front().max(self.vehicle.rear());
        least_shift(shifter, obstacle, f64::MIN) - swing >= obstacle.shift_for(self, gap)
    }

    /// Both ends of `stations`, and even steps between.
    pub(crate) fn steps(
        &self,
        stations: &Range<f64>,
    ) -> impl DoubleEndedIterator<Item = f64> + use<> {
        let start = stations.start;
        let length = stations.end - start;
        let count = (length / self.rules.resolution).ceil().clamp(1.0, MOST_STEPS);
        let steps = if length >= 0.0 { count as usize + 1 } else { 0 };
        (0..steps).map(move |step| start + length * step as f64 / count)
    }
}
