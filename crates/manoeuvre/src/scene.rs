//! What one cycle knows about the road and the vehicle on it.

use std::cell::OnceCell;
use std::ops::Range;

use drivable_area::{DrivableArea, Edge};
use path_core::{Constraints, Error, Path, Pose, Side, StopReason, Vehicle, VehicleState};
use shift_line::Lateral;
use speed_profile::{Braking, Forecast, Moment, Pace};

use crate::params::Rules;

/// Metres between the points of a path that is only forecast on.
pub(crate) const FORECAST_SPACING: f64 = 2.0;
/// A body within this many metres of its lane's line may be on either side of it: the controller's error.
pub const AT_LINE: f64 = 0.1;
/// A vehicle no more than this many metres out of its place is in nobody's way.
pub const IN_LANE: f64 = 0.25;
/// The optimiser keeps this many seconds of its trajectory as they are, and its knots this many metres more.
const FIXED_TIME: f64 = 0.5;
const FIXED_KNOTS: f64 = 1.5;
/// The jerk with which brakes can be counted on to bite, in m/s³.
const BITE: f64 = 5.0;
/// Metres over which the speed along the reference line is forecast.
const FREE_RUN_LENGTH: f64 = 400.0;

/// The forecast along the reference line with no stop, worked out if a cycle needs it.
pub type FreeRun = OnceCell<Option<Forecast>>;

#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Scene<'a> {
    pub area: &'a DrivableArea,
    pub vehicle: &'a Vehicle,
    pub pace: &'a Pace,
    pub rules: &'a Rules,
    /// Those of the map and the caller.
    pub constraints: &'a Constraints,
    pub station: f64,
    pub speed: f64,
    pub acceleration: f64,
    pub is_standing: bool,
    /// Where a move has to have ended: at the goal, or where the vehicle will be held before that.
    pub end: f64,
    /// The vehicle's real offset, and the tangent of its angle to the reference line.
    pub lateral: Lateral,
    /// Whether comfort is given up: gaps shrink to a squeeze's, and lines to what can be steered.
    pub is_cramped: bool,
    free_run: &'a FreeRun,
}

#[doc(hidden)]
impl<'a> Scene<'a> {
    pub fn new(
        area: &'a DrivableArea,
        pace: &'a Pace,
        rules: &'a Rules,
        constraints: &'a Constraints,
        (state, station): (&VehicleState, f64),
        free_run: &'a FreeRun,
    ) -> Self {
        // A stop sign holds the vehicle for a moment only, and would otherwise rule a move out for good.
        let held = constraints.stops().iter().find(|stop| stop.reason != StopReason::StopSign);
        let Moment { speed, acceleration, .. } = Moment::of(station, state);
        Self {
            area,
            vehicle: pace.vehicle(),
            pace,
            rules,
            constraints,
            station,
            speed,
            acceleration,
            is_standing: state.is_standing(),
            end: held.map_or(f64::MAX, |stop| stop.station).min(area.route().goal()),
            lateral: lateral(area.route().reference_line(), station, state.pose),
            is_cramped: false,
            free_run,
        }
    }

    /// The same, with the vehicle standing at `station`.
    pub fn standing_at(&self, station: f64) -> Self {
        Self { station, speed: 0.0, acceleration: 0.0, is_standing: true, ..*self }
    }

    pub fn with_rules(&self, rules: &'a Rules) -> Self {
        Self { rules, ..*self }
    }

    pub fn cramped(&self) -> Self {
        Self { is_cramped: true, ..*self }
    }

