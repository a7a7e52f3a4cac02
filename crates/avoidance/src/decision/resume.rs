//! Going on from a pose that no plan has led to, such as one at the kerb or in mid-pass.

use std::borrow::Cow;

use drivable_area::Edge;
use manoeuvre::{AT_LINE, Commitment, Fit, Intent, Obstacle, Scene, Tier};
use path_core::Side;

use crate::decision::cycle::Cycle;

/// A vehicle this many metres to one side did not get there by the error of its controller.
const MAX_TRACKING_ERROR: f64 = 0.4;

/// How the vehicle has got to where it is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Its pose has to tell.
    #[default]
    Unknown,
    /// On a move along another route, which cannot be carried over.
    OtherRoute,
    /// Along the commitment.
    Planned,
}

impl Origin {
    /// What the cycle starts from: `commitment`, or one from the vehicle's pose.
    pub(crate) fn start<'c>(
        self,
        cycle: &Cycle<'_>,
        commitment: &'c Commitment,
    ) -> Cow<'c, Commitment> {
        let scene = cycle.scene;
        let levelled = || commitment.levelled(scene, Intent::Abort).unwrap_or_default();
        let is_off_path =
            || leaves_lane(scene, &levelled()) || passed_from_here(scene).next().is_some();
        // An evasion ends where the vehicle comes to rest: the optimisers have not followed it closely.
        let has_evaded = scene.is_standing()
            && commitment.under_way(scene).is_some_and(|run| run.intent == Intent::Evade);
        let goes_on = match self {
            Self::Planned => !has_evaded,
            Self::Unknown => !is_off_path(),
            Self::OtherRoute => false,
        };
        if goes_on {
            return Cow::Borrowed(commitment);
        }
        let mut level = levelled();
        for target in passed_from_here(scene).filter(|target| heads_past(scene, target)) {
            level.approve(target);
        }
        Cow::Owned(level)
    }
}

/// `commitment` with a way back to the lane, if it lacks one and one fits.
pub(crate) fn completed<'c>(
    cycle: &Cycle<'_>,
    commitment: Cow<'c, Commitment>,
) -> Cow<'c, Commitment> {
    if commitment.is_complete(cycle.scene) {
        return commitment;
    }
    let ways = [Tier::Nominal, Tier::Tight].into_iter().map(|tier| cycle.scene.at_tier(tier));
    let mut ways = ways.filter_map(|scene| way_back(&scene, &commitment));
    ways.next().map_or(commitment.clone(), Cow::Owned)
}

/// Straight back if that keeps every margin, else after what stands in the lane, and else straight back with a squeeze.
fn way_back(scene: &Scene<'_>, commitment: &Commitment) -> Option<Commitment> {
    let has_lines_to_keep = commitment.moves(scene.station()).any(|run| run.intent == Intent::Pass);
    let straight_back =
        if has_lines_to_keep { None } else { commitment.aborts(scene).into_iter().next() };
    let squeezes = |way: &Commitment| {
        let stations = scene.station()..way.end_from(scene.station());
        let mut ahead =
            scene.obstacles().iter().filter(|o| o.is_target() && stations.contains(&o.hold.start));
        ahead.any(|target| {
            let [now, then] = [commitment.last_offset(), way.at(target.hold.end).offset]
                .map(|offset| target.away() * offset);
            target.pass.is_some_and(|pass| then < pass.want.min(now))
        })
    };
    if straight_back.as_ref().is_some_and(|way| !squeezes(way)) {
        return straight_back;
    }
    let intent = if has_lines_to_keep { Intent::Pass } else { Intent::Abort };
    let until = straight_back.as_ref().map_or(f64::MIN, |way| way.end_from(scene.station()));
    held_past_obstacles(scene, commitment, intent, until).or(straight_back)
}

/// Past all that starts before `until`, or leaves no room to return before it.
fn held_past_obstacles(
    scene: &Scene<'_>,
    commitment: &Commitment,
    intent: Intent,
    until: f64,
) -> Option<Commitment> {
    let goal = scene.area().route().goal();
    let mut start = commitment.end_from(scene.earliest_change());
    let room = scene.shortest_length(commitment.last_offset());
    for obstacle in scene.obstacles().iter().filter(|o| !o.is_moving() && o.blocks_lane(scene)) {
        if obstacle.hold.start < until.max(start + room) {
            start = start.max(obstacle.hold.end);
        }
    }
    let is_passed = |o: &Obstacle| o.hold.start < start;
    Fit::new(scene, intent, start..goal).passing(&is_passed).shift(&commitment.without_stops(), 0.0)
}

