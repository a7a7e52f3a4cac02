//! The ways of a document as points, handed out within a budget.

use std::cell::Cell;

use lanelet_core::path_core::Point;
use lanelet_core::{Id, LineString, Point3};

use crate::document::{Document, Group, Tags};
use crate::projection::Projector;
use crate::warning::Warnings;
use crate::{ElementKind, Error, rules};

/// Each lanelet holds its own copy of its ways. Real maps use a way twice or so; past this many
/// times over, a file is out to exhaust the memory.
const MAX_REUSE: usize = 16;
/// Points that any file may have, however small.
const FREE_POINTS: usize = 1_000_000;

pub(crate) struct Ways<'a> {
    pub document: &'a Document<'a>,
    /// In the order of the document's ways.
    pub points: Vec<Vec<Point3>>,
    /// In the order of its tagged nodes.
    places: Vec<Option<Point3>>,
    /// Points and members used so far, and the most allowed.
    spent: Cell<usize>,
    budget: usize,
}

impl<'a> Ways<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        projector: &Projector,
        warnings: &mut Warnings,
    ) -> Self {
        let in_file: usize = document.ways.iter().map(|way| way.nodes.len()).sum();
        let points = place_ways(document, projector, warnings);
        let budget = FREE_POINTS + MAX_REUSE * in_file;
        let places = document
            .tagged_nodes
            .iter()
            .map(|node| projector.place(document.node(node.id)?))
            .collect();
        Self { document, points, places, spent: Cell::new(0), budget }
    }

    pub(crate) fn line(&self, id: Id) -> Result<LineString, String> {
        let index = self.index(id).filter(|&index| !self.points[index].is_empty());
        let index = index.ok_or_else(|| format!("way {id} is missing, empty or broken"))?;
        self.spend(self.points[index].len())?;
        let mut line = LineString::new(self.points[index].clone());
        let tags = &self.document.ways[index].tags;
        line.lane_change = rules::lane_change(tags);
        line.is_road_border = tags.get("type") == Some("road_border");
        Ok(line)
    }

    /// The points of a way, without their heights.
    pub(crate) fn flat(&self, id: Id) -> Result<Vec<Point>, String> {
        Ok(self.line(id)?.xy().collect())
    }

    /// The first and the last point of a way, or the place of a tagged node.
    pub(crate) fn ends(&self, kind: ElementKind, id: Id) -> Vec<Point> {
        let Ok(index) = self.document.groups(kind).binary_search_by_key(&id, |group| group.id)
        else {
            return Vec::new();
        };
        let ends = match kind {
            ElementKind::Node => [self.places[index].as_ref(), None],
            _ => [self.points[index].first(), self.points[index].last()],
        };
        ends.into_iter().flatten().map(Point3::xy).collect()
    }

    /// The tags of the first way that `element` refers to, or else of the first node.
    pub(crate) fn referred_by(&self, element: &Group<'_>) -> Option<&'a Tags<'a>> {
        let first = |kind: ElementKind| {
            element.members(kind, "refers").find_map(|id| self.document.group(kind, id))
        };
        Some(&first(ElementKind::Way).or_else(|| first(ElementKind::Node))?.tags)
    }

    /// What the signs of `element` say: the subtype of each way or node that it refers to, or else its own tag.
    pub(crate) fn signs(&self, element: &'a Group<'a>) -> Vec<&'a str> {
        let referred = |kind| {
            element.members(kind, "refers").filter_map(move |id| self.document.group(kind, id))
        };
        let signs = referred(ElementKind::Way).chain(referred(ElementKind::Node));
        let codes: Vec<&str> = signs.filter_map(|sign| sign.tags.get("subtype")).collect();
        let own = element.tags.get("sign_type").unwrap_or_default();
        if codes.is_empty() { vec![own] } else { codes }
    }

    /// The lowest limit that the signs of `element` show, or the first if none can be read.
    pub(crate) fn lowest_limit(&self, element: &'a Group<'a>) -> &'a str {
        let speed = |code: &str| rules::speed(code).unwrap_or(f64::INFINITY);
        self.signs(element)
            .into_iter()
            .min_by(|a, b| speed(a).total_cmp(&speed(b)))
            .unwrap_or_default()
    }

    pub(crate) fn spend(&self, count: usize) -> Result<(), String> {
        self.spent.set(self.spent.get().saturating_add(count));
        self.check_budget().map_err(|_| "too many points".into())
    }

    pub(crate) fn check_budget(&self) -> Result<(), Error> {
        if self.spent.get() > self.budget { Err(self.over_budget()) } else { Ok(()) }
    }

    pub(crate) fn over_budget(&self) -> Error {
        Error::TooManyPoints(self.budget)
    }

    fn index(&self, id: Id) -> Option<usize> {
        self.document.ways.binary_search_by_key(&id, |way| way.id).ok()
    }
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
        // Only a bound's marking is read, and on any other way it means nothing.
        for key in ["lane_change", "lane_change:left", "lane_change:right"] {
            way.tags.mark_read(key);
        }
        let points: Result<Vec<Point3>, String> = way.nodes.iter().map(place).collect();
        points
            .inspect_err(|cause| warnings.skip(ElementKind::Way, way.id, cause))
            .unwrap_or_default()
    };
    document.ways.iter().map(place_way).collect()
}
