//! The limits on how the vehicle moves, and on each trajectory.

use std::f64::consts::{PI, TAU};

use geo::{Distance, Euclidean};
use laneplan::{Point, StopReason, Trajectory, Vehicle, VehicleState};

use super::region::line;
use super::verdict::{FaultKind, Finding};
use crate::CYCLE_TIME;

/// In m/s², with room for the controller above the planner's 1.5 and 2.0.
pub(super) const MAX_CORNERING: f64 = 2.5;
const MAX_BRAKING: f64 = 2.5;
/// In m/s³, from one half second to the next, with room above the planner's 1.5.
const MAX_JERK: f64 = 3.0;
/// In m/s, above the limit.
const SPEEDING: f64 = 0.3;
/// In metres: from the vehicle to its trajectory, and between two trajectories just ahead of it.
const MAX_DEVIATION: f64 = 0.5;
const MAX_JUMP: f64 = 0.05;
/// Points of a trajectory that are near the vehicle, whatever their spacing.
const NEAR_POINTS: usize = 48;
/// Points ahead of it whose curvature is measured, and the least metres between those that count.
const STEERED_POINTS: usize = 80;
const LEAST_CHORD: f64 = 0.5;
/// The share of the steering that a trajectory may take, with room for measuring it on chords.
const MAX_STEERING: f64 = 1.05;
/// Metres between its points, with room for rounding.
const MAX_SPACING: f64 = 1.01;
/// Below this many m/s the vehicle is at rest. The judge has its own threshold, so the planner's cannot move it.
const AT_REST: f64 = 0.05;

pub(super) fn stands(state: &VehicleState) -> bool {
    state.speed < AT_REST
}

fn limit(what: &str, value: f64, most: f64) -> Finding {
    (value.is_nan() || value > most)
        .then(|| (FaultKind::Limit, format!("{what} is {value:.2}, above {most:.2}")))
}

pub(super) fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// Whether the vehicle's latest motion is only fit for an emergency.
pub(super) fn harsh(states: &[VehicleState]) -> Finding {
    let [.., before, now] = states else { return None };
    let cornering = wrapped(now.pose.yaw - before.pose.yaw).abs() / CYCLE_TIME
        * now.speed.midpoint(before.speed);
    let jerk = match states {
        [.., first, _, _, _, _, middle, _, _, _, _, last] => {
            (last.speed - 2.0 * middle.speed + first.speed).abs() / (5.0 * CYCLE_TIME).powi(2)
        }
        _ => 0.0,
    };
    limit("the lateral acceleration", cornering, MAX_CORNERING)
        .or_else(|| limit("the braking", (before.speed - now.speed) / CYCLE_TIME, MAX_BRAKING))
        .or_else(|| limit("the jerk", jerk, MAX_JERK))
}

pub(super) fn speeding(states: &[VehicleState], speed_limit: f64) -> Finding {
    let [.., before, now] = states else { return None };
    limit("the speed", now.speed, (speed_limit + SPEEDING).max(before.speed))
}

/// One trajectory, up to its stop, and how it follows on from the last.
pub(super) fn planned(
    trajectory: &Trajectory,
    previous: Option<&Trajectory>,
    state: &VehicleState,
    vehicle: &Vehicle,
) -> Finding {
    let here = state.pose.position();
    let heading = state.pose.direction() * trajectory.gear.sign();
    let ahead =
        trajectory.points.iter().skip_while(|point| (point.position - here).dot(&heading) < 0.0);
    let moving = ahead.take_while(|point| point.speed > 0.0);
    let driven: Vec<Point> = moving.map(|point| point.position).take(STEERED_POINTS).collect();
    if let Some(previous) = previous {
        if previous.gear != trajectory.gear && !stands(state) {
            return Some((FaultKind::Jump, "the gear changes while the vehicle moves".into()));
        }
        let jump = jump(&driven, previous, state);
        if jump > MAX_JUMP && !(stands(state) && is_blocked(previous)) {
            let detail = format!("the trajectory moves by {jump:.2} m just ahead of the vehicle");
            return Some((FaultKind::Jump, detail));
        }
    }
    let steering = sharpest(driven) * vehicle.wheel_base / vehicle.max_steer_angle.tan();
    let deviation = Euclidean.distance(&geo::Point::new(here.x, here.y), &near(trajectory));
    limit("the share of the steering that the trajectory takes", steering, MAX_STEERING)
        .or_else(|| {
            limit("the spacing of the trajectory's points", spacing(trajectory), MAX_SPACING)
        })
        .or_else(|| limit("the distance from the trajectory", deviation, MAX_DEVIATION))
}

