//! Slopes, jumps of the pose, a stuck clock and poor perception.

use laneplan::ObjectClass::Unknown;
use laneplan::path_core::{self, Side};
use laneplan::{Colour, Error, Input, Light, Object, Pose, StopReason, Vehicle, VehicleState};
use laneplan_sim::{PoseJump, Road, Scenario};

use crate::run::{Run, Scene, two_lanes, two_way};

fn on_slope(scene: Scene, slope: f64) -> Run {
    let change = |scenario: &mut Scenario| {
        scenario.flaws.slope = slope;
        scenario.flaws.measured_acceleration = true;
    };
    scene.from(8.0, 0.0, 13.9).with(change).run()
}

#[test]
fn on_a_slope_it_keeps_its_speed_and_stops_before_a_lights_line() {
    let road = two_way().speed_limit(13.9).traffic_light().straight(400.0).straight(100.0);
    let scene = Scene::on(road).light(&[(0.0, "red")]).lasting(50.0);
    for slope in [-0.05, 0.05] {
        let run = on_slope(scene.clone(), slope);
        assert!(run.cycles[20..120].iter().all(|cycle| (cycle.state.speed - 13.9).abs() < 0.3));
        let bumper = run.end().plan.station + Vehicle::default().front();
        assert!((398.5..400.0).contains(&bumper), "{slope}: {bumper}");
    }
}

#[test]
fn on_a_slope_it_waits_where_it_can_still_pull_out() {
    let scene = Scene::on(two_way().speed_limit(13.9).straight(500.0)).car(400.0, 0.0);
    let scene = scene.with(|scenario| scenario.approve_at = Some(50.0)).lasting(100.0);
    for slope in [-0.05, 0.05] {
        let run = on_slope(scene.clone(), slope);
        assert!(run.cycles[400].plan.station == run.cycles[499].plan.station, "{slope}");
        assert!(run.has_arrived && run.least_gap() > 0.9, "{slope}");
    }
}

#[test]
fn at_speed_a_correction_towards_the_kerb_is_absorbed() {
    for left in [-1.0, -0.75, 0.5, 1.2] {
        let scene =
            Scene::on(Road::new(3.5).speed_limit(27.7).straight(900.0)).from(8.0, 0.0, 27.7);
        let run =
            scene.with(|scenario| scenario.pose_jumps.push(PoseJump::new(4.0, 0.0, left))).run();
        assert!(
            run.has_arrived && run.harshest_from(4.5) < 1.6,
            "{left}: {}",
            run.harshest_from(4.5)
        );
    }
}

#[test]
fn at_speed_an_outlier_changes_nothing_and_a_correction_is_absorbed() {
    for side in Side::BOTH {
        let scene = Scene::on(two_lanes(side, 27.7).straight(900.0)).from(8.0, 0.0, 27.7);
        let mut jump = PoseJump::new(4.0, 0.0, 1.3 * side.sign());
        let corrected = scene.clone().with(|scenario| scenario.pose_jumps.push(jump)).run();
        assert!(corrected.has_arrived && corrected.harshest_from(4.5) < 1.6);
        let asked = corrected.most(|cycle| {
            let points = cycle.plan.trajectory.points.iter();
            points.map(|point| point.speed.powi(2) * point.curvature.abs()).fold(0.0, f64::max)
        });
        assert!(asked < 1.0, "{asked}");

        jump.outlier = true;
        let run = scene.with(|scenario| scenario.pose_jumps.push(jump)).run();
        assert!(run.has_arrived && run.most(|cycle| cycle.state.pose.y.abs()) < 1e-6);
    }
}

#[test]
fn a_jump_keeps_the_lights_and_the_tracks() {
    let scene = Scene::on(two_way().traffic_light().straight(120.0).straight(120.0));
    let mut planner = scene.planner();
    let red = [Light::new(scene.map().regulatory_elements()[0].id, Colour::Red)];
    let bin = [Object::new(5, Unknown, Pose::new(110.0, -4.0, 0.0), 0.6, 0.6)];
    let at = |time: f64, x: f64| Input::new(time, VehicleState::new(Pose::new(x, 0.0, 0.0), 0.0));
    for time in [0.0, 1.0, 2.0] {
        planner.plan(&at(time, 115.0).with_lights(&red).with_objects(&bin)).unwrap();
    }
    for (time, x) in [(2.1, 100.0), (2.2, 115.0)] {
        let plan = planner.plan(&at(time, x)).unwrap();
        assert!((plan.station - x).abs() < 1e-6 && plan.tracks.objects.len() == 1);
        assert_eq!(plan.trajectory.stop.unwrap().reason, StopReason::TrafficLight);
    }
}

#[test]
fn a_stuck_clock_is_an_error_that_says_so() {
    let mut planner = Scene::on(Road::new(3.5).straight(200.0)).planner();
    let mut plan = |time: f64, x: f64| {
        planner.plan(&Input::new(time, VehicleState::new(Pose::new(x, 0.0, 0.0), 8.0)))
    };
    for x in [10.0, 10.8, 11.6, 12.4] {
        plan(3.0, x).unwrap();
    }
    let error = plan(3.0, 13.2).unwrap_err();
    assert!(matches!(error, Error::Input(path_core::Error::ClockStuck { .. })));
    assert!(error.to_string().contains("clock is stuck"));
    plan(3.5, 14.0).unwrap();
}

#[test]
fn with_no_velocities_and_no_classes_it_still_yields_and_queues() {
    let blind = |scene: Scene| {
        scene.with(|scenario| {
            scenario.flaws.no_velocities = true;
            scenario.flaws.class_noise = 1.0;
        })
    };
    let run = blind(Scene::parked().mover(235.0, 3.5, -10.0, 23.0)).run();
    assert!(run.has_arrived && run.least_gap() > 0.9 && run.harshest_from(0.0) < 2.2);

    let lead = Scene::on(two_way().straight(300.0)).mover(40.0, 0.0, 8.0, 10.0);
    let run =
        blind(lead.last(|actor| (actor.from, actor.until) = (Some(1.0), None))).lasting(50.0).run();
    assert!(run.least_gap() > 2.0 && run.most(|cycle| cycle.state.pose.y.abs()) < 0.1);
}

#[test]
fn a_detection_of_the_vehicle_itself_is_left_out() {
    let mut planner = Scene::on(Road::new(3.5).straight(200.0)).planner();
    for cycle in 0..20 {
        let x = 10.0 + 0.8 * f64::from(cycle);
        let bonnet = [Object::new(1, Unknown, Pose::new(x + 3.0, 0.0, 0.0), 1.5, 1.6)];
        let state = VehicleState::new(Pose::new(x, 0.0, 0.0), 8.0);
        let plan = planner.plan(&Input::new(0.1 * f64::from(cycle), state).with_objects(&bonnet));
        assert_eq!(plan.unwrap().trajectory.stop.unwrap().reason, StopReason::Goal);
    }
}

#[test]
fn a_vehicle_that_rests_at_its_stop_is_held_whatever_its_acceleration() {
    let scene = Scene::on(Road::new(3.5).straight(100.0));
    let state = VehicleState::new(Pose::new(85.9, 0.0, 0.0), 0.0).with_acceleration(0.1);
    let plan = scene.planner().plan(&Input::new(0.0, state)).unwrap();
    assert!(plan.trajectory.points.iter().all(|point| point.speed == 0.0));
}
