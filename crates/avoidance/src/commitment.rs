//! The manoeuvres that the path has taken up, and what goes with them.

use std::ops::Range;

use drivable_area::{Edge, Opening};
use path_core::{MAX_SPEED, Side, SpeedLimit};
use shift_line::{Lateral, ShiftLine, Shifter};

use crate::manoeuvre::Manoeuvre;
use crate::scene::{Obstacle, Scene};

/// What ends this many metres behind the vehicle is forgotten. The path starts later than that.
const KEPT_BEHIND: f64 = 25.0;
/// The area opens where the body comes this close to its lane's line, in metres.
const OPENING_MARGIN: f64 = 0.3;
/// After a manoeuvre is dropped, the area stays open for this many seconds, and at least this many
/// vehicle lengths, so that the vehicle can swing back in.
const SETTLING_TIME: f64 = 5.0;
const SETTLING_LENGTHS: f64 = 3.0;
/// A shift that is this many metres short of what a target needs still serves it.
const TOLERANCE: f64 = 0.02;

#[derive(Debug, Clone, Default)]
pub(crate) struct Commitment {
    pub shifter: Shifter,
    /// One for each line.
    pub limits: Vec<SpeedLimit>,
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

    /// How far the shift takes the body over its lane's line at `station`: negative if it does not.
    pub(crate) fn overhang(&self, scene: &Scene<'_>, station: f64) -> f64 {
        let lateral = self.shifter.at(station);
        let side = Side::of(lateral.offset);
        let reach = |lateral: Lateral| scene.reach(&scene.body(lateral, station), side);
        let edge = scene.area.distance_to(Edge::Lane, side, scene.covered(&(station..station)));
        reach(lateral) - edge.max(reach(Lateral::default()) + TOLERANCE)
    }

    /// For a vehicle that pulls out from walking pace, a limit that holds until the manoeuvre has
    /// begun. Up to there it can then always stop in its lane, should traffic appear.
    pub(crate) fn creep(&self, scene: &Scene<'_>) -> Option<SpeedLimit> {
        let speed = scene.params.avoidance.longitudinal.min_slow_down_speed;
        let first = self
            .shifter
            .lines()
            .iter()
            .find(|line| line.end() > scene.station && line.from() == 0.0)?;
        let is_pulling_out = scene.speed < speed
            && first.start() <= scene.earliest_start() + scene.params.stop.stop_buffer;
        let is_sharp = first.length() < 2.0 * scene.shortest_length(first.shift());
        let begun = scene
            .steps(&(first.start()..first.end()))
            .find(|&station| self.is_out(scene, station))?;
        (is_pulling_out && is_sharp)
            .then(|| SpeedLimit::new(scene.station.min(begun)..begun, speed))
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

    /// The same, with only the first `count` lines.
    pub(crate) fn truncated(&self, count: usize) -> Self {
        let mut kept = self.clone();
        kept.shifter.truncate(count);
        kept.limits.truncate(count);
        kept
    }

    /// The same, but holding the offset that the path has at `station`, and with no lines.
    pub(crate) fn frozen_at(&self, station: f64) -> Option<Self> {
        Some(Self {
            shifter: Shifter::new(self.shifter.at(station).offset).ok()?,
            limits: Vec::new(),
            openings: self.openings.clone(),
        })
    }

    /// The same, followed by `manoeuvre`.
    pub(crate) fn extended(mut self, manoeuvre: &Manoeuvre) -> Option<Self> {
        manoeuvre.lines.filtered.iter().try_for_each(|line| self.shifter.push(*line)).ok()?;
        self.limits.extend_from_slice(&manoeuvre.limits);
        Some(self)
    }

    /// Brings the openings into line with the lines.
    pub(crate) fn reopen(&mut self, scene: &Scene<'_>) {
        let length = scene.vehicle.front() + scene.vehicle.rear();
        let settled = scene.station + (SETTLING_TIME * scene.speed).max(SETTLING_LENGTHS * length);
        self.openings.retain_mut(|opening| {
            opening.stations.end = opening.stations.end.min(settled);
            opening.stations.start + scene.vehicle.rear() < scene.station + scene.speed
        });
        for run in self.excursions(scene.station) {
            let whole = self.stations(&run);
            for side in Side::BOTH {
                if self.shifter.lines()[run.clone()]
                    .iter()
                    .any(|line| self.nears_line(scene, line, side, whole.end))
                {
                    let stations = scene.covered(
                        &(whole.start.max(scene.station - KEPT_BEHIND)..whole.end + length),
                    );
                    self.openings.retain(|old| {
                        old.side != side
                            || old.stations.start < stations.start
                            || old.stations.end > stations.end
                    });
                    self.openings.push(Opening::new(side, stations));
                }
            }
        }
    }

    /// Whether, from `line` up to `until`, the body comes near its lane's line on `side`.
    fn nears_line(&self, scene: &Scene<'_>, line: &ShiftLine, side: Side, until: f64) -> bool {
        let (stations, offset) =
            (line.start()..until, (side.sign() * line.from()).max(side.sign() * line.to()));
        let swing = line.shift().abs() / line.length() * scene.vehicle.front();
        let reach = offset + swing + scene.half_width(side, &stations) + OPENING_MARGIN;
        offset > 0.0 && reach > scene.area.distance_to(Edge::Lane, side, scene.covered(&stations))
    }

    /// The lines' own limits, and the limit on acceleration from each manoeuvre's start to its end.
    pub(crate) fn speed_limits(&self, scene: &Scene<'_>) -> impl Iterator<Item = SpeedLimit> {
        let acceleration = scene.params.constraints.longitudinal.max_acceleration;
        let runs = self.excursions(scene.station).into_iter();
        let gentle = runs.map(move |run| {
            SpeedLimit::new(self.stations(&run), MAX_SPEED).with_acceleration(acceleration)
        });
        self.limits.iter().cloned().chain(gentle)
    }
}
