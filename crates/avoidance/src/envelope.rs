//! The box along the route that stands in for a noisy detection.

use std::ops::Range;

use path_core::{Path, Point, Rectangle, Side, Sides};

use crate::params::{ClassParams, TargetObject};

/// Metres between the points of an outline that are projected, so that a bend does not hide its middle.
const OUTLINE_SPACING: f64 = 5.0;

/// A box in the reference line's coordinates.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Envelope {
    /// Along the route.
    pub stations: Range<f64>,
    /// The offsets of its two sides, both positive to the left.
    pub offsets: Sides<f64>,
}

impl Envelope {
    /// The smallest box round an outline whose centre is at the station `near`.
    pub(crate) fn of(outline: &Rectangle, line: &Path, near: f64) -> Self {
        let mut envelope = Self {
            stations: f64::MAX..f64::MIN,
            offsets: Sides { left: f64::MIN, right: f64::MAX },
        };
        let beside = line.at(near);
        let mut include = |point: Point| {
            let place =
                line.project_near(point, near + (point - beside.position).dot(&beside.direction));
            let Self { stations, offsets } = &mut envelope;
            *stations = stations.start.min(place.station)..stations.end.max(place.station);
            *offsets = Sides {
                left: offsets.left.max(place.offset),
                right: offsets.right.min(place.offset),
            };
        };
        let corners = outline.corners();
        for (index, corner) in corners.iter().enumerate() {
            let side = corners[(index + 1) % 4] - corner;
            let length =
                2.0 * if index % 2 == 0 { outline.half_length } else { outline.half_width };
            let is_bent = beside.curvature.abs() * length * length > 0.1;
            let pieces = 1 + (length / OUTLINE_SPACING) as usize + usize::from(is_bent);
            (0..pieces).for_each(|piece| include(corner + side * (piece as f64 / pieces as f64)));
        }
        envelope
    }

    pub(crate) fn grown(&self, margin: f64) -> Self {
        let offsets = Sides::from_fn(|side| self.offsets[side] + side.sign() * margin);
        Self { stations: self.stations.start - margin..self.stations.end + margin, offsets }
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        let along =
            self.stations.start <= other.stations.start && other.stations.end <= self.stations.end;
        along
            && self.offsets.right <= other.offsets.right
            && other.offsets.left <= self.offsets.left
    }

    /// The station of its centre.
    pub(crate) fn station(&self) -> f64 {
        self.stations.start.midpoint(self.stations.end)
    }

    /// The offset of its centre.
    pub(crate) fn offset(&self) -> f64 {
        self.offsets.left.midpoint(self.offsets.right)
    }

    /// For a box on `side`, the distance out to its near edge: negative if it covers the line.
    pub(crate) fn inner(&self, side: Side) -> f64 {
        side.sign() * self.offsets[side.opposite()]
    }
}

impl TargetObject {
    /// The envelope's margin for an object `distance` away.
    pub(crate) fn envelope_margin(&self, class: &ClassParams, distance: f64) -> f64 {
        let (lower, upper) =
            (self.lower_distance_for_polygon_expansion, self.upper_distance_for_polygon_expansion);
        let share = ((distance - lower) / (upper - lower).max(1e-9)).clamp(0.0, 1.0);
        class.envelope_buffer_margin * (1.0 + class.max_expand_ratio * share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_grows_with_distance() {
        let class = ClassParams { max_expand_ratio: 0.5, ..ClassParams::default() };
        let margins = [10.0, 65.0, 200.0]
            .map(|distance| TargetObject::default().envelope_margin(&class, distance));
        approx::assert_abs_diff_eq!(margins[..], [0.3, 0.375, 0.45], epsilon = 1e-9);
    }
}
