//! What a witness says of a drive.

use laneplan_sim::laneplan::path_core::ObjectClass;
use laneplan_sim::{Actor, Outcome, Road, Scenario, Simulation, Witness};

fn road() -> Road {
    Road::new(3.5).speed_limit(14.0).straight(90.0)
}

/// As seen on `seen_on`, which need not be the road that is driven.
fn outcome(scenario: &Scenario, seen_on: &Road) -> Outcome {
    let mut simulation = Simulation::new(&road().map().unwrap(), scenario).unwrap();
    let mut witness = Witness::new(&seen_on.map().unwrap());
    while let Some(cycle) = simulation.step().unwrap() {
        witness.add(&cycle, &simulation);
    }
    witness.outcome(simulation.has_arrived(), None)
}

fn drive() -> Scenario {
    Scenario::new(road().pose(5.0, 0.0), 14.0, road().pose(80.0, 0.0))
}

#[test]
fn a_contact_is_a_collision_with_its_object_and_time() {
    let mut scenario = drive();
    scenario.duration = 3.0;
    scenario.objects.push(Actor::standing(
        "van",
        ObjectClass::Car,
        4.0,
        3.0,
        road().pose(15.0, 0.0),
    ));
    assert_eq!(outcome(&scenario, &road()).to_string(), "collision with van at 0.4 s; goal missed");
}

#[test]
fn a_contact_between_two_cycles_counts_and_each_object_is_named() {
    let mut scenario = drive();
    scenario.duration = 0.5;
    for (name, x) in [("first", 7.0), ("second", 9.0)] {
        let [from, to] =
            [-2.0 - (x - 7.0) * 2.0, 78.0 - (x - 7.0) * 2.0].map(|y| road().pose(x, y));
        scenario
            .objects
            .push(Actor::standing(name, ObjectClass::Motorcycle, 1.0, 1.0, from).then_at(2.0, to));
    }
    let outcome = outcome(&scenario, &road()).to_string();
    assert_eq!(
        outcome,
        "collision with first at 0.1 s; collision with second at 0.2 s; goal missed"
    );
}

#[test]
fn a_drive_that_leaves_the_road_says_when_and_still_arrives() {
    assert_eq!(outcome(&drive(), &road()).to_string(), "arrived");
    let outcome = outcome(&drive(), &Road::new(3.5).straight(20.0));
    assert!(outcome.arrived && (0.8..1.0).contains(&outcome.left_road_at.unwrap()), "{outcome}");
}

#[test]
fn an_object_that_is_hidden_from_the_start_is_found_within_its_distance() {
    let road = Road::new(3.5).straight(200.0);
    let mut scenario = Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(180.0, 0.0));
    let mut car = Actor::standing("car", ObjectClass::Car, 4.0, 1.8, road.pose(82.0, 0.0));
    car.hidden = vec![[0.0, 60.0]];
    car.found_within = Some(30.0);
    scenario.objects = vec![car];
    let mut simulation = Simulation::new(&road.map().unwrap(), &scenario).unwrap();
    let mut cycles = std::iter::from_fn(|| simulation.step().unwrap());
    let first = cycles.find(|cycle| !cycle.objects.is_empty()).unwrap();
    let gap = 80.0 - first.state.pose.x - scenario.vehicle.front();
    assert!((29.1..=30.0).contains(&gap), "{gap}");
}

#[test]
fn a_courteous_driver_stops_well_short_of_a_car_that_faces_it() {
    let road = Road::new(3.5).straight(300.0);
    let gap_with = |courtesy: f64| {
        let mut scenario = Scenario::new(road.pose(8.0, 0.0), 0.0, road.pose(280.0, 0.0));
        let mut facing = road.pose(200.0, 0.0);
        facing.yaw = std::f64::consts::PI;
        let car = |id: &str| Actor::standing(id, ObjectClass::Car, 4.0, 1.8, facing);
        let mut driver = laneplan_sim::Driver::default();
        driver.start = 60.0;
        driver.courtesy = courtesy;
        scenario.objects = vec![car("driven").driven(vec![1], driver), car("facing")];
        scenario.duration = 40.0;
        let mut simulation = Simulation::new(&road.map().unwrap(), &scenario).unwrap();
        while simulation.step().unwrap().is_some() {}
        (196.0 - simulation.objects()[0].track.last().unwrap()[1]).round()
    };
    assert_eq!([0.0, 40.0].map(gap_with), [2.0, 42.0]);
}
