//! A whole motion from where the vehicle is: shift lines, what they are for, and their limits and stops.

use std::fmt;
use std::ops::Range;

use drivable_area::Opening;
use path_core::{LimitReason, MAX_SPEED, Side, Signal, SpeedLimit, Stop};
use shift_line::{Lateral, ShiftLine, Shifter};

use crate::obstacle::Obstacle;
use crate::scene::Scene;
use crate::tier::{SWERVE, Tier};

/// What ends this many metres behind the vehicle is forgotten. The path starts later than that.
const KEPT_BEHIND: f64 = 25.0;

/// What a move is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Intent {
    /// Round something, and back to the lane.
    Pass,
    /// From the lane beside, into this one.
    ChangeLane,
    /// From a standstill outside the lane, into it.
    PullOut,
    /// To a goal at the kerb.
    PullOver,
    /// Aside for someone who comes the other way, and back.
    MoveOver,
    /// Back to the lane, from a move that is given up or from where the vehicle is found.
    Abort,
    /// Out of the way of a collision, and then back to the lane.
    Evade,
    /// Backwards along the lane, to get round something.
    BackUp,
    /// Forwards and backwards, into or out of a gap at the kerb or a parking lot.
    Shunt,
}

impl Intent {
    /// Whether the vehicle comes into the route's lane from outside it.
    pub fn joins_lane(self) -> bool {
        matches!(self, Self::ChangeLane | Self::PullOut)
    }

    /// Whether the move starts or ends off the usable road, and so may use all that is paved and not closed.
    pub(crate) fn may_use_paved(self) -> bool {
        !matches!(self, Self::Pass | Self::MoveOver)
    }
}

impl fmt::Display for Intent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pass => "a pass",
            Self::ChangeLane => "a change of lane",
            Self::PullOut => "pulling out",
            Self::PullOver => "pulling over",
            Self::MoveOver => "oncoming traffic",
            Self::Abort => "a return to the lane",
            Self::Evade => "an evasion",
            Self::BackUp => "backing up",
            Self::Shunt => "shunting",
        })
    }
}

/// A run of lines, up to the lane or to the last line.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// What it is for.
    pub intent: Intent,
    /// The highest tier of its lines.
    pub tier: Tier,
    /// From the start of its first line to the end of its last.
    pub stations: Range<f64>,
    /// Its lines, as indices into [`Commitment::lines`].
    pub lines: Range<usize>,
}

/// What goes with one line.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tag {
    pub intent: Intent,
    pub tier: Tier,
    pub limit: SpeedLimit,
}

/// An object that the lines pass, and the station from which they do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Passed {
    pub identity: u64,
    pub from: f64,
}

/// The moves that the path has committed to, with their speed limits, stops, openings and signal.
/// There is one for a vehicle, whichever stage has made it. The default follows the lane.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Commitment {
    pub(crate) shifter: Shifter,
    /// One for each line.
    pub(crate) tags: Vec<Tag>,
    pub(crate) stops: Vec<Stop>,
    /// The moving objects that the lines are for.
    pub(crate) overtaken: Vec<Passed>,
    /// The objects that need no further approval.
    pub(crate) approved: Vec<Passed>,
    /// Where the lines take the body out of its lane.
    pub(crate) out_of_lane: Vec<Range<f64>>,
    pub(crate) openings: Vec<Opening>,
    pub(crate) signal: Option<Signal>,
}

impl Commitment {
    /// One that holds `offset`, with no lines. `None` if that is out of range.
    pub fn holding(offset: f64) -> Option<Self> {
        Some(Self { shifter: Shifter::new(offset).ok()?, ..Self::default() })
    }

    /// One that is out at `offset` over most of `stations`, to evaluate a use of the road that no line describes.
    pub fn swinging(stations: Range<f64>, offset: f64) -> Option<Self> {
        let ramp = (stations.end - stations.start) / 4.0;
        let out = ShiftLine::new(stations.start..stations.start + ramp, 0.0, offset).ok()?;
        let back = ShiftLine::new(stations.end - ramp..stations.end, offset, 0.0).ok()?;
        let mut swing = Self::default();
        for line in [out, back] {
            swing.push(line, Intent::Pass, Tier::Nominal, MAX_SPEED)?;
        }
        Some(swing)
    }

    /// The lines that have not been passed.
    pub fn lines(&self) -> &[ShiftLine] {
        self.shifter.lines()
    }

    /// The path's offset at `station`.
    pub fn at(&self, station: f64) -> Lateral {
        self.shifter.at(station)
    }

    /// The offset that it ends with.
    pub fn last_offset(&self) -> f64 {
        self.shifter.last_offset()
    }

    /// The station at which its last line ends, or `station` if that is later.
    pub fn end_from(&self, station: f64) -> f64 {
        self.lines().last().map_or(station, |line| line.end().max(station))
    }

