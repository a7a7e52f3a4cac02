//! The shift-line generator: raw lines for each target, merged, filtered and fitted.

use std::ops::Range;

use manoeuvre::{Commitment, Fit, Intent, Obstacle, Scene, ShiftLines, ShiftRange, Tier};
use path_core::Side;
use shift_line::{Filter, Requirement, ShiftLine, merge};

/// Held offsets are multiples of this, in metres, where there is room.
const QUANTUM: f64 = 0.2;
/// A return is left out if the next shift to that side follows within this many seconds.
const SHORT_RETURN: f64 = 5.0;
/// Lines whose gradients differ by less than this become one.
const SIMILAR_GRADIENT: f64 = 0.1;
/// The most required shifts in one manoeuvre. The work grows with their square.
const MOST_SHIFTS: usize = 500;
/// Targets whose holds overlap, and whose shifts differ by less than this, in metres, require one shift.
const SAME_SHIFT: f64 = 0.3;
/// The hold for something that moves is longer by this many metres at each end, since its timing varies.
const SLACK: f64 = 8.0;
/// A tight shift may end with this share of it beside its target. The nose leads the rear axle
/// out, and the clearance is checked as ever.
const OVERRUN: f64 = 0.8;
/// The shares of the soft margin that are tried, in turn.
const SOFT_SHARES: [f64; 3] = [1.0, 0.5, 0.0];

/// How a row of targets on one side is treated. They are tried in this order.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Row {
    /// One offset for neighbours that require about the same, and no short returns.
    Calm,
    /// One offset for all neighbours, where there is no room for steps between them.
    Level,
    /// Back to the lane wherever that is possible, where the road between them is taken.
    Weaving,
}

/// The shift that one target requires, or several that stand close together.
#[derive(Debug, Clone)]
pub(crate) struct RequiredShift {
    hold: Range<f64>,
    side: Side,
    pub pass: ShiftRange,
}

impl RequiredShift {
    /// Those of `targets`, which are in order.
    pub(crate) fn of<'a>(
        scene: &Scene<'_>,
        targets: impl IntoIterator<Item = (&'a Obstacle, ShiftRange)>,
    ) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (target, mut pass) in targets {
            pass.need = pass.need.min(target.shift_for(scene, target.required_gap(scene.tier())));
            let mut hold = target.hold.clone();
            if target.is_moving() {
                let reached = scene.earliest_start() + scene.nominal_length(pass.want, &hold);
                hold = (hold.start - SLACK).max(reached).min(hold.start)..hold.end + SLACK;
            }
            let shift = Self { hold, side: target.side, pass };
            match all.iter_mut().rev().take(2).find(|last| last.side == shift.side) {
                Some(last) if last.is_like(&shift) => last.merge(&shift),
                _ => all.push(shift),
            }
        }
        all
    }

    fn is_like(&self, next: &Self) -> bool {
        self.hold.end >= next.hold.start
            && (self.pass.need - next.pass.need).abs() < SAME_SHIFT
            && self.pass.need.max(next.pass.need) <= self.pass.most.min(next.pass.most)
    }

    fn merge(&mut self, next: &Self) {
        self.pass.need = self.pass.need.max(next.pass.need);
        self.pass.most = self.pass.most.min(next.pass.most);
        self.pass.want = self.pass.want.max(next.pass.want).min(self.pass.most);
        self.hold.end = self.hold.end.max(next.hold.end);
    }

    fn away(&self) -> f64 {
        -self.side.sign()
    }

    fn covers(&self, obstacle: &Obstacle) -> bool {
        self.side == obstacle.side
            && self.hold.start <= obstacle.hold.start
            && obstacle.hold.end <= self.hold.end
    }
}

/// What a manoeuvre is made from.
pub(crate) struct Generator<'a> {
    scene: &'a Scene<'a>,
    /// The part of the path that stays.
    kept: &'a Commitment,
    /// In order.
    required: &'a [RequiredShift],
    /// The stretch that the new lines have to lie in.
    stations: Range<f64>,
    pub intent: Intent,
    /// Whether to spend no longer out of the lane than needed.
    pub is_short: bool,
    /// The most of the soft margin that is kept.
    pub soft_share: f64,
}

impl<'a> Generator<'a> {
    pub(crate) fn new(
        scene: &'a Scene<'a>,
        kept: &'a Commitment,
        required: &'a [RequiredShift],
        stations: Range<f64>,
    ) -> Self {
        Self {
            scene,
            kept,
            required,
            stations,
            intent: Intent::Pass,
            is_short: false,
            soft_share: 1.0,
        }
    }

