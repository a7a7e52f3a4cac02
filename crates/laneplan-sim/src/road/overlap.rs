//! Where a road lies on itself.

use laneplan::path_core::Side;
use laneplan::{Point, Vector};

use super::osm::{CROSSING_LENGTH, CROSSING_WIDTH};
use super::{Road, Section};

/// Metres between slices.
const SPACING: f64 = 2.0;

/// A cross-section of the road, or of a street that crosses it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slice {
    /// The middle of all that is paved.
    pub centre: Point,
    pub direction: Vector,
    pub half_width: f64,
    /// The road's station that gives it its height.
    pub station: f64,
    /// Its section's index, and whether it is of that section's crossing street.
    pub part: (usize, bool),
}

impl Slice {
    /// Whether the two lie on each other, and not because one leads into the other.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let reach = self.half_width + other.half_width;
        (self.centre - other.centre).norm() < reach
            && (self.station - other.station).abs() > 2.0 * reach
    }
}

impl Road {
    pub(crate) fn slices(&self) -> Vec<Slice> {
        let mut slices = Vec::new();
        for (index, section) in self.sections.iter().enumerate() {
            slices.extend(section.slices(index));
            if section.has_junction {
                slices.extend(section.crossing_slices(index));
            }
        }
        slices
    }
}

impl Section {
    fn slices(&self, index: usize) -> impl Iterator<Item = Slice> {
        let [left, right] = Side::BOTH.map(|side| self.reach(side));
        let widening = (self.widths[1] - self.widths[0]).max(0.0);
        steps(self.length).map(move |distance| {
            let point = self.at(distance);
            Slice {
                centre: point.beside((left - right) / 2.0),
                direction: point.direction,
                half_width: (left + right + widening) / 2.0,
                station: self.start.station + distance,
                part: (index, false),
            }
        })
    }

    fn crossing_slices(&self, index: usize) -> impl Iterator<Item = Slice> {
        let junction = self.at(self.length / 2.0);
        steps(2.0 * CROSSING_LENGTH).map(move |distance| Slice {
            centre: junction.beside(distance - CROSSING_LENGTH),
            direction: junction.normal(),
            half_width: CROSSING_WIDTH,
            station: self.start.station + self.length / 2.0,
            part: (index, true),
        })
    }
}

/// From 0 to `length`, both included.
fn steps(length: f64) -> impl Iterator<Item = f64> {
    let count = (length / SPACING).ceil().max(1.0);
    (0..=count as usize).map(move |step| length * step as f64 / count)
}
