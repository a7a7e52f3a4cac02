//! Making one checked manoeuvre for a list of targets: raw lines, merge, filters, fit.

use std::ops::Range;

use path_core::{Side, SpeedLimit};
use shift_line::{Filter, Requirement, ShiftLine, Shifter, merge};

use crate::obstacle::{Obstacle, Pass};
use crate::scene::Scene;

/// Held offsets are multiples of this, in metres, where there is room.
const QUANTUM: f64 = 0.2;
/// A return is left out if the next shift to that side follows within this many seconds.
const SHORT_RETURN: f64 = 5.0;
/// Lines whose gradients differ by less than this become one.
const SIMILAR_GRADIENT: f64 = 0.1;
/// The most asks in one manoeuvre. The work grows with their square.
const MOST_ASKS: usize = 500;
/// Targets whose holds overlap, and whose shifts differ by less than this, in metres, make one ask.
const SAME_SHIFT: f64 = 0.3;
/// The hold for something that moves is longer by this many metres at each end, since its timing varies.
const SLACK: f64 = 8.0;
/// A cramped shift may end with this share of it beside its target. The nose leads the rear axle
/// out, and the clearance is checked as ever.
const OVERRUN: f64 = 0.8;
/// The shares of the soft margin that are tried, in turn.
const SOFT_SHARES: [f64; 3] = [1.0, 0.5, 0.0];

/// How a row of targets on one side is treated. They are tried in this order.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Row {
    /// One offset for neighbours that ask for about the same, and no short returns.
    Calm,
    /// One offset for all neighbours, where there is no room for steps between them.
    Level,
    /// Back to the lane wherever that is possible, where the road between them is taken.
    Weaving,
}

/// A manoeuvre at each step of its making.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ShiftLines {
    /// What each target asks for on its own.
    pub raw: Vec<ShiftLine>,
    /// Those, merged.
    pub merged: Vec<ShiftLine>,
    /// Those, after each filter in turn: without short returns, with similar gradients fused,
    /// quantised, and with small shifts absorbed.
    pub steps: [Vec<ShiftLine>; 4],
    /// The last of those, fitted to the road.
    pub filtered: Vec<ShiftLine>,
}

/// New lines, which continue the part of the path that stays.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Fitted {
    pub lines: ShiftLines,
    pub limits: Vec<SpeedLimit>,
}

/// The shift that one target asks for, or several that stand close together.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Ask {
    pub hold: Range<f64>,
    pub side: Side,
    pub pass: Pass,
}

#[doc(hidden)]
impl Ask {
    /// The asks of `targets`, which are in order.
    pub fn of<'a>(
        scene: &Scene<'_>,
        targets: impl IntoIterator<Item = (&'a Obstacle, Pass)>,
    ) -> Vec<Self> {
        let mut asks: Vec<Self> = Vec::new();
        for (target, mut pass) in targets {
            pass.need = pass.need.min(target.shift_for(scene, target.required_gap(scene)));
            let slack = if target.is_moving() { SLACK } else { 0.0 };
            let start = (target.hold.start - slack)
                .max(scene.earliest_start() + scene.nominal_length(pass.want, &target.hold));
            let hold = if slack > 0.0 { start.min(target.hold.start) } else { target.hold.start }
                ..target.hold.end + slack;
            let is_alike = |last: &&mut Self| {
                last.hold.end >= hold.start
                    && (last.pass.need - pass.need).abs() < SAME_SHIFT
                    && last.pass.need.max(pass.need) <= last.pass.most.min(pass.most)
            };
            match asks
                .iter_mut()
                .rev()
                .take(2)
                .find(|last| last.side == target.side)
                .filter(is_alike)
            {
                Some(last) => {
                    let (need, most) =
                        (last.pass.need.max(pass.need), last.pass.most.min(pass.most));
                    last.pass = Pass {
                        need,
                        want: last.pass.want.max(pass.want).min(most),
                        most,
                        ..last.pass
                    };
                    last.hold.end = last.hold.end.max(hold.end);
                }
                None => asks.push(Self { hold, side: target.side, pass }),
            }
        }
        asks
    }

