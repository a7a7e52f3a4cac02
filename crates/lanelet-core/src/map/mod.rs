//! The map: its elements, its lane graph and its spatial index.

mod align;
pub(crate) mod centreline;
mod graph;
pub(crate) mod lanelet;
pub(crate) mod link;
pub(crate) mod matching;
pub(crate) mod parking;
pub(crate) mod regulatory;
#[cfg(feature = "serde")]
mod stored;
pub(crate) mod unfold;

use std::sync::{Arc, OnceLock};

use path_core::{Path, Point, Side, Sides};
use petgraph::graph::{DiGraph, NodeIndex};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::map::align::align;
use crate::map::graph::{Directed, Links, connect};
use crate::map::unfold::unfold;
use crate::{Error, Id, Lane, Lanelet, Link, Polygon, RegulatoryElement, Rule, TrafficLight};

/// Metres between the points of a lanelet's middle, at most.
const MIDDLE_SPACING: f64 = 0.99;

/// The bounding boxes of elements, each with the element's index.
type BoxTree = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

/// A way from one lane to another in the routing graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edge {
    Follows,
    /// To a neighbour, if the marking allows it or not.
    LaneChange {
        is_allowed: bool,
    },
}

/// An immutable map, which any number of planners and threads can share. Cloning it is cheap.
///
/// Queries about a lane that the map does not have find nothing.
///
/// ```
/// use lanelet_core::path_core::{Pose, Side};
/// use lanelet_core::{Lane, Lanelet, LineString, Map};
///
/// let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
/// assert_eq!(map.neighbours(Lane::forward(1), Side::Left), [Lane::forward(2)]);
/// assert_eq!(map.lanes_at(Pose::new(20.0, 3.5, 0.0)), [Lane::forward(2)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Map {
    lanelets: Arc<[Lanelet]>,
    polygons: Arc<[Polygon]>,
    elements: Arc<[RegulatoryElement]>,
    parking_lots: Arc<[crate::ParkingLot]>,
    parking_spaces: Arc<[crate::ParkingSpace]>,
    links: Arc<[Links]>,
    /// Those of the links that the map states.
    stated: Arc<[Link]>,
    lanelet_boxes: Arc<BoxTree>,
    polygon_boxes: Arc<BoxTree>,
    /// One for each lanelet, worked out when it is first asked for.
    middles: Arc<[OnceLock<Option<Path>>]>,
    /// One node for each lane index, holding the lane's length.
    pub(crate) graph: Arc<DiGraph<f64, Edge>>,
}

impl Map {
    /// Turns every lanelet's lines to run forwards, and works out how the lanes connect.
    ///
    /// # Errors
    /// If a lanelet or a polygon is malformed, or two lanelets share an id.
    pub fn new(lanelets: Vec<Lanelet>, polygons: Vec<Polygon>) -> Result<Self, Error> {
        Self::build(lanelets, polygons, align)
    }

    /// `align` turns the lines of a valid lanelet to run forwards.
    fn build(
        mut lanelets: Vec<Lanelet>,
        mut polygons: Vec<Polygon>,
        align: fn(&mut Lanelet),
    ) -> Result<Self, Error> {
        lanelets.iter().try_for_each(Lanelet::validate)?;
        polygons.iter().try_for_each(Polygon::validate)?;
        lanelets.sort_by_key(|lanelet| lanelet.id);
        polygons.sort_by_key(|polygon| polygon.id);
        if let Some(pair) = lanelets.windows(2).find(|pair| pair[0].id == pair[1].id) {
            return Err(Error::DuplicateLanelet(pair[0].id));
        }
        for lanelet in &mut lanelets {
            align(lanelet);
        }
        let lanelet_boxes = boxes(lanelets.iter().map(Lanelet::outline));
        let polygon_boxes = boxes(polygons.iter().map(|polygon| polygon.points.iter().copied()));
        let mut map = Self {
            links: connect(&lanelets).into(),
            middles: lanelets.iter().map(|_| OnceLock::new()).collect(),
            lanelets: lanelets.into(),
            polygons: polygons.into(),
            elements: Arc::default(),
            parking_lots: Arc::default(),
            parking_spaces: Arc::default(),
            stated: Arc::default(),
            lanelet_boxes: lanelet_boxes.into(),
            polygon_boxes: polygon_boxes.into(),
            graph: Arc::default(),
        };
        map.graph = map.routing_graph().into();
        Ok(map)
    }

