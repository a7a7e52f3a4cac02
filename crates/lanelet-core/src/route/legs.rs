//! Dividing a route at its lane changes into legs that share one station axis.

use std::ops::Range;

use path_core::internal::{smoothstep, through};
use path_core::{Path, PathPoint, Side};

use crate::route::reference_line::{SPACING, reference_line};
use crate::{Error, Id, Lane, Map};

/// Where a leg is labelled with the stations of the one before, they advance at least this fast.
const LEAST_ADVANCE: f64 = 0.2;

/// A car changes lanes in comfort, if slowly, within this many metres.
const GOOD_STRETCH: f64 = 25.0;

/// Where a route changes over and then back, the two changes have at least this many metres to
/// share. Beyond those its legs do not run on, or their lengths would multiply.
const THERE_AND_BACK: f64 = 300.0;

/// The lane change at the end of a leg.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The side that the next leg lies on.
    pub side: Side,
    /// Where the marking allows the change, in order: at least one.
    pub stretches: Vec<Range<f64>>,
    /// The lanelet to leave, and the one to change to.
    pub(crate) between: (Id, Id),
}

/// Lanes that follow one another, with their line.
pub(crate) struct Leg {
    pub lanes: Vec<Lane>,
    /// The station at which each lane starts, and at which the last ends.
    pub edges: Vec<f64>,
    pub line: Path,
    pub change: Option<Change>,
    /// The indices in the route of the lanes that it was made from, and how many lanes it has gained
    /// before them.
    pub given: Range<usize>,
    pub gained: usize,
}

/// One leg's lanes, and how many at its start lie abreast of those at the end of the leg before.
struct Run {
    lanes: Vec<Lane>,
    given: Range<usize>,
    gained: usize,
    abreast: usize,
    /// In the leg before, the index of the first of those.
    first_beside: usize,
    /// The side of the leg before that this lies on.
    side: Side,
}

/// The legs of `lanes`, each of which follows the one before or lies beside it.
pub(crate) fn legs(map: &Map, lanes: &[Lane], is_given: bool) -> Result<Vec<Leg>, Error> {
    let mut legs: Vec<Leg> = Vec::new();
    for run in runs(map, lanes) {
        let (mut line, ends) = reference_line(map, &run.lanes)?;
        let mut edges: Vec<f64> = [0.0].into_iter().chain(ends).collect();
        if let Some(before) = legs.last_mut() {
            line = relabelled(
                &line,
                &mut edges,
                run.abreast,
                &before.line,
                before.edges[run.first_beside],
            )?;
            before.change = Some(change(map, before, &run, is_given)?);
        }
        legs.push(Leg {
            lanes: run.lanes,
            edges,
            line,
            change: None,
            given: run.given,
            gained: run.gained,
        });
    }
    Ok(legs)
}

/// Splits at each step sideways, and lets both sides run on for as long as they lie abreast.
fn runs(map: &Map, lanes: &[Lane]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for chunk in lanes.chunk_by(|a, b| map.successors(*a).contains(b)) {
        let first = runs.last().map_or(0, |run| run.given.end);
        let is_left = first > 0 && map.neighbours(lanes[first - 1], Side::Left).contains(&chunk[0]);
        let first_beside = runs.last().map_or(0, |run| run.lanes.len() - 1);
        let side = if is_left { Side::Left } else { Side::Right };
        runs.push(Run {
            lanes: chunk.to_vec(),
            given: first..first + chunk.len(),
            gained: 0,
            abreast: 1,
            first_beside,
            side,
        });
    }
    for index in (1..runs.len()).rev() {
        let turns_back = runs.get(index + 1).is_some_and(|next| next.side != runs[index].side);
        let [before, run] = &mut runs[index - 1..=index] else { continue };
        let count = if turns_back {
            within_reach(map, run.lanes.iter()).max(run.given.len())
        } else {
            run.lanes.len()
        };
        for next in &run.lanes[1..count] {
            let onwards = map.successors(before.lanes[before.lanes.len() - 1]).iter();
            let Some(&lane) =
                onwards.into_iter().find(|&&lane| map.neighbours(lane, run.side).contains(next))
            else {
                break;
            };
            before.lanes.push(lane);
            run.abreast += 1;
        }
    }
    for index in 1..runs.len() {
        let [before, run] = &mut runs[index - 1..=index] else { continue };
        run.first_beside += before.gained;
        let mut count = run.first_beside;
        if index > 1 && before.side != run.side {
            let backwards = before.lanes[..=run.first_beside].iter().rev();
            count = within_reach(map, backwards).max(before.given.len()) - 1;
        }
        for &earlier in before.lanes[..run.first_beside].iter().rev().take(count) {
            let mut beside = map.neighbours(earlier, run.side).iter();
            let Some(&lane) = beside.find(|&&lane| map.successors(lane).contains(&run.lanes[0]))
            else {
                break;
            };
            run.lanes.insert(0, lane);
            run.gained += 1;
            run.abreast += 1;
            run.first_beside -= 1;
        }
    }
    runs
}

