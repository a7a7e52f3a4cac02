//! The result of one cycle.

use std::ffi::{CString, c_char};
use std::sync::OnceLock;

use laneplan::{Gear, Plan, Reason, Subject, Violation};
use laneplan_files::{effect_names, name_of};

use crate::geometry::{LaneplanPoint, LaneplanPose};
use crate::object::SIGNALS;
use crate::pointers::{free, growing, shared, write, write_all};
use crate::status::{LaneplanStatus, c_text, guarded};

/// The result of one cycle.
#[derive(Debug)]
pub struct LaneplanPlan {
    plan: Plan,
    stop_reason: CString,
    input_errors: CString,
    /// Each with its texts. They are made when they are first asked for.
    reasons: OnceLock<Vec<WordedReason>>,
    violations: Vec<WordedViolation>,
}

#[derive(Debug)]
struct WordedReason {
    reason: Reason,
    effect: CString,
    name: CString,
    sentence: CString,
}

#[derive(Debug)]
struct WordedViolation {
    violation: Violation,
    check: CString,
    sentence: CString,
}

/// Which way the vehicle rolls.
#[repr(u32)]
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LaneplanGear {
    Forward = 0,
    Reverse = 1,
}

/// What the vehicle is to do, beside following the trajectory.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanSummary {
    /// Its sizeof.
    pub size: usize,
    /// The vehicle's station on the route.
    pub station: f64,
    /// The station of the nearest stop, if there is one.
    pub stop_station: f64,
    /// What that stop is for, such as "traffic_light". It is empty if there is none.
    pub stop_reason: *const c_char,
    /// What was wrong with a lenient input: one line each.
    pub input_errors: *const c_char,
    /// The move that only an operator's approval holds back.
    pub awaiting_approval: u64,
    /// Whether there is such a move.
    pub is_awaiting_approval: u32,
    /// A `LaneplanGear`.
    pub gear: u32,
    /// A `LaneplanTurnSignal`.
    pub turn_signal: u32,
    /// Whether the hazard lights are on.
    pub hazard_lights: u32,
    /// Whether the driver has to take over.
    pub takeover_request: u32,
    /// Whether a lane change has been missed, and there is no other way to the goal.
    pub needs_new_route: u32,
}

/// A place of the rear axle, and the motion there.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanTrajectoryPoint {
    /// Its sizeof.
    pub size: usize,
    /// It faces as the nose does, in either gear.
    pub pose: LaneplanPose,
    /// Never negative.
    pub speed: f64,
    /// Seconds from the cycle's time until the vehicle is here: negative behind it.
    pub time: f64,
    /// At this instant.
    pub acceleration: f64,
    /// The steering angle is atan(wheel_base * curvature).
    pub curvature: f64,
    /// Metres along the trajectory from the vehicle: negative behind it.
    pub distance: f64,
    /// Its station on the route.
    pub station: f64,
}

/// One thing that slows, stops or steers the vehicle. Its names are those of the logs.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanReason {
    /// Its sizeof.
    pub size: usize,
    /// "stop", "limit" or "move".
    pub effect: *const c_char,
    /// What it is for, such as "traffic_light", "bend" or "pass".
    pub reason: *const c_char,
    /// All of it, for a person.
    pub sentence: *const c_char,
    /// The speed of a limit, and otherwise 0.
    pub speed: f64,
    /// The rear axle's station from which it holds.
    pub station: f64,
    /// The same place in the map's frame.
    pub position: LaneplanPoint,
    /// The id of the object that it is about.
    pub object: u64,
    /// The id of the lanelet or of the regulatory element that it is about.
    pub element: i64,
    /// Whether `object` is set.
    pub has_object: u32,
    /// Whether `element` is set.
    pub has_element: u32,
}

/// The first place at which one of the validator's checks fails.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanViolation {
    /// Its sizeof.
    pub size: usize,
    /// The check's name, such as "contact" or "steering_rate".
    pub check: *const c_char,
    /// All of it, for a person.
    pub sentence: *const c_char,
    /// Seconds along the trajectory.
    pub time: f64,
    /// What was measured.
    pub value: f64,
    /// The most that is allowed.
    pub limit: f64,
    /// The id of the object that is touched.
    pub object: u64,
    /// Whether `object` is set.
    pub has_object: u32,
    /// Zero.
    pub reserved: u32,
}

growing! {
    LaneplanSummary until needs_new_route: u32;
    LaneplanTrajectoryPoint until station: f64;
    LaneplanReason until has_element: u32;
    LaneplanViolation until reserved: u32;
}

