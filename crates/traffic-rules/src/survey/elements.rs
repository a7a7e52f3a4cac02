//! The features that a route's regulatory elements, tags and crosswalks make.

use std::mem::discriminant;
use std::ops::Range;

use lanelet_core::{
    Id, Lane, Lanelet, LaneletKind, Map, RegulatoryElement, Route, RouteStep, Rule, Turn,
};
use path_core::internal::distance_to_polyline;
use path_core::{PathIndex, Point, Side};

use crate::survey::area::Area;
use crate::survey::feature::{Feature, Kind};

/// An element's line or polygon lies within this many metres of the lanelet that lists it.
const REACH: f64 = 60.0;
/// A line that ends this many metres from the route's middle is still across the vehicle's way.
const BESIDE: f64 = 8.0;
/// The turn that a light is for begins within this many metres after its line.
const TURN_REACH: f64 = 40.0;
/// Metres of the route that share one query of the map's index.
const CHUNK: f64 = 20.0;
/// On a two-way lanelet, a line within this share of it from one end is for those who stop at that end.
const AT_END: f64 = 0.25;
/// A fallback sign stands in for a light whose line is within this many metres of its own.
const SAME_LINE: f64 = 10.0;
/// A bump up to this many metres high is taken at [`LOW_BUMP_SPEED`].
const LOW_BUMP: f64 = 0.05;
/// In m/s: 10 km/h.
const LOW_BUMP_SPEED: f64 = 10.0 / 3.6;
/// One from this many metres is taken at [`HIGH_BUMP_SPEED`]. In between, the speed is
/// interpolated.
const HIGH_BUMP: f64 = 0.3;
/// In m/s: 5 km/h.
const HIGH_BUMP_SPEED: f64 = 5.0 / 3.6;

/// The features of `route`, and the ids of the elements that make none.
pub(super) fn along(map: &Map, route: &Route) -> (Vec<Feature>, Vec<Id>) {
    let mut features = crosswalks(map, route);
    let mut ignored = Vec::new();
    for step in route.steps() {
        let Some(lanelet) = map.lanelet(step.lane.id) else { continue };
        let place = Place { map, route, step, lanelet };
        features.extend(place.turn());
        features.extend(place.lights_beside());
        let elements =
            lanelet.regulatory_elements.iter().filter_map(|&id| map.regulatory_element(id));
        for element in
            elements.clone().filter(|element| place.is_for_route(element, elements.clone()))
        {
            match element.rule {
                Rule::Crosswalk(crosswalk) => {
                    place.move_crosswalk_line(element, crosswalk, &mut features)
                }
                Rule::Other(_) => ignored.push(element.id),
                _ => features.extend(place.feature(element)),
            }
        }
    }
    pair_fallback_signs(map, &mut features);
    ignored.sort_unstable();
    ignored.dedup();
    (features, ignored)
}

fn pair_fallback_signs(map: &Map, features: &mut [Feature]) {
    let light_of = |feature: &Feature| match feature.kind {
        Kind::Light { id, .. } => Some((feature.stations.start, id)),
        _ => None,
    };
    let lights: Vec<(f64, Id)> = features.iter().filter_map(light_of).collect();
    for Feature { stations, kind } in features {
        if let Kind::StopSign { id, unless_light, .. } = kind
            && map.regulatory_element(*id).is_some_and(|sign| sign.is_fallback)
        {
            let light = lights.iter().find(|(line, _)| (line - stations.start).abs() <= SAME_LINE);
            *unless_light = light.map(|&(_, id)| id);
        }
    }
}

fn crosswalks(map: &Map, route: &Route) -> Vec<Feature> {
    let line = route.reference_line();
    let mut found = Vec::<Feature>::new();
    for chunk in 0..((line.end() - line.start()) / CHUNK).ceil() as usize {
        let from = line.start() + CHUNK * chunk as f64;
        let near = map.lanelets_near(line.at(from).position, CHUNK + 1.0).into_iter();
        for lanelet in near.filter(|lanelet| lanelet.kind == LaneletKind::Crosswalk) {
            let area = match &lanelet.crosswalk_polygon[..] {
                [] => Area::new(lanelet.outline()),
                corners => Area::new(corners.iter().copied()),
            };
            let is_this =
                |old: &&Feature| matches!(old.kind, Kind::Crosswalk { id, .. } if id == lanelet.id);
            let after = found
                .iter()
                .rev()
                .take(8)
                .find(is_this)
                .map_or(from, |old| (old.stations.end + 1.5).max(from));
            let stations = area
                .crossing(line, after..from + 2.0 * CHUNK)
                .filter(|s| after < from + CHUNK && s.start < from + CHUNK);
            found.extend(stations.map(|stations| Feature {
                kind: Kind::Crosswalk {
                    id: lanelet.id,
                    area,
                    entry: stations.start,
                    slow_down: lanelet.slow_down,
                },
                stations,
            }));
        }
    }
    found
}

