//! The four states, and the stop in each.

use lanelet_core::{Id, Map, Route};
use path_core::check::{Validate, check_range};
use path_core::{
    MAX_COORDINATE, Misuse, Stop, StopReason, Subject, Trajectory, Vehicle, VehicleState,
};

use crate::beside::Beside;
use crate::stretches::{Stretch, closed_stretches};

/// Within this many metres of its stop, the vehicle is at it.
const STOP_TOLERANCE: f64 = 0.5;

path_core::parameters! {
    /// Where to stop.
    pub struct Params {
        /// From the front bumper to the closed lanelet, in metres.
        stop_margin: f64 = 1.5, (0.0..=100.0);
    }
}

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the vehicle or its state is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The route is from another map, which has this lanelet.
    #[error("the route's lanelet {0} is not in the map")]
    ForeignRoute(Id),
}

/// How the vehicle stands towards the next closed lanelet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum State {
    /// None lies between it and its goal.
    #[default]
    Init,
    /// It will stop `stop_margin` before one.
    Approaching,
    /// It is closer than that, or partly inside, and stops at once.
    Inside,
    /// It has stopped, and is held there until a driver takes it elsewhere.
    Stopped,
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Output {
    /// The state after this cycle.
    pub state: State,
    /// The closed lanelet that it is about.
    pub lanelet: Option<Id>,
    /// Where to stop.
    pub stop: Option<Stop>,
    /// Whether the driver has to take over.
    pub takeover_request: bool,
    /// How the stage has been called wrongly. The stop may then be in the wrong place.
    pub misuse: Option<Misuse>,
}

impl Output {
    /// Whether the driver has to take over, given the cycle's `trajectory`. The stop may have been
    /// moved back out of a junction, and the vehicle then stands there for good.
    pub fn needs_takeover(&self, trajectory: &Trajectory) -> bool {
        let is_held = trajectory.points.iter().all(|point| point.speed == 0.0);
        self.takeover_request
            || (is_held
                && trajectory.stop.is_some_and(|stop| stop.reason == StopReason::NoDrivableLane))
    }
}

/// The no-drivable-lane stage for one route.
///
/// ```
/// # use no_drivable_lane::lanelet_core::{Lanelet, LineString, Map, Route};
/// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// # let mut closed = Lanelet::new(1, line(1.75), line(-1.75));
/// # closed.no_drivable_lane = true;
/// # let map = Map::new(vec![closed], vec![])?;
/// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
/// use no_drivable_lane::path_core::{Pose, Vehicle, VehicleState};
/// use no_drivable_lane::{NoDrivableLane, State};
///
/// // A vehicle that finds itself in a closed lanelet stops where it is.
/// let mut stage = NoDrivableLane::new(&map, &route, Vehicle::default(), Default::default())?;
/// let output = stage.plan(&VehicleState::new(Pose::new(30.0, 0.0, 0.0), 5.0), 30.0)?;
/// assert_eq!((output.state, output.stop.map(|stop| stop.station)), (State::Inside, Some(30.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct NoDrivableLane {
    route: Route,
    is_on_map: bool,
    stretches: Vec<Stretch>,
    beside: Option<Beside>,
    vehicle: Vehicle,
    params: Params,
    last: Output,
}

impl NoDrivableLane {
    /// Finds the closed lanelets that the vehicle would touch on its way to the route's goal.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range, or the route is from another map.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        vehicle.validate()?;
        if let Some(id) = route.missing_from(map) {
            return Err(Error::ForeignRoute(id));
        }
        let mut stretches = closed_stretches(map, route, &vehicle);
        let beside = Beside::new(map, stretches.iter().map(|stretch| stretch.lanelet).collect());
        let reach = route.goal().max(route.start()) + vehicle.front();
        stretches.retain(|stretch| stretch.entry.is_none_or(|entry| entry < reach));
        Ok(Self {
            route: route.clone(),
            is_on_map: route.lies_on(map),
            stretches,
            beside,
            vehicle,
            params,
            last: Output::default(),
        })
    }

    /// One cycle, with the rear axle at `station` on the route.
    ///
    /// # Errors
    /// If the state or the station is malformed. The stage is then as it was.
    pub fn plan(&mut self, state: &VehicleState, station: f64) -> Result<Output, Error> {
        state.validate()?;
        check_range("station", station, -MAX_COORDINATE..=MAX_COORDINATE)?;
        let tail = station - self.vehicle.rear();
        let next =
            self.stretches.partition_point(|stretch| stretch.exit.is_some_and(|exit| exit <= tail));
        let holding = self.beside.as_ref().and_then(|all| all.holding(&self.vehicle, state.pose));
        let inside = holding.map(|lanelet| Stretch { lanelet, entry: None, exit: None });
        let stretch = inside.or(self.stretches.get(next).copied());
        self.last = stretch.map_or_else(Output::default, |s| self.facing(s, state, station));
        self.last.misuse = if self.is_on_map {
            Misuse::of_station(self.route.reference_line(), state.pose, station)
        } else {
            Some(Misuse::OtherMap)
        };
        Ok(self.last.clone())
    }

    /// Stops by `params` from the next cycle on, and keeps its state.
    ///
    /// # Errors
    /// If a parameter is out of range. The stage is then as it was.
    pub fn set_params(&mut self, params: Params) -> Result<(), Error> {
        params.check()?;
        self.params = params;
        Ok(())
    }

    /// Forgets the state.
    pub fn reset(&mut self) {
        self.last = Output::default();
    }

    fn facing(&self, stretch: Stretch, vehicle: &VehicleState, station: f64) -> Output {
        let line =
            stretch.entry.map(|entry| entry - self.vehicle.front() - self.params.stop_margin);
        let is_before = |slack: f64| line.is_some_and(|line| station < line + slack);
        let previous =
            if self.last.lanelet == Some(stretch.lanelet) { self.last.state } else { State::Init };
        let state = match previous {
            State::Stopped if !is_before(-2.0 * STOP_TOLERANCE) => State::Stopped,
            State::Approaching | State::Inside
                if vehicle.is_standing() && !is_before(-STOP_TOLERANCE) =>
            {
                State::Stopped
            }
            State::Approaching if is_before(STOP_TOLERANCE.min(self.params.stop_margin)) => {
                State::Approaching
            }
            _ if is_before(0.0) => State::Approaching,
            _ => State::Inside,
        };
        let stop = match (line, self.last.stop) {
            (Some(line), _) if state == State::Approaching => line,
            (_, Some(held)) if previous == state => held.station.min(station),
            _ => station,
        };
        let stop = Stop::new(stop, StopReason::NoDrivableLane);
        Output {
            state,
            lanelet: Some(stretch.lanelet),
            stop: Some(stop.about(Subject::Lanelet(stretch.lanelet))),
            takeover_request: state == State::Stopped,
            misuse: None,
        }
    }
}
