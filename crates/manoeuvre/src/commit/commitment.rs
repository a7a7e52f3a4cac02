//! The shift lines that the path has taken up.

use std::ops::Range;

use drivable_area::{Edge, Opening};
use path_core::{Side, Signal, SpeedLimit};
use shift_line::{Lateral, ShiftLine, Shifter};

use crate::fit::clearance::TOLERANCE;
use crate::fit::draft::Fitted;
use crate::obstacle::Obstacle;
use crate::scene::Scene;

/// What ends this many metres behind the vehicle is forgotten. The path starts later than that.
const KEPT_BEHIND: f64 = 25.0;
/// A line is sharp if it is shorter than this multiple of the shortest allowed.
const SHARP: f64 = 1.6;

/// The moves that the path has taken up, with their speed limits, openings and signal. There is one
/// for a vehicle, whichever stage has made them. The default follows the lane.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Commitment {
    pub(crate) shifter: Shifter,
    /// One for each line.
    pub(crate) limits: Vec<SpeedLimit>,
    /// The limit while edging out on the first line.
    pub(crate) creep: Option<SpeedLimit>,
    pub(crate) openings: Vec<Opening>,
    /// Where the lines take the body out of its lane.
    pub(crate) out_of_lane: Vec<Range<f64>>,
    pub(crate) signal: Option<Signal>,
    /// Where the vehicle stops on its lines, to let traffic by.
    #[doc(hidden)]
    pub halt: Option<f64>,
    /// Where it expects to wait after them.
    #[doc(hidden)]
    pub then_wait: Option<f64>,
    /// Up to this station the vehicle comes into the route's lane from outside it.
    #[doc(hidden)]
    pub joins_until: Option<f64>,
    /// Whether the lines were made to get out of the way of something.
    #[doc(hidden)]
    pub is_way_out: bool,
    /// Up to this station the lines are an escape, which keeps what gaps it can.
    pub(crate) escapes_until: Option<f64>,
    /// Up to this station the lines give up comfort, and have to be followed closely.
    #[doc(hidden)]
    pub hurries_until: Option<f64>,
    /// The moving objects that the lines are for, each with the station from which it is passed.
    #[doc(hidden)]
    pub movers: Vec<(u64, f64)>,
}

impl Commitment {
    /// The lines that have not been passed.
    pub fn lines(&self) -> &[ShiftLine] {
        self.shifter.lines()
    }
}

#[doc(hidden)]
impl Commitment {
    /// One that holds `offset`, with no lines.
    pub fn holding(offset: f64) -> Option<Self> {
        Some(Self { shifter: Shifter::new(offset).ok()?, ..Self::default() })
    }

    /// One that is out at `offset` over most of `stations`, to check a use of the road that no line describes.
    pub fn swinging(stations: Range<f64>, offset: f64) -> Option<Self> {
        let (mut plan, ramp) = (Self::default(), (stations.end - stations.start) / 4.0);
        plan.shifter
            .push(ShiftLine::new(stations.start..stations.start + ramp, 0.0, offset).ok()?)
            .ok()?;
        plan.shifter
            .push(ShiftLine::new(stations.end - ramp..stations.end, offset, 0.0).ok()?)
            .ok()?;
        Some(plan)
    }

    pub fn shifter(&self) -> &Shifter {
        &self.shifter
    }

    pub fn advance(&mut self, station: f64) {
        self.shifter.pass(station - KEPT_BEHIND);
        self.limits.drain(..self.limits.len() - self.shifter.lines().len());
        self.openings.retain(|opening| opening.stations.end > station - KEPT_BEHIND);
        self.out_of_lane.retain(|span| span.end > station);
        for until in [&mut self.joins_until, &mut self.escapes_until, &mut self.hurries_until] {
            *until = until.filter(|&until| until > station);
        }
        if self.lines().last().is_none_or(|line| line.end() <= station) {
            (self.movers, self.then_wait) = (Vec::new(), None);
        }
    }

    /// Forgets the stop that a way out ends in, once the vehicle stands there. Whoever wants to pass
    /// what is ahead has its own place to wait, and with the hurry over, its usual margins.
    pub fn settle(&mut self, scene: &Scene<'_>) {
        self.escapes_until = self.escapes_until.filter(|_| !scene.is_standing);
        if self.is_way_out
            && scene.is_standing
            && self.then_wait.is_some_and(|place| place < scene.station + 1.0)
        {
            (self.then_wait, self.is_way_out) = (None, false);
        }
    }

