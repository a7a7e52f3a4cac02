//! The manoeuvres that the path has taken up, and what goes with them.

use std::ops::Range;

use drivable_area::{Edge, Opening};
use path_core::{MAX_SPEED, Side, SpeedLimit};
use shift_line::{Lateral, ShiftLine, Shifter};

use crate::manoeuvre::Manoeuvre;
use crate::scene::{Obstacle, Scene};

/// What ends this many metres behind the vehicle is forgotten. The path starts later than that.
const KEPT_BEHIND: f64 = 25.0;
/// A line is sharp if it is shorter than this multiple of the shortest allowed.
const SHARP: f64 = 1.6;
/// A shift that is this many metres short of what a target needs still serves it.
const TOLERANCE: f64 = 0.02;

#[derive(Debug, Clone, Default)]
pub(crate) struct Commitment {
    pub shifter: Shifter,
    /// One for each line.
    pub limits: Vec<SpeedLimit>,
    /// The limit while edging out on the first line.
    pub creep: Option<SpeedLimit>,
    pub openings: Vec<Opening>,
}

impl Obstacle {
    /// The least shift away from it, over its hold.
    pub(crate) fn least_shift(&self, shifter: &Shifter) -> f64 {
        let between =
            shifter.lines().iter().map(ShiftLine::end).filter(|end| self.hold.contains(end));
        between
            .chain([self.hold.start, self.hold.end])
            .map(|s| self.away() * shifter.at(s).offset)
            .fold(f64::INFINITY, f64::min)
    }
}

impl Commitment {
    pub(crate) fn advance(&mut self, station: f64) {
        self.shifter.pass(station - KEPT_BEHIND);
        self.limits.drain(..self.limits.len() - self.shifter.lines().len());
        self.openings.retain(|opening| opening.stations.end > station - KEPT_BEHIND);
    }

    /// Whether the vehicle is on a manoeuvre, past the point of cancelling it.
    pub(crate) fn has_begun(&self, scene: &Scene<'_>) -> bool {
        let is_on_way_back = self
            .shifter
            .lines()
            .iter()
            .find(|line| line.end() > scene.station)
            .is_some_and(|line| line.from() != 0.0);
        is_on_way_back || self.is_out(scene, scene.station)
    }

    /// Whether the axle is past the threshold at `station`, or a long nose is over the line before that.
    fn is_out(&self, scene: &Scene<'_>, station: f64) -> bool {
        self.shifter.at(station).offset.abs()
            > scene.params.avoidance.lateral.avoidance_initiate_threshold
            || self.overhang(scene, station) > 0.0
    }

    /// How far the shifts take the body over its lane's line at `station`: negative if it does
    /// not. The later stages round off a shift's start, so the vehicle's real lead on it counts too.
    pub(crate) fn overhang(&self, scene: &Scene<'_>, station: f64) -> f64 {
        let is_near = |line: &&ShiftLine| {
            line.from() != 0.0 || line.start() <= station + scene.vehicle.front()
        };
        let near = self
            .shifter
            .lines()
            .iter()
            .filter(|line| line.end() > scene.station)
            .take_while(is_near);
        let is_used = |side: &Side| {
            near.clone().any(|line| (side.sign() * line.from()).max(side.sign() * line.to()) > 0.0)
        };
        let overhangs = Side::BOTH
            .into_iter()
            .filter(is_used)
            .map(|side| self.overhang_on(side, scene, station));
        overhangs.fold(f64::MIN, f64::max)
    }

    fn overhang_on(&self, side: Side, scene: &Scene<'_>, station: f64) -> f64 {
        let reach =
            |lateral: Lateral, station: f64| scene.reach(&scene.body(lateral, station), side);
        let lead = (reach(scene.lateral, scene.station)
            - reach(self.shifter.at(scene.station), scene.station))
        .max(0.0);
        let edge = scene.area.distance_to(Edge::Lane, side, scene.covered(&(station..station)));
        reach(self.shifter.at(station), station) + lead
            - edge.max(reach(Lateral::default(), station) + TOLERANCE)
    }

