//! `Planner::plan` rebuilt from public calls, with the elastic band swapped for a smoother of one's own.

use laneplan::avoidance::{self, Avoidance};
use laneplan::drivable_area::DrivableArea;
use laneplan::lane_change::{self, LaneChange};
use laneplan::mpt::{self, Mpt};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::path_core::{Path, Side};
use laneplan::speed_profile::{self, Pace, SpeedProfile};
use laneplan::tracking::Tracker;
use laneplan::traffic_rules::{self, TrafficRules};
use laneplan::trajectory_validator::{self, Limits};
use laneplan::{
    Constraints, Input, Map, ObjectClass, Params, Route, Trajectory, TurnSignal, Vehicle, Violation,
};
use laneplan_sim::{Actor, LightScript, Road, Scenario, Simulation, Strip};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How far the sensors see, in metres.
const RANGE: f64 = 70.0;

/// What the vehicle gets in one cycle.
#[derive(Debug, PartialEq)]
struct Command {
    trajectory: Trajectory,
    turn_signal: TurnSignal,
    violations: Vec<Violation>,
}

/// The stages that know the road. A route has one leg for each lane that it is driven in.
struct Leg {
    area: DrivableArea,
    no_drivable_lane: NoDrivableLane,
    traffic_rules: TrafficRules,
    avoidance: Avoidance,
}

impl Leg {
    fn new(map: &Map, leg: &Route, pace: &Pace, params: &Params) -> Result<Self> {
        let area =
            DrivableArea::checked(map, leg, &params.drivable_area, &params.avoidance.expansion())?;
        Ok(Self {
            no_drivable_lane: NoDrivableLane::new(
                map,
                leg,
                *pace.vehicle(),
                params.no_drivable_lane.clone(),
            )?,
            traffic_rules: TrafficRules::new(map, leg, pace, params.traffic_rules.clone())?,
            avoidance: Avoidance::on(map, &area, pace, params.avoidance.clone())?,
            area,
        })
    }

    /// The map's rules, with the caller's requests and the stop for a closed lanelet among their constraints.
    fn constrain(
        &mut self,
        situation: &traffic_rules::Input<'_>,
        requested: &Constraints,
    ) -> Result<traffic_rules::Output> {
        let mut rules = self.traffic_rules.plan(situation)?;
        rules.constraints.extend(requested);
        if let Some(stop) = self.no_drivable_lane.plan(&situation.state, situation.station)?.stop {
            rules.constraints.add_stop(stop)?;
        }
        Ok(rules)
    }
}

struct Chain<S> {
    route: Route,
    tracker: Tracker,
    legs: Vec<Leg>,
    lane_change: LaneChange,
    smoother: S,
    mpt: Mpt,
    speed_profile: SpeedProfile,
    limits: Limits,
    localisation_error: f64,
    station: Option<f64>,
}

impl<S: FnMut(&Path) -> Result<Path>> Chain<S> {
    fn new(
        map: &Map,
        route: &Route,
        vehicle: Vehicle,
        params: &Params,
        smoother: S,
    ) -> Result<Self> {
        let speed_profile = SpeedProfile::from(params.pace(&vehicle)?);
        let pace = speed_profile.pace();
        let legs = route.legs().iter().map(|leg| Leg::new(map, leg, pace, params));
        let legs = legs.collect::<Result<Vec<Leg>>>()?;
        let areas = legs.iter().map(|leg| leg.area.clone()).collect();
        let tracker = Tracker::new(params.tracking.clone())?.with_map(map);
        Ok(Self {
            route: route.clone(),
            tracker: tracker.with_thresholds(&params.avoidance.thresholds())?,
            legs,
            lane_change: LaneChange::new(
                areas,
                pace,
                &params.avoidance.rules(),
                params.lane_change.clone(),
            )?,
            smoother,
            mpt: Mpt::new(vehicle, params.mpt.clone())?,
            speed_profile,
            limits: params.limits(),
            localisation_error: params.localisation_error,
            station: None,
        })
    }

