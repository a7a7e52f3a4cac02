//! One move, from the search for its way to its last leg.

use std::collections::VecDeque;

use freespace::Search;
use manoeuvre::params::Approval;
use manoeuvre::{Choice, Misfit, Rejection, Selector, Trial};
use path_core::{Gear, Stop, StopReason, Subject};
use speed_profile::{AT_PLACE, Pace};

use crate::aim::Aim;
use crate::conflict::{Conflict, Sweep};
use crate::shunt::Progress;
use crate::track::Track;
use crate::{Error, Input, Params, State, shunt};

/// The vehicle stands this many seconds before a leg, beyond what its wheels take.
const SETTLING_TIME: f64 = 0.5;
/// A vehicle that stands this many metres before a track's end has driven it.
const AT_END: f64 = 0.12;
/// A vehicle that has not set off within this many seconds is not going to.
const SETTING_OFF: f64 = 3.0;
/// A shunt is searched anew from a cusp that is missed by these metres or radians, and from
/// wherever the vehicle is this many metres off its track.
const MISSED_BY: f64 = 0.08;
const ASKEW: f64 = 0.04;
const STRAYED: f64 = 0.4;
/// It stands this many metres before a conflict.
const SHORT_OF_CONFLICT: f64 = 0.2;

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

    /// Goes on by one cycle. Returns the track to drive, and the stops on it.
    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) -> Result<(Track, Vec<Stop>), Error> {
        self.trials.clear();
        let pose = cycle.input.state.pose;
        if let Some(track) = self.tracks.front() {
            self.station = track.path.project_near(pose.position(), self.station).station;
        }
        let conflict = self.conflict(cycle);
        let is_moving = !cycle.input.state.is_standing();
        let mut stop = None;
        match self.phase {
            Phase::Resting { .. } | Phase::Searching(_) => self.search(cycle)?,
            Phase::Waiting { until } => stop = self.wait(until, conflict, cycle),
            Phase::Driving { held_since } => stop = self.drive(held_since, conflict, cycle),
            Phase::Done => {}
        }
        let track = match self.tracks.front() {
            Some(track) => track.clone(),
            None => {
                self.station = 0.0;
                Track::at(self.gear, pose, self.steering)?
            }
        };
        self.gear = track.gear;
        self.steering = track.steering_at(self.station);
        let mut stops = vec![stop.unwrap_or(self.here(self.standing_reason()))];
        if is_moving || self.state() == State::Driving {
            stops.extend(conflict.map(stop_before));
        }
        Ok((track, stops))
    }

    fn conflict(&self, cycle: &Cycle<'_>) -> Option<Conflict> {
        let sweep = Sweep::new(self.tracks.front()?, self.station, cycle.pace, cycle.params);
        sweep.conflict(cycle.input.all_objects(), &cycle.input.avoidance.rules().safety_check)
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

    fn search(&mut self, cycle: &Cycle<'_>) -> Result<(), Error> {
        let input = cycle.input;
        match &mut self.phase {
            Phase::Searching(search) => match shunt::advance(search) {
                Progress::Searching => {}
                Progress::Found(tracks) => {
                    self.failures %= self.aim.targets.len().max(1);
                    self.follow(tracks, cycle)?;
                }
                Progress::Failed => self.fail(cycle),
            },
            Phase::Resting { until, .. }
                if input.state.is_standing() && input.request.time >= *until =>
            {
                self.begin_search(cycle)?
            }
            _ => {}
        }
        Ok(())
    }

    /// For the next target. A move that has none, since it backs up or is cancelled, ends here.
    fn begin_search(&mut self, cycle: &Cycle<'_>) -> Result<(), Error> {
        let Cycle { input, pace, params } = *cycle;
        self.tracks.clear();
        let Some(&(target, station)) =
            self.aim.targets.get(self.failures % self.aim.targets.len().max(1))
        else {
            self.phase = Phase::Done;
            return Ok(());
        };
        self.aim.station = station;
        let from =
            |start| shunt::begin(start, target, &self.aim.region, input.objects(), pace, params);
        let Some(mut search) = from(input.state.pose) else {
            self.fail(cycle);
            return Ok(());
        };
        let gets_clear = |track: &Track| {
            let standing = input.objects().iter().filter(|object| object.is_stationary());
            Sweep::new(track, 0.0, pace, params)
                .conflict(standing, &input.avoidance.rules().safety_check)
                .is_none()
                && from(track.pose_at(track.length))
                    .is_some_and(|mut search| !shunt::is_wedged(&mut search))
        };
        if shunt::is_wedged(&mut search)
            && let Some(clearing) = shunt::clearing_tracks(input.state.pose).find(gets_clear)
        {
            return self.follow(vec![clearing], cycle);
        }
        self.phase = Phase::Searching(Box::new(search));
        Ok(())
    }

    fn fail(&mut self, cycle: &Cycle<'_>) {
        self.failures += 1;
        let pause = if self.is_hopeless() { cycle.params.patience } else { 0.0 };
        self.rest(cycle.input.request.time + pause, self.is_hopeless());
        self.trials = vec![Trial::failed(
            Choice::Start,
            self.aim.intent,
            Rejection::DoesNotFit(Misfit::Road),
        )];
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
    fn wait(&mut self, until: f64, conflict: Option<Conflict>, cycle: &Cycle<'_>) -> Option<Stop> {
        let input = cycle.input;
        let time = input.request.time;
        if time < until || !input.state.is_standing() {
            return None;
        }
        if self.tracks.is_empty() {
            self.phase = Phase::Done;
            return None;
        }
        let objection = conflict.map(|Conflict { encounter, .. }| {
            if encounter.is_moving {
                Rejection::TooClose(encounter)
            } else {
                Rejection::Blocked(encounter.object)
            }
        });
        let approval =
            if self.has_begun { Approval::Auto } else { input.avoidance.rules().approval };
        let consent = input.request.consent.with_flag(input.request.approved);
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
            return self.drive(None, None, cycle);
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

    fn drive(
        &mut self,
        held_since: Option<f64>,
        conflict: Option<Conflict>,
        cycle: &Cycle<'_>,
    ) -> Option<Stop> {
        let Input { state, request, .. } = *cycle.input;
        let track = self.tracks.front()?;
        if (track.path.at(self.station).position - state.pose.position()).norm() > STRAYED {
            self.rest(request.time, false);
            return None;
        }
        let is_held =
            state.is_standing() && conflict.is_none_or(|conflict| !conflict.encounter.is_moving);
        let held_since = is_held.then(|| held_since.unwrap_or(request.time));
        let is_stuck = held_since
            .is_some_and(|since| request.time - since >= cycle.params.patience.max(SETTING_OFF));
        if state.is_standing() && self.station >= track.length - AT_END {
            self.end_track(cycle);
            return None;
        }
        let is_last = self.tracks.len() == 1 && self.aim.is_to_goal;
        // The speed planner sets off only for a stop that is beyond its tolerance.
        let station = if state.is_standing() {
            track.length.max(self.station + 2.0 * AT_PLACE)
        } else {
            track.length
        };
        let end = Stop::new(station, if is_last { StopReason::Goal } else { StopReason::Cusp });
        if is_stuck {
            self.rest(request.time, false);
            return None;
        }
        self.phase = Phase::Driving { held_since };
        Some(end)
    }

    /// The rest is searched anew after a track that only gets the vehicle clear, and if its start
    /// is missed.
    fn end_track(&mut self, cycle: &Cycle<'_>) {
        let has_got_clear = self.tracks.pop_front().is_some_and(|track| track.is_clearing);
        let pose = cycle.input.state.pose;
        let is_missed = self.tracks.front().is_some_and(|next| {
            let place = next.path.project_near(pose.position(), 0.0);
            place.offset.abs() > MISSED_BY
                || next.pose_at(place.station).direction().angle(&pose.direction()) > ASKEW
        });
        if has_got_clear || is_missed {
            self.tracks.clear();
            self.rest(cycle.input.request.time + SETTLING_TIME, false);
        } else {
            self.await_track(cycle);
        }
    }
}

fn stop_before(conflict: Conflict) -> Stop {
    let stop = Stop::new(conflict.station - SHORT_OF_CONFLICT, StopReason::Obstacle);
    stop.with_overrun(SHORT_OF_CONFLICT).about(Subject::Object(conflict.encounter.object))
}
