//! One cycle, from objects to a shifted path.

use drivable_area::DrivableArea;
use lanelet_core::{Map, Route};
use manoeuvre::{Commitment, Rules, Scene, Tier, Traffic};
use path_core::check::Validate;
use path_core::{Constraints, Misuse, Path, TurnSignal, Vehicle};
use speed_profile::{Pace, SpeedProfile};
use tracking::{Tracker, Tracks};

use crate::decision::cycle::Cycle;
use crate::decision::decider::{Decider, Decision};
use crate::decision::report::Report;
use crate::decision::resume::Origin;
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

/// The avoidance stage for one route with no lane change: one of [`Route::legs`].
///
/// ```
/// # use avoidance::lanelet_core::{Lanelet, LineString, Map, Route};
/// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
/// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
/// use avoidance::path_core::{Object, ObjectClass, Pose, Vector, Vehicle, VehicleState};
/// use avoidance::{Avoidance, Input, State};
///
/// // On a road with two lanes, a pass waits for a faster car in the other.
/// let mut stage = Avoidance::checked(&map, &route, Vehicle::default(), Default::default())?;
/// let car = |id, x, y| Object::new(id, ObjectClass::Car, Pose::new(x, y, 0.0), 4.5, 1.8);
/// let objects = [car(1, 130.0, -0.9), car(2, 15.0, 3.5).with_velocity(Vector::new(12.0, 0.0))];
/// let input = Input::new(0.0, VehicleState::new(Pose::new(50.0, 0.0, 0.0), 8.0), 50.0);
/// let output = stage.plan(&input.with_objects(&objects))?;
/// assert_eq!((output.state, output.unsafe_object), (State::Yielding, Some(objects[1].id)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Avoidance {
    params: Params,
    rules: Rules,
    /// For a caller that does not give its own.
    speed_profile: SpeedProfile,
    area: DrivableArea,
    /// Whether the map that it was given is that of the area's route.
    is_on_map: bool,
    landmarks: Landmarks,
    /// For a caller that gives detections, not tracks.
    tracker: Tracker,
    envelopes: Envelopes,
    sight: Sight,
    decider: Decider,
    /// A commitment that another stage has made, until the next cycle commits to it.
    handed_over: Option<Commitment>,
    /// The time of the last cycle.
    time: Option<f64>,
    /// Where on this route the vehicle last was.
    station: Option<f64>,
}

impl Avoidance {
    /// Surveys the road along `route`, for a vehicle with the speed profile's default pace. With any
    /// other, use [`Avoidance::on`]: a manoeuvre is safe only at the pace that it was checked with.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the route is from another map or has a lane change.
    pub fn checked(
        map: &Map,
        route: &Route,
        vehicle: Vehicle,
        params: Params,
    ) -> Result<Self, Error> {
        let stage = Self::new(map, route, vehicle, params)?;
        stage.area.misuse().map_or(Ok(stage), |misuse| Err(Error::Input(misuse.into())))
    }

