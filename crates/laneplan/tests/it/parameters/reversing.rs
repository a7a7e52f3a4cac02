//! Backing up and shunting.

use laneplan::Gear;
use laneplan::path_core::Side;

use super::Move::Down;
use super::{Group, Measure, effects};
use crate::reversing::{gap, wedged};
use crate::run::Run;

const IN_REVERSE: Measure = |run| run.count(|cycle| cycle.plan.trajectory.gear == Gear::Reverse);
const FASTEST_BACK: Measure =
    |run| run.most(|cycle| -cycle.plan.trajectory.gear.sign() * cycle.state.speed);

pub(super) fn all() -> Vec<Group> {
    let backing = [
        ("enabled: false", IN_REVERSE, Down(20.0)),
        ("patience: 20", IN_REVERSE, Down(20.0)),
        ("max_back_up: 1", IN_REVERSE, Down(20.0)),
        ("speed: 0.3", FASTEST_BACK, Down(0.2)),
    ];
    let parking = [
        ("margin: 0.15", Run::least_gap as Measure, Down(0.05)),
        ("min_margin: 1", IN_REVERSE, Down(20.0)),
    ];
    vec![
        (wedged().lasting(12.0), effects("reversing.", &backing)),
        (gap(Side::Right, 1.4).lasting(90.0), effects("reversing.", &parking)),
    ]
}
