//! One move, from the search for its way to its last leg.

use std::collections::VecDeque;

use freespace::Search;
use manoeuvre::params::Approval;
use manoeuvre::{Consent, Intent, Misfit, Rejection, Selector, Trial};
use path_core::{Gear, Pose, Side, Stop, StopReason, Subject};
use speed_profile::{AT_PLACE, Pace};

use crate::conflict::{Conflict, Sweep};
use crate::region::Region;
use crate::track::Track;
use crate::{Error, Input, Params, State, shunt};

/// The vehicle stands this many seconds before a leg, beyond what its wheels take.
const SETTLING_TIME: f64 = 0.5;
/// A shunt is searched anew from a cusp that is missed by these metres or radians, and from
/// wherever the vehicle is this many metres off its track.
const MISSED_BY: f64 = 0.08;
const ASKEW: f64 = 0.04;
const STRAYED: f64 = 0.4;
/// It stands this many metres before a conflict.
const SHORT_OF_CONFLICT: f64 = 0.2;

/// What a move is to do.
#[derive(Debug, Clone)]
pub(crate) struct Aim {
    pub intent: Intent,
    /// For a shunt: the poses to end at, in order of preference, each with its station.
    pub targets: Vec<(Pose, f64)>,
    pub region: Region,
    /// Where on the road the move ends, or leaves that for good.
    pub station: f64,
    pub is_to_goal: bool,
    pub is_on_road: bool,
    /// The side that it moves to, on a road.
    pub side: Option<Side>,
}

#[derive(Debug, Clone)]
enum Phase {
    /// The vehicle comes to rest, and from this time on a way is searched for.
    Resting {
        until: f64,
        has_failed: bool,
    },
    Searching(Box<Search>),
    /// Before the first track, until the wheels are turned at this time.
    Waiting {
        until: f64,
    },
    /// Along the first track, with the time since which something holds it.
    Driving {
        held_since: Option<f64>,
    },
    Done,
}

#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub aim: Aim,
    pub tracks: VecDeque<Track>,
    /// The vehicle's, on the first of those.
    pub station: f64,
    /// Whether the vehicle has set off, and so has its approval.
    pub has_begun: bool,
    pub trials: Vec<Trial>,
    phase: Phase,
    /// How many searches have found nothing.
    failures: usize,
    /// The gear and the curvature that were last asked for.
    gear: Gear,
    steering: f64,
}

/// One cycle's surroundings.
pub(crate) struct Cycle<'a> {
    pub input: &'a Input<'a>,
    pub pace: &'a Pace,
    pub params: &'a Params,
}

impl Task {
    pub(crate) fn new(aim: Aim) -> Self {
        let phase = Phase::Resting { until: f64::MIN, has_failed: false };
        Self {
            aim,
            tracks: VecDeque::new(),
            station: 0.0,
            has_begun: false,
            trials: Vec::new(),
            phase,
            failures: 0,
            gear: Gear::Forward,
            steering: 0.0,
        }
    }

    pub(crate) fn state(&self) -> State {
        match self.phase {
            Phase::Resting { .. } | Phase::Searching(_) => State::Searching,
            Phase::Waiting { .. } => State::Waiting,
            Phase::Driving { .. } => State::Driving,
            Phase::Done if self.aim.is_to_goal => State::Parked,
            Phase::Done => State::Idle,
        }
    }

    /// Whether every target has been searched for in vain.
    pub(crate) fn is_hopeless(&self) -> bool {
        self.failures >= self.aim.targets.len().max(1)
    }

    /// Has the vehicle stop, and then gives the move up.
    pub(crate) fn cancel(&mut self, station: f64) {
        self.aim = Aim { targets: Vec::new(), station, is_to_goal: false, ..self.aim.clone() };
        self.rest(f64::MIN, false);
    }

    pub(crate) fn follow(&mut self, tracks: Vec<Track>, cycle: &Cycle<'_>) -> Result<(), Error> {
        self.tracks = tracks.into();
        for track in &mut self.tracks {
            track.limit(
                cycle.params.speed,
                cycle.pace.params().max_steering_rate,
                cycle.pace.vehicle(),
            )?;
        }
        self.await_track(cycle);
        Ok(())
    }

