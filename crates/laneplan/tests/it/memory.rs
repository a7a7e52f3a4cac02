//! Memory does not grow over a long drive.

use laneplan::{Input, Object, ObjectClass, Params, Planner, Route, Vehicle, VehicleState};

use crate::run::two_way;

#[test]
fn held_and_peak_memory_are_the_same_after_twelve_kilometres_as_after_two() {
    let road = (0..50).fold(two_way().spacing(5.0), |road, _| {
        road.straight(190.0).bend(60.0, 0.5).bend(60.0, -0.5)
    });
    let map = road.map().unwrap();
    let route = Route::between_lanelets(&map, 1, 150, &Params::default().route).unwrap();
    let held_after = |metres: f64| {
        let mut planner =
            Planner::new(&map, &route, Vehicle::default(), Params::default()).unwrap();
        let drive = allocation_counter::measure(|| {
            let mut pose = road.pose(5.0, 0.0);
            for station in (0..(metres / 2.5) as u32).map(|cycle| 5.0 + 2.5 * f64::from(cycle)) {
                // Every block has its own parked car, under a new id.
                let block = (station / 250.0).round();
                let car = [Object::new(
                    block as u64,
                    ObjectClass::Car,
                    road.pose(250.0 * block + 90.0, -0.9),
                    4.5,
                    1.8,
                )];
                let plan = planner
                    .plan(
                        &Input::new(station / 8.0, VehicleState::new(pose, 8.0)).with_objects(&car),
                    )
                    .unwrap();
                pose = plan.mpt.path.at(station + 2.5).pose();
            }
        });
        [drive.bytes_current as u64, drive.bytes_max]
    };
    for (short, long) in held_after(2000.0).into_iter().zip(held_after(12_000.0)) {
        assert!(short > 0 && long <= short + short / 50, "{short} bytes, then {long}");
    }
}
