//! Calls in which some numbers, enums, flags and pointers are odd. The fuzzer runs this too.

use std::ptr::{null, null_mut};

use laneplan_c::*;

use crate::caller::{Caller, list, ok, sized, text};

const CALLS: u32 = 6;
const NUMBERS: [f64; 10] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, 5e-324, 0.0, -1.0, 1e9, 1e-9, 30.0];

/// Gives the usual value most of the time, and always once its bytes have run out.
struct Odd<'a>(&'a mut dyn Iterator<Item = u8>);

impl Odd<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().unwrap_or(u8::MAX)
    }

    fn number(&mut self, usual: f64) -> f64 {
        match self.byte() {
            0..4 => NUMBERS[usize::from(self.byte()) % NUMBERS.len()],
            4 => f64::from_le_bytes([(); 8].map(|()| self.byte())),
            _ => usual,
        }
    }

    fn choice(&mut self, choices: u32) -> u32 {
        match u32::from(self.byte()) {
            0 => u32::MAX,
            1 => choices,
            other => other % choices,
        }
    }

    fn pointer<T>(&mut self, values: &[T]) -> *const T {
        if self.byte() == 0 { null() } else { values.as_ptr() }
    }

    fn point(&mut self, x: f64, y: f64) -> LaneplanPoint {
        LaneplanPoint { x: self.number(x), y: self.number(y) }
    }

    fn pose(&mut self, x: f64, y: f64) -> LaneplanPose {
        LaneplanPose { x: self.number(x), y: self.number(y), yaw: self.number(0.0) }
    }

    fn waypoint(&mut self, x: f64) -> LaneplanWaypoint {
        let pose = self.pose(x, 0.0);
        LaneplanWaypoint { pose, height: self.number(0.0), has_height: self.choice(2), ..sized() }
    }

    fn state(&mut self) -> LaneplanState {
        LaneplanState {
            pose: self.pose(5.0, 0.0),
            speed: self.number(5.0),
            acceleration: self.number(0.0),
            steering_angle: self.number(0.0),
            has_acceleration: self.choice(2),
            has_steering_angle: self.choice(2),
            ..sized()
        }
    }

    fn request(&mut self) -> LaneplanRequest {
        LaneplanRequest {
            kind: self.choice(6).saturating_add(1),
            place: self.point(60.0, 0.0),
            last_place: self.point(70.0, 0.0),
            time: self.number(10.0),
            last_time: self.number(12.0),
            speed: self.number(4.0),
            last_speed: self.number(6.0),
            ..sized()
        }
    }

    fn plan(&mut self, planner: *mut LaneplanPlanner, time: f64) -> LaneplanStatus {
        let poses = [self.pose(40.0, -1.0), self.pose(41.0, -1.0)];
        let corners = [self.point(2.0, 0.0), self.point(-2.0, 1.0), self.point(-2.0, -1.0)];
        let predictions = [LaneplanPrediction {
            probability: self.number(1.0),
            time_step: self.number(0.5),
            poses: self.pointer(&poses),
            pose_count: usize::from(self.byte() % 3),
            ..sized()
        }];
        let objects = [LaneplanObject {
            pose: self.pose(40.0, -1.0),
            length: self.number(4.0),
            width: self.number(2.0),
            velocity: self.point(2.0, 0.0),
            predictions: self.pointer(&predictions),
            prediction_count: usize::from(self.byte() % 2),
            polygon: self.pointer(&corners),
            corner_count: [0, 0, 3, 3, 3, 2][usize::from(self.byte() % 6)],
            object_class: self.choice(8),
            turn_signal: self.choice(3),
            hazard_lights: self.choice(2),
            ..sized()
        }];
        let lights = [LaneplanLight { id: 21, colour: self.choice(4), ..sized() }];
        let states = [self.state()];
        let requests = [self.request()];
        let input = LaneplanInput {
            time: self.number(time),
            state: self.pointer(&states),
            objects: self.pointer(&objects),
            object_count: 1,
            lights: self.pointer(&lights),
            light_count: usize::from(self.byte() % 2),
            requests: self.pointer(&requests),
            request_count: 1,
            sensor_range: self.number(80.0),
            has_sensor_range: self.choice(2),
            is_driven_manually: self.choice(2),
            is_lenient: self.choice(2),
            ..sized()
        };
        let mut plan = null_mut();
        let status = unsafe { laneplan_planner_plan(planner, &input, &mut plan) };
        assert_eq!(plan.is_null(), status != LaneplanStatus::Ok);
        if !plan.is_null() {
            for point in list(laneplan_plan_trajectory, plan) {
                let LaneplanPose { x, y, yaw } = point.pose;
                assert!((x + y + yaw + point.speed + point.curvature).is_finite(), "{point:?}");
            }
            for reason in list(laneplan_plan_reasons, plan) {
                assert_ne!(text(reason.sentence), "");
            }
        }
        ok(unsafe { laneplan_plan_free(plan) });
        status
    }

    fn optimise(&mut self) -> LaneplanStatus {
        let [line, left, right] =
            [0.0, 2.0, -2.0].map(|y| [0.0, 20.0, 40.0].map(|x| self.point(x, y)));
        let state = self.state();
        let input = LaneplanMptInput {
            time: self.number(0.0),
            state: &state,
            points: self.pointer(&line),
            point_count: 3,
            left: self.pointer(&left),
            left_count: 3,
            right: self.pointer(&right),
            right_count: 3,
            ..sized()
        };
        let mut mpt = null_mut();
        let mut path = null_mut();
        unsafe {
            ok(laneplan_mpt_new(null(), null(), &mut mpt));
            let status = match self.byte() % 4 {
                0 => laneplan_band_fit(input.points, 3, self.number(1.0), null(), &mut path),
                1 => laneplan_band_smooth(input.points, 3, null(), &mut path),
                2 => laneplan_mpt_plan(mpt, &input, &mut path),
                _ => laneplan_mpt_plan_whole(mpt, &input, &mut path),
            };
            if !path.is_null() {
                for point in list(laneplan_path_points, path) {
                    assert!(
                        (point.pose.x + point.pose.y + point.curvature).is_finite(),
                        "{point:?}"
                    );
                }
            }
            ok(laneplan_path_free(path));
            ok(laneplan_mpt_free(mpt));
            status
        }
    }
}

/// Makes a few calls on one planner, and returns how each has ended. None may panic or give NaN.
pub(crate) fn call_with(bytes: &mut dyn Iterator<Item = u8>) -> Vec<LaneplanStatus> {
    let mut odd = Odd(bytes);
    let caller = Caller::new();
    let mut statuses = Vec::new();
    for call in 0..CALLS {
        let status = match odd.byte() % 8 {
            0 => unsafe { laneplan_planner_set_goal(caller.planner, &odd.waypoint(150.0)) },
            1 => unsafe { laneplan_planner_reroute(caller.planner, &odd.waypoint(5.0)) },
            2 => odd.optimise(),
            _ => odd.plan(caller.planner, 0.1 * f64::from(call)),
        };
        assert_ne!(status, LaneplanStatus::Panic, "{}", text(laneplan_message()));
        statuses.push(status);
    }
    statuses
}
