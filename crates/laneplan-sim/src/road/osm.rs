//! Writing a built road as Lanelet2 OSM.

use std::collections::BTreeMap;

use laneplan::Point;
use laneplan::lanelet_core::Id;
use laneplan::path_core::Side;

use super::{Road, Section, Strip};

/// The most that a line turns from one node to the next, in radians.
const MAX_TURN: f64 = 0.1;
/// The most nodes in one way.
const MAX_NODES: f64 = 100_000.0;
/// The depth of a crosswalk, in metres.
const CROSSWALK_DEPTH: f64 = 4.0;

/// The width of a crossing street's lanes, in metres.
pub(super) const CROSSING_WIDTH: f64 = 3.5;
/// Their length to each side of the road, in metres.
pub(super) const CROSSING_LENGTH: f64 = 60.0;

/// A place, and the station of the road that gives it its height.
type Node = (Point, f64);

/// A way that has been written.
#[derive(Clone)]
struct Line {
    id: Id,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Writer {
    /// Ids by position, so that lanelets that meet share their nodes.
    node_ids: BTreeMap<String, Id>,
    nodes: String,
    ways: String,
    relations: String,
    last_id: Id,
    grade: f64,
}

pub(super) fn write(road: &Road) -> String {
    let Road { ref sections, spacing, grade, .. } = *road;
    let last_id = (sections.len() as Id / 1000 + 1) * 1000;
    let mut writer = Writer { last_id, grade, ..Writer::default() };
    for (section, id) in sections.iter().zip(1..) {
        writer.section(section, id, spacing);
    }
    let Writer { nodes, ways, relations, .. } = writer;
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm generator=\"laneplan\">\n{nodes}{ways}{relations}</osm>\n"
    )
}

impl Writer {
    fn section(&mut self, section: &Section, id: Id, spacing: f64) {
        let speed = tag("speed_limit", &format!("{:.3}", section.speed_limit * 3.6));
        let mut own = format!("{speed}{}", tag("subtype", "road"));
        let [left, right] =
            Side::BOTH.map(|side| self.side(section, side, spacing, &speed, &mut own));
        if section.is_closed {
            own += &tag("no_drivable_lane", "yes");
        }
        own += &self.furniture(section);
        self.lanelet(id, left, right, &own);
    }

    /// Writes the lane's bound on `side` and the strips beyond it, and returns that bound. `own` gets
    /// the tags that the lane needs for them.
    fn side(
        &mut self,
        section: &Section,
        side: Side,
        spacing: f64,
        speed: &str,
        own: &mut String,
    ) -> Id {
        let strips = &section.strips[side];
        let mut inner = self.line(along(section, side, 0.0, spacing), strips.is_empty());
        let bound = inner.id;
        let mut beyond = 0.0;
        for (index, &strip) in strips.iter().enumerate() {
            beyond += strip.width();
            let outer = self.line(along(section, side, beyond, spacing), index + 1 == strips.len());
            if let Strip::Intersection(_) = strip {
                let opposite = along(section, side.opposite(), 0.0, spacing);
                let area = self.polygon(&opposite, &outer.nodes, "intersection_area");
                *own += &tag("intersection_area", &area.to_string());
            } else {
                self.strip(strip, side, &inner, &outer, speed);
            }
            inner = outer;
        }
        bound
    }

    fn strip(&mut self, strip: Strip, side: Side, inner: &Line, outer: &Line, speed: &str) {
        let is_forwards = !matches!(strip, Strip::Oncoming(_));
        let (left, right) =
            if (side == Side::Left) == is_forwards { (outer, inner) } else { (inner, outer) };
        let tags = match strip {
            Strip::Hatched(_) => {
                self.polygon(&inner.nodes, &outer.nodes, "hatched_road_markings");
                return;
            }
            Strip::Shoulder(_) => tag("subtype", "road_shoulder"),
            Strip::Closed(_) => tag("subtype", "road") + &tag("no_drivable_lane", "yes"),
            _ => tag("subtype", "road"),
        };
        let id = self.new_id();
        self.lanelet(id, left.id, right.id, &(tags + speed));
    }

