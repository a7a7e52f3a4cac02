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

#[derive(Clone, Copy)]
struct Label {
    centre: Point,
    direction: Vector,
    size: f64,
    /// From the centre to the base of an arrow.
    half_length: f64,
}

pub(super) fn draw(canvas: &mut Canvas, map: &Map) {
    let mut taken: HashSet<[i64; 2]> = HashSet::new();
    for lanelet in map.lanelets().iter().filter(|lanelet| lanelet.is_passable()) {
        let (id, places) = (lanelet.id.to_string(), places(map, lanelet));
        let mut options = SIZES.iter().flat_map(|&size| {
            let half_length = size * (0.33 * id.len() as f64 + 0.25);
            places.iter().map(move |&(centre, direction)| Label {
                centre,
                direction,
                size,
                half_length,
            })
        });
        let free = options.clone().find(|label| label.cells().all(|cell| !taken.contains(&cell)));
        let Some(label) = free.or_else(|| options.next_back()) else { continue };
        taken.extend(label.cells());
        let across = label.across() * (0.4 * label.size);
        for sign in if lanelet.two_way { &[1.0, -1.0][..] } else { &[1.0] } {
            let base = label.centre + label.direction * (sign * label.half_length);
            canvas.polygon(
                "arrow",
                &[base + across, base - across, base + label.direction * (sign * label.size)],
                "",
            );
        }
        canvas.text(label.centre, label.direction, label.size, &id);
    }
}

impl Label {
    fn across(self) -> Vector {
        Vector::new(-self.direction.y, self.direction.x)
    }

    fn cells(self) -> impl Iterator<Item = [i64; 2]> {
        let steps = ((self.half_length + self.size) / CELL).ceil() as i32;
        (-steps..=steps).flat_map(move |step| {
            [-0.4, 0.0, 0.4].map(|aside| {
                let point = self.centre
                    + self.direction * (CELL * f64::from(step))
                    + self.across() * (aside * self.size);
                point.coords.map(|metres| (metres / CELL).floor() as i64).into()
            })
        })
    }
}

/// The middle of the lanelet and its direction, at each of [`PLACES`].
pub(crate) fn places(map: &Map, lanelet: &Lanelet) -> Vec<(Point, Vector)> {
    let bounds = Side::BOTH
        .map(|side| map.bound(Lane::forward(lanelet.id), side))
        .map(|points| (Path::from_points(&points).ok(), points[0]));
    let place = |fraction: &f64| {
        let [left, right] = bounds.each_ref().map(|(line, first)| {
            let point = line.as_ref().map(|line| line.at(fraction * line.end()));
            point.map_or((*first, Vector::zeros()), |point| (point.position, point.direction))
        });
        Some((left.0.lerp(&right.0, 0.5), (left.1 + right.1).try_normalize(1e-9)?))
    };
    PLACES.iter().filter_map(place).collect()
}
