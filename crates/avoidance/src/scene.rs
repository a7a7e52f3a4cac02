//! What one cycle knows about the road, the vehicle and the standing objects.

use std::ops::Range;

use drivable_area::{DrivableArea, Edge};
use path_core::{ObjectClass, ObjectId, Path, Side, Vehicle};

use shift_line::Lateral;

use crate::{Envelope, Params, Verdict};

/// The road and the vehicle on it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub area: &'a DrivableArea,
    pub vehicle: &'a Vehicle,
    pub params: &'a Params,
    pub station: f64,
    pub speed: f64,
    /// Where the drive ends: at the goal, or where the vehicle will be held before that.
    pub end: f64,
    /// The vehicle's real offset, and the tangent of its angle to the reference line.
    pub lateral: Lateral,
}

/// One pass of the route by a standing object.
#[derive(Debug, Clone)]
pub(crate) struct Obstacle {
    pub id: ObjectId,
    pub class: ObjectClass,
    pub envelope: Envelope,
    /// The side of the vehicle that it stays on.
    pub side: Side,
    pub verdict: Verdict,
    /// Whether it is a target, or will be one when it is near enough.
    pub is_candidate: bool,
    /// The gap to its envelope that is never given up.
    pub hard: f64,
    /// The rear axle's stations over which a shift for it is held.
    pub hold: Range<f64>,
    /// For a target that there is room to pass.
    pub pass: Option<Pass>,
}

/// Shifts away from a target, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pass {
    /// The least that keeps the hard margin.
    pub need: f64,
    /// The one that keeps as much of the soft margin as there is room for.
    pub want: f64,
    /// The most that there is room for.
    pub most: f64,
}

impl Obstacle {
    /// The sign of a shift away from it.
    pub(crate) fn away(&self) -> f64 {
        -self.side.sign()
    }
}

impl Scene<'_> {
    pub(crate) fn line(&self) -> &Path {
        self.area.route().reference_line()
    }

    /// The first station at which a new shift may start.
    pub(crate) fn earliest_start(&self) -> f64 {
        let timing = &self.params.avoidance.longitudinal;
        self.station + (timing.prepare_time * self.speed).max(timing.min_prepare_distance)
    }

    /// The stations that the body covers while the rear axle is within `stations`.
    pub(crate) fn covered(&self, stations: &Range<f64>) -> Range<f64> {
        stations.start - self.vehicle.rear()..stations.end + self.vehicle.front()
    }

    /// How far the body reaches to `side` of the rear axle's course, anywhere in `stations`. On the
    /// outside of a bend its corners stand out.
    pub(crate) fn half_width(&self, side: Side, stations: &Range<f64>) -> f64 {
        let points = self.line().stretch(stations.clone()).iter();
        let outwards = points.fold(0.0, |most, point| (-side.sign() * point.curvature).max(most));
        self.vehicle.extent(side)
            + outwards * self.vehicle.front().max(self.vehicle.rear()).powi(2) / 2.0
    }

    /// Whether the lane is wide enough for the body, with the rear axle at `station`.
    pub(crate) fn fits_lane(&self, station: f64) -> bool {
        let here = self.covered(&(station..station));
        let spare = |side: Side| {
            self.area.distance_to(Edge::Lane, side, here.clone()) - self.half_width(side, &here)
        };
        spare(Side::Left) + spare(Side::Right) >= 0.0
    }

    /// Whether the vehicle cannot get by `obstacle` with a shift of `shift` away from it.
    pub(crate) fn is_blocked_by(&self, obstacle: &Obstacle, shift: f64) -> bool {
        let gap =
            obstacle.envelope.inner(obstacle.side) + shift - self.vehicle.extent(obstacle.side);
        gap < self.params.avoidance.lateral.lateral_passable_collision_margin
    }

    /// The speed that the vehicle is expected to have along `stations`.
    pub(crate) fn expected_speed(&self, stations: &Range<f64>) -> f64 {
        let limit = self
            .area
            .route()
            .steps_in(stations.clone())
            .iter()
            .fold(0.0, |most, step| step.speed_limit.max(most));
        let gain = 2.0
            * self.params.constraints.longitudinal.max_acceleration
            * (stations.end - self.station).max(0.0);
        limit.min((self.speed * self.speed + gain).sqrt())
    }
}
