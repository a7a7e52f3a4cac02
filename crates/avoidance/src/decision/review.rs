//! Checking what the path has taken up, every cycle, and getting out of it where that is needed.

use std::ops::Range;

use drivable_area::Edge;
use manoeuvre::Commitment;
use manoeuvre::internal::{
    AT_LINE, CLEAR, IN_LANE, Kind, Obstacle, ThreatMemory, escape, from_pose,
};
use path_core::{Side, overlap};
use shift_line::ShiftLine;

use crate::decision::cycle::Cycle;
use crate::proposal::rows::returning;

/// A vehicle this many metres to the side that a target is passed on did not get there by the error of its controller.
const ASTRAY: f64 = 0.4;
/// A manoeuvre outlives its targets by this many seconds: once given up, it may be too late for it.
const GONE_TIME: f64 = 1.5;
/// After a search has found nothing, it rests for this many seconds.
pub(super) const REST: f64 = 0.45;

/// The commitment, and what is remembered about its safety.
#[derive(Debug, Clone, Default)]
pub(crate) struct Review {
    pub plan: Commitment,
    pub threats: ThreatMemory,
    /// Whether the operator had approved when the last manoeuvre was taken up.
    pub was_approved: bool,
    /// The time of the last search for an escape.
    searched_at: Option<f64>,
    /// Since when the next manoeuvre has had no target.
    needless_since: Option<f64>,
}

impl Review {
    pub(crate) fn adopt(&mut self, cycle: &Cycle<'_>, plan: Commitment) {
        self.plan = plan;
        self.plan.take_up(&cycle.scene);
    }

    pub(crate) fn is_unsafe(
        &mut self,
        cycle: &Cycle<'_>,
        plan: &Commitment,
        until: f64,
        is_waiting: bool,
    ) -> bool {
        let found = cycle.traffic.threat(plan, cycle.obstacles, until, is_waiting);
        let step = cycle.scene.rules.safety_check.time_resolution;
        self.threats.note(found, is_waiting, cycle.time, step) && cycle.params.enable_yield_maneuver
    }

    /// For a vehicle that no plan has put where it is, such as one at the kerb or in mid-pass: a
    /// plan from there. It has no way back to the lane yet.
    pub(crate) fn resume(&mut self, cycle: &Cycle<'_>) {
        let (scene, side) = (&cycle.scene, Side::of(cycle.scene.lateral.offset));
        let (offset, edge) = (scene.lateral.offset.abs(), |edge: Edge| {
            scene.area.distance_to(edge, side, scene.station..scene.station)
        });
        let is_outside = offset + scene.vehicle.extent(side) > edge(Edge::Lane) + AT_LINE
            && edge(Edge::Paved) > edge(Edge::Lane) + ASTRAY;
        let is_near = |o: &Obstacle| {
            o.hold.end > scene.station - scene.vehicle.front()
                && o.hold.start
                    < scene.earliest_start() + scene.nominal_length(offset + o.hard, &o.hold)
        };
        let is_passing = offset + (side.sign() * scene.lateral.slope * scene.speed).max(0.0)
            > ASTRAY
            && cycle.obstacles.iter().any(|o| o.is_target() && o.side != side && is_near(o));
        if let Some(mut plan) = from_pose(scene).filter(|_| is_outside || is_passing) {
            plan.joins_until =
                (is_outside && !(is_passing && edge(Edge::Usable) >= offset)).then_some(f64::MAX);
            self.plan = plan;
        }
    }

    /// Completes a plan that ends outside the lane with the way back, or else holds the vehicle.
    pub(crate) fn bring_back(&mut self, cycle: &Cycle<'_>) {
        let (scene, offset) = (&cycle.scene, self.plan.shifter().last_offset());
        if offset == 0.0 || self.plan.pulls_over(scene) {
            return;
        }
        let start =
            self.plan.lines().last().map_or(f64::MIN, ShiftLine::end).max(scene.first_change());
        let beside = |until: f64, o: &Obstacle| {
            if o.hold.start < until + scene.shortest_length(offset)
                && o.blocks(scene, 0.0)
                && !o.is_moving()
            {
                until.max(o.hold.end)
            } else {
                until
            }
        };
        let back = [*scene, scene.cramped()]
            .iter()
            .flat_map(|scene| {
                [start, cycle.obstacles.iter().fold(start, beside)].map(|start| (*scene, start))
            })
            .collect::<Vec<_>>();
        let found = back.into_iter().find_map(|(scene, start)| {
            returning(
                &scene,
                cycle.obstacles,
                self.plan.truncated(usize::MAX),
                start..scene.area.route().goal(),
            )
        });
        let mut plan = found
            .or_else(|| escape(cycle.traffic, &self.plan, cycle.obstacles, f64::MIN, |_| true))
            .unwrap_or_else(|| {
                let mut held = self.plan.clone();
                held.halt = Some(scene.station);
                held
            });
        plan.joins_until = plan.joins_until.map(|until| {
            plan.lines().last().filter(|line| line.to() == 0.0).map_or(until, ShiftLine::end)
        });
        self.adopt(cycle, plan);
    }