    fn away(&self) -> f64 {
        -self.side.sign()
    }
}

/// What a move is made from.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Draft<'a> {
    pub scene: Scene<'a>,
    pub obstacles: &'a [Obstacle],
    /// In order. With none, the move is the way back to the lane.
    pub asks: &'a [Ask],
    /// The stretch that the new lines have to lie in.
    pub stations: Range<f64>,
    /// The offset at its start.
    pub offset: f64,
    /// The side on which the move may use all that is paved, since it starts or ends there.
    pub paved: Option<Side>,
    /// Whether to leave out the soft margin, so as to stay close to the lane.
    pub is_sparing: bool,
}

#[doc(hidden)]
impl<'a> Draft<'a> {
    /// A move within `stations` that starts from `offset`.
    pub fn new(
        scene: Scene<'a>,
        obstacles: &'a [Obstacle],
        asks: &'a [Ask],
        stations: Range<f64>,
        offset: f64,
    ) -> Self {
        Self { scene, obstacles, asks, stations, offset, paved: None, is_sparing: false }
    }

    /// The first move that passes the final check, giving up comfort before margin.
    pub fn build(&self) -> Option<Fitted> {
        if self.asks.len() > MOST_ASKS {
            return None;
        }
        let is_row = self.asks.len() + usize::from(self.offset != 0.0) > 1;
        let rows = if is_row { &[Row::Calm, Row::Level, Row::Weaving][..] } else { &[Row::Calm] };
        let shares =
            &SOFT_SHARES[if self.asks.is_empty() { 2 } else { usize::from(self.is_sparing) }..];
        shares.iter().find_map(|&share| rows.iter().find_map(|&row| self.attempt(share, row)))
    }

    /// One line to `offset` that ends with the stretch, and no return.
    pub fn ending_at(&self, offset: f64) -> Option<Fitted> {
        let line = ShiftLine::new(self.stations.clone(), self.offset, offset).ok()?;
        let (filtered, limits) = self.fit(&[line])?;
        Some(Fitted {
            lines: ShiftLines {
                raw: vec![line],
                merged: vec![line],
                steps: Default::default(),
                filtered,
            },
            limits,
        })
    }

    fn attempt(&self, share: f64, row: Row) -> Option<Fitted> {
        let shifts = self.shifts(share, row);
        let raw = self.raw(&shifts)?;
        let merged = merge(&raw).ok()?;
        let requirements: Vec<Requirement> = (self.asks.iter().zip(&shifts))
            .map(|(ask, &shift)| {
                let most = if share > 0.0 { ask.pass.most } else { shift.max(0.0) };
                let [a, b] = [shift, most].map(|shift| shift * ask.away());
                Requirement::new(ask.hold.clone(), a.min(b)..=a.max(b))
            })
            .collect();
        let steps = self.filter(&merged, &requirements, row)?;
        let [.., lines] = &steps;
        let (filtered, limits) =
            self.fit(lines).filter(|_| lines.last().map_or(self.offset, ShiftLine::to) == 0.0)?;
        Some(Fitted { lines: ShiftLines { raw: raw.concat(), merged, steps, filtered }, limits })
    }

