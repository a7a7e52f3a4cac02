//! A lane change that cannot be made.

use laneplan::lanelet_core::{Id, Lanelet, LineString};
use laneplan::{Map, ObjectClass, Pose};
use laneplan_sim::{Actor, Scenario, Simulation};

fn lane(id: Id, middle: &[[f64; 2]]) -> Lanelet {
    let bound = |offset: f64| {
        let points: Vec<[f64; 2]> = middle.iter().map(|&[x, y]| [x, y + offset]).collect();
        LineString::from_xy(&points)
    };
    Lanelet::new(id, bound(1.75), bound(-1.75))
}

/// The goal lies beyond lane 2, which is full of standing cars. Lane 1 leads there by a longer way.
fn drive(change: impl Fn(&mut Scenario)) -> (bool, bool) {
    let mut own = lane(1, &[[0.0, 0.0], [100.0, 0.0]]);
    own.right.lane_change.right = true;
    let lanelets = vec![
        own,
        lane(2, &[[0.0, -3.5], [100.0, -3.5]]),
        lane(3, &[[100.0, 0.0], [120.0, 0.0], [170.0, 6.0], [240.0, -3.5], [250.0, -3.5]]),
        lane(4, &[[100.0, -3.5], [250.0, -3.5]]),
        lane(5, &[[250.0, -3.5], [300.0, -3.5]]),
    ];
    let mut scenario = Scenario::new(Pose::new(8.0, 0.0, 0.0), 8.0, Pose::new(285.0, -3.5, 0.0));
    for place in 0..17 {
        let pose = Pose::new(3.0 + 6.0 * f64::from(place), -3.5, 0.0);
        scenario.objects.push(Actor::standing(
            &place.to_string(),
            ObjectClass::Car,
            4.5,
            1.8,
            pose,
        ));
    }
    scenario.duration = 80.0;
    scenario.params.route.lane_change_cost = 0.0;
    scenario.params.lane_change.patience = 5.0;
    change(&mut scenario);
    let mut simulation = Simulation::new(&Map::new(lanelets, vec![]).unwrap(), &scenario).unwrap();
    let cycles: Vec<_> = std::iter::from_fn(|| simulation.step().unwrap()).collect();
    (simulation.has_arrived(), cycles.iter().any(|cycle| cycle.plan.needs_new_route))
}

#[test]
fn it_takes_another_way_to_the_goal() {
    assert_eq!(drive(|_| {}), (true, false));
}

#[test]
fn it_asks_for_a_new_route_where_it_may_not_choose_one() {
    assert_eq!(drive(|scenario| scenario.params.route.reroute = false), (false, true));
    assert_eq!(drive(|scenario| scenario.route = Some(vec![1, 2, 4, 5])), (false, true));
}

#[test]
fn a_late_change_that_fits_after_braking_is_not_missed() {
    for (x, speed) in [(60.0, 13.0), (70.0, 13.0), (82.0, 5.0)] {
        let late = |scenario: &mut Scenario| {
            scenario.objects.clear();
            scenario.route = Some(vec![1, 2, 4, 5]);
            scenario.start.x = x;
            scenario.start.speed = speed;
        };
        assert_eq!(drive(late), (true, false), "{x}");
    }
}
