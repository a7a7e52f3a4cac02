//! Finding the objects near a place, among all those along a whole path.

use path_core::{Object, Point};

/// The side of a cell, in metres: about a horizon.
const CELL: f64 = 100.0;

/// Objects, sorted into a square grid by their centres.
pub(crate) struct ObjectIndex<'a> {
    pub objects: &'a [Object],
    /// Each object's column and row, and its index, in order.
    cells: Vec<([i64; 2], usize)>,
    largest_radius: f64,
}

impl<'a> ObjectIndex<'a> {
    pub(crate) fn new(objects: &'a [Object]) -> Self {
        let centres = objects.iter().map(|object| cell(object.pose.x, object.pose.y));
        let mut cells: Vec<_> = centres.zip(0..).collect();
        cells.sort_unstable();
        let largest_radius = objects.iter().map(Object::radius).fold(0.0, f64::max);
        Self { objects, cells, largest_radius }
    }

    /// The indices, in order, of those whose circle comes within `distance` of `point`.
    pub(crate) fn near(&self, point: Point, distance: f64) -> Vec<usize> {
        let reach = distance + self.largest_radius;
        let [left, bottom] = cell(point.x - reach, point.y - reach);
        let [right, top] = cell(point.x + reach, point.y + reach);
        let mut found = Vec::new();
        for column in left..=right {
            let first = self.cells.partition_point(|(cell, _)| *cell < [column, bottom]);
            let end = self.cells.partition_point(|(cell, _)| *cell <= [column, top]);
            found.extend(self.cells[first..end].iter().map(|&(_, index)| index));
        }
        found.retain(|&index| {
            let object = &self.objects[index];
            (object.pose.position() - point).norm() < distance + object.radius()
        });
        found.sort_unstable();
        found
    }
}

fn cell(x: f64, y: f64) -> [i64; 2] {
    [x, y].map(|metres| (metres / CELL).floor() as i64)
}

#[cfg(test)]
mod tests {
    use path_core::{ObjectClass, Pose};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_finds_what_a_scan_finds(
            places in prop::collection::vec((-400.0..400.0, -400.0..400.0, 0.5..90.0), 0..60),
            (x, y) in (-300.0..300.0, -300.0..300.0),
            distance in 0.0..300.0,
        ) {
            let object = |&(x, y, length)| Object::new(1, ObjectClass::Unknown, Pose::new(x, y, 0.0), length, 2.0);
            let objects: Vec<Object> = places.iter().map(object).collect();
            let point = Point::new(x, y);
            let is_near = |&i: &usize| (objects[i].pose.position() - point).norm() < distance + objects[i].radius();
            let expected: Vec<usize> = (0..objects.len()).filter(is_near).collect();
            prop_assert_eq!(ObjectIndex::new(&objects).near(point, distance), expected);
        }
    }
}
