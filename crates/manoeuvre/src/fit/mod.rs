//! Fitting shift lines to the road, the standing objects and the speed.

mod final_check;
mod from_pose;
mod timing;

use std::ops::Range;

use path_core::Side;
use shift_line::{ShiftLine, Shifter};

use crate::commit::commitment::{Commitment, Intent};
use crate::obstacle::Obstacle;
use crate::scene::Scene;
use crate::tier::Tier;

pub(crate) use from_pose::PLAIN;

/// A manoeuvre at each step of its making.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ShiftLines {
    /// The shift that each target requires on its own.
    pub raw: Vec<ShiftLine>,
    /// Those, merged.
    pub merged: Vec<ShiftLine>,
    /// Those, after each filter in turn: without short returns, with similar gradients fused,
    /// quantised, and with small shifts absorbed.
    pub steps: [Vec<ShiftLine>; 4],
    /// The last of those, fitted to the road.
    pub filtered: Vec<ShiftLine>,
}

/// Lays lines out within a stretch, at the scene's tier. Each gets the longest length with which the
/// swept body stays on the road and clear of the obstacles, and a speed limit to match.
///
/// The [crate's page](crate) has an example.
#[derive(Clone)]
pub struct Fit<'a> {
    scene: &'a Scene<'a>,
    intent: Intent,
    stations: Range<f64>,
    is_passed: &'a dyn Fn(&Obstacle) -> bool,
    is_quick: bool,
}

impl std::fmt::Debug for Fit<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fit")
            .field("intent", &self.intent)
            .field("stations", &self.stations)
            .finish_non_exhaustive()
    }
}

impl<'a> Fit<'a> {
    /// A fit for a move that passes nothing which blocks the lane.
    pub fn new(scene: &'a Scene<'a>, intent: Intent, stations: Range<f64>) -> Self {
        Self { scene, intent, stations, is_passed: &|_| false, is_quick: false }
    }

    /// The same for a move that passes the obstacles for which `is_passed` holds.
    #[must_use]
    pub fn passing(self, is_passed: &'a dyn Fn(&Obstacle) -> bool) -> Self {
        Self { is_passed, ..self }
    }

    /// The same for a move that spends no longer out of its lane than needed: a return takes the
    /// largest jerk, and half of the room before the next shift, and no limit has a buffer.
    #[must_use]
    pub fn quickly(self) -> Self {
        Self { is_quick: true, ..self }
    }

    /// `kept`, and then one line to the offset `to`: outwards as late as it can, and otherwise as early.
    pub fn shift(&self, kept: &Commitment, to: f64) -> Option<Commitment> {
        self.lines(kept, &[ShiftLine::new(self.stations.clone(), kept.last_offset(), to).ok()?])
    }

    /// `kept`, and then `lines`. The end of a line that is further from the lane stays where it is.
    /// After the first return to the lane, they are a pass.
    pub fn lines(&self, kept: &Commitment, lines: &[ShiftLine]) -> Option<Commitment> {
        let mut fitted = kept.clone();
        let mut intent = self.intent;
        let mut reached = self.stations.start;
        for (index, wanted) in lines.iter().enumerate() {
            let until = match lines.get(index + 1) {
                Some(next) if self.is_quick && wanted.to() == 0.0 => {
                    next.start().max(wanted.start().midpoint(next.end()))
                }
                Some(next) => next.start(),
                None => self.stations.end,
            };
            // What one shift has to give up, those after it need not.
            let nominal = self.scene.at_tier(Tier::Nominal);
            let lower = (index > 0 && self.scene.tier != Tier::Nominal).then_some(&nominal);
            let mut scenes = lower.into_iter().chain([self.scene]);
            let placed = scenes.find_map(|scene| {
                Some((
                    Fit { scene, ..self.clone() }.place(wanted, reached..until, intent)?,
                    scene.tier,
                ))
            });
            let ((line, speed), tier) = placed?;
            fitted.push(line, intent, tier, speed)?;
            if line.from() != 0.0
                && !self.is_clear(&fitted.shifter, &(reached..line.start()), intent)
            {
                return None;
            }
            reached = line.end();
            if line.to() == 0.0 && intent != Intent::MoveOver {
                intent = Intent::Pass;
            }
        }
        fitted.find_spans(self.scene);
        Some(fitted)
    }

    /// Whether the body keeps the tier's gaps from the obstacles along `commitment`, within the stretch.
    /// Not for a stretch that is not finite.
    pub fn keeps_clear(&self, commitment: &Commitment) -> bool {
        (self.stations.end - self.stations.start).is_finite()
            && self.scene.keeps_clear(&commitment.shifter, &self.stations, self.is_passed)
    }

    /// The longest line like `wanted` within `free` that passes the final check, and its speed limit.
    fn place(
        &self,
        wanted: &ShiftLine,
        free: Range<f64>,
        intent: Intent,
    ) -> Option<(ShiftLine, f64)> {
        // A return is best ended where the vehicle fits its lane, in case it has to stop there.
        let is_best = |stations: &Range<f64>| {
            wanted.to() != 0.0 || self.scene.spare_width(stations.end) >= 0.0
        };
        let placements = self.placements(wanted, free);
        let others = placements.clone().filter(|stations| !is_best(stations));
        placements.filter(is_best).chain(others).find_map(|stations| {
            let line = ShiftLine::new(stations.clone(), wanted.from(), wanted.to()).ok()?;
            let (line, speed) = self.scene.timed(line, self.is_quick)?;
            let mut alone = Shifter::new(line.from()).ok()?;
            alone.push(line).ok()?;
            self.is_clear(&alone, &stations, intent).then_some((line, speed))
        })
    }

    /// Where `line` may lie within `free`, longest first.
    fn placements(
        &self,
        line: &ShiftLine,
        free: Range<f64>,
    ) -> impl Iterator<Item = Range<f64>> + Clone + use<> {
        let Range { start, end } = line.start()..line.end();
        let is_crossing = line.from() * line.to() < 0.0;
        let nominal =
            self.scene.nominal_length(line.shift(), &(start..end.min(self.scene.likely_end(line))));
        // The share of the length that a shorter line gives up at its start.
        let (longest, share) = if is_crossing && self.scene.tier != Tier::Nominal {
            ((end + self.scene.vehicle.front()).min(free.end) - start, 0.0)
        } else if is_crossing {
            (end - start, 0.5)
        } else if line.to().abs() > line.from().abs() {
            (nominal.min(end - free.start), 1.0)
        } else if self.is_quick {
            (self.scene.quick_length(line.shift(), start).min(free.end - start), 0.0)
        } else {
            (nominal.min(free.end - start), 0.0)
        };
        self.scene.lengths(line.shift(), longest).map(move |length| {
            let spare = end - start - length;
            if share == 0.0 {
                start..(start + length).min(free.end)
            } else {
                (start + share * spare).max(free.start)..end - (1.0 - share) * spare
            }
        })
    }

    fn is_clear(&self, shifter: &Shifter, stations: &Range<f64>, intent: Intent) -> bool {
        let outside =
            if intent == Intent::PullOver { shifter.last_offset() } else { shifter.base() };
        let paved = intent.may_use_paved().then(|| Side::of(outside));
        self.scene.keeps_clear(shifter, stations, self.is_passed)
            && self.scene.stays_on_road(shifter, stations, paved)
    }
}
