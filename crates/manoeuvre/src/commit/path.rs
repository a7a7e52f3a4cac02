//! The path that a commitment makes, with the constraints that come with it.

use std::ops::Range;

use drivable_area::Clip;
use path_core::{
    Constraints, Error, LimitReason, MAX_COORDINATE, MAX_SPEED, Path, SpeedLimit, Stop, StopReason,
    overlap,
};
use speed_profile::Forecast;

use crate::OPTIMISER_ROOM;
use crate::commit::commitment::{Commitment, Intent};
use crate::commit::passage::Passage;
use crate::obstacle::Obstacle;
use crate::scene::Scene;
use crate::tier::Tier;

/// The optimiser may come this many metres closer to a target than a squeeze does.
const CLIP_ALLOWANCE: f64 = 0.08;
/// Metres between the points of a path that is only forecast on, and the fewest points on one line.
const FORECAST_SPACING: f64 = 2.0;
const POINTS_ON_LINE: f64 = 8.0;

impl Commitment {
    /// The shifted reference line over `stations`, with the scene's constraints and its own. If a
    /// line would reach the centre of a bend, it is not shifted, and has a stop at the vehicle.
    ///
    /// # Errors
    /// If the stretch is empty or not finite, the spacing is out of range, or a stop is malformed.
    pub fn path(
        &self,
        scene: &Scene<'_>,
        stations: Range<f64>,
        spacing: f64,
    ) -> Result<Path, Error> {
        let mut path = scene.reference(stations, spacing)?;
        path.constrain(scene.constraints);
        path.constrain(&self.constraints(scene)?);
        // The final check keeps every shift short of the centre of curvature at its own steps. Should
        // one reach it in between, the vehicle stops where it is.
        match self.shifter.apply(&path) {
            Ok(shifted) => path = shifted,
            Err(_) => path
                .add_stop(Stop::new(scene.now.station, StopReason::AvoidanceWait).comfort_only())?,
        }
        Ok(path)
    }

    /// What confines the optimisers beside each standing target that the path passes, and beside
    /// whatever stands in a lane that is opened for it.
    pub fn clips<'s>(&'s self, scene: &'s Scene<'_>) -> impl Iterator<Item = Clip> + 's {
        let is_in_opening = |o: &&Obstacle| {
            !o.is_moving()
                && self.openings.iter().any(|opening| {
                    opening.side == o.side
                        && overlap(&opening.stations, &o.envelope.stations)
                        && opening.reach > o.envelope.inner(o.side)
                })
        };
        let beside = scene.obstacles.iter().filter(is_in_opening).filter_map(|o| {
            let gap = scene
                .gaps(&self.shifter, &(scene.now.station..o.hold.end), o)
                .map(|found| found.1)
                .reduce(f64::min)?;
            (gap >= o.squeeze_margin).then_some((o, gap))
        });
        // A clip must not close in on the body once the tightest place lies behind it.
        let passed = self.passed_targets(scene).map(|(o, passage)| {
            let is_clear = passage == Passage::Clear
                && self.passage_from(scene, o, o.hold.start) == Passage::Clear;
            (o, if is_clear { o.hard_margin } else { o.squeeze_margin })
        });
        passed.chain(beside).map(|(obstacle, kept)| {
            let Obstacle { outline, envelope, side, .. } = obstacle;
            let mut gap = (kept.min(obstacle.hard_margin) - OPTIMISER_ROOM)
                .max(obstacle.squeeze_margin - CLIP_ALLOWANCE);
            // An urgent shift is sharper than the optimiser can follow.
            if self.tag_before(obstacle.hold.start).is_some_and(|tag| tag.tier >= Tier::Urgent)
                && kept >= obstacle.hard_margin
            {
                gap = scene.pace.params().obstacle_margin + CLIP_ALLOWANCE
                    - (outline.inner(*side) - envelope.inner(*side));
            }
            Clip::new(*side, envelope.stations.clone(), side.sign() * (envelope.inner(*side) - gap))
        })
    }

    /// The motion from now to beyond `until` if the vehicle gave way to nobody. It is much cheaper
    /// than a rollout, and is for proposing moves.
    pub fn forecast(&self, scene: &Scene<'_>, until: f64) -> Option<Forecast> {
        let path = self.coarse_path(scene, until).ok()?;
        scene.pace.forecast(&path, scene.now, &self.leads(scene)).ok()
    }

    /// The path from the vehicle to as far beyond `until` as can make it slow down before that.
    pub(crate) fn coarse_path(&self, scene: &Scene<'_>, until: f64) -> Result<Path, Error> {
        let station = scene.now.station;
        let end = (until + scene.pace.look_ahead(scene.now.speed)).min(scene.area.route().goal());
        let shortest = self.lines().iter().map(|line| line.length()).fold(f64::MAX, f64::min);
        let spacing = (shortest / POINTS_ON_LINE).clamp(FORECAST_SPACING / 2.0, FORECAST_SPACING);
        self.path(scene, station - spacing..end.max(station + 1.0), spacing)
    }

    fn constraints(&self, scene: &Scene<'_>) -> Result<Constraints, Error> {
        let mut constraints = Constraints::default();
        for tag in &self.tags {
            constraints.add_limit(tag.limit.clone())?;
        }
        let acceleration = scene.rules.constraints.longitudinal.max_acceleration;
        for run in self.moves(scene.now.station) {
            let is_off_centre = self.lines()[run.lines.start].from() != 0.0;
            let start = if is_off_centre { -MAX_COORDINATE } else { run.stations.start };
            constraints.add_limit(
                SpeedLimit::new(start..run.stations.end, MAX_SPEED).with_acceleration(acceleration),
            )?;
        }
        for stations in self.squeezes(scene) {
            let limit = SpeedLimit::new(stations, scene.rules.shape.longitudinal.squeeze_speed);
            constraints.add_limit(limit.because(LimitReason::Squeeze))?;
        }
        for span in &self.out_of_lane {
            constraints.add_keep_clear(span.clone())?;
        }
        for stop in &self.stops {
            constraints.add_stop(*stop)?;
        }
        Ok(constraints)
    }

    /// The stretches in which the path has less than the hard margin.
    fn squeezes(&self, scene: &Scene<'_>) -> Vec<Range<f64>> {
        let mut stretches: Vec<Range<f64>> = Vec::new();
        for (target, _) in self.passed_targets(scene).filter(|passed| passed.1 != Passage::Clear) {
            match stretches.last_mut() {
                Some(last) if last.end >= target.hold.start => {
                    last.end = last.end.max(target.hold.end)
                }
                _ => stretches.push(target.hold.clone()),
            }
        }
        stretches
    }

    /// The standing targets ahead that a move passes. An evasive one needs its speed and its room, and has none.
    fn passed_targets<'s>(
        &'s self,
        scene: &'s Scene<'_>,
    ) -> impl Iterator<Item = (&'s Obstacle, Passage)> + 's {
        let standing = scene
            .obstacles
            .iter()
            .filter(|o| !o.is_bystander() && !o.is_moving() && o.hold.end > scene.now.station);
        let is_evaded = |o: &Obstacle| {
            self.tag_before(o.hold.end)
                .is_some_and(|tag| matches!(tag.intent, Intent::Abort | Intent::Evade))
                && self.end_from(f64::MIN) > o.hold.start
        };
        let passages = standing.filter(move |o| !is_evaded(o)).map(|o| (o, self.passage(scene, o)));
        passages.filter(|(_, passage)| passage.is_deliberate())
    }
}
