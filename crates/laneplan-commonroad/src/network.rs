//! Lanelets with their links.

use std::collections::BTreeMap;

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::lanelet_core::{Id, Lanelet, LaneletKind, LineString, Link};
use laneplan_sim::laneplan::path_core::internal::distance_to_polyline;
use laneplan_sim::laneplan::path_core::{Side, Sides};
use laneplan_sim::laneplan::{Map, Point};

use crate::problem::{CENTRE, Goal};
use crate::rules::Rules;
use crate::shape::{contains, extent};
use crate::warnings::Warnings;
use crate::xml::Element;
use crate::{Error, MOST_GOALS, Problem};

/// A lanelet with no successor is continued straight on.
const CONTINUATION: Addition = Addition { length: 250.0, id_shift: 1 << 32, is_before: false };
/// So is one backwards, for a start whose rear axle is behind the map's edge.
const LEAD_IN: Addition = Addition { length: 10.0, id_shift: 2 << 32, is_before: true };
/// The types of lanelet that are closed to a car, and those that say nothing about that.
const CLOSED: [&str; 7] =
    ["bicycleLane", "border", "busLane", "busStop", "restricted", "restricted_area", "sidewalk"];
const OPEN: [&str; 11] = [
    "accessRamp",
    "country",
    "driveWay",
    "exitRamp",
    "highway",
    "intersection",
    "interstate",
    "mainCarriageWay",
    "parking",
    "unknown",
    "urban",
];
/// A line through a goal keeps this many metres from each bound: half the car, and a little.
const OFF_BOUND: f64 = 1.0;

/// How much of the road's rules is given up, so that the start lies on a lane and a route leads to a goal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Licence {
    None,
    /// Solid lines may be crossed.
    Markings,
    /// So may every lanelet be driven.
    Lanes,
}

/// A straight lanelet beyond an end of one of the file's, under that one's id plus `id_shift`.
struct Addition {
    length: f64,
    id_shift: Id,
    is_before: bool,
}

pub(crate) struct Network {
    pub map: Map,
    pub lights: Vec<LightScript>,
    /// Each lanelet with a sign or a light that it names.
    pub named: Vec<(Id, Id)>,
    pub warnings: Warnings,
}

/// Whether a lanelet is in the file, and not added to it.
pub(crate) fn is_real(id: Id) -> bool {
    id < CONTINUATION.id_shift
}

pub(crate) fn read(
    root: Element<'_>,
    problem: &Problem,
    licence: Licence,
) -> Result<Network, Error> {
    let known = root.by_id("lanelet")?;
    let mut rules = Rules::new(root)?;
    let mut warnings = Warnings::default();
    let mut lanelets = BTreeMap::new();
    let mut links = Vec::new();
    let centre = problem.start.position() + problem.start.direction() * CENTRE;
    for (&id, &element) in &known {
        let mut lanelet = lanelet(id, element, licence, &mut warnings)?;
        lanelet.centreline = problem
            .goals
            .iter()
            .take(MOST_GOALS)
            .find_map(|goal| line_through(&lanelet, goal))
            .unwrap_or_default();
        for (other, link) in links_of(id, element)? {
            if known.contains_key(&other) {
                links.push(link);
            } else {
                warnings.add("a lanelet is linked to one that is missing", id);
            }
        }
        rules.read(&mut lanelet, element, &mut warnings)?;
        if element.find("successor").is_none()
            && let Some(onwards) = continuation(&lanelet, CONTINUATION)
        {
            links.push(Link::Follows(id, onwards.id));
            lanelets.insert(onwards.id, onwards);
        }
        let outline: Vec<Point> = lanelet.outline().collect();
        if element.find("predecessor").is_none()
            && contains(&outline, centre)
            && !contains(&outline, problem.start.position())
            && let Some(lead_in) = continuation(&lanelet, LEAD_IN)
        {
            links.push(Link::Follows(lead_in.id, id));
            lanelets.insert(lead_in.id, lead_in);
        }
        lanelets.insert(id, lanelet);
    }
    let lights = rules.scripts(problem, &mut warnings)?;
    let named = rules.named_by();
    let elements = rules.attach(&mut lanelets, &mut warnings);
    let map = Map::new(lanelets.into_values().collect(), Vec::new())?.with_links(&links)?;
    Ok(Network { map: map.with_regulatory_elements(elements)?, lights, named, warnings })
}

