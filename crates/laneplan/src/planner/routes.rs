//! Taking another route between two cycles.

use lane_change::LaneChange;
use lanelet_core::{Route, Waypoint};
use path_core::Pose;

use crate::legs::{Leg, survey};
use crate::{Error, Planner};

impl Planner {
    /// Drives `route` from the next cycle on. The trajectory just ahead, the tracks, the lights'
    /// states and a manoeuvre under way stay as they are.
    ///
    /// # Errors
    /// If the route is from another map, or the vehicle is not on it. The old route then stays in force.
    pub fn set_route(&mut self, route: &Route) -> Result<(), Error> {
        let (mut legs, mut lane_change) =
            survey(&self.map, route, self.speed_profile.pace(), &self.params)?;
        let in_lane = self.planned_lane();
        let old = &self.legs[self.lane_change.leg()];
        if self.has_stand_in {
            self.last = self.last.map(|(pose, _)| (pose, route.start()));
        } else if let Some((pose, station)) = &mut self.last {
            lane_change.reset(in_lane);
            let new = &mut legs[lane_change.leg()];
            *station = new.locate(*pose, None)?;
            new.avoidance.continue_from(&old.avoidance);
        }
        legs[lane_change.leg()].traffic_rules.continue_from(&old.traffic_rules);
        self.install(route, legs, lane_change);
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
        let from = |start: Pose| Route::shortest(&self.map, start, goal, &self.params.route);
        // Early in a lane change, the goal may only be reached from the lane that the vehicle is still in.
        let route = from(self.planned_lane()).or_else(|error| match self.last {
            Some((pose, _)) => from(pose).map_err(|_| error),
            None => Err(error),
        })?;
        self.set_route(&route)
    }

    /// Finds the shortest route from the vehicle's real pose to the same goal, as after
    /// [`Error::OffRoute`], and drives it from the next cycle on. The tracks and the lights' states stay.
    ///
    /// # Errors
    /// If `pose` is on no lane, or the goal cannot be reached from there. The old route then stays in force.
    pub fn reroute(&mut self, pose: impl Into<Waypoint>) -> Result<(), Error> {
        let start = pose.into();
        let route = self.route.resumed_from(&self.map, start, &self.params.route)?;
        let is_on_plan = self.last.is_some_and(|(_, last)| !self.mpt.has_strayed(start.pose, last));
        if is_on_plan {
            return self.set_route(&route);
        }
        let (mut legs, lane_change) =
            survey(&self.map, &route, self.speed_profile.pace(), &self.params)?;
        let known = &self.legs[self.lane_change.leg()].traffic_rules;
        legs[lane_change.leg()].traffic_rules.continue_from(known);
        self.install(&route, legs, lane_change);
        self.last = None;
        Ok(())
    }

    fn install(&mut self, route: &Route, legs: Vec<Leg>, lane_change: LaneChange) {
        self.route = route.clone();
        self.legs = legs;
        self.lane_change = lane_change;
        self.reversing.set_route(route);
        self.road_stop = None;
        self.needs_new_route = false;
    }

    /// Drives another way to the goal from the next cycle on, if it may and there is one.
    pub(super) fn take_detour(&mut self) -> bool {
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

    /// The pose beside the vehicle in the middle of the lane that it is planned along, or its own
    /// while it is planned along none.
    fn planned_lane(&self) -> Pose {
        if self.has_stand_in
            && let Some((pose, _)) = self.last
        {
            return pose;
        }
        let line = self.legs[self.lane_change.leg()].area.route().reference_line();
        let station = self.last.map_or(self.route.start(), |(_, station)| station);
        line.at(station.max(line.start()).min(line.end())).pose()
    }
}
