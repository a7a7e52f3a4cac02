//! Predictions for objects that come without one: along the lanes, or straight on.

use lanelet_core::{Lane, Map};
use path_core::internal::left_of;
use path_core::{MAX_COORDINATE, Object, ObjectClass, Path, Point, Pose, Prediction, Vector};

use crate::motion::Motion;

/// Seconds between the poses, and how many there are.
pub(crate) const STEP: f64 = 0.5;
pub(crate) const POSES: usize = 25;
/// An object is aligned with a lane if this share of its speed runs along it: within 30°.
const ALIGNED: f64 = 0.87;
/// It is in a lane within this many metres of its middle.
const IN_LANE: f64 = 2.2;
/// Of lanes that overlap, it may be in any that fits within this many metres of the best. Facing
/// across a lane by a radian counts as this many metres.
const SPREAD: f64 = 0.5;
const HEADING_COST: f64 = 5.0;
/// Sideways speed below this, in m/s, is noise.
const LEAST_DRIFT: f64 = 0.35;
/// A drift lasts for this many seconds and metres at most: about what a lane change takes.
const LONGEST_DRIFT: (f64, f64) = (3.0, 3.5);
/// The most branches that are predicted, and the most lanes in one.
const MOST_BRANCHES: usize = 6;
const MOST_LANES: usize = 32;

/// One or more predictions for a moving `object`, which keeps braking until it stands.
pub(crate) fn predictions(object: &Object, motion: &Motion, map: Option<&Map>) -> Vec<Prediction> {
    let braking = motion.braking();
    let mut courses = along_lanes(object, braking, motion.doubt(), map);
    if courses.is_empty() {
        let place = |step: usize| {
            object.pose.position()
                + object.velocity * (covered(object, braking, step) / object.speed())
        };
        courses.push((0..POSES).map(|step| pose(place(step), object.pose.yaw)).collect());
    }
    let probability = 1.0 / courses.len() as f64;
    let guess = |poses: Vec<Pose>| {
        let mut prediction = Prediction::new(probability, STEP, poses);
        prediction.guessed = POSES - 1;
        prediction
    };
    courses.into_iter().map(guess).collect()
}

/// The pose `time` seconds along `prediction`.
pub(crate) fn pose_at(prediction: &Prediction, time: f64) -> Option<Pose> {
    let ((position, _), direction) = prediction.at(time).zip(prediction.direction_at(time))?;
    Some(pose(position, direction.y.atan2(direction.x)))
}

/// The poses along each way that a vehicle or a bicycle can take. A drift under `doubt` is noise.
pub(crate) fn along_lanes(
    object: &Object,
    braking: f64,
    doubt: f64,
    map: Option<&Map>,
) -> Vec<Vec<Pose>> {
    let covered = |step: usize| covered(object, braking, step);
    let keeps_lanes = object.class.is_vehicle() || object.class == ObjectClass::Bicycle;
    let mut courses: Vec<Vec<Pose>> = Vec::new();
    for start in map.filter(|_| keeps_lanes).map_or_else(Vec::new, |map| starts(map, object)) {
        let ways = branches(start.map, start.lane, start.along + covered(POSES));
        for lanes in ways.iter().take(MOST_BRANCHES - courses.len()) {
            courses.push(start.follow(lanes, object, doubt, covered));
        }
    }
    courses
}

/// The metres that `object` has covered by a step.
fn covered(object: &Object, braking: f64, step: usize) -> f64 {
    let time = (step as f64 * STEP).min(object.speed() / braking);
    time * (object.speed() - braking * time / 2.0)
}

fn pose(place: Point, yaw: f64) -> Pose {
    let [x, y] = [place.x, place.y].map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE));
    Pose::new(x, y, yaw)
}

/// An object's place in one lane.
struct Start<'a> {
    map: &'a Map,
    lane: Lane,
    /// Metres from the lane's start, metres to the left of its middle, and m/s to the left.
    along: f64,
    offset: f64,
    drift: f64,
    misfit: f64,
}

