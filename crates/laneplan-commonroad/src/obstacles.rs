//! Obstacles, as scripted objects.

use laneplan_sim::Actor;
use laneplan_sim::laneplan::lanelet_core::Id;
use laneplan_sim::laneplan::path_core::nalgebra::Rotation2;
use laneplan_sim::laneplan::{ObjectClass, Point, Pose, Vector};

use crate::Error;
use crate::shape::{extent, outlines};
use crate::warnings::Warnings;
use crate::xml::Element;

/// An obstacle is there for this many seconds after its last state.
const LAST_MOMENT: f64 = 1e-3;
/// A shape whose box is nowhere more than this many metres from it is that box.
const BOXY: f64 = 0.15;
/// Occupancies in a row whose sizes differ by no more than this many metres are one object.
const SAME_SIZE: f64 = 0.5;

/// Where a shape is at one time.
#[derive(Debug, Clone, Copy)]
struct Place {
    time: f64,
    centre: Point,
    yaw: f64,
    /// Of the box round it, along and across `yaw`.
    size: Vector,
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
            | "phantomObstacle" => parts(element.read(), step, warnings)?,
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

/// One object for each of an obstacle's shapes, and for each run of its occupancies.
fn parts(element: Element<'_>, step: f64, warnings: &mut Warnings) -> Result<Vec<Actor>, Error> {
    let is_static = matches!(element.name(), "staticObstacle" | "environmentObstacle")
        || element.word("role") == "static";
    let class = class(element, is_static, warnings)?;
    let mut actors = Vec::new();
    let mut occupancies = Vec::new();
    if element.name() != "phantomObstacle" {
        let shape = element.need("shape")?;
        let shapes = Some(outlines(shape)?)
            .filter(|all| !all.is_empty())
            .ok_or_else(|| shape.fault("is empty"))?;
        for outline in shapes {
            let (places, polygon) = placed(element, &outline, step)?;
            if element.find("occupancySet").is_some() && occupancies.is_empty() {
                occupancies = places;
            } else {
                actors.push(actor(class, &places, polygon, is_static));
            }
        }
    }
    for occupancy in element.all("occupancySet").flat_map(|set| set.all("occupancy")) {
        add_occupancy(&mut occupancies, occupancy, step)?;
    }
    let mut first = 0;
    for end in 1..=occupancies.len() {
        if occupancies
            .get(end)
            .is_none_or(|next| (next.size - occupancies[first].size).abs().max() > SAME_SIZE)
        {
            let mut run = actor(class, &occupancies[first..end], Vec::new(), false);
            run.until = occupancies.get(end).map(|next| next.time).or(run.until);
            actors.push(run);
            first = end;
        }
    }
    Ok(actors)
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

/// Where `outline` is in each of the obstacle's states, and its corners about its centre unless it is a box.
/// As in commonroad-io, a shape turns about its own centre. An uncertain state makes it a larger box.
fn placed(
    element: Element<'_>,
    outline: &[Point],
    step: f64,
) -> Result<(Vec<Place>, Vec<[f64; 2]>), Error> {
    let (middle, size) = extent(outline.iter().copied()).unwrap_or_default();
    let pivot = centroid(outline).unwrap_or(middle);
    let mut places: Vec<Place> = Vec::new();
    if element.name() == "environmentObstacle" {
        places.push(Place { time: 0.0, centre: middle, yaw: 0.0, size });
    }
    let first = if places.is_empty() { Some(element.need("initialState")?) } else { None };
    for state in first.into_iter().chain(element.all("trajectory").flat_map(|all| all.all("state")))
    {
        let position = state.need("position")?;
        let headings = state.interval("orientation")?;
        let yaw = state.middle("orientation")?;
        let region = outlines(position)?.concat();
        let (origin, range) =
            turned_extent(&region, yaw).ok_or_else(|| position.fault("has no point or shape"))?;
        let swing = size.yx() * ((headings.end() - headings.start()) / 2.0).min(1.0);
        let centre = origin + pivot.coords + Rotation2::new(yaw) * (middle - pivot);
        let place =
            Place { time: state.middle("time")? * step, centre, yaw, size: size + range + swing };
        // Published trajectories may begin by repeating the initial state.
        if places.len() != 1 || places[0].time != place.time {
            places.push(place);
        }
    }
    let is_corner_near = |x: f64, y: f64| {
        let corner = middle + Vector::new(x * size.x, y * size.y) / 2.0;
        outline.iter().any(|point| (point - corner).norm() <= BOXY)
    };
    let is_rim = |point: &Point| (size / 2.0 - (point - middle).abs()).min() <= BOXY;
    let is_box = [-1.0, 1.0].iter().all(|&x| is_corner_near(x, -1.0) && is_corner_near(x, 1.0))
        && outline.iter().all(is_rim);
    let is_exact = places.iter().all(|place| place.size == size);
    let corners = outline.iter().map(|point| (point - middle).into());
    Ok((
        places,
        if is_exact && !is_box && outline.len() > 2 { corners.collect() } else { Vec::new() },
    ))
}

/// Adds the box round an occupancy at the start and the end of its time: along a rectangle, or else along the way there.
fn add_occupancy(places: &mut Vec<Place>, occupancy: Element<'_>, step: f64) -> Result<(), Error> {
    let shape = occupancy.need("shape")?;
    let corners = outlines(shape)?.concat();
    let (middle, _) = extent(corners.iter().copied()).ok_or_else(|| shape.fault("is empty"))?;
    let before = places.last().copied();
    let yaw = match (shape.find("rectangle"), before) {
        (Some(rectangle), _) => rectangle.number_or("orientation", 0.0)?,
        (None, Some(before)) => {
            let area =
                |yaw: f64| turned_extent(&corners, yaw).map_or(0.0, |(_, size)| size.product());
            let way = middle - before.centre;
            let heading = way.y.atan2(way.x);
            if way.norm() > BOXY && area(heading) < area(before.yaw) { heading } else { before.yaw }
        }
        (None, None) => 0.0,
    };
    let (centre, size) = turned_extent(&corners, yaw).unwrap_or_default();
    let steps = occupancy.interval("time")?;
    for time in [steps.start() * step, steps.end() * step] {
        if places.last().is_none_or(|last| time > last.time) {
            places.push(Place { time, centre, yaw, size });
        }
    }
    Ok(())
}

/// The middle and the size of the box along `yaw` round `points`.
fn turned_extent(points: &[Point], yaw: f64) -> Option<(Point, Vector)> {
    let turn = Rotation2::new(yaw);
    let (middle, size) = extent(points.iter().map(|point| turn.inverse() * point))?;
    Some((turn * middle, size))
}

fn centroid(outline: &[Point]) -> Option<Point> {
    use geo::Centroid;
    let centre =
        geo::Polygon::new(outline.iter().map(|p| (p.x, p.y)).collect(), Vec::new()).centroid()?;
    Some(Point::new(centre.x(), centre.y()))
}

/// The object that goes through `places`, which are not empty, and is as large as the largest.
fn actor(class: ObjectClass, places: &[Place], polygon: Vec<[f64; 2]>, is_static: bool) -> Actor {
    let size = places.iter().fold(Vector::zeros(), |size, place| size.sup(&place.size));
    let mut actor = Actor::standing("", class, size.x, size.y, Pose::default());
    actor.polygon = polygon;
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
    if let [.., before, last] = actor.track[..] {
        actor
            .track
            .push(std::array::from_fn(|i| if i < 3 { 2.0 * last[i] - before[i] } else { last[i] }));
    }
    actor
}
