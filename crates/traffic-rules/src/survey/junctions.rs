//! Where other lanes cross a route or merge into it, and who goes first there.

use std::collections::BTreeMap;
use std::ops::Range;

use lanelet_core::{Id, Lane, Map, Route, RouteStep, Rule};
use path_core::Side;

use crate::survey::area::Area;
use crate::survey::feature::{Approach, Feature, Kind, Precedence};
use crate::survey::levels::is_level;

/// Crossings closer together than this, in metres, are one junction.
const SAME_JUNCTION: f64 = 6.0;
/// A junction's line lies within this many metres before its first crossing.
const LINE_REACH: f64 = 30.0;
/// A line this many metres beyond a junction's end is at its exit.
const AT_EXIT: f64 = 2.0;
/// An overlap longer than this, in metres, is one road drawn twice.
const LONGEST: f64 = 80.0;
/// An approach takes in this many lanelets at most, back from the junction.
const APPROACH_LANELETS: usize = 6;

/// The junctions of `route`, each from the line of `features` that leads into it.
pub(super) fn along(map: &Map, route: &Route, features: &[Feature]) -> Vec<Feature> {
    let mut junctions = Vec::new();
    for (stations, lanelets) in
        crossings(map, route).into_iter().filter(|found| found.0.end - found.0.start <= LONGEST)
    {
        let first = features.partition_point(|f| f.stations.start < stations.start - LINE_REACH);
        let near = &features
            [first..features.partition_point(|f| f.stations.start < stations.end + AT_EXIT)];
        let is_line = |f: &&Feature| {
            matches!(f.kind, Kind::GiveWay | Kind::StopSign { .. } | Kind::Light { .. })
        };
        let line = near
            .iter()
            .filter(is_line)
            .rfind(|f| f.stations.start <= stations.start + SAME_JUNCTION);
        let start = line.map_or(stations.start, |line| line.stations.start);
        let steps = route.steps_in(start - 1.0..stations.end);
        let approach = |&id: &Id| {
            let lanes = leading_to(map, id);
            let areas = lanes
                .iter()
                .filter_map(|&id| Some(Area::new(map.lanelet(id)?.outline())))
                .collect();
            let across = map.middle(id).map_or(1.0, |middle| {
                middle.at(0.0).direction.dot(&route.reference_line().at(start).direction)
            });
            Approach { areas, precedence: precedence(map, steps, line, &lanes, across.abs() < 0.7) }
        };
        let kind = Kind::Junction(lanelets.iter().map(approach).collect());
        // A marked place to wait, or a line that the map puts inside the junction, divides it in two.
        let marking = near
            .iter()
            .find(|f| (matches!(f.kind, Kind::Marking) || is_line(f)) && f.stations.start > start);
        let middle = marking.map_or(start, |marking| marking.stations.start);
        junctions.push(Feature { stations: middle..stations.end.max(middle), kind });
        junctions.extend(marking.map(|_| Feature { stations: start..middle, kind: Kind::Marking }));
    }
    junctions
}

/// Each stretch of the route that other lanes cover, with their ids.
fn crossings(map: &Map, route: &Route) -> Vec<(Range<f64>, Vec<Id>)> {
    let (mut found, mut areas) = (Vec::<(Range<f64>, Vec<Id>)>::new(), BTreeMap::new());
    for point in route.reference_line().points().iter().step_by(2) {
        let (own, steps) = (
            &route.steps_in(point.station..point.station)[0],
            route.steps_in(point.station - LINE_REACH..point.station + LINE_REACH),
        );
        let mut add = |here: Range<f64>, id: Id| match found
            .last_mut()
            .filter(|last| here.start < last.0.end + SAME_JUNCTION)
        {
            Some(last) => {
                last.0.end = last.0.end.max(here.end);
                last.1.extend((!last.1.contains(&id)).then_some(id));
            }
            None => found.push((here, vec![id])),
        };
        for other in map
            .lanelets_near(point.position, 0.0)
            .into_iter()
            .filter(|other| other.is_passable() && !is_same_road(map, steps, other.id))
        {
            let area = areas.entry(other.id).or_insert_with(|| Area::new(other.outline()));
            if !(area.contains(point.position)
                && is_level(map, [own.lane.id, other.id], point.position))
            {
                continue;
            }
            // A lanelet that is tagged as a turn lies inside the junction as a whole.
            let is_inside =
                map.lanelet(own.lane.id).is_some_and(|own| own.turn_direction.is_some());
            let here = if is_inside {
                own.stations.clone()
            } else {
                point.station - 0.5..point.station + 0.5
            };
            add(here, other.id);
        }
    }
    found
}

/// Whether a lanelet is one of `steps`, leads to or from them, forks off them, or lies beside them.
fn is_same_road(map: &Map, steps: &[RouteStep], id: Id) -> bool {
    let (first, is_it) = (steps[0].lane, |lane: &Lane| lane.id == id);
    let forks = map
        .predecessors(first)
        .iter()
        .any(|&before| is_it(&before) || map.successors(before).iter().any(is_it));
    forks
        || steps.iter().any(|step| {
            let mut beside = Side::BOTH.into_iter().flat_map(|side| {
                map.neighbours(step.lane, side).iter().chain(map.oncoming(step.lane, side))
            });
            is_it(&step.lane) || map.successors(step.lane).iter().any(is_it) || beside.any(is_it)
        })
}

/// A lanelet, and then those before it.
fn leading_to(map: &Map, id: Id) -> Vec<Id> {
    let mut lanes = vec![id];
    for index in 0..APPROACH_LANELETS {
        let Some(&id) = lanes.get(index) else { break };
        lanes.extend(map.predecessors(Lane::forward(id)).iter().map(|lane| lane.id));
    }
    lanes.truncate(APPROACH_LANELETS);
    lanes
}

/// Who goes first between `steps`, which have `line`, and `lanes`, of which the first is in the junction.
fn precedence(
    map: &Map,
    steps: &[RouteStep],
    line: Option<&Feature>,
    lanes: &[Id],
    is_across: bool,
) -> Precedence {
    let rules = |id: Id| {
        let ids = map.lanelet(id).into_iter().flat_map(|lanelet| &lanelet.regulatory_elements);
        ids.filter_map(|&id| map.regulatory_element(id))
    };
    let entry = &lanes[..lanes.len().min(1 + map.predecessors(Lane::forward(lanes[0])).len())];
    let theirs = || entry.iter().flat_map(|&id| rules(id));
    // Only the elements on the vehicle's own lanelets count: at a signalled junction, half the
    // pairs yield to each other.
    let has_priority = steps.iter().any(|step| {
        rules(step.lane.id).any(|element| {
            matches!(&element.rule, Rule::RightOfWay { priority, yielding } if priority.contains(&step.lane.id) && entry.iter().any(|id| yielding.contains(id)))
        })
    });
    match line.map(|line| &line.kind) {
        Some(&Kind::Light { id, turn }) => {
            let is_held = is_across
                && theirs().any(|e| e.rule == Rule::TrafficLight)
                && theirs().all(|e| e.id != id);
            if has_priority || is_held {
                Precedence::OursAtGreen(id, turn)
            } else {
                Precedence::Theirs
            }
        }
        _ if has_priority => Precedence::Ours,
        None if theirs().any(|e| matches!(e.rule, Rule::StopSign | Rule::GiveWaySign)) => {
            Precedence::Ours
        }
        _ => Precedence::Theirs,
    }
}