/// How many of `lanes` it takes to make [`THERE_AND_BACK`] metres.
fn within_reach<'a>(map: &Map, lanes: impl Iterator<Item = &'a Lane>) -> usize {
    let mut length = 0.0;
    let is_needed = |lane: &&Lane| {
        let is_short = length < THERE_AND_BACK;
        length += map.node(**lane).map_or(0.0, |node| map.graph[node]);
        is_short
    };
    lanes.take_while(is_needed).count()
}

fn change(map: &Map, before: &Leg, run: &Run, is_given: bool) -> Result<Change, Error> {
    let Run { first_beside: first, side, .. } = *run;
    let mut stretches: Vec<Range<f64>> = Vec::new();
    for index in
        (first..first + run.abreast).filter(|&index| map.can_change_lane(before.lanes[index], side))
    {
        match stretches.last_mut().filter(|last| last.end == before.edges[index]) {
            Some(last) => last.end = before.edges[index + 1],
            None => stretches.push(before.edges[index]..before.edges[index + 1]),
        }
    }
    let between = (before.lanes[first + run.gained].id, run.lanes[run.gained].id);
    if stretches.is_empty() {
        return Err(Error::RouteChangesLane(between.0, between.1));
    }
    // A given route is left no later than the first good stretch from the place that it names.
    let named = before.edges[first + run.gained];
    let good = stretches.iter().position(|stretch| {
        is_given && stretch.end > named && stretch.end - stretch.start >= GOOD_STRETCH
    });
    stretches.truncate(good.map_or(stretches.len(), |index| index + 1));
    Ok(Change { side, stretches, between })
}

/// `line` and its `edges` with the stations of `other` along its first `abreast` lanes, and arc
/// lengths from there on.
fn relabelled(
    line: &Path,
    edges: &mut [f64],
    abreast: usize,
    other: &Path,
    near: f64,
) -> Result<Path, Error> {
    let mut points = line.points().to_vec();
    let mut before: Option<(f64, f64)> = None;
    for point in &mut points {
        let own = point.station;
        let level = |near: f64| other.project_near(point.position, near).station;
        point.station = match before {
            None => level(near),
            Some((old, new)) if own <= edges[abreast] => {
                level(new).max(new + LEAST_ADVANCE * (own - old))
            }
            Some((old, new)) => new + own - old,
        };
        before = Some((own, point.station));
    }
    for edge in edges {
        let index = line.points().partition_point(|point| point.station <= *edge).saturating_sub(1);
        *edge = points[index].station + *edge - line.points()[index].station;
    }
    let line = line.reshaped(points)?;
    Ok(line.resampled(line.start()..line.end(), SPACING)?)
}

/// One line along all of `lines`, which goes over from each to the next along its range of `blends`.
pub(crate) fn joined(lines: &[&Path], blends: &[Range<f64>]) -> Result<Path, Error> {
    let start = lines[0].start();
    let end = lines[lines.len() - 1].end();
    let pieces = ((end - start) / SPACING).ceil().max(1.0);
    let point = |station: f64| {
        let index = blends.partition_point(|blend| blend.end <= station);
        let mut point = lines[index].at(station);
        if let Some(blend) = blends.get(index).filter(|blend| blend.start < station) {
            let share = smoothstep((station - blend.start) / (blend.end - blend.start));
            point.position = point.position.lerp(&lines[index + 1].at(station).position, share);
        }
        point
    };
    let mut points: Vec<PathPoint> =
        (0..=pieces as usize).map(|i| point(start + (end - start) * i as f64 / pieces)).collect();
    through(&mut points);
    Ok(Path::from_path_points(points)?)
}
