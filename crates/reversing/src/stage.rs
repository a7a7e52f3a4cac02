//! When a move with reversing is wanted, and one cycle of it.

use std::ops::Range;

use avoidance::Verdict;
use drivable_area::Edge;
use lanelet_core::{Map, Route};
use manoeuvre::{AT_LINE, Choice, Consent, Intent, Misfit, Rejection, Trial};
use path_core::check::Validate;
use path_core::{Pose, Side, StopReason};
use speed_profile::{AT_PLACE, Pace};

use crate::aim::{Aim, Aims};
use crate::follow::Follower;
use crate::task::{Cycle, Task};
use crate::{Error, Input, Output, Params, State, back_up};

/// The reversing stage, for one route.
#[derive(Debug, Clone)]
pub struct Reversing {
    map: Map,
    route: Route,
    pace: Pace,
    params: Params,
    follower: Follower,
    task: Option<Task>,
    /// Whether the vehicle is known to be on the route's lanes, unless a task has it.
    is_on_lanes: bool,
    held: Option<Held>,
    /// The stations over which it has last backed up.
    backed_over: Option<Range<f64>>,
    /// The trial of the last move that was wanted and could not be made.
    rejected: Option<Trial>,
}

/// How far a vehicle that is held has got with looking for a way.
#[derive(Debug, Clone, Copy)]
struct Held {
    /// The time until which it only waits.
    until: f64,
    metres_tried: f64,
}

/// Why a move is wanted.
#[derive(Clone, Copy)]
enum Need {
    BackUp,
    LeaveKerb(Side),
    ParkAtKerb,
    EnterLot(Pose),
}

