//! The box along the route that stands in for an object.

use std::ops::Range;

use path_core::{MAX_PATH_LENGTH, Object, Path, Point, Rectangle, Side, Sides};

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
    /// The smallest box round an object whose centre is at the station `near`.
    pub fn around(object: &Object, line: &Path, near: f64) -> Self {
        let parts = object.parts().map(|part| Self::of(&part, line, near));
        parts
            .reduce(|all, part| all.joined(&part))
            .unwrap_or_else(|| Self::of(&object.outline(), line, near))
    }

    /// The smallest box round both.
    #[must_use]
    pub fn joined(&self, other: &Self) -> Self {
        let offsets = Sides {
            left: self.offsets.left.max(other.offsets.left),
            right: self.offsets.right.min(other.offsets.right),
        };
        Self {
            stations: self.stations.start.min(other.stations.start)
                ..self.stations.end.max(other.stations.end),
            offsets,
        }
    }

    /// The same offsets along other stations.
    #[must_use]
    pub fn along(&self, stations: Range<f64>) -> Self {
        Self { stations, offsets: self.offsets }
    }

    fn of(outline: &Rectangle, line: &Path, near: f64) -> Self {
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
            let pieces =
                1 + (length.min(MAX_PATH_LENGTH) / OUTLINE_SPACING) as usize + usize::from(is_bent);
            for piece in 0..pieces {
                include(corner + side * (piece as f64 / pieces as f64));
            }
        }
        envelope
    }

    /// The same, larger by `margin` all round.
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        let offsets = Sides::from_fn(|side| self.offsets[side] + side.sign() * margin);
        Self { stations: self.stations.start - margin..self.stations.end + margin, offsets }
    }

    /// Whether `other` lies within it.
    pub fn contains(&self, other: &Self) -> bool {
        let along =
            self.stations.start <= other.stations.start && other.stations.end <= self.stations.end;
        along
            && self.offsets.right <= other.offsets.right
            && other.offsets.left <= self.offsets.left
    }

    /// The station of its centre.
    pub fn station(&self) -> f64 {
        self.stations.start.midpoint(self.stations.end)
    }

    /// The offset of its centre.
    pub fn offset(&self) -> f64 {
        self.offsets.left.midpoint(self.offsets.right)
    }

    /// For a box on `side`, the distance out to its near edge: negative if it covers the line.
    pub fn inner(&self, side: Side) -> f64 {
        side.sign() * self.offsets[side.opposite()]
    }
}
