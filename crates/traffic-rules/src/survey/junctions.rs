//! Where other lanes cross a route or merge into it.

use std::collections::BTreeMap;
use std::ops::Range;

use lanelet_core::{Id, Lane, Map, Route, RouteStep};
use path_core::Side;

use crate::survey::approach::{Approach, LINE_REACH};
use crate::survey::area::Area;
use crate::survey::feature::{Feature, Kind};
use crate::survey::levels::is_level;
use crate::survey::precedence::{Control, Passage};

/// Crossings closer together than this, in metres, are one junction.
const SAME_JUNCTION: f64 = 6.0;
/// A line this many metres beyond a junction's end is at its exit.
const AT_EXIT: f64 = 2.0;
/// An overlap longer than this, in metres, is one road drawn twice.
const LONGEST: f64 = 80.0;

/// A stretch of the route that other lanes cover.
struct Crossing {
    stations: Range<f64>,
    /// Each of those, with the stations that it covers itself.
    lanelets: Vec<(Id, Range<f64>)>,
}

/// The junctions of `route`, each from the line of `features` that leads into it.
pub(super) fn along(map: &Map, route: &Route, features: &[Feature]) -> Vec<Feature> {
    let mut junctions = Vec::new();
    for Crossing { stations, lanelets } in crossings(map, route) {
        if stations.end - stations.start > LONGEST {
            continue;
        }
        let first = features.partition_point(|f| f.stations.start < stations.start - LINE_REACH);
        let near = &features
            [first..features.partition_point(|f| f.stations.start < stations.end + AT_EXIT)];
        let is_line = |f: &&Feature| {
            matches!(f.kind, Kind::GiveWay | Kind::StopSign { .. } | Kind::Light { .. })
        };
        let is_at_entry = |f: &&Feature| f.stations.start <= stations.start + SAME_JUNCTION;
        let mut lines: Vec<&Feature> = near.iter().filter(is_line).filter(is_at_entry).collect();
        let start = lines.last().map_or(stations.start, |line| line.stations.start);
        lines.retain(|line| line.stations.start > start - SAME_JUNCTION);
        let road = route.reference_line();
        let passage = Passage {
            map,
            steps: route.steps_in(start - 1.0..stations.end),
            road,
            control: control(&lines),
            entry: road.at(start),
            exit: road.at(stations.end),
        };
        let approach = |(id, conflict)| Approach::new(&passage, id, conflict);
        let kind = Kind::Junction(lanelets.into_iter().map(approach).collect());
        // A marked place to wait, or a line that the map puts inside the junction, divides it in two.
        let marking = near
            .iter()
            .find(|f| (matches!(f.kind, Kind::Marking) || is_line(f)) && f.stations.start > start);
        let middle = marking.map_or(start, |marking| marking.stations.start);
        junctions.push(Feature { stations: middle..stations.end.max(middle), kind });
        if marking.is_some() {
            junctions.push(Feature { stations: start..middle, kind: Kind::Marking });
        }
    }
    junctions
}

/// Of the `lines` at one entry, a light counts before a sign.
fn control(lines: &[&Feature]) -> Control {
    let mut control = Control::Nothing;
    for line in lines {
        match &line.kind {
            &Kind::Light { id, turn } => return Control::Light(id, turn),
            Kind::StopSign { others, .. } if !others.is_empty() => control = Control::AllWayStop,
            _ if control == Control::Nothing => control = Control::Sign,
            _ => {}
        }
    }
    control
}

fn crossings(map: &Map, route: &Route) -> Vec<Crossing> {
    let mut found: Vec<Crossing> = Vec::new();
    let mut areas = BTreeMap::new();
    for point in route.reference_line().points().iter().step_by(2) {
        let own = &route.steps_in(point.station..point.station)[0];
        let steps = route.steps_in(point.station - LINE_REACH..point.station + LINE_REACH);
        for other in map.lanelets_near(point.position, 0.0) {
            if !other.is_passable() || is_same_road(map, steps, other.id) {
                continue;
            }
            let area = areas.entry(other.id).or_insert_with(|| Area::new(other.outline()));
            if !area.contains(point.position)
                || !is_level(map, [own.lane.id, other.id], point.position)
            {
                continue;
            }
            let here = point.station - 0.5..point.station + 0.5;
            // A lanelet that is tagged as a turn lies inside the junction as a whole.
            let is_inside =
                map.lanelet(own.lane.id).is_some_and(|own| own.turn_direction.is_some());
            let stations = if is_inside { own.stations.clone() } else { here.clone() };
            match found.last_mut() {
                Some(last) if stations.start < last.stations.end + SAME_JUNCTION => {
                    last.stations.end = last.stations.end.max(stations.end);
                    last.cover(other.id, here);
                }
                _ => found.push(Crossing { stations, lanelets: vec![(other.id, here)] }),
            }
        }
    }
    found
}

impl Crossing {
    fn cover(&mut self, id: Id, stations: Range<f64>) {
        match self.lanelets.iter_mut().find(|known| known.0 == id) {
            Some(known) => known.1.end = stations.end,
            None => self.lanelets.push((id, stations)),
        }
    }
}

/// Whether a lanelet is one of `steps`, leads to or from them, forks off them, or lies beside them.
fn is_same_road(map: &Map, steps: &[RouteStep], id: Id) -> bool {
    let first = steps[0].lane;
    let is_it = |lane: &Lane| lane.id == id;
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
