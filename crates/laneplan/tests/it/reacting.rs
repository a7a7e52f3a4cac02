//! Among drivers who react.

use laneplan::lanelet_core::Rule;
use laneplan::path_core::Side;
use laneplan_sim::{Actor, Road, Strip};

use crate::run::{Run, Scene, two_way};

/// The hardest braking of any driver, in m/s².
fn forced_braking(run: &Run) -> f64 {
    let hardest = |actor: &Actor| {
        let step = |pair: &[[f64; 4]]| (pair[1][1] - pair[0][1]).hypot(pair[1][2] - pair[0][2]);
        let speeds: Vec<f64> = actor.track.windows(2).map(|pair| 10.0 * step(pair)).collect();
        // The last step ends at the route's end.
        speeds.windows(3).map(|three| 10.0 * (three[0] - three[1])).fold(0.0, f64::max)
    };
    run.scene.scenario.objects.iter().map(hardest).fold(0.0, f64::max)
}

#[test]
fn a_driver_queues_behind_the_vehicle_at_a_light_and_follows_it_away() {
    let scene = Scene::on(two_way().traffic_light().straight(120.0).straight(120.0))
        .from(50.0, 0.0, 8.0)
        .light(&[(0.0, "red"), (25.0, "green")])
        .driver(&[1, 2], 25.0, 8.0);
    let run = scene.run();
    let follower = |time: f64| run.scene.scenario.objects[0].truth(0, time).unwrap().pose.x;
    let gap = run.cycles[245].state.pose.x - 1.1 - follower(24.5) - 2.25;
    assert!((gap - 2.0).abs() < 0.3, "{gap}");
    assert!(follower(40.0) > 140.0 && scene.judged());
}

#[test]
fn a_driver_stops_at_a_red_light() {
    let scene = Scene::on(two_way().traffic_light().straight(120.0).straight(120.0))
        .light(&[(0.0, "red")])
        .driver(&[1, 2], 50.0, 8.0)
        .lasting(30.0);
    let bumper = scene.run().scene.scenario.objects[0].truth(0, 29.0).unwrap().pose.x + 2.25;
    assert!((118.0..120.0).contains(&bumper), "{bumper}");
}

#[test]
fn it_merges_into_a_stream_at_speed_and_nobody_brakes_hard() {
    for side in Side::BOTH {
        let road = Road::new(3.5).speed_limit(22.0).beside(side, &[Strip::Lane(3.5)]);
        let offset = 3.5 * side.sign();
        let mut scene = Scene::on(road.straight(1200.0)).from(300.0, 0.0, 20.0).to(1100.0, offset);
        let lane = scene.lanelet_at(100.0, offset);
        for place in 0..7 {
            scene = scene.driver(&[lane], 430.0 - 65.0 * f64::from(place), 20.0);
        }
        let run = scene.run();
        let across = run.cycles.iter().find(|cycle| cycle.state.pose.y.abs() > 3.0).unwrap();
        assert!(across.time < 30.0 && across.state.speed > 15.0, "{}", across.time);
        assert!(run.has_arrived && forced_braking(&run) < 3.0, "{}", forced_braking(&run));
    }
}

#[test]
fn at_a_junction_whoever_has_to_give_way_does() {
    let road = two_way().straight(60.0).junction().straight(20.0).straight(60.0);
    for delay in 0..8 {
        for has_priority in [true, false] {
            let scene = Scene::on(road.clone());
            let cross = scene.lanelet_at(68.25, 20.0);
            let own = vec![2];
            let other = vec![cross];
            let (priority, yielding) = if has_priority { (own, other) } else { (other, own) };
            let rule = Rule::RightOfWay { priority, yielding };
            let scene = scene.rule(2, rule.clone(), vec![]).rule(cross, rule, vec![]);
            let scene =
                scene.driver(&[cross], 0.0, 8.0).last(|actor| actor.from = Some(f64::from(delay)));
            let run = scene.run();
            assert!(run.has_arrived && run.least_gap() > 1.0, "{delay} {has_priority}");
            assert!(has_priority || forced_braking(&run) < 2.5, "{delay}");
        }
    }
}

#[test]
fn a_route_with_a_lane_change_is_refused_for_a_driver() {
    let scene = Scene::on(Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]).straight(200.0));
    let route = [1, scene.lanelet_at(100.0, 3.5)];
    let scene = scene.driver(&route, 50.0, 8.0);
    let error = laneplan_sim::Simulation::new(&scene.map(), &scene.scenario).unwrap_err();
    assert!(error.to_string().contains("changes lane"), "{error}");
}
