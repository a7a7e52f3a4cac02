//! Every parameter has its effect: changing it moves a measure of a drive the way that it should.

mod avoidance;
mod optimisers;
mod reversing;
mod traffic;

use std::collections::BTreeSet;

use laneplan::Params;
use yaml_serde::Value;

use crate::run::{Run, Scene};

/// Which way a measure has to move, and by how much at least.
#[derive(Debug, Clone, Copy)]
enum Move {
    Up(f64),
    Down(f64),
}

type Measure = fn(&Run) -> f64;
/// A setting, a measure, and its move.
type Effect = (String, Measure, Move);
/// A scene, and the effects that show on it.
type Group = (Scene, Vec<Effect>);

fn effects(prefix: &str, rows: &[(&str, Measure, Move)]) -> Vec<Effect> {
    rows.iter()
        .map(|&(setting, measure, expected)| (format!("{prefix}{setting}"), measure, expected))
        .collect()
}

fn check(groups: Vec<Group>) {
    let mut misses = Vec::new();
    for (scene, effects) in groups {
        let before = scene.run();
        for (setting, measure, expected) in effects {
            let before = measure(&before);
            let after = measure(&scene.clone().set(&setting).run());
            let has_moved = match expected {
                Move::Up(least) => after - before >= least,
                Move::Down(least) => before - after >= least,
            };
            misses.extend(
                (!has_moved)
                    .then(|| format!("{setting}: from {before} to {after}, not {expected:?}")),
            );
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

/// Every parameter's dotted name and value.
pub(crate) fn leaves(value: &Value) -> Vec<(String, Value)> {
    let Value::Mapping(entries) = value else { return vec![(String::new(), value.clone())] };
    let named = |(key, value): (&Value, &Value)| {
        let key = key.as_str().unwrap().to_owned();
        leaves(value).into_iter().map(move |(rest, leaf)| {
            (if rest.is_empty() { key.clone() } else { format!("{key}.{rest}") }, leaf)
        })
    };
    entries.iter().flat_map(named).collect()
}

#[test]
fn avoidance_targets() {
    check(avoidance::targets());
}

#[test]
fn avoidance_classes() {
    check(avoidance::classes());
}

#[test]
fn avoidance_manoeuvres() {
    check(avoidance::manoeuvres());
}

#[test]
fn avoidance_safety() {
    check(avoidance::safety());
}

#[test]
fn the_other_stages() {
    check(optimisers::all());
}

#[test]
fn tracks() {
    check(traffic::tracks());
}

#[test]
fn rules() {
    check(traffic::rules());
}

#[test]
fn lanes() {
    check(traffic::lanes());
}

#[test]
fn pace() {
    check(traffic::pace());
}

#[test]
fn reversing_moves() {
    check(reversing::all());
}

#[test]
fn no_parameter_is_left_out() {
    let groups = [
        avoidance::targets(),
        avoidance::classes(),
        avoidance::manoeuvres(),
        avoidance::safety(),
        optimisers::all(),
        traffic::tracks(),
        traffic::rules(),
        traffic::lanes(),
        traffic::pace(),
        reversing::all(),
    ];
    let settings = groups.into_iter().flatten().flat_map(|group| group.1);
    let tested: BTreeSet<String> =
        settings.map(|effect| effect.0.split_once(": ").unwrap().0.to_owned()).collect();
    let untested: Vec<String> = leaves(&yaml_serde::to_value(Params::default()).unwrap())
        .into_iter()
        .map(|leaf| leaf.0)
        .filter(|key| !tested.contains(key))
        .collect();
    // These choose the route, and have their tests with the routes, the missed lane changes and the lots.
    assert_eq!(
        untested,
        [
            "route.avoid_no_drivable_lanes",
            "route.goal_tolerance",
            "route.unknown_speed_limit",
            "route.lane_change_cost",
            "route.min_lane_change_length",
            "route.reroute",
            "route.parking_lots"
        ]
    );
}

#[test]
fn the_manual_lists_every_parameter() {
    let manual = include_str!("../../../../../docs/parameters.md");
    for (key, _) in leaves(&yaml_serde::to_value(Params::default()).unwrap()) {
        assert!(manual.contains(&format!("`{}`", key.rsplit('.').next().unwrap())), "{key}");
    }
}
