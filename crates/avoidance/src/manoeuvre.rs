//! Making one checked manoeuvre for a list of targets: raw lines, merge, filters, fit.

use std::ops::Range;

use path_core::SpeedLimit;
use shift_line::{Filter, Requirement, ShiftLine, Shifter, merge};

use crate::ShiftLines;
use crate::scene::{Obstacle, Pass, Scene};

/// Held offsets are multiples of this, in metres, where there is room.
const QUANTUM: f64 = 0.2;
/// A return is left out if the next shift to that side follows within this many seconds.
const SHORT_RETURN: f64 = 5.0;
/// Lines whose gradients differ by less than this become one.
const SIMILAR_GRADIENT: f64 = 0.1;
/// The most targets in one manoeuvre. The work grows with their square.
const MOST_TARGETS: usize = 500;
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

/// New lines, which continue the part of the path that stays.
#[derive(Debug, Clone)]
pub(crate) struct Manoeuvre {
    pub lines: ShiftLines,
    pub limits: Vec<SpeedLimit>,
}

pub(crate) struct Draft<'a> {
    pub scene: Scene<'a>,
    pub obstacles: &'a [Obstacle],
    /// The targets to pass, in order.
    pub targets: &'a [(&'a Obstacle, Pass)],
    /// The stretch that the new lines have to lie in.
    pub stations: Range<f64>,
    /// The offset at its start.
    pub offset: f64,
    /// The share of a shift that may lie beside its target, where there is no room for it before.
    pub overrun: f64,
}