    pub fn line(&self) -> &'a Path {
        self.area.route().reference_line()
    }

    pub fn now(&self) -> Moment {
        Moment::now(self.station, self.speed, self.acceleration)
    }

    /// The first station at which a new shift may start.
    pub fn earliest_start(&self) -> f64 {
        let timing = &self.rules.shape.longitudinal;
        self.station + (timing.prepare_time * self.speed).max(timing.min_prepare_distance)
    }

    /// The first station from which the later stages can follow a path that changes now.
    pub fn first_change(&self) -> f64 {
        self.station
            + (FIXED_TIME * self.speed + FIXED_KNOTS.min(self.speed))
                .max(self.rules.shape.longitudinal.min_prepare_distance)
    }

    /// The stations that the body covers while the rear axle is within `stations`.
    pub fn covered(&self, stations: &Range<f64>) -> Range<f64> {
        stations.start - self.vehicle.rear()..stations.end + self.vehicle.front()
    }

    /// The least distance out to an edge, beside the body with its rear axle at `station`.
    pub fn edge_beside(&self, edge: Edge, side: Side, station: f64) -> f64 {
        self.area.distance_to(edge, side, self.covered(&(station..station)))
    }

    /// How far the body reaches to `side` of the rear axle's course, anywhere in `stations`. On the
    /// outside of a bend its corners stand out.
    pub fn half_width(&self, side: Side, stations: &Range<f64>) -> f64 {
        let points = self.line().stretch(stations.clone()).iter();
        let outwards = points.fold(0.0, |most, point| (-side.sign() * point.curvature).max(most));
        self.vehicle.extent(side)
            + outwards * self.vehicle.front().max(self.vehicle.rear()).powi(2) / 2.0
    }

    /// By how much the lane is wider than the body needs, with the rear axle at `station`.
    pub fn spare_width(&self, station: f64) -> f64 {
        let here = self.covered(&(station..station));
        Side::BOTH
            .iter()
            .map(|&side| self.edge_beside(Edge::Lane, side, station) - self.half_width(side, &here))
            .sum()
    }

    /// The reference line over `stations`, with the limits of the route and the given constraints.
    pub fn reference(&self, stations: Range<f64>, spacing: f64) -> Result<Path, Error> {
        let mut path = self.line().resampled(stations.clone(), spacing)?;
        self.area.route().speed_limits(stations).try_for_each(|limit| path.add_limit(limit))?;
        path.constrain(self.constraints);
        Ok(path)
    }

    /// The highest speed that the vehicle is forecast to have along `stations`, if nothing stops it.
    pub fn expected_speed(&self, stations: &Range<f64>) -> f64 {
        let Some(forecast) = self.free_run.get_or_init(|| self.forecast_free_run()) else {
            return self.speed;
        };
        let places = [0.0, 0.5, 1.0]
            .map(|u| stations.start + (stations.end - stations.start).min(FREE_RUN_LENGTH) * u);
        places
            .iter()
            .filter_map(|&station| forecast.at_station(station))
            .fold(0.0, |most, moment| moment.speed.max(most))
    }

    fn forecast_free_run(&self) -> Option<Forecast> {
        let stations = self.station - FORECAST_SPACING
            ..(self.station + FREE_RUN_LENGTH).min(self.line().end()).max(self.station + 1.0);
        let mut path =
            self.line().resampled(stations.clone(), 2.0 * FORECAST_SPACING).ok()?.open_ended();
        let limits = self
            .area
            .route()
            .speed_limits(stations)
            .chain(self.constraints.limits().iter().cloned());
        limits.into_iter().try_for_each(|limit| path.add_limit(limit)).ok()?;
        self.pace.forecast(&path, self.now(), &[]).ok()
    }

    /// The braking for yielding.
    pub fn gentle(&self) -> Braking {
        let limits = &self.rules.constraints.longitudinal;
        self.pace.gentle().at_most(-limits.nominal_deceleration, limits.nominal_jerk)
    }

    /// The braking for reaching a shift's speed.
    pub fn firm(&self) -> Braking {
        let limits = &self.rules.constraints.longitudinal;
        if self.rules.constraints.use_constraints_for_decel {
            return self.gentle();
        }
        self.pace.firm().at_most(-limits.max_deceleration, limits.max_jerk)
    }

    /// The first station at which the vehicle can be down to `speed` with `braking`.
    pub fn slowed_by(&self, braking: Braking, speed: f64) -> f64 {
        self.station + braking.distance(self.speed, self.acceleration, speed)
    }

    /// The first station at which it can be relied on to stand at all: its brakes take time to bite.
    pub fn hard_stop(&self) -> f64 {
        self.slowed_by(self.pace.emergency().at_most(f64::MAX, BITE), 0.0)
    }

    /// The first station at which the vehicle can stand with no emergency.
    pub fn first_stop(&self) -> f64 {
        self.slowed_by(self.pace.firm(), 0.0)
    }
}

fn lateral(line: &Path, station: f64, pose: Pose) -> Lateral {
    let (beside, mut lateral) = (line.at(station), Lateral::default());
    lateral.offset = (pose.position() - beside.position).dot(&beside.normal());
    lateral.slope =
        beside.direction.perp(&pose.direction()) / beside.direction.dot(&pose.direction()).max(0.1);
    lateral
}
