//! Rules that no lanelet lists, and where they hold.

use std::collections::BTreeSet;

use lanelet_core::path_core::{Point, Pose, Side, Vector};
use lanelet_core::{Id, Lane, Map, RegulatoryElement, Rule};

use crate::ways::Ways;

/// A line crosses a lanelet up to this many metres beyond its ends.
const OVERHANG: f64 = 0.5;
/// A sign stands within this many metres of the middle of its lane, and within this many of its line.
const SIGN_TO_LANE: f64 = 8.0;
const SIGN_TO_LINE: f64 = 15.0;
/// The most lanes to each side of that one for which it holds too.
const MOST_LANES: usize = 6;

/// The lanelets that `element` is for but that do not list it. With `is_listed`, some lanelet does.
pub(crate) fn lanelets_for(
    map: &Map,
    element: &RegulatoryElement,
    is_listed: bool,
) -> BTreeSet<Id> {
    let lists_it = |&id: &Id| {
        map.lanelet(id).is_some_and(|lanelet| lanelet.regulatory_elements.contains(&element.id))
    };
    let mut ids: BTreeSet<Id> = match &element.rule {
        Rule::AllWayStop(lanelets) => lanelets.iter().copied().collect(),
        Rule::SpeedBump { outline, .. } => {
            let crossed = crossed_by(map, outline);
            if crossed.iter().any(lists_it) { BTreeSet::new() } else { crossed }
        }
        // Autoware lists a right of way only on the lanelet that has it.
        _ if is_listed => BTreeSet::new(),
        Rule::RightOfWay { priority, yielding } => {
            priority.iter().chain(yielding).copied().collect()
        }
        Rule::Other(_) => BTreeSet::new(),
        Rule::NoStoppingArea(areas) => {
            areas.iter().flat_map(|area| crossed_by(map, area)).collect()
        }
        _ => element.stop_lines.iter().flat_map(|line| stopped_by(map, line)).collect(),
    };
    ids.retain(|id| map.lanelet(*id).is_some() && !lists_it(id));
    ids
}

/// Where a sign holds.
pub(crate) struct Beside {
    pub lanelets: Vec<Id>,
    /// The nearest stop line across them, with its way; or else the place level with the sign.
    pub line: Vec<Point>,
    pub way: Option<Id>,
}

/// For a sign at `place`.
pub(crate) fn beside_sign(
    map: &Map,
    place: Point,
    stop_lines: &[(Id, Vec<Point>)],
) -> Option<Beside> {
    let foot_on = |id: Id| {
        let middle = map.middle(id)?;
        let station = middle.locate(Pose::new(place.x, place.y, 0.0)).station;
        Some((id, middle.at(station.clamp(0.0, middle.end())).position))
    };
    let near =
        map.lanelets_near(place, SIGN_TO_LANE).into_iter().filter(|lanelet| lanelet.is_passable());
    let distance = |point: &Point| (point - place).norm();
    let (id, foot) = near
        .filter_map(|lanelet| foot_on(lanelet.id))
        .min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)))?;
    let mut lanelets = vec![id];
    for side in Side::BOTH {
        let next = |lane: &Lane| map.neighbours(*lane, side).first().copied();
        let beside = std::iter::successors(Some(Lane::forward(id)), next).skip(1).take(MOST_LANES);
        lanelets.extend(beside.map(|lane| lane.id));
    }
    let own = Lane::forward(id);
    let along: Vec<Lane> =
        map.predecessors(own).iter().chain(map.successors(own)).copied().chain([own]).collect();
    let is_its_line = |(_, line): &&(Id, Vec<Point>)| {
        distance(&line[0]) <= SIGN_TO_LINE
            && along.iter().any(|lane| crossing(map, lane.id, line).is_some())
    };
    let line = stop_lines
        .iter()
        .filter(is_its_line)
        .min_by(|a, b| distance(&a.1[0]).total_cmp(&distance(&b.1[0])));
    let (way, line) = line.cloned().unzip();
    Some(Beside { lanelets, line: line.unwrap_or_else(|| vec![foot]), way })
}

/// Whether `line` does, as far as the budget of `ways` lets it be tried.
pub(crate) fn crosses_a_lane(map: &Map, line: &[Point], ways: &Ways<'_>) -> bool {
    line.windows(2).any(|pair| {
        let near = || map.lanelets_near(pair[0], (pair[1] - pair[0]).norm() + OVERHANG).len();
        ways.check_budget().is_ok()
            && ways.spend(near()).is_ok()
            && !crossings(map, pair).is_empty()
    })
}

/// Where a line crosses the middle of a lanelet.
struct Crossing {
    lanelet: Id,
    direction: Vector,
    is_in_last_half: bool,
}

/// The lanelets whose traffic stops at `line`. One across the whole road is for those that it lies near the end of.
fn stopped_by(map: &Map, line: &[Point]) -> BTreeSet<Id> {
    let all = crossings(map, line);
    let mut approaches = all.iter().filter(|crossing| crossing.is_in_last_half).peekable();
    let has_approach = approaches.peek().is_some();
    let is_stopped = |crossing: &&Crossing| {
        !has_approach
            || approaches.clone().any(|approach| approach.direction.dot(&crossing.direction) > 0.0)
    };
    all.iter().filter(is_stopped).map(|crossing| crossing.lanelet).collect()
}

fn crossed_by(map: &Map, outline: &[Point]) -> BTreeSet<Id> {
    let ring: Vec<Point> = outline.iter().chain(outline.first()).copied().collect();
    crossings(map, &ring).iter().map(|crossing| crossing.lanelet).collect()
}

fn crossings(map: &Map, line: &[Point]) -> Vec<Crossing> {
    let reach = line.iter().map(|point| (point - line[0]).norm()).fold(0.0, f64::max);
    let near = map.lanelets_near(line[0], reach + OVERHANG).into_iter();
    near.filter(|lanelet| lanelet.is_passable())
        .filter_map(|lanelet| crossing(map, lanelet.id, line))
        .collect()
}

/// `None` unless `line` crosses the middle of `lanelet` at 45° or more.
fn crossing(map: &Map, lanelet: Id, line: &[Point]) -> Option<Crossing> {
    let middle = map.middle(lanelet)?;
    line.windows(2).find_map(|pair| {
        let centre = pair[0].lerp(&pair[1], 0.5);
        let near = middle.locate(Pose::new(centre.x, centre.y, 0.0)).station;
        let from = middle.project_near(pair[0], near);
        let to = middle.project_near(pair[1], near);
        let across = to.offset - from.offset;
        let station = from.station - (to.station - from.station) * from.offset / across;
        let crosses = from.offset * to.offset <= 0.0
            && across.abs() > (to.station - from.station).abs()
            && (-OVERHANG..=middle.end() + OVERHANG).contains(&station);
        crosses.then(|| Crossing {
            lanelet,
            direction: middle.at(station).direction,
            is_in_last_half: station > middle.end() / 2.0,
        })
    })
}
