//! Which targets to pass in one go, and the plans that would do it.

use manoeuvre::Commitment;
use manoeuvre::internal::{Ask, Draft, Fitted, Kind, Obstacle, Pass, Scene};
use path_core::Side;
use shift_line::ShiftLine;

/// Besides all of the targets, a search tries to end after this many of the first rows.
const SHORTER_TRIES: usize = 3;

/// A plan, and the lines that are new in it.
pub(crate) struct Proposal {
    pub plan: Commitment,
    pub fitted: Fitted,
    /// Whether it passes a vehicle that may merely be waiting.
    pub is_ambiguous: bool,
}

/// The search for plans that serve one target.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub scene: Scene<'a>,
    pub obstacles: &'a [Obstacle],
    pub first: &'a Obstacle,
    /// Whether to stay as close to the lane as the margins allow.
    pub is_sparing: bool,
    /// Where the vehicle would wait for a target that it does not pass.
    pub waiting_place: &'a dyn Fn(&Obstacle) -> f64,
}

impl<'a> Rows<'a> {
    /// Plans that continue `plan`: for all the targets, and then for fewer rows of them.
    pub(crate) fn after(self, plan: &Commitment) -> impl Iterator<Item = Proposal> + use<'a> {
        let scene = self.scene;
        // Putting off a return only holds the offset for longer, which needs no time to prepare.
        let is_frozen = |line: &ShiftLine| {
            let is_return = line.to().abs() < line.from().abs() && line.to() * line.from() >= 0.0;
            line.start() < if is_return { scene.first_change() } else { scene.earliest_start() }
        };
        let frozen = plan.truncated(plan.lines().iter().take_while(|line| is_frozen(line)).count());
        // A standing vehicle need not finish the line that it is on.
        let is_on_line = frozen.lines().last().is_some_and(|line| line.end() > scene.station);
        let afresh =
            plan.frozen_at(scene.earliest_start()).filter(|_| is_on_line && scene.is_standing);
        let is_trapped = scene.is_standing && scene.is_cramped && !self.first.is_moving();
        let full_lock =
            is_trapped.then(|| Commitment::at_full_lock(&scene, self.first, self.obstacles));
        [Some(frozen), afresh, full_lock.flatten()].into_iter().flatten().flat_map(move |kept| {
            let start =
                kept.lines().last().map_or(f64::MIN, ShiftLine::end).max(scene.earliest_start());
            let targets = self.within_reach(&kept, start);
            self.row_ends(&targets)
                .into_iter()
                .rev()
                .filter_map(move |count| self.propose(&kept, start, &targets[..count]))
        })
    }

    /// The targets from `start` up to the first that cannot be passed.
    fn within_reach(&self, kept: &Commitment, start: f64) -> Vec<(&'a Obstacle, Pass)> {
        let scene = &self.scene;
        let is_no_barrier = |o: &&Obstacle| {
            o.pass.is_some()
                || o.is_moving()
                || o.hold.start < self.first.hold.start
                || !o.blocks(scene, 0.0)
        };
        let ahead = self
            .obstacles
            .iter()
            .filter(|o| {
                o.is_candidate() && (o.hold.end > start || o.identity == self.first.identity)
            })
            .take_while(is_no_barrier);
        // What moves is passed only if the search is for it, or the path passes it already.
        let is_included = |o: &&Obstacle| {
            !o.is_moving()
                || o.identity == self.first.identity
                || kept.movers.iter().any(|mover| mover.0 == o.identity)
        };
        let mut targets: Vec<(&Obstacle, Pass)> = ahead
            .filter(is_included)
            .filter(|o| !kept.has_missed(scene, o))
            .filter_map(|o| Some((o, o.pass?)))
            .collect();
        // What is too far to be a target is passed only as part of a row that has begun nearer.
        let is_apart = |pair: &[(&Obstacle, Pass)]| {
            let ((last, pass), (next, _)) = (pair[0], pair[1]);
            !next.is_target()
                && next.hold.start - last.hold.end
                    > 2.0 * scene.nominal_length(pass.want, &next.hold)
        };
        targets.truncate(
            targets.windows(2).position(is_apart).map_or(targets.len(), |index| index + 1),
        );
        targets
    }

    /// The numbers of targets after which there is room for a return: the first few that take in
    /// the first target, and all.
    fn row_ends(&self, targets: &[(&Obstacle, Pass)]) -> Vec<usize> {
        let takes_in_first =
            |count: &usize| targets[count - 1].0.hold.start >= self.first.hold.start;
        let has_gap = |&count: &usize| {
            let ((last, pass), (next, _)) = (targets[count - 1], targets[count]);
            next.hold.start - last.hold.end > self.scene.shortest_length(pass.need)
        };
        let shorter = (1..targets.len()).filter(takes_in_first).filter(has_gap).take(SHORTER_TRIES);
        shorter.chain(Some(targets.len()).filter(|&all| all > 0 && takes_in_first(&all))).collect()
    }

    fn propose(
        &self,
        kept: &Commitment,
        start: f64,
        targets: &[(&Obstacle, Pass)],
    ) -> Option<Proposal> {
        let (scene, last) = (self.scene, targets.last()?.0);
        // The vehicle has to be back in its lane where it may have to wait for the next one.
        let next = self.obstacles.iter().find(|o| {
            o.is_candidate()
                && !o.is_moving()
                && o.hold.start > last.hold.start
                && o.blocks(&scene, 0.0)
        });
        let (then_wait, asks, offset) = (
            next.map(self.waiting_place),
            Ask::of(&scene, targets.iter().copied()),
            kept.shifter().last_offset(),
        );
        let draft = Draft::new(
            scene,
            self.obstacles,
            &asks,
            start..then_wait.unwrap_or(f64::MAX).min(scene.end),
            offset,
        );
        let fitted = Draft {
            paved: kept.joins_until.map(|_| Side::of(offset)),
            is_sparing: self.is_sparing,
            ..draft
        }
        .build()?;
        let mut plan = kept.clone().extended(&scene, &fitted)?;
        plan.then_wait = then_wait;
        plan.joins_until = kept.joins_until.and(
            plan.lines()
                .iter()
                .find(|line| line.end() > scene.station && line.to() == 0.0)
                .map(ShiftLine::end),
        );
        let movers = targets.iter().filter(|(o, _)| {
            o.is_moving() && kept.movers.iter().all(|mover| mover.0 != o.identity)
        });
        plan.movers.extend(movers.map(|(o, _)| (o.identity, o.hold.start)));
        let slowed =
            scene.slowed_by(scene.pace.firm(), scene.rules.shape.longitudinal.squeeze_speed);
        let can_slow = targets.iter().all(|(o, _)| {
            o.is_moving()
                || slowed <= o.hold.start.max(scene.station)
                || plan.keeps(&scene, o, o.hard)
        });
        let is_served = plan.serves(&scene, self.first) || self.first.kind == Kind::Oncoming;
        let is_ambiguous = targets.iter().any(|(o, _)| {
            o.kind == Kind::Ambiguous && !kept.passes(&scene, o) && o.hold.start > start
        });
        (can_slow && is_served).then_some(Proposal { plan, fitted, is_ambiguous })
    }
}

/// `kept`, followed by the way back to the lane within `stations`.
pub(crate) fn returning(
    scene: &Scene<'_>,
    obstacles: &[Obstacle],
    kept: Commitment,
    stations: std::ops::Range<f64>,
) -> Option<Commitment> {
    let offset = kept.shifter().last_offset();
    let draft = Draft {
        paved: kept.joins_until.map(|_| Side::of(offset)),
        ..Draft::new(*scene, obstacles, &[], stations, offset)
    };
    kept.extended(scene, &draft.build()?)
}
