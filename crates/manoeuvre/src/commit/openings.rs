//! Where, and how far, the drivable area opens for a manoeuvre.
//!
//! An opening reaches only a little beyond the shifted body. The optimiser would otherwise be free
//! to use the whole next lane, where no safety check has looked.

use std::ops::Range;

use drivable_area::{Edge, Opening};
use path_core::{Side, overlap};
use shift_line::Shifter;

use crate::OPTIMISER_ROOM;
use crate::commit::commitment::Commitment;
use crate::scene::Scene;

/// Each line's opening narrows in this many steps.
const STEPS: usize = 4;
/// After a manoeuvre is dropped, the area stays open for this many seconds, and at least this many
/// vehicle lengths, so that the vehicle can swing back in.
const SETTLING_TIME: f64 = 4.0;
const SETTLING_LENGTHS: f64 = 2.0;

impl Commitment {
    /// Where the drivable area has to take in other lanes.
    pub fn openings(&self) -> &[Opening] {
        &self.openings
    }

    /// Works out its [`openings`](Self::openings), once it has been chosen in place of `before`. Those
    /// of `before` that the vehicle is about to use stay.
    pub fn commit(&mut self, scene: &Scene<'_>, before: &Self) {
        self.openings = before.settling_openings(scene);
        let length = scene.vehicle.length();
        // On the inside of a bend, the tail reaches back more stations than metres.
        let behind = scene.now.station - scene.vehicle.rear() - length;
        let kerb = (self.last_offset() != 0.0).then_some(scene.area.route().goal() + length);
        for stations in pieces(&self.shifter, behind, kerb) {
            let is_paved =
                self.tag_before(stations.end).is_none_or(|tag| tag.intent.may_use_paved());
            for side in Side::BOTH {
                let Some(mut opening) = opening(scene, &self.shifter, side, &stations) else {
                    continue;
                };
                opening.is_paved = is_paved;
                let Range { start, end } = opening.stations;
                let is_within = |old: &Opening| {
                    start <= old.stations.start.max(behind) && old.stations.end <= end
                };
                self.openings
                    .retain(|old| old.side != side || old.reach > opening.reach || !is_within(old));
                self.openings.push(opening);
            }
        }
    }

    /// What stays open when these lines are replaced. A move that has not begun keeps only the next
    /// second's, since the optimiser would otherwise cut a corner into the traffic that it yields to.
    fn settling_openings(&self, scene: &Scene<'_>) -> Vec<Opening> {
        let imminent = scene.covered(&(scene.now.station..scene.now.station + scene.now.speed));
        if !self.openings.iter().any(|opening| overlap(&opening.stations, &imminent)) {
            return Vec::new();
        }
        let length = scene.vehicle.length();
        let is_cancelled =
            self.moves(scene.now.station).next().is_some() && self.under_way(scene).is_none();
        let settling = if is_cancelled {
            0.0
        } else {
            (SETTLING_TIME * scene.now.speed).max(SETTLING_LENGTHS * length)
        };
        let mut openings = self.openings.clone();
        openings.retain_mut(|opening| {
            opening.stations.end = opening.stations.end.min(imminent.end + settling);
            !opening.stations.is_empty()
        });
        openings
    }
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

/// The opening that the body needs on `side` while the rear axle is within `stations`.
fn opening(
    scene: &Scene<'_>,
    shifter: &Shifter,
    side: Side,
    stations: &Range<f64>,
) -> Option<Opening> {
    let mut offset = f64::MIN;
    let mut swing: f64 = 0.0;
    for station in [stations.start, stations.start.midpoint(stations.end), stations.end] {
        let lateral = shifter.at(station);
        let slope = side.sign() * lateral.slope;
        offset = offset.max(side.sign() * lateral.offset);
        swing = swing.max(slope * scene.vehicle.front()).max(-slope * scene.vehicle.rear());
    }
    // The vehicle may still be off its lines, as after a tight turn.
    if stations.start < scene.now.station + scene.vehicle.front() {
        let nose = scene.lateral.offset + scene.lateral.slope * scene.vehicle.front();
        swing = swing.max(side.sign() * nose - offset);
    }
    let reach = offset + swing + scene.half_width(side, stations) + OPTIMISER_ROOM;
    let covered = scene.covered(stations);
    let is_needed =
        offset > 0.0 && reach > scene.area.distance_to(Edge::Lane, side, covered.clone());
    is_needed.then(|| Opening::new(side, covered).with_reach(reach))
}
