//! When things change in mid-manoeuvre, the way is tight, or the senses are poor.

use laneplan::ObjectClass::{Pedestrian, Truck, Unknown};
use laneplan::path_core::Side;
use laneplan::{Input, Planner, TurnSignal, VehicleState};
use laneplan_sim::{Flaws, Foresight, Road, Simulation, Strip};

use crate::run::{Scene, two_way};

fn flawed(mut scene: Scene, change: impl Fn(&mut Flaws)) -> Scene {
    change(&mut scene.scenario.flaws);
    scene
}

#[test]
fn it_does_not_return_into_a_parked_car_that_drives_off() {
    for time in [9.0, 11.0, 13.0] {
        let track = [
            [time, 120.0, -0.9, 0.0],
            [time + 3.0, 128.0, -0.2, 0.0],
            [time + 20.0, 238.0, 0.0, 0.0],
        ];
        let run = Scene::on(two_way().straight(300.0))
            .car(120.0, -0.9)
            .last(|actor| {
                actor.track.extend(track);
                actor.until = Some(time + 20.0)
            })
            .run();
        assert!(run.has_arrived && run.least_gap() > 0.3, "{time}: {}", run.least_gap());
    }
}

#[test]
fn stronger_brakes_never_leave_less_room() {
    let road = || Road::new(3.5).speed_limit(20.0).beside(Side::Left, &[Strip::Lane(3.5)]);
    let stops = [
        [3.0, 100.0, 0.0, 0.0],
        [4.0, 116.0, 0.0, 0.0],
        [5.0, 125.0, 0.0, 0.0],
        [6.0, 128.0, 0.0, 0.0],
    ];
    let cuts_in = [[1.0, 65.0, 3.5, 0.0], [3.0, 85.0, 0.0, 0.0], [13.0, 185.0, 0.0, 0.0]];
    for (station, offset, track) in [(40.0, 0.0, &stops[..]), (55.0, 3.5, &cuts_in[..])] {
        let scene = Scene::on(road().straight(400.0)).from(8.0, 0.0, 20.0).car(station, offset);
        let scene = scene.lasting(12.0).last(|actor| {
            actor.track.extend(track);
            actor.prediction = laneplan_sim::Foresight::None;
        });
        let [usual, strong] = [5.0, 9.0].map(|brakes| {
            let scene = scene.clone().with(|scenario| {
                scenario.params.speed_profile.emergency_deceleration = brakes;
                scenario.flaws.max_braking = brakes;
            });
            scene.run().least_gap()
        });
        assert!(usual > 0.0 && strong > usual - 0.05, "{usual} {strong}");
    }
}

#[test]
fn oncoming_traffic_that_is_first_seen_in_mid_pass_is_not_hit() {
    for station in (0..12).map(|step| 300.0 + 10.0 * f64::from(step)) {
        let scene = Scene::on(two_way().straight(450.0)).car(160.0, -0.9).mover(
            station,
            3.5,
            -8.33,
            station / 8.33,
        );
        let run = flawed(scene, |flaws| flaws.range = Some(70.0)).run();
        assert!(run.has_arrived && run.least_gap() > 0.1, "{station}: {}", run.least_gap());
    }
}

#[test]
fn a_parked_car_that_is_seen_late_at_speed_is_still_passed() {
    let scene = Scene::on(two_way().speed_limit(16.7).straight(400.0))
        .from(8.0, 0.0, 16.7)
        .car(200.0, -0.9);
    let run = scene.last(|actor| actor.from = Some(7.3)).run();
    assert!(run.has_arrived && run.least_gap() > 0.5);
}

