//! From a relation to a lanelet.

use lanelet_core::{Id, Lanelet, LaneletKind, LineString, SlowDown, TrafficLight};

use crate::document::Group;
use crate::ways::Ways;
use crate::{ElementKind, limits, rules};

pub(crate) fn read<'a>(
    ways: &Ways<'a>,
    relation: &'a Group<'a>,
    warn: &mut impl FnMut(String),
) -> Result<Lanelet, String> {
    let tags = &relation.tags;
    let mut lanelet =
        Lanelet::new(relation.id, bound(ways, relation, "left")?, bound(ways, relation, "right")?);
    lanelet.kind = rules::lanelet_kind(tags);
    lanelet.two_way = rules::is_two_way(tags);
    // Whatever is not a clear no closes the lanelet: a misspelt yes must not open it.
    let closed = tags.get("no_drivable_lane").filter(|value| !value.is_empty());
    lanelet.no_drivable_lane = closed.is_some() && tags.flag("no_drivable_lane") != Some(false);
    let named = |key: &str| tags.read(key, |id| id.parse::<Id>().ok());
    if let Some(id) = named("waypoints").or(relation.members(ElementKind::Way, "centerline").next())
    {
        lanelet.centreline = ways
            .flat(id)
            .map_err(|cause| warn(format!("its centerline is ignored: {cause}")))
            .unwrap_or_default();
    }
    lanelet.intersection_area = named("intersection_area");
    lanelet.turn_direction = rules::turn(tags);
    lanelet.turn_signal_distance = tags.number("turn_signal_distance", 0.0..=1000.0);
    if lanelet.kind == LaneletKind::Crosswalk
        && let Some(speed) = tags.number("safety_slow_down_speed", 1e-3..=1000.0)
    {
        let distance = tags.number("safety_slow_down_distance", 0.0..=1000.0);
        lanelet.slow_down = Some(SlowDown::new(speed, distance.unwrap_or(0.0)));
    }
    let signs = list_elements(&mut lanelet, ways, relation, warn)?;
    limits::set(&mut lanelet, tags, &signs, ways, warn);
    lanelet.validate().map_err(|error| error.to_string())?;
    Ok(lanelet)
}

/// Gives `lanelet` the regulatory elements that it lists. Returns those that are speed limits.
fn list_elements<'a>(
    lanelet: &mut Lanelet,
    ways: &Ways<'a>,
    relation: &Group<'_>,
    warn: &mut impl FnMut(String),
) -> Result<Vec<&'a Group<'a>>, String> {
    let mut signs = Vec::new();
    for id in relation.members(ElementKind::Relation, "regulatory_element") {
        let element = ways.document.group(ElementKind::Relation, id);
        let Some(element) = element.filter(|element| element.tags.peek("type") != Some("lanelet"))
        else {
            warn(format!("its regulatory element {id} is missing"));
            continue;
        };
        ways.spend(element.members.len())?;
        let subtype = element.tags.peek("subtype");
        if subtype == Some("speed_limit") {
            signs.push(element);
            continue;
        }
        lanelet.regulatory_elements.push(id);
        if subtype == Some("traffic_light") {
            let line =
                element.members(ElementKind::Way, "ref_line").find_map(|id| ways.flat(id).ok());
            lanelet.traffic_lights.push(TrafficLight::new(line.unwrap_or_default()));
        }
    }
    Ok(signs)
}

fn bound(ways: &Ways<'_>, relation: &Group<'_>, role: &str) -> Result<LineString, String> {
    let mut members = relation.members(ElementKind::Way, role);
    match (members.next(), members.next()) {
        (Some(id), None) => ways.line(id).map_err(|cause| format!("its {role} bound: {cause}")),
        (None, _) => Err(format!("it has no {role} bound")),
        _ => Err(format!("it has more than one {role} bound")),
    }
}
