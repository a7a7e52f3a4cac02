//! From OSM elements to lanelets and polygons.

use lanelet_core::{Id, Lanelet, LineString, Map, Point3, Polygon, TrafficLight};

use crate::document::{Document, Group};
use crate::error::Warnings;
use crate::projection::Projector;
use crate::ways::Ways;
use crate::{ElementKind, Error, regulatory, rules};

pub(crate) fn assemble(
    document: &Document<'_>,
    projector: &Projector,
    warnings: &mut Warnings,
) -> Result<Map, Error> {
    let ways = Ways::new(document, projector, warnings);
    let (mut lanelets, mut elements) = (Vec::new(), Vec::new());
    for relation in &document.relations {
        let mut warn =
            |message: String| warnings.add(ElementKind::Relation, Some(relation.id), message);
        let read = match relation.tags.get("type") {
            Some("lanelet") => {
                lanelet(&ways, relation, &mut warn).map(|lanelet| lanelets.push(lanelet))
            }
            Some("regulatory_element") => regulatory::element(&ways, relation, &mut warn)
                .map(|element| elements.extend(element)),
            _ => Ok(()),
        };
        read.unwrap_or_else(|cause| warnings.skip(ElementKind::Relation, relation.id, cause));
        ways.check_budget()?;
    }
    Ok(Map::new(lanelets, polygons(&ways, warnings))?.with_regulatory_elements(elements)?)
}

fn lanelet<'a>(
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
    let named = |key: &str| tags.get(key).and_then(|id| id.parse::<Id>().ok());
    if let Some(id) = named("waypoints").or(relation.members(ElementKind::Way, "centerline").next())
    {
        lanelet.centreline = ways
            .flat(id)
            .map_err(|cause| warn(format!("its centerline is ignored: {cause}")))
            .unwrap_or_default();
    }
    lanelet.intersection_area = named("intersection_area");
    lanelet.turn_direction = rules::turn(tags);
    let mut on_sign = None;
    for id in relation.members(ElementKind::Relation, "regulatory_element") {
        let Some(element) = ways.document.relation(id) else {
            warn(format!("its regulatory element {id} is missing"));
            continue;
        };
        ways.spend(element.members.len())?;
        match element.tags.get("subtype") {
            Some("speed_limit") => on_sign = on_sign.or(Some(ways.sign(element))),
            subtype => {
                lanelet.regulatory_elements.push(id);
                let line = || {
                    element.members(ElementKind::Way, "ref_line").find_map(|id| ways.flat(id).ok())
                };
                lanelet.traffic_lights.extend(
                    (subtype == Some("traffic_light"))
                        .then(|| TrafficLight::new(line().unwrap_or_default())),
                );
            }
        }
    }
    let stated = on_sign.or(tags.get("speed_limit:vehicle")).or(tags.get("speed_limit"));
    lanelet.speed_limit = stated.map_or(Some(rules::customary_speed(tags)), rules::speed);
    if let (Some(text), None) = (stated, lanelet.speed_limit) {
        warn(format!("its speed limit `{text:.40}` is zero or unreadable, and counts as unknown"));
    }
    lanelet.validate().map_err(|error| error.to_string())?;
    Ok(lanelet)
}

fn bound(ways: &Ways<'_>, relation: &Group<'_>, role: &str) -> Result<LineString, String> {
    let mut members = relation.members(ElementKind::Way, role);
    match (members.next(), members.next()) {
        (Some(id), None) => ways.line(id).map_err(|cause| format!("its {role} bound: {cause}")),
        (None, _) => Err(format!("it has no {role} bound")),
        _ => Err(format!("it has more than one {role} bound")),
    }
}

fn polygons(ways: &Ways<'_>, warnings: &mut Warnings) -> Vec<Polygon> {
    let placed =
        ways.document.ways.iter().zip(&ways.points).filter(|(_, points)| !points.is_empty());
    let polygons = placed.filter_map(|(way, points)| {
        let polygon = Polygon::new(
            way.id,
            rules::polygon_kind(&way.tags)?,
            points.iter().map(Point3::xy).collect(),
        );
        polygon
            .validate()
            .inspect_err(|cause| warnings.skip(ElementKind::Way, way.id, cause))
            .ok()?;
        Some(polygon)
    });
    polygons.collect()
}
