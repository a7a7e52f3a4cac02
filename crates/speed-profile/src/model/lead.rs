//! Following something that moves along the path ahead.

use path_core::STATIONARY_SPEED;

use crate::model::course::Course;
use crate::model::forecast::Moment;
use crate::model::pace::{Pace, REACTION_TIME};
use crate::model::targets::Target;

/// The gains on the error of the gap, in 1/s², and on the difference in speed, in 1/s. With a time
/// gap of 2 s, an error dies away without overshoot in about five seconds.
const GAP_GAIN: f64 = 0.1;
const SPEED_GAIN: f64 = 0.5;
/// A gap that is merely short is regained with this share of the comfortable deceleration.
const REGAINING: f64 = 0.5;
/// One lead is beyond another if it is this many metres further on.
const APART: f64 = 4.0;

/// Those of `leads` that matter: in a column, only the nearest and any that are slower.
pub(crate) fn relevant_leads(leads: &[Lead]) -> Vec<&Lead> {
    let in_path = leads.iter().filter(|lead| lead.track[0].time <= 0.0 && !lead.is_extrapolated);
    let nearest = in_path.min_by(|a, b| a.track[0].station.total_cmp(&b.track[0].station));
    leads
        .iter()
        .filter(|lead| nearest.is_none_or(|nearest| !lead.is_screened_by(nearest)))
        .collect()
}

/// Something ahead that the vehicle stays behind.
#[derive(Debug, Clone, PartialEq)]
pub struct Lead {
    /// At least one, in order of time. Before and after them it keeps its speed.
    pub(crate) track: Vec<LeadState>,
    /// The time from which it is followed, and that at which it leaves the path.
    pub(crate) from: f64,
    pub(crate) until: f64,
    /// Whether only an extrapolated prediction brings it into the path, which is no reason to brake
    /// hard.
    pub(crate) is_extrapolated: bool,
}

/// A lead at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LeadState {
    pub time: f64,
    /// The rear axle's station at which the bumper would touch it.
    pub station: f64,
    /// Along the path.
    pub speed: f64,
}

/// What a lead asks of the vehicle at one moment.
pub(crate) struct Following {
    /// The acceleration to aim for, and how fast that may fall.
    pub acceleration: f64,
    pub jerk: f64,
    /// Where the vehicle has to be able to stand, should the lead brake hard.
    pub last_resort: Target,
}

impl Lead {
    /// A lead at a steady `speed`, which the bumper would touch now with the rear axle at `station`.
    pub fn steady(station: f64, speed: f64) -> Self {
        Self {
            track: vec![LeadState { time: 0.0, station, speed }],
            from: 0.0,
            until: f64::INFINITY,
            is_extrapolated: false,
        }
    }

    /// The same, leaving the path after `time` seconds.
    #[must_use]
    pub fn until(self, time: f64) -> Self {
        Self { until: time, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), path_core::Error> {
        for state in &self.track {
            Moment::now(state.station, state.speed, 0.0).validate()?;
        }
        Ok(())
    }

    /// Its station and speed at `time`.
    pub(crate) fn at(&self, time: f64) -> (f64, f64) {
        let next = self.track.partition_point(|state| state.time <= time);
        let from = self.track[next.saturating_sub(1)];
        let to = self.track[next.min(self.track.len() - 1)];
        if to.time <= from.time {
            return (from.station + from.speed * (time - from.time), from.speed);
        }
        let u = (time - from.time) / (to.time - from.time);
        (from.station + (to.station - from.station) * u, from.speed + (to.speed - from.speed) * u)
    }

    /// Whether it stays beyond `nearer` and is no slower, so that it asks nothing more of the vehicle.
    fn is_screened_by(&self, nearer: &Self) -> bool {
        let is_beyond = |time: f64| {
            let (station, speed) = self.at(time);
            let (nearer_station, nearer_speed) = nearer.at(time);
            station > nearer_station + APART && speed >= nearer_speed - STATIONARY_SPEED
        };
        let mut times = self.track.iter().chain(&nearer.track).map(|state| state.time);
        self.until <= nearer.until && times.all(is_beyond)
    }

    /// What it asks at `moment`: `None` once it has left.
    pub(crate) fn following(
        &self,
        pace: &Pace,
        course: &Course,
        moment: &Moment,
    ) -> Option<Following> {
        if moment.time < self.from || moment.time > self.until {
            return None;
        }
        let params = &pace.params;
        let (station, speed) = self.at(moment.time);
        let touch = course.distance(station);
        let speed = speed.max(0.0);
        let gap = touch - moment.distance - params.obstacle_stop_distance;
        let closing = moment.speed - speed;
        let settling = GAP_GAIN * (gap - params.time_gap * moment.speed) - SPEED_GAIN * closing;
        // The steady braking that matches its speed with half the time gap left, or half of what there is.
        let room =
            (gap - params.time_gap * speed / 2.0).max((touch - moment.distance) / 2.0).max(0.1);
        let needed = (closing.max(0.0).powi(2) / (2.0 * room)).min(pace.firm().deceleration);
        let comfortable = pace.gentle();
        let maximum = pace.firm();
        let last_room = (touch - moment.distance - params.min_obstacle_distance).max(0.1);
        let avoiding = closing.max(0.0).powi(2) / (2.0 * last_room);
        let is_emergency = avoiding > maximum.deceleration && !self.is_extrapolated;
        // One that is stationary is not followed but stopped for, so that the vehicle does not creep.
        let acceleration = if speed < STATIONARY_SPEED {
            f64::INFINITY
        } else if is_emergency {
            -avoiding.min(pace.emergency().deceleration)
        } else if needed > comfortable.deceleration {
            -needed
        } else {
            settling
                .max(-(needed + REGAINING * comfortable.deceleration).min(comfortable.deceleration))
        };
        let jerk = if is_emergency {
            pace.emergency().jerk
        } else if needed > comfortable.deceleration {
            maximum.jerk
        } else {
            comfortable.jerk
        };
        let stands =
            touch + pace.lead_stop(speed) + speed * (self.track[0].time - moment.time).max(0.0);
        let distance = stands - params.min_obstacle_distance - REACTION_TIME * moment.speed;
        Some(Following {
            acceleration,
            jerk,
            last_resort: if self.is_extrapolated {
                Target::with_braking(pace, distance, 0.0, maximum)
            } else {
                Target {
                    distance,
                    speed: 0.0,
                    braking: pace.hard(),
                    hardest: pace.emergency().deceleration,
                }
            },
        })
    }
}
