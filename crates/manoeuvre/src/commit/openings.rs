//! Where, and how far, the drivable area opens for a manoeuvre.
//!
//! An opening reaches only a little beyond the shifted body. The optimiser would otherwise be free
//! to use the whole next lane, where no safety check has looked.

use std::ops::Range;

use drivable_area::{Edge, Opening};
use path_core::Side;
use shift_line::Shifter;

use crate::commit::commitment::Commitment;
use crate::scene::Scene;

/// Metres beyond the shifted body, for smoothing and for the optimiser's clearance.
const ELBOW_ROOM: f64 = 0.6;
/// Each line's opening narrows in this many steps.
const STEPS: usize = 3;
/// After a manoeuvre is dropped, the area stays open for this many seconds, and at least this many
/// vehicle lengths, so that the vehicle can swing back in.
const SETTLING_TIME: f64 = 4.0;
const SETTLING_LENGTHS: f64 = 2.0;

#[doc(hidden)]
impl Commitment {
    /// Where the drivable area has to take in other lanes.
    pub fn openings(&self) -> &[Opening] {
        &self.openings
    }

    /// Closes the area for a manoeuvre along `stations` that has not begun, as soon as the vehicle
    /// can react. Left open for settling, it would let the optimiser cut a corner into traffic.
    pub fn close(&mut self, scene: &Scene<'_>, stations: &Range<f64>) {
        let from = imminent(scene).end.max(scene.covered(stations).start);
        self.openings.retain_mut(|opening| {
            opening.stations.end = opening.stations.end.min(from);
            !opening.stations.is_empty()
        });
    }

    /// Brings the openings into line with the lines.
    pub(crate) fn reopen(&mut self, scene: &Scene<'_>) {
        let length = scene.vehicle.front() + scene.vehicle.rear();
        let here = imminent(scene);
        let settled = here.end + (SETTLING_TIME * scene.speed).max(SETTLING_LENGTHS * length);
        let in_use = self
            .openings
            .iter()
            .any(|opening| opening.stations.start < here.end && opening.stations.end > here.start);
        self.openings.retain_mut(|opening| {
            opening.stations.end = opening.stations.end.min(settled);
            in_use && !opening.stations.is_empty()
        });
        // On the inside of a bend, the tail reaches back more stations than metres.
        let behind = here.start - length;
        let kerb =
            (self.shifter.last_offset() != 0.0).then_some(scene.area.route().goal() + length);
        for stations in pieces(&self.shifter, behind, kerb) {
            let is_joining =
                kerb.is_some() || self.joins_until.is_some_and(|until| stations.start < until);
            for opening in Side::BOTH
                .into_iter()
                .filter_map(|side| opening(scene, &self.shifter, side, &stations, is_joining))
            {
                let is_within = |old: &Opening| {
                    opening.stations.start <= old.stations.start.max(behind)
                        && old.stations.end <= opening.stations.end
                };
                self.openings.retain(|old| {
                    old.side != opening.side || old.reach > opening.reach || !is_within(old)
                });
                self.openings.push(opening);
            }
        }
    }
}

/// The stations that the body covers within the next second.
fn imminent(scene: &Scene<'_>) -> Range<f64> {
    scene.covered(&(scene.station..scene.station + scene.speed))
}

/// The rear axle's stations from `from` on, in stretches over which the offset is monotonic.
fn pieces(shifter: &Shifter, from: f64, until: Option<f64>) -> Vec<Range<f64>> {
    let steps = shifter.lines().iter().flat_map(|line| {
        (0..=STEPS).map(|step| line.start() + line.length() * step as f64 / STEPS as f64)
    });
    let ends: Vec<f64> =
        [from].into_iter().chain(steps.chain(until).filter(|&station| station > from)).collect();
    ends.windows(2).map(|pair| pair[0]..pair[1]).filter(|piece| !piece.is_empty()).collect()
}

/// The opening that the body needs on `side` while the rear axle is within `stations`. A vehicle
/// that `is_joining` the lane, or the kerb, may use all that is paved.
fn opening(
    scene: &Scene<'_>,
    shifter: &Shifter,
    side: Side,
    stations: &Range<f64>,
    is_joining: bool,
) -> Option<Opening> {
    let laterals = [stations.start, stations.start.midpoint(stations.end), stations.end]
        .map(|station| shifter.at(station));
    let offset =
        laterals.iter().map(|lateral| side.sign() * lateral.offset).fold(f64::MIN, f64::max);
    let lever = |slope: f64| {
        if slope > 0.0 { slope * scene.vehicle.front() } else { -slope * scene.vehicle.rear() }
    };
    let swing =
        laterals.iter().map(|lateral| lever(side.sign() * lateral.slope)).fold(0.0, f64::max);
    let (reach, covered) =
        (offset + swing + scene.half_width(side, stations) + ELBOW_ROOM, scene.covered(stations));
    let is_needed = offset > 0.0
        && reach - ELBOW_ROOM / 2.0 > scene.area.distance_to(Edge::Lane, side, covered.clone());

    is_needed.then(|| {
        let mut opening = Opening::new(side, covered).with_reach(reach);
        opening.is_paved = is_joining;
        opening
    })
}
