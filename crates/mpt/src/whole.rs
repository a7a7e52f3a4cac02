//! A path of any length, optimised once: the stage is driven along it, half a horizon at a time.

use std::ops::Range;

use banded_qp::Report;
use path_core::{
    Bounds, Misuse, Object, ObjectId, Outline, Path, PathIndex, PathPoint, Side, Stop, StopReason,
    Vehicle, VehicleState,
};

use crate::objects::cutouts::BRAKING;
use crate::objects::index::ObjectIndex;
use crate::{Error, Failure, Input, Mpt, Output, Params};

/// The search for a way through a place ends after this many cycles that get no further.
const PATIENCE: usize = 12;
/// Once under way, the vehicle is taken to drive at least this fast, in m/s, so that its wheels keep their angle.
const ROLLING: f64 = 1.0;
/// The result is tested against the objects near it, this many metres at a time.
const STRETCH: f64 = 100.0;

/// A whole path that has been optimised.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WholePath {
    /// From the vehicle to the input's end, with the input's stops and limits.
    pub path: Path,
    /// The station up to which it can be driven: its goal, its end, the place of the failure, or where the bounds end.
    pub checked_until: f64,
    /// The first place at which it cannot be driven. It has a stop before that, and then joins the input.
    pub failure: Option<Failure>,
    /// The objects that it goes round up to there, in order of id.
    pub passed: Vec<ObjectId>,
    /// Likewise those that the body would touch where they are now, such as one in the middle of the
    /// lane. As in one cycle, they are no failure: to stop for them is the speed planner's job.
    pub in_the_way: Vec<ObjectId>,
    /// What the solver did, for each linearisation of each window. A QP that failed shows only here if a fallback was sound.
    pub solves: Vec<Report>,
    /// How it has been called wrongly. The path is then not to be driven.
    pub misuse: Option<Misuse>,
}

/// Optimises and checks all of the path from the vehicle to the goal, in time that grows with its
/// length. It is for work off the road, such as the swept path of a bus route. Comfort is weighed at
/// the state's speed throughout, and the path has the limits that its swerves need.
///
/// ```
/// use mpt::path_core::{Bounds, Path, Point, Vehicle, VehicleState};
/// use mpt::{Input, Params, plan_whole};
///
/// // A road that narrows to 1 m at 150 m: beyond the horizon of one cycle.
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(200.0, 0.0)])?;
/// let edge = |sign: f64| [(0.0, 2.0), (140.0, 2.0), (150.0, 0.5), (200.0, 0.5)].map(|(x, y)| Point::new(x, sign * y));
/// let bounds = Bounds::along(&path, &edge(1.0), &edge(-1.0))?;
///
/// let state = VehicleState::new(path.at(0.0).pose(), 5.0);
/// let whole = plan_whole(&Input::new(0.0, state, &path, &bounds), &Vehicle::default(), &Params::default())?;
/// assert!(whole.failure.is_some_and(|failure| (140.0..145.0).contains(&failure.station)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Mpt::new`] and [`Mpt::plan`].
pub fn plan_whole(
    input: &Input<'_>,
    vehicle: &Vehicle,
    params: &Params,
) -> Result<WholePath, Error> {
    input.validate(None)?;
    let mut params = params.clone();
    params.replan.max_delta_time_sec = 0.0;
    let spacing = params.delta_arc_length;
    let half_horizon = params.num_points as f64 * spacing / 2.0;
    let mut mpt = Mpt::new(*vehicle, params)?;
    let end = input.path.goal().map_or(input.path.end(), |goal| goal.min(input.path.end()));

    let objects = ObjectIndex::new(input.objects);
    let start = input.locate(None)?.station;
    let mut station = start;
    let mut state = input.state;
    let mut joined = Joined::default();
    let mut furthest = station;
    let mut fruitless = 0;
    // Each cycle gets a knot further, or uses up some patience.
    let output = loop {
        // All is known from the start, so there has been time to slow down for an object.
        let slowest = (state.speed.powi(2) - 2.0 * BRAKING * (station - start)).max(0.0).sqrt();
        let output = plan_window(&mut mpt, input, &objects, vehicle, state, station, slowest)?;
        joined.solves.extend(&output.solves);
        let reach = output.failure.map_or(output.optimised_until, |failure| failure.station);
        if reach >= furthest + spacing / 2.0 {
            furthest = reach;
            fruitless = 0;
        } else {
            fruitless += 1;
        }
        if reach >= end || fruitless >= PATIENCE {
            break output;
        }
        let least_step = if output.failure.is_none() { spacing } else { 0.0 };
        let next = (reach - half_horizon).max(station + least_step);
        if let Some(point) = output.path.points().iter().find(|point| point.station >= next)
            && next > station
        {
            joined.add(&output, station..point.station);
            station = point.station;
            state = VehicleState::new(point.pose(), state.speed.max(ROLLING));
        }
    };
    joined.add(&output, station..f64::INFINITY);
    let mut whole = joined.finish(input.path, start, &output)?;
    sort_out_objects(&mut whole, &objects, vehicle, start);
    Ok(whole)
}