    /// Writes the section's crossing street, crosswalk, light and sign. Returns what its lanelet needs to refer to them.
    fn furniture(&mut self, section: &Section) -> String {
        if section.has_crosswalk {
            let [near, far] =
                [0.0, CROSSWALK_DEPTH].map(|distance| self.way(&across(section, distance), ""));
            let id = self.new_id();
            self.lanelet(id, near, far, &tag("subtype", "crosswalk"));
        }
        if section.has_junction {
            let centre = section.at(section.length / 2.0);
            let station = section.start.station + section.length / 2.0;
            let [near, middle, far] = [-CROSSING_WIDTH, 0.0, CROSSING_WIDTH].map(|ahead| {
                let ends = [-CROSSING_LENGTH, CROSSING_LENGTH]
                    .map(|aside| (centre.beside(aside) + centre.direction * ahead, station));
                self.line(ends.to_vec(), false).id
            });
            for kerb in [near, far] {
                let id = self.new_id();
                self.lanelet(id, middle, kerb, &tag("subtype", "road"));
            }
        }
        let mut members = String::new();
        if section.has_light {
            members += &self.element("traffic_light", &across(section, section.length), "");
        }
        if section.has_stop_sign {
            let sign = self.way(
                &across(section, section.length),
                &(tag("type", "traffic_sign") + &tag("subtype", "stop_sign")),
            );
            members += &self.element(
                "traffic_sign",
                &across(section, section.length),
                &member("way", "refers", sign),
            );
        }
        members
    }

    /// Writes a regulatory element. Returns the member that refers to it.
    fn element(&mut self, subtype: &str, stop_line: &[Node], content: &str) -> String {
        let line = self.way(stop_line, &tag("type", "stop_line"));
        let id = self.new_id();
        let content = member("way", "ref_line", line)
            + content
            + &tag("type", "regulatory_element")
            + &tag("subtype", subtype);
        self.relations += &format!("  <relation id=\"{id}\">{content}</relation>\n");
        member("relation", "regulatory_element", id)
    }

    fn lanelet(&mut self, id: Id, left: Id, right: Id, content: &str) {
        let bounds = member("way", "left", left) + &member("way", "right", right);
        self.relations += &format!(
            "  <relation id=\"{id}\">{bounds}{}{content}</relation>\n",
            tag("type", "lanelet")
        );
    }

    fn polygon(&mut self, one_side: &[Node], other_side: &[Node], kind: &str) -> Id {
        let ring: Vec<Node> = one_side.iter().chain(other_side.iter().rev()).copied().collect();
        self.way(&ring, &(tag("type", kind) + &tag("area", "yes")))
    }

    fn line(&mut self, points: Vec<Node>, is_border: bool) -> Line {
        let tags = if is_border {
            tag("type", "road_border")
        } else {
            tag("type", "line_thin") + &tag("subtype", "dashed")
        };
        Line { id: self.way(&points, &tags), nodes: points }
    }

    fn way(&mut self, points: &[Node], tags: &str) -> Id {
        let nodes: String =
            points.iter().map(|&point| format!("<nd ref=\"{}\"/>", self.node(point))).collect();
        let id = self.new_id();
        self.ways += &format!("  <way id=\"{id}\">{nodes}{tags}</way>\n");
        id
    }

    fn node(&mut self, (point, station): Node) -> Id {
        let mut tags = tag("local_x", &format!("{:.4}", point.x))
            + &tag("local_y", &format!("{:.4}", point.y));
        if self.grade != 0.0 {
            tags += &tag("ele", &format!("{:.2}", self.grade * station));
        }
        if let Some(&id) = self.node_ids.get(&tags) {
            return id;
        }
        let id = self.new_id();
        self.nodes += &format!("  <node id=\"{id}\" lat=\"\" lon=\"\">{tags}</node>\n");
        self.node_ids.insert(tags, id);
        id
    }

    fn new_id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }
}

/// The line that is `beyond` metres outside the lane on `side`.
fn along(section: &Section, side: Side, beyond: f64, spacing: f64) -> Vec<Node> {
    let pieces = (section.length / spacing)
        .max(section.length * section.start.curvature.abs() / MAX_TURN)
        .ceil()
        .clamp(1.0, MAX_NODES);
    let [first_width, last_width] = section.widths;
    let nodes = (0..=pieces as usize).map(|piece| {
        let share = piece as f64 / pieces;
        let width = first_width + (last_width - first_width) * share;
        node(section, section.length * share, side.sign() * (width / 2.0 + beyond))
    });
    nodes.collect()
}

/// The line from one edge of the road to the other.
fn across(section: &Section, distance: f64) -> [Node; 2] {
    Side::BOTH.map(|side| node(section, distance, side.sign() * section.reach(side)))
}

fn node(section: &Section, distance: f64, offset: f64) -> Node {
    (section.at(distance).beside(offset), section.start.station + distance)
}

fn tag(key: &str, value: &str) -> String {
    format!("<tag k=\"{key}\" v=\"{value}\"/>")
}

fn member(kind: &str, role: &str, id: Id) -> String {
    format!("<member type=\"{kind}\" role=\"{role}\" ref=\"{id}\"/>")
}
