//! Backing up, shunting and parking, with a vehicle that lags.

use laneplan::ObjectClass::{Car, Pedestrian};
use laneplan::lanelet_core::{RegulatoryElement, Rule};
use laneplan::path_core::Side;
use laneplan::reversing::State;
use laneplan::{Gear, Input, Map, Planner, Point, Pose, StopReason, VehicleState};
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{
    Actor, Cycle, LightScript, NewGoal, Outcome, RequestScript, Road, Scenario, Simulation, Strip,
    Witness,
};

use crate::run::{Scene, two_way};

fn lagging(scenario: &mut Scenario) {
    let flaws = &mut scenario.flaws;
    flaws.latency = 0.1;
    flaws.steering_lag = 0.2;
    flaws.acceleration_lag = 0.2;
    flaws.max_steering_rate = Some(0.5);
    scenario.params.reversing.enabled = true;
}

/// Standing 1.2 m behind a car that has broken down, at 60 m along `road`.
fn wedged_on(road: Road) -> Scene {
    Scene::on(road)
        .from(60.0, 0.0, 0.0)
        .car(67.24, 0.0)
        .last(|car| car.hazard_lights = true)
        .with(lagging)
}

pub(crate) fn wedged() -> Scene {
    wedged_on(two_way().straight(140.0))
}

/// Into a gap of `lengths` of the vehicle, on `side`.
pub(crate) fn gap(side: Side, lengths: f64) -> Scene {
    let road = Road::new(3.5).beside(side, &[Strip::Shoulder(2.5)]).straight(160.0);
    let half = lengths * 4.89 / 2.0 + 2.25;
    let offset = 3.0 * side.sign();
    Scene::on(road)
        .to(68.655, offset)
        .car(70.0 - half, offset)
        .car(70.0 + half, offset)
        .with(lagging)
        .lasting(300.0)
}

pub(crate) struct Drive {
    pub cycles: Vec<Cycle>,
    pub outcome: Outcome,
    pub least_gap: f64,
}

/// No trajectory may have a violation, or another gear than the last unless the vehicle is at rest.
pub(crate) fn drive(map: &Map, scenario: &Scenario) -> Drive {
    let mut simulation = Simulation::new(map, scenario).unwrap();
    let mut witness = Witness::new(map);
    let mut cycles: Vec<Cycle> = Vec::new();
    while let Some(cycle) = simulation.step().unwrap() {
        witness.add(&cycle, &simulation);
        let has_shifted = cycles
            .last()
            .is_some_and(|last| last.plan.trajectory.gear != cycle.plan.trajectory.gear);
        assert!(!has_shifted || cycle.state.is_standing(), "at {} s", cycle.time);
        assert!(
            cycle.plan.reversing.intent.is_none() || cycle.plan.violations.is_empty(),
            "at {} s: {:?}",
            cycle.time,
            cycle.plan.violations
        );
        cycles.push(cycle);
    }
    Drive {
        cycles,
        outcome: witness.outcome(simulation.has_arrived(), None),
        least_gap: witness.least_gap().map_or(f64::MAX, |(gap, _)| gap),
    }
}

fn run(scene: &Scene) -> Drive {
    drive(&scene.map(), &scene.scenario)
}

impl Drive {
    fn reversing(&self) -> impl Iterator<Item = &Cycle> {
        self.cycles
            .iter()
            .filter(|cycle| cycle.plan.trajectory.gear == Gear::Reverse && cycle.state.speed > 0.1)
    }

    /// It has parked at `goal`, and has arrived in the end with nothing amiss.
    #[track_caller]
    pub(crate) fn assert_parks_at(&self, goal: Pose) {
        assert_eq!(self.outcome.to_string(), "arrived");
        let parked = self
            .cycles
            .iter()
            .rfind(|cycle| cycle.plan.reversing.state == State::Parked)
            .unwrap()
            .state
            .pose;
        assert!(
            (parked.position() - goal.position()).norm() < 0.35
                && parked.direction().angle(&goal.direction()) < 0.06,
            "{parked:?}"
        );
        assert!(self.least_gap > 0.1, "{}", self.least_gap);
    }
}

