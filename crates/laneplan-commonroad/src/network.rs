//! Lanelets with their links.

use std::collections::BTreeMap;

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::lanelet_core::{Id, Lanelet, LaneletKind, LineString, Link};
use laneplan_sim::laneplan::path_core::internal::distance_to_polyline;
use laneplan_sim::laneplan::path_core::{Side, Sides};
use laneplan_sim::laneplan::{Map, Point, Pose, Vector};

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
/// A bound's direction at its end is taken over more than this many metres, since its last points may be noisy.
const END_CHORD: f64 = 0.5;
/// Bounds whose unit directions add up to less than this run against each other, and cannot be continued.
const LEAST_DIRECTION: f64 = 0.1;

/// How much of the road's rules is given up, so that the start lies on a lane and a route leads to a goal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relaxation {
    None,
    /// Solid lines may be crossed.
    Markings,
    /// So may every lanelet be driven.
    Lanes,
}

impl Relaxation {
    pub(crate) fn warning(self) -> Option<&'static str> {
        match self {
            Self::None => None,
            Self::Markings => Some("the goal lies beyond a solid line, so markings are ignored"),
            Self::Lanes => Some(
                "the way to the goal is not for cars, so markings and lanelet types are ignored",
            ),
        }
    }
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
    relaxation: Relaxation,
) -> Result<Network, Error> {
    let known = root.by_id("lanelet")?;
    let mut rules = Rules::new(root)?;
    let mut warnings = Warnings::default();
    let mut lanelets = BTreeMap::new();
    let mut links = Vec::new();

    for (&id, &element) in &known {
        let mut lanelet = lanelet(id, element, relaxation, &mut warnings)?;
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
        if element.find("predecessor").is_none()
            && has_only_centre(&lanelet, problem.start)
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

/// Whether a car at `pose` has its centre on `lanelet`, and its rear axle off it.
fn has_only_centre(lanelet: &Lanelet, pose: Pose) -> bool {
    let outline: Vec<Point> = lanelet.outline().collect();
    contains(&outline, pose.position() + pose.direction() * CENTRE)
        && !contains(&outline, pose.position())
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
    relaxation: Relaxation,
    warnings: &mut Warnings,
) -> Result<Lanelet, Error> {
    let [left, right] = ["leftBound", "rightBound"]
        .map(|name| bound(id, element.need(name)?, relaxation, warnings));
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
    } else if relaxation == Relaxation::Lanes {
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
    relaxation: Relaxation,
    warnings: &mut Warnings,
) -> Result<LineString, Error> {
    let points: Vec<[f64; 2]> = element.points()?.into_iter().map(Into::into).collect();
    let mut line = LineString::from_xy(&points);
    let marking = element.word("lineMarking");
    let crossable = match marking {
        "" | "dashed" | "broad_dashed" | "dashed_dashed" | "no_marking" | "unknown" => {
            Sides::from_fn(|_| true)
        }
        "solid" | "broad_solid" | "solid_solid" | "curb" | "lowered_curb" => {
            Sides::from_fn(|_| false)
        }
        "solid_dashed" => Sides { left: true, right: false },
        "dashed_solid" => Sides { left: false, right: true },
        other => {
            warnings.add(format!("the marking `{other:.40}` counts as solid"), id);
            Sides::from_fn(|_| false)
        }
    };
    line.lane_change =
        if relaxation == Relaxation::None { crossable } else { Sides::from_fn(|_| true) };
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
    if !is_narrow || width <= 2.0 * OFF_BOUND || left.len() != right.len() {
        return None;
    }
    if !contains(&lanelet.outline().collect::<Vec<Point>>(), middle) {
        return None;
    }
    let share = from_left.min(width - OFF_BOUND).max(OFF_BOUND) / width;
    Some(left.iter().zip(&right).map(|(left, right)| left.lerp(right, share)).collect())
}

fn continuation(lanelet: &Lanelet, addition: Addition) -> Option<Lanelet> {
    let Addition { length, id_shift, is_before } = addition;
    if !lanelet.is_passable() {
        return None;
    }
    let (left, along_left) = end_of(&lanelet.left, is_before)?;
    let (right, along_right) = end_of(&lanelet.right, is_before)?;
    let outwards = (along_left + along_right).try_normalize(LEAST_DIRECTION)? * length;
    let line = |from: Point| LineString::from_xy(&[from.into(), (from + outwards).into()]);
    let mut added = Lanelet::new(lanelet.id + id_shift, line(left), line(right));
    added.speed_limit = lanelet.speed_limit;
    Some(added)
}

/// The first or the last point of `bound`, and the direction out of it there.
fn end_of(bound: &LineString, is_first: bool) -> Option<(Point, Vector)> {
    let mut inwards: Vec<Point> = bound.xy().collect();
    if !is_first {
        inwards.reverse();
    }
    let end = *inwards.first()?;
    let inner = inwards.iter().find(|point| (*point - end).norm() > END_CHORD)?;
    Some((end, (end - inner).normalize()))
}
