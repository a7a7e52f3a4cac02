//! Giving the vertices of a bound their stations and offsets.

use lanelet_core::{Lane, Map, Route};
use path_core::internal::densify;
use path_core::{Path, Point, Projection, Side, Vector};

/// Metres between vertices, so that each is projected close to the one before.
const SPACING: f64 = 1.0;
/// A segment that makes a cosine below this with the route, 120°, runs against it.
const AGAINST: f64 = -0.5;
/// Round the tip of an island, the route runs the bound's way again within this many metres.
const LONGEST_U_TURN: usize = 40;
/// A lanelet's skewed end reaches this far, in metres, beyond its stretch of the route at most.
const LONGEST_SKEW: f64 = 15.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Placed {
    pub position: Point,
    pub station: f64,
    /// The distance from the reference line, positive outwards.
    pub distance: f64,
    /// Whether the bound came here running against the route.
    pub is_fold: bool,
}

/// The bounds on one side of `lanes`, which has one lane for each step of the route, end to end.
pub(crate) fn place(map: &Map, route: &Route, lanes: &[Lane], side: Side) -> Vec<Placed> {
    let line = route.reference_line();
    let mut placed: Vec<Placed> = Vec::new();
    for (step, &lane) in route.steps().iter().zip(lanes) {
        let mut near = step.stations.start;
        let mut previous = None;
        let vertices = densify(&map.bound(lane, side), SPACING);
        let pace = (step.stations.end - step.stations.start) / vertices.len() as f64;
        for (index, position) in vertices.into_iter().enumerate() {
            let heading =
                previous.replace(position).and_then(|p: Point| (position - p).try_normalize(0.0));
            let from = |near: f64| project_along(line, position, heading.unwrap_or_default(), near);
            // Inside a sharp corner the walk can stick on the first leg, while the bound goes on
            // along the second. A search from its share of the lanelet finds that.
            let is_stuck = |found: &Projection, other: &Projection| {
                other.station > found.station && other.offset.abs() + SPACING < found.offset.abs()
            };
            let found = from(near).map(|found| {
                let other = from(step.stations.start + pace * (index + 1) as f64);
                other.filter(|other| is_stuck(&found, other)).unwrap_or(found)
            });
            let Projection { station, offset, .. } =
                found.unwrap_or_else(|| line.project_near(position, near));
            near =
                station.clamp(step.stations.start - LONGEST_SKEW, step.stations.end + LONGEST_SKEW);
            placed.push(Placed {
                position,
                station: near,
                distance: offset * side.sign(),
                is_fold: found.is_none(),
            });
        }
    }
    placed
}

/// Projects on the first pass, from `near` on, that does not run against `heading`.
fn project_along(line: &Path, point: Point, heading: Vector, near: f64) -> Option<Projection> {
    let agrees = |station: f64| line.at(station).direction.dot(&heading) > AGAINST;
    let here = line.project_near(point, near);
    let ahead =
        (1..LONGEST_U_TURN).map(|metres| near + metres as f64).filter(|&station| agrees(station));
    let is_as_close = |found: &Projection| found.offset.abs() <= 2.0 * here.offset.abs() + SPACING;
    let others = ahead.map(|station| line.project_near(point, station)).filter(is_as_close);
    [here].into_iter().chain(others).find(|found| agrees(found.station))
}
