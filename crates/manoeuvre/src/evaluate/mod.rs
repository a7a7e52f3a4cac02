//! Measuring a candidate: what the real speed planner would drive along it, and how close that comes to anything.

mod clearance;
mod ego_track;
mod rss;
mod safety_check;

use drivable_area::Edge;
use path_core::{Error, ObjectId, Path, STATIONARY_SPEED, Side, StopReason, Travel};
use speed_profile::{Decided, Decision, Forecast, Rollout};

use crate::commit::commitment::Commitment;
use crate::scene::Scene;
use crate::select::candidate::{Candidate, Choice};

pub(crate) use clearance::{CLEAR, GAIN};

/// No move is followed for longer than this many seconds.
const LONGEST_TIME: f64 = 180.0;

/// What driving a candidate would come to.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Evaluation {
    /// The standing object that has the least share of its margin, by the true outlines.
    pub standing: Option<Encounter>,
    /// The moving object that has the least share of its margin, by the true outlines.
    pub moving: Option<Encounter>,
    /// The same of the moving objects that are targets, which the safety check leaves out.
    pub(crate) overtaken: Option<Encounter>,
    /// The object that is furthest inside the safety check's margins. Its gap is along the road.
    pub threat: Option<Encounter>,
    /// The hardest braking, in m/s².
    pub peak_deceleration: f64,
    /// Whether it lets in one who comes from the side.
    pub(crate) lets_in: bool,
    /// Where the vehicle would come to rest, if it does.
    pub standstill: Option<Standstill>,
}

/// A moment at which an object is closer than it should be.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Encounter {
    /// The object.
    pub object: ObjectId,
    /// Seconds from now.
    pub time: f64,
    /// In metres: zero for a contact.
    pub gap: f64,
    /// The gap that it should have.
    pub needs: f64,
    /// Whether the object moves, or is predicted to.
    pub is_moving: bool,
    /// Whether the vehicle drives towards it then, so that braking helps.
    pub(crate) is_approached: bool,
}

impl Encounter {
    /// One with a moving object that the vehicle drives towards.
    pub fn new(object: ObjectId, time: f64, gap: f64, needs: f64) -> Self {
        Self { object, time, gap, needs, is_moving: true, is_approached: true }
    }

    /// The same under a smaller margin, if it is still inside that.
    pub(crate) fn within(self, needs: f64) -> Option<Self> {
        (self.gap < needs || self.gap <= 0.0).then_some(Self { needs, ..self })
    }

    /// Whichever has the smaller share of its margin. Of equals, the earlier, and then that of the lower id.
    fn worse(self, other: Option<Self>) -> Self {
        let key =
            |e: &Self| (e.gap / e.needs.max(crate::TOLERANCE), e.gap - e.needs, e.time, e.object);
        other.filter(|other| key(other) < key(&self)).unwrap_or(self)
    }
}

/// The place at which a rollout ends at rest.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Standstill {
    /// Of the rear axle.
    pub station: f64,
    /// How far the body is in an oncoming lane there, in metres.
    pub in_oncoming_lane: f64,
    /// Whether it is in the middle of a move, and in a span that the map wants kept clear.
    pub blocks_junction: bool,
    /// The standing object that keeps the vehicle from getting back into its lane.
    pub blocked_by: Option<ObjectId>,
    /// Whether it only lets someone cross there.
    pub(crate) lets_cross: bool,
}

/// The vehicle along a candidate.
struct Drive<'a> {
    scene: &'a Scene<'a>,
    commitment: &'a Commitment,
    left_to_optimiser: &'a [ObjectId],
    path: &'a Path,
    motion: &'a Forecast,
}

