//! An edge of the road, as its distance from the reference line at every half metre.

use std::ops::Range;

use path_core::Path;

use crate::place::Placed;

/// Metres between samples.
pub(crate) const SPACING: f64 = 0.5;

/// It never overstates the room around it.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    /// One for each sample, in metres.
    pub distances: Vec<f64>,
    /// The station of the first sample.
    first: f64,
}

impl Profile {
    /// The innermost distance of `line` around each sample, along `reference`.
    pub(crate) fn of(line: &[Placed], reference: &Path) -> Self {
        let first = (reference.start() / SPACING).floor() * SPACING;
        let count = ((reference.end() - first) / SPACING).ceil() as usize + 1;
        let mut profile = Self { distances: vec![f64::INFINITY; count], first };
        for pair in line.windows(2) {
            let (from, to) = if pair[0].station <= pair[1].station {
                (pair[0], pair[1])
            } else {
                (pair[1], pair[0])
            };
            let run = to.station - from.station;
            for i in profile.around(from.station..to.station) {
                let distance = if run < SPACING {
                    from.distance.min(to.distance)
                } else {
                    let u = ((profile.station(i) - from.station) / run).clamp(0.0, 1.0);
                    from.distance + (to.distance - from.distance) * u
                };
                profile.distances[i] = profile.distances[i].min(distance);
            }
        }
        // Beyond a skewed end there is no line: the last distance holds.
        let mut last = profile
            .distances
            .iter()
            .copied()
            .find(|d| d.is_finite())
            .or(line.first().map(|p| p.distance))
            .unwrap_or(0.0);
        for distance in &mut profile.distances {
            last = if distance.is_finite() { *distance } else { last };
            *distance = last;
        }
        profile
    }

    pub(crate) fn station(&self, index: usize) -> f64 {
        self.first + index as f64 * SPACING
    }

    /// The samples within `stations`, and the next one on each side: at least one.
    #[inline]
    pub(crate) fn around(&self, stations: Range<f64>) -> Range<usize> {
        let last = self.distances.len() - 1;
        let first = (((stations.start - self.first) / SPACING) as usize).min(last);
        first
            ..(((stations.end - self.first) / SPACING + (1.0 - 1e-9)) as usize).clamp(first, last)
                + 1
    }

    #[inline]
    pub(crate) fn least(&self, stations: Range<f64>) -> f64 {
        self.distances[self.around(stations)]
            .iter()
            .fold(f64::INFINITY, |least, &d| if d < least { d } else { least })
    }

    /// The same, but nowhere inside `other`.
    pub(crate) fn at_least(mut self, other: &Self) -> Self {
        for (own, other) in self.distances.iter_mut().zip(&other.distances) {
            *own = own.max(*other);
        }
        self
    }
}
