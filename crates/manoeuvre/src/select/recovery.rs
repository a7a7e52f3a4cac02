//! What can be done in place of going on: pause, abort, brake or evade.

use std::iter::once_with;
use std::ops::Range;

use drivable_area::Edge;
use path_core::{MAX_SPEED, Side, Stop, StopReason};
use shift_line::ShiftLine;

use crate::commit::commitment::{Commitment, Intent};
use crate::commit::{AT_LINE, IN_LANE};
use crate::evaluate::CLEAR;
use crate::fit::{Fit, PLAIN};
use crate::obstacle::Obstacle;
use crate::scene::Scene;
use crate::select::candidate::Choice;
use crate::tier::Tier;
use crate::{OPTIMISER_ROOM, TOLERANCE};

/// What stands within this many seconds of driving, or this many metres, is what an evasion goes round.
const NEAR_TIME: f64 = 6.0;
const NEAR_DISTANCE: f64 = 25.0;
/// The seconds for which an offset is held to let something by.
const LETTING_BY: f64 = 5.0;
/// A return hardly shifts at first, so an urgent one may start these many metres before the object's end.
const EARLY_RETURNS: [f64; 4] = [9.0, 6.0, 3.0, 0.0];

impl Commitment {
    /// The same with a stop, if the vehicle can stand on its lines in nobody's way, and go on later.
    pub fn paused(&self, scene: &Scene<'_>) -> Option<Self> {
        let current = self.moves(scene.now.station).next()?;
        let braked = self.braked(scene);
        let stop = braked.stops.first()?.station.max(scene.now.station);
        let first = self.lines()[current.lines.start];
        let is_out_of_the_way = match current.intent {
            Intent::PullOver => true,
            Intent::ChangeLane | Intent::PullOut => {
                (self.at(stop).offset - first.from()).abs() < IN_LANE
            }
            _ => stop < first.end() && self.overhang(scene, stop) <= IN_LANE,
        };
        is_out_of_the_way.then_some(braked)
    }

