//! The limits on how the vehicle moves, and on each trajectory.

use std::f64::consts::{PI, TAU};

use geo::{Distance, Euclidean};
use laneplan::{StopReason, Trajectory, Vehicle, VehicleState};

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

/// Whether the vehicle is at rest. The judge has its own threshold, so the planner's cannot move it.
pub(super) fn stands(state: &VehicleState) -> bool {
    state.speed < 0.05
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
    let near = |trajectory: &Trajectory| {
        line(trajectory.points.iter().take(NEAR_POINTS).map(|point| point.position))
    };
    let here = state.pose.position();
    let heading = state.pose.direction() * trajectory.gear.sign();
    let ahead =
        trajectory.points.iter().skip_while(|point| (point.position - here).dot(&heading) < 0.0);
    let driven: Vec<_> =
        ahead.take_while(|point| point.speed > 0.0).map(|point| point.position).take(80).collect();
    if previous.is_some_and(|previous| previous.gear != trajectory.gear) && !stands(state) {
        return Some((FaultKind::Jump, "the gear changes while the vehicle moves".into()));
    }
    // Beyond a cusp, or a stop where the way is blocked, a trajectory is not valid, and so promises nothing.
    let was_blocked = |previous: &&Trajectory| {
        stands(state)
            && previous.stop.is_some_and(|stop| {
                matches!(
                    stop.reason,
                    StopReason::DrivableArea
                        | StopReason::Obstacle
                        | StopReason::Cusp
                        | StopReason::Search
                )
            })
            && previous.points.iter().all(|point| point.speed == 0.0)
    };
    if let Some(previous) = previous.filter(|previous| !was_blocked(previous)).map(near) {
        let fixed = driven
            .iter()
            .take_while(|point| (*point - here).norm() <= (0.5 * state.speed).clamp(1.0, 3.0));
        let jump = fixed
            .map(|point| Euclidean.distance(&geo::Point::new(point.x, point.y), &previous))
            .fold(0.0, f64::max);
        if jump > MAX_JUMP {
            return Some((
                FaultKind::Jump,
                format!("the trajectory moves by {jump:.2} m just ahead of the vehicle"),
            ));
        }
    }
    let mut spaced = driven;
    spaced.dedup_by(|next, kept| (*next - *kept).norm() < 0.5);
    let curvatures = spaced.windows(3).map(|p| {
        2.0 * (p[1] - p[0]).angle(&(p[2] - p[1])) / ((p[1] - p[0]).norm() + (p[2] - p[1]).norm())
    });
    let steering =
        curvatures.fold(0.0, f64::max) * vehicle.wheel_base / vehicle.max_steer_angle.tan();
    let spacing = trajectory
        .points
        .windows(2)
        .map(|pair| (pair[1].position - pair[0].position).norm())
        .fold(0.0, f64::max);
    limit("the share of the steering that the trajectory takes", steering, 1.05)
        .or_else(|| limit("the spacing of the trajectory's points", spacing, 1.01))
        .or_else(|| {
            limit(
                "the distance from the trajectory",
                Euclidean.distance(&geo::Point::new(here.x, here.y), &near(trajectory)),
                MAX_DEVIATION,
            )
        })
}

#[cfg(test)]
mod tests {
    use laneplan::path_core::{Path, Stop};
    use laneplan::{Point, Pose, speed_profile};

    use super::*;

    #[test]
    fn only_a_standstill_with_the_way_blocked_excuses_a_jump() {
        let (state, vehicle) =
            (VehicleState::new(Pose::new(0.0, 0.0, 0.0), 0.0), Vehicle::default());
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