    /// The first manoeuvre that passes the final check, giving up comfort before margin.
    pub(crate) fn build(&self) -> Option<(Commitment, ShiftLines)> {
        if self.required.len() > MOST_SHIFTS {
            return None;
        }
        let is_row = self.required.len() > 1 || self.kept.last_offset() != 0.0;
        let rows = if is_row { &[Row::Calm, Row::Level, Row::Weaving][..] } else { &[Row::Calm] };
        for share in SOFT_SHARES.into_iter().filter(|&share| share <= self.soft_share) {
            for &row in rows {
                if let Some(found) = self.attempt(share, row) {
                    return Some(found);
                }
            }
        }
        None
    }

    fn attempt(&self, share: f64, row: Row) -> Option<(Commitment, ShiftLines)> {
        let shifts = self.shifts(share, row);
        let raw = self.raw(&shifts)?;
        let mut requirements = Vec::new();
        for (required, &shift) in self.required.iter().zip(&shifts) {
            let most = if share > 0.0 { required.pass.most } else { shift.max(0.0) };
            let [a, b] = [shift, most].map(|shift| shift * required.away());
            requirements.push(Requirement::new(required.hold.clone(), a.min(b)..=a.max(b)));
        }
        let mut lines = ShiftLines::default();
        lines.merged = merge(&raw).ok()?;
        lines.steps = self.filter(&lines.merged, &requirements, row)?;
        let [.., filtered] = &lines.steps;
        let is_passed =
            |o: &Obstacle| o.pass.is_some() && self.required.iter().any(|shift| shift.covers(o));
        let mut fit = Fit::new(self.scene, self.intent, self.stations.clone()).passing(&is_passed);
        if self.is_short {
            fit = fit.quickly();
        }
        let commitment =
            fit.lines(self.kept, filtered).filter(|fitted| fitted.last_offset() == 0.0)?;
        lines.raw = raw.concat();
        lines.filtered = commitment.lines()[self.kept.lines().len()..].to_vec();
        Some((commitment, lines))
    }

    /// The shift away from each target.
    fn shifts(&self, share: f64, row: Row) -> Vec<f64> {
        let own: Vec<f64> = self
            .required
            .iter()
            .map(|RequiredShift { pass, .. }| pass.need + share * (pass.want - pass.need))
            .collect();
        let step = match row {
            Row::Calm => self.scene.rules().shape.lateral.lateral_execution_threshold,
            Row::Level => f64::INFINITY,
            Row::Weaving => 0.0,
        };
        let mut shifts = own.clone();
        let forwards = (1..shifts.len()).map(|i| (i - 1, i));
        let backwards = (1..shifts.len()).rev().map(|i| (i, i - 1));
        for (from, to) in forwards.chain(backwards) {
            let first = &self.required[from.min(to)];
            let second = &self.required[from.max(to)];
            let is_near = second.hold.start - first.hold.end
                < 2.0 * self.scene.nominal_length(shifts[from], &second.hold);
            if first.side == second.side && is_near && shifts[from] - own[to] < step {
                shifts[to] = shifts[to].max(shifts[from].min(self.required[to].pass.most));
            }
        }
        shifts
    }

    /// A shift out and a return for each target, and a return from the offset at the start.
    fn raw(&self, shifts: &[f64]) -> Option<Vec<Vec<ShiftLine>>> {
        let scene = self.scene;
        let first = self.stations.start;
        let mut raw: Vec<Vec<ShiftLine>> = Vec::new();
        if self.kept.last_offset() != 0.0 {
            raw.push(vec![self.back(shifts, first, self.kept.last_offset())?]);
        }
        for (required, &shift) in
            self.required.iter().zip(shifts).filter(|(_, shift)| **shift > 0.0)
        {
            let RequiredShift { hold, pass, .. } = required;
            let offset = shift * required.away();
            let held = self.kept.last_offset() * required.away();
            let leave = hold.end.max(first);
            let room = hold.start - first;
            let sharpest = scene.shortest_length(shift);
            if let Some([out, last]) = raw.last_mut().map(Vec::as_mut_slice)
                && out.to() == offset
                && last.start() >= hold.start
            {
                // Targets that stand this close, such as cones, require one shift between them.
                *last = self.back(shifts, leave.max(last.start()), offset)?;
            } else if room >= scene.shortest_length(shift - held.clamp(0.0, shift)) {
                let free = self
                    .facing(shifts, offset)
                    .map(|hold| hold.end)
                    .filter(|&s| s <= hold.start - sharpest);
                let start =
                    free.fold(hold.start - scene.nominal_length(shift, hold), f64::max).max(first);
                raw.push(vec![
                    ShiftLine::new(start..hold.start, 0.0, offset).ok()?,
                    self.back(shifts, leave, offset)?,
                ]);
            } else if held > 0.0 && (held >= pass.need || hold.start < first) {
                raw.push(vec![self.back(shifts, leave, held.min(shift) * required.away())?]);
            } else if pass.need > 0.0
                && room >= (1.0 - OVERRUN) * sharpest
                && scene.tier() != Tier::Nominal
            {
                let end = first + sharpest;
                raw.push(vec![
                    ShiftLine::new(first..end, 0.0, offset).ok()?,
                    self.back(shifts, leave.max(end), offset)?,
                ]);
            } else if pass.need > 0.0 {
                return None;
            }
        }
        Some(raw)
    }