    /// Whether the vehicle is on a move, past the point of cancelling it.
    pub fn has_begun(&self, scene: &Scene<'_>) -> bool {
        let next = self.lines().iter().find(|line| line.end() > scene.station);
        next.is_some_and(|line| line.from() != 0.0) || self.is_out(scene, scene.station)
    }

    /// Whether the axle is past the threshold at `station`, or a long nose is over the line before that.
    fn is_out(&self, scene: &Scene<'_>, station: f64) -> bool {
        self.shifter.at(station).offset.abs()
            > scene.rules.shape.lateral.avoidance_initiate_threshold
            || self.overhang(scene, station) > 0.0
    }

    /// How far the shifts take the body over its lane's line at `station`: negative if it does
    /// not. The later stages round off a shift's start, so the vehicle's real lead on it counts too.
    pub fn overhang(&self, scene: &Scene<'_>, station: f64) -> f64 {
        let is_near = |line: &&ShiftLine| {
            line.from() != 0.0 || line.start() <= station + scene.vehicle.front()
        };
        let near =
            self.lines().iter().filter(|line| line.end() > scene.station).take_while(is_near);
        let on = |side: Side| {
            let lead = scene.reach(scene.lateral, scene.station, side)
                - scene.reach(self.shifter.at(scene.station), scene.station, side);
            self.over_line(scene, station, side) + lead.max(0.0)
        };
        Side::BOTH
            .into_iter()
            .filter(|&side| near.clone().any(|line| uses(line, side)))
            .map(on)
            .fold(f64::MIN, f64::max)
    }

    /// How far the lines alone take the body over its lane's line on `side`.
    pub(crate) fn over_line(&self, scene: &Scene<'_>, station: f64, side: Side) -> f64 {
        let unshifted = scene.reach(Lateral::default(), station, side) + TOLERANCE;
        scene.reach(self.shifter.at(station), station, side)
            - scene.edge_beside(Edge::Lane, side, station).max(unshifted)
    }

    /// For a shift so sharp that it could not be started again from further on, a walking pace
    /// until it has begun. Up to there the vehicle can then stop in its lane, should traffic appear.
    fn creep(&self, scene: &Scene<'_>) -> Option<SpeedLimit> {
        let timing = &scene.rules.shape.longitudinal;
        let first =
            self.lines().iter().find(|line| line.start() >= scene.station && line.from() == 0.0)?;
        let is_sharp = first.length() < SHARP * scene.shortest_length(first.shift());
        let is_in_time = scene.slowed_by(scene.firm(), timing.min_slow_down_speed) <= first.start();
        let begun = scene
            .steps(&(first.start()..first.end()))
            .find(|&station| self.is_out(scene, station))?;
        (is_sharp && is_in_time).then(|| {
            SpeedLimit::new(
                first.start() - timing.min_prepare_distance..begun,
                timing.min_slow_down_speed,
            )
        })
    }

    /// Each run of lines up to the lane, or to the last line, that has not ended, as a range of indices.
    pub fn excursions(&self, station: f64) -> Vec<Range<usize>> {
        let lines = self.lines();
        let ends =
            (0..lines.len()).filter(|&index| lines[index].to() == 0.0 || index + 1 == lines.len());
        let runs = ends.scan(0, |first, last| Some(std::mem::replace(first, last + 1)..last + 1));
        runs.filter(|run| lines[run.end - 1].end() > station).collect()
    }

    /// Whether it ends at a goal on the shoulder. Standing on that shoulder further back does not count.
    pub fn pulls_over(&self, scene: &Scene<'_>) -> bool {
        let (route, length) = (scene.area.route(), scene.vehicle.front() + scene.vehicle.rear());
        self.shifter.last_offset() == route.goal_offset()
            && (!self.lines().is_empty() || route.goal() - scene.station < 2.0 * length)
    }

    /// The stations of a run of lines.
    pub fn stations(&self, run: &Range<usize>) -> Range<f64> {
        let (first, last) = (self.lines()[run.start], self.lines()[run.end - 1]);
        (if first.from() == 0.0 { first.start() } else { first.start() - 1000.0 })..last.end()
    }

    /// Whether the path keeps `gap` from the envelope of `target`, over what is left of the pass.
    pub fn keeps(&self, scene: &Scene<'_>, target: &Obstacle, gap: f64) -> bool {
        let need = target.shift_for(scene, gap) - TOLERANCE;
        // A shift that ends beside its target has the nose out before the axle.
        let exactly = || {
            scene
                .gaps(&self.shifter, &(scene.station..f64::MAX), &target.envelope, target.side)
                .all(|found| found.1 >= gap - 2.0 * TOLERANCE)
        };
        target.hold.end <= scene.station
            || target.least_shift(&self.shifter, scene.station) >= need
            || (!self.lines().is_empty()
                && target.least_shift(&self.shifter, target.hold.end) > TOLERANCE
                && exactly())
    }

