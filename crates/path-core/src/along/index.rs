//! Finding every pass of a path by a point, for many points.

use std::ops::Range;

use crate::{Path, Point, Projection};

/// Metres between probes: short enough to tell the legs of the tightest drivable hairpin apart.
const PROBE_SPACING: f64 = 4.0;
/// Probes under one bounding circle.
const GROUP: usize = 8;

#[derive(Debug, Clone, Copy)]
struct Probe {
    position: Point,
    index: usize,
}

/// A coarse index over a stretch of a path. A road may pass one place more than once.
#[derive(Debug, Clone)]
pub struct PathIndex<'a> {
    path: &'a Path,
    probes: Vec<Probe>,
    /// The centre and radius around each group of probes.
    circles: Vec<(Point, f64)>,
    /// No point of the stretch is further than this from a probe.
    slack: f64,
}

impl<'a> PathIndex<'a> {
    /// Indexes the part of `path` within `stations`.
    pub fn new(path: &'a Path, stations: Range<f64>) -> Self {
        let first = path.segment_at(stations.start);
        let points = path.points();
        let last = path.segment_at(stations.end).max(first) + 1;
        let spacing = (points[last].station - points[first].station) / (last - first) as f64;
        let stride = ((PROBE_SPACING / spacing) as usize).max(1);
        let probe = |index: usize| Probe { position: points[index].position, index };
        let probes: Vec<Probe> = (first..last).step_by(stride).chain([last]).map(probe).collect();
        let steps = probes.windows(2).map(|pair| (pair[1].position - pair[0].position).norm());
        let circle = |group: &[Probe]| {
            let centre = group[group.len() / 2].position;
            let squares = group.iter().map(|probe| (probe.position - centre).norm_squared());
            (centre, squares.fold(0.0, f64::max).sqrt())
        };
        let slack = steps.fold(0.0, f64::max);
        let circles = probes.chunks(GROUP).map(circle).collect();
        Self { path, probes, circles, slack }
    }

    /// Calls `visit`, in order of station, for each place where the stretch comes closest to
    /// `point` and is within `reach` of it.
    #[inline]
    pub fn passes(&self, point: Point, reach: f64, mut visit: impl FnMut(Projection)) {
        let squared = |i: usize| {
            self.probes
                .get(i)
                .map_or(f64::INFINITY, |probe| (probe.position - point).norm_squared())
        };
        let range = reach + self.slack;
        let mut visited = f64::NEG_INFINITY;
        for (group, (centre, radius)) in self.circles.iter().enumerate() {
            if (centre - point).norm_squared() > (radius + range).powi(2) {
                continue;
            }
            let first = group * GROUP;
            let mut here = squared(first.wrapping_sub(1));
            let mut next = squared(first);
            for i in first..first + GROUP {
                let before = here;
                here = next;
                next = squared(i + 1);
                if here <= next && here < before && here <= range * range {
                    let found = self.path.project_from(point, self.probes[i].index);
                    if found.offset.abs() <= reach && found.station > visited {
                        visited = found.station;
                        visit(found);
                    }
                }
            }
        }
    }

    /// A lower bound on the distance from a finite `point` to the stretch. It may be negative.
    #[inline]
    pub fn distance_lower_bound(&self, point: Point) -> f64 {
        let gaps = self.circles.iter().map(|(centre, radius)| (centre - point).norm() - radius);
        gaps.fold(f64::INFINITY, f64::min) - self.slack
    }

    /// Calls `visit`, in order, with ranges of stations that cover every place where the stretch is
    /// within `reach` of `point`, however it winds there.
    #[inline]
    pub fn stretches_near(&self, point: Point, reach: f64, mut visit: impl FnMut(Range<f64>)) {
        let range = reach + self.slack;
        let last = self.probes.len() - 1;
        let is_near = |i: usize| {
            i <= last && (self.probes[i].position - point).norm_squared() <= range * range
        };
        let station = |i: usize| self.path.points()[self.probes[i.min(last)].index].station;
        let mut next = 0;
        for (group, (centre, radius)) in self.circles.iter().enumerate() {
            if (centre - point).norm_squared() > (radius + range).powi(2) {
                continue;
            }
            for i in group * GROUP..(group + 1) * GROUP {
                if i >= next && is_near(i) {
                    next = (i..=last).find(|&j| !is_near(j)).unwrap_or(last + 1);
                    let start = station(i.saturating_sub(1)).midpoint(station(i));
                    visit(start..station(next - 1).midpoint(station(next)));
                }
            }
        }
    }
}