    /// As [`Avoidance::checked`], but a wrong route whose ids are in the map shows only in [`Output::misuse`].
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the map lacks a lanelet of the route.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        let area =
            DrivableArea::new(map, route, &drivable_area::Params::default(), &params.expansion())?;
        Self::on(map, &area, &Pace::new(&vehicle, &speed_profile::Params::default())?, params)
    }

    /// The stage on a road that has been surveyed with [`Params::expansion`], for a vehicle with `pace`.
    /// A `map` that is not that of the area's route shows in [`Output::misuse`].
    ///
    /// ```
    /// # use avoidance::lanelet_core::{Lanelet, LineString, Map, Route};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// use avoidance::drivable_area::DrivableArea;
    /// use avoidance::speed_profile::{self, Pace};
    ///
    /// let params = avoidance::Params::default();
    /// let area = DrivableArea::checked(&map, &route, &Default::default(), &params.expansion())?;
    /// let mut speeds = speed_profile::Params::default();
    /// speeds.acceleration = 2.0;
    /// let stage = avoidance::Avoidance::on(&map, &area, &Pace::new(&Default::default(), &speeds)?, params)?;
    /// assert!(stage.commitment().lines().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn on(map: &Map, area: &DrivableArea, pace: &Pace, params: Params) -> Result<Self, Error> {
        params.check()?;
        Ok(Self {
            rules: own_rules(&params),
            speed_profile: pace.clone().into(),
            area: area.clone(),
            is_on_map: area.route().lies_on(map),
            landmarks: Landmarks::new(map, area.route()),
            tracker: Tracker::new(tracking::Params::default())?
                .with_map(map)
                .with_thresholds(&params.thresholds())?,
            params,
            envelopes: Envelopes::default(),
            sight: Sight::default(),
            decider: Decider::default(),
            handed_over: None,
            time: None,
            station: None,
        })
    }

    /// Runs one cycle. A blocked road is not an error: the path then has a stop.
    ///
    /// # Errors
    /// If the time runs backwards, or the state or an object is malformed. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.time, self.area.route().reference_line().end())?;
        if self.station.is_some_and(|station| input.station < station - SET_BACK) {
            self.decider = Decider::default();
        }
        self.time = Some(input.time);
        self.station = Some(input.station);
        match input.tracks {
            Some(tracks) => self.decide(input, tracks),
            None => {
                let tracks = self.tracker.plan(input.time, input.objects)?;
                self.decide(input, &tracks)
            }
        }
    }

    /// What shapes and checks its moves.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The moves that the path has committed to.
    pub fn commitment(&self) -> &Commitment {
        self.handed_over.as_ref().unwrap_or(&self.decider.commitment)
    }

    /// Goes on with moves that another stage has planned along this stage's route, in place of its own.
    pub fn take_over(&mut self, commitment: Commitment) {
        self.handed_over = Some(commitment);
        self.time = None;
        self.station = None;
    }

    /// Goes on with the moves of the stage of another route, for as far as both routes run the same
    /// way. Where they part at once, the next cycle starts from the vehicle's pose.
    pub fn continue_from(&mut self, other: &Self) {
        if other.decider.origin == Origin::OtherRoute {
            self.decider.origin = Origin::OtherRoute;
        }
        let Some(station) = other.station else { return };
        let old = other.area.route().reference_line();
        let new = self.area.route().reference_line();
        self.handed_over = other.commitment().transferred(old, station, new);
        if self.handed_over.is_some() {
            self.station = Some(new.locate(old.at(station).pose()).station);
        } else if other.commitment().moves(station).next().is_some() {
            self.decider.origin = Origin::OtherRoute;
        }
    }

    /// Plans as [`Avoidance::on`] would from the next cycle on, along the same route. Its moves stay.
    ///
    /// # Errors
    /// If a parameter is out of range, or the area is that of another route. The stage is then as it was.
    pub fn set_params(
        &mut self,
        area: &DrivableArea,
        pace: &Pace,
        params: Params,
    ) -> Result<(), Error> {
        params.check()?;
        if area.route() != self.area.route() {
            return Err(Error::Input(Misuse::OtherRoute.into()));
        }
        self.tracker.set_params(tracking::Params::default(), &params.thresholds())?;
        if params != self.params {
            self.envelopes = Envelopes::default();
            self.decider.forget_searches();
        }
        self.area = area.clone();
        self.speed_profile = pace.clone().into();
        self.rules = own_rules(&params);
        self.params = params;
        Ok(())
    }

    /// For a vehicle that has left its plan: forgets the moves, and keeps what it knows of the objects.
    /// The next cycle starts from the vehicle's pose.
    pub fn restart(&mut self) {
        self.decider = Decider::default();
        self.handed_over = None;
    }

    /// Forgets the objects, the manoeuvre and the time.
    pub fn reset(&mut self) {
        self.tracker.reset();
        self.envelopes = Envelopes::default();
        self.sight = Sight::default();
        self.restart();
        self.time = None;
        self.station = None;
    }

    fn misuse(&self, input: &Input<'_>) -> Option<Misuse> {
        if *self.area.expansion() != self.params.expansion() {
            return Some(Misuse::OtherExpansion);
        }
        if input.tracks.is_some() && !input.objects.is_empty() {
            return Some(Misuse::ObjectsAndTracks);
        }
        if !self.is_on_map {
            return Some(Misuse::OtherMap);
        }
        let line = self.area.route().reference_line();
        self.area.misuse().or_else(|| Misuse::of_station(line, input.state.pose, input.station))
    }

    fn decide(&mut self, input: &Input<'_>, tracks: &Tracks) -> Result<Output, Error> {
        let misuse = self.misuse(input);
        let Self { params, rules, area, landmarks, envelopes, sight, decider, .. } = self;
        let no_constraints = Constraints::default();
        let traffic = Traffic::new(input.time, input.speed_profile.unwrap_or(&self.speed_profile))
            .with_objects(&tracks.objects, &tracks.unconfirmed)
            .with_giving_way(input.giving_way);
        let constraints = input.constraints.unwrap_or(&no_constraints);
        let scene = Scene::new(area, rules, constraints, traffic, input.state, input.station)?;
        if let Some(commitment) = self.handed_over.take() {
            *decider = Decider::taking_over(&scene, commitment);
        }

        let survey = Survey { scene: &scene, params, landmarks, commitment: &decider.commitment };
        let (mut obstacles, mut assessments) = survey.run(tracks, envelopes);
        find_room(&scene, &mut obstacles);
        let scene = &scene.with_obstacles(&obstacles);
        let cycle = Cycle {
            scene,
            params,
            time: input.time,
            deadline: scene.deadline().min(input.held_at.unwrap_or(f64::MAX)),
            consent: input.whole_consent(),
            sensor_range: input.sensor_range.or(sight.range(
                tracks,
                input.state.pose.position(),
                input.time,
            )),
        };
        let Decision { constraints, waiting_for } = decider.step(&cycle)?;

        let signal = decider.commitment.update_signal(scene);
        let commitment = &decider.commitment;
        let report = Report::of(decider);
        settle_verdicts(&cycle, &report, &mut assessments);
        let mut path = shifted_path(&cycle, commitment, input.path_length)?;
        path.constrain(&constraints);
        let is_out = commitment.moves(scene.station()).next().is_some();
        let held = tracks.iter().filter(|(_, status)| !status.is_detected);
        Ok(Output {
            path,
            state: report.state(scene, waiting_for.is_some()),
            turn_signal: TurnSignal::for_nearest([signal]),
            signal,
            objects: assessments,
            held: held.map(|(object, _)| object.without_predictions()).collect(),
            lines: commitment.lines().to_vec(),
            moves: commitment.moves(scene.station()).collect(),
            candidate: decider.proposal(),
            trials: decider.selector.trials().to_vec(),
            unsafe_object: report.unsafe_object(),
            waiting_for,
            openings: commitment.openings().iter().chain(&decider.borrowed).cloned().collect(),
            clips: decider.clips.iter().cloned().chain(commitment.clips(scene)).collect(),
            is_urgent: commitment.tier(scene.station()) > Tier::Nominal,
            is_emergency: commitment.tier(scene.station()) == Tier::Emergency,
            leads: if is_out { commitment.leads(scene) } else { Vec::new() },
            followers: commitment.followers(scene),
            misuse,
        })
    }
}

