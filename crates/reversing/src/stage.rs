//! When a move with reversing is wanted, and one cycle of it.

use avoidance::Verdict;
use drivable_area::Edge;
use lanelet_core::{Map, Route};
use manoeuvre::{AT_LINE, Choice, Consent, Intent, Misfit, Rejection, Trial};
use path_core::check::Validate;
use path_core::{Gear, LimitReason, PathPoint, Pose, Side, Stop, StopReason, TurnSignal};
use speed_profile::{AT_PLACE, Pace};

use crate::follow::Follower;
use crate::region::{Region, has_rule};
use crate::task::{Aim, Cycle, Task};
use crate::{Error, Input, Output, Params, State, back_up};

/// In lengths of the body: where a vehicle tries to join the lane from the kerb, and from a lot; and
/// how much road it may use before and after a shunt at the kerb.
const FROM_KERB: [f64; 3] = [2.0, 3.0, 4.5];
const FROM_LOT: [f64; 6] = [1.0, 0.0, 1.5, 2.0, 3.0, 4.0];
const AROUND_GAP: f64 = 2.0;
/// A bend is tight from this share of the steering.
const TIGHT: f64 = 0.2;
/// Metres between the poses of [`Output::way`].
const SHOWN_SPACING: f64 = 0.5;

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
    /// The time from which a vehicle that is held looks for a way, and the metres back that it has tried.
    held: Option<(f64, f64)>,
    /// Why the last look has found none.
    refusal: Option<Trial>,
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
            refusal: None,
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
    /// If the time runs backwards, or the state is malformed.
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
            return Ok(Output { trials: self.refusal.into_iter().collect(), ..Output::default() });
        };
        let before = task.state();
        let (track, stop) = task.step(&cycle)?;
        if task.state() != before || task.tracks.is_empty() {
            self.follower.reset();
        }
        let (requested, top_speed) = requested(input);
        let stop = requested
            .map_or(stop, |_| Stop::new(task.station, StopReason::Requested).comfort_only());
        let (trajectory, limits) = self.follower.plan(
            input.request.time,
            input.state,
            &track,
            [task.station, input.request.station],
            stop,
            top_speed,
        )?;
        let is_under_way = matches!(task.state(), State::Waiting | State::Driving);
        let output = Output {
            state: if task.state() == State::Idle { State::Waiting } else { task.state() },
            intent: Some(task.aim.intent),
            hazard_lights: is_under_way && task.aim.is_on_road && track.gear == Gear::Reverse,
            turn_signal: task.aim.side.filter(|_| is_under_way).map_or(TurnSignal::None, |side| {
                if side == Side::Left { TurnSignal::Left } else { TurnSignal::Right }
            }),
            trajectory: Some(trajectory),
            limits,
            way: task
                .tracks
                .iter()
                .map(|track| {
                    track.stations(0.0, SHOWN_SPACING).map(|at| track.pose_at(at)).collect()
                })
                .collect(),
            trials: task.trials.clone(),
        };
        if task.state() == State::Idle
            || (task.is_hopeless() && task.aim.is_on_road && !task.has_begun)
        {
            self.refusal = task.trials.first().copied();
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
        self.refusal = None;
    }

    fn is_in_lot(&self, pose: Pose) -> bool {
        (self.route.start_in_lot().is_some() || self.route.goal_in_lot().is_some())
            && self.map.parking_lot_at(pose).is_some()
    }

    /// Drops a move that has not begun and is no longer wanted, and looks for one that is.
    fn choose_task(&mut self, input: &Input<'_>) -> Result<(), Error> {
        let time = input.request.time;
        if self.task.is_none() && !self.is_on_lanes && self.is_in_lot(input.state.pose) {
            self.task = self.out_of_bay(input).map(Task::new);
        }
        self.is_on_lanes = true;
        if self.stand_in(input.state.pose).is_some() {
            return Ok(());
        }
        let Some(need) = self.need(input) else {
            self.task = None;
            self.held = None;
            self.refusal = None;
            return Ok(());
        };
        let patience = if matches!(need, Need::EnterLot(_)) { 0.0 } else { self.params.patience };
        let (from, tried) = *self.held.get_or_insert((time + patience, 0.0));
        if self.task.is_some() || time < from {
            return Ok(());
        }
        let (intent, task) = match need {
            Need::BackUp => (Intent::BackUp, self.backing_up(input, tried + back_up::STEP)?),
            Need::LeaveKerb(side) => {
                (Intent::Shunt, self.at_kerb(input, side, false).map(Task::new))
            }
            Need::ParkAtKerb => (
                Intent::Shunt,
                self.at_kerb(input, Side::of(self.route.goal_offset()), true).map(Task::new),
            ),
            Need::EnterLot(goal) => (
                Intent::Shunt,
                self.through_lot(input.state.pose, vec![(goal, self.route.goal())], true)
                    .map(Task::new)
                    .ok_or(Rejection::DoesNotFit(Misfit::Road)),
            ),
        };
        match task {
            Ok(task) => self.task = Some(task),
            Err(Rejection::DoesNotFit(Misfit::TooLate))
                if tried + 2.0 * back_up::STEP <= self.params.max_back_up =>
            {
                self.held = Some((from, tried + back_up::STEP))
            }
            Err(rejection) => {
                self.refusal = Some(Trial::failed(Choice::Start, intent, rejection));
                self.held = None;
            }
        }
        Ok(())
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

    fn backing_up(
        &self,
        input: &Input<'_>,
        distance: f64,
    ) -> Result<Result<Task, Rejection>, Error> {
        let track = match back_up::track(input, &self.map, self.pace.vehicle(), distance) {
            Ok(track) => track,
            Err(rejection) => return Ok(Err(rejection)),
        };
        let station = input.request.station - distance;
        let mut task = Task::new(Aim {
            intent: Intent::BackUp,
            targets: Vec::new(),
            region: Region::default(),
            station,
            is_to_goal: false,
            is_on_road: true,
            side: None,
        });
        task.follow(vec![track], &Cycle { input, pace: &self.pace, params: &self.params })?;
        Ok(Ok(task))
    }

    /// To the goal at the kerb on `side`, or from that kerb to the lane.
    fn at_kerb(&self, input: &Input<'_>, side: Side, is_to_goal: bool) -> Result<Aim, Rejection> {
        let leg = input.area.route();
        let station = input.request.station;
        let targets = if is_to_goal {
            let goal = leg.reference_line().at(leg.goal());
            let place = goal.beside(leg.goal_offset());
            vec![(Pose::new(place.x, place.y, goal.pose().yaw), leg.goal())]
        } else {
            self.along_lane(leg, station, &FROM_KERB)
        };
        let around = AROUND_GAP * self.body_length();
        let ends = targets.iter().map(|&(_, at)| at).chain([station]);
        let stations =
            ends.clone().fold(station, f64::min) - around..ends.fold(station, f64::max) + around;
        let clear =
            input.request.constraints.into_iter().flat_map(|constraints| constraints.keep_clear());
        if has_rule(&self.map, leg, stations.clone())
            || clear.into_iter().any(|span| path_core::overlap(span, &stations))
        {
            return Err(Rejection::BlocksJunction);
        }
        let region = Region::at_kerb(input.area, stations, side, self.params.min_margin);
        let side = Some(if is_to_goal { side } else { side.opposite() });
        Ok(Aim {
            intent: Intent::Shunt,
            targets,
            region,
            station,
            is_to_goal,
            is_on_road: true,
            side,
        })
    }

    /// To the goal if that is in the same lot, and otherwise to the lanes.
    fn out_of_bay(&self, input: &Input<'_>) -> Option<Aim> {
        let pose = input.state.pose;
        let goal = self
            .route
            .goal_in_lot()
            .filter(|&goal| self.map.parking_lot_at(goal) == self.map.parking_lot_at(pose));
        match goal {
            Some(goal) => self.through_lot(pose, vec![(goal, self.route.goal())], true),
            None => self.through_lot(
                pose,
                self.along_lane(&self.route.legs()[0], self.route.start(), &FROM_LOT),
                false,
            ),
        }
    }

    fn through_lot(&self, start: Pose, targets: Vec<(Pose, f64)>, is_to_goal: bool) -> Option<Aim> {
        let &(target, station) = targets.first()?;
        let lot = self.map.parking_lot_at(if is_to_goal { target } else { start })?;
        let region = Region::in_lot(
            &self.map,
            &self.route,
            lot,
            [start.position(), target.position()],
            self.params.min_margin,
        );
        Some(Aim {
            intent: Intent::Shunt,
            targets,
            region,
            station,
            is_to_goal,
            is_on_road: false,
            side: None,
        })
    }

    /// Poses on `leg`, each so many lengths of the body beyond `station`, but not beyond its goal. Those
    /// in a tight bend come last, since the middle of the lane is no place to drive it from.
    fn along_lane(&self, leg: &Route, station: f64, lengths: &[f64]) -> Vec<(Pose, f64)> {
        let stations =
            lengths.iter().map(|lengths| (station + lengths * self.body_length()).min(leg.goal()));
        let line = leg.reference_line();
        let mut targets: Vec<_> = stations.map(|at| (line.at(at).pose(), at)).collect();
        let is_tight =
            |point: &PathPoint| point.curvature.abs() > TIGHT * self.pace.vehicle().max_curvature();
        targets
            .sort_by_key(|&(_, at)| line.stretch(at..at + self.body_length()).iter().any(is_tight));
        targets
    }

    fn body_length(&self) -> f64 {
        self.pace.vehicle().front() + self.pace.vehicle().rear()
    }
}

/// The caller's stop and its speed limit, if they hold where the vehicle or its stand-in is.
fn requested(input: &Input<'_>) -> (Option<Stop>, Option<f64>) {
    let Some(constraints) = input.request.constraints else { return (None, None) };
    let station = input.request.station;
    let stop = constraints
        .stops()
        .iter()
        .find(|stop| stop.reason == StopReason::Requested && stop.station <= station + AT_PLACE);
    let limits = constraints.limits().iter().filter(|limit| {
        limit.reason == LimitReason::Requested && limit.stations.contains(&station)
    });
    (stop.copied(), limits.map(|limit| limit.speed).reduce(f64::min))
}