/// Whether the body is over its lane's line on ground that is paved, or gets there before it is `level`.
fn leaves_lane(scene: &Scene<'_>, level: &Commitment) -> bool {
    let station = scene.station();
    let swing = scene.lateral().slope * scene.pace().vehicle().front();
    [scene.lateral().offset, level.last_offset() + swing].into_iter().any(|offset| {
        let edge = |edge: Edge| scene.area().distance_to(edge, Side::of(offset), station..station);
        scene.over_line(station, offset) > AT_LINE
            && edge(Edge::Paved) > edge(Edge::Lane) + MAX_TRACKING_ERROR
    })
}

/// The targets that the vehicle is evidently passing.
fn passed_from_here<'a>(scene: &'a Scene<'a>) -> impl Iterator<Item = &'a Obstacle> {
    let offset = scene.lateral().offset.abs();
    let side = Side::of(scene.lateral().offset);
    let in_a_second = offset + (side.sign() * scene.lateral().slope * scene.speed()).max(0.0);
    scene.obstacles().iter().filter(move |o| {
        in_a_second > MAX_TRACKING_ERROR
            && o.is_target()
            && o.side != side
            && o.hold.end > scene.station() - scene.pace().vehicle().front()
            && o.hold.start
                < scene.earliest_start() + scene.nominal_length(offset + o.hard_margin, &o.hold)
    })
}

/// Whether the vehicle would get by `target` if it went straight on. Less may be an error of its
/// localisation, which must not stand in for an approval.
fn heads_past(scene: &Scene<'_>, target: &Obstacle) -> bool {
    let lateral = scene.lateral();
    let distance = (target.hold.start - scene.station()).max(0.0);
    let shift =
        target.away() * lateral.offset + (target.away() * lateral.slope).max(0.0) * distance;
    shift >= target.shift_for(scene, target.squeeze_margin)
}

#[cfg(test)]
mod tests {
    use path_core::Pose;

    use super::*;
    use crate::fixture::{Street, target};

    fn posed(street: &Street, offset: f64, slope: f64) -> Scene<'_> {
        street.scene_at(Pose::new(50.0, offset, slope.atan()), 5.0)
    }

    #[test]
    fn a_vehicle_leaves_its_lane_if_its_axle_or_its_nose_gets_over_the_line_onto_paved_ground() {
        // The body is 0.1 m over the line at an offset of 0.902 m. Only the left is paved.
        let cases = [
            (0.89, 0.0, 0.0, false),
            (0.91, 0.0, 0.0, true),
            (-1.5, 0.0, -1.5, false),
            (0.0, 0.1, 0.51, false),
            (0.0, 0.1, 0.53, true),
        ];
        let street = Street::new();
        for (offset, slope, level, leaves) in cases {
            let found =
                leaves_lane(&posed(&street, offset, slope), &Commitment::holding(level).unwrap());
            assert_eq!(found, leaves, "{offset} {slope} {level}");
        }
    }

    #[test]
    fn a_vehicle_is_passing_what_is_near_if_it_is_astray_on_the_other_side_within_a_second() {
        let cases = [
            (0.39, 0.0, 70.0, 0),
            (0.41, 0.0, 70.0, 1),
            (0.41, -0.1, 70.0, 1),
            (0.2, 0.039, 70.0, 0),
            (0.2, 0.041, 70.0, 1),
            (-0.5, 0.0, 70.0, 0),
            (0.5, 0.0, 200.0, 0),
            (0.5, 0.0, 36.3, 1),
            (0.5, 0.0, 36.1, 0),
        ];
        let street = Street::new();
        for (offset, slope, start, count) in cases {
            let scene = posed(&street, offset, slope);
            let targets = [target(&scene, 1, start..start + 10.0, -1.0)];
            let found = passed_from_here(&scene.with_obstacles(&targets)).count();
            assert_eq!(found, count, "{offset} {slope} {start}");
        }
    }

    #[test]
    fn it_heads_past_a_target_if_going_straight_on_leaves_a_squeeze_s_gap() {
        // That takes 1.548 m, by 20 m further on.
        let cases = [
            (1.54, 0.0, false),
            (1.56, 0.0, true),
            (1.56, -0.1, true),
            (0.54, 0.05, false),
            (0.56, 0.05, true),
        ];
        let street = Street::new();
        for (offset, slope, heads) in cases {
            for sign in [1.0, -1.0] {
                let scene = posed(&street, sign * offset, sign * slope);
                assert_eq!(heads_past(&scene, &target(&scene, 1, 70.0..80.0, -sign)), heads);
            }
        }
    }
}