/// The lanes that `object` may be driving in, the best fit first.
fn starts<'a>(map: &'a Map, object: &Object) -> Vec<Start<'a>> {
    let (position, heading) = (object.pose.position(), object.velocity.normalize());
    let near = map.lanelets_near(position, 0.0).into_iter().filter(|lanelet| lanelet.is_passable());
    let placed = near.filter_map(|lanelet| {
        let middle = map.middle(lanelet.id)?;
        let probes = middle
            .points()
            .iter()
            .step_by(8)
            .map(|point| (point.station, (point.position - position).norm_squared()));
        let place = middle.project_near(position, probes.min_by(|a, b| a.1.total_cmp(&b.1))?.0);
        let direction = middle.at(place.station).direction;
        // Whoever drives the wrong way is still taken to follow the road.
        let reversed = direction.dot(&heading) < 0.0;
        let (sign, lane) = if reversed {
            (-1.0, Lane::forward(lanelet.id).opposite())
        } else {
            (1.0, Lane::forward(lanelet.id))
        };
        let is_in_lane = place.offset.abs() <= IN_LANE
            && (-SPREAD..middle.end() + SPREAD).contains(&place.station);
        let is_wrong_way = reversed && !lanelet.two_way;
        (is_in_lane && sign * direction.dot(&heading) >= ALIGNED).then(|| Start {
            map,
            lane,
            along: if reversed { middle.end() - place.station } else { place.station },
            offset: sign * place.offset,
            drift: sign * direction.perp(&object.velocity),
            misfit: place.offset.abs()
                + HEADING_COST * direction.perp(&heading).abs()
                + if is_wrong_way { IN_LANE } else { 0.0 },
        })
    });
    let mut starts: Vec<Start<'a>> = placed.collect();
    starts.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    let best = starts.first().map_or(0.0, |start| start.misfit);
    starts.retain(|start| start.misfit <= best + SPREAD);
    starts
}

/// Each way on from the start of `first` for `length` metres, as its lanes' middles and directions.
fn branches(map: &Map, first: Lane, length: f64) -> Vec<Vec<(&Path, bool)>> {
    let (mut done, mut open) = (Vec::new(), vec![(first, Vec::new(), length)]);
    while let Some((lane, mut way, mut left)) = open.pop() {
        if let Some(middle) = map.middle(lane.id) {
            way.push((middle, lane.reversed));
            left -= middle.end();
        }
        let next = if left > 0.0 && way.len() < MOST_LANES && map.middle(lane.id).is_some() {
            map.successors(lane)
        } else {
            &[]
        };
        let room = MOST_BRANCHES.saturating_sub(done.len() + open.len());
        open.extend(next.iter().take(room).map(|&lane| (lane, way.clone(), left)));
        if next.is_empty() {
            done.push(way);
        }
    }
    done
}

impl Start<'_> {
    /// The poses along `lanes`, and straight on beyond them.
    fn follow(
        &self,
        lanes: &[(&Path, bool)],
        object: &Object,
        doubt: f64,
        covered: impl Fn(usize) -> f64,
    ) -> Vec<Pose> {
        let drift = if self.drift.abs() > LEAST_DRIFT.max(doubt) { self.drift } else { 0.0 };
        let (mut index, mut passed) = (0, 0.0);
        // An object whose heading is flipped keeps it so, since its polygon turns with it.
        let sign = object.pose.direction().dot(&object.velocity).signum();
        let poses = (1..POSES).map(|step| {
            let along = self.along + covered(step);
            while index + 1 < lanes.len() && along - passed > lanes[index].0.end() {
                (index, passed) = (index + 1, passed + lanes[index].0.end());
            }
            let ((middle, reversed), within) =
                (lanes[index], (along - passed).min(lanes[index].0.end()));
            let point = middle.at(if reversed { middle.end() - within } else { within });
            let direction: Vector = if reversed { -point.direction } else { point.direction };
            let drifted = drift * (covered(step) / object.speed()).min(LONGEST_DRIFT.0);
            let offset = self.offset + drifted.clamp(-LONGEST_DRIFT.1, LONGEST_DRIFT.1);

            let place = point.position
                + left_of(direction) * offset
                + direction * (along - passed - within);
            let facing = direction * sign;
            pose(place, facing.y.atan2(facing.x))
        });
        [object.pose].into_iter().chain(poses).collect()
    }
}