/// Rolls `candidate` out with the scene's speed planner, and measures the result. A vehicle that
/// `is_yielding` already is held to the wider margins of the safety check's hysteresis. For a
/// change of lane that then still has a [`threat`](Evaluation::threat), nothing else is measured.
///
/// # Errors
/// If an object is malformed.
pub fn evaluate(candidate: &Candidate<'_>, is_yielding: bool) -> Result<Evaluation, Error> {
    let Candidate { scene, commitment, left_to_optimiser, .. } = candidate;
    let station = scene.now.station;
    let limit = scene.area.route().steps_in(station..station)[0].speed_limit;
    let fastest = limit.min(scene.pace.params().max_speed).max(scene.now.speed);
    let horizon = scene.rules.safety_check.time_horizon * fastest;
    let until = commitment.end_from(station + horizon - scene.pace.look_ahead(scene.now.speed));
    let mut path = commitment.coarse_path(scene, until.max(station))?;
    path.constrain(&candidate.constraints);
    let leads = commitment.leads(scene);
    let threat_to = |motion: &Forecast| {
        let drive = Drive { scene, commitment, left_to_optimiser, path: &path, motion };
        drive.threat(candidate.checked_from?, margin_factor(candidate, is_yielding))
    };
    // While a change of lane waits, the forecast behind its leads mostly shows that it still has to.
    if is_yielding && candidate.choice == Choice::Start && commitment.changes_lane(scene) {
        let threat = threat_to(&scene.pace.forecast(&path, scene.now, &leads)?);
        if threat.is_some() {
            return Ok(Evaluation { threat, ..Evaluation::default() });
        }
    }

    let followers = commitment.followers(scene);
    let input = speed_profile::Input::new(&path, scene.state)
        .with_station(station)
        .with_objects(scene.traffic.objects)
        .with_unconfirmed(scene.traffic.unconfirmed)
        .with_giving_way(scene.traffic.giving_way)
        .with_leads(&leads)
        .with_followers(&followers);
    let rollout = scene.traffic.speed_profile.roll_out(scene.traffic.time, &input)?;
    let drive =
        Drive { scene, commitment, left_to_optimiser, path: &path, motion: &rollout.forecast };

    // A rollout ends where it gives way, and says nothing of the move beyond. That is checked as if
    // the vehicle drove on.
    let gives_way = stops_for(&rollout).is_some_and(|decided| decided.decision == Decision::Yield);
    let threat = if gives_way && candidate.checked_from.is_some() {
        threat_to(&scene.pace.forecast(&path, scene.now, &leads)?)
    } else {
        threat_to(&rollout.forecast)
    };
    let moving = drive.closest_moving(|_| true);
    let is_target = |id: ObjectId| scene.obstacles.iter().any(|o| o.id == id && o.is_moving());
    Ok(Evaluation {
        standing: drive.closest_standing(),
        moving,
        overtaken: if moving.is_some() { drive.closest_moving(is_target) } else { None },
        threat,
        peak_deceleration: rollout.forecast.peak_deceleration(),
        lets_in: rollout.decisions.iter().any(|other| yields_to(other, Travel::Along)),
        standstill: drive.standstill(&rollout),
    })
}

/// The safety check's hysteresis: a move that waits needs wider margins, and a change of lane that has
/// begun makes do with narrower ones.
fn margin_factor(candidate: &Candidate<'_>, is_yielding: bool) -> f64 {
    let Candidate { scene, commitment, choice, .. } = candidate;
    let factor = scene.rules.safety_check.safety_check_hysteresis_factor;
    if *choice != Choice::Start && scene.rules.merge.is_some() && commitment.changes_lane(scene) {
        1.0 / factor
    } else if is_yielding {
        factor
    } else {
        1.0
    }
}

fn yields_to(other: &Decided, travel: Travel) -> bool {
    other.decision == Decision::Yield && other.travel() == Some(travel)
}

/// The object that the rollout's stop is for.
fn stops_for(rollout: &Rollout) -> Option<&Decided> {
    let reason = rollout.forecast.stop()?.reason;
    if !matches!(reason, StopReason::Obstacle | StopReason::GiveWay) {
        return None;
    }
    let id = rollout.obstacle?;
    rollout.decisions.iter().find(|decided| decided.id == id)
}

impl Drive<'_> {
    /// The seconds that are checked: the horizon, or until the lines end if that is later.
    fn duration(&self) -> f64 {
        let horizon = self.scene.rules.safety_check.time_horizon;
        let last = self.motion.end();
        let done = self.motion.at_station(self.commitment.end_from(self.scene.now.station));
        let duration = done.map_or(last.time + horizon, |moment| moment.time.max(horizon));
        // Beyond the path's end, the motion is not known.
        duration.min(if last.speed > 0.0 { last.time } else { f64::MAX }).min(LONGEST_TIME)
    }

    fn standstill(&self, rollout: &Rollout) -> Option<Standstill> {
        let Self { scene, commitment, .. } = self;
        let last = self.motion.end();
        if last.speed > 0.0 {
            return None;
        }
        let station = last.station;
        let mut in_oncoming_lane: f64 = 0.0;
        for side in Side::BOTH {
            let width = scene.edge_beside(Edge::AllLanes, side, station)
                - scene.edge_beside(Edge::SameDirection, side, station);
            let mut depth = commitment.beyond(scene, Edge::SameDirection, side, station);
            if station < scene.now.station + scene.vehicle.front() {
                depth += commitment.lead(scene, side);
            }
            in_oncoming_lane = in_oncoming_lane.max(depth.min(width));
        }
        let is_in_move = commitment.moves(station).any(|run| run.stations.start < station);
        let is_in_junction = scene
            .constraints
            .keep_clear()
            .iter()
            .any(|span| span.start + speed_profile::AT_PLACE < station && station < span.end);
        let standing = stops_for(rollout).filter(|decided| decided.decision != Decision::Yield);
        let blocker = standing.filter(|decided| {
            let halts = decided.regions.iter().flatten().filter(|row| row.speed < STATIONARY_SPEED);
            let contact = halts.map(|row| row.from).fold(f64::MAX, f64::min);
            commitment.out_of_lane.iter().any(|span| station < span.end && contact > span.start)
        });
        Some(Standstill {
            station,
            in_oncoming_lane,
            blocks_junction: is_in_move && is_in_junction,
            blocked_by: blocker.map(|decided| decided.id),
            lets_cross: stops_for(rollout).is_some_and(|other| yields_to(other, Travel::Across)),
        })
    }
}