    /// The stops that it has of its own, to let traffic by.
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// The moves that end beyond `station`, in order.
    pub fn moves(&self, station: f64) -> impl Iterator<Item = Move> + '_ {
        let mut next = 0;
        let runs = self.lines().split_inclusive(|line| line.to() == 0.0).map(move |run| {
            let lines = next..next + run.len();
            next = lines.end;
            let tags = &self.tags[lines.clone()];
            Move {
                intent: tags[0].intent,
                tier: tags.iter().map(|tag| tag.tier).max().unwrap_or_default(),
                stations: run[0].start()..run[run.len() - 1].end(),
                lines,
            }
        });
        runs.filter(move |run| run.stations.end > station)
    }

    /// The move that the vehicle is on, if it is past the point of cancelling it.
    pub fn under_way(&self, scene: &Scene<'_>) -> Option<Move> {
        let station = scene.now.station;
        let current = self.moves(station).next()?;
        let line = self.lines().iter().find(|line| line.end() > station)?;
        let origin = if current.intent.joins_lane() {
            self.lines()[current.lines.start].from()
        } else {
            0.0
        };
        let threshold = scene.rules.shape.lateral.avoidance_initiate_threshold;
        let has_begun = matches!(current.intent, Intent::Abort | Intent::Evade)
            || (self.at(station).offset - origin).abs() > threshold
            || (line.from() - origin).abs() > threshold
            || (origin == 0.0 && self.overhang(scene, station) > 0.0);
        has_begun.then_some(current)
    }

    /// The highest tier of the lines that end beyond `station`.
    pub fn tier(&self, station: f64) -> Tier {
        let ahead = self.tags.iter().filter(|tag| tag.limit.stations.end > station);
        ahead.map(|tag| tag.tier).max().unwrap_or_default()
    }

    /// Whether it ends in the lane, or at a goal on the shoulder.
    pub fn is_complete(&self, scene: &Scene<'_>) -> bool {
        self.last_offset() == 0.0 || self.ends_at_goal(scene)
    }

    /// Whether it ends near the goal, and at the goal's offset: on the shoulder, if the goal is there.
    pub fn ends_at_goal(&self, scene: &Scene<'_>) -> bool {
        let route = scene.area.route();
        let length = scene.vehicle.length();
        self.last_offset() == route.goal_offset()
            && (route.goal() - self.end_from(scene.now.station)).abs() < 2.0 * length
    }

    /// The station from which it passes the moving object with this identity, if it does.
    pub fn overtakes_from(&self, identity: u64) -> Option<f64> {
        self.overtaken.iter().find(|passed| passed.identity == identity).map(|passed| passed.from)
    }

    /// Notes that it passes a moving `target`, which it then neither follows nor yields to.
    pub fn overtake(&mut self, target: &Obstacle) {
        if self.overtakes_from(target.identity).is_none() {
            self.overtaken.push(Passed { identity: target.identity, from: target.hold.start });
        }
    }

    /// Notes that passing `target` needs no further approval.
    pub fn approve(&mut self, target: &Obstacle) {
        self.approved.push(Passed { identity: target.identity, from: target.hold.start });
    }

    /// Forgets what lies well behind `station`.
    pub fn advance(&mut self, station: f64) {
        self.shifter.pass(station - KEPT_BEHIND);
        self.tags.drain(..self.tags.len() - self.shifter.lines().len());
        self.openings.retain(|opening| opening.stations.end > station - KEPT_BEHIND);
        self.out_of_lane.retain(|span| span.end > station);
        if self.last_offset() == 0.0 && self.moves(station).next().is_none() {
            self.overtaken.clear();
            self.approved.clear();
        }
    }

    /// The same with only the first `count` lines, and none of its own stops.
    #[must_use]
    pub fn truncated(&self, count: usize) -> Self {
        let mut kept = Self { stops: Vec::new(), ..self.clone() };
        kept.shifter.truncate(count);
        kept.tags.truncate(count);
        if kept.last_offset() == 0.0 {
            let end = kept.end_from(f64::MIN);
            kept.overtaken.retain(|passed| passed.from < end);
            kept.approved.retain(|passed| passed.from < end);
            kept.out_of_lane.retain(|span| span.start < end);
        }
        kept
    }

    /// The same with none of its own stops.
    #[must_use]
    pub fn without_stops(&self) -> Self {
        self.truncated(self.lines().len())
    }

    /// The same with `stop` as its only stop.
    #[must_use]
    pub fn stopping_at(&self, stop: Stop) -> Self {
        Self { stops: vec![stop], ..self.clone() }
    }

    /// The same, but holding `offset`, with no lines and no stops.
    pub(crate) fn restarted_at(&self, offset: f64) -> Option<Self> {
        let shifter = Shifter::new(offset).ok()?;
        Some(Self { shifter, tags: Vec::new(), stops: Vec::new(), ..self.clone() })
    }

    /// Adds a line that may be driven at `speed`. `None` if it does not continue the last.
    pub(crate) fn push(
        &mut self,
        line: ShiftLine,
        intent: Intent,
        tier: Tier,
        speed: f64,
    ) -> Option<()> {
        self.shifter.push(line).ok()?;
        let mut limit =
            SpeedLimit::new(line.start()..line.end(), speed).because(LimitReason::Shift);
        limit.lateral_acceleration = (tier == Tier::Emergency).then_some(SWERVE);
        self.tags.push(Tag { intent, tier, limit });
        Some(())
    }

    /// What goes with the last line that starts before `station`, or else with the first.
    pub(crate) fn tag_before(&self, station: f64) -> Option<&Tag> {
        self.tags.iter().rfind(|tag| tag.limit.stations.start < station).or(self.tags.first())
    }
}

/// Whether `line` has the vehicle on `side` of the reference line.
pub(crate) fn uses(line: &ShiftLine, side: Side) -> bool {
    (side.sign() * line.from()).max(side.sign() * line.to()) > 0.0
}
