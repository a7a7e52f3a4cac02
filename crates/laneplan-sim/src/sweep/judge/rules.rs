//! The rules of the road: red lights, and the gap to the one ahead.

use std::ops::Range;

use geo::{Distance, Euclidean, Intersects};
use laneplan::{Colour, Light, Map, Object, Route, Vehicle, VehicleState};

use super::region::{body, line, outline};
use super::verdict::{FaultKind, Finding};
use crate::{Actor, CYCLE_TIME, LightScript, Scenario};

/// A light that changes can be stopped for after this many seconds, at this deceleration in m/s².
const REACTION_TIME: f64 = 1.5;
const DECELERATION: f64 = 2.0;
/// The least time gap, in seconds. It may be less for this many seconds, or while it opens.
const TIME_GAP: f64 = 0.7;
const GRACE: f64 = 3.0;
/// A time gap opens if it has grown by this many seconds in that time.
const OPENING: f64 = 0.05;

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
    let mut crossed = lights
        .iter()
        .filter(|post| post.stations.contains(&station) && step.intersects(&post.stop_line));
    crossed.find_map(|post| could_have_stopped(post.light, states))
}

fn could_have_stopped(light: &LightScript, states: &[VehicleState]) -> Finding {
    if colour_in(light, states.len() - 1) != Some(Colour::Red) {
        return None;
    }
    let forbids =
        |cycle: &usize| matches!(colour_in(light, *cycle), Some(Colour::Red | Colour::Amber));
    let changed = (0..states.len()).rev().take_while(forbids).last()?;
    let room: f64 = states[changed..].iter().map(|state| state.speed * CYCLE_TIME).sum();
    let speed = states[changed].speed;
    let needed = speed * (REACTION_TIME + speed / (2.0 * DECELERATION));
    (room > needed).then(|| {
        (FaultKind::RedLight, format!("light {} changed {room:.0} m before its line", light.id))
    })
}

/// `None` while it shows an arrow too, which the judge does not interpret.
fn colour_in(light: &LightScript, cycle: usize) -> Option<Colour> {
    let shown = light.at(cycle as f64 * CYCLE_TIME)?;
    (shown == Light::new(shown.id, shown.colour)).then_some(shown.colour)
}

/// Whether the vehicle has been too close behind one who drives ahead of it, and is not dropping back.
pub(super) fn time_gap(scenario: &Scenario, states: &[VehicleState]) -> Finding {
    scenario.objects.iter().find_map(|actor| tailgating(actor, &scenario.vehicle, states))
}

fn tailgating(actor: &Actor, vehicle: &Vehicle, states: &[VehicleState]) -> Finding {
    let now = states.len().checked_sub(1)?;
    let since = now.checked_sub((GRACE / CYCLE_TIME) as usize)?;
    let gap = |cycle: usize| {
        short_gap(&actor.truth(0, cycle as f64 * CYCLE_TIME)?, vehicle, states[cycle])
    };
    let last = gap(now)?;
    let first = gap(since)?;
    (last < first + OPENING && (since..now).all(|cycle| gap(cycle).is_some()))
        .then(|| (FaultKind::TimeGap, format!("{last:.2} s behind {}", actor.id)))
}

/// The time gap to `lead`, if that drives ahead and is too close.
fn short_gap(lead: &Object, vehicle: &Vehicle, state: VehicleState) -> Option<f64> {
    let VehicleState { pose, speed, .. } = state;
    let apart = lead.pose.position() - pose.position();
    let is_ahead = apart.dot(&pose.direction()) > 0.0
        && apart.perp(&pose.direction()).abs() < lead.width / 2.0
        && lead.velocity.dot(&pose.direction()) > 0.9 * lead.speed().max(1.0);
    if !is_ahead {
        return None;
    }
    let gap = Euclidean.distance(&body(vehicle, pose, 0.0), &outline(lead)) / speed;
    (gap < TIME_GAP).then_some(gap)
}
