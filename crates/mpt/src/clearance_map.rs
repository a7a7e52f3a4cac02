//! Exact distances to the road's edges and to objects, and a sampled map of them for pictures.

use path_core::check::{check_point, check_range};
use path_core::internal::fraction_along;
use path_core::{Bounds, Object, ObjectClass, Outline, Point, Pose, Side, Vector};

use crate::Error;

/// The most cells in a map: 128 MB of values.
const MAX_CELLS: f64 = 8e6;

/// Answers how far any point is from the bounds and from the objects.
///
/// ```
/// use mpt::path_core::{Bounds, Path, Point};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(50.0, 0.0)])?;
/// let bounds = Bounds::around(&path, 2.0, 2.0)?;
/// let clearance = mpt::Clearance::new(&bounds, &[])?;
/// assert_eq!([1.5, 3.0].map(|y| clearance.from_road(Point::new(20.0, y))), [0.5, -1.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Clearance<'a> {
    bounds: &'a Bounds,
    objects: Vec<Object>,
}

/// Clearances at the centres of square cells, row by row from the south-west.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ClearanceMap {
    /// The south-west corner.
    pub origin: Point,
    /// The side of a cell, in metres.
    pub resolution: f64,
    /// Cells in a row.
    pub columns: usize,
    /// [`Clearance::from_road`] for each cell.
    pub road: Vec<f64>,
    /// [`Clearance::from_objects`] for each cell.
    pub objects: Vec<f64>,
}

impl<'a> Clearance<'a> {
    /// Queries against these bounds and objects.
    ///
    /// # Errors
    /// If an object is malformed.
    pub fn new(bounds: &'a Bounds, objects: &[Object]) -> Result<Self, Error> {
        Object::validate_all(objects)?;
        Ok(Self { bounds, objects: objects.iter().map(Object::without_predictions).collect() })
    }

    /// The distance to the nearer bound: negative outside the area.
    pub fn from_road(&self, point: Point) -> f64 {
        let mut least = f64::INFINITY;
        let mut inside = 0.0;
        for side in Side::BOTH {
            for pair in self.bounds.side(side).windows(2) {
                let from = pair[0].position;
                let to = pair[1].position;
                let Some(direction) = (to - from).try_normalize(0.0) else { continue };
                let u = fraction_along(from, to, point);
                let distance =
                    (point - if u >= 1.0 { to } else { from + (to - from) * u.max(0.0) }).norm();
                let inwards = -side.sign() * direction.perp(&(point - from));
                // Where a vertex is nearest, its two segments both have a say.
                if distance <= least {
                    inside = inwards + if distance == least { inside } else { 0.0 };
                    least = distance;
                }
            }
        }
        if inside < 0.0 { -least } else { least }
    }

    /// The distance to the nearest object: zero inside one, infinite with none.
    pub fn from_objects(&self, point: Point) -> f64 {
        let dot = Object::new(0, ObjectClass::Unknown, Pose::new(point.x, point.y, 0.0), 0.0, 0.0)
            .outline();
        let distances = self.objects.iter().map(|object| Outline::of(object).distance(&dot));
        distances.fold(f64::INFINITY, f64::min)
    }

    /// Samples both over the rectangle from `south_west` to `north_east`.
    ///
    /// # Errors
    /// If the rectangle is empty or not finite, or takes over eight million cells.
    pub fn sample(
        &self,
        south_west: Point,
        north_east: Point,
        resolution: f64,
    ) -> Result<ClearanceMap, Error> {
        check_point(0, south_west)?;
        check_point(1, north_east)?;
        check_range("resolution", resolution, 1e-3..=1e3)?;
        let counts = ((north_east - south_west) / resolution).map(|count| count.ceil().max(0.0));
        check_range("number of cells", counts.x * counts.y, 1.0..=MAX_CELLS)?;
        let columns = counts.x as usize;
        let centre = |cell: usize| {
            south_west
                + Vector::new((cell % columns) as f64 + 0.5, (cell / columns) as f64 + 0.5)
                    * resolution
        };
        let centres = (0..columns * counts.y as usize).map(centre);
        let (road, objects) =
            centres.map(|point| (self.from_road(point), self.from_objects(point))).unzip();
        Ok(ClearanceMap { origin: south_west, resolution, columns, road, objects })
    }
}
