//! The rules of the road: red lights, and the gap to the one ahead.

use std::ops::Range;

use geo::{Distance, Euclidean, Intersects};
use laneplan::{Colour, Light, Map, Route, VehicleState};

use super::region::{body, line, outline};
use super::verdict::{FaultKind, Finding};
use crate::{CYCLE_TIME, LightScript, Scenario};

/// A light that changes can be stopped for after this many seconds, at this deceleration in m/s².
const STOPPING: (f64, f64) = (1.5, 2.0);
/// The least time gap, in seconds. It may be less for this many seconds, or while it opens.
const TIME_GAP: f64 = 0.7;
const GRACE: f64 = 3.0;

/// A scripted light of the route.
pub(super) struct Post<'a> {
    pub light: &'a LightScript,
    pub stop_line: geo::LineString,
    /// Where it applies: another part of the route may cross its line too.
    stations: Range<f64>,
}

pub(super) fn lights<'a>(map: &Map, route: &Route, scenario: &'a Scenario) -> Vec<Post<'a>> {
    let steps = route.legs().iter().flat_map(Route::steps);
    let posts = steps.flat_map(|step| {
        scenario.lights.iter().filter_map(move |light| {
            map.lanelet(step.lane.id)
                .filter(|lanelet| lanelet.regulatory_elements.contains(&light.id))?;
            let stop_line =
                line(map.regulatory_element(light.id)?.stop_lines.first()?.iter().copied());
            let here = route.reference_line().at(step.stations.end).position;
            let reach = Euclidean.distance(&geo::Point::new(here.x, here.y), &stop_line) * 1.5
                + scenario.vehicle.front()
                + 3.0;
            Some(Post {
                light,
                stop_line,
                stations: step.stations.end - reach..step.stations.end + reach,
            })
        })
    });
    posts.collect()
}

/// Whether the bumper has just crossed the line of a red light that it could have stopped for.
pub(super) fn red_light(
    lights: &[Post<'_>],
    station: f64,
    scenario: &Scenario,
    states: &[VehicleState],
) -> Finding {
    let [.., before, now] = states else { return None };
    let bumper = |state: &VehicleState| {
        state.pose.position() + state.pose.direction() * scenario.vehicle.front()
    };
    let step = line([before, now].into_iter().map(bumper));
    lights
        .iter()
        .filter(|post| post.stations.contains(&station) && step.intersects(&post.stop_line))
        .find_map(|Post { light, .. }| {
            let shown = |cycle: usize| {
                light.at(cycle as f64 * CYCLE_TIME).filter(|l| *l == Light::new(l.id, l.colour))
            };
            shown(states.len() - 1).filter(|light| light.colour == Colour::Red)?;
            let forbids = |cycle: &usize| {
                shown(*cycle).is_some_and(|l| matches!(l.colour, Colour::Red | Colour::Amber))
            };
            let changed = (0..states.len()).rev().take_while(forbids).last()?;
            let room: f64 = states[changed..].iter().map(|state| state.speed * CYCLE_TIME).sum();
            let speed = states[changed].speed;
            (room > speed * (STOPPING.0 + speed / (2.0 * STOPPING.1))).then(|| {
                (
                    FaultKind::RedLight,
                    format!("light {} changed {room:.0} m before its line", light.id),
                )
            })
        })
}

/// Whether the vehicle has been too close behind one who drives ahead of it, and is not dropping back.
pub(super) fn time_gap(scenario: &Scenario, states: &[VehicleState]) -> Finding {
    let now = states.len().checked_sub(1)?;
    let since = now.checked_sub((GRACE / CYCLE_TIME) as usize)?;
    scenario.objects.iter().find_map(|actor| {
        let gap = |cycle: usize| {
            let (VehicleState { pose, speed, .. }, lead) =
                (states[cycle], actor.truth(0, cycle as f64 * CYCLE_TIME)?);
            let apart = lead.pose.position() - pose.position();
            let is_ahead = apart.dot(&pose.direction()) > 0.0
                && apart.perp(&pose.direction()).abs() < lead.width / 2.0
                && lead.velocity.dot(&pose.direction()) > 0.9 * lead.speed().max(1.0);
            is_ahead
                .then(|| {
                    Euclidean.distance(&body(&scenario.vehicle, pose, 0.0), &outline(&lead)) / speed
                })
                .filter(|gap| *gap < TIME_GAP)
        };
        let (last, first) = (gap(now)?, gap(since)?);
        (last < first + 0.05 && (since..now).all(|cycle| gap(cycle).is_some()))
            .then(|| (FaultKind::TimeGap, format!("{last:.2} s behind {}", actor.id)))
    })
}
