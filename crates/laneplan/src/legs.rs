//! The stages that know the road, one set for each leg of a route.

use avoidance::Avoidance;
use drivable_area::DrivableArea;
use lane_change::LaneChange;
use lanelet_core::{Map, Route};
use no_drivable_lane::NoDrivableLane;
use path_core::{Constraints, Pose};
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

/// What the map's rules ask for along one leg in one cycle.
pub(crate) struct LegRules {
    /// All of it, with the caller's requests.
    pub constraints: Constraints,
    pub no_drivable_lane: no_drivable_lane::Output,
    pub traffic_rules: traffic_rules::Output,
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

    pub(crate) fn constrain(
        &mut self,
        situation: &traffic_rules::Input<'_>,
        requested: &Constraints,
    ) -> Result<LegRules, Error> {
        let mut constraints = requested.clone();
        let no_drivable_lane = self.no_drivable_lane.plan(&situation.state, situation.station)?;
        if let Some(stop) = no_drivable_lane.stop {
            constraints.add_stop(stop)?;
        }
        let traffic_rules = self.traffic_rules.plan(situation)?;
        constraints.extend(&traffic_rules.constraints);
        Ok(LegRules { constraints, no_drivable_lane, traffic_rules })
    }

    /// The station of `pose`, looked for around `near`.
    pub(crate) fn locate(&self, pose: Pose, near: Option<f64>) -> Result<f64, Error> {
        self.area.locate(pose, near).map_err(|error| match error {
            drivable_area::Error::OffRoute(distance) => Error::OffRoute { distance },
            other => other.into(),
        })
    }

    /// Goes from the parameters `old` to `new`. The road is surveyed again only if they differ in that.
    pub(crate) fn set_params(
        &mut self,
        map: &Map,
        pace: &Pace,
        old: &Params,
        new: &Params,
    ) -> Result<(), Error> {
        let expansion = new.avoidance.expansion();
        if new.drivable_area != old.drivable_area || expansion != old.avoidance.expansion() {
            self.area = DrivableArea::new(map, self.area.route(), &new.drivable_area, &expansion)?;
        }
        self.no_drivable_lane.set_params(new.no_drivable_lane.clone())?;
        self.traffic_rules.set_params(pace, new.traffic_rules.clone())?;
        Ok(self.avoidance.set_params(&self.area, pace, new.avoidance.clone())?)
    }

    /// Forgets where the vehicle has waited, and keeps the lights' states.
    pub(crate) fn restart_rules(&mut self) {
        self.no_drivable_lane.reset();
        self.traffic_rules.restart();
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
    let rules = params.avoidance.rules();
    let lane_change = LaneChange::new(areas(&legs), pace, &rules, params.lane_change.clone())?;
    Ok((legs, lane_change))
}

pub(crate) fn areas(legs: &[Leg]) -> Vec<DrivableArea> {
    legs.iter().map(|leg| leg.area.clone()).collect()
}