    /// Goes on by one cycle. Returns the track to drive, and the stop on it.
    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) -> Result<(Track, Stop), Error> {
        self.trials.clear();
        let pose = cycle.input.state.pose;
        if let Some(track) = self.tracks.front() {
            self.station = track.path.project_near(pose.position(), self.station).station;
        }
        let stop = match self.phase {
            Phase::Resting { .. } | Phase::Searching(_) => self.search(cycle)?,
            Phase::Waiting { until } => self.wait(until, cycle),
            Phase::Driving { held_since } => self.drive(held_since, cycle),
            Phase::Done => None,
        };
        let track = match self.tracks.front() {
            Some(track) => track.clone(),
            None => {
                self.station = 0.0;
                Track::at(self.gear, pose, self.steering)?
            }
        };
        self.gear = track.gear;
        self.steering = track.steering_at(self.station);
        Ok((track, stop.unwrap_or(self.here(self.standing_reason()))))
    }

    fn here(&self, reason: StopReason) -> Stop {
        Stop::new(self.station, reason).comfort_only()
    }

    fn standing_reason(&self) -> StopReason {
        match self.phase {
            Phase::Resting { has_failed: true, .. } => StopReason::NoWay,
            // A search that is tried again is no news.
            Phase::Searching(_) if self.is_hopeless() => StopReason::NoWay,
            Phase::Resting { .. } | Phase::Searching(_) => StopReason::Search,
            Phase::Done if self.aim.is_to_goal => StopReason::Goal,
            _ => StopReason::Cusp,
        }
    }

    fn rest(&mut self, until: f64, has_failed: bool) {
        self.phase = Phase::Resting { until, has_failed };
    }

    fn search(&mut self, cycle: &Cycle<'_>) -> Result<Option<Stop>, Error> {
        let Cycle { input, pace, params } = *cycle;
        let time = input.request.time;
        let found = match &mut self.phase {
            Phase::Searching(search) => shunt::advance(search),
            Phase::Resting { until, .. } if input.state.is_standing() && time >= *until => {
                self.tracks.clear();
                let Some(&(target, station)) =
                    self.aim.targets.get(self.failures % self.aim.targets.len().max(1))
                else {
                    self.phase = Phase::Done;
                    return Ok(None);
                };
                self.aim.station = station;
                let Some(search) = shunt::begin(
                    input.state.pose,
                    target,
                    &self.aim.region,
                    input.objects(),
                    pace,
                    params,
                ) else {
                    return Ok(self.fail(cycle));
                };
                self.phase = Phase::Searching(Box::new(search));
                None
            }
            _ => None,
        };
        match found {
            Some(Some(tracks)) => {
                self.failures %= self.aim.targets.len().max(1);
                self.follow(tracks, cycle)?;
                Ok(None)
            }
            Some(None) => Ok(self.fail(cycle)),
            None => Ok(None),
        }
    }

    fn fail(&mut self, cycle: &Cycle<'_>) -> Option<Stop> {
        self.failures += 1;
        let pause = if self.is_hopeless() { cycle.params.patience } else { 0.0 };
        self.rest(cycle.input.request.time + pause, self.is_hopeless());
        self.trials = vec![Trial::failed(
            manoeuvre::Choice::Start,
            self.aim.intent,
            Rejection::DoesNotFit(Misfit::Road),
        )];
        None
    }

    /// With no track left, the wheels are turned to follow the lane.
    fn await_track(&mut self, cycle: &Cycle<'_>) {
        let input = cycle.input;
        let next = match self.tracks.front() {
            Some(track) => track.steering_at(0.0),
            None if self.aim.is_to_goal => {
                self.phase = Phase::Done;
                return;
            }
            None => input.area.route().reference_line().at(self.aim.station).curvature,
        };
        let angle = |curvature: f64| (curvature * cycle.pace.vehicle().wheel_base).atan();
        let from = input.state.steering_angle.unwrap_or(angle(self.steering));
        let turning = (angle(next) - from).abs() / cycle.pace.params().max_steering_rate;
        self.station = 0.0;
        self.steering = next;
        self.phase = Phase::Waiting { until: input.request.time + turning + SETTLING_TIME };
    }

    /// Offers the next track to the selector, once the wheels are turned.
    fn wait(&mut self, until: f64, cycle: &Cycle<'_>) -> Option<Stop> {
        let input = cycle.input;
        let time = input.request.time;
        if time < until || !input.state.is_standing() {
            return None;
        }
        let Some(track) = self.tracks.front() else {
            self.phase = Phase::Done;
            return None;
        };
        let check = &input.avoidance.rules().safety_check;
        let conflict = Sweep::new(track, self.station, cycle.pace, cycle.params)
            .conflict(input.objects(), check.enable.then_some(check));
        let objection = conflict.map(|Conflict { encounter, .. }| {
            if encounter.is_moving {
                Rejection::TooClose(encounter)
            } else {
                Rejection::Blocked(encounter.object)
            }
        });
        let approval =
            if self.has_begun { Approval::Auto } else { input.avoidance.rules().approval };
        let consent: Consent = input.request.consent.with_flag(input.request.approved);
        let mut selector = Selector::default();
        let is_admitted = selector.admit(
            self.aim.intent,
            self.aim.station.round() as i64 as u64,
            objection,
            approval,
            consent,
        );
        self.trials = selector.trials().to_vec();
        if is_admitted {
            self.has_begun = true;
            self.phase = Phase::Driving { held_since: None };
            return self.drive(None, cycle);
        }
        if matches!(objection, Some(Rejection::Blocked(_))) && time >= until + cycle.params.patience
        {
            self.rest(time, false);
        }
        Some(
            self.here(StopReason::ReversingWait)
                .about(objection.and_then(|objection| objection.object()).map(Subject::Object)),
        )
    }

    fn drive(&mut self, held_since: Option<f64>, cycle: &Cycle<'_>) -> Option<Stop> {
        let Input { state, request, .. } = *cycle.input;
        let track = self.tracks.front()?;
        if (track.path.at(self.station).position - state.pose.position()).norm() > STRAYED {
            self.rest(request.time, false);
            return None;
        }
        if state.is_standing() && self.station >= track.length - AT_PLACE {
            self.end_track(cycle);
            return None;
        }
        let is_last = self.tracks.len() == 1 && self.aim.is_to_goal;
        let end =
            Stop::new(track.length, if is_last { StopReason::Goal } else { StopReason::Cusp });
        let conflict = Sweep::new(track, self.station, cycle.pace, cycle.params)
            .conflict(cycle.input.objects(), None);
        let is_held =
            state.is_standing() && conflict.is_some_and(|conflict| !conflict.encounter.is_moving);
        let held_since = is_held.then(|| held_since.unwrap_or(request.time));
        self.phase = Phase::Driving { held_since };
        if held_since.is_some_and(|since| request.time - since >= cycle.params.patience) {
            self.rest(request.time, false);
        }
        let stop = |conflict: Conflict| {
            Stop::new(conflict.station - SHORT_OF_CONFLICT, StopReason::Obstacle)
                .with_overrun(SHORT_OF_CONFLICT)
                .about(Subject::Object(conflict.encounter.object))
        };
        Some(conflict.map_or(end, stop))
    }

    fn end_track(&mut self, cycle: &Cycle<'_>) {
        self.tracks.pop_front();
        let pose = cycle.input.state.pose;
        let is_missed = self.tracks.front().is_some_and(|next| {
            let place = next.path.project_near(pose.position(), 0.0);
            place.offset.abs() > MISSED_BY
                || next.pose_at(place.station).direction().angle(&pose.direction()) > ASKEW
        });
        if is_missed {
            self.tracks.clear();
            self.rest(cycle.input.request.time + SETTLING_TIME, false);
        } else {
            self.await_track(cycle);
        }
    }
}
