//! Each lanelet's id and direction, placed so that those in a junction keep apart.

use std::collections::HashSet;

use laneplan::lanelet_core::{Lane, Lanelet};
use laneplan::path_core::{Path, Side};
use laneplan::{Map, Point, Vector};

use super::canvas::Canvas;

/// The heights of an id that are tried, in metres. The small ones are read zoomed in.
const SIZES: [f64; 3] = [1.3, 0.7, 0.4];
/// The places along a lanelet that are tried, as fractions of its length.
const PLACES: [f64; 7] = [0.5, 0.38, 0.62, 0.26, 0.74, 0.15, 0.85];
/// The side of the squares that labels take up, in metres.
const CELL: f64 = 0.5;
/// Bounds whose unit directions add up to less than this run against each other, and give no direction.
const LEAST_DIRECTION: f64 = 1e-9;

type Cell = [i64; 2];

#[derive(Clone, Copy)]
struct Label {
    centre: Point,
    direction: Vector,
    size: f64,
    /// From the centre to the base of an arrow.
    half_length: f64,
}

pub(super) fn draw(canvas: &mut Canvas, map: &Map) {
    let mut taken = HashSet::new();
    for lanelet in map.lanelets().iter().filter(|lanelet| lanelet.is_passable()) {
        let id = lanelet.id.to_string();
        let options = options(&places(map, lanelet), id.len());
        let free = options.iter().find(|label| label.is_clear_of(&taken));
        let Some(label) = free.or(options.last()) else { continue };
        taken.extend(label.cells());
        canvas.polygon("arrow", &label.arrow(label.direction), "");
        if lanelet.two_way {
            canvas.polygon("arrow", &label.arrow(-label.direction), "");
        }
        canvas.text(label.centre, label.direction, label.size, &id);
    }
}

/// The labels that are tried for an id of this many `digits`, best first.
fn options(places: &[(Point, Vector)], digits: usize) -> Vec<Label> {
    let mut labels = Vec::new();
    for size in SIZES {
        let half_length = size * (0.33 * digits as f64 + 0.25);
        for &(centre, direction) in places {
            labels.push(Label { centre, direction, size, half_length });
        }
    }
    labels
}

impl Label {
    fn across(self) -> Vector {
        Vector::new(-self.direction.y, self.direction.x)
    }

    fn arrow(self, direction: Vector) -> [Point; 3] {
        let base = self.centre + direction * self.half_length;
        let across = self.across() * (0.4 * self.size);
        [base + across, base - across, base + direction * self.size]
    }

    fn is_clear_of(self, taken: &HashSet<Cell>) -> bool {
        self.cells().all(|cell| !taken.contains(&cell))
    }

    fn cells(self) -> impl Iterator<Item = Cell> {
        let steps = ((self.half_length + self.size) / CELL).ceil() as i32;
        (-steps..=steps).flat_map(move |step| self.cells_across(CELL * f64::from(step)))
    }

    fn cells_across(self, ahead: f64) -> [Cell; 3] {
        let middle = self.centre + self.direction * ahead;
        [-0.4, 0.0, 0.4].map(|aside| cell_of(middle + self.across() * (aside * self.size)))
    }
}

fn cell_of(point: Point) -> Cell {
    point.coords.map(|metres| (metres / CELL).floor() as i64).into()
}

/// The middle of the lanelet and its direction, at each of [`PLACES`].
pub(crate) fn places(map: &Map, lanelet: &Lanelet) -> Vec<(Point, Vector)> {
    let [left, right] = Side::BOTH.map(|side| along(&map.bound(Lane::forward(lanelet.id), side)));
    let middles =
        left.into_iter().zip(right).filter_map(|((left, along_left), (right, along_right))| {
            Some((
                left.lerp(&right, 0.5),
                (along_left + along_right).try_normalize(LEAST_DIRECTION)?,
            ))
        });
    middles.collect()
}

/// The place on `bound` and its direction, at each of [`PLACES`]. One of no length has no direction.
fn along(bound: &[Point]) -> [(Point, Vector); PLACES.len()] {
    let Ok(line) = Path::from_points(bound) else {
        return [(bound[0], Vector::zeros()); PLACES.len()];
    };
    PLACES
        .map(|fraction| line.at(fraction * line.end()))
        .map(|point| (point.position, point.direction))
}
