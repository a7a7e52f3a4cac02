//! From OSM elements to a map, and to warnings for whatever is not in it.

use std::collections::{BTreeMap, BTreeSet};

use lanelet_core::path_core::Point;
use lanelet_core::{Id, Lanelet, Map, Point3, Polygon, RegulatoryElement, Rule};

use crate::ElementKind::{self, Node, Relation, Way};
use crate::document::{Document, Group};
use crate::harmless::is_harmless_area;
use crate::projection::Projector;
use crate::warning::Warnings;
use crate::ways::Ways;
use crate::{Error, Loaded, Projection, lanelet, loose, regulatory, rules, unread};

/// A way or a node bears on the lanelets within this many metres of its ends.
const NEAR: f64 = 5.0;
/// A relation bears on the lanelets near no more than this many of its members.
const MOST_MEMBERS: usize = 32;

struct Assembly<'a> {
    ways: Ways<'a>,
    /// For each regulatory element, the lanelets that list it.
    listed_by: BTreeMap<Id, Vec<Id>>,
    /// The ways and nodes whose meaning is that of a rule.
    answered_for: BTreeSet<(ElementKind, Id)>,
    broken: Warnings,
    unobeyed: Warnings,
}

pub(crate) fn assemble(
    document: &Document<'_>,
    projection: Projection,
    mut broken: Warnings,
) -> Result<Loaded, Error> {
    let projector: Projector = projection.projector()?;
    let mut assembly = Assembly {
        ways: Ways::new(document, &projector, &mut broken),
        listed_by: BTreeMap::new(),
        answered_for: BTreeSet::new(),
        broken,
        unobeyed: Warnings::default(),
    };
    let mut lanelets = assembly.lanelets()?;
    let elements = assembly.elements(&mut lanelets)?;
    let map = Map::new(lanelets, polygons(&assembly.ways, &mut assembly.broken))?;
    let map = crate::parking::added_to(map, &assembly.ways, &mut assembly.broken)?;
    let map = assembly.with_loose_rules(map, elements)?;
    unread::in_ways_and_nodes(document, &assembly.answered_for, &mut assembly.unobeyed);
    unread::across_lanes(&assembly.ways, &map, &assembly.answered_for, &mut assembly.unobeyed);

    let broken = std::mem::take(&mut assembly.broken);
    let unobeyed = std::mem::take(&mut assembly.unobeyed);
    let bears_on = |kind: ElementKind, id: Id| assembly.bears_on(&map, kind, id);
    let warnings = broken.placed(bears_on);
    let unobeyed = unobeyed.placed(bears_on);
    Ok(Loaded { map, projection, warnings, unobeyed })
}

impl<'a> Assembly<'a> {
    fn lanelets(&mut self) -> Result<Vec<Lanelet>, Error> {
        let mut lanelets = Vec::new();
        for relation in &self.ways.document.relations {
            if relation.tags.get("type") != Some("lanelet") {
                continue;
            }
            for id in relation.members(Relation, "regulatory_element") {
                self.listed_by.entry(id).or_default().push(relation.id);
            }
            let mut warn = |message: String| self.broken.add(Relation, Some(relation.id), message);
            match lanelet::read(&self.ways, relation, &mut warn) {
                Ok(lanelet) => {
                    lanelets.push(lanelet);
                    unread::in_relation(self.ways.document, relation, &mut self.unobeyed);
                }
                Err(cause) => self.broken.skip(Relation, relation.id, cause),
            }
            self.answer_for(relation, |role| role == "centerline");
            self.ways.check_budget()?;
        }
        Ok(lanelets)
    }

    /// Reads every other relation. One that a lanelet lists as a regulatory element is one, whatever its type.
    fn elements(&mut self, lanelets: &mut [Lanelet]) -> Result<Vec<RegulatoryElement>, Error> {
        let mut elements = Vec::new();
        for relation in &self.ways.document.relations {
            let is_listed = self.listed_by.contains_key(&relation.id);
            let subtype = relation.tags.peek("subtype").unwrap_or_default();
            match relation.tags.get("type") {
                Some("lanelet") => continue,
                name if is_listed || name == Some("regulatory_element") => {
                    elements.extend(self.element(relation, is_listed, lanelets));
                }
                Some("multipolygon") if is_harmless_area(subtype) => {}
                _ => self.not_obeyed(relation.id, &unread::described(relation)),
            }
            self.answer_for(relation, |_| true);
            self.ways.check_budget()?;
        }
        Ok(elements)
    }

    fn element(
        &mut self,
        relation: &'a Group<'a>,
        is_listed: bool,
        lanelets: &mut [Lanelet],
    ) -> Option<RegulatoryElement> {
        let id = relation.id;
        let mut warn = |message: String| self.broken.add(Relation, Some(id), message);
        let read = regulatory::element(&self.ways, relation, lanelets, &mut warn);
        let element = read.inspect_err(|cause| self.broken.skip(Relation, id, cause)).ok()?;
        match element.as_ref().map(|element| &element.rule) {
            Some(Rule::Other(name)) => self.not_obeyed(id, &format!("the rule `{name}`")),
            None if !is_listed => self.not_obeyed(id, "a speed limit that no lanelet lists"),
            _ => unread::in_relation(self.ways.document, relation, &mut self.unobeyed),
        }
        element
    }

