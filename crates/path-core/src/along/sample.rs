//! Reading a path at any station.

use std::ops::Range;

use crate::error::{MAX_COORDINATE, MAX_PATH_LENGTH, check_range};
use crate::{Error, Path, PathPoint};

/// Beyond its ends a path keeps turning until it has turned this far, in radians, then runs straight.
const MAX_EXTRAPOLATED_TURN: f64 = 1.0;
/// A cycle's path starts this many metres behind the vehicle.
const BEHIND: f64 = 5.0;
/// The most points that resampling makes.
const MAX_SAMPLES: f64 = 1e7;

impl PathPoint {
    /// The point a fraction `u` of the way to `next`.
    #[inline]
    pub fn towards(&self, next: &Self, u: f64) -> Self {
        let direction = self.direction + (next.direction - self.direction) * u;
        Self {
            position: self.position + (next.position - self.position) * u,
            direction: direction.try_normalize(1e-9).unwrap_or(self.direction),
            curvature: self.curvature + (next.curvature - self.curvature) * u,
            station: self.station + (next.station - self.station) * u,
        }
    }

    /// The point `distance` further along this one's circle; behind it if negative.
    /// After a radian of turn it goes on along the circle's tangent.
    pub fn advanced(&self, distance: f64) -> Self {
        let turn = (self.curvature * distance).clamp(-MAX_EXTRAPOLATED_TURN, MAX_EXTRAPOLATED_TURN);
        let station = self.station + distance;
        if turn.abs() < 1e-6 {
            return Self { position: self.position + self.direction * distance, station, ..*self };
        }
        let (sin, cos) = turn.sin_cos();
        let direction = self.direction * cos + self.normal() * sin;
        let arc = (self.direction * sin + self.normal() * (1.0 - cos)) / self.curvature;
        let position = self.position + arc + direction * (distance - turn / self.curvature);
        Self { position, direction, station, ..*self }
    }
}

impl Path {
    /// The point at `station`. Beyond an end, the path goes on along that end's circle.
    /// A station that is NaN reads as the start.
    #[inline]
    pub fn at(&self, station: f64) -> PathPoint {
        self.on_segment(self.segment_at(station), station)
    }

    /// Appends the points at the `multiples` of `spacing`, as [`Path::at`] gives them, in one pass.
    #[doc(hidden)]
    pub fn sample_into(&self, multiples: Range<i64>, spacing: f64, samples: &mut Vec<PathPoint>) {
        let points = self.points();
        let mut index = self.segment_at(multiples.start as f64 * spacing);
        for multiple in multiples {
            let station = multiple as f64 * spacing;
            while index + 2 < points.len() && points[index + 1].station <= station {
                index += 1;
            }
            samples.push(self.on_segment(index, station));
        }
    }

    #[inline(always)]
    fn on_segment(&self, index: usize, station: f64) -> PathPoint {
        let from = &self.points()[index];
        let to = &self.points()[index + 1];
        if station == from.station || station.is_nan() {
            *from
        } else if station < from.station {
            from.advanced((station - from.station).max(-MAX_COORDINATE))
        } else if station >= to.station {
            to.advanced((station - to.station).min(MAX_COORDINATE))
        } else {
            let u = (station - from.station) / (to.station - from.station);
            PathPoint { station, ..from.towards(to, u) }
        }
    }

    /// The stretch `stations`, with a point at each end and at every multiple of `spacing` between,
    /// so that stretches of one path share their points. Stops and limits carry over.
    ///
    /// # Errors
    /// If the stretch is empty or not finite, or the spacing is under a millimetre or gives over ten million points.
    pub fn resampled(&self, stations: Range<f64>, spacing: f64) -> Result<Self, Error> {
        let Range { start, end } = stations;
        check_range("start", start, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("end", end, start..=start + MAX_PATH_LENGTH)?;
        check_range("spacing", spacing, ((end - start) / MAX_SAMPLES).max(1e-3)..=MAX_PATH_LENGTH)?;
        // A multiple this close to an end would leave a sliver of a segment.
        let sliver = 0.01;
        let first = (start / spacing + sliver).floor() as i64 + 1;
        let last = (end / spacing - sliver).ceil() as i64;
        let mut points = Vec::with_capacity((last - first).max(0) as usize + 2);
        points.push(self.at(start));
        self.sample_into(first..last, spacing, &mut points);
        points.push(self.at(end));
        self.reshaped(points)
    }

    /// What a cycle at `station` needs of a long path: from 5 m behind that to `length` ahead, within
    /// the path's ends, with a point at every metre of station.
    ///
    /// # Errors
    /// If a number is NaN, or the length is not positive.
    pub fn ahead_of(&self, station: f64, length: f64) -> Result<Self, Error> {
        check_range("station", station, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("length", length, f64::MIN_POSITIVE..=f64::INFINITY)?;
        let station = station.clamp(self.start(), self.end());
        let start = (station - BEHIND).floor().max(self.start());
        self.resampled(start..(station + length).ceil().min(self.end()), 1.0)
    }

    /// The points of the segments that reach into `stations`: at least two.
    #[inline]
    pub fn stretch(&self, stations: Range<f64>) -> &[PathPoint] {
        let first = self.segment_at(stations.start);
        let last =
            if stations.end > stations.start { self.segment_at(stations.end) } else { first };
        &self.points()[first..=last + 1]
    }

    /// The index of the segment that holds `station`; the first or last beyond the ends.
    #[inline]
    pub(crate) fn segment_at(&self, station: f64) -> usize {
        let points = self.points();
        let last = points.len() - 2;
        // Most paths are evenly spaced between their end segments, so try that before searching.
        let guess =
            (((station - points[1].station) * self.density + 1.0) as u32 as usize).min(last);
        if points[guess].station <= station && station < points[guess + 1].station {
            return guess;
        }
        points[1..=last].partition_point(|point| point.station <= station)
    }
}