    fn plan(&mut self, input: &Input<'_>) -> Result<Command> {
        let time = input.time;
        let pace = self.speed_profile.pace();
        let vehicle = *pace.vehicle();
        let state = self.speed_profile.continued(time, input.state);
        let before = self.lane_change.leg();
        let station = self.legs[before].area.locate(state.pose, self.station)?;
        self.station = Some(station);

        // Sense.
        let body = vehicle.footprint(state.pose.position(), state.pose.direction());
        let tracks = self.tracker.plan_ignoring_ego(time, input.objects, &body)?;

        // Constrain.
        let mut requested = pace.requested(input.requests, self.route.reference_line(), station)?;
        if let Some(range) = input.sensor_range {
            requested.add_limit(pace.sight_limit(range)?)?;
        }
        let situation = traffic_rules::Input::new(time, state, station)
            .with_objects(&tracks.objects)
            .with_lights(input.lights);
        let mut rules = self.legs[before].constrain(&situation, &requested)?;

        // Decide: the leg, and then the motion along it.
        let commitment = self.legs[before].avoidance.commitment();
        let request = lane_change::Input::new(time, state, station, commitment, &rules.constraints)
            .with_objects(&tracks.objects, &tracks.unconfirmed)
            .with_speed_profile(&self.speed_profile, &rules.giving_way)
            .with_consent(input.consent());
        let change = self.lane_change.plan(&request)?;
        if let Ok([from, to]) = self.legs.get_disjoint_mut([before, change.leg]) {
            to.traffic_rules.continue_from(&from.traffic_rules);
            rules = to.constrain(&situation, &requested)?;
        }
        rules.constraints.extend(&change.constraints);
        let leg = &mut self.legs[change.leg];
        if let Some(commitment) = change.handover {
            leg.avoidance.take_over(commitment);
        }
        let mut request = avoidance::Input::new(time, state, station)
            .with_tracks(&tracks)
            .with_constraints(&rules.constraints)
            .with_speed_profile(&self.speed_profile, &rules.giving_way)
            .with_consent(input.consent());
        request.sensor_range = input.sensor_range;
        request.path_length = self.mpt.path_length(pace.look_ahead(state.speed));
        let shifted = leg.avoidance.plan(&request)?;

        // Refine.
        let bounds =
            leg.area.bounds_along(&shifted.path, &vehicle, &shifted.openings, &shifted.clips)?;
        let smoothed = (self.smoother)(&shifted.path)?;
        let decided = shifted.decided();
        let mut request = mpt::Input::new(time, state, &smoothed, &bounds)
            .with_objects(&tracks.objects)
            .with_station(station);
        request.decided = &decided;
        request.is_urgent = shifted.is_urgent;
        request.is_emergency = shifted.is_emergency;
        request.localisation_error = self.localisation_error;
        let optimised = self.mpt.plan(&request)?;

        // Pace.
        let request = speed_profile::Input::new(&optimised.path, state)
            .with_station(station)
            .with_objects(&tracks.objects)
            .with_unconfirmed(&tracks.unconfirmed)
            .with_giving_way(&rules.giving_way)
            .with_leads(&shifted.leads)
            .with_followers(&shifted.followers);
        let trajectory = self.speed_profile.plan(time, &request)?.trajectory;

        // Validate.
        let request = trajectory_validator::Input::new(&trajectory, state)
            .with_bounds(&bounds)
            .with_optimised_until(optimised.optimised_until)
            .with_objects(&tracks.objects);
        let violations = trajectory_validator::validate(&request, &vehicle, &self.limits)?;
        let turn_signal = TurnSignal::for_nearest([shifted.signal, change.signal, rules.signal]);
        Ok(Command { trajectory, turn_signal, violations })
    }
}

