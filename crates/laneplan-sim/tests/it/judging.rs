//! The judge finds each kind of fault when the planner is set up to commit it.

use laneplan::ObjectClass;
use laneplan::path_core::Side;
use laneplan_sim::files::read_params;
use laneplan_sim::sweep::{self, ExcuseKind, FaultKind};
use laneplan_sim::{Actor, LightScript, Road, Scenario, Strip};

/// A planner that does not check a pass.
const BLIND: &str =
    "{avoidance: {safety_check: {enable: false}}, speed_profile: {prediction_time: 0.5}}";

fn two_lanes() -> Road {
    Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]).straight(240.0)
}

/// It is alongside when the vehicle would pass a car at 120 m.
fn overtaker(road: &Road) -> Actor {
    car(road, "overtaker", -60.0, 3.5).then_at(22.0, road.pose(235.0, 3.5))
}

fn fault(road: &Road, objects: &[Actor], params: &str) -> Option<FaultKind> {
    let mut scenario =
        Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(road.length() - 12.0, 0.0));
    (scenario.objects, scenario.params) =
        (objects.to_vec(), read_params(params.as_bytes(), &scenario.params).unwrap());
    sweep::judge(&road.map().unwrap(), &scenario, false).unwrap().fault.map(|fault| fault.kind)
}

fn car(road: &Road, id: &str, station: f64, offset: f64) -> Actor {
    Actor::standing(id, ObjectClass::Car, 4.5, 1.8, road.pose(station, offset))
}

#[test]
fn each_kind_of_fault_is_found() {
    let street = two_lanes();
    let car = |id: &str, station: f64, offset: f64| car(&street, id, station, offset);
    let traffic = [car("parked", 120.0, -0.9), overtaker(&street)];
    assert_eq!(fault(&street, &traffic, ""), None);
    assert_eq!(fault(&street, &traffic, BLIND), Some(FaultKind::Collision));

    let shoulder = [Strip::Shoulder(1.0)];
    let narrow = Road::new(3.0)
        .beside(Side::Left, &shoulder)
        .beside(Side::Right, &shoulder)
        .straight(50.0)
        .taper_to(1.2)
        .straight(10.0)
        .straight(50.0);
    assert_eq!(fault(&narrow, &[], ""), None);
    assert_eq!(
        fault(&narrow, &[], "drivable_area: {drivable_area_left_bound_offset: 1}"),
        Some(FaultKind::OffRoad)
    );

    let bend = Road::new(3.5).straight(50.0).bend(15.0, 2.0).straight(50.0);
    assert_eq!(
        fault(&bend, &[], "speed_profile: {max_lateral_acceleration: 4}"),
        Some(FaultKind::Limit)
    );

    assert_eq!(
        fault(&street, &[car("aside", 120.0, -7.0)], "speed_profile: {obstacle_margin: 8}"),
        Some(FaultKind::Stall)
    );
}

#[test]
fn a_red_light_a_short_gap_and_a_jolt_are_found() {
    let road = Road::new(3.5).traffic_light().straight(90.0).straight(300.0);
    let map = road.map().unwrap();
    let red = |params: &str| {
        let mut scenario = Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(150.0, 0.0));
        scenario.lights = vec![LightScript::new(
            map.regulatory_elements()[0].id,
            &[(0.0, "red"), (20.0, "green")],
        )];
        scenario.params = read_params(params.as_bytes(), &scenario.params).unwrap();
        sweep::judge(&map, &scenario, true).unwrap().fault.map(|fault| fault.kind)
    };
    assert_eq!(
        [red(""), red("traffic_rules: {traffic_lights: false}")],
        [None, Some(FaultKind::RedLight)]
    );
    assert_eq!(
        red("speed_profile: {jerk: 100, max_jerk: 100, deceleration: 2.2, max_deceleration: 2.2}"),
        Some(FaultKind::Limit)
    );

    let lead = [car(&road, "lead", 25.0, 0.0).then_at(60.0, road.pose(445.0, 0.0))];
    let tailgating =
        "speed_profile: {time_gap: 0.1, obstacle_stop_distance: 1, lead_deceleration: 0.5}";
    assert_eq!(
        [fault(&road, &lead, ""), fault(&road, &lead, tailgating)],
        [None, Some(FaultKind::TimeGap)]
    );
}

