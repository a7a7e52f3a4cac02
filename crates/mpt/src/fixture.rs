//! A scene for the tests of single steps.

use std::cell::RefCell;

use path_core::internal::BodyGauge;
use path_core::{Bounds, Object, ObjectClass, ObjectId, Path, Point, Pose, Side, Vehicle};

use crate::Params;
use crate::curve::cache::ClearanceCache;
use crate::curve::grid::Grid;
use crate::curve::measure::Scene;
use crate::curve::spline::Spline;
use crate::objects::cutouts::Cutout;

/// The default car on a road along the x axis, 150 m long and 6 m wide.
pub(crate) struct Straight {
    pub path: Path,
    pub bounds: Bounds,
    pub cutouts: Vec<Cutout>,
    pub params: Params,
    pub grid: Grid,
    pub vehicle: Vehicle,
    pub gauge: BodyGauge,
    cache: RefCell<ClearanceCache>,
}

impl Straight {
    /// With the car at `station`, and points `spacing` apart.
    pub(crate) fn new(station: f64, spacing: f64) -> Self {
        let path = Path::from_points(&[Point::origin(), Point::new(150.0, 0.0)]).unwrap();
        let vehicle = Vehicle::default();
        let params = Params { delta_arc_length: spacing, ..Params::default() };
        let position = Point::new(station, 0.0);
        Self {
            grid: Grid::new(&path, position, station, vehicle.max_curvature(), &params),
            bounds: Bounds::around(&path, 3.0, 3.0).unwrap(),
            gauge: BodyGauge::new(&vehicle).unwrap(),
            cutouts: Vec::new(),
            cache: RefCell::default(),
            path,
            params,
            vehicle,
        }
    }

    /// With bounds through these places along the road, and distances from its middle.
    pub(crate) fn between(self, left: &[(f64, f64)], right: &[(f64, f64)]) -> Self {
        let line = |places: &[(f64, f64)], sign: f64| -> Vec<Point> {
            places.iter().map(|&(x, y)| Point::new(x, sign * y)).collect()
        };
        let bounds = Bounds::along(&self.path, &line(left, 1.0), &line(right, -1.0)).unwrap();
        Self { bounds, ..self }
    }

    /// With object 7 on the left, from 30 m to 32 m, and `gap` from the body.
    pub(crate) fn with_cutout(self, gap: f64) -> Self {
        let pose = Pose::new(31.0, self.vehicle.extent(Side::Left) + gap + 0.5, 0.0);
        let cutout = Cutout {
            id: ObjectId(7),
            identity: 7,
            side: Side::Left,
            outline: Object::new(7, ObjectClass::Unknown, pose, 2.0, 1.0).outline(),
            stations: 20.0..40.0,
            aim: 1.0,
        };
        Self { cutouts: vec![cutout], ..self }
    }

    pub(crate) fn scene(&self) -> Scene<'_> {
        Scene {
            grid: &self.grid,
            bounds: &self.bounds,
            cutouts: &self.cutouts,
            vehicle: &self.vehicle,
            max_curvature: self.vehicle.max_curvature(),
            gauge: &self.gauge,
            params: &self.params,
            road_clearance: self.params.soft_clearance_from_road,
            shortfall: Default::default(),
            violation: None,
            cache: &self.cache,
        }
    }

    /// The curve that keeps `offset` to the left of the path.
    pub(crate) fn curve(&self, offset: f64) -> Spline {
        self.grid.joined(self.grid.points.iter().map(|point| point.beside(offset)).collect())
    }
}
