//! From regions to decisions, and the stops and leads that keep to them.

use std::ops::Range;

use path_core::{Object, ObjectId, STATIONARY_SPEED, Stop, StopReason, Subject};

use crate::input::Input;
use crate::model::drive::Drive;
use crate::model::forecast::Forecast;
use crate::model::lead::{Lead, LeadState};
use crate::model::pace::REACTION_TIME;
use crate::model::resolve::NOSE_IN;
use crate::objects::decision::{Decided, Decision, Memory, Occupancy, Remembered};
use crate::objects::late::{COLLISION_TIME, Conflict, heed_unconfirmed};
use crate::objects::region::Region;
use crate::objects::standing::Sweep;

/// An object that the vehicle stops for stays in the way until it is this much further off, in
/// metres: one that stands, and one that moves, whose prediction varies from cycle to cycle.
const STANDING_HYSTERESIS: f64 = 0.05;
const MOVING_HYSTERESIS: f64 = 0.15;
/// Once the vehicle goes first, this share of the margins in time is enough to keep to that.
const TIME_HYSTERESIS: f64 = 0.5;
/// Where the two go on in one lane, this share of the margins in time will do.
const MERGE_SHARE: f64 = 0.5;
/// A vehicle that waits for another goes on only with this many seconds more to spare.
const RELEASE_TIME: f64 = 0.85;
/// Seconds before it is in the way from which one who cuts in is followed.
const CUT_IN_TIME: f64 = 3.0;
/// A queue that stays below this speed, in m/s, may stand at any moment.
const CRAWLING: f64 = 2.5;
/// Below this probability, an object more likely than not stays out of the way.
const EVEN_ODDS: f64 = 0.5;
/// Yielding to one object changes the timing towards the others, this many times at most.
const ROUNDS: usize = 3;

/// How a path would be driven among the objects, and why.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rollout {
    /// The motion, up to the first stop.
    pub forecast: Forecast,
    /// One for each object, in the input's order.
    pub decisions: Vec<Decided>,
    /// The first object that calls for a stop, even if another stop comes before it.
    pub obstacle: Option<ObjectId>,
}

pub(crate) fn decide(
    drive: &mut Drive<'_>,
    input: &Input<'_>,
    memory: &Memory,
    time: f64,
) -> Rollout {
    if input.objects.is_empty() && input.unconfirmed.is_empty() {
        return Rollout {
            forecast: drive.run(&[], input.leads),
            decisions: Vec::new(),
            obstacle: None,
        };
    }
    let sweep =
        Sweep::new(drive.path, &drive.pace.vehicle, drive.now.station, time.rem_euclid(1.0));
    let stops = input
        .unconfirmed
        .iter()
        .filter_map(|object| heed_unconfirmed(drive, &sweep, object))
        .collect();
    let drive = &*drive;
    let mut decider =
        Decider { drive, input, memory, sweep, stops, leads: input.leads.to_vec(), nearest: None };
    let mut decided = Vec::with_capacity(input.objects.len());
    let mut open = Vec::new();
    for (index, object) in input.objects.iter().enumerate() {
        let (entry, regions) = decider.place(object);
        open.extend(regions.into_iter().map(|region| (index, region)));
        decided.push(entry);
    }

    let mut forecast = drive.run(&decider.stops, &decider.leads);
    for _ in 0..ROUNDS {
        let count = open.len();
        open.retain(|(index, region)| {
            let (decision, is_settled) = decider.cross(&input.objects[*index], region, &forecast);
            decided[*index].decision = decided[*index].decision.max(decision);
            decided[*index].is_holding |= is_settled;
            !is_settled
        });
        if open.len() == count {
            break;
        }
        forecast = drive.run(&decider.stops, &decider.leads);
    }
    Rollout { forecast, decisions: decided, obstacle: decider.nearest.map(|nearest| nearest.1) }
}

struct Decider<'a> {
    drive: &'a Drive<'a>,
    input: &'a Input<'a>,
    memory: &'a Memory,
    sweep: Sweep<'a>,
    stops: Vec<Stop>,
    leads: Vec<Lead>,
    nearest: Option<(f64, ObjectId)>,
}

