//! What can still be done about an object when the maximum deceleration may no longer do.

use path_core::{Object, STATIONARY_SPEED, Stop, StopReason, Subject};

use crate::model::drive::Drive;
use crate::model::forecast::Forecast;
use crate::model::resolve::AT_PLACE;
use crate::objects::region::Region;
use crate::objects::standing::Sweep;

/// Metres between the places at which the body is tried against a region, and how many there are.
const PROBE_STEP: f64 = 0.1;
const PROBES: u32 = 80;
/// A vehicle at rest that is less than this many metres into another's way does not set off across it.
const NOSE: f64 = 1.5;
/// Passing within this many seconds of another is a collision.
pub(super) const COLLISION_TIME: f64 = 0.25;
/// Seconds between the moments at which two motions are compared.
const GAP_STEP: f64 = 0.1;
/// Braking that has not begun takes this many seconds to bite.
const BITE_TIME: f64 = 0.2;

/// Brakes for what may be a ghost no harder than keeps the stop possible once it is confirmed. Where
/// no braking can, it brakes at the maximum deceleration until then.
pub(super) fn heed_unconfirmed(
    drive: &mut Drive<'_>,
    sweep: &Sweep<'_>,
    object: &Object,
) -> Option<Stop> {
    let Drive { pace, now, .. } = *drive;
    let touch = sweep.contact(object, 0.0)?;
    let along = object.velocity.dot(&drive.path.at(touch).direction).max(0.0);
    let room = drive.course.distance(touch) + pace.lead_stop(along);
    let hardest = pace.hard();
    let lost = now.speed * pace.delays.confirmation_time();
    let lacking = (hardest.distance(now.speed, 0.0, 0.0) + lost - room) / lost;
    if lacking.is_nan() || lacking <= 0.0 {
        return None;
    }
    let braking =
        if lacking <= 1.0 { lacking * hardest.deceleration } else { pace.firm().deceleration };
    drive.now.acceleration = now.acceleration.min(-braking);
    let station = touch.min(drive.course.station(hardest.distance(now.speed, 0.0, 0.0)));
    Some(Stop::new(station, StopReason::Obstacle).about(Subject::Object(object.id)).comfort_only())
}

/// A conflict that the vehicle's forecast runs into.
pub(super) struct Conflict<'a> {
    pub drive: &'a Drive<'a>,
    pub region: &'a Region<'a>,
    pub forecast: &'a Forecast,
    /// How close the object may come, in metres.
    pub margin: f64,
    /// Whether the vehicle gave way to it in the last cycle.
    pub is_yielding: bool,
    pub is_extrapolated: bool,
}

/// The closest that a motion comes to the object.
struct Closest {
    gap: f64,
    time: f64,
}

