//! From chosen lanes to a route: its legs, their steps, and the start and the goal on them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use path_core::check::check_range;
use path_core::internal::distance_to_polyline;
use path_core::{MAX_PATH_LENGTH, Path, Point, Pose, Side, Stop, StopReason};

use crate::route::legs::{Leg, joined, legs};
use crate::route::recipe::Origin;
use crate::route::reference_line::through_goal;
use crate::route::search::Choice;
use crate::route::zones;
use crate::{Error, Lane, Map, Route, RouteParams, RouteStep, Waypoint};

/// A goal this close to a shoulder, in metres, puts part of a car on it.
const AT_KERB: f64 = 1.0;
/// The route's own line goes over from one lane to the next within this many metres.
const BLEND_LENGTH: f64 = 60.0;

impl Route {
    pub(super) fn new(
        map: &Map,
        choice: &Choice,
        poses: Option<(Waypoint, Waypoint)>,
        origin: &Origin,
    ) -> Result<Self, Error> {
        let params = origin.params();
        let length: f64 =
            choice.lanes.iter().filter_map(|&lane| map.node(lane)).map(|n| map.graph[n]).sum();
        check_range("route length", length, 0.0..=MAX_PATH_LENGTH)?;
        let mut legs = legs(map, &choice.lanes, choice.is_given)?;
        let [(first, mut start), (last, mut goal)] =
            [choice.start, choice.goal].map(|(index, progress)| {
                let leg = legs.partition_point(|leg| leg.given.end <= index);
                let edges = &legs[leg].edges[index - legs[leg].given.start + legs[leg].gained..];
                (leg, edges[0] + (edges[1] - edges[0]) * progress)
            });
        if last < first {
            return Err(Error::GoalOffRoute);
        }
        legs[last].change = None;
        let mut goal_offset = 0.0;
        if let Some((from, to)) = poses {
            let beside = legs[last].line.project_near(to.pose.position(), goal);
            goal = beside.station;
            if is_at_kerb(
                map,
                choice.lanes[choice.goal.0],
                Side::of(beside.offset),
                to.pose.position(),
            ) {
                goal_offset = beside.offset;
            } else {
                legs[last].line = through_goal(legs[last].line.clone(), goal, beside.offset)?;
            }
            start = legs[first].line.project_near(from.pose.position(), start).station;
        }
        let legs = &legs[first..=last];
        let least = if poses.is_some() { params.min_lane_change_length } else { f64::MIN };
        let blends = blends(legs, start..goal, least)?;
        let route = |(index, leg): (usize, &Leg)| {
            let (goal, goal_offset) = if leg.change.is_some() {
                (goal.min(leg.line.end()), 0.0)
            } else {
                (goal, goal_offset)
            };
            let start =
                if leg.given == legs[0].given { start } else { start.max(leg.line.start()) };
            let steps = steps(map, leg, params);
            let route =
                Self::along(map, steps, leg.line.clone(), start..goal, origin.of_leg(index))?;
            Ok(Self { goal_offset, change: leg.change.clone(), ..route })
        };
        let legs = legs.iter().enumerate().map(route).collect::<Result<Vec<Self>, Error>>()?;
        if let [only] = &legs[..] {
            return Ok(Self { origin: origin.clone(), ..only.clone() });
        }
        let lines: Vec<&Path> = legs.iter().map(Self::reference_line).collect();
        let steps = joined_steps(&legs, &blends);
        let whole = Self::along(map, steps, joined(&lines, &blends)?, start..goal, origin.clone())?;
        Ok(Self { goal_offset, legs: legs.into(), ..whole })
    }

    /// A route of one leg along `line`, which is driven over `stations`.
    fn along(
        map: &Map,
        steps: Vec<RouteStep>,
        line: Path,
        stations: Range<f64>,
        origin: Origin,
    ) -> Result<Self, Error> {
        Ok(Self {
            by_id: by_id(&steps).into(),
            fingerprint: fingerprint(map, &steps),
            zones: zones::along(map, &steps, &line).into(),
            steps: steps.into(),
            line: with_goal(line, stations.end)?.into(),
            start: stations.start,
            goal: stations.end,
            goal_offset: 0.0,
            start_in_lot: None,
            goal_in_lot: None,
            legs: [].into(),
            change: None,
            origin,
        })
    }
}

