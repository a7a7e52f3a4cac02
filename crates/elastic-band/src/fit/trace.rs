//! The line through the waypoints, and where each part of it lies along the curve.

use std::ops::Range;

use path_core::internal::fraction_along;
use path_core::{Path, Point, Vector};

use crate::fit::curve::Curve;

pub(super) struct Trace {
    pub samples: Vec<Sample>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub position: Point,
    /// The index of the waypoint that is nearest along the line.
    pub waypoint: usize,
    /// Its place on the curve. It is carried from curve to curve, so it stays on its own leg of a hairpin.
    pub station: f64,
}

/// A place on the curve, and a place on the line that it has to stay near.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tie {
    /// The nearest knot.
    pub knot: usize,
    /// From the curve to the line.
    pub away: Vector,
    pub waypoint: usize,
}

impl Trace {
    /// The waypoints, filled in so that no two samples are more than `spacing` apart.
    pub(super) fn new(waypoints: &[Point], spacing: f64) -> Self {
        let mut samples = Vec::with_capacity(waypoints.len());
        for (waypoint, from) in waypoints.iter().enumerate() {
            let to = waypoints.get(waypoint + 1).unwrap_or(from);
            let pieces = ((to - from).norm() / spacing).ceil().max(1.0);
            for piece in 0..pieces as usize {
                let position = from.lerp(to, piece as f64 / pieces);
                let waypoint = waypoint + usize::from(2.0 * piece as f64 > pieces);
                samples.push(Sample { position, waypoint, station: 0.0 });
            }
        }
        Self { samples }
    }

    /// Moves each sample to the nearest place on `path` around its own.
    pub(super) fn project(&mut self, path: &Path) {
        for sample in &mut self.samples {
            sample.station = path.project_near(sample.position, sample.station).station;
        }
    }

    /// From the first sample to the last, and on to within `slack` of any that noise has put beyond those.
    pub(super) fn stations(&self, slack: f64) -> Range<f64> {
        let mut start = self.samples[0].station;
        let mut end = self.samples[self.samples.len() - 1].station;
        for sample in &self.samples {
            start = start.min(sample.station + slack);
            end = end.max(sample.station - slack);
        }
        start..end
    }

    /// The waypoint that is nearest to `station`.
    pub(super) fn waypoint_at(&self, station: f64) -> usize {
        let distance = |sample: &&Sample| (sample.station - station).abs();
        let nearest = self.samples.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.map_or(0, |sample| sample.waypoint)
    }

    /// One for each sample, and one for each knot in a gap between the samples, as where the curve
    /// swings round the end of a narrow hairpin.
    pub(super) fn ties<'a>(&'a self, curve: &'a Curve) -> impl Iterator<Item = Tie> + 'a {
        let path = curve.path();
        let of_samples = self.samples.iter().map(move |sample| Tie {
            knot: curve.knot_near(sample.station),
            away: sample.position
                - path.at(sample.station.clamp(path.start(), path.end())).position,
            waypoint: sample.waypoint,
        });
        let of_knots = self.samples.windows(2).flat_map(move |pair| {
            let from = pair[0];
            let to = pair[1];
            (curve.knot_near(from.station) + 1..curve.knot_near(to.station)).map(move |knot| {
                let place = path.points()[knot].position;
                let share = fraction_along(from.position, to.position, place).clamp(0.0, 1.0);
                let away = from.position.lerp(&to.position, share) - place;
                Tie { knot, away, waypoint: from.waypoint }
            })
        });
        of_samples.chain(of_knots)
    }
}
