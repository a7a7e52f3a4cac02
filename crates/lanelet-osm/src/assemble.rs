//! From OSM elements to lanelets and polygons.

use std::cell::Cell;

use lanelet_core::path_core::Point;
use lanelet_core::{Id, Lanelet, LineString, Map, Point3, Polygon, TrafficLight};

use crate::document::{Document, Group};
use crate::error::Warnings;
use crate::projection::Projector;
use crate::{ElementKind, Error, rules};

/// Each lanelet holds its own copy of its ways. Real maps use a way twice or so; past this many
/// times over, a file is out to exhaust the memory.
const MAX_REUSE: usize = 16;
/// Points that any file may have, however small.
const FREE_POINTS: usize = 1_000_000;

pub(crate) fn assemble(
    document: &Document<'_>,
    projector: &Projector,
    warnings: &mut Warnings,
) -> Result<Map, Error> {
    let in_file: usize = document.ways.iter().map(|way| way.nodes.len()).sum();
    let budget = FREE_POINTS + MAX_REUSE * in_file;
    let assembler = Assembler {
        document,
        ways: place_ways(document, projector, warnings),
        spent: Cell::new(0),
        budget,
    };
    let mut lanelets = Vec::new();
    for relation in document.relations.iter().filter(|r| r.tags.get("type") == Some("lanelet")) {
        match assembler.lanelet(relation, warnings) {
            Ok(lanelet) => lanelets.push(lanelet),
            Err(cause) => warnings.skip(ElementKind::Relation, relation.id, cause),
        }
        if assembler.spent.get() > budget {
            return Err(Error::TooManyPoints(budget));
        }
    }
    let polygons = assembler.polygons(warnings);
    Ok(Map::new(lanelets, polygons)?)
}

/// The points of each way: none if it is broken.
fn place_ways(
    document: &Document<'_>,
    projector: &Projector,
    warnings: &mut Warnings,
) -> Vec<Vec<Point3>> {
    let place = |&id: &Id| {
        let node = document.node(id).ok_or_else(|| format!("its node {id} is missing"))?;
        projector.place(node).ok_or_else(|| format!("its node {id} has no usable coordinates"))
    };
    let place_way = |way: &Group<'_>| {
        let points: Result<Vec<Point3>, String> = way.nodes.iter().map(place).collect();
        points
            .inspect_err(|cause| warnings.skip(ElementKind::Way, way.id, cause))
            .unwrap_or_default()
    };
    document.ways.iter().map(place_way).collect()
}

struct Assembler<'a> {
    document: &'a Document<'a>,
    ways: Vec<Vec<Point3>>,
    /// Points and members used so far, and the most allowed.
    spent: Cell<usize>,
    budget: usize,
}

impl Assembler<'_> {
    fn lanelet(&self, relation: &Group<'_>, warnings: &mut Warnings) -> Result<Lanelet, String> {
        let mut warn =
            |message: String| warnings.add(ElementKind::Relation, Some(relation.id), message);
        let tags = &relation.tags;
        let mut lanelet = Lanelet::new(
            relation.id,
            self.bound(relation, "left")?,
            self.bound(relation, "right")?,
        );
        lanelet.kind = rules::lanelet_kind(tags);
        lanelet.two_way = rules::is_two_way(tags);
        // Whatever is not a clear no closes the lanelet: a misspelt yes must not open it.
        let closed = tags.get("no_drivable_lane").filter(|value| !value.is_empty());
        lanelet.no_drivable_lane = closed.is_some() && tags.flag("no_drivable_lane") != Some(false);
        lanelet.centreline = self.optional_line(relation, "centerline", &mut warn);
        lanelet.intersection_area = tags.get("intersection_area").and_then(|id| id.parse().ok());
        let mut stated_speed = tags.get("speed_limit");
        for id in relation.members(ElementKind::Relation, "regulatory_element") {
            let Some(element) = self.document.relation(id) else {
                warn(format!("its regulatory element {id} is missing"));
                continue;
            };
            self.spend(element.members.len())?;
            match element.tags.get("subtype") {
                Some("traffic_light") => {
                    let stop_line = self.optional_line(element, "ref_line", &mut warn);
                    lanelet.traffic_lights.push(TrafficLight::new(stop_line));
                }
                Some("speed_limit") => stated_speed = Some(self.sign(element)),
                _ => {}
            }
        }
        lanelet.speed_limit = stated_speed.map_or(Some(rules::customary_speed(tags)), rules::speed);
        if let (Some(text), None) = (stated_speed, lanelet.speed_limit) {
            warn(format!(
                "its speed limit `{text:.40}` is zero or unreadable, and counts as unknown"
            ));
        }
        lanelet.validate().map_err(|error| error.to_string())?;
        Ok(lanelet)
    }

    fn polygons(&self, warnings: &mut Warnings) -> Vec<Polygon> {
        let ways =
            self.document.ways.iter().zip(&self.ways).filter(|(_, points)| !points.is_empty());
        let polygons = ways.filter_map(|(way, points)| {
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

    fn bound(&self, relation: &Group<'_>, role: &str) -> Result<LineString, String> {
        let mut members = relation.members(ElementKind::Way, role);
        match (members.next(), members.next()) {
            (Some(id), None) => self.line(id).map_err(|cause| format!("its {role} bound: {cause}")),
            (None, _) => Err(format!("it has no {role} bound")),
            _ => Err(format!("it has more than one {role} bound")),
        }
    }

    fn optional_line(
        &self,
        relation: &Group<'_>,
        role: &str,
        warn: &mut impl FnMut(String),
    ) -> Vec<Point> {
        let line = relation.members(ElementKind::Way, role).next().map(|id| self.line(id));
        let line = line.and_then(|line| {
            line.map_err(|cause| warn(format!("its {role} is ignored: {cause}"))).ok()
        });
        line.map_or_else(Vec::new, |line| line.xy().collect())
    }

    fn line(&self, id: Id) -> Result<LineString, String> {
        let index = self.way_index(id).filter(|&index| !self.ways[index].is_empty());
        let index = index.ok_or_else(|| format!("way {id} is missing, empty or broken"))?;
        self.spend(self.ways[index].len())?;
        let (mut line, tags) =
            (LineString::new(self.ways[index].clone()), &self.document.ways[index].tags);
        line.lane_change = rules::lane_change(tags);
        line.is_road_border = tags.get("type") == Some("road_border");
        Ok(line)
    }

    /// What a speed-limit element says: the subtype of the sign that it refers to, or its own tag.
    fn sign<'s>(&'s self, element: &'s Group<'_>) -> &'s str {
        let sign = element.members(ElementKind::Way, "refers").find_map(|id| self.way_index(id));
        let on_sign = sign.and_then(|index| self.document.ways[index].tags.get("subtype"));
        on_sign.or_else(|| element.tags.get("sign_type")).unwrap_or_default()
    }

    fn way_index(&self, id: Id) -> Option<usize> {
        self.document.ways.binary_search_by_key(&id, |way| way.id).ok()
    }

    fn spend(&self, count: usize) -> Result<(), String> {
        self.spent.set(self.spent.get().saturating_add(count));
        if self.spent.get() > self.budget { Err("too many points".into()) } else { Ok(()) }
    }
}
