//! Which targets to pass in one go, and the commitments that would do it.

use std::rc::Rc;

use manoeuvre::{
    Commitment, Fit, Intent, Kind, Misfit, Obstacle, Passage, Scene, ShiftLines, ShiftRange, Tier,
};
use path_core::{Stop, StopReason};
use shift_line::ShiftLine;

use crate::decision::cycle::Cycle;
use crate::proposal::generator::{Generator, RequiredShift};

/// Besides all of the targets, a search tries to end after this many of the first rows.
const SHORTER_TRIES: usize = 3;

/// A commitment, and what is new in it.
pub(crate) struct Proposal {
    pub commitment: Commitment,
    pub lines: ShiftLines,
    /// The station at which it parts from the one before.
    pub differs_from: f64,
}

/// The search for commitments that continue `base` and pass `first`, at the tier of `scene`.
pub(crate) struct Rows<'a> {
    pub cycle: &'a Cycle<'a>,
    pub scene: Scene<'a>,
    pub base: &'a Commitment,
    pub first: &'a Obstacle,
    /// Where the vehicle would wait for a target that it does not pass.
    pub waiting_place: Box<dyn Fn(&Obstacle) -> f64 + 'a>,
}

/// The part of a path that stays.
#[derive(Clone, Copy)]
enum Beginning {
    /// The lines that it is too late to change.
    Frozen,
    /// A line from the vehicle's real pose, to the shift that the first target wants or to the one that it needs.
    Wanted,
    Needed,
}

