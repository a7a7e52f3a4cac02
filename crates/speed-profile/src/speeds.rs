//! The speed at every point, worked in squares of speed, which are linear in distance.

use path_core::{PathPoint, SpeedLimit, TrajectoryPoint};

use crate::Params;

/// The speed on a path that has no limit at all, in m/s: 30 km/h.
const UNKNOWN_LIMIT: f64 = 8.33;
/// A vehicle that is to go on is given at least this speed, in m/s, since zero means a stop.
const STARTING_SPEED: f64 = 0.1;
/// A bend that would take this multiple of the lateral limit is an emergency.
const SKID_FACTOR: f64 = 1.5;
/// The vehicle cannot react within this many metres, so nothing closer sets the rate of braking.
const REACTION_DISTANCE: f64 = 0.05;

pub(crate) struct Profile<'a> {
    pub points: &'a [PathPoint],
    pub limits: &'a [SpeedLimit],
    /// The station of a point from which on the speed is zero.
    pub stop: f64,
    pub station: f64,
    pub speed: f64,
    pub params: &'a Params,
}

/// What is known about one point.
#[derive(Debug, Clone, Copy)]
struct Node {
    /// Metres ahead of the vehicle.
    distance: f64,
    /// The square of the highest speed.
    ceiling: f64,
    acceleration: f64,
}

impl Profile<'_> {
    pub(crate) fn solve(&self) -> Vec<TrajectoryPoint> {
        let mut nodes = self.nodes();
        if let (Some(node), Some(point)) = (nodes.last_mut(), self.points.last()) {
            // A stop beyond the path's end already slows the vehicle down.
            node.ceiling = node
                .ceiling
                .min(2.0 * self.params.deceleration * (self.stop - point.station).max(0.0));
        }
        let braking = self.braking(&nodes);
        for i in (1..nodes.len()).rev() {
            let room = nodes[i].distance - nodes[i - 1].distance;
            nodes[i - 1].ceiling =
                nodes[i - 1].ceiling.min(nodes[i].ceiling + 2.0 * self.params.deceleration * room);
        }
        let start = self.speed * self.speed;
        let (mut square, mut at) = (start, 0.0);
        let speeds = self.points.iter().zip(nodes).map(|(point, node)| {
            if node.distance > 0.0 {
                let gained = square + 2.0 * node.acceleration * (node.distance - at);
                (square, at) = (
                    gained.min(node.ceiling).max(start - 2.0 * braking * node.distance),
                    node.distance,
                );
            }
            let is_stopped = point.station >= self.stop || self.station >= self.stop;
            let least = STARTING_SPEED.min(node.ceiling.sqrt());
            TrajectoryPoint::new(point, if is_stopped { 0.0 } else { square.sqrt().max(least) })
        });
        speeds.collect()
    }

    fn nodes(&self) -> Vec<Node> {
        let Params { max_speed, max_lateral_acceleration, acceleration, .. } = *self.params;
        let top = if self.limits.is_empty() { max_speed.min(UNKNOWN_LIMIT) } else { max_speed };
        let (mut walked, mut previous) = (0.0, self.points[0].position);
        let node = |point: &PathPoint| {
            walked += (point.position - previous).norm();
            previous = point.position;
            let ceiling = (top * top).min(max_lateral_acceleration / point.curvature.abs());
            Node {
                distance: walked,
                ceiling: if point.station >= self.stop { 0.0 } else { ceiling },
                acceleration,
            }
        };
        let mut nodes: Vec<Node> = self.points.iter().map(node).collect();
        let after = self.index_from(self.station).clamp(1, nodes.len() - 1);
        let (from, to) = (&self.points[after - 1], &self.points[after]);
        let u = (self.station - from.station) / (to.station - from.station);
        let vehicle =
            nodes[after - 1].distance + (nodes[after].distance - nodes[after - 1].distance) * u;
        nodes.iter_mut().for_each(|node| node.distance -= vehicle);
        for limit in self.limits {
            // From the last point at or before its start, so that it holds between points too.
            let first = self
                .points
                .partition_point(|p| p.station <= limit.stations.start)
                .saturating_sub(1);
            let end = self.index_from(limit.stations.end);
            let is_outside = limit.stations.start > self.points[nodes.len() - 1].station
                || limit.stations.end <= self.station;
            for node in nodes.iter_mut().take(end + 1).skip(first).filter(|_| !is_outside) {
                node.ceiling = node.ceiling.min(limit.speed * limit.speed);
                node.acceleration =
                    node.acceleration.min(limit.acceleration.unwrap_or(acceleration));
            }
        }
        nodes
    }

    /// The gentlest steady braking that meets everything ahead, within what each thing is worth.
    fn braking(&self, nodes: &[Node]) -> f64 {
        let Params {
            deceleration,
            max_deceleration,
            emergency_deceleration,
            max_lateral_acceleration,
            ..
        } = *self.params;
        let start = self.speed * self.speed;
        let mut braking = deceleration;
        for (point, node) in self
            .points
            .iter()
            .zip(nodes)
            .filter(|(_, node)| node.distance > 0.0 && node.ceiling < start)
        {
            let needed =
                |square: f64| (start - square) / (2.0 * node.distance.max(REACTION_DISTANCE));
            let vital = if point.station >= self.stop {
                0.0
            } else {
                SKID_FACTOR * max_lateral_acceleration / point.curvature.abs()
            };
            braking = braking
                .max(needed(node.ceiling).min(max_deceleration))
                .max(needed(vital).min(emergency_deceleration));
        }
        braking
    }

    fn index_from(&self, station: f64) -> usize {
        self.points.partition_point(|point| point.station < station)
    }
}
