//! Lines that start from the vehicle's real pose, whatever its angle to the lane. Each is an ordinary
//! shift line that the vehicle enters part of the way along.

use path_core::MAX_SPEED;
use shift_line::{Lateral, ShiftLine};

use crate::commit::commitment::{Commitment, Intent};
use crate::fit::Fit;
use crate::scene::Scene;
use crate::tier::Tier;
use crate::{OPTIMISER_ROOM, TOLERANCE};

/// The peak curvature of a line that shifts by 1 in a length of 1, with constant jerk.
pub(crate) const PLAIN: f64 = 8.0;
/// The same with the wheels turned at once, as a standing vehicle can.
const FULL_LOCK: f64 = 4.08;
/// Halvings in the search for the place at which a line is entered.
const HALVINGS: usize = 24;

impl Fit<'_> {
    /// The most comfortable way from the vehicle's pose to the offset `to` that passes the final
    /// check, in place of `current`. Beyond the nominal tier, a standing vehicle may turn its
    /// wheels first.
    pub fn shift_from_pose(&self, current: &Commitment, to: f64) -> Option<Commitment> {
        let scene = self.scene;
        let start = LineStart::ahead(scene, current, self.intent);
        let shift = to - start.lateral.offset;
        let nominal = scene.nominal_length(shift, &(start.station..start.station));
        let lengths =
            scene.lengths(shift, nominal).map(|length| PLAIN * shift.abs() / length.powi(2));
        let curvatures = lengths.filter(|&curvature| curvature <= start.sharpest + 1e-9);
        let plain = curvatures.filter_map(|curvature| start.steer(current, to, curvature));
        let may_turn_first =
            scene.is_standing() && scene.tier != Tier::Nominal && self.intent != Intent::Abort;
        let full_lock = may_turn_first.then(|| LineStart::at_full_lock(scene, self.intent));
        let sharp =
            full_lock.into_iter().filter_map(|start| start.steer(current, to, start.sharpest));
        let mut found = plain.chain(sharp).find(|way| {
            let end = way.end_from(scene.now.station);
            end <= self.stations.end
                && (self.intent == Intent::Abort || runs_under_vehicle(scene, way))
                && self.is_clear(&way.shifter, &(scene.now.station..end), self.intent)
        })?;
        found.find_spans(scene);
        Some(found)
    }
}

/// A new line joins the path some way ahead. Before that it may lie beside a vehicle that is still
/// turning, and what is checked along it would then not be what is driven.
fn runs_under_vehicle(scene: &Scene<'_>, way: &Commitment) -> bool {
    let beside = way.at(scene.now.station).offset - scene.lateral.offset;
    scene.is_standing() || beside.abs() <= OPTIMISER_ROOM
}

impl Commitment {
    /// One that goes on from the vehicle's pose and levels out, in place of this. It may end outside the lane.
    pub fn levelled(&self, scene: &Scene<'_>, intent: Intent) -> Option<Self> {
        LineStart::ahead(scene, self, intent).level(self)
    }

    /// The sharpest way from the vehicle's pose to the offset `to` that the tier allows at its speed.
    pub(crate) fn steered(&self, scene: &Scene<'_>, intent: Intent, to: f64) -> Option<Self> {
        let start = LineStart::ahead(scene, self, intent);
        start.steer(self, to, start.sharpest)
    }
}

/// Where new lines start, and how sharply they may bend.
#[derive(Clone, Copy)]
struct LineStart<'a> {
    scene: &'a Scene<'a>,
    intent: Intent,
    station: f64,
    lateral: Lateral,
    sharpest: f64,
    /// [`PLAIN`] or [`FULL_LOCK`].
    shape: f64,
}

impl<'a> LineStart<'a> {
    /// At the first place where the path can change. Up to there the vehicle steers as `current` does.
    fn ahead(scene: &'a Scene<'a>, current: &Commitment, intent: Intent) -> Self {
        let station = scene.earliest_change();
        let planned = current.at(scene.now.station);
        let askew = scene.lateral.slope - planned.slope;
        let mut lateral = current.at(station);
        lateral.offset +=
            scene.lateral.offset - planned.offset + askew * (station - scene.now.station);
        lateral.slope += askew;
        let cornering = scene.limits.lateral_acceleration / scene.now.speed.max(1.0).powi(2);
        let sharpest = cornering.min(scene.limits.max_curvature);
        Self { scene, intent, station, lateral, sharpest, shape: PLAIN }
    }

