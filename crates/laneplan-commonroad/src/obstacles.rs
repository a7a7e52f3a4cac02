//! Obstacles, as scripted objects.

use laneplan_sim::Actor;
use laneplan_sim::laneplan::lanelet_core::Id;
use laneplan_sim::laneplan::path_core::nalgebra::Rotation2;
use laneplan_sim::laneplan::{ObjectClass, Point, Pose, Vector};

use crate::Error;
use crate::shape::{centroid, extent, outlines, regions};
use crate::warnings::Warnings;
use crate::xml::Element;

/// An obstacle is there for this many seconds after its last state.
const LAST_MOMENT: f64 = 1e-3;
/// A shape whose box is nowhere more than this many metres from it is that box.
const BOXY: f64 = 0.15;
/// Places in a row whose shapes differ by no more than this many metres are one object.
const SAME_SIZE: f64 = 0.5;
/// An occupancy that is further from a run than this many m/s would take it is another object.
const FASTEST: f64 = 70.0;
/// An occupancy is tried against this many of the latest runs.
const MOST_OPEN_RUNS: usize = 64;

/// Where a shape is at one time.
#[derive(Debug, Clone)]
struct Place {
    time: f64,
    centre: Point,
    yaw: f64,
    /// Of the box round it, along and across `yaw`.
    size: Vector,
    /// Its corners about its centre, unless it is that box.
    polygon: Vec<Vector>,
}

impl Place {
    /// That of an occupancy. It faces along its first edge, which turns as it does.
    fn of_outline(outline: &[Point], time: f64) -> Self {
        let edge = outline[0] - outline[1 % outline.len()];
        let yaw = edge.y.atan2(edge.x);
        let (centre, size) = turned_extent(outline, yaw).unwrap_or_default();
        let corners = outline.iter().map(|point| Rotation2::new(-yaw) * (point - centre));
        Self { time, centre, yaw, size, polygon: unless_box(corners.collect(), size) }
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        (self.size - other.size).abs().max() <= SAME_SIZE
            && self.polygon.len() == other.polygon.len()
            && self
                .polygon
                .iter()
                .zip(&other.polygon)
                .all(|(own, other)| (own - other).norm() <= BOXY)
    }
}

pub(crate) fn read(
    root: Element<'_>,
    step: f64,
    warnings: &mut Warnings,
) -> Result<Vec<Actor>, Error> {
    let mut actors = Vec::new();
    for element in root.children() {
        let parts = match element.name() {
            "obstacle"
            | "staticObstacle"
            | "dynamicObstacle"
            | "environmentObstacle"
            | "phantomObstacle" => parts(element.read(), root, step, warnings)?,
            _ => continue,
        };
        let id = element.id()?;
        for (index, part) in parts.into_iter().enumerate() {
            actors.push(named(part, id, index));
        }
    }
    Ok(actors)
}

fn named(mut actor: Actor, id: Id, index: usize) -> Actor {
    actor.id = if index == 0 { id.to_string() } else { format!("{id} (part {})", index + 1) };
    actor
}

/// One object for each run of places in which one of an obstacle's shapes stays the same.
fn parts(
    element: Element<'_>,
    root: Element<'_>,
    step: f64,
    warnings: &mut Warnings,
) -> Result<Vec<Actor>, Error> {
    let is_static = matches!(element.name(), "staticObstacle" | "environmentObstacle")
        || element.word("role") == "static";
    let class = class(element, is_static, warnings)?;
    let mut runs: Vec<Vec<Place>> = Vec::new();
    if element.name() != "phantomObstacle" {
        for outline in some_outlines(element.need("shape")?)? {
            runs.extend(split_by_shape(placed(element, root, &outline, step)?));
        }
    }
    add_occupancies(&mut runs, element, step)?;
    Ok(runs.iter().map(|run| actor(class, run, is_static)).collect())
}

/// The outlines in `shape`: at least one.
fn some_outlines(shape: Element<'_>) -> Result<Vec<Vec<Point>>, Error> {
    let all = outlines(shape)?;
    if all.is_empty() { Err(shape.fault("is empty")) } else { Ok(all) }
}

/// Each run goes on in its own shape up to the first place of the next.
fn split_by_shape(places: Vec<Place>) -> Vec<Vec<Place>> {
    let mut runs: Vec<Vec<Place>> = Vec::new();
    for place in places {
        match runs.last_mut() {
            Some(run) if place.has_shape_of(&run[0]) => run.push(place),
            Some(run) => {
                run.push(Place { size: run[0].size, polygon: Vec::new(), ..place });
                runs.push(vec![place]);
            }
            None => runs.push(vec![place]),
        }
    }
    runs
}

/// Each shape of an occupancy joins the nearest run of that shape which ends in the step before, or begins one.
fn add_occupancies(
    runs: &mut Vec<Vec<Place>>,
    element: Element<'_>,
    step: f64,
) -> Result<(), Error> {
    let mut spans = Vec::new();
    for occupancy in element.all("occupancySet").flat_map(|set| set.all("occupancy")) {
        let shape = occupancy.need("shape")?;
        let steps = occupancy.interval("time")?;
        for outline in some_outlines(shape)? {
            spans.push((Place::of_outline(&outline, steps.start() * step), steps.end() * step));
        }
    }
    spans.sort_by(|(a, _), (b, _)| a.time.total_cmp(&b.time));
    for (place, until) in spans {
        let mut places = vec![place.clone()];
        if until > place.time {
            places.push(Place { time: until, ..place.clone() });
        }
        match nearest_run(runs, &place, step) {
            Some(run) => run.extend(places),
            None => runs.push(places),
        }
    }
    Ok(())
}