    /// The return from `offset` that starts at `start`.
    fn back(&self, shifts: &[f64], start: f64, offset: f64) -> Option<ShiftLine> {
        let shortest = self.scene.shortest_length(offset);
        let free =
            self.facing(shifts, offset).map(|hold| hold.start).filter(|&s| s >= start + shortest);
        let end = free.fold(start + self.scene.nominal_length(offset, &(start..start)), f64::min);
        ShiftLine::new(start..end.min(self.stations.end), offset, 0.0).ok()
    }

    /// The holds on the side of `offset`. A ramp keeps out of them, since it would take away their clearance.
    fn facing(&self, shifts: &[f64], offset: f64) -> impl Iterator<Item = &Range<f64>> {
        let facing = self
            .required
            .iter()
            .zip(shifts)
            .filter(move |(required, shift)| **shift > 0.0 && required.away() * offset < 0.0);
        facing.map(|(required, _)| &required.hold)
    }

    fn filter(
        &self,
        merged: &[ShiftLine],
        requirements: &[Requirement],
        row: Row,
    ) -> Option<[Vec<ShiftLine>; 4]> {
        let shape = &self.scene.rules().shape;
        let speed = self
            .scene
            .expected_speed(&self.stations)
            .max(shape.longitudinal.min_nominal_avoidance_speed);
        let short = if row == Row::Weaving { 0.0 } else { SHORT_RETURN * speed };
        let direct = Filter::new(merged, requirements).ok()?.remove_short_returns(short).ok()?;
        let fused =
            direct.clone().fuse_similar(SIMILAR_GRADIENT).ok()?.remove_short_returns(short).ok()?;
        // A tight line is as short as can be steered, and has no room for a larger shift.
        let mut quantised = fused.clone();
        if self.scene.tier() == Tier::Nominal {
            quantised = quantised.quantise(QUANTUM).ok()?;
        }
        let absorbed =
            quantised.clone().absorb_small(shape.lateral.lateral_small_shift_threshold).ok()?;
        Some([direct, fused, quantised, absorbed].map(Filter::into_lines))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Street;

    fn required(hold: Range<f64>, need: f64, want: f64, most: f64) -> RequiredShift {
        RequiredShift { hold, side: Side::Right, pass: ShiftRange::new(need, want, most, false) }
    }

    #[test]
    fn two_shifts_are_one_if_their_holds_meet_they_are_alike_and_both_have_room_for_the_larger() {
        let cases = [
            (110.0, 2.29, 4.0, true),
            (110.0, 1.71, 4.0, true),
            (110.0, 2.31, 4.0, false),
            (110.0, 1.69, 4.0, false),
            (110.1, 2.0, 4.0, false),
            (110.0, 1.8, 1.99, false),
        ];
        let mut first = required(100.0..110.0, 2.0, 3.0, 4.0);
        for (start, need, most, is_like) in cases {
            assert_eq!(
                first.is_like(&required(start..130.0, need, need, most)),
                is_like,
                "{start} {need}"
            );
        }
        first.merge(&required(105.0..130.0, 2.2, 2.4, 2.6));
        assert_eq!((first.hold, first.pass), (100.0..130.0, ShiftRange::new(2.2, 2.6, 2.6, false)));
    }

    #[test]
    fn neighbours_share_the_larger_shift_as_far_as_their_row_and_their_room_allow() {
        // In comfort a shift of 3.2 m takes 8 s, so there and back is 133.3 m.
        let cases = [
            (Row::Calm, 133.0, 2.75, 4.0, 3.2),
            (Row::Calm, 134.0, 2.75, 4.0, 2.75),
            (Row::Calm, 20.0, 2.65, 4.0, 2.65),
            (Row::Level, 20.0, 1.0, 4.0, 3.2),
            (Row::Level, 20.0, 1.0, 2.5, 2.5),
            (Row::Weaving, 20.0, 3.0, 4.0, 3.0),
        ];
        let street = Street::new();
        let kept = Commitment::default();
        let scene = street.scene(10.0, 8.0);
        for (row, gap, own, most, expected) in cases {
            let holds = [100.0..110.0, 110.0 + gap..130.0 + gap];
            for (larger, lesser) in [(0, 1), (1, 0)] {
                let mut both = holds.clone().map(|hold| required(hold, own, own, most));
                both[larger].pass = ShiftRange::new(3.0, 3.4, 4.0, false);
                let shifts = Generator::new(&scene, &kept, &both, 30.0..500.0).shifts(0.5, row);
                assert_eq!(
                    [shifts[larger], shifts[lesser]],
                    [3.2, expected],
                    "{row:?} {gap} {own}"
                );
            }
        }
    }
}
