//! One smooth, evenly sampled line along a route's lanes.

use path_core::internal::{densify, length, smoothstep, through};
use path_core::{Path, PathPoint, Point, Vector};

use crate::map::centreline::centreline;
use crate::map::unfold::unfold;
use crate::{Error, Lane, Map};

/// Metres between the line's points.
pub(crate) const SPACING: f64 = 0.5;
/// Passes of a 1-2-1 filter. Twelve spread a corner over about ±2.5 m, which keeps the normals of
/// a kink from crossing within a road's width.
const SMOOTHING_PASSES: usize = 12;
/// A sideways step is spread over this many metres, and as many again for each metre of step.
const BLEND_LENGTH: f64 = 12.0;
/// A custom centreline that leaves out this many metres at an end covers only part of its lanelet.
const PARTIAL: f64 = 6.0;

/// The line, and the station at which each lane ends.
pub(crate) fn reference_line(map: &Map, lanes: &[Lane]) -> Result<(Path, Vec<f64>), Error> {
    let mut pieces: Vec<Piece> = lanes.iter().map(|&lane| Piece::new(map, lane)).collect();
    for index in 1..pieces.len() {
        let (before, after) = pieces.split_at_mut(index);
        join(&mut before[index - 1], &mut after[0]);
    }
    let joined =
        Path::from_points(&unfold(pieces.iter().flat_map(|piece| piece.points.iter().copied())))?;
    let count = (joined.end() / SPACING).ceil();
    let even = (0..=count as usize).map(|i| joined.at(joined.end() * i as f64 / count).position);
    let smooth = Path::from_points(&smooth(even.collect()))?;
    let line = smooth.resampled(0.0..smooth.end(), SPACING)?.open_ended();
    let mut station = 0.0_f64;
    let mut ends: Vec<f64> = (pieces.iter())
        .map(|piece| {
            let found = line.project_near(piece.last(), station + length(&piece.points));
            station = found.station.clamp(station, line.end());
            station
        })
        .collect();
    ends[lanes.len() - 1] = line.end();
    Ok((line, ends))
}

/// The line, moved sideways so that it runs through a goal that is `offset` to its left.
pub(crate) fn through_goal(line: Path, goal: f64, offset: f64) -> Result<Path, Error> {
    let blend = BLEND_LENGTH * (1.0 + offset.abs());
    let mut points: Vec<PathPoint> = line.points().to_vec();
    let first = points.partition_point(|point| point.station < goal - blend).saturating_sub(1);
    let tightest =
        points[first..].iter().map(|point| point.curvature * offset.signum()).fold(0.0, f64::max);
    // Half way to the centre of curvature, so that the line cannot fold.
    let offset = offset.abs().min(0.5 / tightest).copysign(offset);
    for point in &mut points[first..] {
        point.position = point.beside(offset * smoothstep(1.0 + (point.station - goal) / blend));
    }
    through(&mut points[first..]);
    Ok(line.reshaped(points)?)
}

/// The line to drive along in one lane.
struct Piece {
    points: Vec<Point>,
    is_custom: bool,
}

impl Piece {
    fn new(map: &Map, lane: Lane) -> Self {
        let mut custom =
            unfold(map.lanelet(lane.id).into_iter().flat_map(|l| l.centreline.iter().copied()));
        if custom.len() < 2 {
            return Self { points: centreline(&map.bounds(lane)), is_custom: false };
        }
        if lane.reversed {
            custom.reverse();
        }
        let mut points = densify(&custom, SPACING);
        let mut middle = centreline(&map.bounds(lane));
        for _ in ["end", "start"] {
            points.reverse();
            middle.reverse();
            points.splice(..0, lead_in(&middle, points[0]));
        }
        Self { points, is_custom: true }
    }

    fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }
}

/// The part of `middle` before a custom line that starts well into its lanelet, bent to meet it.
fn lead_in(middle: &[Point], start: Point) -> Vec<Point> {
    let distance = |index: &usize| (middle[*index] - start).norm_squared();
    let nearest = (0..middle.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mut before: Vec<Point> =
        middle.iter().take(nearest.map_or(0, |index| index + 1)).rev().copied().collect();
    if length(&before) < PARTIAL {
        return Vec::new();
    }
    let gap = start - before[0];
    move_start(&mut before, gap);
    before.into_iter().skip(1).rev().collect()
}

/// Bends custom centrelines until the two pieces meet.
fn join(before: &mut Piece, after: &mut Piece) {
    let gap = after.points[0] - before.last();
    let customs = f64::from(u8::from(before.is_custom) + u8::from(after.is_custom));
    if before.is_custom {
        before.points.reverse();
        move_start(&mut before.points, gap / customs);
        before.points.reverse();
    }
    if after.is_custom {
        move_start(&mut after.points, -gap / customs);
    }
}

fn move_start(points: &mut [Point], by: Vector) {
    let blend = (BLEND_LENGTH * (1.0 + by.norm())).min(length(points)).max(f64::EPSILON);
    let mut walked = 0.0;
    let mut previous = points[0];
    for point in points {
        walked += (*point - previous).norm();
        previous = *point;
        *point += by * (1.0 - smoothstep(walked / blend));
    }
}

/// Blurs the line, then adds back the blur of what was lost, so that a bend keeps its radius.
fn smooth(points: Vec<Point>) -> Vec<Point> {
    let origin = points[0];
    let blurred = blur(points.iter().map(|point| point - origin).collect());
    let lost = blur(
        points.iter().zip(&blurred).map(|(point, blurred)| point - origin - blurred).collect(),
    );
    blurred.into_iter().zip(lost).map(|(blurred, lost)| origin + blurred + lost).collect()
}

fn blur(mut values: Vec<Vector>) -> Vec<Vector> {
    for _ in 0..SMOOTHING_PASSES {
        let mut previous = values[0];
        for i in 1..values.len() - 1 {
            let blurred = (previous + values[i] * 2.0 + values[i + 1]) / 4.0;
            previous = std::mem::replace(&mut values[i], blurred);
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_middle_leads_into_a_custom_line_that_leaves_out_six_metres_or_more() {
        let middle: Vec<Point> = (0..=60).map(|x| Point::new(x.into(), 0.0)).collect();
        assert!(lead_in(&middle, Point::new(5.0, 0.5)).is_empty());
        // Half a metre is spread over 18 m, or over all that there is.
        for (start, blend) in [(6_u8, 6.0), (40, 18.0)] {
            let lead = lead_in(&middle, Point::new(start.into(), 0.5));
            assert_eq!(lead.len(), usize::from(start));
            for (point, own) in lead.iter().zip(&middle) {
                let y = 0.5 * smoothstep(1.0 - (f64::from(start) - own.x) / blend);
                assert_abs_diff_eq!(*point, Point::new(own.x, y), epsilon = 1e-12);
            }
        }
    }
}
