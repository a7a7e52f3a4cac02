//! The values that are plotted over the whole drive.

use laneplan::{Point, Route};
use serde::Serialize;

use super::sheet::rounded;
use crate::moment::Moment;
use crate::text::to_decimals;

#[derive(Default, Serialize)]
pub(super) struct Series {
    time: Vec<f64>,
    x: Vec<f64>,
    y: Vec<f64>,
    speed: Vec<f64>,
    /// What the plan asks of the wheels, in degrees.
    steering: Vec<f64>,
    /// To the left of the lane that the drive starts in, so it does not jump at a change of lane.
    offset: Vec<f64>,
    #[serde(skip)]
    lane: Option<Lane>,
}

/// The leg that the last moment was measured from.
struct Lane {
    leg: Route,
    index: usize,
    station: f64,
    /// Its own offset from the first.
    offset: f64,
}

impl Series {
    pub(super) fn add(&mut self, moment: &Moment<'_>, origin: Point, is_new_route: bool) {
        let plan = moment.plan;
        let place = moment.state.pose.position() - origin;
        let curvature = plan.mpt.path.at(plan.station).curvature;
        let offset = self.offset_of(moment, is_new_route);
        self.time.push(to_decimals(moment.elapsed, 3));
        self.x.push(rounded(place.x));
        self.y.push(rounded(place.y));
        self.speed.push(to_decimals(moment.state.speed, 4));
        self.steering
            .push(rounded((curvature * moment.planner.vehicle().wheel_base).atan().to_degrees()));
        self.offset.push(rounded(offset));
    }

    fn offset_of(&mut self, moment: &Moment<'_>, is_new_route: bool) -> f64 {
        let position = moment.state.pose.position();
        let station = moment.plan.station;
        let index = moment.plan.lane_change.leg;
        let offset_from =
            |leg: &Route, near: f64| leg.reference_line().project_near(position, near).offset;
        let own = offset_from(moment.leg(), station);
        let leg_offset = match &mut self.lane {
            Some(lane) if lane.index == index && !is_new_route => {
                lane.station = station;
                return lane.offset + own;
            }
            Some(lane) => lane.offset + offset_from(&lane.leg, lane.station) - own,
            None => {
                let legs = moment.planner.route().legs().iter();
                let offsets = legs.map(|leg| offset_from(leg, station));
                offsets.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(own) - own
            }
        };
        self.lane = Some(Lane { leg: moment.leg().clone(), index, station, offset: leg_offset });
        leg_offset + own
    }
}