impl Reversing {
    /// A stage that has not seen the vehicle yet.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn new(map: &Map, route: &Route, pace: &Pace, params: Params) -> Result<Self, Error> {
        params.check()?;
        Ok(Self {
            map: map.clone(),
            route: route.clone(),
            pace: pace.clone(),
            params,
            follower: Follower::new(pace)?,
            task: None,
            is_on_lanes: false,
            held: None,
            backed_over: None,
            rejected: None,
        })
    }

    /// While the vehicle at `pose` is on a move or in a parking lot, the station at which the stages
    /// along the road are to take it to stand, and start no move.
    pub fn stand_in(&self, pose: Pose) -> Option<f64> {
        match &self.task {
            Some(task) => (task.has_begun || !task.aim.is_on_road).then_some(task.aim.station),
            None => (self.params.enabled && !self.is_on_lanes && self.is_in_lot(pose))
                .then(|| self.route.start()),
        }
    }

    /// Runs one cycle.
    ///
    /// # Errors
    /// If the state or an object is malformed.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.state.validate()?;
        if input.request.consent == Consent::Withheld {
            self.reset();
        }
        if self.task.is_none() && !self.params.enabled {
            return Ok(Output::default());
        }
        self.choose_task(input)?;
        let cycle = Cycle { input, pace: &self.pace, params: &self.params };
        let Some(task) = &mut self.task else {
            return Ok(Output { trials: self.rejected.into_iter().collect(), ..Output::default() });
        };
        let before = task.state();
        let (track, stops) = task.step(&cycle)?;
        if task.state() != before || task.tracks.is_empty() {
            self.follower.reset();
        }
        let (trajectory, limits) = self.follower.plan(input, &track, task.station, stops)?;
        let is_on_road = !self
            .map
            .parking_lots()
            .iter()
            .any(|lot| lot.distance_to(input.state.pose.position()) == 0.0);
        let output = Output::of(task, trajectory, limits, is_on_road);
        if task.state() == State::Idle
            || (task.is_hopeless() && task.aim.is_on_road && !task.has_begun)
        {
            self.rejected = task.trials.first().copied();
            if let Some(held) = self.held
                && task.aim.intent == Intent::BackUp
                && task.has_begun
            {
                let metres = held.metres_tried + back_up::STEP;
                self.backed_over = Some(task.aim.station..task.aim.station + metres);
            }
            self.is_on_lanes &= !task.aim.targets.is_empty();
            self.task = None;
            self.held = None;
        }
        Ok(output)
    }

    /// Goes on with another route. A move under way comes to rest first.
    pub fn set_route(&mut self, route: &Route) {
        self.route = route.clone();
        self.is_on_lanes = false;
        self.held = None;
        self.backed_over = None;
        self.task.take_if(|task| !task.has_begun);
        if let Some(task) = &mut self.task {
            task.cancel(route.start());
        }
    }

    /// Plans with these from the next cycle on. A move under way is finished, even if reversing is switched off.
    ///
    /// # Errors
    /// If a parameter is out of range. The stage is then as it was.
    pub fn set_params(&mut self, pace: &Pace, params: Params) -> Result<(), Error> {
        params.check()?;
        self.follower = Follower::new(pace)?;
        self.pace = pace.clone();
        self.task.take_if(|task| !task.has_begun && !params.enabled);
        self.params = params;
        Ok(())
    }

    /// Forgets the move, and where the vehicle is.
    pub fn reset(&mut self) {
        self.follower.reset();
        self.task = None;
        self.is_on_lanes = false;
        self.held = None;
        self.backed_over = None;
        self.rejected = None;
    }

    fn is_in_lot(&self, pose: Pose) -> bool {
        (self.route.start_in_lot().is_some() || self.route.goal_in_lot().is_some())
            && self.map.parking_lot_at(pose).is_some()
    }

    /// Drops a move that has not begun and is no longer wanted, and looks for one that is.
    fn choose_task(&mut self, input: &Input<'_>) -> Result<(), Error> {
        let time = input.request.time;
        if self.task.is_none() && !self.is_on_lanes && self.is_in_lot(input.state.pose) {
            self.task = self.aims().out_of_bay(input.state.pose).map(Task::new);
        }
        self.is_on_lanes = true;
        if self.stand_in(input.state.pose).is_some() {
            return Ok(());
        }
        let Some(need) = self.need(input) else {
            self.task = None;
            self.held = None;
            self.rejected = None;
            return Ok(());
        };
        let patience = if matches!(need, Need::EnterLot(_)) { 0.0 } else { self.params.patience };
        let metres_tried = self.backed_over.as_ref().map_or(0.0, |over| {
            let station = input.request.station;
            back_up::least_distance(over, station, self.pace.vehicle(), self.params.max_back_up)
        });
        let held = *self.held.get_or_insert(Held { until: time + patience, metres_tried });
        if self.task.is_some() || time < held.until {
            return Ok(());
        }
        let distance = held.metres_tried + back_up::STEP;
        let aims = self.aims();
        let mut track = None;
        let aim = match need {
            Need::BackUp if distance > self.params.max_back_up => {
                Err(Rejection::DoesNotFit(Misfit::TooLate))
            }
            Need::BackUp => match back_up::track(input, &self.map, self.pace.vehicle(), distance) {
                Ok(found) => {
                    track = Some(found);
                    Ok(Aim::backing_to(input.request.station - distance))
                }
                Err(rejection) => Err(rejection),
            },
            Need::LeaveKerb(side) => aims.out_of_gap(input, side),
            Need::ParkAtKerb => aims.to_gap(input),
            Need::EnterLot(goal) => {
                aims.to_bay(input.state.pose, goal).ok_or(Rejection::DoesNotFit(Misfit::Road))
            }
        };
        match aim {
            Ok(aim) => {
                let task = self.task.insert(Task::new(aim));
                if let Some(track) = track {
                    task.follow(
                        vec![track],
                        &Cycle { input, pace: &self.pace, params: &self.params },
                    )?;
                }
            }
            Err(Rejection::DoesNotFit(Misfit::TooLate))
                if distance + back_up::STEP <= self.params.max_back_up =>
            {
                self.held = Some(Held { metres_tried: distance, ..held })
            }
            Err(rejection) => {
                let intent =
                    if matches!(need, Need::BackUp) { Intent::BackUp } else { Intent::Shunt };
                self.rejected = Some(Trial::failed(Choice::Start, intent, rejection));
                self.held = None;
            }
        }
        Ok(())
    }

    fn aims(&self) -> Aims<'_> {
        Aims {
            map: &self.map,
            route: &self.route,
            vehicle: self.pace.vehicle(),
            slack: self.params.min_margin,
        }
    }

    /// What holds a standing vehicle, if a move with reversing may free it.
    fn need(&self, input: &Input<'_>) -> Option<Need> {
        let station = input.request.station;
        let stop = input
            .stop
            .filter(|stop| input.state.is_standing() && stop.station - station <= 2.0 * AT_PLACE)?;
        let does_not_fit = |trial: &Trial| {
            matches!(trial.rejection, Some(Rejection::DoesNotFit(_) | Rejection::Blocked(_)))
        };
        match stop.reason {
            StopReason::Goal
                if (self.route.goal() - station).abs() <= self.pace.vehicle().front() =>
            {
                self.route.goal_in_lot().map(Need::EnterLot)
            }
            StopReason::LaneChangeWait => {
                let pull_over = input
                    .lane_change_trials
                    .iter()
                    .find(|trial| trial.intent == Some(Intent::PullOver))?;
                does_not_fit(pull_over).then_some(Need::ParkAtKerb)
            }
            StopReason::AvoidanceWait | StopReason::Obstacle | StopReason::DrivableArea => {
                let is_held_back = |trial: &Trial| {
                    matches!(
                        trial.rejection,
                        Some(Rejection::Unsafe(_) | Rejection::NotApproved { .. })
                    )
                };
                if input.passing.trials.iter().any(is_held_back) {
                    return None;
                }
                let is_too_close = input
                    .passing
                    .objects
                    .iter()
                    .any(|object| object.verdict == Verdict::DoesNotFit);
                self.kerb_side(input).map(Need::LeaveKerb).or(is_too_close.then_some(Need::BackUp))
            }
            _ => None,
        }
    }

    /// The side on whose shoulder the vehicle stands.
    fn kerb_side(&self, input: &Input<'_>) -> Option<Side> {
        let station = input.request.station;
        let offset = input
            .area
            .route()
            .reference_line()
            .project_near(input.state.pose.position(), station)
            .offset;
        let side = Side::of(offset);
        let [lane, shoulder] = [Edge::Lane, Edge::Shoulder]
            .map(|edge| input.area.distance_to(edge, side, station..station));
        let has_shoulder = shoulder > lane
            && input.area.distance_to(Edge::SameDirection, side, station..station) <= lane;
        (has_shoulder && offset.abs() + self.pace.vehicle().extent(side) > lane + AT_LINE)
            .then_some(side)
    }
}