fn new_goal(at: f64, pose: Pose) -> Vec<NewGoal> {
    vec![NewGoal::new(at, pose)]
}

#[test]
fn it_backs_away_from_a_car_by_little_and_passes_it() {
    for road in [two_way().straight(140.0), two_way().straight(30.0).bend(60.0, 1.0).straight(50.0)]
    {
        let drive = run(&wedged_on(road));
        assert_eq!(drive.outcome.to_string(), "arrived");
        let metres: f64 = drive.reversing().map(|cycle| 0.1 * cycle.state.speed).sum();
        assert!(
            (1.0..5.0).contains(&metres) && drive.least_gap > 0.4,
            "{metres} {}",
            drive.least_gap
        );
        assert!(drive.reversing().all(|cycle| cycle.plan.hazard_lights));
    }
}

#[test]
fn it_does_not_back_up_unless_it_may_and_that_helps() {
    let in_queue = wedged().last(|car| car.hazard_lights = false);
    let after_junction =
        wedged_on(two_way().straight(52.0).junction().straight(7.0).straight(80.0));
    let over_line = wedged_on(two_way().stop_sign().straight(58.0).straight(80.0));
    let no_room = wedged_on(Road::new(3.5).straight(140.0));
    let switched_off = wedged().set("reversing.enabled: false");
    for (index, scene) in
        [in_queue, after_junction, over_line, no_room, switched_off].into_iter().enumerate()
    {
        assert!(
            run(&scene.lasting(20.0))
                .cycles
                .iter()
                .all(|cycle| cycle.plan.trajectory.gear == Gear::Forward),
            "{index}"
        );
    }
}

#[test]
fn a_back_up_that_a_new_route_cancels_does_not_lengthen_the_next() {
    // The route starts 4 m behind the vehicle, which a cancelled move takes as its place.
    let scene = wedged().from(56.0, 0.0, 0.0).set("reversing.patience: 0");
    let objects = [scene.scenario.objects[0].truth(0, 0.0).unwrap()];
    let state = VehicleState::new(scene.road.pose(60.0, 0.0), 0.0);
    let mut inputs =
        (0..100).map(|cycle| Input::new(0.1 * f64::from(cycle), state).with_objects(&objects));
    let mut next_back_up = |planner: &mut Planner| {
        let mut outputs = inputs.by_ref().map(|input| planner.plan(&input).unwrap().reversing);
        let setting_off = outputs.find(|output| output.state == State::Driving).unwrap();
        60.0 - setting_off.way[0].last().unwrap().x
    };
    let mut planner = scene.planner();
    let route = planner.route().clone();
    let first = next_back_up(&mut planner);
    planner.set_route(&route).unwrap();
    let second = next_back_up(&mut planner);
    assert_eq!([first, second], [2.0, 2.0]);
}

#[test]
fn it_waits_for_an_approval_by_id() {
    let scene = wedged().set("avoidance.approval: manual").with(|scenario| {
        scenario.approve_at = Some(15.0);
        scenario.approve_by_id = true;
    });
    let drive = run(&scene.lasting(25.0));
    assert_eq!(drive.cycles[140].plan.trajectory.stop.unwrap().reason, StopReason::ReversingWait);
    assert!(drive.reversing().next().is_some_and(|first| first.time > 15.0));
}