impl Draft<'_> {
    /// The first manoeuvre that passes the final check, giving up comfort before margin.
    pub(crate) fn build(&self) -> Option<Manoeuvre> {
        if self.targets.len() > MOST_TARGETS {
            return None;
        }
        let rows = if self.targets.len() > 1 || self.offset != 0.0 {
            &[Row::Calm, Row::Level, Row::Weaving][..]
        } else {
            &[Row::Calm]
        };
        SOFT_SHARES.iter().find_map(|&share| rows.iter().find_map(|&row| self.attempt(share, row)))
    }

    fn attempt(&self, share: f64, row: Row) -> Option<Manoeuvre> {
        let shifts = self.shifts(share, row);
        let raw = self.raw(&shifts)?;
        let merged = merge(&raw).ok()?;
        let requirements: Vec<Requirement> = (self.targets.iter().zip(&shifts))
            .map(|((target, pass), &shift)| {
                let most = if share > 0.0 { pass.most } else { shift.max(0.0) };
                let [a, b] = [shift, most].map(|shift| shift * target.away());
                Requirement::new(target.hold.clone(), a.min(b)..=a.max(b))
            })
            .collect();
        let (filtered, limits) = self.fit(&self.filter(&merged, &requirements, row)?)?;
        Some(Manoeuvre { lines: ShiftLines { raw: raw.concat(), merged, filtered }, limits })
    }

    /// The shift away from each target.
    fn shifts(&self, share: f64, row: Row) -> Vec<f64> {
        let own: Vec<f64> = self
            .targets
            .iter()
            .map(|(_, pass)| pass.need + share * (pass.want - pass.need))
            .collect();
        let step = match row {
            Row::Calm => self.scene.params.avoidance.lateral.lateral_execution_threshold,
            Row::Level => f64::INFINITY,
            Row::Weaving => 0.0,
        };
        let mut shifts = own.clone();
        let pairs = (1..shifts.len())
            .map(|i| (i - 1, i))
            .chain((1..shifts.len()).rev().map(|i| (i, i - 1)));
        for (from, to) in pairs {
            let (first, second) = (self.targets[from.min(to)].0, self.targets[from.max(to)].0);
            let is_near = second.hold.start - first.hold.end
                < 2.0 * self.scene.nominal_length(shifts[from], &second.hold);
            if first.side == second.side && is_near && shifts[from] - own[to] < step {
                shifts[to] = shifts[to].max(shifts[from].min(self.targets[to].1.most));
            }
        }
        shifts
    }

    /// A shift out and a return for each target, and a return from the offset at the start.
    fn raw(&self, shifts: &[f64]) -> Option<Vec<Vec<ShiftLine>>> {
        let asking = || self.targets.iter().zip(shifts).filter(|(_, shift)| **shift > 0.0);
        // A ramp keeps out of the holds of the other side, where it would take away their clearance.
        let facing = |offset: f64| {
            asking().map(|(t, _)| t.0).filter(move |t| t.away() * offset < 0.0).map(|t| &t.hold)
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
        for ((target, pass), &shift) in asking() {
            let (hold, offset, held) =
                (&target.hold, shift * target.away(), self.offset * target.away());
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
                raw.push(vec![back(leave, held.min(shift) * target.away())?]);
            } else if pass.need > 0.0 && room >= (1.0 - self.overrun) * sharpest {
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
    ) -> Option<Vec<ShiftLine>> {
        let Scene { params, .. } = self.scene;
        let speed = self
            .scene
            .expected_speed(&self.stations)
            .max(params.avoidance.longitudinal.min_nominal_avoidance_speed);
        let filter = Filter::new(merged, requirements)
            .and_then(|filter| {
                filter.remove_short_returns(if row == Row::Weaving {
                    0.0
                } else {
                    SHORT_RETURN * speed
                })
            })
            .and_then(|filter| filter.fuse_similar(SIMILAR_GRADIENT))
            .and_then(|filter| {
                filter.remove_short_returns(if row == Row::Weaving {
                    0.0
                } else {
                    SHORT_RETURN * speed
                })
            })
            .and_then(|filter| filter.quantise(QUANTUM))
            .and_then(|filter| {
                filter.absorb_small(params.avoidance.lateral.lateral_small_shift_threshold)
            });
        filter.ok().map(Filter::into_lines)
    }

    /// Gives each line the longest length that fits, and checks the whole.
    fn fit(&self, lines: &[ShiftLine]) -> Option<(Vec<ShiftLine>, Vec<SpeedLimit>)> {
        let (mut shifter, mut limits) = (Shifter::new(self.offset).ok()?, Vec::new());
        let mut reached = self.stations.start;
        for (index, line) in lines.iter().enumerate() {
            let until = lines.get(index + 1).map_or(self.stations.end, ShiftLine::start);
            // A return is best ended where the vehicle fits its lane, in case it has to stop there.
            let placements = || self.placements(line, reached..until);
            let is_best =
                |stations: &Range<f64>| line.to() != 0.0 || self.scene.fits_lane(stations.end);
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
        let is_served = |(target, pass): &(&Obstacle, Pass)| {
            target.hold.start < self.stations.start
                || target.least_shift(&shifter) >= pass.need.min(0.0)
        };
        (shifter.last_offset() == 0.0 && self.targets.iter().all(is_served))
            .then(|| (shifter.lines().to_vec(), limits))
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
        let longest = match (is_crossing, is_outward) {
            (true, _) => end - start,
            (_, true) => nominal.min(end - free.start),
            (_, false) => nominal.min(free.end - start),
        };
        self.scene.lengths(line.shift(), longest).map(move |length| {
            match (is_crossing, is_outward) {
                (true, _) => {
                    start + (end - start - length) / 2.0..end - (end - start - length) / 2.0
                }
                (_, true) => (end - length).max(free.start)..end,
                (_, false) => start..(start + length).min(free.end),
            }
        })
    }

    fn is_clear(&self, shifter: &Shifter, stations: &Range<f64>) -> bool {
        let is_passed = |obstacle: &Obstacle| {
            self.targets.iter().any(|(target, _)| std::ptr::eq(*target, obstacle))
        };
        self.scene.keeps_clear(shifter, stations, self.obstacles, is_passed)
            && self.scene.stays_on_road(shifter, stations)
    }
}
