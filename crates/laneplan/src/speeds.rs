//! The speed profile, steadied against objects that noise or a dropout takes out of the way for a moment.

use path_core::{Object, ObjectId, Path, Stop, StopReason, Vehicle, VehicleState};
use speed_profile::{Error, Output, Params};

use crate::Input;

/// An obstacle counts until it has been out of the way for this many seconds.
const CLEAR_TIME: f64 = 1.0;
/// A detection within this many metres of an earlier one may differ from it by noise alone.
const NOISE: f64 = 0.3;

/// What was in the way lately.
#[derive(Debug, Clone, Default)]
pub(crate) struct Speeds {
    /// The last detection that was in the way, and its time.
    in_the_way: Option<(f64, Object)>,
    /// The last time at which the vehicle stood for an object, and that object.
    stood_for: Option<(f64, Option<ObjectId>)>,
}

impl Speeds {
    /// Plans the speeds along `path`, on which the vehicle is at `station`.
    pub(crate) fn plan(
        &mut self,
        path: &mut Path,
        station: f64,
        &Input { time, state, objects, .. }: &Input<'_>,
        vehicle: &Vehicle,
        params: &Params,
    ) -> Result<Output, Error> {
        let profile = |path: &Path, objects: &[Object]| {
            let request = speed_profile::Input::new(path, state).with_objects(objects);
            speed_profile::plan(&request.with_station(station), vehicle, params)
        };
        let mut output = profile(path, objects)?;
        let detected = output.obstacle;
        if let Some(steadied) = self.steadied(time, objects, detected) {
            let other = profile(path, &steadied)?;
            if stop_station(&other) <= stop_station(&output) && other.obstacle != detected {
                output = other;
            }
        }
        let is_as_detected = output.obstacle == detected;
        if is_as_detected && let Some(object) = objects.iter().find(|o| Some(o.id) == detected) {
            self.in_the_way = Some((time, object.clone()));
        }
        if holds(&output, &state) {
            if is_as_detected {
                self.stood_for = Some((time, detected));
            }
        } else if let Some((since, obstacle)) = self.stood_for
            && state.is_standing()
            && time - since < CLEAR_TIME
        {
            path.add_stop(Stop::new(station, StopReason::Obstacle))?;
            output = profile(path, objects)?;
            output.obstacle = obstacle;
        }
        Ok(output)
    }

    /// `objects` with the last obstacle put back where it was in the way, if it has only just left
    /// the way, and by no more than noise.
    fn steadied(
        &self,
        time: f64,
        objects: &[Object],
        obstacle: Option<ObjectId>,
    ) -> Option<Vec<Object>> {
        let (_, old) = self
            .in_the_way
            .as_ref()
            .filter(|(since, old)| time - since < CLEAR_TIME && Some(old.id) != obstacle)?;
        let index = objects.iter().position(|object| {
            object.id == old.id && (object.pose.position() - old.pose.position()).norm() <= NOISE
        })?;
        let mut steadied = objects.to_vec();
        steadied[index] = old.clone();
        Some(steadied)
    }
}

fn stop_station(output: &Output) -> f64 {
    output.trajectory.stop.map_or(f64::INFINITY, |stop| stop.station)
}

/// Whether `output` keeps a standing vehicle where it is, for an object.
fn holds(output: &Output, state: &VehicleState) -> bool {
    let trajectory = &output.trajectory;
    state.is_standing()
        && trajectory.stop.is_some_and(|stop| stop.reason == StopReason::Obstacle)
        && trajectory.points.iter().all(|point| point.speed == 0.0)
}
