//! What a scenario has happen at given times, besides its objects: lights, requests and new goals.

use laneplan::lanelet_core::{Id, Turn, Waypoint};
use laneplan::path_core::check::check_range;
use laneplan::{Colour, Light, Point, Pose, Request};
use serde::{Deserialize, Serialize};

use crate::Error;

/// The largest time in a script, in seconds.
pub(crate) const MAX_TIME: f64 = 1e9;
/// Times are sums of tenths, so comparing them allows for rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

/// The states of one traffic light over time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LightScript {
    /// The id of its regulatory element.
    pub id: Id,
    /// Rows of time and state, in order. A state is `red`, `amber`, `green` or `unknown`, and then
    /// any green arrows, as in `red+left+straight`. Before the first, the light is not reported.
    pub phases: Vec<(f64, String)>,
}

impl LightScript {
    /// A light with these phases.
    pub fn new(id: Id, phases: &[(f64, &str)]) -> Self {
        Self { id, phases: phases.iter().map(|&(time, state)| (time, state.into())).collect() }
    }

    /// What it shows at `time`.
    pub fn at(&self, time: f64) -> Option<Light> {
        let begun = self.phases.partition_point(|(start, _)| *start <= time + ROUNDING);
        let (_, state) = self.phases[..begun].last()?;
        self.read(state)
    }

    fn read(&self, state: &str) -> Option<Light> {
        let mut words = state.split('+').map(|word| word.trim().to_lowercase());
        let colour = match words.next()?.as_str() {
            "red" => Colour::Red,
            "amber" => Colour::Amber,
            "green" => Colour::Green,
            "unknown" => Colour::Unknown,
            _ => return None,
        };
        words.try_fold(Light::new(self.id, colour), |light, word| match word.as_str() {
            "left" => Some(light.with_arrow(Turn::Left)),
            "straight" => Some(light.with_arrow(Turn::Straight)),
            "right" => Some(light.with_arrow(Turn::Right)),
            _ => None,
        })
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let mut earliest = -MAX_TIME;
        for (index, (time, state)) in self.phases.iter().enumerate() {
            let place = || format!("light {}, phase {}", self.id, index + 1);
            check_range("time", *time, earliest..=MAX_TIME)
                .map_err(|cause| Error::at(place(), cause))?;
            let known = "red, amber, green or unknown, with arrows as in red+left";
            if self.read(state).is_none() {
                return Err(Error::at(place(), format!("the state `{state:.40}` is not {known}")));
            }
            earliest = *time;
        }
        Ok(())
    }
}

/// A place on the map.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Spot {
    /// East, in metres.
    pub x: f64,
    /// North, in metres.
    pub y: f64,
}

impl From<Point> for Spot {
    fn from(point: Point) -> Self {
        Self { x: point.x, y: point.y }
    }
}

/// A request of the caller's, for a span of time. It has one of `stop_at`, `max_speed`, `arrive` and `appointment`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct RequestScript {
    /// A place that the front bumper may not pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_at: Option<Spot>,
    /// A speed limit, in m/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_speed: Option<f64>,
    /// The two places between which the limit holds. Without them it holds everywhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub between: Option<[Spot; 2]>,
    /// When to be at a place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrive: Option<Arrival>,
    /// A stretch to be in at a time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appointment: Option<AppointmentScript>,
    /// It is given from this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    /// It is given before this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
}

/// A place that the rear axle is not to reach before a time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Arrival {
    /// The place.
    pub at: Spot,
    /// Seconds from the start.
    pub time: f64,
    /// The speed to have there, in m/s.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
}

impl Arrival {
    /// An arrival from its parts.
    pub fn new(at: Point, time: f64, speed: Option<f64>) -> Self {
        Self { at: at.into(), time, speed }
    }
}

/// A stretch that the rear axle is to be in, at some moment between two times and at a speed between two.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AppointmentScript {
    /// Its ends.
    pub between: [Spot; 2],
    /// Seconds from the start.
    pub times: [f64; 2],
    /// In m/s.
    pub speeds: [f64; 2],
}

impl AppointmentScript {
    /// An appointment from its parts.
    pub fn new(between: [Point; 2], times: [f64; 2], speeds: [f64; 2]) -> Self {
        Self { between: between.map(Spot::from), times, speeds }
    }
}

impl RequestScript {
    /// The request, if it is given at `time`.
    pub fn at(&self, time: f64) -> Option<Request> {
        if is_within(self.from, self.until, time) { self.request(time) } else { None }
    }

    pub(crate) fn request(&self, time: f64) -> Option<Request> {
        let point = |spot: Spot| Point::new(spot.x, spot.y);
        let others = (self.stop_at, self.max_speed, self.between, self.arrive);
        if let Some(AppointmentScript { between, times, speeds }) = self.appointment {
            let appointment = Request::Appointment {
                between: between.map(point),
                times: times.map(|at| at - time),
                speeds,
            };
            return (others == (None, None, None, None)).then_some(appointment);
        }
        match others {
            (Some(spot), None, None, None) => Some(Request::StopAt(point(spot))),
            (None, Some(speed), None, None) => Some(Request::MaxSpeed(speed)),
            (None, Some(speed), Some([from, to]), None) => {
                Some(Request::MaxSpeedBetween(point(from), point(to), speed))
            }
            (None, None, None, Some(arrival)) => {
                Some(Request::Arrive(point(arrival.at), arrival.time - time, arrival.speed))
            }
            _ => None,
        }
    }

    pub(crate) fn validate(&self, number: usize) -> Result<(), Error> {
        let place = format!("request {number}");
        if self.request(0.0).is_none() {
            let needs =
                "it needs `stop_at`, `arrive`, `appointment`, or `max_speed` and perhaps `between`";
            return Err(Error::at(&place, needs));
        }
        check_range(
            "max_speed",
            self.max_speed.unwrap_or(0.0),
            0.0..=laneplan::path_core::MAX_SPEED,
        )
        .map_err(|cause| Error::at(&place, cause))?;
        check_span(&place, self.from, self.until)
    }
}

/// A goal that replaces the last one while the vehicle drives.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NewGoal {
    /// From this time.
    pub at: f64,
    /// East, in metres.
    pub x: f64,
    /// North, in metres.
    pub y: f64,
    /// The height of the road, where roads lie above one another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<f64>,
    /// In radians.
    pub yaw: f64,
}

impl NewGoal {
    /// A goal from the time `at`.
    pub fn new(at: f64, pose: Pose) -> Self {
        Self { at, x: pose.x, y: pose.y, z: None, yaw: pose.yaw }
    }

    /// Its position and heading.
    pub fn pose(&self) -> Pose {
        Pose::new(self.x, self.y, self.yaw)
    }

    pub(crate) fn waypoint(&self) -> Waypoint {
        waypoint(self.pose(), self.z)
    }
}

pub(crate) fn waypoint(pose: Pose, height: Option<f64>) -> Waypoint {
    height.map_or(pose.into(), |height| Waypoint::at_height(pose, height))
}

pub(crate) fn is_within(from: Option<f64>, until: Option<f64>, time: f64) -> bool {
    from.is_none_or(|from| time + ROUNDING >= from)
        && until.is_none_or(|until| time + ROUNDING < until)
}

/// Fails on a time that is out of range. A span that ends before it begins is empty, and gets a warning.
pub(crate) fn check_span(place: &str, from: Option<f64>, until: Option<f64>) -> Result<(), Error> {
    for time in from.into_iter().chain(until) {
        check_range("time", time, -MAX_TIME..=MAX_TIME).map_err(|cause| Error::at(place, cause))?;
    }
    Ok(())
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
