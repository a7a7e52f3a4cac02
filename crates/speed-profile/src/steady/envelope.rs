//! Driving a steady acceleration, within what the path allows.

use path_core::{LimitReason, Stop, StopReason};

use crate::model::course::top_speed;
use crate::model::drive::Drive;
use crate::model::forecast::{Forecast, Moment};
use crate::model::resolve::AT_PLACE;
use crate::model::targets::SKID;
use crate::steady::STEP;

/// One acceleration for so many seconds, and then another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Profile {
    pub first: f64,
    pub until: f64,
    pub then: f64,
}

/// The highest speed at each node from which the vehicle still keeps to the path's limits, bends and stops.
pub(super) struct Envelope<'a> {
    drive: &'a Drive<'a>,
    speeds: Vec<f64>,
    stop: Option<Stop>,
    /// The metres to that, or to the path's end.
    length: f64,
}

impl<'a> Envelope<'a> {
    /// Up to `stop`, with the road's own limits raised by `speeding`, and without those of an arrival.
    pub(super) fn new(drive: &'a Drive<'a>, stop: Option<Stop>, speeding: f64) -> Self {
        let nodes = &drive.course.nodes;
        let braking = drive.pace.firm().deceleration;
        let top = top_speed(drive.pace, drive.path);
        let mut speeds: Vec<f64> =
            nodes.iter().map(|node| top.min(SKID * node.cornering).min(node.steering)).collect();
        for limit in drive.path.limits() {
            let most = match limit.reason {
                LimitReason::Arrival => continue,
                LimitReason::Road => limit.speed + speeding,
                _ => limit.speed,
            };
            let first = nodes
                .partition_point(|node| node.station <= limit.stations.start)
                .saturating_sub(1);
            let end = nodes.partition_point(|node| node.station < limit.stations.end).max(first);
            for speed in &mut speeds[first..end] {
                *speed = speed.min(most);
            }
        }
        for index in (1..nodes.len()).rev() {
            let length = nodes[index].distance - nodes[index - 1].distance;
            speeds[index - 1] =
                speeds[index - 1].min((speeds[index].powi(2) + 2.0 * braking * length).sqrt());
        }
        let length = stop.map_or(drive.course.length(), |stop| drive.course.distance(stop.station));
        Self { drive, speeds, stop, length }
    }

    /// The moments after each of `steps`.
    pub(super) fn driven(&self, profile: Profile, steps: usize) -> Vec<Moment> {
        let hardest = self.drive.pace.emergency().deceleration;
        let mut moment = self.drive.now;
        let next = |_| {
            let acceleration =
                if moment.time < profile.until { profile.first } else { profile.then };
            let acceleration = acceleration
                .min(self.drive.course.nodes[self.node_at(moment.distance)].acceleration);
            // A motion that has come to rest has ended.
            let has_ended = moment.speed == 0.0 && moment.time > 0.0;
            let wanted = if has_ended { 0.0 } else { moment.speed + acceleration * STEP };
            let allowed =
                self.at(moment.distance + wanted * STEP).max(moment.speed - hardest * STEP);
            moment = after_step(self.drive, moment, wanted.min(allowed).max(0.0));
            moment
        };
        (0..steps).map(next).collect()
    }

    /// `motion` from now, and then braking at the maximum deceleration: nothing is known of what
    /// comes after it.
    pub(super) fn ending_at_rest(&self, motion: Vec<Moment>) -> Forecast {
        let drive = self.drive;
        let is_moving_on = motion.last().is_some_and(|last| last.speed > 0.0);
        let mut last = Moment {
            acceleration: motion.first().map_or(0.0, |first| first.acceleration),
            ..drive.now
        };
        let mut moments = vec![last];
        let mut planned = motion.into_iter();
        while last.speed > 0.0 || (moments.len() == 1 && last.acceleration > 0.0) {
            let braked = (last.speed - drive.pace.firm().deceleration * STEP).max(0.0);
            last = planned.next().unwrap_or_else(|| after_step(drive, last, braked));
            moments.push(last);
        }
        let reason = if is_moving_on { StopReason::Horizon } else { StopReason::Obstacle };
        let own = self.stop.filter(|stop| stop.station <= last.station + AT_PLACE);
        Forecast { stop: Some(own.unwrap_or(Stop::new(last.station, reason))), moments }
    }

    fn at(&self, distance: f64) -> f64 {
        let room = (self.length - distance).max(0.0);
        self.speeds[self.node_at(distance)].min(self.drive.pace.firm().speed_to_stop_in(room))
    }

    fn node_at(&self, distance: f64) -> usize {
        self.drive.course.nodes.partition_point(|node| node.distance <= distance).saturating_sub(1)
    }
}

/// One step on from `from`, at `speed`.
fn after_step(drive: &Drive<'_>, from: Moment, speed: f64) -> Moment {
    let distance = from.distance + from.speed.midpoint(speed) * STEP;
    let acceleration = (speed - from.speed) / STEP;
    Moment {
        time: from.time + STEP,
        station: drive.course.station(distance),
        speed,
        acceleration,
        distance,
    }
}