fn own_rules(params: &Params) -> Rules {
    let mut rules = params.rules();
    rules.safety_check.enable &= params.enable_yield_maneuver;
    rules
}

/// The path from a little behind the vehicle to `length` ahead, with its points on the route's grid.
fn shifted_path(cycle: &Cycle<'_>, commitment: &Commitment, length: f64) -> Result<Path, Error> {
    let scene = cycle.scene;
    let spacing = cycle.params.resample_interval_for_output;
    let start = ((scene.station() - BEHIND) / spacing).floor() * spacing;
    let end = ((scene.station() + length) / spacing).ceil() * spacing;
    Ok(commitment.path(
        scene,
        start..end.min(scene.area().route().goal()).max(start + BEHIND),
        spacing,
    )?)
}

fn settle_verdicts(cycle: &Cycle<'_>, report: &Report<'_>, assessments: &mut [Assessment]) {
    for target in cycle.scene.obstacles().iter().filter(|obstacle| obstacle.is_target()) {
        if let Ok(index) = assessments.binary_search_by_key(&target.id, |object| object.id)
            && (target.is_moving()
                || assessments[index].envelope.as_ref() == Some(&target.envelope))
            && let Some((verdict, misfit)) = report.verdict(cycle, target)
        {
            assessments[index] = Assessment {
                id: target.id,
                verdict,
                envelope: Some(target.envelope.clone()),
                misfit,
            };
        }
    }
}