    /// For a shift so sharp that it could not be started again from further on, a walking pace
    /// until it has begun. Up to there the vehicle can then stop in its lane, should traffic appear.
    fn creep(&self, scene: &Scene<'_>) -> Option<SpeedLimit> {
        let speed = scene.params.avoidance.longitudinal.min_slow_down_speed;
        let first = self
            .shifter
            .lines()
            .iter()
            .find(|line| line.start() >= scene.station && line.from() == 0.0)?;
        let is_sharp = first.length() < SHARP * scene.shortest_length(first.shift());
        let is_in_time = scene.params.constraints.firm_braking(scene.speed, speed)
            <= (first.start() - scene.station).max(0.0);
        let begun = scene
            .steps(&(first.start()..first.end()))
            .find(|&station| self.is_out(scene, station))?;
        (is_sharp && is_in_time).then(|| {
            SpeedLimit::new(
                first.start() - scene.params.avoidance.longitudinal.min_prepare_distance..begun,
                speed,
            )
        })
    }

    /// Each run of lines from the lane back to the lane that has not ended, as a range of indices.
    pub(crate) fn excursions(&self, station: f64) -> Vec<Range<usize>> {
        let lines = self.shifter.lines();
        let ends = (0..lines.len()).filter(|&index| lines[index].to() == 0.0);
        let runs = ends.scan(0, |first, last| Some(std::mem::replace(first, last + 1)..last + 1));
        runs.filter(|run| lines[run.end - 1].end() > station).collect()
    }

    /// The stations of a run of lines.
    pub(crate) fn stations(&self, run: &Range<usize>) -> Range<f64> {
        let (first, last) = (self.shifter.lines()[run.start], self.shifter.lines()[run.end - 1]);
        (if first.from() == 0.0 { first.start() } else { first.start() - 1000.0 })..last.end()
    }

    /// Whether the path passes `target` with about the shift that it asks for.
    pub(crate) fn serves(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        let ahead = Obstacle {
            hold: target.hold.start.max(scene.station)..target.hold.end.max(scene.station),
            ..target.clone()
        };
        let (shift, threshold) = (
            ahead.least_shift(&self.shifter),
            scene.params.avoidance.lateral.lateral_execution_threshold,
        );
        let Some(pass) = target.pass else {
            return shift > 0.0 && shift >= scene.shifts(target).0 - TOLERANCE;
        };
        // A shift that was made for it has already given up what it had to of the soft margin.
        target.hold.end <= scene.station
            || (shift >= pass.need - TOLERANCE
                && (shift > TOLERANCE || shift > pass.want - threshold))
    }

    /// Whether it is too late to shift for a target that the vehicle gets by unshifted. Such a target
    /// must not rule out a manoeuvre for the ones after it.
    pub(crate) fn has_missed(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        let need = scene.shifts(target).0;
        need > 0.0
            && target.hold.start - scene.earliest_start() < scene.shortest_length(need)
            && !scene.is_blocked_by(target, 0.0)
            && target.least_shift(&self.shifter) == 0.0
    }

    /// The same, with only the first `count` lines.
    pub(crate) fn truncated(&self, count: usize) -> Self {
        let mut kept = self.clone();
        kept.shifter.truncate(count);
        kept.limits.truncate(count);
        kept.creep = kept.creep.filter(|creep| {
            kept.shifter.lines().last().is_some_and(|line| line.end() > creep.stations.end)
        });
        kept
    }

    /// The same, but holding the offset that the path has at `station`, and with no lines.
    pub(crate) fn frozen_at(&self, station: f64) -> Option<Self> {
        Some(Self {
            shifter: Shifter::new(self.shifter.at(station).offset).ok()?,
            limits: Vec::new(),
            creep: None,
            openings: self.openings.clone(),
        })
    }

    /// The same, followed by `manoeuvre`.
    pub(crate) fn extended(mut self, scene: &Scene<'_>, manoeuvre: &Manoeuvre) -> Option<Self> {
        manoeuvre.lines.filtered.iter().try_for_each(|line| self.shifter.push(*line)).ok()?;
        self.limits.extend_from_slice(&manoeuvre.limits);
        self.creep = self
            .creep
            .take()
            .filter(|creep| creep.stations.end > scene.station)
            .or_else(|| self.creep(scene));
        Some(self)
    }

    /// The lines' own limits, and the limit on acceleration from each manoeuvre's start to its end.
    pub(crate) fn speed_limits(&self, scene: &Scene<'_>) -> impl Iterator<Item = SpeedLimit> {
        let acceleration = scene.params.constraints.longitudinal.max_acceleration;
        let runs = self.excursions(scene.station).into_iter();
        let gentle = runs.map(move |run| {
            SpeedLimit::new(self.stations(&run), MAX_SPEED).with_acceleration(acceleration)
        });
        self.limits.iter().chain(&self.creep).cloned().chain(gentle)
    }
}