    /// `map` with `elements`, and with those and the signs that no lanelet lists in their places.
    fn with_loose_rules(
        &mut self,
        map: Map,
        mut elements: Vec<RegulatoryElement>,
    ) -> Result<Map, Error> {
        let mut listings = Vec::new();
        for element in &elements {
            let is_listed = self.listed_by.contains_key(&element.id);
            let lanelets = loose::lanelets_for(&map, element, is_listed);
            self.ways.spend(lanelets.len()).map_err(|_| self.ways.over_budget())?;
            let is_needless = matches!(element.rule, Rule::Other(_) | Rule::Crosswalk(_));
            if !lanelets.is_empty() {
                self.unobeyed.add(
                    Relation,
                    Some(element.id),
                    "not listed by its lanelets, so it holds on those that it names or crosses",
                );
            } else if !is_listed && !is_needless {
                self.not_obeyed(element.id, "a rule that no lanelet lists, and that crosses none,");
            }
            listings.extend(lanelets.into_iter().map(|lanelet| (lanelet, element.id)));
        }
        for (sign, lanelets) in self.lone_signs(&map)? {
            listings.extend(lanelets.into_iter().map(|lanelet| (lanelet, sign.id)));
            elements.push(sign);
        }
        for &(lanelet, element) in &listings {
            self.listed_by.entry(element).or_default().push(lanelet);
        }
        Ok(map.with_regulatory_elements(elements)?.with_listings(&listings)?)
    }

    /// An element for each stop or give-way sign that is only a way, under the way's id, with its lanelets.
    fn lone_signs(&mut self, map: &Map) -> Result<Vec<(RegulatoryElement, Vec<Id>)>, Error> {
        let document = self.ways.document;
        let of_type = |name: &'static str| {
            let ways = document.ways.iter().filter(move |way| way.tags.peek("type") == Some(name));
            ways.filter_map(|way| Some((way, self.ways.flat(way.id).ok()?)))
        };
        let is_lone = |id: Id| {
            !self.answered_for.contains(&(Way, id)) && document.group(Relation, id).is_none()
        };
        let signs: Vec<_> = of_type("traffic_sign")
            .filter(|(way, _)| is_lone(way.id))
            .filter_map(|(way, points)| {
                Some((way.id, rules::sign(way.tags.peek("subtype")?)?, points))
            })
            .collect();
        if signs.is_empty() {
            return Ok(Vec::new());
        }
        let stop_lines: Vec<(Id, Vec<Point>)> =
            of_type("stop_line").map(|(way, line)| (way.id, line)).collect();
        let mut found = Vec::new();
        for (id, rule, points) in signs {
            self.ways.spend(stop_lines.len() / 64).map_err(|_| self.ways.over_budget())?;
            let place = points[0].lerp(&points[points.len() - 1], 0.5);
            let Some(beside) = loose::beside_sign(map, place, &stop_lines) else { continue };
            self.unobeyed.add(
                Way,
                Some(id),
                "a sign with no regulatory element holds on the nearest lanes",
            );
            self.answered_for.extend([id].into_iter().chain(beside.way).map(|id| (Way, id)));
            found.push((RegulatoryElement::new(id, rule, vec![beside.line]), beside.lanelets));
        }
        Ok(found)
    }

    fn answer_for(&mut self, relation: &Group<'_>, has_role: impl Fn(&str) -> bool) {
        let members = relation.members.iter().filter(|member| has_role(&member.role));
        self.answered_for.extend(members.map(|member| (member.kind, member.id)));
    }

    fn not_obeyed(&mut self, id: Id, what: &str) {
        self.unobeyed.add(Relation, Some(id), format_args!("{what} is not obeyed"));
    }

    /// The lanelets that an element is, that list it, or that it lies near.
    fn bears_on(&self, map: &Map, kind: ElementKind, id: Id) -> Vec<Id> {
        let near = |kind: ElementKind, id: Id| {
            if kind == Relation {
                return map.lanelet(id).map(|lanelet| lanelet.id).into_iter().collect();
            }
            let ends = self.ways.ends(kind, id).into_iter();
            ends.flat_map(|end| map.lanelets_near(end, NEAR))
                .map(|lanelet| lanelet.id)
                .take(MOST_MEMBERS)
                .collect::<Vec<Id>>()
        };
        match (kind, self.listed_by.get(&id), self.ways.document.group(kind, id)) {
            (Relation, Some(lanelets), _) => lanelets.clone(),
            (Relation, None, Some(relation)) if map.lanelet(id).is_none() => {
                let members = relation.members.iter().take(MOST_MEMBERS);
                members.flat_map(|member| near(member.kind, member.id)).collect()
            }
            (Node | Way | Relation, ..) => near(kind, id),
        }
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
