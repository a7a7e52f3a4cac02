//! The search for a manoeuvre to take up, from the comfortable to the last resort.

use manoeuvre::internal::{Ask, CLEAR, Draft, Kind, Obstacle, Scene};
use manoeuvre::params::Approval;
use manoeuvre::{Commitment, Rules, ShiftLines};
use shift_line::ShiftLine;

use crate::decision::cycle::Cycle;
use crate::decision::review::{REST, Review};
use crate::proposal::rows::Rows;
use crate::verdict::Misfit;

#[derive(Debug, Clone, Default)]
pub(crate) struct Search {
    /// The manoeuvre last taken up, or the one that waits.
    pub candidate: ShiftLines,
    /// What the last cycle's search came up against.
    pub(super) hindrance: Option<Hindrance>,
    /// The time of the last search that found nothing, and how many obstacles there were.
    fruitless: Option<(f64, usize)>,
}

/// Why a target that has room is not passed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Hindrance {
    DoesNotFit(Misfit),
    Unsafe,
    NotApproved,
}

impl Search {
    /// Takes up a manoeuvre for as many of the targets ahead as possible. Returns what hinders the
    /// rest. A vehicle that `is_resuming` a manoeuvre needs no time to prepare and no approval.
    pub(super) fn run(
        &mut self,
        review: &mut Review,
        cycle: &Cycle<'_>,
        is_resuming: bool,
    ) -> Option<Hindrance> {
        let (scene, plan) = (&cycle.scene, &review.plan);
        let is_wanted = |o: &&Obstacle| {
            let is_ahead = o.hold.start > scene.station
                || ((o.is_moving() || is_resuming) && o.hold.end > scene.station);
            let is_enough = || {
                if o.kind == Kind::Oncoming {
                    o.pass.is_some_and(|pass| {
                        o.least_shift(plan.shifter(), scene.station) >= pass.need
                    })
                } else {
                    plan.serves(scene, o)
                }
            };
            o.is_target()
                && o.pass.is_some()
                && is_ahead
                && !is_enough()
                && !plan.has_missed(scene, o)
        };
        let is_off_lane = plan.shifter().last_offset() != 0.0;
        let first = cycle
            .obstacles
            .iter()
            .find(is_wanted)
            .filter(|_| plan.halt.is_none() && (is_off_lane || !is_resuming))?;
        if self
            .fruitless
            .is_some_and(|(time, count)| cycle.time - time < REST && count == cycle.obstacles.len())
        {
            return self.hindrance;
        }
        let deviation = (scene.lateral.offset - plan.shifter().at(scene.station).offset).abs();
        let hindrance =
            if deviation > scene.rules.safety_check.safety_check_ego_offset && !scene.is_standing {
                Some(Hindrance::DoesNotFit(Misfit::OffPath))
            } else {
                self.take_up(review, cycle, first, is_resuming)
            };
        self.fruitless = matches!(hindrance, Some(Hindrance::DoesNotFit(_)))
            .then_some((cycle.time, cycle.obstacles.len()));
        hindrance
    }

