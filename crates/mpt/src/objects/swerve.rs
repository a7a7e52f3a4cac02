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

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_change_of_curvature_beyond_the_path_s_own_is_taken_within_the_jerk() {
        // Jerk is the speed cubed, times the change of curvature in a metre. The cutout ends at 40 m.
        for (station, speed, is_limited) in [
            (30.0, 5.0, true),
            (30.0, 29.0, true),
            (30.0, 31.0, false),
            (78.0, 5.0, true),
            (82.0, 5.0, false),
        ] {
            let mut road = Straight::new(10.0, 2.0).with_cutout(1.0);
            let mut knots = road.scene().measure(&road.curve(0.0), 60).knots.clone();
            for (knot, own) in knots.iter_mut().zip(&mut road.grid.points) {
                own.curvature = own.station / 1000.0;
                let step =
                    if own.station < station { 0.0 } else { -2.0 * 0.5 / f64::powi(speed, 3) };
                knot.point.curvature = own.curvature + 0.01 + step;
            }
            let found: Vec<_> = limits(&knots, &road.grid, &road.cutouts, 0.5).collect();
            assert_eq!(found.len(), usize::from(is_limited), "{station} {speed}");
            for limit in found {
                assert_eq!(limit.stations, station - 2.0..station);
                assert_eq!(limit.subject, Some(Subject::Object(road.cutouts[0].id)));
                assert_abs_diff_eq!(limit.speed, speed, epsilon = 1e-6);
            }
        }
    }
}