/// The links that a lanelet states, each after the other lanelet.
fn links_of(id: Id, element: Element<'_>) -> Result<Vec<(Id, Link)>, Error> {
    let mut links = Vec::new();
    for next in element.all("successor") {
        links.push((next.id()?, Link::Follows(id, next.id()?)));
    }
    for before in element.all("predecessor") {
        links.push((before.id()?, Link::Follows(before.id()?, id)));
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

fn lanelet(
    id: Id,
    element: Element<'_>,
    licence: Licence,
    warnings: &mut Warnings,
) -> Result<Lanelet, Error> {
    let [left, right] =
        ["leftBound", "rightBound"].map(|name| bound(id, element.need(name)?, licence, warnings));
    let mut lanelet = Lanelet::new(id, left?, right?);
    let types: Vec<&str> = element.all("laneletType").map(Element::text).collect();
    let [one_way, two_way] = ["userOneWay", "userBidirectional"]
        .map(|name| element.all(name).map(Element::text).collect::<Vec<_>>());
    let has_cars = |users: &[&str]| users.contains(&"vehicle") || users.contains(&"car");
    let is_closed = if one_way.is_empty() && two_way.is_empty() {
        types.iter().any(|name| CLOSED.contains(name))
    } else {
        !has_cars(&one_way) && !has_cars(&two_way) || types.contains(&"sidewalk")
    };
    lanelet.kind = if types.contains(&"crosswalk") {
        LaneletKind::Crosswalk
    } else if licence == Licence::Lanes {
        LaneletKind::Road
    } else if types.contains(&"shoulder") {
        LaneletKind::Shoulder
    } else if is_closed {
        LaneletKind::Other
    } else {
        LaneletKind::Road
    };
    for name in types {
        if !CLOSED.contains(&name)
            && !OPEN.contains(&name)
            && !["crosswalk", "shoulder"].contains(&name)
        {
            warnings.add(format!("the lanelet type `{name:.40}` is ignored"), id);
        }
    }
    lanelet.two_way = has_cars(&two_way);
    if element.find("speedLimit").is_some() {
        lanelet.speed_limit = Some(element.number("speedLimit")?);
    }
    lanelet.validate().map_err(|cause| element.fault(cause))?;
    Ok(lanelet)
}

fn bound(
    id: Id,
    element: Element<'_>,
    licence: Licence,
    warnings: &mut Warnings,
) -> Result<LineString, Error> {
    let points: Vec<[f64; 2]> = element.points()?.into_iter().map(Into::into).collect();
    let mut line = LineString::from_xy(&points);
    let marking = element.word("lineMarking");
    let (left, right) = match marking {
        "" | "dashed" | "broad_dashed" | "dashed_dashed" | "no_marking" | "unknown" => (true, true),
        "solid" | "broad_solid" | "solid_solid" | "curb" | "lowered_curb" => (false, false),
        "solid_dashed" => (true, false),
        "dashed_solid" => (false, true),
        other => {
            warnings.add(format!("the marking `{other:.40}` counts as solid"), id);
            (false, false)
        }
    };
    line.lane_change =
        if licence == Licence::None { Sides { left, right } } else { Sides::from_fn(|_| true) };
    line.is_road_border = marking == "curb";
    Ok(line)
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

fn continuation(lanelet: &Lanelet, addition: Addition) -> Option<Lanelet> {
    let Addition { length, id_shift, is_before } = addition;
    let end_of = |side: Side| {
        let mut inwards: Vec<Point> = lanelet.bound(side).xy().collect();
        if !is_before {
            inwards.reverse();
        }
        let end = *inwards.first()?;
        Some((end, (end - inwards.iter().find(|point| (*point - end).norm() > 0.5)?).normalize()))
    };
    let (left, along_left) = end_of(Side::Left)?;
    let (right, along_right) = end_of(Side::Right)?;
    let outwards = (along_left + along_right).try_normalize(0.1)? * length;
    let line = |from: Point| LineString::from_xy(&[from.into(), (from + outwards).into()]);
    let mut added = Lanelet::new(lanelet.id + id_shift, line(left), line(right));
    added.speed_limit = lanelet.speed_limit;
    lanelet.is_passable().then_some(added)
}
