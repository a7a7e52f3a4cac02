//! Recording a program's own calls, and planning them again.
#![cfg(test)]

use std::io::{self, Write};

use laneplan::path_core::Side;
use laneplan::{
    Colour, Input, Light, Map, Object, ObjectClass, ObjectId, Params, Plan, Point, Pose,
    Prediction, Request, Route, Vector, Vehicle, VehicleState,
};
use laneplan_recording::{Error, Recorder, Replay};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

fn street() -> (Map, Route) {
    let road = Road::new(3.5).spacing(100.0).beside(Side::Left, &[Strip::Lane(3.5)]);
    let map = road.straight(200.0).traffic_light().straight(200.0).map().unwrap();
    let route = Route::shortest(
        &map,
        Pose::new(10.0, 0.0, 0.0),
        Pose::new(380.0, 0.0, 0.0),
        &Default::default(),
    )
    .unwrap();
    (map, route)
}

fn recorder<W: Write>(writer: W) -> Recorder<W> {
    let (map, route) = street();
    Recorder::new(&map, &route, Vehicle::default(), Params::default(), writer).unwrap()
}

/// Uses every call and every input, with a malformed cycle and a refused goal among them.
fn drive<W: Write>(planner: &mut Recorder<W>, cycles: u32) -> Vec<Option<Plan>> {
    let mut state = VehicleState::new(Pose::new(10.0, 0.1, 0.0), 8.0).with_steering_angle(0.01);
    let lights = [Light::new(planner.map().regulatory_elements()[0].id, Colour::Red)];
    let mut plans = Vec::new();
    for cycle in 0..cycles {
        let time = 1.8e9 + 0.1 * f64::from(cycle);
        match cycle {
            2 => planner.name_object(ObjectId(1), "van"),
            10 => assert!(planner.set_goal(Pose::new(0.0, 500.0, 0.0)).is_err()),
            20 => planner.set_goal(Pose::new(350.0, 3.5, 0.0)).unwrap(),
            30 => {
                let mut params = planner.params().clone();
                params.speed_profile.max_speed = 7.0 + 1.0 / 3.0;
                planner.set_params(params).unwrap();
            }
            40 => planner.reroute(state.pose).unwrap(),
            50 => planner.reset(),
            60 => {
                let route = Route::shortest(
                    planner.map(),
                    state.pose,
                    Pose::new(300.0, 0.0, 0.0),
                    &Default::default(),
                )
                .unwrap();
                planner.set_route(&route).unwrap();
            }
            _ => {}
        }
        let ahead = |step: u32| Pose::new(60.0 + 0.5 * f64::from(cycle + 10 * step), 0.0, 0.0);
        let corners = vec![Vector::new(1.0, 0.5), Vector::new(-1.0, 0.5), Vector::new(0.0, -0.5)];
        let mut objects = [
            Object::new(1, ObjectClass::Car, ahead(0), 4.5, 1.8)
                .with_velocity(Vector::new(5.0, 0.0))
                .with_prediction(Prediction::new(0.9, 1.0, (0..5).map(ahead).collect())),
            Object::new(u64::MAX, ObjectClass::Unknown, Pose::new(120.0, -1.5, 0.3), 2.0, 1.0)
                .with_polygon(corners),
        ];
        if matches!(cycle, 5 | 6) {
            objects[1].pose.x = f64::NAN;
        }
        let requests = [Request::StopAt(Point::new(150.0, 0.0))];
        let mut input = Input::new(time, state)
            .with_objects(&objects)
            .with_lights(&lights)
            .with_requests(&requests);
        input = input.with_sensor_range(90.0).with_approval(cycle > 25).with_control(cycle != 8);
        input.is_lenient = cycle == 6;
        let plan = planner.plan(&input).ok();
        if let Some(next) = plan.as_ref().and_then(|plan| plan.trajectory.at_time(0.1)) {
            state = next.state();
        }
        plans.push(plan);
    }
    plans
}

