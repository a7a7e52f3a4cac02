//! Lanelets with their links.

use std::collections::{BTreeMap, BTreeSet};

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::lanelet_core::{Id, Lanelet, LaneletKind, LineString, Link};
use laneplan_sim::laneplan::path_core::internal::distance_to_polyline;
use laneplan_sim::laneplan::path_core::{Side, Sides};
use laneplan_sim::laneplan::{Map, Point};

use crate::problem::Goal;
use crate::rules::Rules;
use crate::shape::{contains, extent};
use crate::xml::Element;
use crate::{Error, Problem};

/// A lanelet with no successor is continued for this many metres, under its id plus this.
const CONTINUATION: (f64, Id) = (250.0, 1 << 32);
/// A line through a goal keeps this many metres from each bound: half the car, and a little.
const OFF_BOUND: f64 = 1.0;

pub(crate) struct Network {
    pub map: Map,
    pub lights: Vec<LightScript>,
}

/// Whether a lanelet is in the file, and not a continuation.
pub(crate) fn is_real(id: Id) -> bool {
    id < CONTINUATION.1
}

pub(crate) fn read(
    root: &Element,
    problem: &Problem,
    heeds_markings: bool,
    warnings: &mut Vec<String>,
) -> Result<Network, Error> {
    let (known, mut rules) = (root.by_id("lanelet")?, Rules::new(root)?);
    let (mut lanelets, mut links) = (BTreeMap::new(), Vec::new());
    for (&id, element) in &known {
        let mut lanelet = lanelet(id, element, heeds_markings)?;
        lanelet.centreline = line_through(&lanelet, &problem.goals[0]).unwrap_or_default();
        links.extend(links_of(id, element)?);
        rules.read(&mut lanelet, element)?;
        if let Some(onwards) =
            continuation(&lanelet).filter(|_| element.find("successor").is_none())
        {
            links.push((onwards.id, Link::Follows(id, onwards.id)));
            lanelets.insert(onwards.id, onwards);
        }
        lanelets.insert(id, lanelet);
    }
    let (links, loose): (Vec<_>, Vec<_>) =
        links.into_iter().partition(|link| lanelets.contains_key(&link.0));
    let missing: BTreeSet<Id> = loose.into_iter().map(|link| link.0).collect();
    warnings
        .extend(missing.iter().map(|id| format!("a lanelet is linked to {id}, which is missing")));
    let lights = rules.scripts(problem)?;
    let elements = rules.attach(&mut lanelets, warnings);
    let links: Vec<Link> = links.into_iter().map(|link| link.1).collect();
    let map = Map::new(lanelets.into_values().collect(), Vec::new())?.with_links(&links)?;
    Ok(Network { map: map.with_regulatory_elements(elements)?, lights })
}

/// The links that a lanelet states, each after the lanelet that it leads to.
fn links_of(id: Id, element: &Element) -> Result<Vec<(Id, Link)>, Error> {
    let mut links = Vec::new();
    for next in element.all("successor") {
        links.push((next.id()?, Link::Follows(id, next.id()?)));
    }
    for (side, name) in [(Side::Left, "adjacentLeft"), (Side::Right, "adjacentRight")] {
        for other in element.all(name) {
            let link =
                if other.attribute("drivingDir") == "same" { Link::Beside } else { Link::Oncoming };
            links.push((other.id()?, link(id, side, other.id()?)));
        }
    }
    Ok(links)
}

fn lanelet(id: Id, element: &Element, heeds_markings: bool) -> Result<Lanelet, Error> {
    let [left, right] = ["leftBound", "rightBound"].map(|name| {
        let bound = element.need(name)?;
        let mut line = LineString::from_xy(
            &bound.points()?.into_iter().map(Into::into).collect::<Vec<[f64; 2]>>(),
        );
        line.lane_change = Sides::from_fn(|_| {
            !heeds_markings || !matches!(bound.word("lineMarking"), "solid" | "broad_solid")
        });
        Ok::<_, Error>(line)
    });
    let mut lanelet = Lanelet::new(id, left?, right?);
    lanelet.kind = match element.word("laneletType") {
        "crosswalk" => LaneletKind::Crosswalk,
        "sidewalk" | "bicycleLane" => LaneletKind::Other,
        "shoulder" => LaneletKind::Shoulder,
        _ => LaneletKind::Road,
    };
    lanelet.speed_limit =
        element.find("speedLimit").map(|_| element.number("speedLimit")).transpose()?;
    lanelet.validate().map_err(|cause| element.fault(cause))?;
    Ok(lanelet)
}

/// For a goal in this lanelet that is narrower than it, the line along it through the goal's middle.
fn line_through(lanelet: &Lanelet, goal: &Goal) -> Option<Vec<Point>> {
    let [region] = &goal.regions[..] else { return None };
    let (middle, _) = extent(region.iter().copied())?;
    let [left, right] = Side::BOTH.map(|side| lanelet.bound(side).xy().collect::<Vec<Point>>());
    let [from_left, from_right] = [&left, &right].map(|bound| distance_to_polyline(bound, middle));
    let width = from_left + from_right;
    let is_narrow =
        matches!(region[..], [a, b, c, _] if (a - b).norm().min((b - c).norm()) < width);
    let share = from_left.min(width - OFF_BOUND).max(OFF_BOUND) / width;
    (is_narrow
        && width > 2.0 * OFF_BOUND
        && left.len() == right.len()
        && contains(&lanelet.outline().collect::<Vec<Point>>(), middle))
    .then(|| left.iter().zip(&right).map(|(left, right)| left.lerp(right, share)).collect())
}

fn continuation(lanelet: &Lanelet) -> Option<Lanelet> {
    let [left, right] = Side::BOTH.map(|side| {
        let mut points = lanelet.bound(side).xy().rev();
        let last = points.next()?;
        Some((last, (last - points.find(|point| (point - last).norm() > 0.5)?).normalize()))
    });
    let onwards =
        (left?.1 + right?.1).try_normalize(0.1).filter(|_| lanelet.is_passable())? * CONTINUATION.0;
    let line = |from: Point| LineString::from_xy(&[from.into(), (from + onwards).into()]);
    let mut next = Lanelet::new(lanelet.id + CONTINUATION.1, line(left?.0), line(right?.0));
    next.speed_limit = lanelet.speed_limit;
    Some(next)
}
