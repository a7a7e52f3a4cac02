//! Where a commitment has the body out of its lane.

use drivable_area::Edge;
use path_core::Side;
use shift_line::Lateral;

use crate::TOLERANCE;
use crate::commit::commitment::{Commitment, Intent, uses};
use crate::scene::Scene;

/// A body within this many metres of its lane's line may be on either side of it: the controller's error.
pub const AT_LINE: f64 = 0.1;
/// A vehicle no more than this many metres out of its place is in nobody's way.
pub(crate) const IN_LANE: f64 = 0.25;
/// The vehicle stands this many metres clear of where a line has it out of its lane, since the later
/// stages round the line off.
const ROUNDED_OFF: f64 = 1.0;

impl Commitment {
    /// If the body is out of its lane with the rear axle at `station`, the station at which it is back.
    pub fn back_in_lane(&self, station: f64) -> Option<f64> {
        self.out_of_lane.iter().find(|span| span.contains(&station)).map(|span| span.end)
    }

    /// The intent of its move at `station`, if that joins the lane and the body is still outside.
    pub fn joining(&self, station: f64) -> Option<Intent> {
        let intent = self.moves(station).next()?.intent;
        (intent.joins_lane() && self.back_in_lane(station).is_some()).then_some(intent)
    }

    /// How far the body will be over its lane's line at `station`, just ahead: negative if it is not.
    pub(crate) fn overhang(&self, scene: &Scene<'_>, station: f64) -> f64 {
        let here = scene.now.station;
        let mut most = f64::MIN;
        for side in Side::BOTH {
            let ahead = self.lines().iter().filter(|line| line.end() > here);
            let mut near = ahead.take_while(|line| {
                line.from() != 0.0 || line.start() <= station + scene.vehicle.front()
            });
            if near.any(|line| uses(line, side)) {
                most = most
                    .max(self.beyond(scene, Edge::Lane, side, station) + self.lead(scene, side));
            }
        }
        most
    }

    /// How much further to `side` the body is than its lines have it: the later stages round off a shift's start.
    pub(crate) fn lead(&self, scene: &Scene<'_>, side: Side) -> f64 {
        let here = scene.now.station;
        (scene.reach(scene.lateral, here, side) - scene.reach(self.at(here), here, side)).max(0.0)
    }

    /// How far the lines alone take the body beyond `edge` on `side`, with the rear axle at `station`.
    pub(crate) fn beyond(&self, scene: &Scene<'_>, edge: Edge, side: Side, station: f64) -> f64 {
        let unshifted = scene.reach(Lateral::default(), station, side) + TOLERANCE;
        scene.reach(self.at(station), station, side)
            - scene.edge_beside(edge, side, station).max(unshifted)
    }

    /// Works out the spans in which the vehicle had better not stand.
    pub(crate) fn find_spans(&mut self, scene: &Scene<'_>) {
        let here = scene.now.station;
        let is_out = |station: &f64| {
            let offset = self.at(*station).offset;
            offset != 0.0
                && self.beyond(scene, Edge::Lane, Side::of(offset), *station)
                    > -AT_LINE.min(offset.abs())
        };
        let returning = self.moves(here).filter(|run| self.lines()[run.lines.end - 1].to() == 0.0);
        let spans = returning.filter_map(|run| {
            let is_off_centre = self.lines()[run.lines.start].from() != 0.0;
            let from = if is_off_centre { here } else { run.stations.start.max(here) };
            let mut out = scene.steps(&(from..run.stations.end)).filter(is_out);
            let first = out.next()?;
            let last = out.next_back().unwrap_or(first);
            // A vehicle that is outside its lane already has no place before that to stand.
            let before =
                if first > here { ROUNDED_OFF } else { scene.vehicle.front() + ROUNDED_OFF };
            Some(first - before..last + ROUNDED_OFF)
        });
        self.out_of_lane = spans.collect();
    }
}