fn near(trajectory: &Trajectory) -> geo::LineString {
    line(trajectory.points.iter().take(NEAR_POINTS).map(|point| point.position))
}

/// Beyond a cusp, or a stop where the way is blocked, a trajectory is not valid, and so promises nothing.
fn is_blocked(trajectory: &Trajectory) -> bool {
    use StopReason::{Cusp, DrivableArea, Obstacle, Search};
    let reason = trajectory.stop.map(|stop| stop.reason);
    matches!(reason, Some(DrivableArea | Obstacle | Cusp | Search))
        && trajectory.points.iter().all(|point| point.speed == 0.0)
}

/// The most metres from `previous` to those of `driven` that are just ahead of the vehicle.
fn jump(driven: &[Point], previous: &Trajectory, state: &VehicleState) -> f64 {
    let previous = near(previous);
    let reach = (0.5 * state.speed).clamp(1.0, 3.0);
    let fixed = driven.iter().take_while(|point| (*point - state.pose.position()).norm() <= reach);
    fixed
        .map(|point| Euclidean.distance(&geo::Point::new(point.x, point.y), &previous))
        .fold(0.0, f64::max)
}

/// The greatest curvature.
fn sharpest(mut points: Vec<Point>) -> f64 {
    points.dedup_by(|next, kept| (*next - *kept).norm() < LEAST_CHORD);
    let curvatures = points.windows(3).map(|three| {
        let before = three[1] - three[0];
        let after = three[2] - three[1];
        2.0 * before.angle(&after) / (before.norm() + after.norm())
    });
    curvatures.fold(0.0, f64::max)
}

fn spacing(trajectory: &Trajectory) -> f64 {
    let chords = trajectory.points.windows(2).map(|pair| pair[1].position - pair[0].position);
    chords.map(|chord| chord.norm()).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use laneplan::path_core::{Path, Stop};
    use laneplan::{Pose, speed_profile};

    use super::*;

    #[test]
    fn only_a_standstill_with_the_way_blocked_excuses_a_jump() {
        let state = VehicleState::new(Pose::new(0.0, 0.0, 0.0), 0.0);
        let vehicle = Vehicle::default();
        let trajectory = |slope: f64, stop: Stop| {
            let points: Vec<_> =
                (-2..40).map(|i| Point::new(0.4, 0.4 * slope) * i.into()).collect();
            let mut path = Path::from_points(&points).unwrap();
            path.add_stop(stop).unwrap();
            let input = speed_profile::Input::new(&path, state);
            speed_profile::plan(&input, &vehicle, &Default::default()).unwrap().trajectory
        };
        let jumps_after = |station: f64, reason: StopReason| {
            let now = trajectory(0.1, Stop::new(15.0, StopReason::Goal));
            let before = trajectory(0.0, Stop::new(station, reason));
            planned(&now, Some(&before), &state, &vehicle).map(|finding| finding.0)
        };
        assert_eq!(jumps_after(0.8, StopReason::DrivableArea), None);
        assert_eq!(jumps_after(0.8, StopReason::Obstacle), None);
        assert_eq!(jumps_after(0.8, StopReason::AvoidanceWait), Some(FaultKind::Jump));
        assert_eq!(jumps_after(5.0, StopReason::DrivableArea), Some(FaultKind::Jump));
    }
}
