//! What can still be done about an object when firm braking may no longer do.

use path_core::{Object, Outline, STATIONARY_SPEED, Stop, StopReason};

use crate::model::drive::Drive;
use crate::model::forecast::Forecast;
use crate::model::resolve::AT_PLACE;
use crate::objects::decision::Occupancy;
use crate::objects::region::Region;
use crate::objects::standing::Sweep;

/// Metres between the places at which the body is tried against a region, and how many there are.
const PROBE_STEP: f64 = 0.1;
const PROBES: u32 = 80;
/// A vehicle at rest that is less than this many metres into another's way does not set off across it.
const NOSE: f64 = 1.5;
/// Passing within this many seconds of another is a collision.
pub(super) const COLLISION_TIME: f64 = 0.25;
/// Seconds until an unconfirmed object is confirmed or gone.
const CONFIRMATION_TIME: f64 = 0.2;

/// Brakes for what may be a ghost no harder than keeps the stop possible once it is confirmed. Where
/// no braking can, it brakes firmly until then.
pub(super) fn heed_unconfirmed(
    drive: &mut Drive<'_>,
    sweep: &Sweep<'_>,
    object: &Object,
) -> Option<Stop> {
    let (pace, now, touch) = (drive.pace, drive.now, sweep.contact(object, 0.0)?);
    let along = object.velocity.dot(&drive.path.at(touch).direction).max(0.0);
    let room = drive.course.distance(touch) + along * along / (2.0 * pace.params.lead_deceleration);
    let (hardest, lost) = (pace.hard(), now.speed * CONFIRMATION_TIME);
    let lacking = (hardest.distance(now.speed, 0.0, 0.0) + lost - room) / lost;
    if lacking.is_nan() || lacking <= 0.0 {
        return None;
    }
    let braking =
        if lacking <= 1.0 { lacking * hardest.deceleration } else { pace.firm().deceleration };
    drive.now.acceleration = now.acceleration.min(-braking);
    Some(
        Stop::new(
            touch.min(drive.course.station(hardest.distance(now.speed, 0.0, 0.0))),
            StopReason::Obstacle,
        )
        .comfort_only(),
    )
}

/// The station to stay before, for a vehicle that would come within `margin` of an object in `region`. `None` if it is better to go on.
pub(super) fn last_stop(
    drive: &Drive<'_>,
    margin: f64,
    region: &Region<'_>,
    forecast: &Forecast,
    is_guess: bool,
) -> Option<f64> {
    let Drive { pace, course, now, path, .. } = drive;
    let [firm, hardest] = [pace.firm(), pace.emergency()]
        .map(|braking| course.station(braking.distance(now.speed, now.acceleration, 0.0)));
    let entry = region.rows.iter().map(|row| row.from).fold(f64::INFINITY, f64::min);
    let with_margin = firm + pace.params.obstacle_margin;
    if entry >= with_margin {
        return Some(entry);
    }

    // A region ignores how the body is turned, so from here on the true rectangles decide.
    let rows = || region.rows.iter().zip(&region.outlines);
    let hits = |(row, outline): (&Occupancy, &Outline<'_>), place: f64, margin: f64| {
        row.from - 1.0 < place && place < row.to + 1.0 && {
            let point = path.at(place);
            outline.is_within(&pace.vehicle.footprint(point.position, point.direction), margin)
        }
    };
    let places = (0..=PROBES).map(|probe| entry.max(now.station) + PROBE_STEP * f64::from(probe));
    let clear = places
        .take_while(|&place| !rows().any(|found| hits(found, place, PROBE_STEP / 2.0)))
        .last();
    // A stop that has only just slipped out of reach is kept, unless the body stays clear beyond it.
    if entry >= firm - AT_PLACE {
        return Some(clear.map_or(entry, |clear| clear.min(with_margin).max(entry)));
    }
    if clear.is_some_and(|clear| clear >= firm) {
        return clear;
    }
    let station = |time: f64| forecast.at_time(time).station;
    let collisions = |station: &dyn Fn(f64) -> f64, slack: f64, margin: f64| {
        let is_hit = |found: &(&Occupancy, &Outline<'_>)| {
            [-slack, 0.0, slack].iter().any(|off| hits(*found, station(found.0.time + off), margin))
        };
        rows().filter(is_hit).map(|found| *found.0).collect::<Vec<Occupancy>>()
    };
    // Against one who comes head on, a near miss is better than standing in its path.
    let is_head_on = region.first().speed < 0.0;
    let (slack, margin) = if is_head_on { (0.0, 0.0) } else { (COLLISION_TIME, margin / 2.0) };
    let going_on = collisions(&station, slack, margin);
    if region.is_guess(going_on.first()?.time) || is_guess {
        return is_head_on.then_some(firm);
    }
    // Braking does nothing against one who pulls away, and makes it worse against what comes from behind or from the side.
    let lessens = |row: &Occupancy| {
        let is_at_nose = now.speed < STATIONARY_SPEED && row.from + NOSE > now.station;
        is_at_nose
            || (row.from > now.station
                && (row.speed < 0.0 || station(row.time - COLLISION_TIME) < row.from))
    };
    if clear.is_some_and(|clear| clear >= hardest) {
        return clear;
    }
    let closing = going_on.iter().find(|row| row.speed < now.speed || now.speed < STATIONARY_SPEED);
    // One who crosses at a right angle leaves no clear place beyond the entry.
    if closing.is_some() && entry >= hardest {
        return Some(entry);
    }
    let deceleration = pace.emergency().deceleration;
    let braked = |time: f64| {
        let time = time.clamp(0.0, now.speed / deceleration);
        course.station(time * (now.speed - deceleration * time / 2.0))
    };
    let touches = |station: &dyn Fn(f64) -> f64| !collisions(station, 0.0, 0.0).is_empty();
    let is_better = closing.is_some_and(lessens)
        || collisions(&braked, slack, margin).is_empty()
        || (touches(&station) && !touches(&braked));
    is_better.then_some(hardest)
}
