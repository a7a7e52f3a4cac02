//! The final check: the swept body against the road and the standing objects.

use std::ops::Range;

use drivable_area::Edge;
use path_core::internal::TOWARDS_CENTRE;
use path_core::{Side, Sides, overlap};
use shift_line::{Lateral, Shifter};

use crate::envelope::Envelope;
use crate::obstacle::Obstacle;
use crate::scene::Scene;

/// Less than this, in metres, is rounding: no shift, or no loss of margin.
pub(crate) const TOLERANCE: f64 = 0.02;
/// In a squeeze, and with its corners while shifting, the body may use this share of
/// `road_shoulder_safety_margin`.
const SQUEEZE_SHARE: f64 = 0.5;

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

#[doc(hidden)]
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
    pub fn reach(&self, lateral: Lateral, station: f64, side: Side) -> f64 {
        self.reach_between(
            &self.body(lateral, station),
            side,
            -self.vehicle.rear(),
            self.vehicle.front(),
        )
    }

    /// The gap to the road's edge that a squeeze keeps.
    pub fn least_road_margin(&self) -> f64 {
        (1.0 - SQUEEZE_SHARE) * self.rules.shape.lateral.road_shoulder_safety_margin
    }

    /// Whether the shifted body stays on the usable road along `stations`, or on what is paved on
    /// the side `paved`. Where the unshifted body would not either, as in a tight corner, that is
    /// the optimiser's business.
    pub fn stays_on_road(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        paved: Option<Side>,
    ) -> bool {
        let margin = self.least_road_margin();
        let narrowest = Sides::from_fn(|side| {
            let edge = if paved == Some(side) { Edge::Paved } else { Edge::Usable };
            self.area.distance_to(edge, side, self.covered(stations))
        });
        self.steps(stations).all(|station| {
            let lateral = shifter.at(station);
            let side = Side::of(lateral.offset);
            let body = self.body(lateral, station);
            let reach = self.reach_between(&body, side, -self.vehicle.rear(), self.vehicle.front());
            let fits = reach <= narrowest[side] - margin.max(TOLERANCE)
                || if paved == Some(side) {
                    // A vehicle that starts or ends at the kerb is as close to it as it was put.
                    let at_kerb = (side.sign() * shifter.base())
                        .max(side.sign() * shifter.last_offset())
                        + self.vehicle.extent(side);
                    let edge = self.edge_beside(Edge::Paved, side, station);
                    reach <= edge - TOLERANCE
                        || (at_kerb <= edge + margin && reach <= at_kerb + margin)
                } else {
                    reach
                        <= self.edge_beside(Edge::Usable, side, station) - margin + TOLERANCE / 2.0
                };
            lateral.offset * body.curvature <= TOWARDS_CENTRE
                && (fits
                    || reach
                        <= self.reach(Lateral::default(), station, side) + margin.max(TOLERANCE))
        })
    }

    /// Whether the shifted body keeps clear of every standing object along `stations`.
    /// `is_passed` tells the targets that the shift is for.
    pub fn keeps_clear(
        &self,
        shifter: &Shifter,
        stations: &Range<f64>,
        obstacles: &[Obstacle],
        is_passed: impl Fn(&Obstacle) -> bool,
    ) -> bool {
        let covered = self.covered(stations);
        obstacles.iter().filter(|o| overlap(&o.envelope.stations, &covered)).all(|obstacle| {
            let (required, gaps) = (obstacle.required_gap(self), || {
                self.gaps(shifter, stations, &obstacle.envelope, obstacle.side)
            });
            if is_passed(obstacle) {
                self.is_plainly_clear(shifter, obstacle, required)
                    || gaps().all(|(_, gap)| gap >= required - TOLERANCE)
            } else if obstacle.is_moving() {
                true
            } else if obstacle.blocks(self, 0.0) {
                // What blocks the lane and is not a target is never passed.
                gaps().all(|(station, _)| shifter.at(station).offset.abs() < TOLERANCE)
            } else {
                // From anything else, the vehicle may keep the gap that it would have had anyway.
                let anyway = |station: f64| {
                    self.gap(Lateral::default(), station, &obstacle.envelope, obstacle.side)
                };
                self.is_plainly_clear(shifter, obstacle, required)
                    || gaps().all(|(station, gap)| gap >= required.min(anyway(station)) - TOLERANCE)
            }
        })
    }

    /// Each station within `stations` at which the body is beside a box on `side`, and the gap there.
    pub fn gaps<'s>(
        &'s self,
        shifter: &'s Shifter,
        stations: &Range<f64>,
        outline: &'s Envelope,
        side: Side,
    ) -> impl Iterator<Item = (f64, f64)> + use<'s> {
        let span = &outline.stations;
        let beside = stations.start.max(span.start - self.vehicle.front())
            ..stations.end.min(span.end + self.vehicle.rear());
        self.steps(&beside)
            .map(move |station| (station, self.gap(shifter.at(station), station, outline, side)))
    }

    fn gap(&self, lateral: Lateral, station: f64, outline: &Envelope, side: Side) -> f64 {
        let body = self.body(lateral, station);
        // On a slope, the body's side lies ahead of its axis or behind it.
        let ahead = |end: f64| {
            let along = end - station + side.sign() * self.vehicle.extent(side) * body.sine;
            (along / body.cosine).clamp(-self.vehicle.rear(), self.vehicle.front())
        };
        outline.inner(side)
            - self.reach_between(
                &body,
                side,
                ahead(outline.stations.start),
                ahead(outline.stations.end),
            )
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
        obstacle.least_shift(shifter, f64::MIN) - swing >= obstacle.shift_for(self, gap)
    }

    /// Both ends of `stations`, and even steps between.
    pub fn steps(&self, stations: &Range<f64>) -> impl Iterator<Item = f64> + use<> {
        let (start, length) = (stations.start, stations.end - stations.start);
        let count = (length / self.rules.resolution).ceil().max(1.0);
        (0..if length < 0.0 { 0 } else { count as usize + 1 })
            .map(move |i| start + length * i as f64 / count)
    }
}
