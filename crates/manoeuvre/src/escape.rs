//! Ways out of a move that has turned unsafe: going on, going back, holding the offset, or moving
//! over. Also the way on from a pose that no plan led to.

use std::ops::Range;

use path_core::{MAX_SPEED, Side, SpeedLimit, overlap};
use shift_line::{Lateral, ShiftLine};

use crate::commit::commitment::Commitment;
use crate::fit::clearance::TOLERANCE;
use crate::obstacle::Obstacle;
use crate::safety::traffic::Traffic;
use crate::scene::Scene;

/// With this clearance, in metres, a move is in no danger.
pub const CLEAR: f64 = 1.0;
/// Another way is taken only if it has this many metres more.
const GAIN: f64 = 0.1;

/// The lateral accelerations that are tried beyond the nominal one, in m/s².
const SWERVES: [f64; 2] = [1.6, 3.5];
/// The gaps to a standing object's true outline that are tried, in metres.
const GAPS: [f64; 4] = [1.0, 0.6, 0.45, 0.33];
/// The seconds for which an offset is held beyond what stands in the lane.
const HOLDS: [f64; 2] = [0.0, 5.0];
/// What stands within this many seconds of driving, or this many metres, is what an escape goes round.
const NEAR: [f64; 2] = [6.0, 25.0];
/// A vehicle that cannot stand where it can still pull out round an object stands at least this
/// many metres before it. It can then only wait for it to go, which is worth this much clearance.
const LEAST_ROOM: f64 = 0.8;
const TRAPPED: f64 = 0.2;
/// A way out that brakes hard is worth this much.
const HARSH: f64 = 0.5;

/// A commitment that goes on from `lateral` at `station`, and levels out with up to `acceleration`
/// sideways. It is the second half of a shift line.
fn levelled(
    scene: &Scene<'_>,
    lateral: Lateral,
    station: f64,
    acceleration: f64,
) -> Option<Commitment> {
    let length = 4.0 * lateral.slope.abs() / sharpest(scene, acceleration);
    let half = lateral.slope * length / 4.0;
    if half.abs() < TOLERANCE / 4.0 {
        return Commitment::holding(if lateral.offset.abs() < TOLERANCE {
            0.0
        } else {
            lateral.offset
        });
    }
    let mut plan = Commitment::holding(lateral.offset - half)?;
    push(
        &mut plan,
        station - length / 2.0..station + length / 2.0,
        lateral.offset + half,
        scene,
        acceleration,
    )?;
    Some(plan)
}

/// A commitment that goes on from the vehicle's real pose, and levels out.
pub fn from_pose(scene: &Scene<'_>) -> Option<Commitment> {
    levelled(scene, scene.lateral, scene.station, SWERVES[0] / 2.0)
}

/// The curvature that gives `acceleration` at the vehicle's speed, if it can be steered.
fn sharpest(scene: &Scene<'_>, acceleration: f64) -> f64 {
    (acceleration / scene.speed.max(1.0).powi(2)).min(0.7 * scene.vehicle.max_curvature())
}

/// Adds a line to `to`, with the speed limit that keeps it within `acceleration`.
fn push(
    plan: &mut Commitment,
    stations: Range<f64>,
    to: f64,
    scene: &Scene<'_>,
    acceleration: f64,
) -> Option<()> {
    let line = ShiftLine::new(stations.clone(), plan.shifter.last_offset(), to).ok()?;
    let speed = (acceleration / (8.0 * line.shift().abs())).sqrt() * line.length();
    plan.shifter.push(line).ok()?;
    plan.limits.push(SpeedLimit::new(stations, speed.max(scene.speed).min(MAX_SPEED)));
    Some(())
}

/// The safest way out of `plan`, whose own clearance is `clearance`, unless none is safer than that.
/// Of those that are clear, it is the gentlest. Only ways that are `wanted` count.
pub fn escape(
    traffic: &Traffic<'_>,
    plan: &Commitment,
    obstacles: &[Obstacle],
    clearance: f64,
    wanted: impl Fn(&Commitment) -> bool,
) -> Option<Commitment> {
    let scene = &traffic.scene;
    let start = scene.first_change();
    let search = Search { traffic, obstacles, start, lateral: plan.shifter.at(start) };
    let mut best: Option<(f64, Commitment)> = None;
    for acceleration in
        [scene.rules.constraints.lateral.max_lateral_acceleration].into_iter().chain(SWERVES)
    {
        for (score, mut way) in search.ways(acceleration).filter(|way| wanted(&way.1)) {
            if score
                > best.as_ref().map_or(
                    clearance + if plan.hurries_until.is_some() { 2.0 * GAIN } else { GAIN },
                    |best| best.0 + GAIN / 2.0,
                )
            {
                (way.openings, way.signal) = (plan.openings.clone(), plan.signal);

                way.joins_until = plan.joins_until.and(way.lines().last().map(ShiftLine::end));
                best = Some((score, way));
            }
            if score >= CLEAR {
                return best.map(|best| best.1);
            }
        }
    }
    best.map(|best| best.1)
}

struct Search<'a> {
    traffic: &'a Traffic<'a>,
    obstacles: &'a [Obstacle],
    /// Where the path can first change, and its offset there.
    start: f64,
    lateral: Lateral,
}