#[test]
fn it_goes_on_wherever_a_driver_would() {
    let cone = [0.4, 0.4];
    let street = || Scene::on(two_way().straight(240.0));
    let taper = (0..6).fold(street(), |scene, i| {
        scene.thing(Unknown, cone, 100.0 + 4.0 * f64::from(i), -1.5 + 0.5 * f64::from(i))
    });
    let scenes = [
        (
            "a person on the pavement",
            Scene::on(Road::new(3.5).straight(200.0)).thing(Pedestrian, [0.6, 0.6], 90.0, -2.5),
        ),
        ("a taper of cones", taper),
        ("two cones", street().thing(Unknown, cone, 100.0, -0.8).thing(Unknown, cone, 100.0, 0.8)),
        ("a narrow street", Scene::on(Road::new(5.0).straight(200.0)).car(90.0, -1.6)),
        (
            "staggered cars",
            Scene::on(Road::new(6.0).straight(200.0)).car(90.0, -2.1).car(108.0, 2.1),
        ),
        ("a truck at the kerb", street().thing(Truck, [9.0, 2.5], 110.0, -0.45)),
        ("a start just behind a car", street().from(106.0, 0.0, 0.0).car(120.0, -0.9)),
    ];
    for (name, scene) in scenes {
        assert!(scene.judged() && scene.run().least_gap() > 0.5, "{name}");
    }
}

#[test]
fn a_new_planner_in_mid_pass_goes_on_with_it() {
    let scene = Scene::parked();
    for station in [95.0, 105.0, 115.0, 122.0] {
        let state = scene.run().at(station).state;
        let map = scene.map();
        let mut simulation = Simulation::new(&scene.map(), &scene.scenario).unwrap();
        let seen = simulation.step().unwrap().unwrap().objects;
        let mut planner = Planner::new(
            &map,
            simulation.planner().route(),
            scene.scenario.vehicle,
            Default::default(),
        )
        .unwrap();
        let plan = planner.plan(&Input::new(0.0, state).with_objects(&seen)).unwrap();
        let body = |point: &laneplan::TrajectoryPoint| {
            scene.scenario.vehicle.footprint(point.position, point.direction)
        };
        assert!(
            plan.trajectory
                .points
                .iter()
                .all(|point| body(point).distance(&seen[0].outline()) > 0.9),
            "{station}"
        );
        assert_eq!(plan.obstacle, None);
    }
}

#[test]
fn ghosts_cause_no_hard_braking() {
    let run = flawed(Scene::on(two_way().straight(400.0)), |flaws| flaws.ghost_rate = 1.0).run();
    assert!(
        run.has_arrived && run.steepest(|cycle| -cycle.state.speed) < 2.5 && run.end().time < 56.0,
        "{}",
        run.end().time
    );
}

#[test]
fn noisy_velocities_classes_and_ids_change_neither_the_pass_nor_the_signal() {
    let switches = |scene: &Scene| {
        let run = scene.run();
        assert!(run.has_arrived && run.least_gap() > 0.9, "{}", run.least_gap());
        let signals: Vec<TurnSignal> =
            run.cycles.iter().map(|cycle| cycle.plan.turn_signal).collect();
        signals.windows(2).filter(|pair| pair[0] != pair[1]).count()
    };
    let nudge = Scene::on(Road::new(6.0).straight(200.0)).set("avoidance.enabled: false").thing(
        Unknown,
        [1.0, 1.0],
        90.0,
        1.3,
    );
    for (scene, seed) in
        [Scene::parked(), nudge].iter().flat_map(|scene| (0..4).map(move |seed| (scene, seed)))
    {
        let noisy = flawed(scene.clone(), |flaws| {
            flaws.velocity_noise = 0.3;
            flaws.class_noise = 0.2;
            flaws.id_switch_rate = 0.5;
            flaws.seed = seed;
        });
        assert_eq!(switches(&noisy), switches(scene), "{seed}");
    }
}

#[test]
fn a_late_and_sluggish_vehicle_still_keeps_its_margins() {
    let scene = flawed(Scene::parked(), |flaws| {
        (flaws.latency, flaws.steering_lag, flaws.acceleration_lag) = (0.2, 0.25, 0.3)
    });
    assert!(scene.judged() && scene.run().least_gap() > 1.5);
}