    fn take_up(
        &mut self,
        review: &mut Review,
        cycle: &Cycle<'_>,
        first: &Obstacle,
        is_resuming: bool,
    ) -> Option<Hindrance> {
        let (scene, plan, mut hindrance) = (cycle.scene, review.plan.clone(), None);
        let (resuming, hurried) = (without_notice(&scene), hurried(&scene));
        let scene = if is_resuming { scene.with_rules(&resuming) } else { scene };
        let is_waiting =
            self.hindrance == Some(Hindrance::Unsafe) || review.threats.threat.is_some();
        let waiting_place = |next: &Obstacle| cycle.waiting_place(next);
        // Comfort is given up only for what would otherwise stop the vehicle, or is in its way head on.
        let is_needed = first.kind == Kind::Oncoming
            || (!first.is_moving() && first.blocks(&scene, 0.0) && !plan.passes(&scene, first));
        // A brisk shift is better than an emergency stop.
        let is_late = is_needed
            && scene.slowed_by(scene.pace.gentle(), 0.0) > first.last_chance(&cycle.scene)
            && !scene.is_standing;
        let tiers = [
            Some(scene),
            is_needed.then(|| scene.cramped()),
            is_late.then(|| scene.with_rules(&hurried).cramped()),
        ];
        for (tier, scene) in
            tiers.into_iter().enumerate().filter_map(|(tier, scene)| Some((tier, scene?)))
        {
            let rows = Rows {
                scene,
                obstacles: cycle.obstacles,
                first,
                is_sparing: cycle.blind_speed(first).is_some(),
                waiting_place: &waiting_place,
            };
            // What gets round one target by giving up another before it would be undone in the next cycle.
            let gives_up = |other: &Commitment| {
                cycle.obstacles.iter().any(|o| {
                    o.is_target()
                        && (scene.station..first.hold.start).contains(&o.hold.start)
                        && plan.gets_by(&cycle.scene, o)
                        && !other.gets_by(&cycle.scene, o)
                })
            };
            for mut proposal in rows.after(&plan).filter(|proposal| !gives_up(&proposal.plan)) {
                let end =
                    proposal.fitted.lines.filtered.last().map_or(scene.station, ShiftLine::end);
                let needs_approval = (proposal.is_ambiguous
                    || scene.rules.approval == Approval::Manual)
                    && first.kind != Kind::Oncoming
                    && !plan.passes(&scene, first);
                proposal.plan.hurries_until =
                    (tier > 0).then_some(first.hold.end).or(plan.hurries_until);
                self.candidate = proposal.fitted.lines;
                if !is_resuming
                    && Self::is_worse(review, cycle, &proposal.plan, first, end, is_waiting)
                {
                    hindrance = Some(Hindrance::Unsafe);
                } else if needs_approval && !cycle.is_approved && !is_resuming {
                    hindrance = hindrance.or(Some(Hindrance::NotApproved));
                } else {
                    review.adopt(cycle, proposal.plan);
                    review.was_approved = cycle.is_approved
                        || is_resuming
                        || (review.was_approved && !plan.lines().is_empty());
                    return hindrance;
                }
            }
            if hindrance.is_some() {
                return hindrance;
            }
        }
        Some(Hindrance::DoesNotFit(misfit(cycle, first)))
    }

    /// Whether `other` is too unsafe to take up. For staying out beside something that the vehicle
    /// is passing already, it only has to be no worse than returning.
    fn is_worse(
        review: &mut Review,
        cycle: &Cycle<'_>,
        other: &Commitment,
        first: &Obstacle,
        end: f64,
        is_waiting: bool,
    ) -> bool {
        let plan = &review.plan;
        if first.is_moving()
            && first.hold.start < cycle.scene.station
            && plan.has_begun(&cycle.scene)
        {
            return cycle.traffic.clearance(other, cycle.obstacles, end) < CLEAR;
        }
        review.is_unsafe(cycle, other, end, is_waiting)
    }
}

/// The rules with no time to prepare, beyond what the later stages need.
fn without_notice(scene: &Scene<'_>) -> Rules {
    let mut rules = scene.rules.clone();
    (rules.shape.longitudinal.prepare_time, rules.shape.longitudinal.min_prepare_distance) =
        (0.0, scene.first_change() - scene.station);
    rules
}

/// The same for a shift at the vehicle's present speed, with the lateral acceleration of a bend.
fn hurried(scene: &Scene<'_>) -> Rules {
    let mut rules = without_notice(scene);
    let lateral = &mut rules.constraints.lateral.max_lateral_acceleration;
    *lateral = lateral.max(scene.pace.params().max_lateral_acceleration);
    // A little more, for the speed that it still gains before it can level off.
    rules.shape.longitudinal.min_sharp_avoidance_speed = scene.speed + scene.acceleration.max(0.1);
    rules.shape.longitudinal.buf_slow_down_speed = 0.0;
    rules
}

/// What keeps a manoeuvre round `target` from fitting: the first thing without which one would.
fn misfit(cycle: &Cycle<'_>, target: &Obstacle) -> Misfit {
    let (scene, alone) = (cycle.scene, std::slice::from_ref(target));
    let asks = Ask::of(&scene, target.pass.map(|pass| (target, pass)));
    let fits = |from: Scene<'_>, end: f64| {
        Draft::new(from, alone, &asks, from.earliest_start()..end, 0.0).build().is_some()
    };
    let (far_back, goal) = (
        scene.standing_at(
            target.hold.start
                - 4.0 * scene.shortest_length(asks.first().map_or(0.0, |ask| ask.pass.want)),
        ),
        scene.line().end(),
    );
    match () {
        () if !fits(far_back, goal) => Misfit::Road,
        () if !fits(far_back, scene.end) => Misfit::StopAhead,
        () if fits(scene, scene.end) || fits(scene.cramped(), scene.end) => Misfit::OtherObject,
        () => Misfit::TooLate,
    }
}
