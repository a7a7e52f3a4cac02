//! The places ahead where the vehicle has to be slower, each with the braking that gets it there.

use path_core::{Path, Stop, StopKind, StopReason};

use crate::model::braking::Braking;
use crate::model::course::Course;
use crate::model::forecast::Moment;
use crate::model::pace::Pace;
use crate::model::resolve::PRECISION;

/// A bend that is taken at this multiple of its speed is an emergency: 1.5 times the lateral limit.
pub(crate) const SKID: f64 = 1.22;
/// Speeds within this factor of one another make one target, so that a long curve does not make many.
const SIMILAR: f64 = 1.02;
/// Late braking is this share of the way from the comfortable to the maximum deceleration.
const LATE: f64 = 0.7;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    pub distance: f64,
    pub speed: f64,
    pub braking: Braking,
    /// The deceleration that makes good a shortfall.
    pub hardest: f64,
}

impl Target {
    fn new(pace: &Pace, now: &Moment, distance: f64, speed: f64, is_vital: bool) -> Self {
        let suffices = |braking: Braking| {
            braking.distance(now.speed, now.acceleration, speed) <= distance + PRECISION
        };
        Self::with_braking(pace, distance, speed, pace.least_braking(is_vital, suffices))
    }

    pub(crate) fn with_braking(pace: &Pace, distance: f64, speed: f64, braking: Braking) -> Self {
        Self {
            distance,
            speed,
            braking,
            hardest: braking.peak().min(pace.emergency().deceleration),
        }
    }

    /// The same under a `disturbance` that speeds the vehicle up, in m/s²: its braking begins that much
    /// gentler, and may get that much harder, up to the maximum deceleration.
    pub(crate) fn against(mut self, disturbance: f64, pace: &Pace) -> Self {
        let deceleration = self.braking.deceleration;
        if deceleration <= pace.firm().deceleration {
            self.braking.deceleration = (deceleration - disturbance).max(deceleration / 2.0);
            self.hardest = (self.hardest + disturbance).min(pace.firm().peak()).max(self.hardest);
        }
        self
    }

    /// Standing at `stop`: with no emergency if its overrun allows that.
    pub(crate) fn for_stop(pace: &Pace, course: &Course, now: &Moment, stop: &Stop) -> Self {
        let distance = course.distance(stop.station);
        let reachable = pace.firm().distance(now.speed, now.acceleration, 0.0);
        let latest = match stop.kind {
            StopKind::ComfortOnly => reachable,
            _ => reachable.min(distance + stop.overrun),
        };
        let target = Self::new(pace, now, distance.max(latest), 0.0, true);
        // A gap is easier to take at the traffic's speed, so that is kept for as long as can be.
        let late = pace.gentle().towards(pace.firm(), LATE);
        if stop.reason == StopReason::LaneChangeWait && target.braking.peak() < late.peak() {
            return Self::with_braking(pace, target.distance, 0.0, late);
        }
        target
    }
}

/// Where the speed of `course` falls, and the limits of `path` beyond its end. The course is
/// lowered to the targets that stand for several of its nodes.
pub(crate) fn for_limits(
    pace: &Pace,
    path: &Path,
    course: &mut Course,
    now: &Moment,
) -> Vec<Target> {
    let beyond = path.limits().iter().filter(|limit| limit.stations.start > path.end());
    let mut targets: Vec<Target> = beyond
        .map(|limit| {
            Target::new(pace, now, course.distance(limit.stations.start), limit.speed, false)
        })
        .collect();
    let maximum = pace.firm();
    let nodes = &mut course.nodes;
    let mut kept: Option<(f64, f64)> = None;
    // Backwards, so that the targets hold their places on the road as the vehicle comes closer.
    for index in (1..nodes.len()).rev() {
        if nodes[index].distance <= 0.0 {
            break;
        }
        let node = nodes[index];
        if (node.speed..SIMILAR * node.speed).contains(&nodes[index - 1].speed) {
            // A level stretch before a slightly lower limit keeps its own speed.
            if nodes[index - 1].speed == node.speed
                || nodes[index.saturating_sub(2)].speed != nodes[index - 1].speed
            {
                nodes[index - 1].speed = node.speed;
                continue;
            }
        }
        let is_implied = kept.is_some_and(|(distance, speed)| {
            node.speed.powi(2)
                >= speed * speed + 2.0 * maximum.deceleration * (distance - node.distance)
        });
        if nodes[index - 1].speed < node.speed || is_implied {
            continue;
        }
        kept = Some((node.distance, node.speed));
        targets.push(Target::new(pace, now, node.distance, node.speed, false));
        if maximum.distance(now.speed, now.acceleration, SKID * node.cornering) > node.distance {
            targets.push(Target::new(pace, now, node.distance, SKID * node.cornering, true));
        }
    }
    targets
}