#[test]
fn each_preset_drives_its_vehicle() {
    let with = |mut scene: Scene, preset: &str| {
        scene.scenario.params =
            laneplan_sim::files::read_params(preset.as_bytes(), &Default::default()).unwrap();
        scene.lasting(120.0)
    };
    let path = Road::new(2.2).straight(25.0).bend(2.5, 1.57).straight(35.0);
    let mut robot = Scene::on(path)
        .from(2.0, 0.0, 0.0)
        .thing(Unknown, [0.6, 0.6], 14.0, -0.4)
        .thing(Pedestrian, [0.5, 0.5], 40.0, 0.7);
    let body = &mut robot.scenario.vehicle;
    body.wheel_base = 0.6;
    body.wheel_tread = 0.6;
    body.front_overhang = 0.2;
    body.rear_overhang = 0.2;
    body.left_overhang = 0.05;
    body.right_overhang = 0.05;
    assert!(!robot.clone().lasting(60.0).run().has_arrived, "the defaults block it");
    let bus =
        Scene::on(two_way().straight(200.0).bend(13.0, -1.6).straight(60.0)).bus().car(90.0, -0.9);
    for (scene, preset, gap) in [
        (robot, include_str!("../../../../presets/robot.yaml"), 0.2),
        (Scene::parked(), include_str!("../../../../presets/car.yaml"), 1.0),
        (bus, include_str!("../../../../presets/bus.yaml"), 1.0),
    ] {
        let scene = with(scene, preset);
        assert!(
            scene.judged() && scene.run().least_gap() > gap,
            "{}",
            preset.lines().next().unwrap()
        );
    }
}

#[test]
fn the_brisk_preset_is_quicker_and_keeps_its_distance() {
    let file = include_bytes!("../../../../presets/brisk.yaml");
    let params = laneplan_sim::files::read_params(file, &Default::default()).unwrap();
    assert_eq!(params, laneplan::Params::brisk());
    let road = two_way().stop_sign().straight(50.0).bend(15.0, 1.57).straight(160.0);
    let mut scene = Scene::on(road).car(160.0, -0.9);
    let calm = scene.run();
    scene.scenario.params = params;
    let brisk = scene.run();
    assert!(brisk.has_arrived && brisk.end().time < 0.9 * calm.end().time);
    assert!(brisk.least_gap() > calm.least_gap() - 0.1);
}

#[test]
fn from_close_behind_a_car_it_pulls_out_at_full_lock_or_stays() {
    for (gap, gets_out) in [(1.2, false), (2.3, true), (3.0, true)] {
        let run = Scene::parked().from(120.0 - 2.25 - gap - 3.79, 0.0, 0.0).lasting(45.0).run();
        assert_eq!(run.has_arrived, gets_out, "{gap}");
        assert!(run.least_gap() > 0.4, "{gap}: {}", run.least_gap());
    }
}

#[test]
fn a_parked_car_whose_heading_flips_is_passed_as_one_that_holds_still() {
    let steady = Scene::parked();
    let flipping = steady.clone().last(|actor| {
        let [_, x, y, _] = actor.track[0];
        let row =
            |step: u32| [0.1 * f64::from(step), x, y, std::f64::consts::PI * f64::from(step % 2)];
        actor.track = (0..400).map(row).collect();
        actor.prediction = Foresight::None;
    });
    let [steady, flipping] = [steady, flipping].map(|scene| scene.run());
    assert!(flipping.has_arrived && (steady.least_gap() - flipping.least_gap()).abs() < 0.01);
}

#[test]
fn it_moves_over_for_a_car_that_comes_the_other_way_in_a_shared_lane() {
    let run = Scene::on(Road::new(5.6).straight(260.0)).mover(200.0, 1.5, -6.0, 32.0).run();
    assert!(run.has_arrived && run.least_gap() > 0.5, "{}", run.least_gap());
}

#[test]
fn a_new_planner_in_a_row_keeps_its_margin_from_the_rest_of_the_row() {
    let scene = Scene::on(two_way().straight(300.0)).car(135.0, -1.1).car(165.0, -1.0).lasting(0.0);
    let seen = scene.run().end().objects.clone();
    let input =
        Input::new(0.0, VehicleState::new(scene.road.pose(137.9, 3.0), 8.33)).with_objects(&seen);
    for point in scene.planner().plan(&input).unwrap().trajectory.points {
        let body = scene.scenario.vehicle.footprint(point.position, point.direction);
        assert!(body.distance(&seen[1].outline()) > 1.5, "{point:?}");
    }
}
