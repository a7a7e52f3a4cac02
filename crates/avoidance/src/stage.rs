//! One cycle, from objects to a shifted path.

use drivable_area::DrivableArea;
use lanelet_core::{Map, Route};
use manoeuvre::internal::{FreeRun, Scene, Traffic};
use manoeuvre::{Commitment, Rules};
use path_core::check::Validate;
use path_core::{Constraints, TurnSignal, Vehicle};
use speed_profile::Pace;
use tracking::{Tracker, Tracks};

use crate::decision::cycle::Cycle;
use crate::decision::machine::Machine;
use crate::input::{Error, Input};
use crate::output::{Assessment, Output};
use crate::params::Params;
use crate::targets::envelopes::Envelopes;
use crate::targets::landmarks::Landmarks;
use crate::targets::room::find_room;
use crate::targets::sight::Sight;
use crate::targets::survey::Survey;

/// The path starts this many metres behind the vehicle.
const BEHIND: f64 = 5.0;
/// A vehicle that is this many metres further back than it was has been moved.
const SET_BACK: f64 = 5.0;
/// Two reference lines that lie this close at a place, in metres, are the same there.
const SAME_LINE: f64 = 0.1;

/// The avoidance stage for one route with no lane change: one of [`Route::legs`].
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Avoidance {
    params: Params,
    rules: Rules,
    pace: Pace,
    area: DrivableArea,
    landmarks: Landmarks,
    /// For a caller that gives detections, not tracks.
    tracker: Tracker,
    envelopes: Envelopes,
    sight: Sight,
    machine: Machine,
    /// A commitment that another stage has made, until the next cycle takes it up.
    handed_over: Option<Commitment>,
    /// The time and the vehicle's station in the last cycle.
    last: Option<(f64, f64)>,
}

