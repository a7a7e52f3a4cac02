//! What one cycle knows about the road and the vehicle on it.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use drivable_area::{DrivableArea, Edge};
use path_core::check::{Validate, check_range, check_time};
use path_core::{
    Constraints, Error, MAX_COORDINATE, Path, Side, Stop, StopReason, Vehicle, VehicleState,
};
use shift_line::Lateral;
use speed_profile::{Braking, Forecast, Moment, Pace};

use crate::obstacle::Obstacle;
use crate::params::Rules;
use crate::tier::{Limits, Tier};
use crate::traffic::Traffic;

/// Metres over which the speed along the reference line is forecast, and between the points of that.
const FREE_RUN_LENGTH: f64 = 400.0;
const FREE_RUN_SPACING: f64 = 4.0;

/// One cycle on one leg of a route. Cloning it is cheap.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Scene<'a> {
    pub(crate) area: &'a DrivableArea,
    pub(crate) rules: &'a Rules,
    pub(crate) constraints: &'a Constraints,
    pub(crate) traffic: Traffic<'a>,
    pub(crate) pace: &'a Pace,
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) obstacles: &'a [Obstacle],
    pub(crate) state: VehicleState,
    pub(crate) now: Moment,
    /// The vehicle's real offset, and the tangent of its angle to the reference line.
    pub(crate) lateral: Lateral,
    pub(crate) tier: Tier,
    pub(crate) limits: Limits,
    /// The forecast along the reference line with no stop, worked out if the cycle needs it.
    free_run: Rc<OnceCell<Option<Forecast>>>,
}

impl<'a> Scene<'a> {
    /// A scene with no obstacles, at the nominal tier. `constraints` are those of the map and the caller.
    ///
    /// # Errors
    /// If a rule, the time, the state or the station is out of range. The objects are checked by
    /// [`evaluate`](crate::evaluate), and a selector lists a candidate that it refuses as not evaluated.
    pub fn new(
        area: &'a DrivableArea,
        rules: &'a Rules,
        constraints: &'a Constraints,
        traffic: Traffic<'a>,
        state: VehicleState,
        station: f64,
    ) -> Result<Self, Error> {
        rules.check()?;
        state.validate()?;
        check_time(traffic.time, None)?;
        check_range("station", station, -MAX_COORDINATE..=MAX_COORDINATE)?;
        let pace = traffic.speed_profile.pace();
        let now = Moment::of(station, &state);
        let beside = area.route().reference_line().at(station);
        let heading = state.pose.direction();
        let mut lateral = Lateral::default();
        lateral.offset = (state.pose.position() - beside.position).dot(&beside.normal());
        lateral.slope = beside.direction.perp(&heading) / beside.direction.dot(&heading).max(0.1);
        Ok(Self {
            area,
            rules,
            constraints,
            traffic,
            pace,
            vehicle: pace.vehicle(),
            obstacles: &[],
            state,
            now,
            lateral,
            tier: Tier::Nominal,
            limits: Tier::Nominal.limits(rules, pace, now),
            free_run: Rc::default(),
        })
    }

    /// The same with `obstacles`, which have to be in order of their holds.
    #[must_use]
    pub fn with_obstacles(&self, obstacles: &'a [Obstacle]) -> Self {
        Self { obstacles, ..self.clone() }
    }

    /// The same at another tier.
    #[must_use]
    pub fn at_tier(&self, tier: Tier) -> Self {
        Self { tier, limits: tier.limits(self.rules, self.pace, self.now), ..self.clone() }
    }

    /// The same with the vehicle standing at `station`, to try what it could do from there.
    #[must_use]
    pub fn standing_at(&self, station: f64) -> Self {
        let state = VehicleState::new(self.line().at(station).pose(), 0.0);
        let now = Moment::now(station, 0.0, 0.0);
        Self { state, now, lateral: Lateral::default(), ..self.clone() }.at_tier(self.tier)
    }