    /// The same map with these regulatory elements, in place of any that it had.
    ///
    /// # Errors
    /// If an element is malformed, or two share an id.
    pub fn with_regulatory_elements(
        mut self,
        mut elements: Vec<RegulatoryElement>,
    ) -> Result<Self, Error> {
        elements.iter().try_for_each(RegulatoryElement::validate)?;
        elements.sort_by_key(|element| element.id);
        if let Some(pair) = elements.windows(2).find(|pair| pair[0].id == pair[1].id) {
            return Err(Error::DuplicateElement(pair[0].id));
        }
        self.elements = elements.into();
        Ok(self)
    }

    /// The same map, in which the first of each pair, a lanelet, lists the second, a regulatory element.
    ///
    /// # Errors
    /// If the map lacks a lanelet.
    pub fn with_listings(mut self, listings: &[(Id, Id)]) -> Result<Self, Error> {
        for &(lanelet, element) in listings {
            let index = self.lanelets.binary_search_by_key(&lanelet, |other| other.id);
            let index = index.map_err(|_| Error::UnknownLanelet(lanelet))?;
            let light = self
                .regulatory_element(element)
                .filter(|element| element.rule == Rule::TrafficLight);
            let light = light.map(|light| {
                TrafficLight::new(light.stop_lines.first().cloned().unwrap_or_default())
            });
            let lanelet = &mut Arc::make_mut(&mut self.lanelets)[index];
            lanelet.regulatory_elements.push(element);
            lanelet.traffic_lights.extend(light);
        }
        Ok(self)
    }

    /// Every regulatory element, in order of id.
    pub fn regulatory_elements(&self) -> &[RegulatoryElement] {
        &self.elements
    }

    /// The regulatory element with this id.
    pub fn regulatory_element(&self, id: Id) -> Option<&RegulatoryElement> {
        self.elements
            .binary_search_by_key(&id, |element| element.id)
            .ok()
            .map(|i| &self.elements[i])
    }

    /// The line midway between a lanelet's bounds, running forwards, with stations from zero.
    /// `None` if the lanelet has no length.
    pub fn middle(&self, id: Id) -> Option<&Path> {
        let work_out = || {
            let line =
                Path::from_points(&centreline::centreline(&self.bounds(Lane::forward(id)))).ok()?;
            let pieces = (line.end() / MIDDLE_SPACING).ceil();
            let even: Vec<Point> = (0..=pieces as usize)
                .map(|i| line.at(line.end() * i as f64 / pieces).position)
                .collect();
            Some(Path::from_points(&even).ok()?.open_ended())
        };
        self.middles[self.node(Lane::forward(id))?.index() / 2].get_or_init(work_out).as_ref()
    }

    /// Every lanelet, in order of id.
    pub fn lanelets(&self) -> &[Lanelet] {
        &self.lanelets
    }

    /// The lanelet with this id.
    pub fn lanelet(&self, id: Id) -> Option<&Lanelet> {
        self.directed(Lane::forward(id)).map(|lane| lane.lanelet)
    }

    /// Every polygon, in order of id.
    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    /// The polygon with this id.
    pub fn polygon(&self, id: Id) -> Option<&Polygon> {
        self.polygons
            .binary_search_by_key(&id, |polygon| polygon.id)
            .ok()
            .map(|i| &self.polygons[i])
    }

    /// The lanelets whose bounding box comes within `radius` of `point` in x and in y, in order of id.
    pub fn lanelets_near(&self, point: Point, radius: f64) -> Vec<&Lanelet> {
        near(&self.lanelet_boxes, &self.lanelets, point, radius)
    }

    /// The polygons whose bounding box comes within `radius` of `point` in x and in y, in order of id.
    pub fn polygons_near(&self, point: Point, radius: f64) -> Vec<&Polygon> {
        near(&self.polygon_boxes, &self.polygons, point, radius)
    }

    /// The lanes that start where `lane` ends.
    pub fn successors(&self, lane: Lane) -> &[Lane] {
        self.links(lane).map_or(&[], |links| &links.successors)
    }

    /// The lanes that end where `lane` starts.
    pub fn predecessors(&self, lane: Lane) -> &[Lane] {
        self.links(lane).map_or(&[], |links| &links.predecessors)
    }