#[test]
fn it_stops_for_a_person_who_walks_behind_it() {
    let setting_off = run(&wedged()).reversing().next().unwrap().time;
    let mut scene = wedged().crosser(Pedestrian, [56.8, -3.0], 1.2, setting_off + 0.3);
    scene = scene.last(|person| person.from = Some(setting_off + 0.3));
    let drive = run(&scene);
    let for_person = |cycle: &&Cycle| {
        cycle.plan.trajectory.gear == Gear::Reverse
            && cycle.plan.obstacle.is_some_and(|id| id.0 == 1)
    };
    assert!(drive.cycles.iter().filter(for_person).any(|cycle| cycle.state.is_standing()));
    let person = &scene.scenario.objects[1];
    for cycle in drive.reversing() {
        let body = scene
            .scenario
            .vehicle
            .footprint(cycle.state.pose.position(), cycle.state.pose.direction());
        assert!(
            person.truth(0, cycle.time).is_none_or(|person| person.outline().distance(&body) > 0.9),
            "at {} s",
            cycle.time
        );
    }
    assert_eq!(drive.outcome.to_string(), "arrived");
}

#[test]
fn it_parks_in_a_gap_of_one_and_two_fifths_and_leaves_it() {
    for side in Side::BOTH {
        let mut scene = gap(side, 1.4);
        scene.scenario.new_goals = new_goal(120.0, scene.road.pose(140.0, 0.0));
        run(&scene).assert_parks_at(scene.scenario.goal.pose());
    }
}

#[test]
fn it_leaves_the_kerb_only_once_traffic_has_gone_by() {
    let mut scene = gap(Side::Right, 1.4).from(68.655, -3.0, 0.0).to(140.0, 0.0);
    scene.scenario.objects.extend((0..6).map(|index| {
        let passing = Actor::standing(
            &format!("passing {index}"),
            Car,
            4.5,
            1.8,
            scene.road.pose(-40.0 * f64::from(index), 0.0),
        );
        passing.then_at(60.0, scene.road.pose(600.0 - 40.0 * f64::from(index), 0.0))
    }));
    let drive = run(&scene);
    assert_eq!(drive.outcome.to_string(), "arrived");
    assert!(drive.cycles.iter().take(270).all(|cycle| cycle.state.pose.y < -2.7));
}

#[test]
fn a_gap_that_is_too_short_leaves_it_in_its_lane() {
    let drive = run(&gap(Side::Right, 1.05).lasting(60.0));
    assert!(
        !drive.outcome.arrived && drive.cycles.iter().all(|cycle| cycle.state.pose.y.abs() < 0.1)
    );
}

fn lot() -> (Map, Scenario) {
    let map = laneplan::lanelet_osm::read(include_bytes!("../../../../fixtures/lot.osm"), None)
        .unwrap()
        .map;
    let mut scenario =
        ScenarioFile::read(include_bytes!("../../../../fixtures/lot.yaml")).unwrap().scenario;
    scenario.duration = 300.0;
    (map, scenario)
}

#[test]
fn it_drives_from_the_street_into_a_bay_and_out_again() {
    let (map, mut scenario) = lot();
    scenario.new_goals = new_goal(100.0, Pose::new(225.0, 0.0, 0.0));
    drive(&map, &scenario)
        .assert_parks_at(map.parking_space(24).unwrap().pose_for(&scenario.vehicle));
}

#[test]
fn a_new_goal_in_mid_move_takes_it_to_another_bay_and_a_request_holds_it() {
    let (map, mut scenario) = lot();
    let other = map.parking_space(27).unwrap().pose_for(&scenario.vehicle);
    scenario.new_goals = new_goal(38.0, other);
    let mut halt = RequestScript::default();
    halt.max_speed = Some(0.0);
    halt.from = Some(50.0);
    halt.until = Some(60.0);
    scenario.requests = vec![halt];
    let drive = drive(&map, &scenario);
    drive.assert_parks_at(other);
    assert!(drive.cycles[540..600].iter().all(|cycle| cycle.state.speed == 0.0));
}

