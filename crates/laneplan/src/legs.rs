//! The stages that know the road, one set for each leg of a route.

use avoidance::Avoidance;
use drivable_area::DrivableArea;
use lane_change::LaneChange;
use lanelet_core::{Map, Route};
use no_drivable_lane::NoDrivableLane;
use speed_profile::Pace;
use traffic_rules::TrafficRules;

use crate::{Error, Params};

#[derive(Debug, Clone)]
pub(crate) struct Leg {
    pub area: DrivableArea,
    pub no_drivable_lane: NoDrivableLane,
    pub traffic_rules: TrafficRules,
    pub avoidance: Avoidance,
}

impl Leg {
    fn new(map: &Map, route: &Route, pace: &Pace, params: &Params) -> Result<Self, Error> {
        let area =
            DrivableArea::new(map, route, &params.drivable_area, &params.avoidance.expansion())?;
        Ok(Self {
            no_drivable_lane: NoDrivableLane::new(
                map,
                route,
                *pace.vehicle(),
                params.no_drivable_lane.clone(),
            )?,
            traffic_rules: TrafficRules::new(map, route, pace, params.traffic_rules.clone())?,
            avoidance: Avoidance::on(map, &area, pace, params.avoidance.clone())?,
            area,
        })
    }

    pub(crate) fn reset(&mut self) {
        self.no_drivable_lane.reset();
        self.traffic_rules.reset();
        self.avoidance.reset();
    }
}

/// The stages for each leg of `route`, and the one that goes from leg to leg.
pub(crate) fn survey(
    map: &Map,
    route: &Route,
    pace: &Pace,
    params: &Params,
) -> Result<(Vec<Leg>, LaneChange), Error> {
    let legs = route
        .legs()
        .iter()
        .map(|leg| Leg::new(map, leg, pace, params))
        .collect::<Result<Vec<Leg>, Error>>()?;
    let areas = legs.iter().map(|leg| leg.area.clone()).collect();
    Ok((legs, LaneChange::new(areas, pace, &params.avoidance.rules(), params.lane_change.clone())?))
}
