//! A path in metres from the vehicle, with the highest speed and acceleration on each segment.

use path_core::{Path, PathPoint};

use crate::model::pace::Pace;

/// The speed on a path that has no limit at all, in m/s: 30 km/h.
const UNKNOWN_LIMIT: f64 = 8.33;
/// At this speed, in m/s, the vehicle can wait for its wheels: the steering rate slows it no further.
const MANOEUVRING_SPEED: f64 = 1.0;

/// One point of the path, and what holds from it to the next.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub station: f64,
    /// Metres ahead of the vehicle.
    pub distance: f64,
    pub speed: f64,
    /// The speed that the bend alone allows.
    pub cornering: f64,
    /// The speed that the steering rate alone allows.
    pub steering: f64,
    pub acceleration: f64,
}

/// Where a path has been moved sideways in a bend, a station is not a metre.
#[derive(Debug, Clone)]
pub(crate) struct Course {
    /// At least two.
    pub nodes: Vec<Node>,
    /// Nodes for each metre, if they are evenly spaced.
    density: f64,
}

impl Course {
    /// The course of a vehicle at `station`.
    pub(crate) fn new(pace: &Pace, path: &Path, station: f64) -> Self {
        let params = &pace.params;
        let points = path.points();
        let top = top_speed(pace, path);
        let swerves: Vec<_> =
            path.limits().iter().filter(|limit| limit.lateral_acceleration.is_some()).collect();
        let mut walked = 0.0;
        let nodes = points.iter().enumerate().map(|(index, from)| {
            let to = points.get(index + 1).unwrap_or(from);
            let distance = walked;
            let length = (to.position - from.position).norm();
            walked += length.max(1e-9);
            let lateral = swerves
                .iter()
                .filter(|limit| {
                    limit.stations.start <= to.station && from.station < limit.stations.end
                })
                .filter_map(|limit| limit.lateral_acceleration)
                .fold(params.max_lateral_acceleration, f64::max);
            let cornering = (lateral / from.curvature.abs().max(to.curvature.abs())).sqrt();
            let steering = steerable(pace, from, to, length);
            let speed = top.min(cornering).min(steering);
            Node {
                station: from.station,
                distance,
                speed,
                cornering,
                steering,
                acceleration: params.acceleration,
            }
        });
        let middle = &points[points.len() / 2 - 1..];
        let density = 1.0 / (middle[1].station - middle[0].station);
        let mut course = Self { nodes: nodes.collect(), density };
        let vehicle = course.distance(station);
        for node in &mut course.nodes {
            node.distance -= vehicle;
        }
        for limit in path
            .limits()
            .iter()
            .filter(|limit| limit.stations.end > station && limit.stations.start <= path.end())
        {
            let first = course.nodes.partition_point(|node| node.station <= limit.stations.start);
            let within = course.nodes[first.saturating_sub(1)..].iter_mut();
            for node in within.take_while(|node| node.station < limit.stations.end) {
                node.speed = node.speed.min(limit.speed);
                node.acceleration = node.acceleration.min(limit.acceleration.unwrap_or(f64::MAX));
            }
        }
        course
    }

    /// The metres from the vehicle to `station`.
    #[inline]
    pub(crate) fn distance(&self, station: f64) -> f64 {
        self.convert(station, |node| (node.station, node.distance))
    }

    /// The station that is `distance` metres from the vehicle.
    #[inline]
    pub(crate) fn station(&self, distance: f64) -> f64 {
        self.convert(distance, |node| (node.distance, node.station))
    }

    /// The metres from the vehicle to the path's end.
    pub(crate) fn length(&self) -> f64 {
        self.nodes[self.nodes.len() - 1].distance
    }

    /// The index of the first node whose `key` is over `value`. Most paths are evenly spaced, so a
    /// guess goes before the search.
    #[inline]
    fn first_beyond(&self, value: f64, key: impl Fn(&Node) -> f64) -> usize {
        let nodes = &self.nodes;
        let second = key(&nodes[1]);
        let guess = ((value - second) * self.density + 2.0) as u32 as usize;
        match nodes.get(guess.wrapping_sub(1)..) {
            Some([before, after, ..]) if key(before) <= value && value < key(after) => guess,
            _ if value >= key(&nodes[nodes.len() - 1]) => nodes.len(),
            _ => nodes.partition_point(|node| key(node) <= value),
        }
    }

    /// Linear between nodes, and one to one beyond the ends.
    #[inline]
    fn convert(&self, value: f64, pair: impl Fn(&Node) -> (f64, f64)) -> f64 {
        let next = self.first_beyond(value, |node| pair(node).0);
        let from = pair(&self.nodes[next.saturating_sub(1)]);
        let to = pair(&self.nodes[next.min(self.nodes.len() - 1)]);
        from.1
            + (value - from.0) * if to.0 > from.0 { (to.1 - from.1) / (to.0 - from.0) } else { 1.0 }
    }
}

/// The highest speed on `path`, whatever its limits and bends.
pub(crate) fn top_speed(pace: &Pace, path: &Path) -> f64 {
    let max_speed = pace.params.max_speed;
    if path.limits().is_empty() { max_speed.min(UNKNOWN_LIMIT) } else { max_speed }
}

/// The speed at which the wheels turn at their highest rate along a segment.
#[inline]
fn steerable(pace: &Pace, from: &PathPoint, to: &PathPoint, length: f64) -> f64 {
    let [before, after] = [from, to].map(|point| point.curvature * pace.vehicle.wheel_base);
    let turn = (after - before).abs() / (1.0 + before.midpoint(after).powi(2));
    if turn > 0.0 {
        (pace.params.max_steering_rate * length / turn).max(MANOEUVRING_SPEED)
    } else {
        f64::INFINITY
    }
}