fn recording(cycles: u32) -> Vec<u8> {
    let mut planner = recorder(Vec::new());
    drive(&mut planner, cycles);
    planner.finish().unwrap()
}

/// For each cycle, whether its plan is the same; and whether the file is cut short.
fn verdicts(bytes: &[u8]) -> Result<(Vec<Option<bool>>, bool), Error> {
    let mut replay = Replay::new(bytes)?;
    let mut all = Vec::new();
    while let Some(cycle) = replay.step()? {
        all.push(cycle.is_same);
    }
    Ok((all, replay.is_cut_short()))
}

#[test]
fn every_call_replays_bit_for_bit() {
    let mut planner = recorder(Vec::new());
    let plans = drive(&mut planner, 80);
    assert_eq!(plans.iter().position(Option::is_none), Some(5));
    let bytes = planner.finish().unwrap();
    let mut replay = Replay::new(&bytes[..]).unwrap();
    for (index, plan) in plans.iter().enumerate() {
        let cycle = replay.step().unwrap().unwrap();
        assert_eq!(
            (cycle.is_same, cycle.refused_calls.len()),
            (Some(true), usize::from(index == 10)),
            "{index}"
        );
        // As text, since the malformed object's error holds a NaN.
        assert_eq!(format!("{:?}", cycle.plan.ok()), format!("{plan:?}"), "{index}");
    }
    assert!(replay.step().unwrap().is_none() && !replay.is_cut_short());
    assert_eq!(replay.name_of(ObjectId(1)), Some("van"));
}

#[test]
fn a_file_that_is_cut_anywhere_replays_up_to_its_last_whole_cycle() {
    let bytes = recording(3);
    let head = recording(0).len();
    for length in (1..head).step_by(97) {
        assert!(matches!(verdicts(&bytes[..length]), Err(Error::CutShort)), "{length}");
    }
    let ends = [0, 1, 2, 3].map(|cycles| recording(cycles).len());
    for length in (head..bytes.len()).step_by(7).chain(ends) {
        for zeros in [0, 4096] {
            let (all, is_cut_short) =
                verdicts(&[&bytes[..length], &vec![0; zeros]].concat()).unwrap();
            let whole = ends[1..].iter().filter(|&&end| end <= length).count();
            assert_eq!(all.iter().flatten().collect::<Vec<_>>(), vec![&true; whole], "{length}");
            assert!(is_cut_short || zeros == 0, "{length}");
        }
    }
    assert!(verdicts(&bytes[..bytes.len() - 1]).unwrap().1);
}

#[test]
fn a_hole_of_zeros_is_damage_and_not_the_end() {
    let bytes = recording(3);
    let (before, after) = bytes.split_at(recording(1).len());
    assert!(matches!(
        verdicts(&[before, &vec![0; 3 << 20], after].concat()),
        Err(Error::Damaged { .. })
    ));
}

#[test]
fn a_foreign_or_a_newer_file_says_so() {
    for bytes in [&b""[..], b"map: street.osm", b"\x89PNG\r\n\x1a\n"] {
        assert!(matches!(verdicts(bytes), Err(Error::Foreign)));
    }
    let mut newer = recording(1);
    newer[12] = 2;
    assert!(matches!(verdicts(&newer), Err(Error::Newer(2))));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn a_changed_bit_is_found(place in 0.0..1.0f64, bit in 0..8u8) {
        let mut bytes = recording(4);
        let index = 16 + (place * (bytes.len() - 17) as f64) as usize;
        bytes[index] ^= 1 << bit;
        let is_found = matches!(verdicts(&bytes), Err(Error::Damaged { offset, .. }) if offset <= index as u64);
        prop_assert!(is_found);
    }
}

