//! One planned cycle, whether it comes from the simulator or from a recording.

use laneplan::path_core::{Outline, Path};
use laneplan::{Light, Object, ObjectId, Plan, Planner, Pose, Route, VehicleState};

pub(crate) struct Moment<'a> {
    /// The planner's clock, and the seconds since the first cycle, which never fall.
    pub time: f64,
    pub elapsed: f64,
    pub state: VehicleState,
    pub truths: &'a [Truth],
    pub detections: &'a [Object],
    pub lights: &'a [Light],
    pub is_in_control: bool,
    pub has_arrived: bool,
    /// Whether the route and the requests are only a means to a CommonRoad file's own goals.
    pub has_own_goals: bool,
    pub plan: &'a Plan,
    /// As the cycle has left it.
    pub planner: &'a Planner,
    pub planning_time: f64,
    pub name_of: &'a dyn Fn(ObjectId) -> String,
}

/// An object as it really is. A recording knows no better than its confirmed detections.
pub(crate) struct Truth {
    pub name: String,
    pub object: Object,
    /// The metres between its outline and the vehicle's.
    pub gap: f64,
}

impl Truth {
    pub(crate) fn new(name: String, object: Object, pose: Pose, planner: &Planner) -> Self {
        let body = planner.vehicle().footprint(pose.position(), pose.direction());
        let gap = Outline::of(&object).distance(&body).max(0.0);
        Self { name, object, gap }
    }
}

impl Moment<'_> {
    /// The leg of the route that the plan is laid out along.
    pub(crate) fn leg(&self) -> &Route {
        let route = self.planner.route();
        route.legs().get(self.plan.lane_change.leg).unwrap_or(route)
    }

    pub(crate) fn line(&self) -> &Path {
        self.leg().reference_line()
    }
}

/// Where `route` ends.
pub(crate) fn goal_of(route: &Route) -> Pose {
    if let Some(goal) = route.goal_in_lot() {
        return goal;
    }
    let last = route.legs().last().unwrap_or(route);
    let point = last.reference_line().at(last.goal());
    let place = point.beside(last.goal_offset());
    Pose::new(place.x, place.y, point.pose().yaw)
}