    /// The shift away from each target.
    fn shifts(&self, share: f64, row: Row) -> Vec<f64> {
        let own: Vec<f64> = self
            .asks
            .iter()
            .map(|Ask { pass, .. }| pass.need + share * (pass.want - pass.need))
            .collect();
        let step = match row {
            Row::Calm => self.scene.rules.shape.lateral.lateral_execution_threshold,
            Row::Level => f64::INFINITY,
            Row::Weaving => 0.0,
        };
        let mut shifts = own.clone();
        let pairs = (1..shifts.len())
            .map(|i| (i - 1, i))
            .chain((1..shifts.len()).rev().map(|i| (i, i - 1)));
        for (from, to) in pairs {
            let (first, second) = (&self.asks[from.min(to)], &self.asks[from.max(to)]);
            let is_near = second.hold.start - first.hold.end
                < 2.0 * self.scene.nominal_length(shifts[from], &second.hold);
            if first.side == second.side && is_near && shifts[from] - own[to] < step {
                shifts[to] = shifts[to].max(shifts[from].min(self.asks[to].pass.most));
            }
        }
        shifts
    }

    /// A shift out and a return for each target, and a return from the offset at the start.
    fn raw(&self, shifts: &[f64]) -> Option<Vec<Vec<ShiftLine>>> {
        let asking = || self.asks.iter().zip(shifts).filter(|(_, shift)| **shift > 0.0);
        // A ramp keeps out of the holds of the other side, where it would take away their clearance.
        let facing = |offset: f64| {
            asking().map(|(ask, _)| ask).filter(move |t| t.away() * offset < 0.0).map(|t| &t.hold)
        };
        let back = |start: f64, offset: f64| {
            let free = facing(offset)
                .map(|hold| hold.start)
                .filter(|&s| s >= start + self.scene.shortest_length(offset));
            let end = free
                .fold(start + self.scene.nominal_length(offset, &(start..start)), f64::min)
                .min(self.stations.end);
            ShiftLine::new(start..end, offset, 0.0).ok()
        };
        let mut raw: Vec<Vec<ShiftLine>> = Vec::new();
        if self.offset != 0.0 {
            raw.push(vec![back(self.stations.start, self.offset)?]);
        }
        for (ask @ Ask { pass, .. }, &shift) in asking() {
            let (hold, offset, held) = (&ask.hold, shift * ask.away(), self.offset * ask.away());
            let (leave, room) =
                (hold.end.max(self.stations.start), hold.start - self.stations.start);
            let sharpest = self.scene.shortest_length(shift);
            if let Some([out, last]) =
                raw.last_mut().map(Vec::as_mut_slice).filter(|lines| lines.len() == 2)
                && out.to() == offset
                && last.start() >= hold.start
            {
                // Targets that stand this close, such as cones, ask for one shift between them.
                *last = back(leave.max(last.start()), offset)?;
            } else if room >= self.scene.shortest_length(shift - held.clamp(0.0, shift)) {
                let free =
                    facing(offset).map(|hold| hold.end).filter(|&s| s <= hold.start - sharpest);
                let start = free
                    .fold(hold.start - self.scene.nominal_length(shift, hold), f64::max)
                    .max(self.stations.start);
                raw.push(vec![
                    ShiftLine::new(start..hold.start, 0.0, offset).ok()?,
                    back(leave, offset)?,
                ]);
            } else if held > 0.0 && (held >= pass.need || hold.start < self.stations.start) {
                raw.push(vec![back(leave, held.min(shift) * ask.away())?]);
            } else if pass.need > 0.0 && room >= (1.0 - OVERRUN) * sharpest && self.scene.is_cramped
            {
                let end = self.stations.start + sharpest;
                raw.push(vec![
                    ShiftLine::new(self.stations.start..end, 0.0, offset).ok()?,
                    back(leave.max(end), offset)?,
                ]);
            } else if pass.need > 0.0 {
                return None;
            }
        }
        Some(raw)
    }

