//! The planner: its stages, and what it remembers beside them.

mod admit;
mod routes;
mod steps;

use elastic_band::ElasticBand;
use lane_change::LaneChange;
use lanelet_core::{Map, Route};
use mpt::Mpt;
use path_core::{Gear, Pose, Stop, Vehicle};
use reversing::Reversing;
use speed_profile::SpeedProfile;
use tracking::{PoseFilter, Tracker};

use crate::alerts::Alerts;
use crate::legs::{Leg, areas, survey};
use crate::{Error, Input, Params, Plan};

/// The whole planner, for one vehicle. It shares the map, and does not borrow it.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Planner {
    map: Map,
    route: Route,
    params: Params,
    pose_filter: PoseFilter,
    tracker: Tracker,
    legs: Vec<Leg>,
    lane_change: LaneChange,
    elastic_band: ElasticBand,
    mpt: Mpt,
    speed_profile: SpeedProfile,
    reversing: Reversing,
    alerts: Alerts,
    /// The gear of the last trajectory, and whether that cycle had a stand-in.
    gear: Gear,
    has_stand_in: bool,
    /// The stop of the last trajectory along the road.
    road_stop: Option<Stop>,
    /// The vehicle's pose and station in the last cycle on this route.
    last: Option<(Pose, f64)>,
    /// Whether the lane change was missed in the last cycle, with no way round.
    needs_new_route: bool,
}

impl Planner {
    /// Surveys the road along `route`, once, so that a cycle's cost does not depend on its length.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the route is from another map.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.validate()?;
        vehicle.validate()?;
        let speed_profile = SpeedProfile::from(params.pace(&vehicle)?);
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
            reversing: Reversing::new(map, route, speed_profile.pace(), params.reversing.clone())?,
            gear: Gear::Forward,
            has_stand_in: false,
            road_stop: None,
            speed_profile,
            params,
            pose_filter: PoseFilter::default(),
            alerts: Alerts::default(),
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
    /// If the input is malformed, the clock is stuck, or the vehicle is off its route. The planner is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Plan, Error> {
        let sensed = self.sense(input)?;
        let rules = self.constrain(&sensed)?;
        let decision = self.decide(&sensed, rules)?;
        let refined = self.refine(&sensed, &decision)?;
        let paced = self.pace(&sensed, &decision, &refined)?;
        let violations = self.validate(&sensed, &decision, &refined, &paced)?;
        Ok(self.conclude(sensed, decision, refined, paced, violations))
    }

    /// Plans with `params` from the next cycle on. The trajectory just ahead, the tracks, the lights'
    /// states and a manoeuvre under way stay as they are. `params.route` counts from the next route on.
    ///
    /// ```
    /// # use laneplan::lanelet_core::{Lanelet, LineString};
    /// # use laneplan::{Map, Params, Planner, Route, Vehicle};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let mut planner = Planner::new(&map, &route, Vehicle::default(), Params::default())?;
    /// let mut in_rain = planner.params().clone();
    /// in_rain.speed_profile.time_gap = 3.0;
    /// planner.set_params(in_rain)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter is out of range. The old ones then stay in force.
    pub fn set_params(&mut self, params: Params) -> Result<(), Error> {
        params.validate()?;
        let mut next = self.clone();
        next.tracker.set_params(params.tracking.clone(), &params.avoidance.thresholds())?;
        next.speed_profile.set_pace(params.pace(self.speed_profile.pace().vehicle())?);
        let pace = next.speed_profile.pace();
        for leg in &mut next.legs {
            leg.set_params(&self.map, pace, &self.params, &params)?;
        }
        let rules = params.avoidance.rules();
        next.lane_change.set_params(areas(&next.legs), pace, &rules, params.lane_change.clone())?;
        next.reversing.set_params(pace, params.reversing.clone())?;
        next.elastic_band.set_params(params.elastic_band.clone())?;
        next.mpt.set_params(params.mpt.clone())?;
        *self = Self { params, ..next };
        Ok(())
    }

    /// Forgets everything from earlier cycles, the time included.
    pub fn reset(&mut self) {
        self.pose_filter.reset();
        self.tracker.reset();
        self.legs.iter_mut().for_each(Leg::reset);
        self.elastic_band.reset();
        self.mpt.reset();
        self.speed_profile.reset();
        self.reversing.reset();
        self.gear = Gear::Forward;
        self.has_stand_in = false;
        self.road_stop = None;
        self.alerts = Alerts::default();
        self.last = None;
        self.needs_new_route = false;
    }

    /// The parameters in force.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The vehicle that it plans for.
    pub fn vehicle(&self) -> &Vehicle {
        self.speed_profile.pace().vehicle()
    }

    /// The map that it plans on.
    pub fn map(&self) -> &Map {
        &self.map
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
}