fn nearest_run<'a>(
    runs: &'a mut [Vec<Place>],
    place: &Place,
    step: f64,
) -> Option<&'a mut Vec<Place>> {
    let latest = runs.iter_mut().rev().take(MOST_OPEN_RUNS);
    let open = latest.filter_map(|run| Some((leap(run, place, step)?, run)));
    open.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, run)| run)
}

/// The metres from the end of `run` to `place`, if that can be its next.
fn leap(run: &[Place], place: &Place, step: f64) -> Option<f64> {
    let last = run.last()?;
    let goes_on = (place.time - last.time - step).abs() < step / 2.0 && place.has_shape_of(&run[0]);
    let distance = (place.centre - last.centre).norm();
    (goes_on && distance <= FASTEST * step).then_some(distance)
}

fn class(
    element: Element<'_>,
    is_static: bool,
    warnings: &mut Warnings,
) -> Result<ObjectClass, Error> {
    let class = match element.word("type") {
        "car" | "taxi" | "priorityVehicle" | "parkedVehicle" => ObjectClass::Car,
        "truck" | "train" => ObjectClass::Truck,
        "bus" => ObjectClass::Bus,
        "motorcycle" => ObjectClass::Motorcycle,
        "bicycle" => ObjectClass::Bicycle,
        "pedestrian" => ObjectClass::Pedestrian,
        "" | "unknown" | "constructionZone" | "roadBoundary" | "building" | "pillar"
        | "median_strip" => ObjectClass::Unknown,
        other => {
            warnings
                .add(format!("the obstacle type `{other:.40}` counts as unknown"), element.id()?);
            ObjectClass::Unknown
        }
    };
    // A static one is known not to be queueing, so it is no vehicle to wait behind.
    Ok(if is_static && class.is_vehicle() { ObjectClass::Unknown } else { class })
}

/// Where `outline` is in each of the obstacle's states.
/// As in commonroad-io, a shape turns about its own centre. An uncertain state makes it a larger box.
fn placed(
    element: Element<'_>,
    root: Element<'_>,
    outline: &[Point],
    step: f64,
) -> Result<Vec<Place>, Error> {
    let (middle, size) = extent(outline.iter().copied()).unwrap_or_default();
    let pivot = centroid(outline).unwrap_or(middle);
    let polygon = unless_box(outline.iter().map(|point| point - middle).collect(), size);
    let mut places: Vec<Place> = Vec::new();
    let mut states = Vec::new();
    if element.name() == "environmentObstacle" {
        places.push(Place { time: 0.0, centre: middle, yaw: 0.0, size, polygon: polygon.clone() });
    } else {
        states.push(element.need("initialState")?);
    }
    states.extend(element.all("trajectory").flat_map(|trajectory| trajectory.all("state")));
    for state in states {
        let position = state.need("position")?;
        let headings = state.interval("orientation")?;
        let yaw = state.middle("orientation")?;
        let region = regions(position, root)?.concat();
        let (origin, range) =
            turned_extent(&region, yaw).ok_or_else(|| position.fault("has no point or shape"))?;
        let swing = size.yx() * ((headings.end() - headings.start()) / 2.0).min(1.0);
        let centre = origin + pivot.coords + Rotation2::new(yaw) * (middle - pivot);
        let polygon = if range + swing == Vector::zeros() { polygon.clone() } else { Vec::new() };
        let place = Place {
            time: state.middle("time")? * step,
            centre,
            yaw,
            size: size + range + swing,
            polygon,
        };
        // Published trajectories may begin by repeating the initial state.
        if places.len() != 1 || places[0].time != place.time {
            places.push(place);
        }
    }
    Ok(places)
}

/// `corners`, which lie about the centre of a box of `size`; or none, if they are that box.
fn unless_box(corners: Vec<Vector>, size: Vector) -> Vec<Vector> {
    let is_corner_near = |x: f64, y: f64| {
        let of_box = Vector::new(x * size.x, y * size.y) / 2.0;
        corners.iter().any(|corner| (corner - of_box).norm() <= BOXY)
    };
    let is_rim = |corner: &Vector| (size / 2.0 - corner.abs()).min() <= BOXY;
    let is_box = [-1.0, 1.0].iter().all(|&x| is_corner_near(x, -1.0) && is_corner_near(x, 1.0))
        && corners.iter().all(is_rim);
    if is_box || corners.len() < 3 { Vec::new() } else { corners }
}

/// The middle and the size of the box along `yaw` round `points`.
fn turned_extent(points: &[Point], yaw: f64) -> Option<(Point, Vector)> {
    let turn = Rotation2::new(yaw);
    let (middle, size) = extent(points.iter().map(|point| turn.inverse() * point))?;
    Some((turn * middle, size))
}

/// The object that goes through `places`, which are not empty, and is as large as the largest.
fn actor(class: ObjectClass, places: &[Place], is_static: bool) -> Actor {
    let size = places.iter().fold(Vector::zeros(), |size, place| size.sup(&place.size));
    let mut actor = Actor::standing("", class, size.x, size.y, Pose::default());
    actor.polygon = places[0].polygon.iter().map(|&corner| corner.into()).collect();
    actor.track = places
        .iter()
        .map(|place| [place.time, place.centre.x, place.centre.y, place.yaw])
        .collect();
    if is_static {
        return actor;
    }
    actor.from = places.first().map(|place| place.time);
    actor.until = places.last().map(|place| place.time + LAST_MOMENT);
    // One more row, so that it vanishes on the move and is not predicted to stand.
    if let [.., [then, from_x, from_y, _], [time, x, y, yaw]] = actor.track[..] {
        actor.track.push([2.0 * time - then, 2.0 * x - from_x, 2.0 * y - from_y, yaw]);
    }
    actor
}