impl LaneplanPlan {
    pub(crate) fn new(plan: Plan) -> Self {
        let stop_reason = plan.trajectory.stop.map(|stop| name_of(stop.reason));
        let errors: String = plan.input_errors.iter().map(|error| format!("{error}\n")).collect();
        Self {
            stop_reason: c_text(stop_reason.unwrap_or_default()),
            input_errors: c_text(errors),
            reasons: OnceLock::new(),
            violations: plan.violations.iter().map(WordedViolation::new).collect(),
            plan,
        }
    }

    fn summary(&self) -> LaneplanSummary {
        let plan = &self.plan;
        let awaiting = plan.awaiting_approval();
        let signal = SIGNALS.iter().find(|(_, signal)| *signal == plan.turn_signal);
        let gear = match plan.trajectory.gear {
            Gear::Forward => LaneplanGear::Forward,
            Gear::Reverse => LaneplanGear::Reverse,
        };
        LaneplanSummary {
            size: 0,
            station: plan.station,
            stop_station: plan.trajectory.stop.map_or(0.0, |stop| stop.station),
            stop_reason: self.stop_reason.as_ptr(),
            input_errors: self.input_errors.as_ptr(),
            awaiting_approval: awaiting.map_or(0, |id| id.0),
            is_awaiting_approval: awaiting.is_some().into(),
            gear: gear as u32,
            turn_signal: signal.map_or(0, |&(number, _)| number),
            hazard_lights: plan.hazard_lights.into(),
            takeover_request: plan.takeover_request.into(),
            needs_new_route: plan.needs_new_route.into(),
        }
    }

    fn points(&self) -> impl ExactSizeIterator<Item = LaneplanTrajectoryPoint> {
        self.plan.trajectory.points.iter().map(|point| LaneplanTrajectoryPoint {
            size: 0,
            pose: point.pose().into(),
            speed: point.speed,
            time: point.time,
            acceleration: point.acceleration,
            curvature: point.curvature,
            distance: point.distance,
            station: point.station,
        })
    }

    fn reasons(&self) -> impl ExactSizeIterator<Item = LaneplanReason> {
        let worded = self
            .reasons
            .get_or_init(|| self.plan.reasons().into_iter().map(WordedReason::new).collect());
        worded.iter().map(|WordedReason { reason, effect, name, sentence }| {
            let object = reason.subject.and_then(Subject::object);
            let element = reason.subject.and_then(Subject::element);
            LaneplanReason {
                size: 0,
                effect: effect.as_ptr(),
                reason: name.as_ptr(),
                sentence: sentence.as_ptr(),
                speed: reason.speed.unwrap_or(0.0),
                station: reason.station,
                position: LaneplanPoint { x: reason.position.x, y: reason.position.y },
                object: object.map_or(0, |id| id.0),
                element: element.unwrap_or(0),
                has_object: object.is_some().into(),
                has_element: element.is_some().into(),
            }
        })
    }

    fn violations(&self) -> impl ExactSizeIterator<Item = LaneplanViolation> {
        self.violations.iter().map(|WordedViolation { violation, check, sentence }| {
            LaneplanViolation {
                size: 0,
                check: check.as_ptr(),
                sentence: sentence.as_ptr(),
                time: violation.time,
                value: violation.value,
                limit: violation.limit,
                object: violation.object.map_or(0, |id| id.0),
                has_object: violation.object.is_some().into(),
                reserved: 0,
            }
        })
    }
}

impl WordedReason {
    fn new(reason: Reason) -> Self {
        let [effect, name] = effect_names(reason.effect).map(c_text);
        Self { effect, name, sentence: c_text(&reason), reason }
    }
}

impl WordedViolation {
    fn new(&violation: &Violation) -> Self {
        Self { violation, check: c_text(name_of(violation.check)), sentence: c_text(violation) }
    }
}

/// The gear, the signals and the nearest stop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_plan_summary(
    plan: *const LaneplanPlan,
    summary: *mut LaneplanSummary,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe { write("summary", summary, shared("plan", plan)?.summary()) })
}

/// The trajectory's points, from just behind the vehicle. It sets `count` to their number. Unless
/// `capacity` is 0, it also writes them, and fails if they do not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_plan_trajectory(
    plan: *const LaneplanPlan,
    points: *mut LaneplanTrajectoryPoint,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all("points", points, capacity, count, shared("plan", plan)?.points())
    })
}

/// Likewise everything that now slows, stops or steers the vehicle, nearest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_plan_reasons(
    plan: *const LaneplanPlan,
    reasons: *mut LaneplanReason,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all("reasons", reasons, capacity, count, shared("plan", plan)?.reasons())
    })
}

/// Likewise what is wrong with the trajectory, by an independent check. It is not changed for that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_plan_violations(
    plan: *const LaneplanPlan,
    violations: *mut LaneplanViolation,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all("violations", violations, capacity, count, shared("plan", plan)?.violations())
    })
}

/// Frees a plan. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_plan_free(plan: *mut LaneplanPlan) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(plan) }
}