impl<'a> Rows<'a> {
    /// For all the targets, and then for fewer rows of them. What gives up comfort does so for as few as it can.
    pub(crate) fn proposals(self) -> impl Iterator<Item = Proposal> + use<'a> {
        let rows = Rc::new(self);
        [Beginning::Frozen, Beginning::Wanted, Beginning::Needed].into_iter().flat_map(
            move |beginning| {
                let rows = Rc::clone(&rows);
                rows.begin(beginning)
                    .into_iter()
                    .flat_map(move |kept| Rc::clone(&rows).proposals_after(kept))
            },
        )
    }

    /// The proposals that continue `kept`, one for each number of targets that is tried.
    fn proposals_after(
        self: Rc<Self>,
        kept: Commitment,
    ) -> impl Iterator<Item = Proposal> + use<'a> {
        let targets = self.within_reach(&kept);
        let mut counts = self.row_ends(&targets);
        if self.scene.tier() == Tier::Nominal && !self.is_short() {
            counts.reverse();
        }
        counts.into_iter().filter_map(move |count| self.propose(&kept, &targets[..count]))
    }

    fn begin(&self, beginning: Beginning) -> Option<Commitment> {
        let Self { scene, base, first, .. } = self;
        let shift = match beginning {
            Beginning::Frozen => {
                return Some(base.truncated(
                    base.lines().iter().take_while(|line| self.is_frozen(line)).count(),
                ));
            }
            Beginning::Wanted => first.pass?.want,
            Beginning::Needed => first.pass?.need.max(0.0),
        };
        let is_recovering = base.under_way(scene).is_some_and(|run| run.intent == Intent::Abort);
        let is_off_line =
            base.lines().iter().any(|line| (line.start()..line.end()).contains(&scene.station()));
        if first.is_moving()
            || !(is_recovering
                || (scene.is_standing() && (is_off_line || scene.tier() != Tier::Nominal)))
        {
            return None;
        }
        let is_passed = |o: &Obstacle| o.pass.is_some() && o.side == first.side;
        let fit =
            Fit::new(scene, self.intent(), scene.station()..first.hold.end).passing(&is_passed);
        fit.shift_from_pose(base, shift * first.away())
    }

    /// Putting off a return only holds the offset for longer, which needs no time to prepare.
    fn is_frozen(&self, line: &ShiftLine) -> bool {
        let is_return = line.to().abs() < line.from().abs() && line.to() * line.from() >= 0.0;
        line.start()
            < if is_return { self.scene.earliest_change() } else { self.scene.earliest_start() }
    }

    /// A vehicle that is joining the lane goes on doing so.
    fn intent(&self) -> Intent {
        let station = self.scene.station();
        match self.base.joining(station) {
            Some(intent) => intent,
            None if self.base.last_offset() != 0.0 => Intent::PullOut,
            _ if self.first.kind == Kind::Oncoming => Intent::MoveOver,
            _ => Intent::Pass,
        }
    }

    /// Whether the time in an oncoming lane has to be kept short, since the vehicle is slow or cannot see far.
    fn is_short(&self) -> bool {
        self.cycle.blind_speed(self.first).is_some() || self.crawls_out()
    }

    /// Whether it enters an oncoming lane at under half of the speed limit.
    fn crawls_out(&self) -> bool {
        let Self { cycle, scene, first, .. } = self;
        let limit = scene.area().route().steps_in(first.hold.clone())[0].speed_limit;
        scene.speed() < limit / 2.0 && cycle.takes_oncoming_lane(first)
    }

    /// The targets after `kept`, up to the first that cannot be passed.
    fn within_reach(&self, kept: &Commitment) -> Vec<(&'a Obstacle, ShiftRange)> {
        let Self { scene, first, .. } = self;
        let start = kept.end_from(scene.earliest_start());
        let mut targets: Vec<(&Obstacle, ShiftRange)> = Vec::new();
        for o in scene
            .obstacles()
            .iter()
            .filter(|o| !o.is_bystander() && (o.hold.end > start || o.identity == first.identity))
        {
            // What moves is passed only if the search is for it, or the path passes it already.
            if o.is_moving()
                && o.identity != first.identity
                && kept.overtakes_from(o.identity).is_none()
            {
                continue;
            }
            let Some(pass) = o.pass else {
                if !o.is_moving() && o.hold.start >= first.hold.start && o.blocks_lane(scene) {
                    break;
                }
                continue;
            };
            if is_missed(scene, kept, o) {
                continue;
            }
            // What is too far to be a target is passed only as part of a row that has begun nearer.
            let is_apart = |(last, pass): &(&Obstacle, ShiftRange)| {
                o.hold.start - last.hold.end > 2.0 * scene.nominal_length(pass.want, &o.hold)
            };
            if !o.is_target() && targets.last().is_some_and(is_apart) {
                break;
            }
            targets.push((o, pass));
        }
        targets
    }

    /// The numbers of targets after which there is room for a return: the first few that take in
    /// the first target, and all.
    fn row_ends(&self, targets: &[(&Obstacle, ShiftRange)]) -> Vec<usize> {
        let takes_in_first =
            |count: &usize| targets[count - 1].0.hold.start >= self.first.hold.start;
        let has_gap = |&count: &usize| {
            let (last, pass) = targets[count - 1];
            targets[count].0.hold.start - last.hold.end > self.scene.shortest_length(pass.need)
        };
        let mut counts: Vec<usize> =
            (1..targets.len()).filter(takes_in_first).filter(has_gap).take(SHORTER_TRIES).collect();
        if !targets.is_empty() && takes_in_first(&targets.len()) {
            counts.push(targets.len());
        }
        counts
    }

    fn propose(&self, kept: &Commitment, targets: &[(&Obstacle, ShiftRange)]) -> Option<Proposal> {
        let Self { cycle, scene, base, first, .. } = self;
        let (last, _) = targets.last()?;
        // The vehicle has to be back in its lane where it may have to wait for the next one.
        let next = scene.obstacles().iter().find(|o| {
            !o.is_bystander()
                && !o.is_moving()
                && o.hold.start > last.hold.start
                && o.blocks_lane(scene)
        });
        let start = kept.end_from(scene.earliest_start());
        let place = |next: &Obstacle| {
            let stop = Stop::new((self.waiting_place)(next), StopReason::AvoidanceWait);
            scene.constraints().before_spans(&stop, scene.station())
        };
        let end = next.map_or(f64::MAX, place).min(cycle.deadline);
        let required = RequiredShift::of(scene, targets.iter().copied());
        let mut generator = Generator::new(scene, kept, &required, start..end);
        if kept.last_offset() != 0.0 || first.kind == Kind::Oncoming {
            generator.intent = self.intent();
        }
        generator.is_short = self.is_short();
        if self.crawls_out() {
            generator.soft_share = 0.5;
        }
        let (mut commitment, lines) = generator.build()?;
        for (target, _) in targets.iter().filter(|(target, _)| target.is_moving()) {
            commitment.overtake(target);
        }
        let same =
            base.lines().iter().zip(commitment.lines()).take_while(|pair| pair.0 == pair.1).count();
        let parting = [base.lines().get(same), commitment.lines().get(same)];
        let differs_from = parting
            .into_iter()
            .flatten()
            .map(ShiftLine::start)
            .fold(f64::MAX, f64::min)
            .max(scene.station());
        self.is_improvement(&commitment, targets).then_some(Proposal {
            commitment,
            lines,
            differs_from,
        })
    }

    /// Whether it serves the first target, gives up none before that, and can slow down for its squeezes.
    fn is_improvement(&self, commitment: &Commitment, targets: &[(&Obstacle, ShiftRange)]) -> bool {
        let Self { cycle, scene, base, first, .. } = self;
        let gets_by = |way: &Commitment, o: &Obstacle| way.passage(scene, o).is_deliberate();
        let mut before = scene.obstacles().iter().filter(|o| {
            o.is_target() && (scene.station()..first.hold.start).contains(&o.hold.start)
        });
        let slowed =
            scene.slowed_by(scene.pace().firm(), scene.rules().shape.longitudinal.squeeze_speed);
        let is_too_fast = |o: &Obstacle| {
            !o.is_moving()
                && slowed > o.hold.start.max(scene.station())
                && matches!(commitment.passage(scene, o), Passage::Squeezed(_))
        };
        (first.kind == Kind::Oncoming || !cycle.wants_move(commitment, first))
            && !before.any(|o| gets_by(base, o) && !gets_by(commitment, o))
            && !targets.iter().any(|(o, _)| is_too_fast(o))
    }
}

