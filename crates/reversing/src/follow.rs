//! The speeds along a track, from the same planner as on the road.

use path_core::{Gear, SpeedLimit, Stop, Trajectory, VehicleState};
use speed_profile::{Pace, SpeedProfile};

use crate::Error;
use crate::track::Track;

/// The most that a move at a walking pace speeds up or slows down, if nothing is in the way, in m/s².
const GENTLE: f64 = 0.5;

#[derive(Debug, Clone)]
pub(crate) struct Follower {
    speeds: SpeedProfile,
}

impl Follower {
    pub(crate) fn new(pace: &Pace) -> Result<Self, Error> {
        let mut params = pace.params().clone();
        params.acceleration = params.acceleration.min(GENTLE);
        params.deceleration = params.deceleration.min(GENTLE);
        Ok(Self { speeds: SpeedProfile::new(*pace.vehicle(), params)? })
    }

    /// For another track.
    pub(crate) fn reset(&mut self) {
        self.speeds.reset();
    }

    /// From the vehicle at `station` of `track` to `stop`, with the limits that bind. The results have
    /// the vehicle at the station `shown_at`.
    pub(crate) fn plan(
        &mut self,
        time: f64,
        mut state: VehicleState,
        track: &Track,
        [station, shown_at]: [f64; 2],
        stop: Stop,
        top_speed: Option<f64>,
    ) -> Result<(Trajectory, Vec<SpeedLimit>), Error> {
        let mut path = track.path.clone();
        path.add_stop(stop)?;
        if let Some(speed) = top_speed {
            path.add_limit(SpeedLimit::new(path.start()..path.end(), speed))?;
        }
        if track.gear == Gear::Reverse {
            state.pose.yaw += std::f64::consts::PI;
        }
        let state = self.speeds.continued(time, state);
        let speed_profile::Output { mut trajectory, mut limits, .. } = self
            .speeds
            .plan(time, &speed_profile::Input::new(&path, state).with_station(station))?;
        let shift = shown_at - station;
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