impl Conflict<'_> {
    /// The station to stay before. `None` if it is better to go on.
    pub(super) fn last_stop(&self) -> Option<f64> {
        let Drive { pace, course, now, .. } = self.drive;
        let [at_maximum, hardest] = [pace.firm(), pace.emergency()]
            .map(|braking| course.station(braking.distance(now.speed, now.acceleration, 0.0)));
        let entry = self.entry();
        let with_margin = at_maximum + pace.params.obstacle_margin;
        if entry >= with_margin {
            return Some(entry);
        }

        // A region ignores how the body is turned, so from here on the true rectangles decide.
        let clear = self.last_clear_place(entry);
        // A stop that has only just slipped out of reach is kept, unless the body stays clear beyond it.
        if entry >= at_maximum - AT_PLACE {
            return Some(clear.map_or(entry, |clear| clear.min(with_margin).max(entry)));
        }
        if clear.is_some_and(|clear| clear >= at_maximum) {
            return clear;
        }
        // One who crosses at a right angle leaves no clear place beyond the entry.
        let short_of_way = Some(clear.unwrap_or(entry)).filter(|&place| place >= hardest);
        let is_head_on = self.region.first().speed < 0.0;
        // An extrapolated prediction gets no hard braking, so keeping to a stop for it would end in
        // the other's way.
        let keeps_yielding =
            self.is_yielding && !self.region.runs_against() && !self.is_extrapolated;
        if keeps_yielding && short_of_way.is_some() {
            return short_of_way;
        }

        // Against one who comes head on, a near miss is better than standing in its path.
        let slack = if is_head_on { 0.0 } else { COLLISION_TIME };
        let enough = if is_head_on { 0.0 } else { self.margin };
        let driven = |time: f64| self.forecast.at_time(time);
        let going_on = |time: f64| (driven(time).station, driven(time).speed);
        let nearest = self.closest(slack, going_on);
        if nearest.gap > enough && !keeps_yielding {
            return None;
        }
        let left = self.closest(0.0, going_on).gap;
        let stands_in_time = now.speed * nearest.time > 2.0 * course.distance(at_maximum);
        // For a person, even a touch of the flank is safer at rest.
        let hits_person = left <= 0.0 && self.region.course.object().class.is_person();
        if hits_person && (stands_in_time || now.speed < STATIONARY_SPEED) {
            return match short_of_way {
                Some(place) if !self.is_extrapolated => Some(place),
                _ => Some(with_margin),
            };
        }
        // Against one who comes head on, there is no more to do than to stand by then.
        if self.is_extrapolated
            || self.region.is_extrapolated(nearest.time)
            || (is_head_on && stands_in_time)
        {
            return is_head_on.then_some(with_margin);
        }
        let is_better = self.closest(0.0, |time| self.braked(time)).gap > left
            || (left <= 0.0 && (is_head_on || self.braking_lessens(nearest.time)));
        short_of_way.or(is_better.then_some(hardest))
    }

    /// The metres that a stop before `touch` may take: all but a margin if that spares hard braking,
    /// and in any case those of the hardest.
    pub(super) fn furthest(&self, touch: f64) -> f64 {
        let Drive { pace, course, now, .. } = self.drive;
        let [at_maximum, hardest] = [pace.firm(), pace.emergency()]
            .map(|braking| braking.distance(now.speed, now.acceleration, 0.0));
        let room = course.distance(touch);
        if at_maximum <= room { (room - pace.params.obstacle_margin).max(hardest) } else { hardest }
    }

    /// The station at which the body comes into the object's way. A long nose in a bend does so
    /// before the region begins.
    fn entry(&self) -> f64 {
        let begins = self.region.rows.iter().map(|row| row.from).fold(f64::INFINITY, f64::min);
        let places = (0..=PROBES).map(|probe| begins - PROBE_STEP * f64::from(probe));
        let mut ahead = places.take_while(|&place| place > self.drive.now.station);
        ahead.find(|&place| !self.is_in_way(place)).unwrap_or(begins)
    }

    /// The last place from `entry` on at which the body is out of the object's way.
    fn last_clear_place(&self, entry: f64) -> Option<f64> {
        let first = entry.max(self.drive.now.station);
        let places = (0..=PROBES).map(|probe| first + PROBE_STEP * f64::from(probe));
        places.take_while(|&place| !self.is_in_way(place)).last()
    }

    /// Whether the object would ever touch a body that stood at `station`.
    fn is_in_way(&self, station: f64) -> bool {
        let point = self.drive.path.at(station);
        let body = self.drive.pace.vehicle.footprint(point.position, point.direction);
        self.region.outlines.iter().any(|outline| outline.is_within(&body, PROBE_STEP / 2.0))
    }

    /// For a vehicle whose station and speed are `motion`, if the two meet up to `slack` seconds sooner or later.
    fn closest(&self, slack: f64, motion: impl Fn(f64) -> (f64, f64)) -> Closest {
        let Drive { pace, path, .. } = self.drive;
        let start = (self.region.first().time - 2.0 * COLLISION_TIME).max(0.0);
        let count = ((self.region.last().time + 2.0 * COLLISION_TIME - start) / GAP_STEP) as u32;
        let mut closest = Closest { gap: f64::INFINITY, time: start };
        for time in (0..=count).map(|step| start + GAP_STEP * f64::from(step)) {
            let outline = self.region.course.outline_at(time);
            let (station, speed) = motion(time);
            let closing = speed - outline.velocity().dot(&path.at(station).direction);
            for off in [-slack, 0.0, slack] {
                let point = path.at(station + off * closing);
                let body = pace.vehicle.footprint(point.position, point.direction);
                let gap = outline.distance(&body);
                if gap < closest.gap {
                    closest = Closest { gap, time };
                }
            }
            if closest.gap <= 0.0 {
                break;
            }
        }
        closest
    }

    /// The station and the speed after `time` seconds of full braking.
    fn braked(&self, time: f64) -> (f64, f64) {
        let Drive { pace, course, now, .. } = self.drive;
        let deceleration = pace.emergency().deceleration;
        let delay = if self.is_yielding { 0.0 } else { BITE_TIME.min(time) };
        let braking = (time - delay).min(now.speed / deceleration);
        let distance = now.speed * (delay + braking) - deceleration * braking * braking / 2.0;
        (course.station(distance), now.speed - deceleration * braking)
    }

    /// Whether braking softens a collision at `time`. It does nothing against one who pulls away, and
    /// makes it worse against what comes from behind or from the side.
    fn braking_lessens(&self, time: f64) -> bool {
        let now = self.drive.now;
        let rows = &self.region.rows;
        let row = &rows[rows.partition_point(|row| row.time < time).min(rows.len() - 1)];
        if now.speed < STATIONARY_SPEED {
            return row.from + NOSE > now.station;
        }
        let is_ahead = self.forecast.at_time(row.time - COLLISION_TIME).station < row.from;
        row.speed < now.speed && row.from > now.station && is_ahead
    }
}
