//! From a path to a trajectory.

use path_core::internal::{Validate, check_range};
use path_core::{
    MAX_COORDINATE, Object, ObjectId, Path, PathPoint, Stop, StopReason, Trajectory, Vehicle,
    VehicleState,
};

use crate::Params;
use crate::obstacle::Sweep;
use crate::speeds::Profile;

/// A vehicle that stands this close to its stop, in metres, has reached it.
const ARRIVED: f64 = 0.15;
/// A stop closer than this, in metres, gets a point half way there, so that the vehicle can set off.
const SHORT_HOP: f64 = 2.0;
/// A point that is closer than this to a new one, in metres, gives way to it.
const SAME_POINT: f64 = 0.005;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

/// What the profile is planned from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The path, with its stops and limits. With no limit at all, 30 km/h holds.
    pub path: &'a Path,
    /// The vehicle now.
    pub state: VehicleState,
    /// What might be in the way.
    pub objects: &'a [Object],
    /// Roughly the vehicle's station. Without it, the whole path is searched.
    pub station: Option<f64>,
}

impl<'a> Input<'a> {
    /// An input with no objects.
    pub fn new(path: &'a Path, state: VehicleState) -> Self {
        Self { path, state, objects: &[], station: None }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with the vehicle's rough station.
    #[must_use]
    pub fn with_station(self, station: f64) -> Self {
        Self { station: Some(station), ..self }
    }
}

/// A trajectory, and the object that it stops for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The path's points with their speeds, and one more at the stop.
    pub trajectory: Trajectory,
    /// The first object in the way, even if another stop comes before it.
    pub obstacle: Option<ObjectId>,
}

/// Plans the speeds, starting from the vehicle's own. At or past the nearest stop, or the path's
/// end, the result is a standing trajectory.
pub fn plan(input: &Input<'_>, vehicle: &Vehicle, params: &Params) -> Result<Output, Error> {
    let Input { path, state, objects, .. } = *input;
    params.check()?;
    vehicle.validate()?;
    state.validate()?;
    Object::validate_all(objects)?;
    check_range("station", input.station.unwrap_or(0.0), -MAX_COORDINATE..=MAX_COORDINATE)?;
    let place = input.station.map_or_else(
        || path.locate(state.pose),
        |near| path.project_near(state.pose.position(), near),
    );
    let (station, speed) = (place.station, state.speed.max(0.0));

    let sweep =
        Sweep { path, vehicle, from: station.max(path.start()), margin: params.obstacle_margin };
    let contact = sweep.first_contact(objects);
    let for_obstacle = contact.map(|contact| {
        let reachable = sweep.moved(station, speed * speed / (2.0 * params.max_deceleration));
        Stop::new(sweep.stop_for(contact, objects, reachable, params), StopReason::Obstacle)
    });
    let at_end = (station >= path.end()).then_some(Stop::new(path.end(), StopReason::Goal));
    let stops = path.stops().first().copied().into_iter().chain(for_obstacle).chain(at_end);
    let stop = stops.min_by(|a, b| a.station.total_cmp(&b.station));

    let mut points = path.points().to_vec();
    let mut zero_from = stop.map_or(f64::INFINITY, |stop| stop.station);
    insert(&mut points, path, zero_from);
    if state.is_standing() && zero_from - station <= ARRIVED {
        zero_from = f64::NEG_INFINITY;
    } else if (0.0..SHORT_HOP).contains(&(zero_from - station - 4.0 * SAME_POINT)) {
        insert(&mut points, path, station.midpoint(zero_from));
    }
    let points =
        Profile { points: &points, limits: path.limits(), stop: zero_from, station, speed, params }
            .solve();
    Ok(Output {
        trajectory: Trajectory::new(points, stop),
        obstacle: contact.map(|contact| contact.object),
    })
}

/// Makes sure of a point at `station`, if that is on the path.
fn insert(points: &mut Vec<PathPoint>, path: &Path, station: f64) {
    if station > path.start() && station < path.end() {
        let first = points.partition_point(|point| point.station < station - SAME_POINT).max(1);
        let end = points.partition_point(|point| point.station <= station + SAME_POINT).max(first);
        points.splice(first..end, [path.at(station)]);
    }
}
