//! Which targets to pass in one go, and the plans that would do it.

use shift_line::ShiftLine;

use crate::commitment::Commitment;
use crate::manoeuvre::{Draft, Manoeuvre};
use crate::scene::{Obstacle, Pass, Scene};

/// A return can be put off until this many seconds before it starts.
const RETURN_NOTICE: f64 = 0.5;
/// Besides all of the targets, a search tries to end after this many of the first rows.
const SHORTER_TRIES: usize = 3;
/// A vehicle that had to stop too close to a target may end this share of its shift beside it. The
/// last quarter of a shift is only a twelfth of its offset, and the clearance is checked as ever.
const OVERRUN: f64 = 0.25;

/// Plans that continue `plan` and serve `first`: for all the targets, and then for fewer rows of them.
pub(crate) fn proposals<'a>(
    scene: Scene<'a>,
    obstacles: &'a [Obstacle],
    plan: &Commitment,
    first: &'a Obstacle,
    is_standing: bool,
) -> impl Iterator<Item = (Commitment, Manoeuvre)> + use<'a> {
    // Putting off a return only holds the offset for longer, which needs no time to prepare.
    let is_frozen = |line: &ShiftLine| {
        let is_return = line.to().abs() < line.from().abs() && line.to() * line.from() >= 0.0;
        line.start()
            < if is_return {
                scene.station + RETURN_NOTICE * scene.speed
            } else {
                scene.earliest_start()
            }
    };
    let frozen =
        plan.truncated(plan.shifter.lines().iter().take_while(|line| is_frozen(line)).count());
    // A standing vehicle need not finish the line that it is on.
    let is_on_line = frozen.shifter.lines().last().is_some_and(|line| line.end() > scene.station);
    let afresh = plan.frozen_at(scene.earliest_start()).filter(|_| is_on_line && is_standing);
    [Some(frozen), afresh].into_iter().flatten().flat_map(move |kept| {
        let start = kept
            .shifter
            .lines()
            .last()
            .map_or(f64::MIN, |line| line.end())
            .max(scene.earliest_start());
        let ahead = obstacles.iter().filter(move |o| o.is_candidate && o.hold.end > start);
        let is_no_barrier = |o: &&Obstacle| {
            o.pass.is_some() || o.hold.start < first.hold.start || !scene.is_blocked_by(o, 0.0)
        };
        let within_reach =
            ahead.clone().take_while(is_no_barrier).filter(|o| !kept.has_missed(&scene, o));
        let mut targets: Vec<(&Obstacle, Pass)> =
            within_reach.filter_map(|o| Some((o, o.pass?))).collect();
        // What is too far to be a target is passed only as part of a row that has begun nearer.
        let is_apart = |pair: &[(&Obstacle, Pass)]| {
            let ((last, pass), (next, _)) = (pair[0], pair[1]);
            !next.verdict.is_target()
                && next.hold.start - last.hold.end
                    > 2.0 * scene.nominal_length(pass.want, &next.hold)
        };
        targets.truncate(
            targets.windows(2).position(is_apart).map_or(targets.len(), |index| index + 1),
        );
        row_ends(&scene, &targets, first).into_iter().rev().filter_map(move |count| {
            // The vehicle has to be back in its lane where it may have to wait for the next one.
            let last = targets[count - 1].0;
            let next = ahead
                .clone()
                .find(|o| o.hold.start > last.hold.start && scene.is_blocked_by(o, 0.0));
            let end =
                next.map_or(f64::MAX, |next| scene.last_chance(next, obstacles)).min(scene.end);
            let draft = Draft {
                scene,
                obstacles,
                targets: &targets[..count],
                stations: start..end,
                offset: kept.shifter.last_offset(),
                overrun: if is_standing { OVERRUN } else { 0.0 },
            };
            let manoeuvre = draft.build()?;
            Some((kept.clone().extended(&scene, &manoeuvre)?, manoeuvre))
                .filter(|(plan, _)| plan.serves(&scene, first))
        })
    })
}

/// `plan`, with its last return shortened to end by `station`, where the vehicle has to wait.
/// `None` if it ends by then anyway, or cannot.
pub(crate) fn tucked_in(
    scene: &Scene<'_>,
    obstacles: &[Obstacle],
    plan: &Commitment,
    station: f64,
) -> Option<Commitment> {
    let (back, before) = plan
        .shifter
        .lines()
        .split_last()
        .filter(|(back, _)| back.end() > station && back.start() >= scene.earliest_start())?;
    let draft = Draft {
        scene: *scene,
        obstacles,
        targets: &[],
        stations: back.start()..station,
        offset: back.from(),
        overrun: 0.0,
    };
    plan.truncated(before.len()).extended(scene, &draft.build()?)
}

/// The numbers of targets after which there is room for a return: the first few that take in
/// `first`, and all.
fn row_ends(scene: &Scene<'_>, targets: &[(&Obstacle, Pass)], first: &Obstacle) -> Vec<usize> {
    let takes_in_first = |count: &usize| targets[count - 1].0.hold.start >= first.hold.start;
    let has_gap = |&count: &usize| {
        let ((last, pass), (next, _)) = (targets[count - 1], targets[count]);
        next.hold.start - last.hold.end > scene.shortest_length(pass.need)
    };
    let shorter = (1..targets.len()).filter(takes_in_first).filter(has_gap).take(SHORTER_TRIES);
    shorter.chain(Some(targets.len()).filter(|&all| all > 0 && takes_in_first(&all))).collect()
}
