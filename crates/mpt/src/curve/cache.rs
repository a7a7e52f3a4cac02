//! The latest measurements, so that a knot that has not moved is not measured again.

use std::ops::Range;
use std::sync::Arc;

use path_core::internal::BodyGauge;
use path_core::{Bounds, Point};

use crate::curve::clearances::Clearances;
use crate::objects::cutouts::Cutout;

/// How many tables are kept: a cycle that finds no way measures this many different curves.
const KEPT: usize = 6;
/// A control point that moves by less than this, in metres, changes no room by a millimetre.
const UNMOVED: f64 = 1e-4;

#[derive(Debug, Clone, Default)]
pub(crate) struct ClearanceCache {
    /// Newest first, each with the stations at which it was measured against the present bounds.
    tables: Vec<(Arc<Clearances>, Range<f64>)>,
    scene: Option<(Bounds, Vec<Cutout>)>,
}

impl ClearanceCache {
    /// What is left of it against the bounds and cutouts of a new cycle.
    pub(crate) fn carried_over(
        mut self,
        gauge: &BodyGauge,
        bounds: &Bounds,
        cutouts: &[Cutout],
        spacing: f64,
    ) -> Self {
        match self.scene.replace((bounds.clone(), cutouts.to_vec())) {
            Some((before, passed)) if passed == cutouts => {
                let same = gauge.unchanged(&before, bounds);
                for (_, stations) in &mut self.tables {
                    *stations = stations.start.max(same.start + spacing)
                        ..stations.end.min(same.end - spacing);
                }
            }
            _ => self.tables.clear(),
        }
        self
    }

    pub(crate) fn note(&mut self, table: Arc<Clearances>) {
        // The poses of the last two knots may be cut short, by the horizon or by the goal.
        let end = table.knots[table.knots.len().saturating_sub(2)].point.station;
        self.tables.truncate(KEPT - 1);
        self.tables.insert(0, (table, f64::NEG_INFINITY..end));
    }

    /// A table, and its knot, that was measured for the grid point `index` with these control points.
    #[inline]
    pub(crate) fn find(
        &self,
        index: i64,
        station: f64,
        shape: &[Point; 5],
    ) -> Option<(&Clearances, usize)> {
        self.tables.iter().filter(|(_, stations)| stations.contains(&station)).find_map(
            |(table, _)| {
                let k = usize::try_from(index - table.first).ok()?;
                let mut pairs = table.shapes.get(k)?.iter().zip(shape);
                pairs
                    .all(|(then, now)| (then - now).norm_squared() <= UNMOVED * UNMOVED)
                    .then_some((&**table, k))
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    /// A cache with the table of the road's middle, from knot 0 at 3 m to knot 60.
    fn noted(road: &Straight) -> ClearanceCache {
        let mut cache = ClearanceCache::default().carried_over(&road.gauge, &road.bounds, &[], 1.0);
        cache.note(road.scene().measure(&road.curve(0.0), 60));
        cache
    }

    fn knot_at(cache: &ClearanceCache, station: u8, offset: f64) -> Option<usize> {
        let shape = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|x| Point::new(f64::from(station) + x, offset));
        cache.find(station.into(), station.into(), &shape).map(|found| found.1)
    }

    #[test]
    fn a_knot_is_found_unless_it_has_moved_or_is_one_of_the_last_two() {
        let cache = noted(&Straight::new(5.0, 1.0));
        let cases = [
            (20, 0.9e-4, Some(17)),
            (20, 1.1e-4, None),
            (61, 0.0, Some(58)),
            (62, 0.0, None),
            (2, 0.0, None),
        ];
        for (station, offset, knot) in cases {
            assert_eq!(knot_at(&cache, station, offset), knot, "{station} {offset}");
        }
    }

    #[test]
    fn it_is_forgotten_when_the_bounds_or_the_cutouts_change_or_six_newer_tables_come() {
        let road = Straight::new(5.0, 1.0).with_cutout(1.0);
        let narrower = Bounds::around(&road.path, 2.0, 3.0).unwrap();
        let cases = [
            (&road.bounds, &[][..], Some(17)),
            (&narrower, &[], None),
            (&road.bounds, &road.cutouts, None),
        ];
        for (bounds, cutouts, knot) in cases {
            let cache = noted(&road).carried_over(&road.gauge, bounds, cutouts, 1.0);
            assert_eq!(knot_at(&cache, 20, 0.0), knot);
        }
        let mut cache = noted(&road);
        for newer in 1..=6 {
            cache.note(road.scene().measure(&road.curve(1.0), 60));
            assert_eq!(knot_at(&cache, 20, 0.0).is_some(), newer < 6);
        }
    }
}
