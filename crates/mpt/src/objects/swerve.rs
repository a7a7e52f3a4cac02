//! The speed limits that keep a swerve round an object within the jerk limit.

use path_core::{LimitReason, SpeedLimit, Subject};

use crate::curve::grid::Grid;
use crate::curve::spline::Knot;
use crate::objects::cutouts::Cutout;

/// A swerve begins and ends within this many metres of its object.
const REACH: f64 = 40.0;
/// A limit above this, in m/s, is left out.
const HARMLESS: f64 = 30.0;

/// An object is admitted at the speeds that the vehicle can slow down to. These limits make it do so,
/// and keep it from speeding up into a swerve that was laid out for less.
pub(crate) fn limits<'a>(
    knots: &'a [Knot],
    grid: &'a Grid,
    cutouts: &'a [Cutout],
    jerk: f64,
) -> impl Iterator<Item = SpeedLimit> + 'a {
    let own_curvature = |k: usize| knots[k].point.curvature - grid.points[k].curvature;
    (grid.knot_from(grid.vehicle).max(2)..knots.len()).filter_map(move |k| {
        let stations = knots[k - 1].point.station..knots[k].point.station;
        let cutout = cutouts.iter().find(|cutout| {
            (cutout.stations.start - REACH..cutout.stations.end + REACH).contains(&stations.end)
        })?;
        let cubed = jerk * grid.spacing / (own_curvature(k) - own_curvature(k - 1)).abs();
        (cubed < HARMLESS.powi(3)).then(|| {
            let limit = SpeedLimit::new(stations, cubed.cbrt());
            limit.because(LimitReason::Shift).about(Subject::Object(cutout.id))
        })
    })
}