/// Keeps as passed only what the checked stretch comes to, and finds what is in its way.
fn sort_out_objects(whole: &mut WholePath, index: &ObjectIndex<'_>, vehicle: &Vehicle, start: f64) {
    let WholePath { path, checked_until, passed, in_the_way, .. } = whole;
    let length = vehicle.length() + vehicle.width();
    let mut reached = Vec::new();
    let mut from = start - length;
    while from < *checked_until + length {
        let stations = from..(from + STRETCH).min(*checked_until + length);
        from = stations.end;
        let middle = path.at(stations.start.midpoint(stations.end)).position;
        let distances =
            path.stretch(stations.clone()).iter().map(|point| (point.position - middle).norm());
        let radius = distances.fold(0.0, f64::max);
        let stretch = PathIndex::new(path, stations);
        for i in index.near(middle, radius + 2.0 * length) {
            let object = &index.objects[i];
            let reach = length + object.radius();
            let outline = Outline::of(object);
            let touches = |point: &PathPoint| {
                (start..=*checked_until).contains(&point.station)
                    && outline.distance(&vehicle.footprint(point.position, point.direction)) <= 0.0
            };
            stretch.passes(object.pose.position(), reach, |place| {
                if path.stretch(place.station - reach..place.station + reach).iter().any(touches) {
                    in_the_way.push(object.id);
                }
                if place.station - object.radius() <= *checked_until + vehicle.front() {
                    reached.push(object.id);
                }
            });
        }
    }
    reached.sort_unstable();
    in_the_way.sort_unstable();
    in_the_way.dedup();
    passed.dedup();
    passed.retain(|id| reached.binary_search(id).is_ok() && in_the_way.binary_search(id).is_err());
}

/// One cycle, on only as much of the path, the bounds and the objects as it needs.
fn plan_window(
    mpt: &mut Mpt,
    input: &Input<'_>,
    index: &ObjectIndex<'_>,
    vehicle: &Vehicle,
    state: VehicleState,
    station: f64,
    slowest: f64,
) -> Result<Output, Error> {
    let length = mpt.path_length(0.0);
    let spare = length / 2.0 + 2.0 * vehicle.length();
    let mut path =
        Path::from_path_points(input.path.stretch(station - spare..station + length).to_vec())?;
    if let Some(goal) = input.path.goal() {
        path.add_stop(Stop::new(goal, StopReason::Goal))?;
    }
    let [left, right] = Side::BOTH.map(|side| {
        let bound = input.bounds.side(side);
        let first = bound.partition_point(|point| point.station < station - spare);
        let first = first.clamp(1, bound.len() - 1) - 1;
        let last = bound.partition_point(|point| point.station <= station + length + spare);
        bound[first..=last.clamp(first + 1, bound.len() - 1)].to_vec()
    });
    let bounds = Bounds::from_bound_points(left, right)?;
    let near = index.near(state.pose.position(), length + spare);
    let objects: Vec<Object> = near.into_iter().map(|i| index.objects[i].clone()).collect();
    let window = Input {
        state,
        path: &path,
        bounds: &bounds,
        objects: &objects,
        station: Some(station),
        ..*input
    };
    mpt.plan_from_speed(&window, slowest)
}

/// The stretches that have been kept so far.
#[derive(Default)]
struct Joined {
    points: Vec<PathPoint>,
    limits: Vec<path_core::SpeedLimit>,
    passed: Vec<ObjectId>,
    solves: Vec<Report>,
    misuse: Option<Misuse>,
}

impl Joined {
    fn add(&mut self, output: &Output, stations: Range<f64>) {
        let last = self.points.last().map(|point| point.station);
        // The first stretch keeps what lies behind the vehicle.
        let is_new = |point: &&PathPoint| match last {
            Some(last) => point.station > last && stations.contains(&point.station),
            None => point.station < stations.end,
        };
        self.points.extend(output.path.points().iter().filter(is_new));
        let limits = output.path.limits().iter();
        self.limits
            .extend(limits.filter(|limit| stations.contains(&limit.stations.start)).cloned());
        self.passed.extend(&output.passed);
        self.misuse = self.misuse.or(output.misuse);
    }

    /// With the rest of `input`, and the stops of the `last` cycle.
    fn finish(mut self, input: &Path, start: f64, last: &Output) -> Result<WholePath, Error> {
        self.points.extend(input.points().iter().filter(|point| point.station > last.path.end()));
        let mut path = input.reshaped(self.points)?;
        for limit in self.limits {
            path.add_limit(limit)?;
        }
        for stop in last.path.stops().iter().filter(|stop| stop.reason != StopReason::Goal) {
            path.add_stop(*stop)?;
        }
        self.passed.sort_unstable();
        let reach = last.failure.map_or(last.optimised_until, |failure| failure.station);
        let bounded = match self.misuse {
            None => reach,
            Some(Misuse::Unbounded { station, .. }) => station,
            Some(_) => start,
        };
        let checked_until = reach.min(bounded).min(path.end());
        Ok(WholePath {
            path,
            checked_until,
            failure: last.failure,
            passed: self.passed,
            in_the_way: Vec::new(),
            solves: self.solves,
            misuse: self.misuse,
        })
    }
}