impl<'a> Decider<'a> {
    /// Decides what does not depend on the vehicle's timing. Returns the regions that do.
    fn place(&mut self, object: &'a Object) -> (Decided, Vec<Region<'a>>) {
        let params = &self.drive.pace.params;
        let station = self.drive.now.station;
        let mut entry = Decided {
            id: object.id,
            decision: Decision::Ignore,
            regions: Vec::new(),
            identity: object.identity(),
            is_holding: false,
        };
        if object.is_stationary() {
            let was_in_way = self.previous(object) == Decision::Stop;
            let margin =
                params.obstacle_margin + if was_in_way { STANDING_HYSTERESIS } else { 0.0 };
            if let Some(contact) = self.sweep.contact(object, margin) {
                let touch = self.sweep.contact(object, 0.0);
                let course = &self.drive.course;
                let reference = course.station(course.distance(contact) + margin);
                let stop = self.stop_within(
                    reference,
                    touch.unwrap_or(f64::MAX),
                    contact,
                    StopReason::Obstacle,
                );
                self.add_stop(object.id, stop);
                let to = contact
                    + object.length
                    + self.sweep.vehicle.front()
                    + self.sweep.vehicle.rear();
                entry.regions = vec![vec![Occupancy { time: 0.0, from: contact, to, speed: 0.0 }]];
                entry.decision = Decision::Stop;
            }
            if entry.decision == Decision::Stop || object.predictions.is_empty() {
                return (entry, Vec::new());
            }
        }
        if self.input.followers.contains(&object.id) {
            return (entry, Vec::new());
        }
        let margin = params.margin_from(object)
            + if self.was_yielding(object) { MOVING_HYSTERESIS } else { 0.0 };
        let mut regions = self.sweep.regions(object, margin, params.prediction_time);
        // Braking does not help against what is at the vehicle's tail or flank when it comes into the
        // way. But a vehicle that stands does not set off with someone about to walk into its side.
        let waits = object.class.is_person() && self.drive.now.speed < STATIONARY_SPEED;
        regions.retain(|region| {
            let first = region.first();
            let counts_at_flank = first.speed < 0.0 || (waits && !region.joins());
            first.from.midpoint(first.to) > station || (counts_at_flank && first.to > station)
        });
        entry.regions = regions.iter().map(|region| region.rows.clone()).collect();
        regions.retain(|region| {
            let is_lead = region.first().time == 0.0 && region.joins();
            if is_lead {
                entry.decision = self.follow(object, region);
            }
            !is_lead
        });
        (entry, regions)
    }

    fn follow(&mut self, object: &Object, region: &Region<'_>) -> Decision {
        let track = region
            .rows
            .iter()
            .map(|row| LeadState { time: row.time, station: row.from, speed: row.speed })
            .collect();
        self.leads.push(Lead {
            track,
            from: region.first().time - CUT_IN_TIME,
            until: if region.leaves { region.last().time } else { f64::INFINITY },
            is_extrapolated: region.is_extrapolated(region.first().time),
        });
        if let Some(halt) = region.rows.iter().find(|row| row.speed < STATIONARY_SPEED) {
            let stop = self.stop_before(halt.from, StopReason::Obstacle);
            self.add_stop(object.id, stop);
        }
        // One who is being overtaken leaves the way.
        let is_queue = !region.leaves && !object.class.is_person();
        if is_queue && region.rows.iter().all(|row| row.speed < CRAWLING) {
            self.keep_clear_behind(object.id, region.first().from);
        }
        Decision::Follow
    }

    /// Waits before a span that is to be kept clear, if one who crawls at `touch` leaves no room beyond it.
    fn keep_clear_behind(&mut self, object: ObjectId, touch: f64) {
        let stop = self.stop_before(touch, StopReason::Obstacle);
        let is_held = |span: &Range<f64>| {
            span.contains(&stop.station) && self.drive.now.station < span.start + NOSE_IN
        };
        if self.drive.path.constraints().keep_clear().iter().any(is_held) {
            self.add_stop(object, stop);
        }
    }

    /// Decides who is first at a region, given the vehicle's `forecast`. Also returns whether a
    /// stop or a lead now keeps to that.
    fn cross(
        &mut self,
        object: &Object,
        region: &Region<'_>,
        forecast: &Forecast,
    ) -> (Decision, bool) {
        let pace = self.drive.pace;
        let first = region.first();
        let params = &pace.params;
        if self.is_trusted(object, region) {
            return (Decision::Go, false);
        }
        let station = |time: f64| forecast.at_time(time).station;

        let meeting = |before: f64, after: f64| {
            region.rows.iter().find(|row| {
                station(row.time + after) > row.from && station(row.time - before) < row.to
            })
        };
        let is_committed = self.previous(object) == Decision::Go || self.is_driving_through();
        let share = if is_committed { TIME_HYSTERESIS } else { 1.0 };
        if self.merges_ahead(region, forecast, share * MERGE_SHARE * params.go_margin) {
            return (Decision::Go, false);
        }
        let is_first = station(first.time) > first.to;
        let after = params.yield_margin
            + if self.remembered(object).is_some_and(|last| last.is_holding) {
                RELEASE_TIME
            } else {
                COLLISION_TIME
            };
        let after = if region.runs_along() { MERGE_SHARE * after } else { after };
        let conflict = meeting(share * params.go_margin, after);
        // One who cuts in is followed from a little before, if the vehicle is far enough behind it then.
        let early = forecast.at_time((first.time - CUT_IN_TIME).max(0.0));
        let gap = first.from - first.speed * (first.time - early.time) - early.station;
        let braking = if first.time < CUT_IN_TIME { pace.hard() } else { pace.firm() };
        let is_behind = gap > braking.distance((early.speed - first.speed).max(0.0), 0.0, 0.0);
        // One who turns in is first a crossing object, until it points along the path.
        let is_turning_in = conflict.is_some_and(|row| row.time < region.joins_at);
        if region.joins() && is_behind && !is_turning_in && (conflict.is_some() || !is_first) {
            return (self.follow(object, region), true);
        }
        let Some(conflict) = conflict else {
            return (if is_first { Decision::Go } else { Decision::Yield }, false);
        };
        let is_extrapolated = region.is_extrapolated(conflict.time);
        let conflict = Conflict {
            drive: self.drive,
            region,
            forecast,
            margin: params.margin_from(object),
            is_yielding: self.was_yielding(object),
            is_extrapolated,
        };
        let Some(touch) = conflict.last_stop() else {
            return (Decision::Go, false);
        };
        let reason =
            if object.class.is_person() { StopReason::Obstacle } else { StopReason::GiveWay };
        let mut stop = self.stop_before(touch, reason);
        let course = &self.drive.course;
        stop.overrun = stop.overrun.max(conflict.furthest(touch) - course.distance(stop.station));
        if is_extrapolated {
            stop = stop.comfort_only();
        }
        self.add_stop(object.id, stop);
        (Decision::Yield, true)
    }