    /// The aborts, brakes and evasions for its present move, in order of priority. Each starts from the vehicle's real pose.
    pub fn recoveries<'s>(
        &'s self,
        scene: &'s Scene<'_>,
    ) -> impl Iterator<Item = (Choice, Self)> + 's {
        let aborts = [Tier::Nominal, Tier::Tight, Tier::Urgent]
            .into_iter()
            .flat_map(move |tier| self.aborts(&scene.at_tier(tier)));
        let early = once_with(move || self.returning_early(&scene.at_tier(Tier::Urgent))).flatten();
        let back = once_with(move || self.back_to_lane(&scene.at_tier(Tier::Urgent))).flatten();
        let braking = once_with(move || self.braked(scene))
            .chain(back.map(move |way| way.braked(scene)))
            .chain(once_with(move || self.braked_hard(scene)).flatten());
        let evasions = [Tier::Urgent, Tier::Emergency]
            .into_iter()
            .flat_map(move |tier| self.evasions(&scene.at_tier(tier)));
        let aborts = aborts.chain(early).map(|way| (Choice::Abort, way));
        aborts
            .chain(braking.map(|way| (Choice::Brake, way)))
            .chain(evasions.map(|way| (Choice::Evade, way)))
    }

    /// The ways to the lane's middle at the scene's tier: the most comfortable that passes the
    /// final check, and beyond the nominal tier the sharpest.
    pub fn aborts(&self, scene: &Scene<'_>) -> Vec<Self> {
        let stations = scene.now.station..scene.area.route().goal();
        let is_passed = |o: &Obstacle| o.hold.start < scene.now.station;
        let fit = Fit::new(scene, self.intent_of_return(scene), stations).passing(&is_passed);
        let comfortable =
            if scene.tier < Tier::Urgent { fit.shift_from_pose(self, 0.0) } else { None };
        let sharpest = if scene.tier > Tier::Nominal { self.back_to_lane(scene) } else { None };
        comfortable.map(Self::overtaking_nothing).into_iter().chain(sharpest).collect()
    }

    /// The same lines past what stands in the lane, as fast as the tier lets them corner, and then
    /// back as soon as that clears it.
    fn returning_early(&self, scene: &Scene<'_>) -> Option<Self> {
        let beyond = row_ahead(scene).iter().map(|o| o.hold.end).reduce(f64::max)?;
        let outward = self.lines().iter().take_while(|line| line.start() < beyond).count();
        let mut way = self.truncated(outward);
        for (line, tag) in way.shifter.lines().iter().zip(&mut way.tags) {
            let cornering = line.length() / cornering_time(scene, line.shift());
            tag.limit.speed = tag.limit.speed.max(cornering).min(MAX_SPEED);
            tag.tier = tag.tier.max(scene.tier);
        }
        if way.last_offset() == 0.0 {
            return (way.tags != self.tags[..outward] && way.end_from(beyond) > beyond)
                .then_some(way);
        }
        let passing = scene.now.station..beyond;
        let mut returns =
            EARLY_RETURNS.iter().filter_map(|early| way.returning(scene, beyond - early));
        returns.find(|way| scene.keeps_clear(&way.shifter, &passing, &|_| true))
    }

    /// The same with the last stop that keeps the body in its lane, if that takes hard braking.
    fn braked_hard(&self, scene: &Scene<'_>) -> Option<Self> {
        let hardest = scene.slowed_by(scene.pace.emergency(), 0.0);
        let is_in_lane = |station: &f64| self.overhang(scene, *station) <= AT_LINE;
        if is_in_lane(&scene.earliest_stop()) || self.overhang(scene, hardest) > CLEAR {
            return None;
        }
        let last = scene.steps(&(hardest..scene.earliest_stop())).take_while(is_in_lane).last();
        Some(self.stopping_at(Stop::new(last.unwrap_or(hardest), StopReason::AvoidanceWait)))
    }

    fn overtaking_nothing(mut self) -> Self {
        self.overtaken.clear();
        self
    }

    /// The same with the stop that it has, or else with the first that is no emergency.
    fn braked(&self, scene: &Scene<'_>) -> Self {
        let stop = Stop::new(scene.earliest_stop(), StopReason::AvoidanceWait).comfort_only();
        self.stopping_at(self.stops.first().copied().unwrap_or(stop))
    }

    fn intent_of_return(&self, scene: &Scene<'_>) -> Intent {
        let is_parked = scene.is_standing() && self.under_way(scene).is_none();
        if is_parked { Intent::PullOut } else { Intent::Abort }
    }

    fn back_to_lane(&self, scene: &Scene<'_>) -> Option<Self> {
        self.steered(scene, self.intent_of_return(scene), 0.0)?.overtaking_nothing().on_road(scene)
    }

    /// The ways that hold an offset beyond what stands in the lane: the vehicle's own, those that keep
    /// each tier's gap from that, and the far side of the road. Each also comes with a stop.
    fn evasions(&self, scene: &Scene<'_>) -> Vec<Self> {
        let Some(level) = self.levelled(scene, Intent::Evade) else { return Vec::new() };
        let station = scene.now.station;
        let blockers = row_ahead(scene);
        let beyond = blockers.iter().map(|o| o.hold.end).fold(station, f64::max);
        let held = level.last_offset();
        let is_out = held.abs() > IN_LANE;
        let mut shifted = Vec::new();
        for side in Side::BOTH.into_iter().filter(|&side| !is_out || side == Side::of(held)) {
            for tier in [Tier::Nominal, Tier::Tight, Tier::Emergency] {
                let shifts = blockers.iter().map(|o| shift_to(scene, o, side, tier));
                shifted.extend(
                    shifts
                        .reduce(f64::max)
                        .and_then(|shift| self.steered(scene, Intent::Evade, side.sign() * shift)),
                );
            }
        }
        let far_side = if is_out { self.to_far_side(scene, held) } else { None };
        shifted.extend(far_side.clone());
        let mut ways = Vec::new();
        if scene.tier == Tier::Emergency && (is_out || !self.lines().is_empty()) {
            ways.extend(self.back_to_lane(scene));
        }
        if is_out {
            let let_by = beyond + LETTING_BY * scene.now.speed.max(1.0);
            ways.extend(
                [&level]
                    .into_iter()
                    .chain(&far_side)
                    .filter_map(|way| way.returning(scene, let_by)),
            );
            shifted.insert(0, level);
        }
        ways.extend(shifted.iter().filter_map(|way| way.returning(scene, beyond)));
        let braking: Vec<Self> = ways.iter().map(|way| way.braked(scene)).collect();
        ways.extend(braking);
        ways
    }

    /// The way to the edge of the usable road beyond the offset `held`, or half of it if the nose
    /// would swing over that edge.
    fn to_far_side(&self, scene: &Scene<'_>, held: f64) -> Option<Self> {
        let side = Side::of(held);
        let near = near(scene);
        let edge = scene.area.distance_to(Edge::Usable, side, scene.covered(&near));
        let furthest = edge
            - scene.half_width(side, &near)
            - scene.rules.shape.lateral.road_shoulder_safety_margin
            - OPTIMISER_ROOM;
        if furthest <= held.abs() {
            return None;
        }
        [furthest, furthest.midpoint(held.abs())].into_iter().find_map(|shift| {
            self.steered(scene, Intent::Evade, side.sign() * shift)?.on_road(scene)
        })
    }

    /// The same, held up to `station`, and then back to the lane as soon as an urgent line allows.
    fn returning(&self, scene: &Scene<'_>, station: f64) -> Option<Self> {
        let urgent = scene.at_tier(Tier::Urgent);
        let start = self.end_from(station.max(scene.earliest_change()));
        let offset = self.last_offset();
        // It speeds up on the way there, if it is slow.
        let gained = scene.now.speed.powi(2)
            + 2.0 * scene.pace.params().acceleration * (start - scene.now.station);
        let speed = gained.sqrt().min(scene.expected_speed(&(start..start))).max(scene.now.speed);
        let cornering = speed * cornering_time(&urgent, offset);
        let length = cornering.max(scene.at_tier(Tier::Nominal).shortest_length(offset));
        let mut way = self.clone();
        let line = ShiftLine::new(start..start + length, offset, 0.0).ok()?;
        let allowed =
            line.max_speed(urgent.limits.lateral_jerk, urgent.limits.lateral_acceleration).ok()?;
        way.push(line, Intent::Evade, scene.tier, allowed.max(speed).min(MAX_SPEED))?;
        way.on_road(scene)
    }

    /// It, if the body stays on the road: on all that is passable on the side that the vehicle is on.
    fn on_road(mut self, scene: &Scene<'_>) -> Option<Self> {
        let start = scene.earliest_change();
        let paved = (scene.lateral.offset.abs() > IN_LANE).then(|| Side::of(scene.lateral.offset));
        if !scene.stays_on_road(&self.shifter, &(start..self.end_from(start)), paved) {
            return None;
        }
        self.find_spans(scene);
        Some(self)
    }
}

