//! The judge finds each kind of fault when the planner is set up to commit it.

use laneplan::ObjectClass;
use laneplan::path_core::Side;
use laneplan_sim::files::read_params;
use laneplan_sim::sweep::{self, FaultKind};
use laneplan_sim::{Actor, Road, Scenario, Strip};

fn fault(road: &Road, objects: &[Actor], params: &str) -> Option<FaultKind> {
    let mut scenario =
        Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(road.length() - 12.0, 0.0));
    (scenario.objects, scenario.params) =
        (objects.to_vec(), read_params(params.as_bytes(), &scenario.params).unwrap());
    sweep::judge(&road.map().unwrap(), &scenario, false).unwrap().fault.map(|fault| fault.kind)
}

#[test]
fn each_kind_of_fault_is_found() {
    let street = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]).straight(240.0);
    let car = |id: &str, station: f64, offset: f64| {
        Actor::standing(id, ObjectClass::Car, 4.5, 1.8, street.pose(station, offset))
    };
    let traffic = [
        car("parked", 120.0, -0.9),
        car("oncoming", 235.0, 3.5).then_at(25.0, street.pose(5.0, 3.5)),
    ];
    assert_eq!(fault(&street, &traffic, ""), None);
    assert_eq!(
        fault(&street, &traffic, "avoidance: {safety_check: {enable: false}}"),
        Some(FaultKind::Collision)
    );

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
fn a_short_sweep_finds_nothing() {
    let map = sweep::generate(7).unwrap().0.map().unwrap();
    for seed in 0..12 {
        let ((road, generated), on_map) =
            (sweep::generate(seed).unwrap(), sweep::on_map(&map, seed).unwrap());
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