impl Search<'_> {
    /// Each way with its clearance, the plainest first.
    fn ways(&self, acceleration: f64) -> impl Iterator<Item = (f64, Commitment)> {
        let scene = &self.traffic.scene;
        let level = levelled(scene, self.lateral, self.start, acceleration);
        let held = level.as_ref().map_or(0.0, |plan| plan.shifter.last_offset());
        let reach = scene.station..scene.station + (NEAR[0] * scene.speed).max(NEAR[1]);
        let blockers = || {
            self.obstacles
                .iter()
                .filter(|o| !o.is_moving() && overlap(&o.hold, &reach) && o.blocks(scene, 0.0))
        };
        let beyond = blockers().map(|o| o.hold.end).fold(self.start, f64::max);
        let sides = if held == 0.0 { Side::BOTH.to_vec() } else { vec![Side::of(held)] };
        let mut offsets: Vec<f64> = Vec::new();
        for side in sides {
            let near_edge = |o: &Obstacle| {
                side.sign() * o.outline.offsets[side] + scene.half_width(side.opposite(), &o.hold)
            };
            let edge = blockers().map(near_edge).reduce(f64::max);
            offsets.extend(
                edge.into_iter().flat_map(|edge| GAPS.map(|gap| side.sign() * (edge + gap))),
            );
        }
        let others = (held != 0.0).then_some(held).into_iter().chain(offsets);
        let shapes = others.flat_map(move |offset| {
            HOLDS.map(|time| (offset, beyond + time * scene.speed.max(1.0)))
        });
        [(0.0, self.start)].into_iter().chain(shapes).flat_map(move |(offset, until)| {
            let way = level.clone().and_then(|level| self.way(level, offset, until, acceleration));
            let halts =
                [None, Some(scene.slowed_by(scene.pace.gentle(), 0.0)), Some(scene.first_stop())];
            halts.into_iter().filter_map(move |halt| self.scored(way.clone()?, halt))
        })
    }

    /// From `plan` to `offset`, held up to `until`, and back to the lane.
    fn way(
        &self,
        mut plan: Commitment,
        offset: f64,
        until: f64,
        acceleration: f64,
    ) -> Option<Commitment> {
        let scene = &self.traffic.scene;
        let length = |shift: f64, acceleration: f64| {
            (8.0 * shift.abs() / sharpest(scene, acceleration)).sqrt()
        };
        let mut reached = plan.lines().last().map_or(self.start, ShiftLine::end);
        let shift = offset - plan.shifter.last_offset();
        if shift.abs() > 0.0 {
            let stations = reached..reached + length(shift, acceleration);
            reached = stations.end;
            push(&mut plan, stations, offset, scene, acceleration)?;
        }
        if offset != 0.0 {
            let (start, gentler) = (until.max(reached), acceleration.min(SWERVES[0]));
            plan.escapes_until = Some(start);
            push(
                &mut plan,
                start..start + length(offset, gentler).max(scene.shortest_length(offset)),
                0.0,
                scene,
                gentler,
            )?;
        }
        let end = plan.lines().last()?.end();
        let paved = (self.lateral.offset != 0.0).then_some(Side::of(self.lateral.offset));
        scene.stays_on_road(&plan.shifter, &(self.start..end), paved).then_some(plan)
    }

    /// `plan` with `halt`, and the least of its clearances from what moves and what stands.
    fn scored(&self, mut plan: Commitment, halt: Option<f64>) -> Option<(f64, Commitment)> {
        let (scene, end) = (&self.traffic.scene, plan.lines().last()?.end());
        let (mut gap, mut contact) = (f64::INFINITY, None::<&Obstacle>);
        let stations = scene.station..end + scene.vehicle.front();
        for obstacle in
            self.obstacles.iter().filter(|o| !o.is_moving() && overlap(&o.hold, &stations))
        {
            let side = Side::of(
                obstacle.outline.offset() - plan.shifter.at(obstacle.outline.station()).offset,
            );
            let least = scene
                .gaps(&plan.shifter, &stations, &obstacle.outline, side)
                .fold(f64::INFINITY, |least, found| found.1.min(least));
            if least < GAPS[GAPS.len() - 1] - 2.0 * TOLERANCE {
                contact = contact.or(Some(obstacle));
            } else if contact.is_none()
                && (plan.escapes_until.is_some() || obstacle.blocks(scene, 0.0))
            {
                gap = gap.min(least + 2.0 * TOLERANCE);
            }
        }
        if contact.is_none() && gap.is_finite() {
            plan.escapes_until.get_or_insert(end);
        }
        // Before what it cannot get by, the vehicle has to be able to stand.
        let is_trapped = contact.is_some_and(|o| scene.hard_stop() > o.last_chance(scene));
        plan.then_wait = contact.map(|o| {
            let place = if is_trapped { scene.first_stop() } else { o.latest_wait(scene) };
            place.min(o.hold.start - LEAST_ROOM)
        });
        // Hard braking is worth it only where nothing gentler is clear.
        let is_harsh = plan.then_wait.is_some_and(|place| place < scene.first_stop());
        let worth = if is_trapped {
            TRAPPED
        } else if is_harsh {
            HARSH
        } else {
            CLEAR
        };
        let braking =
            if plan.escapes_until.is_some() { scene.pace.firm() } else { scene.pace.emergency() };
        (plan.halt, plan.hurries_until, plan.is_way_out) = (halt, Some(end), true);
        let can_stand = plan.then_wait.is_none_or(|place| {
            scene.slowed_by(braking, 0.0) <= place.max(scene.station + TOLERANCE)
        });
        can_stand
            .then(|| (self.traffic.clearance(&plan, self.obstacles, end).min(gap).min(worth), plan))
    }
}