    /// Drops the first manoeuvre that has not begun and is needless, blocked or unsafe, and those
    /// after it. One under way is paused or escaped from.
    pub(crate) fn check(&mut self, cycle: &Cycle<'_>) {
        let scene = &cycle.scene;
        let has_target = |run: &Range<usize>| {
            cycle
                .obstacles
                .iter()
                .any(|o| o.is_target() && overlap(&o.hold, &self.plan.stations(run)))
        };
        if self
            .plan
            .excursions(scene.station)
            .iter()
            .skip(usize::from(self.plan.has_begun(scene)))
            .all(has_target)
        {
            self.needless_since = None;
        }
        // A way out is the last resort, and is only given up for a better one.
        let has_begun = self.plan.has_begun(scene) || self.plan.is_way_out;
        let paused = self.plan.halt.take();
        for (index, run) in self.plan.excursions(scene.station).into_iter().enumerate() {
            let (whole, is_under_way) = (self.plan.stations(&run), index == 0 && has_begun);
            if !is_under_way && self.is_obsolete(cycle, &run) {
                return self.adopt(cycle, self.plan.truncated(run.start));
            }
            let can_pause = self.can_pause(cycle, paused.unwrap_or(scene.first_stop()));
            if is_under_way && !can_pause {
                let lines = self.plan.lines().to_vec();
                self.keep_safe(cycle, whole.end, paused);
                if self.plan.lines() != lines || self.plan.halt.is_some() {
                    return;
                }
            } else if self.is_unsafe(cycle, &self.plan.clone(), whole.end, paused.is_some()) {
                return self.give_way(cycle, run, is_under_way, paused);
            }
        }
    }

    /// Whether the vehicle is at a walking pace on its first line, and can stand at `stop` in nobody's way.
    fn can_pause(&self, cycle: &Cycle<'_>, stop: f64) -> bool {
        let (scene, shifter) = (&cycle.scene, self.plan.shifter());
        let is_slow = scene.speed <= scene.rules.shape.longitudinal.min_slow_down_speed * 1.1;
        if self.plan.joins_until.is_some() {
            return is_slow && (shifter.at(stop).offset - shifter.base()).abs() < IN_LANE / 2.0;
        }
        let is_leaving =
            self.plan.lines().iter().any(|line| line.from() == 0.0 && line.end() > stop);
        is_leaving && is_slow && self.plan.overhang(scene, stop) <= IN_LANE
    }

    /// For a manoeuvre under way: goes on while nothing comes close, and otherwise takes the safest way out.
    fn keep_safe(&mut self, cycle: &Cycle<'_>, until: f64, paused: Option<f64>) {
        let Cycle { traffic, obstacles, params, .. } = *cycle;
        let going_on = traffic.clearance(&self.plan, obstacles, until);
        let is_wary = params.enable_yield_maneuver_during_shifting
            && self.plan.joins_until.is_none()
            && !self.plan.is_way_out;
        let is_threatened =
            is_wary && self.is_unsafe(cycle, &self.plan.clone(), until, paused.is_some());
        if !params.enable_yield_maneuver || (going_on >= CLEAR && !is_threatened) {
            return;
        }
        self.plan.halt = paused;
        let halting = paused.map_or(going_on, |_| traffic.clearance(&self.plan, obstacles, until));
        if halting <= going_on {
            self.plan.halt = None;
        }
        let is_due = self.searched_at.is_none_or(|time| cycle.time - time >= REST)
            && (halting.max(going_on) < CLEAR || paused.is_none());
        if is_due {
            self.searched_at = Some(cycle.time);
            // With no collision ahead, only going back is worth breaking off for.
            let is_clear = halting.max(going_on) >= CLEAR;
            let is_back = |way: &Commitment| {
                way.halt.is_none()
                    && !obstacles.iter().any(|o| {
                        o.is_target()
                            && way.passes(&cycle.scene, o)
                            && o.hold.start > cycle.scene.station
                    })
            };
            let own = if is_clear { CLEAR / 2.0 } else { halting.max(going_on) };
            if let Some(way) =
                escape(traffic, &self.plan, obstacles, own, |way| !is_clear || is_back(way))
            {
                self.adopt(cycle, way);
            }
        }
    }

