//! The speeds along a track, from the same planner as on the road.

use path_core::{Gear, LimitReason, Path, SpeedLimit, Stop, StopReason, Trajectory};
use speed_profile::{AT_PLACE, Pace, SpeedProfile};

use crate::track::Track;
use crate::{Error, Input};

/// The most that a move at a walking pace speeds up or slows down, if nothing is in the way, in m/s².
const COMFORTABLE_ACCELERATION: f64 = 0.7;

#[derive(Debug, Clone)]
pub(crate) struct Follower {
    speeds: SpeedProfile,
}

impl Follower {
    pub(crate) fn new(pace: &Pace) -> Result<Self, Error> {
        let mut params = pace.params().clone();
        params.acceleration = params.acceleration.min(COMFORTABLE_ACCELERATION);
        params.deceleration = params.deceleration.min(COMFORTABLE_ACCELERATION);
        Ok(Self { speeds: SpeedProfile::new(*pace.vehicle(), params)? })
    }

    /// For another track.
    pub(crate) fn reset(&mut self) {
        self.speeds.reset();
    }

    /// From the vehicle at `station` of `track`, with the limits that bind. The results have the vehicle at the input's station.
    pub(crate) fn plan(
        &mut self,
        input: &Input<'_>,
        track: &Track,
        station: f64,
        stops: Vec<Stop>,
    ) -> Result<(Trajectory, Vec<SpeedLimit>), Error> {
        let time = input.request.time;
        let mut state = input.state;
        let mut path = track.path.clone();
        for stop in stops {
            path.add_stop(stop)?;
        }
        add_requests(&mut path, station, input)?;
        if track.gear == Gear::Reverse {
            state.pose.yaw += std::f64::consts::PI;
        }
        let state = self.speeds.continued(time, state);
        let speed_profile::Output { mut trajectory, mut limits, .. } = self
            .speeds
            .plan(time, &speed_profile::Input::new(&path, state).with_station(station))?;
        let shift = input.request.station - station;
        trajectory.points.retain(|point| point.station >= station - 1.0);
        for point in &mut trajectory.points {
            point.station += shift;
        }
        if let Some(stop) = &mut trajectory.stop {
            stop.station += shift;
        }
        for limit in &mut limits {
            limit.stations = limit.stations.start + shift..limit.stations.end + shift;
        }
        Ok((
            if track.gear == Gear::Reverse { trajectory.turned_round() } else { trajectory },
            limits,
        ))
    }
}

/// Puts the caller's stop and speed limits on `path`, if they hold where the vehicle or its stand-in is.
fn add_requests(path: &mut Path, station: f64, input: &Input<'_>) -> Result<(), Error> {
    let Some(constraints) = input.request.constraints else { return Ok(()) };
    let on_road = input.request.station;
    if constraints
        .stops()
        .iter()
        .any(|stop| stop.reason == StopReason::Requested && stop.station <= on_road + AT_PLACE)
    {
        path.add_stop(Stop::new(station, StopReason::Requested).comfort_only())?;
    }
    for limit in constraints.limits() {
        if limit.reason == LimitReason::Requested && limit.stations.contains(&on_road) {
            path.add_limit(SpeedLimit::new(path.start()..path.end(), limit.speed))?;
        }
    }
    Ok(())
}