#[test]
fn other_parameters_part_the_plans_and_outlast_a_recorded_change() {
    let bytes = recording(35);
    let mut replay = Replay::with_params(&bytes[..], |mut params| {
        params.speed_profile.max_speed = 3.0;
        params
    })
    .unwrap();
    assert_eq!(replay.step().unwrap().unwrap().is_same, Some(false));
    while replay.step().unwrap().is_some() {}
    assert_eq!(replay.planner().params().speed_profile.max_speed, 3.0);
}

#[test]
fn a_writer_that_fails_is_reported_and_the_planning_goes_on() {
    let expected = drive(&mut recorder(io::sink()), 5);
    for room in [0, recording(2).len() + 20] {
        let mut disk = vec![0; room];
        let mut planner = recorder(&mut disk[..]);
        assert_eq!(drive(&mut planner, 5), expected);
        assert_eq!(planner.failure().map(io::Error::kind), Some(io::ErrorKind::WriteZero));
        assert!(planner.finish().is_err());
        assert_eq!(verdicts(&disk).map(|(all, _)| all.len()).ok(), (room > 0).then_some(2));
    }
}

/// The vehicle stands, among 50 objects with no round number.
fn crowd(cycles: u32) -> Vec<u8> {
    let mut planner = recorder(Vec::new());
    for time in (0..cycles).map(|cycle| 0.1 * f64::from(cycle)) {
        let object = |index: u32| {
            let odd = (time + f64::from(index)).sin() / 7.0;
            let pose = Pose::new(20.0 + 5.0 * f64::from(index) + odd, 15.0 + odd, odd);
            Object::new(
                u64::MAX - u64::from(index),
                ObjectClass::Pedestrian,
                pose,
                0.6 + odd,
                0.6 - odd,
            )
            .with_velocity(Vector::new(1.0 + odd, odd))
        };
        let objects: Vec<Object> = (0..50).map(object).collect();
        planner
            .plan(
                &Input::new(time, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 0.0))
                    .with_objects(&objects),
            )
            .unwrap();
    }
    planner.finish().unwrap()
}

#[test]
fn an_hour_among_fifty_objects_is_under_200_mb_and_replays_in_the_memory_of_a_moment() {
    let [short, long] = [60, 360].map(crowd);
    let hour = short.len() + (long.len() - short.len()) * 120;
    assert!(hour < 200_000_000, "{hour}");
    let [few, many] = [short, long].map(|bytes| {
        let replayed = allocation_counter::measure(|| {
            let mut replay = Replay::new(&bytes[..]).unwrap();
            while replay.step().unwrap().is_some() {}
        });
        replayed.bytes_max
    });
    assert!(many < few + few / 10, "{few} {many}");
}

/// The plans may differ, since the planner changes. Every input has to be read as it was written.
#[test]
fn the_stored_recording_of_format_1_opens_whole() {
    let stored = include_bytes!("../../../fixtures/format-1.lpr");
    let mut replay = Replay::new(&stored[..]).unwrap();
    let cycles: Vec<_> = std::iter::from_fn(|| replay.step().unwrap()).collect();
    assert_eq!((cycles.len(), replay.is_cut_short()), (65, false));
    assert_eq!(
        cycles
            .iter()
            .filter(|cycle| cycle.plan.is_err() || !cycle.refused_calls.is_empty())
            .count(),
        2
    );
    let input = cycles[26].input();
    assert_eq!(
        (input.time, input.sensor_range, input.approved, input.is_in_control),
        (1.8e9 + 0.1 * 26.0, Some(90.0), true, true)
    );
    assert_eq!(
        (input.objects[0].predictions[0].poses[4].x, input.objects[1].polygon.len()),
        (93.0, 3)
    );
    assert_eq!(
        (input.lights[0].colour, input.requests),
        (Colour::Red, &[Request::StopAt(Point::new(150.0, 0.0))][..])
    );
    assert_eq!(replay.planner().params().speed_profile.max_speed, 7.0 + 1.0 / 3.0);
    assert_eq!(replay.name_of(ObjectId(1)), Some("van"));
}
