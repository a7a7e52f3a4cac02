//! Obstacles, as scripted objects.

use laneplan_sim::Actor;
use laneplan_sim::laneplan::{ObjectClass, Pose, Vector};

use crate::Error;
use crate::shape::{extent, outlines};
use crate::xml::Element;

pub(crate) fn read(
    root: &Element,
    step: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Actor>, Error> {
    let mut actors = Vec::new();
    for element in &root.children {
        match &*element.name {
            "obstacle" | "staticObstacle" | "dynamicObstacle" => {
                actors.push(actor(element, step, warnings)?)
            }
            "environmentObstacle" | "phantomObstacle" => {
                warnings.push(format!("{} {} is left out", element.name, element.id()?))
            }
            _ => {}
        }
    }
    Ok(actors)
}

/// It is the box round its shapes, larger by the uncertainty of its states.
fn actor(element: &Element, step: f64, warnings: &mut Vec<String>) -> Result<Actor, Error> {
    let (id, shape) = (element.id()?, element.need("shape")?);
    let (offset, size) =
        extent(outlines(shape)?.into_iter().flatten()).ok_or_else(|| shape.fault("is empty"))?;
    let later =
        element.find("trajectory").into_iter().flat_map(|trajectory| trajectory.all("state"));
    let (mut track, mut spread) = (Vec::new(), Vector::zeros());
    for state in [element.need("initialState")?].into_iter().chain(later) {
        let (position, headings, yaw) =
            (state.need("position")?, state.interval("orientation")?, state.middle("orientation")?);
        let along = Pose::new(0.0, 0.0, yaw).direction();
        let turned =
            |v: Vector, sin: f64| Vector::new(v.x * along.x - v.y * sin, v.x * sin + v.y * along.x);
        let region = outlines(position)?
            .into_iter()
            .flatten()
            .map(|point| turned(point.coords, -along.y).into());
        let (middle, range) =
            extent(region).ok_or_else(|| position.fault("has no point or shape"))?;
        let centre = turned(middle.coords + offset.coords, along.y);
        spread =
            spread.sup(&(range + size.yx() * ((headings.end() - headings.start()) / 2.0).min(1.0)));
        track.push([state.middle("time")? * step, centre.x, centre.y, yaw]);
    }
    let class = match element.word("type") {
        "car" | "taxi" | "priorityVehicle" | "parkedVehicle" => ObjectClass::Car,
        "truck" | "train" => ObjectClass::Truck,
        "bus" => ObjectClass::Bus,
        "motorcycle" => ObjectClass::Motorcycle,
        "bicycle" => ObjectClass::Bicycle,
        "pedestrian" => ObjectClass::Pedestrian,
        _ => ObjectClass::Unknown,
    };
    let mut actor = Actor::standing(
        &id.to_string(),
        class,
        size.x + spread.x,
        size.y + spread.y,
        Pose::default(),
    );
    if element.name == "staticObstacle" || element.word("role") == "static" {
        // It is known not to be queueing, so it is no vehicle to wait behind.
        if class.is_vehicle() {
            actor.class = ObjectClass::Unknown;
        }
    } else if element.find("trajectory").is_some() {
        (actor.from, actor.until) = (Some(track[0][0]), Some(track[track.len() - 1][0] + 1e-3));
        // One more row, so that it vanishes on the move and is not predicted to stand.
        if let [.., before, last] = track[..] {
            track.push(std::array::from_fn(|i| {
                if i < 3 { 2.0 * last[i] - before[i] } else { last[i] }
            }));
        }
    } else {
        warnings.push(format!("obstacle {id} has no trajectory, and stands where it starts"));
    }
    actor.track = track;
    Ok(actor)
}
