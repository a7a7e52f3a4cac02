//! The takeover request after a standstill with no end in sight, and the hazard lights.

use laneplan::ObjectClass::Pedestrian;
use laneplan::{Effect, StopReason};
use laneplan_sim::{RequestScript, Road};

use crate::run::{Run, Scene, two_way};

fn impatient(scene: Scene) -> Run {
    scene.set("alerts.standstill_time: 10").lasting(50.0).run()
}

#[test]
fn a_dead_end_raises_the_request_after_the_set_time_with_its_reason() {
    let narrowing = Road::new(3.5).straight(60.0).taper_to(1.5).straight(40.0).straight(40.0);
    let cases = [
        (Scene::on(Road::new(3.5).straight(200.0)).car(80.0, -0.9), StopReason::AvoidanceWait),
        (Scene::on(narrowing), StopReason::DrivableArea),
        (
            Scene::on(two_way().traffic_light().straight(80.0).straight(80.0))
                .light(&[(0.0, "unknown")]),
            StopReason::TrafficLight,
        ),
    ];
    for (scene, reason) in cases {
        let run = impatient(scene);
        let stood = run.cycles.iter().find(|cycle| cycle.state.is_standing()).unwrap().time;
        let asked = run.cycles.iter().find(|cycle| cycle.plan.takeover_request).unwrap();
        assert!((asked.time - stood - 10.0).abs() < 0.5, "{reason}");
        assert_eq!(asked.plan.stop_reason().unwrap().effect, Effect::Stop(reason));
        assert!(run.cycles.iter().all(|c| c.plan.hazard_lights == (c.time >= asked.time)));
    }
}

#[test]
fn a_wait_that_can_end_raises_none() {
    let red =
        Scene::on(two_way().traffic_light().straight(80.0).straight(80.0)).light(&[(0.0, "red")]);
    let stream =
        (0..14).fold(Scene::on(two_way().straight(700.0)).car(80.0, -0.9), |scene, car| {
            let station = 100.0 + 40.0 * f64::from(car);
            scene.mover(station, 3.5, -8.0, station / 8.0)
        });
    let blocked = Scene::on(Road::new(3.5).straight(200.0)).from(60.0, 0.0, 0.0).car(72.0, 0.0);
    let then_held = blocked.last(|actor| actor.until = Some(2.0)).with(|scenario| {
        let mut request = RequestScript::default();
        request.max_speed = Some(0.0);
        scenario.requests.push(request);
    });
    for scene in [red.clone(), red.car(76.0, 0.0), stream, then_held] {
        let run = impatient(scene);
        assert!(run.count(|cycle| cycle.state.is_standing()) > 200.0);
        assert_eq!(run.count(|cycle| cycle.plan.takeover_request || cycle.plan.hazard_lights), 0.0);
    }
}

#[test]
fn the_request_ends_when_the_way_clears() {
    let scene = Scene::on(Road::new(3.5).straight(150.0)).car(60.0, 0.0);
    let run = impatient(scene.last(|actor| actor.until = Some(28.0)));
    assert!(run.cycles[270].plan.takeover_request && !run.cycles[320].plan.takeover_request);
}

#[test]
fn an_emergency_stop_has_the_hazard_lights_on_until_the_vehicle_drives_on() {
    let scene = Scene::on(Road::new(3.5).straight(200.0)).thing(Pedestrian, [0.6, 0.6], 65.0, 0.0);
    let run = scene.last(|actor| (actor.from, actor.until) = (Some(5.0), Some(12.0))).run();
    let is_on = |time: f64| run.cycles[(10.0 * time) as usize].plan.hazard_lights;
    assert_eq!([4.9, 5.5, 11.0, 16.0].map(is_on), [false, true, true, false]);
}
