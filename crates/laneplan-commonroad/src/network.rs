//! Lanelets with their links, signs and lights.

use std::collections::{BTreeMap, BTreeSet};

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::lanelet_core::{
    Id, Lanelet, LaneletKind, LineString, Link, RegulatoryElement, Rule, Turn,
};
use laneplan_sim::laneplan::path_core::internal::distance_to_polyline;
use laneplan_sim::laneplan::path_core::{Side, Sides};
use laneplan_sim::laneplan::{Map, Point};

use crate::problem::Goal;
use crate::shape::{contains, extent};
use crate::xml::Element;
use crate::{Error, Problem};

/// A lanelet with no successor is continued for this many metres, under its id plus this.
const CONTINUATION: (f64, Id) = (250.0, 1 << 32);
/// A line through a goal keeps this many metres from each bound: half the car, and a little.
const OFF_BOUND: f64 = 1.0;
/// The most phases of one light.
const MOST_PHASES: usize = 10_000;

pub(crate) struct Network {
    pub map: Map,
    pub lights: Vec<LightScript>,
}

/// Whether a lanelet is in the file, and not a continuation.
pub(crate) fn is_real(id: Id) -> bool {
    id < CONTINUATION.1
}

fn by_id<'a>(root: &'a Element, name: &'a str) -> Result<BTreeMap<Id, &'a Element>, Error> {
    root.all(name).map(|element| Ok((element.id()?, element))).collect()
}