/// Moves each point halfway to the middle of its neighbours.
fn average(path: &Path) -> Result<Path> {
    let mut points = path.points().to_vec();
    for (point, around) in points[1..].iter_mut().zip(path.points().windows(3)) {
        point.position =
            point.position.lerp(&around[0].position.lerp(&around[2].position, 0.5), 0.5);
    }
    Ok(path.reshaped(points)?)
}

/// A red light with crossing traffic, a lane change, and then a car in mid-lane that an operator lets it pass.
fn town() -> Result<(Map, Scenario)> {
    let road = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]);
    let road = road.traffic_light().straight(40.0).junction().straight(14.0);
    let road = road.beside(Side::Right, &[Strip::Lane(3.5)]).straight(260.0);
    let map = road.map()?;
    let light = map.regulatory_elements().first().ok_or("the road has no light")?.id;
    let car = |name: &str, station: f64, offset: f64| {
        Actor::standing(name, ObjectClass::Car, 4.5, 1.8, road.pose(station, offset))
    };
    let mut scenario = Scenario::new(road.pose(5.0, 0.0), 5.0, road.pose(300.0, -3.5));
    scenario.lights = vec![LightScript::new(light, &[(0.0, "red"), (12.0, "green")])];
    scenario.objects = vec![
        car("crossing", 46.0, 50.0).then_at(12.0, road.pose(46.0, -50.0)),
        car("waiting", 220.0, -3.5),
    ];
    scenario.approve_at = Some(55.0);
    scenario.flaws.range = Some(RANGE);
    scenario.duration = 100.0;
    Ok((map, scenario))
}

/// For each cycle of a drive to the goal, the commands of the chain and of the `Planner`.
fn side_by_side(smoother: impl FnMut(&Path) -> Result<Path>) -> Result<Vec<[Command; 2]>> {
    let (map, scenario) = town()?;
    let mut simulation = Simulation::new(&map, &scenario)?;
    let mut chain = Chain::new(
        &map,
        simulation.planner().route(),
        scenario.vehicle,
        &scenario.params,
        smoother,
    )?;
    let mut pairs = Vec::new();
    while let Some(cycle) = simulation.step()? {
        let lights: Vec<_> =
            scenario.lights.iter().filter_map(|light| light.at(cycle.time)).collect();
        let is_approved = scenario.approve_at.is_some_and(|time| cycle.time >= time);
        let input = Input::new(cycle.time, cycle.state)
            .with_objects(&cycle.objects)
            .with_lights(&lights)
            .with_sensor_range(RANGE)
            .with_approval(is_approved);
        let laneplan::Plan { trajectory, turn_signal, violations, .. } = cycle.plan;
        pairs.push([chain.plan(&input)?, Command { trajectory, turn_signal, violations }]);
    }
    if !simulation.has_arrived() {
        return Err("the vehicle has not arrived".into());
    }
    Ok(pairs)
}

fn main() -> Result<()> {
    let pairs = side_by_side(average)?;
    let same = pairs.iter().filter(|[own, theirs]| own == theirs).count();
    println!("with our own smoother, {same} of {} commands are the planner's", pairs.len());
    Ok(())
}

#[test]
fn without_the_swap_it_plans_what_the_planner_does() -> Result<()> {
    use laneplan::StopReason::{AvoidanceWait, TrafficLight};

    let mut band = laneplan::elastic_band::ElasticBand::new(Default::default())?;
    let pairs = side_by_side(|path| Ok(band.plan(path)?.path))?;
    assert!(pairs.iter().all(|[own, theirs]| own == theirs));
    for reason in [TrafficLight, AvoidanceWait] {
        assert!(
            pairs
                .iter()
                .any(|[own, _]| own.trajectory.stop.is_some_and(|stop| stop.reason == reason))
        );
    }
    assert!(side_by_side(average)?.iter().any(|[own, theirs]| own != theirs));
    Ok(())
}