    fn filter(
        &self,
        merged: &[ShiftLine],
        requirements: &[Requirement],
        row: Row,
    ) -> Option<[Vec<ShiftLine>; 4]> {
        let shape = &self.scene.rules.shape;
        let speed = self
            .scene
            .expected_speed(&self.stations)
            .max(shape.longitudinal.min_nominal_avoidance_speed);
        let short = if row == Row::Weaving { 0.0 } else { SHORT_RETURN * speed };
        let direct = Filter::new(merged, requirements).ok()?.remove_short_returns(short).ok()?;
        let fused =
            direct.clone().fuse_similar(SIMILAR_GRADIENT).ok()?.remove_short_returns(short).ok()?;
        // A cramped line is as short as can be steered, and has no room for a larger shift.
        let quantised = if self.scene.is_cramped {
            fused.clone()
        } else {
            fused.clone().quantise(QUANTUM).ok()?
        };
        let absorbed =
            quantised.clone().absorb_small(shape.lateral.lateral_small_shift_threshold).ok()?;
        Some([direct, fused, quantised, absorbed].map(Filter::into_lines))
    }

    /// Gives each line the longest length that fits, and checks the whole.
    fn fit(&self, lines: &[ShiftLine]) -> Option<(Vec<ShiftLine>, Vec<SpeedLimit>)> {
        let (mut shifter, mut limits) = (Shifter::new(self.offset).ok()?, Vec::new());
        let mut reached = self.stations.start;
        for (index, line) in lines.iter().enumerate() {
            let until = lines.get(index + 1).map_or(self.stations.end, ShiftLine::start);
            // A return is best ended where the vehicle fits its lane, in case it has to stop there.
            let placements = || self.placements(line, reached..until);
            let is_best = |stations: &Range<f64>| {
                line.to() != 0.0 || self.scene.spare_width(stations.end) >= 0.0
            };
            let (line, limit) = placements()
                .filter(is_best)
                .chain(placements().filter(|stations| !is_best(stations)))
                .find_map(|stations| {
                    let (line, limit) =
                        self.scene.timed(ShiftLine::new(stations, line.from(), line.to()).ok()?)?;
                    let mut alone = Shifter::new(line.from()).ok()?;
                    alone.push(line).ok()?;
                    self.is_clear(&alone, &(line.start()..line.end())).then_some((line, limit))
                })?;
            shifter.push(line).ok()?;
            if line.from() != 0.0 && !self.is_clear(&shifter, &(reached..line.start())) {
                return None;
            }
            reached = line.end();
            limits.push(limit);
        }
        Some((shifter.lines().to_vec(), limits))
    }

    /// Where `line` may lie within `free`, longest first. The end that is beside a target stays.
    fn placements(
        &self,
        line: &ShiftLine,
        free: Range<f64>,
    ) -> impl Iterator<Item = Range<f64>> + use<> {
        let (start, end) = (line.start(), line.end());
        let nominal = self.scene.nominal_length(line.shift(), &(start..end));
        let (is_crossing, is_outward) =
            (line.from() * line.to() < 0.0, line.to().abs() > line.from().abs());
        let is_cramped = self.scene.is_cramped;
        let longest = match (is_crossing, is_outward) {
            (true, _) if is_cramped => (end + self.scene.vehicle.front()).min(free.end) - start,
            (true, _) => end - start,
            (_, true) => nominal.min(end - free.start),
            (_, false) => nominal.min(free.end - start),
        };
        self.scene.lengths(line.shift(), longest).map(move |length| {
            match (is_crossing, is_outward) {
                (true, _) if !is_cramped => {
                    start + (end - start - length) / 2.0..end - (end - start - length) / 2.0
                }
                (false, true) => (end - length).max(free.start)..end,
                _ => start..(start + length).min(free.end),
            }
        })
    }

    fn is_clear(&self, shifter: &Shifter, stations: &Range<f64>) -> bool {
        let is_passed = |obstacle: &Obstacle| {
            let covers = |ask: &Ask| {
                ask.side == obstacle.side
                    && ask.hold.start <= obstacle.hold.start
                    && obstacle.hold.end <= ask.hold.end
            };
            obstacle.pass.is_some() && self.asks.iter().any(covers)
        };
        self.scene.keeps_clear(shifter, stations, self.obstacles, is_passed)
            && self.scene.stays_on_road(shifter, stations, self.paved)
    }
}