    /// Whether a manoeuvre that has not begun has lost its targets, runs into a stop, or no longer keeps clear.
    fn is_obsolete(&mut self, cycle: &Cycle<'_>, run: &Range<usize>) -> bool {
        let (scene, obstacles, whole) =
            (&cycle.scene.cramped(), cycle.obstacles, self.plan.stations(run));
        let plan = &self.plan;
        let is_passed =
            |o: &Obstacle| o.is_candidate() && !o.is_moving() && !plan.has_missed(&cycle.scene, o);
        let is_clear = |until: f64| {
            scene.keeps_clear(
                plan.shifter(),
                &(whole.start.max(scene.station)..until),
                obstacles,
                is_passed,
            )
        };
        if self.plan.lines()[run.end - 1].to() != 0.0 {
            return !is_clear(whole.end);
        }
        let Some(target) = obstacles.iter().find(|o| o.is_target() && overlap(&o.hold, &whole))
        else {
            let is_gone = cycle.time - *self.needless_since.get_or_insert(cycle.time) >= GONE_TIME;
            return (is_gone && cycle.params.enable_update_path_when_object_is_gone)
                || !is_clear(whole.end);
        };
        // It was taken for a parked vehicle or a thing, and may be queueing after all.
        if target.kind == Kind::Ambiguous && !self.was_approved {
            return true;
        }
        // A vehicle that is edging out could not start again. If only the later part is spoilt, by
        // something that can be passed as well, the search mends that.
        let can_be_extended = || {
            let is_passable = |o: &Obstacle| {
                o.pass.is_some() || !overlap(&o.hold, &whole) || !o.blocks(scene, 0.0)
            };
            scene.first_stop() > cycle.waiting_place(target)
                && is_clear(target.hold.end)
                && obstacles.iter().all(is_passable)
        };
        // Beyond the last chance of starting again, it is better to go on for as long as the body gets by.
        let can_start_again = scene.first_stop() < target.last_chance(&cycle.scene);
        let is_spoilt = !is_clear(whole.end) && !can_be_extended();
        let is_clear_of_others = || {
            scene.keeps_clear(
                plan.shifter(),
                &(whole.start.max(scene.station)..whole.end),
                obstacles,
                |o| is_passed(o) && o.id != target.id,
            )
        };
        let gets_by = || {
            scene
                .gaps(plan.shifter(), &whole, &target.outline, target.side)
                .all(|found| found.1 > scene.pace.params().obstacle_margin)
        };
        if can_start_again {
            scene.end < whole.end - 1.0 || is_spoilt
        } else {
            is_spoilt && !(is_clear_of_others() && gets_by())
        }
    }

    /// Gets out of the way of traffic, if possible so that the target can still be passed later.
    fn give_way(
        &mut self,
        cycle: &Cycle<'_>,
        run: Range<usize>,
        is_under_way: bool,
        paused: Option<f64>,
    ) {
        let (scene, whole) = (&cycle.scene, self.plan.stations(&run));
        let stop = paused.unwrap_or(scene.first_stop());
        let target = cycle.obstacles.iter().find(|o| {
            o.is_target() && !o.is_moving() && overlap(&o.hold, &whole) && o.hold.start > stop
        });
        let can_start_again =
            paused.is_none() && target.is_none_or(|target| stop <= cycle.waiting_place(target));
        if is_under_way
            || (!can_start_again && target.is_some() && self.plan.overhang(scene, stop) <= IN_LANE)
        {
            self.plan.halt = Some(stop);
        } else {
            self.plan.close(scene, &whole);
            self.adopt(cycle, self.plan.truncated(run.start));
        }
    }

    /// Swerves round `target` where no braking can stop before it, if a safe way round exists.
    pub(crate) fn swerve(&mut self, cycle: &Cycle<'_>, target: &Obstacle) {
        let scene = &cycle.scene;
        let touch = target.outline.stations.start - scene.vehicle.front();
        let is_too_late =
            touch > scene.station && scene.slowed_by(scene.pace.emergency(), 0.0) > touch;
        let is_in_way = target.outline.inner(target.side)
            + target.least_shift(self.plan.shifter(), scene.station)
            < scene.vehicle.extent(target.side);
        if let Some(way) = (is_too_late && is_in_way)
            .then(|| escape(cycle.traffic, &self.plan, cycle.obstacles, 0.1, |_| true))
            .flatten()
        {
            self.adopt(cycle, way);
        }
    }
}