/// One step of the route.
struct Place<'a> {
    map: &'a Map,
    route: &'a Route,
    step: &'a RouteStep,
    lanelet: &'a Lanelet,
}

impl Place<'_> {
    fn turn(&self) -> Option<Feature> {
        let side = match self.lanelet.turn_direction? {
            Turn::Left => Side::Left,
            Turn::Right => Side::Right,
            _ => return None,
        };
        let side = if self.step.lane.reversed { side.opposite() } else { side };
        Some(Feature {
            stations: self.step.stations.clone(),
            kind: Kind::Turn(side, self.lanelet.turn_signal_distance),
        })
    }

    /// In the direction that a lanelet is drawn in, any `element` holds, unless another of its kind `faces` that way instead.
    fn is_for_route<'e>(
        &self,
        element: &RegulatoryElement,
        all: impl Iterator<Item = &'e RegulatoryElement>,
    ) -> bool {
        let mut of_its_kind =
            all.filter(|other| discriminant(&other.rule) == discriminant(&element.rule));
        self.faces(element)
            || (!self.step.lane.reversed && !of_its_kind.any(|other| self.faces(other)))
    }

    /// Whether `element` lies as for the way that the route takes. On a two-way lanelet, a line is for those
    /// who leave by its end; inside a junction, for those who enter by it.
    fn faces(&self, element: &RegulatoryElement) -> bool {
        let has_no_direction = matches!(
            element.rule,
            Rule::SpeedBump { .. } | Rule::NoStoppingArea(_) | Rule::Crosswalk(_) | Rule::Other(_)
        );
        if !self.lanelet.two_way || has_no_direction {
            return true;
        }
        let Some(line) = self.line(element) else { return true };
        let Range { start, end } = self.step.stations;
        let near_end = AT_END * (end - start);
        if self.lanelet.turn_direction.is_some() {
            line < end - near_end
        } else {
            line > start + near_end
        }
    }

    /// The lights that govern a lane beside this one, and not this one. Autoware hangs them on the
    /// lanelets inside the junction, which follow the neighbour and need not lie beside the route.
    fn lights_beside(&self) -> Vec<Feature> {
        let map = self.map;
        let own = self.step.lane;
        let end = self.step.stations.end;
        let rules = |lane: &Lane| {
            map.lanelet(lane.id).into_iter().flat_map(|lanelet| &lanelet.regulatory_elements)
        };
        let ours =
            self.route.steps_in(end - 1.0..end + 1.0).iter().flat_map(|step| rules(&step.lane));
        let mut found = Vec::new();
        for side in Side::BOTH {
            let corner = || {
                map.bound(own, side)
                    .last()
                    .map(|&corner| self.route.reference_line().project_near(corner, end))
            };
            let lanes = map
                .neighbours(own, side)
                .iter()
                .flat_map(|lane| [lane].into_iter().chain(map.successors(*lane)));
            let elements = lanes
                .flat_map(rules)
                .filter(|id| !ours.clone().any(|own| own == *id))
                .filter_map(|&id| map.regulatory_element(id));
            for light in elements.filter(|element| element.rule == Rule::TrafficLight) {
                let line = self
                    .line(light)
                    .filter(|line| (self.step.stations.start..end + BESIDE).contains(line));
                found.extend(line.zip(corner()).map(|(line, corner)| Feature {
                    stations: line..line,
                    kind: Kind::LightBeside {
                        id: light.id,
                        turn: self.turn_after(line),
                        side,
                        edge: corner.offset.abs(),
                    },
                }));
            }
        }
        found
    }

    fn feature(&self, element: &RegulatoryElement) -> Option<Feature> {
        let id = element.id;
        let own = self.lanelet.id;
        // Autoware hangs its rules on the lanelets inside a junction, Lanelet2 on those before it.
        let unmarked = if self.lanelet.turn_direction.is_some() {
            self.step.stations.start
        } else {
            self.step.stations.end
        };
        let line = self.line(element).unwrap_or(unmarked);
        let at_line = |kind: Kind| Some(Feature { stations: line..line, kind });
        let areas = |polygons: &[Vec<Point>]| -> Vec<Area> {
            polygons.iter().map(|p| Area::new(p.iter().copied())).collect()
        };
        match &element.rule {
            Rule::TrafficLight => at_line(Kind::Light { id, turn: self.turn_after(line) }),
            Rule::StopSign => {
                at_line(Kind::StopSign { id, others: Vec::new(), unless_light: None })
            }
            Rule::AllWayStop(lanelets) if lanelets.contains(&own) => {
                let others = lanelets
                    .iter()
                    .filter(|&&other| other != own)
                    .filter_map(|&other| self.waiting_place(element, other));
                at_line(Kind::StopSign { id, others: others.collect(), unless_light: None })
            }
            Rule::GiveWaySign => at_line(Kind::GiveWay),
            Rule::RightOfWay { yielding, .. } if yielding.contains(&own) => at_line(Kind::GiveWay),
            Rule::RoadMarking => self.line(element).and(at_line(Kind::Marking)),
            Rule::DetectionArea(polygons) => at_line(Kind::DetectionArea(areas(polygons))),
            Rule::NoStoppingArea(polygons) => {
                let stations = areas(polygons)
                    .iter()
                    .filter_map(|area| self.crossing(area))
                    .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
                let start = self.line(element).unwrap_or(stations.start).min(stations.start);
                Some(Feature { stations: start..stations.end, kind: Kind::NoStoppingArea })
            }
            Rule::SpeedBump { outline, height, speed } => {
                let share = ((height - LOW_BUMP) / (HIGH_BUMP - LOW_BUMP)).clamp(0.0, 1.0);
                let by_height = LOW_BUMP_SPEED + (HIGH_BUMP_SPEED - LOW_BUMP_SPEED) * share;
                let stations = self.crossing(&Area::new(outline.iter().copied()))?;
                Some(Feature {
                    stations,
                    kind: Kind::SpeedBump { id, speed: speed.unwrap_or(by_height) },
                })
            }
            _ => None,
        }
    }

    fn move_crosswalk_line(
        &self,
        element: &RegulatoryElement,
        crosswalk: Id,
        features: &mut [Feature],
    ) {
        let Some(line) = self.line(element) else { return };
        for feature in features {
            if matches!(feature.kind, Kind::Crosswalk { id, entry, .. } if id == crosswalk && (line..line + REACH).contains(&entry))
            {
                feature.stations.start = line;
            }
        }
    }

    fn around(&self) -> Range<f64> {
        self.step.stations.start - REACH..self.step.stations.end + REACH
    }

    fn crossing(&self, area: &Area) -> Option<Range<f64>> {
        let line = self.route.reference_line();
        let own = &self.step.stations;
        area.crossing(line, own.start - CHUNK..own.end + CHUNK)
            .or_else(|| area.crossing(line, self.around()))
    }

    /// The station at which the lane's middle first meets one of the element's stop lines: of
    /// several, the one that comes closest to it.
    fn line(&self, element: &RegulatoryElement) -> Option<f64> {
        let line = self.route.reference_line();
        let own = &self.step.stations;
        let mut best: Option<(f64, f64)> = None;
        for stop_line in &element.stop_lines {
            let ends = stop_line[0].lerp(&stop_line[stop_line.len() - 1], 0.5);
            let span = (stop_line[0] - ends).norm();
            PathIndex::new(line, self.around()).passes(ends, BESIDE + span, |pass| {
                let fine = (-100..=100).map(|i| pass.station + f64::from(i) * (span + 1.0) / 100.0);
                let misses = fine.map(|station| {
                    (distance_to_polyline(stop_line, line.at(station).position), station)
                });
                let Some((miss, station)) = misses.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                    return;
                };
                let misfit = miss + (own.start - station).max(station - own.end).max(0.0) / 4.0;
                // Of two passes within a lanelet that winds round, the line is for the later.
                let misfit = misfit + (own.end - station).max(0.0) / 1000.0;
                if miss <= BESIDE && best.is_none_or(|best| misfit < best.0) {
                    best = Some((misfit, station));
                }
            });
        }
        best.map(|best| best.1)
    }

    /// Which way the route goes through the junction after `line`: by its tags, or by its shape.
    fn turn_after(&self, line: f64) -> Turn {
        let steps = self.route.steps_in(line + 1.0..line + TURN_REACH).iter();
        let tagged = steps.filter_map(|step| self.map.lanelet(step.lane.id)?.turn_direction).next();
        let [before, after] = [line, line + TURN_REACH]
            .map(|station| self.route.reference_line().at(station).direction);
        tagged.unwrap_or(match before.perp(&after) {
            _ if before.dot(&after) > std::f64::consts::FRAC_1_SQRT_2 => Turn::Straight,
            0.0.. => Turn::Left,
            _ => Turn::Right,
        })
    }

    /// Where the front of a vehicle on `lanelet` waits for `element`.
    fn waiting_place(&self, element: &RegulatoryElement, lanelet: Id) -> Option<Point> {
        let middle = self.map.middle(lanelet)?;
        let end = middle
            .at(if self.map.lanelet(lanelet)?.turn_direction.is_some() {
                0.0
            } else {
                middle.end()
            })
            .position;
        let lines = element.stop_lines.iter().map(|line| line[0].lerp(&line[line.len() - 1], 0.5));
        Some(lines.min_by(|a, b| (a - end).norm().total_cmp(&(b - end).norm())).unwrap_or(end))
    }
}