/// Whether it is too late to shift for a target that the vehicle gets by unshifted. Such a target
/// must not rule out a move for the ones after it.
pub(crate) fn is_missed(scene: &Scene<'_>, commitment: &Commitment, target: &Obstacle) -> bool {
    let need = target.shift_for(scene, target.hard_margin);
    need > 0.0
        && target.hold.start - scene.earliest_start() < scene.shortest_length(need)
        && !target.blocks_lane(scene)
        && commitment.at(target.hold.start).offset * target.away() <= 0.0
        && commitment.passage(scene, target) == Passage::Incidental
}

/// What keeps a manoeuvre round `target` from fitting: the first thing without which one would.
pub(crate) fn misfit(cycle: &Cycle<'_>, target: &Obstacle) -> Misfit {
    let alone = cycle.scene.with_obstacles(std::slice::from_ref(target));
    let required = RequiredShift::of(&alone, target.pass.map(|pass| (target, pass)));
    let fits = |scene: &Scene<'_>, end: f64| {
        Generator::new(scene, &Commitment::default(), &required, scene.earliest_start()..end)
            .build()
            .is_some()
    };
    let shift = required.first().map_or(0.0, |required| required.pass.want);
    let far_back = alone.standing_at(target.hold.start - 4.0 * alone.shortest_length(shift));
    if !fits(&far_back, alone.line().end()) {
        Misfit::Road
    } else if !fits(&far_back, cycle.deadline) {
        Misfit::StopAhead
    } else if fits(&alone, cycle.deadline) || fits(&alone.at_tier(Tier::Tight), cycle.deadline) {
        Misfit::OtherObject
    } else {
        Misfit::TooLate
    }
}

#[cfg(test)]
mod tests {
    use manoeuvre::Role;

    use super::*;
    use crate::fixture::{Street, target};