#[test]
fn it_searches_again_round_what_has_stopped_in_its_way() {
    let (map, mut scenario) = lot();
    let on_way =
        drive(&map, &scenario).reversing().find(|cycle| cycle.state.pose.y < -5.0).unwrap().clone();
    let mut trolley =
        Actor::standing("trolley", laneplan::ObjectClass::Unknown, 0.6, 0.6, on_way.state.pose);
    trolley.from = Some(on_way.time - 8.0);
    scenario.objects.push(trolley);
    drive(&map, &scenario)
        .assert_parks_at(map.parking_space(24).unwrap().pose_for(&scenario.vehicle));
}

#[test]
fn a_bay_that_is_taken_is_waited_for_with_that_reason() {
    let (map, mut scenario) = lot();
    let mut taken = Actor::standing("taken", Car, 4.5, 1.8, Pose::new(151.25, -12.7, 1.57));
    taken.until = Some(40.0);
    scenario.objects.push(taken);
    let drive = drive(&map, &scenario);
    assert_eq!(drive.cycles[300].plan.trajectory.stop.unwrap().reason, StopReason::NoWay);
    assert_eq!(drive.outcome.to_string(), "arrived");
}

#[test]
fn a_goal_in_a_lot_needs_its_parameter() {
    let (map, mut scenario) = lot();
    scenario.params.route.parking_lots = false;
    assert!(Simulation::new(&map, &scenario).is_err());
}

/// Parked in the bay, with its goal up the street.
fn leaving_lot() -> (Map, Scenario) {
    let (map, mut scenario) = lot();
    let Pose { x, y, yaw, .. } = map.parking_space(24).unwrap().pose_for(&scenario.vehicle);
    scenario.start.x = x;
    scenario.start.y = y;
    scenario.start.yaw = yaw;
    scenario.start.speed = 0.0;
    scenario.parking_space = None;
    scenario.goal.x = 225.0;
    scenario.goal.y = 0.0;
    (map, scenario)
}

#[test]
fn it_does_not_come_out_of_a_lot_in_front_of_a_car_that_it_has_seen() {
    for passes_at in [14.0, 20.0, 24.0, 28.0, 32.0] {
        let (map, mut scenario) = leaving_lot();
        let at = |time: f64| Pose::new(155.0 + 8.3 * (time - passes_at), 0.0, 0.0);
        let mut car = Actor::standing("car", Car, 4.5, 1.8, at(0.0)).then_at(60.0, at(60.0));
        car.from = Some(passes_at - 18.0);
        car.until = Some(passes_at + 12.0);
        scenario.objects.push(car);
        assert_eq!(drive(&map, &scenario).outcome.to_string(), "arrived", "{passes_at}");
    }
}

#[test]
fn it_joins_the_street_before_a_red_light() {
    let (map, mut scenario) = leaving_lot();
    let line = vec![Point::new(156.0, -1.75), Point::new(156.0, 1.75)];
    let light = RegulatoryElement::new(9, Rule::TrafficLight, vec![line]);
    let map = map.with_regulatory_elements(vec![light]).unwrap().with_listings(&[(2, 9)]).unwrap();
    scenario.lights.push(LightScript::new(9, &[(0.0, "red")]));
    scenario.duration = 120.0;
    let last = drive(&map, &scenario).cycles.pop().unwrap();
    assert!(
        last.plan.trajectory.stop.unwrap().reason == StopReason::TrafficLight
            && last.state.pose.x < 152.3
    );
}

#[test]
fn a_halt_just_short_of_a_cusp_is_not_for_good() {
    for step in 0..8 {
        let mut halt = RequestScript::default();
        halt.max_speed = Some(0.0);
        halt.from = Some(5.5 + 0.2 * f64::from(step));
        halt.until = Some(11.0);
        assert!(
            run(&wedged().with(|scenario| scenario.requests = vec![halt])).outcome.arrived,
            "{step}"
        );
    }
}

#[test]
fn it_gets_away_from_a_neighbour_that_is_closer_than_its_margin() {
    let drive = run(&gap(Side::Right, 1.4).from(67.78, -3.0, 0.0).to(140.0, 0.0));
    assert_eq!(drive.outcome.to_string(), "arrived");
}