    /// At the standing vehicle. The optimiser has to follow within its own limit, so it takes the nominal one.
    fn at_full_lock(scene: &'a Scene<'a>, intent: Intent) -> Self {
        let sharpest = Tier::Nominal.limits(scene.rules, scene.pace, scene.now).max_curvature;
        Self {
            scene,
            intent,
            station: scene.now.station,
            lateral: scene.lateral,
            sharpest,
            shape: FULL_LOCK,
        }
    }

    /// To the offset `to` with `curvature`: on one line if the vehicle heads that way and need not
    /// overshoot, and otherwise after levelling out.
    fn steer(&self, current: &Commitment, to: f64, curvature: f64) -> Option<Commitment> {
        let rest = to - self.lateral.offset;
        let slope = self.lateral.slope * rest.signum();
        let needed = self.shape / PLAIN * slope * slope / rest.abs();
        if slope > 0.0 && needed <= self.sharpest {
            let line = self.line_through(to, curvature.max(needed))?;
            let mut way = current.restarted_at(line.from())?;
            self.push(&mut way, line)?;
            return Some(way);
        }
        let mut way = self.level(current)?;
        let from = way.last_offset();
        // Levelling out at so low a curvature would carry the vehicle across the next lane.
        if (from - self.lateral.offset).abs() > self.scene.vehicle.width() {
            return None;
        }
        if (to - from).abs() < TOLERANCE && way.lines().is_empty() {
            return current.restarted_at(to);
        }
        let line = self.line(way.end_from(self.station), from, to, curvature)?;
        self.push(&mut way, line)?;
        Some(way)
    }

    /// The second half of a line, at the sharpest.
    fn level(&self, current: &Commitment) -> Option<Commitment> {
        let Lateral { offset, slope, .. } = self.lateral;
        let half = self.shape / PLAIN * slope * slope.abs() / self.sharpest;
        if half.abs() < TOLERANCE / 4.0 {
            return current.restarted_at(if offset.abs() < TOLERANCE { 0.0 } else { offset });
        }
        let mut way = current.restarted_at(offset - half)?;
        self.push(&mut way, self.line_through(offset + half, self.sharpest)?)?;
        Some(way)
    }

    /// The line to `to` with this peak curvature that has this offset and slope at this station.
    fn line_through(&self, to: f64, curvature: f64) -> Option<ShiftLine> {
        let unit = self.line(0.0, 0.0, 1.0, self.shape)?;
        let rest = to - self.lateral.offset;
        let shift = |share: f64| rest / (1.0 - unit.at(share).offset);
        let length = |share: f64| (self.shape * shift(share).abs() / curvature).sqrt();
        let mut shares = 0.0..0.5_f64;
        for _ in 0..HALVINGS {
            let share = shares.start.midpoint(shares.end);
            let slope = unit.at(share).slope * shift(share) / length(share);
            shares = if slope.abs() < self.lateral.slope.abs() {
                share..shares.end
            } else {
                shares.start..share
            };
        }
        let share = shares.end;
        self.line(self.station - share * length(share), to - shift(share), to, curvature)
    }

    fn line(&self, start: f64, from: f64, to: f64, curvature: f64) -> Option<ShiftLine> {
        let length = (self.shape * (to - from).abs() / curvature).sqrt();
        ShiftLine::new(start..start + length, from, to)
            .ok()?
            .with_acceleration_limit(1.0, curvature)
            .ok()
    }

    /// Adds `line`. Its limit lets the vehicle speed up as far as the tier allows, and never slows it.
    fn push(&self, way: &mut Commitment, line: ShiftLine) -> Option<()> {
        let Scene { limits, now, tier, rules, .. } = self.scene;
        let allowed = line.max_speed(limits.lateral_jerk, limits.lateral_acceleration).ok()?;
        let least = now.speed.max(rules.shape.longitudinal.min_sharp_avoidance_speed);
        way.push(line, self.intent, *tier, allowed.max(least).min(MAX_SPEED))
    }
}
