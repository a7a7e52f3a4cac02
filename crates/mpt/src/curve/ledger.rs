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
pub(crate) struct Ledger {
    /// Newest first, each with the stations at which it was measured against the present bounds.
    tables: Vec<(Arc<Clearances>, Range<f64>)>,
    scene: Option<(Bounds, Vec<Cutout>)>,
}

impl Ledger {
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