    /// What `ask` says of the search for the first of `all`, by a vehicle at 10 m and 8 m/s.
    fn searching<T>(
        street: &Street,
        base: &Commitment,
        all: &[Obstacle],
        ask: impl Fn(&Rows<'_>) -> T,
    ) -> T {
        let scene = street.scene(10.0, 8.0).with_obstacles(all);
        let cycle = &street.cycle(&scene);
        let waiting_place = Box::new(|_: &Obstacle| f64::MAX);
        ask(&Rows { cycle, scene: scene.clone(), base, first: &all[0], waiting_place })
    }

    /// Targets that are held for 10 m from each of `starts`, and need a shift of 1.648 m.
    fn row(street: &Street, starts: &[f64]) -> Vec<Obstacle> {
        let scene = street.scene(10.0, 8.0);
        (0..)
            .zip(starts)
            .map(|(id, &start)| target(&scene, id, start..start + 10.0, -1.0))
            .collect()
    }

    #[test]
    fn the_intent_follows_from_where_the_vehicle_is_and_what_it_meets() {
        let street = Street::new();
        let cases = [
            (0.0, Kind::Static, Intent::Pass),
            (0.0, Kind::Oncoming, Intent::MoveOver),
            (-2.0, Kind::Oncoming, Intent::PullOut),
        ];
        for (offset, kind, intent) in cases {
            let mut all = row(&street, &[100.0]);
            let base = Commitment::holding(offset).unwrap();
            all[0].kind = kind;
            assert_eq!(searching(&street, &base, &all, |rows| rows.intent()), intent);
        }
    }

    #[test]
    fn a_search_takes_in_what_can_be_passed_up_to_what_cannot() {
        type Change = fn(&mut [Obstacle]);
        let cases: [(Change, &[u64]); 7] = [
            (|_| {}, &[0, 1, 2]),
            (|all| all[0].kind = Kind::Slow, &[0, 1, 2]),
            (|all| all[1].kind = Kind::Slow, &[0, 2]),
            (|all| all[1].role = Role::Bystander, &[0, 2]),
            (|all| all[1].pass = None, &[0]),
            (|all| all[1].role = Role::Upcoming, &[0, 1, 2]),
            (|all| all[2].role = Role::Upcoming, &[0, 1]),
        ];
        let street = Street::new();
        let base = Commitment::default();
        for (change, expected) in cases {
            // There and back is 106.9 m, and the gaps are 106 m and 108 m.
            let mut all = row(&street, &[100.0, 216.0, 334.0]);
            change(&mut all);
            let ids = searching(&street, &base, &all, |rows| {
                rows.within_reach(&base).iter().map(|(o, _)| o.id.0).collect::<Vec<_>>()
            });
            assert_eq!(ids, expected);
        }
    }

    #[test]
    fn a_row_may_end_at_each_of_its_first_three_gaps_of_ten_metres_and_after_all() {
        let street = Street::new();
        let base = Commitment::default();
        let all = row(&street, &[100.0, 119.9, 140.0, 152.0, 180.0, 210.0, 240.0]);
        let ends = searching(&street, &base, &all, |rows| rows.row_ends(&rows.within_reach(&base)));
        assert_eq!(ends, [2, 4, 5, 7]);
    }

    #[test]
    fn a_proposal_has_to_pass_its_target_and_keep_passing_those_before() {
        let street = Street::new();
        let mut all = row(&street, &[200.0, 100.0]);
        let [none, early, late, both] =
            [(0.0..1.0, 0.0), (60.0..160.0, 2.0), (160.0..260.0, 2.0), (30.0..290.0, 2.0)].map(
                |(stations, offset)| Commitment::swinging(stations, offset).unwrap_or_default(),
            );
        let improves = |all: &[Obstacle], base: &Commitment, way: &Commitment| {
            searching(&street, base, all, |rows| rows.is_improvement(way, &rows.within_reach(base)))
        };
        assert_eq!(
            [&none, &early, &late].map(|way| improves(&all, &none, way)),
            [false, false, true]
        );
        assert_eq!([&late, &both].map(|way| improves(&all, &early, way)), [false, true]);
        all[0].kind = Kind::Oncoming;
        assert!(improves(&all, &none, &none), "for what comes head on, any move will do");
    }

    #[test]
    fn a_proposal_ends_before_the_span_that_the_next_wait_is_moved_out_of() {
        let end = |street: &Street| {
            let mut all = row(street, &[100.0, 200.0]);
            all[1].pass = None;
            let scene = street.scene(10.0, 8.0).with_obstacles(&all);
            let cycle = &street.cycle(&scene);
            let base = &Commitment::default();
            let waiting_place = Box::new(|_: &Obstacle| 160.0);
            let rows = Rows { cycle, scene: scene.clone(), base, first: &all[0], waiting_place };
            let proposal = rows.proposals().next().unwrap();
            proposal.commitment.end_from(10.0)
        };
        let mut street = Street::new();
        assert_eq!(end(&street), 160.0);
        street.constraints.add_keep_clear(150.0..170.0).unwrap();
        assert_eq!(end(&street), 150.0);
    }

    #[test]
    fn a_target_is_missed_if_it_leaves_the_lane_free_and_no_shift_fits_before_it() {
        // A shift starts at 26 m and takes 10 m. From 2.448 m out a target leaves the lane free, and from
        // 2.648 m it needs no shift.
        let street = Street::new();
        let scene = street.scene(10.0, 8.0);
        let cases = [
            (35.9, -2.5, 0.0, true),
            (36.1, -2.5, 0.0, false),
            (35.9, -2.4, 0.0, false),
            (35.9, -2.7, 0.0, false),
            (35.9, -2.5, 0.05, false),
        ];
        for (start, offset, held, expected) in cases {
            let way = Commitment::holding(held).unwrap();
            let target = target(&scene, 1, start..50.0, offset);
            assert_eq!(is_missed(&scene, &way, &target), expected, "{start} {offset} {held}");
        }
    }
}
