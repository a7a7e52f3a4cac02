//! The caller's stops and speed limits.

use laneplan::Point;
use pyo3::prelude::*;

use crate::convert::sequences::{Numbers, Pair};

/// A wish of the caller's. It lasts for as long as it is given. A place is (x, y).
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Request(pub laneplan::Request);

#[pymethods]
impl Request {
    /// The front bumper may not pass `place`, and stands within a metre before it.
    #[staticmethod]
    fn stop_at(place: Numbers<2>) -> Self {
        Self(laneplan::Request::StopAt(place.point()))
    }

    /// A limit in m/s: everywhere, or while any of the body is `between` two places. Zero stops the vehicle.
    #[staticmethod]
    #[pyo3(signature = (speed, between = None))]
    fn max_speed(speed: f64, between: Option<Pair<Numbers<2>, Numbers<2>>>) -> Self {
        Self(match between {
            Some(Pair(start, end)) => {
                laneplan::Request::MaxSpeedBetween(start.point(), end.point(), speed)
            }
            None => laneplan::Request::MaxSpeed(speed),
        })
    }

    /// The rear axle is to reach `place` no sooner than in `seconds`, and at `speed` if that is given.
    #[staticmethod]
    #[pyo3(signature = (place, seconds, speed = None))]
    fn arrive(place: Numbers<2>, seconds: f64, speed: Option<f64>) -> Self {
        Self(laneplan::Request::Arrive(place.point(), seconds, speed))
    }

    /// The rear axle is to be `between` two places, at a moment between two `times` from now, and between
    /// two `speeds`.
    #[staticmethod]
    fn appointment(
        between: Pair<Numbers<2>, Numbers<2>>,
        times: Numbers<2>,
        speeds: Numbers<2>,
    ) -> Self {
        let between = [between.0.point(), between.1.point()];
        Self(laneplan::Request::Appointment { between, times: times.0, speeds: speeds.0 })
    }

    fn __repr__(&self) -> String {
        use laneplan::Request::{Appointment, Arrive, MaxSpeed, MaxSpeedBetween, StopAt};
        let xy = |place: Point| (place.x, place.y);
        match self.0 {
            StopAt(place) => format!("Request.stop_at({:?})", xy(place)),
            MaxSpeed(speed) => format!("Request.max_speed({speed:?})"),
            MaxSpeedBetween(start, end, speed) => {
                format!("Request.max_speed({speed:?}, {:?})", [start, end].map(xy))
            }
            Arrive(place, seconds, None) => format!("Request.arrive{:?}", (xy(place), seconds)),
            Arrive(place, seconds, Some(speed)) => {
                format!("Request.arrive{:?}", (xy(place), seconds, speed))
            }
            Appointment { between, times, speeds } => {
                format!("Request.appointment{:?}", (between.map(xy), times, speeds))
            }
            ref other => format!("<Request: {other:?}>"),
        }
    }
}
