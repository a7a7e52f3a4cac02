//! The band and the fit at other spacings and parameters than the defaults.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use elastic_band::path_core::internal::fade;
use elastic_band::path_core::{Path, Point, Pose, Vehicle};
use elastic_band::{ElasticBand, Params, fit};

use crate::{corner, gap, smooth, zigzag};

#[test]
fn new_parameters_hold_from_the_next_cycle_unless_they_are_refused() {
    let mut band = ElasticBand::new(Params::default()).unwrap();
    for (clearance, is_valid, moved) in [(0.25, true, 0.25), (0.1, true, 0.1), (-1.0, false, 0.1)] {
        let mut params = Params::default();
        params.clearance_for_smooth = clearance;
        assert_eq!(band.set_params(params).is_ok(), is_valid);
        let path = band.plan(&corner()).unwrap().path;
        assert_abs_diff_eq!(gap(&path, &corner(), |p| p), moved, epsilon = 1e-6);
    }
}

#[test]
fn beyond_the_horizon_the_band_fades_out_from_its_last_offset_and_slope() {
    for spacing in [0.5, 2.0] {
        let path = zigzag(&[(25.0 * spacing, 0.0), (60.0, 0.3)], Pose::default(), 1.0);
        // A clearance that does not limit the slope.
        let band = smooth(&path, |params| {
            params.num_points = 30;
            params.delta_arc_length = spacing;
            params.clearance_for_smooth = 2.0;
        });
        let offset = |k: u8| {
            let station = f64::from(k) * spacing;
            path.project_near(band.at(station).position, station).offset
        };
        let slope = (offset(29) - offset(28)) / spacing;
        assert!(slope.abs() > 1e-3, "{slope}");
        for k in 30..50 {
            let expected = fade(offset(29), slope, f64::from(k - 29) * spacing);
            assert_abs_diff_eq!(offset(k), expected, epsilon = 1e-9);
        }
    }
}

#[test]
fn a_bend_costs_by_its_length_also_beside_an_end_that_lies_between_grid_points() {
    let line = Path::from_points(&[Point::origin(), Point::new(40.0, 0.0)]).unwrap();
    let mut params = Params::default();
    params.delta_arc_length = 2.0;
    params.smooth_weight = 3.0;
    params.lat_error_weight = 0.01;
    let mut band = ElasticBand::new(params).unwrap();
    let path = band.plan(&line.resampled(0.8..21.2, 1.0).unwrap()).unwrap().path;
    // A parabola with a curvature of 0.1 / m, from the middle of the first segment to that of the last.
    let moves: Vec<f64> = path.points().iter().map(|point| point.station.powi(2) / 20.0).collect();
    let bending = 3.0 * 2.0_f64.powi(3) * 0.1_f64.powi(2) * (20.6 - 1.4);
    let costs = band.problem().squares().iter().map(|square| {
        let terms = square.coefficients().iter().zip(&moves[square.first..]).map(|(a, y)| a * y);
        square.weight * (terms.sum::<f64>() - square.target).powi(2)
    });
    let straying = 0.01 * moves.iter().map(|y| y * y).sum::<f64>();
    assert_relative_eq!(costs.sum::<f64>(), bending + straying, max_relative = 1e-9);
}

#[test]
fn a_fit_has_six_knots_in_the_least_radius_and_at_least_one_in_eighty_centimetres() {
    for (radius, segments) in [(1.8, 134), (4.2, 58), (13.0, 51)] {
        let mut vehicle = Vehicle::default();
        vehicle.max_steer_angle = (vehicle.wheel_base / radius).atan();
        let path = fit(&[Point::origin(), Point::new(40.1, 0.0)], &vehicle, 0.5).unwrap();
        assert_eq!(path.points().len(), segments + 1, "{radius}");
    }
}

#[test]
fn a_fit_reaches_to_within_a_quarter_of_its_distance_of_noise_beyond_its_ends() {
    for (beyond, reach) in [(0.2, 0.0), (0.8, 0.55)] {
        let waypoints = [0.0, -beyond, 40.0 + beyond, 40.0].map(|x| Point::new(x, 0.0));
        let path = fit(&waypoints, &Vehicle::default(), 1.0).unwrap();
        let ends = [path.start(), path.end()].map(|station| path.at(station).position.x);
        assert_abs_diff_eq!(ends[..], [-reach, 40.0 + reach][..], epsilon = 1e-6);
    }
}