    /// The lanes beside `lane` that run the same way, whatever the marking between them.
    ///
    /// ```
    /// # use lanelet_core::{Lanelet, LineString, Map};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// use lanelet_core::Lane;
    /// use lanelet_core::path_core::Side;
    ///
    /// assert_eq!(map.neighbours(Lane::forward(1), Side::Left), [Lane::forward(2)]);
    /// assert!(map.neighbours(Lane::forward(1), Side::Right).is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn neighbours(&self, lane: Lane, side: Side) -> &[Lane] {
        self.links(lane).map_or(&[], |links| &links.neighbours[side])
    }

    /// The lanes beside `lane` that run the other way.
    pub fn oncoming(&self, lane: Lane, side: Side) -> &[Lane] {
        self.links(lane).map_or(&[], |links| &links.oncoming[side])
    }

    /// The shoulders beside `lane`, each turned to run the way that `lane` does.
    pub fn shoulders(&self, lane: Lane, side: Side) -> &[Lane] {
        self.links(lane).map_or(&[], |links| &links.shoulders[side])
    }

    /// Whether `lane` has a neighbour on `side`, and the marking lets a vehicle change to it.
    pub fn can_change_lane(&self, lane: Lane, side: Side) -> bool {
        let towards = if lane.reversed { side.opposite() } else { side };
        let is_allowed =
            self.directed(lane).is_some_and(|lane| lane.line(side).lane_change[towards]);
        is_allowed && !self.neighbours(lane, side).is_empty()
    }

    /// The bound on one side of `lane`, in driving order, without repeated points, spikes or folds.
    pub fn bound(&self, lane: Lane, side: Side) -> Vec<Point> {
        let mut points =
            self.directed(lane).map_or_else(Vec::new, |lane| unfold(lane.line(side).xy()));
        if lane.reversed {
            points.reverse();
        }
        points
    }

    /// Whether the bound on one side of `lane` is a physical edge of the road.
    pub fn is_road_border(&self, lane: Lane, side: Side) -> bool {
        self.directed(lane).is_some_and(|lane| lane.line(side).is_road_border)
    }

    pub(crate) fn bounds(&self, lane: Lane) -> Sides<Vec<Point>> {
        Sides::from_fn(|side| self.bound(lane, side))
    }

    pub(crate) fn node(&self, lane: Lane) -> Option<NodeIndex> {
        let index = self.lanelets.binary_search_by_key(&lane.id, |lanelet| lanelet.id).ok()?;
        Some(NodeIndex::new(2 * index + usize::from(lane.reversed)))
    }

    pub(crate) fn lane_at(&self, node: NodeIndex) -> Directed<'_> {
        Directed::at(&self.lanelets, node.index())
    }

    pub(crate) fn directed(&self, lane: Lane) -> Option<Directed<'_>> {
        self.node(lane).map(|node| self.lane_at(node))
    }

    fn links(&self, lane: Lane) -> Option<&Links> {
        self.node(lane).map(|node| &self.links[node.index()])
    }

    fn routing_graph(&self) -> DiGraph<f64, Edge> {
        let mut graph = DiGraph::new();
        for lanelet in self.lanelets() {
            let length = lanelet.left.length().midpoint(lanelet.right.length());
            graph.add_node(length);
            graph.add_node(length);
        }
        for from in graph.node_indices().filter(|&node| self.lane_at(node).is_drivable()) {
            let lane = self.lane_at(from).lane();
            let changes = Side::BOTH.into_iter().flat_map(|side| {
                let edge = Edge::LaneChange { is_allowed: self.can_change_lane(lane, side) };
                self.neighbours(lane, side).iter().map(move |to| (to, edge))
            });
            for (to, edge) in
                self.successors(lane).iter().map(|to| (to, Edge::Follows)).chain(changes)
            {
                graph.extend_with_edges(self.node(*to).map(|to| (from, to, edge)));
            }
        }
        graph
    }
}

fn boxes(outlines: impl Iterator<Item = impl Iterator<Item = Point>>) -> BoxTree {
    let entries = outlines.enumerate().filter_map(|(index, outline)| {
        let (min, max) = outline.map(|p| (p, p)).reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))?;
        Some(GeomWithData::new(Rectangle::from_corners(min.into(), max.into()), index))
    });
    RTree::bulk_load(entries.collect())
}

fn near<'a, T>(tree: &BoxTree, elements: &'a [T], point: Point, radius: f64) -> Vec<&'a T> {
    if !(point.x.is_finite() && point.y.is_finite() && radius >= 0.0) {
        return Vec::new();
    }
    let area = AABB::from_corners(
        [point.x - radius, point.y - radius],
        [point.x + radius, point.y + radius],
    );
    let mut found: Vec<usize> =
        tree.locate_in_envelope_intersecting(area).map(|entry| entry.data).collect();
    found.sort_unstable();
    found.into_iter().map(|index| &elements[index]).collect()
}