    /// Whether the path gets by `target`, if only in a squeeze.
    pub fn passes(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        let is_meant = target.pass.is_some_and(|pass| pass.is_squeeze)
            || target.least_shift(
                &self.shifter,
                target.hold.end.min(target.hold.start + scene.vehicle.front()),
            ) > TOLERANCE;
        self.escapes_until.is_some_and(|until| {
            target.hold.start < until.min(self.then_wait.unwrap_or(until)) && is_meant
        }) || (is_meant && self.keeps(scene, target, target.least))
    }

    /// Whether the path passes `target` with about the shift that it asks for.
    pub fn serves(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        let (shift, threshold) = (
            target.least_shift(&self.shifter, scene.station),
            scene.rules.shape.lateral.lateral_execution_threshold,
        );
        // A shift that was made for it has already given up what it had to of the soft margin.
        let is_wanted =
            shift.abs() <= TOLERANCE && target.pass.is_none_or(|pass| pass.want >= threshold);
        target.hold.end <= scene.station
            || (!is_wanted && self.keeps(scene, target, target.required_gap(scene)))
    }

    /// Whether it does either.
    pub fn gets_by(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        self.serves(scene, target) || self.passes(scene, target)
    }

    /// Whether it is too late to shift for a target that the vehicle gets by unshifted. Such a target
    /// must not rule out a move for the ones after it.
    pub fn has_missed(&self, scene: &Scene<'_>, target: &Obstacle) -> bool {
        let need = target.shift_for(scene, target.hard);
        need > 0.0
            && target.hold.start - scene.earliest_start() < scene.shortest_length(need)
            && !target.blocks(scene, 0.0)
            && target.least_shift(&self.shifter, f64::MIN) == 0.0
    }

    /// The same, with only the first `count` lines.
    pub fn truncated(&self, count: usize) -> Self {
        let mut kept = Self { halt: None, then_wait: None, is_way_out: false, ..self.clone() };
        kept.shifter.truncate(count);
        kept.limits.truncate(count);
        let end = kept.lines().last().map_or(f64::MIN, ShiftLine::end);
        kept.creep = kept.creep.filter(|creep| end > creep.stations.end);
        kept.escapes_until = kept.escapes_until.map(|until| until.min(end));
        kept.movers.retain(|mover| mover.1 < end || kept.shifter.last_offset() != 0.0);
        kept
    }

    /// The same, but holding the offset that the path has at `station`, and with no lines.
    pub fn frozen_at(&self, station: f64) -> Option<Self> {
        let (openings, joins_until) = (self.openings.clone(), self.joins_until);
        Some(Self {
            openings,
            joins_until,
            signal: self.signal,
            ..Self::holding(self.shifter.at(station).offset)?
        })
    }

    /// The same, followed by `fitted`.
    pub fn extended(mut self, scene: &Scene<'_>, fitted: &Fitted) -> Option<Self> {
        fitted.lines.filtered.iter().try_for_each(|line| self.shifter.push(*line)).ok()?;
        self.limits.extend_from_slice(&fitted.limits);
        self.creep = self
            .creep
            .take()
            .filter(|creep| creep.stations.end > scene.station)
            .or_else(|| self.creep(scene));
        Some(self)
    }

    /// The same on a line whose stations are larger by `by`.
    pub fn relabelled(&self, by: f64) -> Option<Self> {
        let moved = |stations: &Range<f64>| stations.start + by..stations.end + by;
        let limit = |limit: &SpeedLimit| SpeedLimit::new(moved(&limit.stations), limit.speed);
        let mut other = Self::holding(self.shifter.base())?;
        self.lines().iter().try_for_each(|line| other.shifter.push(line.moved(by)?)).ok()?;
        (other.limits, other.creep) =
            (self.limits.iter().map(limit).collect(), self.creep.as_ref().map(limit));
        other.signal =
            self.signal.map(|signal| Signal::new(signal.side, signal.start + by, signal.end + by));
        other.movers = self.movers.iter().map(|mover| (mover.0, mover.1 + by)).collect();
        [other.halt, other.joins_until, other.escapes_until] =
            [self.halt, self.joins_until, self.escapes_until].map(|station| Some(station? + by));
        Some(other)
    }
}

/// Whether `line` has the vehicle on `side` of the reference line.
pub(crate) fn uses(line: &ShiftLine, side: Side) -> bool {
    (side.sign() * line.from()).max(side.sign() * line.to()) > 0.0
}
