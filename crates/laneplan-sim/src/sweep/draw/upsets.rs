//! Random slopes, hand-backs and jumps of the pose.

use laneplan::Point;
use laneplan::path_core::Side;

use super::dice::Dice;
use crate::scenario::flaws::GRAVITY;
use crate::{Actor, PoseJump, SafetyDriver, Scenario};

/// A slope takes up to this share of the gentle acceleration and braking. The controller makes up
/// for none of it, so it stands for what a real one leaves.
const SLOPE_SHARE: f64 = 0.25;
/// A safety driver who works the pedals keeps the starting speed, and at least this, in m/s.
const LEAST_SPEED: f64 = 3.0;
/// Nothing stands within this many metres of a start after which the vehicle is put out of its lane.
const CLEAR_ROAD: f64 = 300.0;

/// What may happen on any drive: a slope, and an outlier of the pose.
pub(super) fn anywhere(dice: &mut Dice, scenario: &mut Scenario) {
    if dice.chance(0.2) {
        let pace = &scenario.params.speed_profile;
        let steepest = SLOPE_SHARE * pace.acceleration.min(pace.deceleration).min(1.0) / GRAVITY;
        scenario.flaws.slope = dice.between(-steepest, steepest);
        scenario.flaws.measured_acceleration = dice.chance(0.7);
    }
    if dice.chance(0.15) {
        let left = dice.side().sign() * dice.between(0.6, 5.0);
        let jump = PoseJump::new(dice.between(1.0, 30.0), dice.between(-5.0, 5.0), left);
        scenario.pose_jumps.push(PoseJump { outlier: true, ..jump });
    }
}

/// A safety driver or a correction that puts the vehicle towards the lane of this `width` on `side`.
/// Neither looks out, so the traffic is taken away, and what stands nearby.
pub(super) fn out_of_lane(dice: &mut Dice, scenario: &mut Scenario, side: Side, width: f64) {
    let start = scenario.start.state().pose.position();
    scenario.objects.retain(|actor: &Actor| match actor.track[..] {
        [[_, x, y, _]] => (Point::new(x, y) - start).norm() > CLEAR_ROAD,
        _ => false,
    });
    let from = dice.between(0.5, 2.5);
    if dice.chance(0.6) {
        let left = side.sign() * dice.between(0.3, width - 0.3);
        let driver = SafetyDriver::new(from, from + dice.between(2.0, 5.0), left);
        // A planner that is told of the driver no longer answers for the speed.
        let unannounced = dice.chance(0.5);
        let speed = (!unannounced).then_some(scenario.start.speed.max(LEAST_SPEED));
        scenario.safety_driver.push(SafetyDriver { unannounced, speed, ..driver });
    } else {
        scenario.pose_jumps.push(PoseJump::new(from, 0.0, side.sign() * dice.between(0.6, 1.5)));
    }
}