/// The seconds that a plain line takes for `shift`, at the tier's lateral acceleration.
fn cornering_time(scene: &Scene<'_>, shift: f64) -> f64 {
    (PLAIN * shift.abs() / scene.limits.lateral_acceleration).sqrt()
}

fn near(scene: &Scene<'_>) -> Range<f64> {
    scene.now.station..scene.now.station + (NEAR_TIME * scene.now.speed).max(NEAR_DISTANCE)
}

/// What stands in the lane nearby, and after it with no room to come back and wait in between.
fn row_ahead<'a>(scene: &Scene<'a>) -> Vec<&'a Obstacle> {
    let near = near(scene);
    let mut row = Vec::new();
    let mut end = near.end;
    for obstacle in scene
        .obstacles
        .iter()
        .filter(|o| !o.is_moving() && o.hold.end > near.start && o.blocks_lane(scene))
    {
        if obstacle.hold.start < end {
            end = end.max(obstacle.hold.end + NEAR_DISTANCE);
            row.push(obstacle);
        }
    }
    row
}

/// The shift to `side` that keeps the gap of `tier` from `obstacle`, whichever side that is meant to stay on.
fn shift_to(scene: &Scene<'_>, obstacle: &Obstacle, side: Side, tier: Tier) -> f64 {
    let opposite = Obstacle { side: side.opposite(), pass: None, ..obstacle.clone() };
    opposite.shift_for(scene, opposite.required_gap(tier)) + 2.0 * TOLERANCE
}