    /// Whether `object` has to give way, and still can. One whom the caller predicts to drive on is
    /// trusted only for as long as the vehicle can still stop for it, too.
    fn is_trusted(&self, object: &Object, region: &Region<'_>) -> bool {
        let Drive { pace, course, now, .. } = self.drive;
        let first = region.first();
        let can_give_way =
            region.run_up > object.speed().powi(2) / (2.0 * pace.params.give_way_deceleration);
        let is_foretold = (first.time..f64::INFINITY).contains(&region.course.extrapolated_from());
        let stopping = pace.hard().distance(now.speed, 0.0, 0.0) + REACTION_TIME * now.speed;
        let is_last_moment = is_foretold && course.distance(first.from) < stopping;
        self.input.giving_way.contains(&object.id)
            && (region.probability < EVEN_ODDS || (can_give_way && !is_last_moment))
    }

    /// Whether the vehicle is on its way through a span that it is to keep clear.
    fn is_driving_through(&self) -> bool {
        let now = self.drive.now;
        let spans = self.drive.path.constraints().keep_clear();
        now.speed >= STATIONARY_SPEED
            && spans.iter().any(|span| (span.start + NOSE_IN..span.end).contains(&now.station))
    }

    /// Whether the vehicle stays `margin` seconds ahead of one who joins its path. That one need not
    /// brake while the vehicle gathers speed. It has to ease off to a speed that the road holds the
    /// vehicle to, and starts `margin` seconds after the vehicle has entered its lane.
    fn merges_ahead(&self, region: &Region<'_>, forecast: &Forecast, margin: f64) -> bool {
        if !region.runs_along() {
            return false;
        }
        let Some(entering) = forecast.at_station(region.first().from) else {
            return false;
        };
        let last = region.last();
        let easing = self.drive.pace.params.easing_deceleration;
        let own = forecast.at_station(last.from).map_or(f64::INFINITY, |moment| moment.speed);
        region.rows.iter().all(|row| {
            let time = (row.time - entering.time - margin).max(0.0);
            let eased = (row.speed - own).clamp(0.0, easing * time);
            let dropped = eased * (time - eased / (2.0 * easing));
            forecast.at_time(row.time - margin).station > row.to - dropped
        })
    }

    /// The stop for an object that the body would hit at the station `touch`.
    fn stop_before(&self, touch: f64, reason: StopReason) -> Stop {
        self.stop_within(touch, touch, touch, reason)
    }

    /// The stop the full distance before `reference`. That shrinks to the least distance before
    /// `touch`, where the body would hit the object. The stop is never beyond `limit`.
    fn stop_within(&self, reference: f64, touch: f64, limit: f64, reason: StopReason) -> Stop {
        let course = &self.drive.course;
        let params = &self.drive.pace.params;
        let [reference, touch, limit] =
            [reference, touch, limit].map(|station| course.distance(station));
        let (gap, least) = if reason == StopReason::Obstacle {
            (params.obstacle_stop_distance, params.min_obstacle_distance)
        } else {
            (
                2.0 * params.min_obstacle_distance,
                params.obstacle_margin.midpoint(params.min_obstacle_distance),
            )
        };
        let place = (reference - gap).min(limit);
        let overrun = ((touch - least).min(limit) - place).max(0.0);
        Stop::new(course.station(place), reason).with_overrun(overrun)
    }

    fn add_stop(&mut self, object: ObjectId, stop: Stop) {
        if self.nearest.is_none_or(|nearest| (stop.station, object) < nearest) {
            self.nearest = Some((stop.station, object));
        }
        self.stops.push(stop.about(Subject::Object(object)));
    }

    fn was_yielding(&self, object: &Object) -> bool {
        self.remembered(object)
            .is_some_and(|last| last.is_holding && last.decision == Decision::Yield)
    }

    fn previous(&self, object: &Object) -> Decision {
        self.remembered(object).map_or(Decision::Ignore, |last| last.decision)
    }

    fn remembered(&self, object: &Object) -> Option<&Remembered> {
        self.memory.last(&object.identity()).next()
    }
}
