//! Searching for a way forwards and backwards.

use freespace::{Outcome, Problem, Search, Way};
use path_core::{Gear, Object, Point, Pose};
use speed_profile::Pace;

use crate::Params;
use crate::region::Region;
use crate::track::{SPACING, Track};

/// The steps of the search in one cycle, and in all.
const STEPS_A_CYCLE: usize = 100;
const MOST_STEPS: usize = 15_000;
/// A way takes this share of the steering, and leaves the rest to the controller.
const STEERING_SHARE: f64 = 0.88;
/// A leg of fewer metres is hard to drive exactly.
const SHORTEST_LEG: f64 = 0.5;
/// A vehicle that has less than its least margin tries to get clear by up to this many of its shortest legs.
const MOST_CLEARING_LEGS: u32 = 12;
/// Objects count within this many metres of the line between the two ends.
const NEAR: f64 = 60.0;

/// `None` if the scene is malformed.
pub(crate) fn begin(
    start: Pose,
    goal: Pose,
    region: &Region,
    objects: &[Object],
    pace: &Pace,
    params: &Params,
) -> Option<Search> {
    let mut vehicle = *pace.vehicle();
    vehicle.max_steer_angle = (STEERING_SHARE * vehicle.max_steer_angle.tan()).atan();
    let reach = NEAR + (goal.position() - start.position()).norm();
    let standing = objects.iter().filter(|object| {
        object.is_stationary()
            && (object.pose.position() - start.position()).norm() < reach + object.radius()
    });
    let obstacles =
        standing.map(|object| outline(object, pace)).chain(region.holes.iter().cloned());
    let problem = Problem::new(vehicle, start, goal)
        .with_obstacles(obstacles.collect())
        .within(region.outline.clone());
    let mut limits = freespace::Params::default();
    limits.margin = params.margin;
    limits.min_margin = params.min_margin;
    limits.min_leg_length = SHORTEST_LEG;
    limits.max_steps = MOST_STEPS;
    Search::new(&problem, &limits).ok()
}

pub(crate) fn is_wedged(search: &mut Search) -> bool {
    search.advance(0) == Some(&Outcome::StartBlocked)
}

/// The straight tracks that may get a wedged vehicle at `start` clear, shortest first.
pub(crate) fn clearing_tracks(start: Pose) -> impl Iterator<Item = Track> {
    let lengths = (1..=MOST_CLEARING_LEGS).map(|count| SHORTEST_LEG * f64::from(count));
    lengths
        .flat_map(|length| [(Gear::Forward, length), (Gear::Reverse, length)])
        .filter_map(move |(gear, length)| clearing_track(start, gear, length))
}

fn clearing_track(start: Pose, gear: Gear, length: f64) -> Option<Track> {
    let steps = (length / SPACING).round();
    let points = (0..=steps as u32).map(|step| {
        let station = length * f64::from(step) / steps;
        let place = start.position() + start.direction() * gear.sign() * station;
        (Pose::new(place.x, place.y, start.yaw), 0.0, station)
    });
    Some(Track { is_clearing: true, ..Track::new(gear, points).ok()? })
}

pub(crate) enum Progress {
    Searching,
    Found(Vec<Track>),
    Failed,
}

/// One cycle's steps.
pub(crate) fn advance(search: &mut Search) -> Progress {
    match search.advance(STEPS_A_CYCLE) {
        None => Progress::Searching,
        Some(Outcome::Found(way)) => tracks(way).map_or(Progress::Failed, Progress::Found),
        Some(_) => Progress::Failed,
    }
}

fn tracks(way: &Way) -> Option<Vec<Track>> {
    let track = |leg: &freespace::Leg| {
        let points = leg
            .points(SPACING)
            .into_iter()
            .map(|point| (point.pose, point.curvature, point.distance));
        Track::new(leg.gear(), points).ok()
    };
    way.legs.iter().map(track).collect()
}

/// A person's has its margin in it.
fn outline(object: &Object, pace: &Pace) -> Vec<Point> {
    let mut outline = object.outline();
    if object.class.is_person() {
        let margin = pace.params().margin_from(object);
        outline.half_length += margin;
        outline.half_width += margin;
    } else if !object.polygon.is_empty() {
        let turn = path_core::nalgebra::Rotation2::new(object.pose.yaw);
        return object.polygon.iter().map(|corner| outline.centre + turn * corner).collect();
    }
    outline.corners().into()
}