impl Avoidance {
    /// Surveys the road along `route`, for a vehicle with the speed profile's default pace. With any
    /// other, use [`Avoidance::on`]: a manoeuvre is safe only at the pace that it was checked with.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the route is from another map.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        let area =
            DrivableArea::new(map, route, &drivable_area::Params::default(), &params.expansion())?;
        Self::on(map, &area, &Pace::new(&vehicle, &speed_profile::Params::default())?, params)
    }

    /// The stage on a road that has been surveyed with [`Params::expansion`], for a vehicle with `pace`.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn on(map: &Map, area: &DrivableArea, pace: &Pace, params: Params) -> Result<Self, Error> {
        params.check()?;
        Ok(Self {
            rules: params.rules(),
            pace: pace.clone(),
            area: area.clone(),
            landmarks: Landmarks::new(map, area.route()),
            tracker: Tracker::new(tracking::Params::default())?
                .with_map(map)
                .with_thresholds(&params.thresholds())?,
            params,
            envelopes: Envelopes::default(),
            sight: Sight::default(),
            machine: Machine::default(),
            handed_over: None,
            last: None,
        })
    }

    /// Runs one cycle. A blocked road is not an error: the path then has a stop.
    ///
    /// # Errors
    /// If the time runs backwards, or the state or an object is malformed. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.last.map(|last| last.0), self.area.route().reference_line().end())?;
        if self
            .last
            .replace((input.time, input.station))
            .is_some_and(|last| input.station < last.1 - SET_BACK)
        {
            self.machine = Machine::default();
        }
        match input.tracks {
            Some(tracks) => self.decide(input, tracks),
            None => {
                let tracks = self.tracker.plan(input.time, input.objects)?;
                self.decide(input, &tracks)
            }
        }
    }

    /// The moves that the path has taken up.
    pub fn commitment(&self) -> &Commitment {
        self.handed_over.as_ref().unwrap_or(&self.machine.review.plan)
    }

    /// Goes on with moves that another stage has planned along this stage's route, in place of its own.
    pub fn take_over(&mut self, commitment: Commitment) {
        (self.handed_over, self.last) = (Some(commitment), None);
    }

    /// Goes on with the moves of the stage of another route, if both routes run the same way for as
    /// long as those last. Otherwise the next cycle starts from the vehicle's pose.
    pub fn continue_from(&mut self, other: &Self) {
        let Some((_, station)) = other.last else { return };
        let (old, new) = (other.area.route().reference_line(), self.area.route().reference_line());
        let by = new.locate(old.at(station).pose()).station - station;
        let ends =
            other.commitment().lines().iter().map(|line| line.end()).filter(|&end| end > station);
        let is_same = ends
            .chain([station])
            .all(|s| (old.at(s).position - new.at(s + by).position).norm() < SAME_LINE);
        let ends_in_lane = other.commitment().shifter().last_offset() == 0.0;
        self.handed_over = other.commitment().relabelled(by).filter(|_| is_same && ends_in_lane);
    }

    /// Forgets the objects, the manoeuvre and the time.
    pub fn reset(&mut self) {
        self.tracker.reset();
        (self.envelopes, self.sight, self.machine, self.handed_over, self.last) =
            Default::default();
    }

    fn decide(&mut self, input: &Input<'_>, tracks: &Tracks) -> Result<Output, Error> {
        let Self { params, rules, pace, area, landmarks, envelopes, sight, machine, .. } = self;
        let (none, free_run) = (Constraints::default(), FreeRun::new());
        let mut scene = Scene::new(
            area,
            pace,
            rules,
            input.constraints.unwrap_or(&none),
            (&input.state, input.station),
            &free_run,
        );
        scene.end = scene.end.min(input.held_at.unwrap_or(f64::MAX));
        if let Some(mut plan) = self.handed_over.take() {
            plan.take_up(&scene);
            *machine = Machine::default();
            (machine.review.plan, machine.has_started) = (plan, true);
        }
        let traffic = Traffic::new(scene, tracks.objects.iter().chain(&tracks.unconfirmed));
        let survey =
            Survey { scene, params, landmarks, traffic: &traffic, plan: &machine.review.plan };
        let (mut obstacles, mut objects) = survey.run(tracks, envelopes);
        find_room(&scene, &mut obstacles);
        let cycle = Cycle {
            scene,
            params,
            traffic: &traffic,
            obstacles: &obstacles,
            time: input.time,
            is_approved: input.approved,
            sensor_range: input.sensor_range.or(sight.range(tracks, input.state.pose.position())),
        };
        machine.step(&cycle);
        settle_verdicts(&cycle, machine, &mut objects);
        let (signal, plan) = (machine.review.plan.update_signal(&scene), &machine.review.plan);
        let spacing = params.resample_interval_for_output;
        let start = ((scene.station - BEHIND) / spacing).floor() * spacing;
        let end = (((scene.station + input.path_length) / spacing).ceil() * spacing)
            .min(area.route().goal())
            .max(start + BEHIND);
        let mut path = plan.path(&scene, &obstacles, start..end, spacing)?;
        path.constrain(&machine.constraints(&cycle)?);
        let is_out = plan
            .excursions(scene.station)
            .first()
            .is_some_and(|run| plan.stations(run).start < end);
        Ok(Output {
            path,
            state: machine.state,
            turn_signal: TurnSignal::for_nearest([signal]),
            signal,
            objects,
            held: tracks
                .iter()
                .filter(|(_, status)| !status.is_detected)
                .map(|(object, _)| object.without_predictions())
                .collect(),
            lines: plan.lines().to_vec(),
            candidate: machine.search.candidate.clone(),
            unsafe_object: machine.review.threats.threat,
            waiting_for: machine.wait.as_ref().map(|wait| wait.target),
            openings: plan.openings().iter().chain(&machine.borrowed).cloned().collect(),
            clips: machine.clips.iter().cloned().chain(plan.clips(&scene, &obstacles)).collect(),
            is_urgent: plan.hurries_until.is_some(),
            leads: if is_out { traffic.leads(plan) } else { Vec::new() },
        })
    }
}

fn settle_verdicts(cycle: &Cycle<'_>, machine: &Machine, objects: &mut [Assessment]) {
    for target in cycle.obstacles.iter().filter(|obstacle| obstacle.is_target()) {
        if let Ok(index) = objects.binary_search_by_key(&target.id, |object| object.id)
            && (target.is_moving() || objects[index].envelope.as_ref() == Some(&target.envelope))
            && let Some((verdict, misfit)) = machine.verdict(cycle, target)
        {
            objects[index] = Assessment {
                id: target.id,
                verdict,
                envelope: Some(target.envelope.clone()),
                misfit,
            };
        }
    }
}