    /// The road.
    pub fn area(&self) -> &'a DrivableArea {
        self.area
    }

    /// The leg's reference line.
    pub fn line(&self) -> &'a Path {
        self.area.route().reference_line()
    }

    /// What shapes and checks a move.
    pub fn rules(&self) -> &'a Rules {
        self.rules
    }

    /// The constraints of the map and the caller.
    pub fn constraints(&self) -> &'a Constraints {
        self.constraints
    }

    /// The vehicle, and its model of pace.
    pub fn pace(&self) -> &'a Pace {
        self.pace
    }

    /// What a move has to keep clear of.
    pub fn obstacles(&self) -> &'a [Obstacle] {
        self.obstacles
    }

    /// The tier at which lines are fitted.
    pub fn tier(&self) -> Tier {
        self.tier
    }

    /// The vehicle's station.
    pub fn station(&self) -> f64 {
        self.now.station
    }

    /// Its speed, in m/s.
    pub fn speed(&self) -> f64 {
        self.now.speed
    }

    /// Its real offset from the reference line, and the tangent of its angle to that.
    pub fn lateral(&self) -> Lateral {
        self.lateral
    }

    /// Whether it stands.
    pub fn is_standing(&self) -> bool {
        self.state.is_standing()
    }

    /// Where a move has to have ended: at the goal, or where the vehicle will be held before that.
    pub fn deadline(&self) -> f64 {
        // A stop sign holds the vehicle for a moment only, and would otherwise rule a move out for good.
        let held = self.constraints.stops().iter().find(|stop| stop.reason != StopReason::StopSign);
        let place = |stop: &Stop| self.constraints.before_spans(stop, self.now.station);
        held.map_or(f64::MAX, place).min(self.area.route().goal())
    }

    /// The first station at which a new shift may start.
    pub fn earliest_start(&self) -> f64 {
        self.now.station + self.limits.prepare_distance
    }

    /// The first station from which the later stages can follow a path that changes now.
    pub fn earliest_change(&self) -> f64 {
        let tier = self.tier.max(Tier::Urgent);
        self.now.station + tier.limits(self.rules, self.pace, self.now).prepare_distance
    }

    /// The first station at which the vehicle can be down to `speed` with `braking`.
    pub fn slowed_by(&self, braking: Braking, speed: f64) -> f64 {
        self.now.station + braking.distance(self.now.speed, self.now.acceleration, speed)
    }

    /// The first station at which the vehicle can stand with no emergency.
    pub fn earliest_stop(&self) -> f64 {
        self.slowed_by(self.pace.firm(), 0.0)
    }

    /// The stations that the body covers while the rear axle is within `stations`.
    pub fn covered(&self, stations: &Range<f64>) -> Range<f64> {
        stations.start - self.vehicle.rear()..stations.end + self.vehicle.front()
    }

    /// How far the body reaches to `side` of the rear axle's course, anywhere in `stations`. On the
    /// outside of a bend its corners stand out.
    pub fn half_width(&self, side: Side, stations: &Range<f64>) -> f64 {
        let points = self.line().stretch(stations.clone()).iter();
        let outwards = points.fold(0.0, |most, point| (-side.sign() * point.curvature).max(most));
        let length = self.vehicle.front().max(self.vehicle.rear());
        self.vehicle.extent(side) + outwards * length * length / 2.0
    }

    /// By how much the lane is wider than the body needs, with the rear axle at `station`.
    pub fn spare_width(&self, station: f64) -> f64 {
        let here = self.covered(&(station..station));
        let spare =
            |side: Side| self.edge_beside(Edge::Lane, side, station) - self.half_width(side, &here);
        spare(Side::Left) + spare(Side::Right)
    }

    /// How far the body beside the rear axle is over its lane's line, at `station` and `offset`: negative if it is not.
    pub fn over_line(&self, station: f64, offset: f64) -> f64 {
        let side = Side::of(offset);
        let edge = self.area.distance_to(Edge::Lane, side, station..station);
        offset.abs() + self.vehicle.extent(side) - edge
    }

    /// The highest speed that the vehicle is forecast to have along `stations`, if nothing stops it.
    pub fn expected_speed(&self, stations: &Range<f64>) -> f64 {
        let Some(forecast) = self.free_run.get_or_init(|| self.forecast_free_run()) else {
            return self.now.speed;
        };
        let length = (stations.end - stations.start).min(FREE_RUN_LENGTH);
        let moments =
            [0.0, 0.5, 1.0].map(|share| forecast.at_station(stations.start + length * share));
        moments.iter().flatten().fold(0.0, |most, moment| moment.speed.max(most))
    }

    /// The least distance out to an edge, beside the body with its rear axle at `station`.
    pub(crate) fn edge_beside(&self, edge: Edge, side: Side, station: f64) -> f64 {
        self.area.distance_to(edge, side, self.covered(&(station..station)))
    }

    /// The reference line over `stations`, with the route's speed limits.
    pub(crate) fn reference(&self, stations: Range<f64>, spacing: f64) -> Result<Path, Error> {
        let mut path = self.line().resampled(stations.clone(), spacing)?;
        for limit in self.area.route().speed_limits(stations) {
            path.add_limit(limit)?;
        }
        Ok(path)
    }

    fn forecast_free_run(&self) -> Option<Forecast> {
        let station = self.now.station;
        let end = (station + FREE_RUN_LENGTH).min(self.line().end()).max(station + 1.0);
        let stations = station - FREE_RUN_SPACING / 2.0..end;
        let mut path = self.reference(stations, FREE_RUN_SPACING).ok()?.open_ended();
        for limit in self.constraints.limits() {
            path.add_limit(limit.clone()).ok()?;
        }
        self.pace.forecast(&path, self.now, &[]).ok()
    }
}
