//! The stages, called in order.

use elastic_band::ElasticBand;
use lane_change::LaneChange;
use lanelet_core::{Map, Route, Waypoint};
use mpt::Mpt;
use path_core::check::check_time;
use path_core::{Constraints, TurnSignal, Vehicle};
use speed_profile::SpeedProfile;
use tracking::Tracker;

use crate::legs::{Leg, LegRules, survey};
use crate::{Error, Input, Params, Plan};

/// A vehicle that has moved this many metres more than its speed explains has jumped.
const JUMP: f64 = 10.0;

/// The whole planner, for one vehicle. It shares the map, and does not borrow it.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Planner {
    map: Map,
    route: Route,
    params: Params,
    tracker: Tracker,
    legs: Vec<Leg>,
    lane_change: LaneChange,
    elastic_band: ElasticBand,
    mpt: Mpt,
    speed_profile: SpeedProfile,
    last: Option<Fix>,
    /// Whether the lane change was missed in the last cycle, with no way round.
    needs_new_route: bool,
}

/// Where the vehicle was in a cycle.
#[derive(Debug, Clone, Copy)]
struct Fix {
    time: f64,
    station: f64,
    state: path_core::VehicleState,
}

impl Planner {
    /// Surveys the road along `route`, once, so that a cycle's cost does not depend on its length.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the route is from another map.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.validate()?;
        vehicle.validate()?;
        let speed_profile = SpeedProfile::new(vehicle, params.speed_profile.clone())?;
        let (legs, lane_change) = survey(map, route, speed_profile.pace(), &params)?;
        Ok(Self {
            map: map.clone(),
            route: route.clone(),
            tracker: Tracker::new(params.tracking.clone())?
                .with_map(map)
                .with_thresholds(&params.avoidance.thresholds())?,
            legs,
            lane_change,
            elastic_band: ElasticBand::new(params.elastic_band.clone())?,
            mpt: Mpt::new(vehicle, params.mpt.clone())?,
            speed_profile,
            params,
            last: None,
            needs_new_route: false,
        })
    }

    /// Plans one cycle. The same inputs in the same order give the same plans, bit for bit.
    ///
    /// ```
    /// # use laneplan::lanelet_core::{Lanelet, LineString};
    /// # use laneplan::{Map, Params, Planner, Route, Vehicle};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let mut planner = Planner::new(&map, &route, Vehicle::default(), Params::default())?;
    /// use laneplan::{Error, Input, Pose, VehicleState};
    ///
    /// let lost = VehicleState::new(Pose::new(10.0, 80.0, 0.0), 8.0);
    /// assert!(matches!(planner.plan(&Input::new(0.0, lost)), Err(Error::OffRoute { .. })));
    ///
    /// let plan = planner.plan(&Input::new(0.0, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0)))?;
    /// assert!(plan.trajectory.at_time(1.0).is_some_and(|point| point.position.x > 18.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the input is malformed, or the vehicle is off its route. The planner is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Plan, Error> {
        let time = input.time;
        let (station, requested) = self.admit(input)?;
        let state = self.speed_profile.continued(time, input.state);
        let vehicle = *self.speed_profile.pace().vehicle();

        // Sense.
        let tracks = self.tracker.plan(time, input.objects)?;

        // Constrain.
        let before = self.lane_change.leg();
        let situation = traffic_rules::Input::new(time, state, station)
            .with_objects(&tracks.objects)
            .with_lights(input.lights);
        let mut rules = self.legs[before].constrain(&situation, &requested)?;

        // Decide: the leg, and then the motion along it.
        let commitment = self.legs[before].avoidance.commitment();
        let request = lane_change::Input::new(time, state, station, commitment, &rules.constraints)
            .with_objects(&tracks.objects, &tracks.unconfirmed)
            .with_speed_profile(&self.speed_profile, &rules.traffic_rules.giving_way)
            .with_approval(input.approved);
        let lane_change = self.lane_change.plan(&request)?;
        if let Ok([from, to]) = self.legs.get_disjoint_mut([before, lane_change.leg]) {
            to.traffic_rules.continue_from(&from.traffic_rules);
            rules = to.constrain(&situation, &requested)?;
        }
        let LegRules { mut constraints, no_drivable_lane, traffic_rules } = rules;
        constraints.extend(&lane_change.constraints);
        let leg = &mut self.legs[lane_change.leg];
        if let Some(commitment) = &lane_change.handover {
            leg.avoidance.take_over(commitment.clone());
        }
        let mut request = avoidance::Input::new(time, state, station)
            .with_tracks(&tracks)
            .with_constraints(&constraints)
            .with_speed_profile(&self.speed_profile, &traffic_rules.giving_way)
            .with_approval(input.approved);
        request.sensor_range = input.sensor_range;
        request.path_length =
            self.mpt.path_length(self.speed_profile.pace().look_ahead(state.speed));
        let avoidance = leg.avoidance.plan(&request)?;

        // Refine.
        let bounds = leg.area.bounds_along(
            &avoidance.path,
            &vehicle,
            &avoidance.openings,
            &avoidance.clips,
        )?;
        let elastic_band = self.elastic_band.plan(&avoidance.path)?;
        let decided = avoidance.decided();
        let mut request = mpt::Input::new(time, state, &elastic_band.path, &bounds)
            .with_objects(&tracks.objects)
            .with_station(station);
        request.decided = &decided;
        request.is_urgent = avoidance.is_urgent;
        request.is_emergency = avoidance.is_emergency;
        let mpt = self.mpt.plan(&request)?;

        // Pace.
        let request = speed_profile::Input::new(&mpt.path, state)
            .with_station(station)
            .with_objects(&tracks.objects);
        let request = request
            .with_unconfirmed(&tracks.unconfirmed)
            .with_giving_way(&traffic_rules.giving_way)
            .with_leads(&avoidance.leads)
            .with_followers(&avoidance.followers);
        let speed_profile::Output { trajectory, obstacle, decisions, .. } =
            self.speed_profile.plan(time, &request)?;

        // Validate.
        let request = trajectory_validator::Input::new(&trajectory, state)
            .with_bounds(&bounds)
            .with_optimised_until(mpt.optimised_until)
            .with_objects(&tracks.objects);
        let violations = trajectory_validator::validate(&request, &vehicle, &self.params.limits())?;

        self.needs_new_route =
            lane_change.is_missed && (self.needs_new_route || !self.take_detour());
        Ok(Plan {
            needs_new_route: self.needs_new_route,
            violations,
            takeover_request: no_drivable_lane.needs_takeover(&trajectory),
            trajectory,
            turn_signal: TurnSignal::for_nearest([
                avoidance.signal,
                lane_change.signal,
                traffic_rules.signal,
            ]),

            station,
            obstacle,
            decisions,
            tracks,
            traffic_rules,
            lane_change,
            avoidance,
            bounds,
            no_drivable_lane,
            elastic_band,
            mpt,
        })
    }

    /// Drives `route` from the next cycle on. The trajectory just ahead, the tracks, the lights'
    /// states and a manoeuvre under way stay as they are.
    ///
    /// # Errors
    /// If the route is from another map, or the vehicle is not on it. The old route then stays in force.
    pub fn set_route(&mut self, route: &Route) -> Result<(), Error> {
        let (mut legs, mut lane_change) =
            survey(&self.map, route, self.speed_profile.pace(), &self.params)?;
        let in_lane = self.planned_lane();
        if let Some(last) = &mut self.last {
            lane_change.reset(in_lane);
            let (old, new) = (&self.legs[self.lane_change.leg()], &mut legs[lane_change.leg()]);
            last.station = locate(new, last.state.pose, None)?;
            new.traffic_rules.continue_from(&old.traffic_rules);
            new.avoidance.continue_from(&old.avoidance);
        }
        (self.route, self.legs, self.lane_change) = (route.clone(), legs, lane_change);
        self.needs_new_route = false;
        Ok(())
    }

    /// Finds the shortest route to `goal` from the lane that the vehicle is planned along, even while
    /// it is out of that lane to pass, and drives it as [`Planner::set_route`] does.
    ///
    /// ```
    /// # use laneplan::lanelet_core::{Lanelet, LineString};
    /// # use laneplan::{Map, Params, Planner, Route, Vehicle};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let mut planner = Planner::new(&map, &route, Vehicle::default(), Params::default())?;
    /// use laneplan::Pose;
    ///
    /// planner.set_goal(Pose::new(120.0, 0.0, 0.0))?;
    /// assert!(planner.set_goal(Pose::new(120.0, 500.0, 0.0)).is_err());
    /// assert_eq!(planner.route().goal().round(), 120.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the goal cannot be reached. The old route then stays in force.
    pub fn set_goal(&mut self, goal: impl Into<Waypoint>) -> Result<(), Error> {
        let goal = goal.into();
        let from =
            |start: path_core::Pose| Route::shortest(&self.map, start, goal, &self.params.route);
        // Early in a lane change, the goal may only be reached from the lane that the vehicle is still in.
        let route = from(self.planned_lane()).or_else(|error| match self.last {
            Some(last) => from(last.state.pose).map_err(|_| error),
            None => Err(error),
        })?;
        self.set_route(&route)
    }

    /// Forgets everything from earlier cycles, the time included.
    pub fn reset(&mut self) {
        self.tracker.reset();
        self.legs.iter_mut().for_each(Leg::reset);
        self.elastic_band.reset();
        self.mpt.reset();
        self.speed_profile.reset();
        self.last = None;
        self.needs_new_route = false;
    }

    /// The route that it drives.
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// The regulatory elements on the route that are of no kind that laneplan obeys.
    pub fn ignored_elements(&self) -> Vec<lanelet_core::Id> {
        let ids: std::collections::BTreeSet<_> =
            self.legs.iter().flat_map(|leg| leg.traffic_rules.ignored()).copied().collect();
        ids.into_iter().collect()
    }

    /// The last quadratic programs of the elastic band and of MPT.
    pub fn problems(&self) -> [&banded_qp::Problem; 2] {
        [self.elastic_band.problem(), self.mpt.problem()]
    }

    /// Drives another way to the goal from the next cycle on, if it may and there is one.
    fn take_detour(&mut self) -> bool {
        let params = &self.params.route;
        if !params.reroute {
            return false;
        }
        let detour = self.route.detour(
            &self.map,
            self.lane_change.leg(),
            self.planned_lane().into(),
            params,
        );
        detour.is_some_and(|route| self.set_route(&route).is_ok())
    }

    /// The pose beside the vehicle in the middle of the lane that it is planned along.
    fn planned_lane(&self) -> path_core::Pose {
        let line = self.legs[self.lane_change.leg()].area.route().reference_line();
        let station = self.last.map_or(self.route.start(), |last| last.station);
        line.at(station.max(line.start()).min(line.end())).pose()
    }

    /// Validates all of the input before anything changes. Returns the vehicle's station, and the
    /// caller's constraints.
    fn admit(&mut self, input: &Input<'_>) -> Result<(f64, Constraints), Error> {
        let Input { time, state, .. } = *input;
        check_time(time, self.last.map(|last| last.time))?;
        state.validate()?;
        path_core::Object::validate_all(input.objects)?;
        input.lights.iter().try_for_each(|light| light.validate(&self.map))?;
        let travelled = |last: &Fix| state.speed.max(last.state.speed) * (time - last.time) + JUMP;
        let last = self.last.filter(|last| {
            (state.pose.position() - last.state.pose.position()).norm() <= travelled(last)
        });
        let afresh = last.is_none().then(|| {
            let mut stage = self.lane_change.clone();
            stage.reset(state.pose);
            stage
        });
        let leg = &self.legs[afresh.as_ref().unwrap_or(&self.lane_change).leg()];
        let station = locate(leg, state.pose, self.last.map(|last| last.station))?;
        let pace = self.speed_profile.pace();
        let mut constraints =
            pace.requested(input.requests, self.route.reference_line(), station)?;
        input
            .sensor_range
            .map(|range| constraints.add_limit(pace.sight_limit(range)?))
            .transpose()?;
        if afresh.is_some()
            || last.is_some_and(|last| (station - last.station).abs() > travelled(&last))
        {
            self.reset();
        }
        if let Some(stage) = afresh {
            self.lane_change = stage;
        }
        self.last = Some(Fix { time, station, state });
        Ok((station, constraints))
    }
}

fn locate(leg: &Leg, pose: path_core::Pose, near: Option<f64>) -> Result<f64, Error> {
    leg.area.locate(pose, near).map_err(|error| match error {
        drivable_area::Error::OffRoute(distance) => Error::OffRoute { distance },
        other => other.into(),
    })
}