pub(crate) fn read(
    root: &Element,
    problem: &Problem,
    heeds_markings: bool,
    warnings: &mut Vec<String>,
) -> Result<Network, Error> {
    let (known, signs, lights, turns) = (
        by_id(root, "lanelet")?,
        by_id(root, "trafficSign")?,
        by_id(root, "trafficLight")?,
        turns(root)?,
    );
    let (mut lanelets, mut links, mut unused) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
    // Each rule with its stop lines, and the lanelets that it holds on.
    let (mut rules, mut holds) = (BTreeMap::<Id, (Rule, Vec<Vec<Point>>)>::new(), Vec::new());
    for (&id, element) in &known {
        let mut lanelet = lanelet(id, element, heeds_markings)?;
        lanelet.centreline = line_through(&lanelet, &problem.goals[0]).unwrap_or_default();
        lanelet.turn_direction = turns.get(&id).copied();
        let successors: Vec<Id> =
            element.all("successor").map(Element::id).collect::<Result<_, _>>()?;
        links.extend(successors.iter().map(|&next| Link::Follows(id, next)));
        for (side, name) in [(Side::Left, "adjacentLeft"), (Side::Right, "adjacentRight")] {
            for other in element.all(name) {
                let link = if other.attribute("drivingDir") == "same" {
                    Link::Beside
                } else {
                    Link::Oncoming
                };
                links.push(link(id, side, other.id()?));
            }
        }
        let drawn = element
            .find("stopLine")
            .map(Element::points)
            .transpose()?
            .filter(|points| points.len() > 1);
        let line = drawn.unwrap_or_else(|| {
            Side::BOTH.iter().filter_map(|&side| lanelet.bound(side).xy().next_back()).collect()
        });
        let mut put = |rule: Rule, element: Id, on: &[Id]| {
            rules.entry(element).or_insert((rule, Vec::new())).1.push(line.clone());
            holds.extend(on.iter().map(|&lanelet| (lanelet, element)));
        };
        for sign in element.all("trafficSignRef") {
            let parts = signs
                .get(&sign.id()?)
                .ok_or_else(|| sign.fault("names no sign"))?
                .all("trafficSignElement");
            for part in parts {
                match part.word("trafficSignID") {
                    "274" | "R2-1" | "r301" => {
                        lanelet.speed_limit = Some(part.number("additionalValue")?)
                    }
                    "205" | "R1-2" => put(Rule::GiveWaySign, sign.id()?, &[id]),
                    "206" | "R1-1" => put(Rule::StopSign, sign.id()?, &[id]),
                    // Priority is what a lanelet has without a sign.
                    "301" | "306" => {}
                    other => unused
                        .extend([format!("traffic signs of the kind {other:.20} are not obeyed")]),
                }
            }
        }
        for light in element.all("trafficLightRef") {
            let direction = lights
                .get(&light.id()?)
                .ok_or_else(|| light.fault("names no light"))?
                .word("direction")
                .to_lowercase();
            // A light for some directions holds on the lanelets that go those ways.
            let goes = |next: &&Id| {
                direction.contains(
                    &format!("{:?}", turns.get(next).unwrap_or(&Turn::Straight)).to_lowercase(),
                )
            };
            let on = if matches!(&*direction, "" | "all") {
                vec![id]
            } else {
                successors.iter().filter(goes).copied().collect()
            };
            put(Rule::TrafficLight, light.id()?, &on);
        }
        if successors.is_empty()
            && let Some(onwards) = continuation(&lanelet)
        {
            links.push(Link::Follows(id, onwards.id));
            lanelets.insert(onwards.id, onwards);
        }
        lanelets.insert(id, lanelet);
    }
    for (lanelet, element) in holds {
        lanelets.entry(lanelet).and_modify(|lanelet| lanelet.regulatory_elements.push(element));
    }
    links.retain(|link| {
        let (Link::Follows(from, to) | Link::Beside(from, _, to) | Link::Oncoming(from, _, to)) =
            *link
        else {
            return false;
        };
        if !lanelets.contains_key(&to) {
            unused.insert(format!("lanelet {from} is linked to {to}, which is missing"));
        }
        lanelets.contains_key(&to)
    });
    warnings.extend(unused);
    let used = lights
        .iter()
        .filter(|light| rules.get(light.0).is_some_and(|rule| rule.0 == Rule::TrafficLight));
    let lights = used.map(|(&id, light)| script(id, light, problem)).collect::<Result<_, _>>()?;
    let elements =
        rules.into_iter().map(|(id, (rule, lines))| RegulatoryElement::new(id, rule, lines));
    let map = Map::new(lanelets.into_values().collect(), Vec::new())?.with_links(&links)?;
    Ok(Network { map: map.with_regulatory_elements(elements.collect())?, lights })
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

fn turns(root: &Element) -> Result<BTreeMap<Id, Turn>, Error> {
    let successors = root
        .all("intersection")
        .flat_map(|junction| junction.all("incoming"))
        .flat_map(|incoming| &incoming.children);
    let turns = successors.filter_map(|successor| match &*successor.name {
        "successorsLeft" => Some((successor, Turn::Left)),
        "successorsStraight" => Some((successor, Turn::Straight)),
        "successorsRight" => Some((successor, Turn::Right)),
        _ => None,
    });
    turns.map(|(successor, turn)| Ok((successor.id()?, turn))).collect()
}

/// A light's phases over the whole drive. One that is off has none, and so is never reported.
fn script(id: Id, light: &Element, problem: &Problem) -> Result<LightScript, Error> {
    let Some(cycle) = light.find("cycle").filter(|_| light.word("active") != "false") else {
        return Ok(LightScript::new(id, &[]));
    };
    let phase = |element: &Element| {
        let colour = match element.word("color") {
            "red" | "redYellow" => "red",
            "yellow" => "amber",
            "green" | "inactive" => "green",
            other => {
                return Err(element.fault(format_args!("has the unknown colour `{other:.20}`")));
            }
        };
        Ok((element.number("duration")?.max(0.0), colour))
    };
    let phases: Vec<(f64, &str)> =
        cycle.all("cycleElement").map(phase).collect::<Result<_, Error>>()?;
    let period = phases.iter().map(|phase| phase.0).sum::<f64>().max(1.0);
    let first = -(-cycle.number_or("timeOffset", 0.0)?).rem_euclid(period);
    let starts = phases.iter().cycle().scan(first, |step, &(duration, colour)| {
        Some((std::mem::replace(step, *step + duration) * problem.step, colour))
    });
    Ok(LightScript::new(
        id,
        &starts
            .take(MOST_PHASES)
            .take_while(|phase| phase.0 <= problem.duration())
            .collect::<Vec<_>>(),
    ))
}