#[test]
fn an_excuse_holds_for_its_own_object_and_no_other() {
    let street = two_lanes();
    let hidden = |id: &str, station: f64, offset: f64, until: f64| {
        let mut actor = car(&street, id, station, offset);
        actor.hidden = vec![[0.0, until]];
        actor.until = Some(until + 2.0);
        actor
    };
    let traffic = |other: Actor| [other, car(&street, "parked", 120.0, -0.9), overtaker(&street)];
    assert_eq!(
        fault(&street, &traffic(hidden("aside", 60.0, -6.0, 1.0)), BLIND),
        Some(FaultKind::Collision)
    );

    let mut scenario = Scenario::new(street.pose(8.0, 0.0), 8.0, street.pose(220.0, 0.0));
    scenario.objects = vec![hidden("late", 50.0, 0.0, 4.0)];
    let judgement = sweep::judge(&street.map().unwrap(), &scenario, true).unwrap();
    assert_eq!(judgement.fault, None);
    assert!(judgement.excuses.iter().any(|excuse| excuse.kind == ExcuseKind::Unavoidable));
    assert!(judgement.excuses.iter().all(|excuse| excuse.object.as_deref() == Some("late")));

    // Traffic that is far away is no reason to brake hard for the goal.
    let far = [car(&street, "far", 235.0, 3.5).then_at(25.0, street.pose(5.0, 3.5))];
    assert_eq!(
        fault(
            &street,
            &far,
            "speed_profile: {deceleration: 4, max_deceleration: 4, jerk: 2.5, max_jerk: 2.5}"
        ),
        Some(FaultKind::Limit)
    );
}

#[test]
fn a_short_sweep_finds_nothing() {
    let map = sweep::generate(7).unwrap().0.map().unwrap();
    for seed in 0..12 {
        let (road, generated) = sweep::generate(seed).unwrap();
        let on_map = sweep::on_map(&map, seed).unwrap();
        assert_eq!(
            sweep::judge(&road.map().unwrap(), &generated.scenario, generated.must_arrive)
                .unwrap()
                .fault,
            None,
            "seed {seed}"
        );
        assert_eq!(
            sweep::judge(&map, &on_map.scenario, false).unwrap().fault,
            None,
            "seed {seed} on a map"
        );
    }
}

#[test]
fn a_contact_that_a_swerve_avoids_has_no_excuse() {
    let judge = |strip: Strip| {
        let road = Road::new(3.5).speed_limit(25.0).beside(Side::Left, &[strip]).straight(400.0);
        let mut scenario = Scenario::new(road.pose(8.0, 0.0), 25.0, road.pose(380.0, 0.0));
        let mut late = car(&road, "late", 150.0, -0.9);
        late.hidden = vec![[0.0, 60.0]];
        late.found_within = Some(50.0);
        late.until = Some(20.0);
        scenario.objects = vec![late];
        let never_passes = b"avoidance: {target_object: {car: {is_target: false}}}";
        scenario.params = read_params(never_passes, &scenario.params).unwrap();
        sweep::judge(&road.map().unwrap(), &scenario, false).unwrap()
    };
    assert_eq!(judge(Strip::Lane(3.5)).fault.unwrap().kind, FaultKind::Collision);
    let walled_in = judge(Strip::Closed(3.5));
    assert_eq!(walled_in.fault, None);
    assert!(walled_in.excuses.iter().any(|excuse| excuse.kind == ExcuseKind::Unavoidable));
}