fn by_id(steps: &[RouteStep]) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..steps.len()).collect();
    indices.sort_by_key(|&index| steps[index].lane.id);
    indices
}

/// A hash of the corners that `map` gives the lanelets of `steps`.
pub(super) fn fingerprint(map: &Map, steps: &[RouteStep]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for lanelet in steps.iter().filter_map(|step| map.lanelet(step.lane.id)) {
        for bound in [&lanelet.left, &lanelet.right] {
            for corner in bound.xy().take(1).chain(bound.xy().next_back()) {
                [corner.x, corner.y].map(f64::to_bits).hash(&mut hasher);
            }
        }
    }
    hasher.finish()
}

fn is_at_kerb(map: &Map, lane: Lane, side: Side, goal: Point) -> bool {
    let [near, far] = [side, side.opposite()].map(|side| map.bound(lane, side));
    let [to_near, to_far] = [&near, &far].map(|bound| distance_to_polyline(bound, goal));
    let middle = map
        .middle(lane.id)
        .map_or(0.0, |line| line.locate(Pose::new(goal.x, goal.y, 0.0)).offset.abs());
    // In the lane, the distances to the middle and to the near bound add up to half its width.
    let is_beyond = to_far - to_near < 2.0 * middle - AT_KERB;
    !map.shoulders(lane, side).is_empty()
        && (is_beyond || (to_near < AT_KERB && to_near < 2.0 * middle))
}

fn with_goal(mut line: Path, goal: f64) -> Result<Path, Error> {
    line.add_stop(Stop::new(goal, StopReason::Goal))?;
    Ok(line)
}

fn steps(map: &Map, leg: &Leg, params: &RouteParams) -> Vec<RouteStep> {
    let step = |(&lane, edges): (&Lane, &[f64])| RouteStep {
        lane,
        stations: edges[0]..edges[1],
        speed_limit: map
            .lanelet(lane.id)
            .and_then(|l| l.speed_limit)
            .unwrap_or(params.unknown_speed_limit),
    };
    leg.lanes.iter().zip(leg.edges.windows(2)).map(step).collect()
}

/// A place for each lane change, one after the other, within `drive`. Fails if one would have less
/// than `least` metres.
fn blends(legs: &[Leg], drive: Range<f64>, least: f64) -> Result<Vec<Range<f64>>, Error> {
    let mut blends = Vec::<Range<f64>>::new();
    let mut earliest = drive.start;
    for change in legs.iter().filter_map(|leg| leg.change.as_ref()) {
        let open = || change.stretches.iter().map(|s| s.start.max(earliest)..s.end.min(drive.end));
        let Some(stretch) = open().find(|stretch| stretch.end - stretch.start >= least) else {
            let length = open().map(|stretch| stretch.end - stretch.start).fold(0.0, f64::max);
            return Err(Error::StretchTooShort {
                from: change.between.0,
                to: change.between.1,
                length,
            });
        };
        earliest = stretch.start + least.max(0.0);
        let start = blends.last().map_or(stretch.start, |last| last.end.max(stretch.start));
        let share = (stretch.end - start).max(0.0) / (legs.len() - 1 - blends.len()) as f64;
        blends.push(start..start + share.min(BLEND_LENGTH));
    }
    Ok(blends)
}

/// The steps of each leg, from the middle of the change into it to the middle of the change out of it.
fn joined_steps(legs: &[Route], blends: &[Range<f64>]) -> Vec<RouteStep> {
    let middles = blends.iter().map(|blend| blend.start.midpoint(blend.end));
    let ends: Vec<f64> = [f64::MIN].into_iter().chain(middles).chain([f64::MAX]).collect();
    let steps = legs.iter().zip(ends.windows(2)).flat_map(|(leg, ends)| {
        leg.steps_in(ends[0]..ends[1]).iter().map(move |step| {
            let [start, end] =
                [step.stations.start, step.stations.end].map(|s| s.max(ends[0]).min(ends[1]));
            RouteStep { stations: start..end, ..step.clone() }
        })
    });
    steps.collect()
}
