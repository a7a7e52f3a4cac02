//! The transverse Mercator projection of WGS 84, by Krüger's series.
//!
//! Four terms are good to under a micrometre within 1000 km of the meridian. There is no false
//! easting or northing, so a map may straddle the equator or a zone's edge.

use lanelet_core::path_core::Vector;

use crate::Origin;

pub(crate) const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
pub(crate) const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);
pub(crate) const UTM_SCALE: f64 = 0.9996;

/// The third flattening, which the series is in.
const N: f64 = FLATTENING / (2.0 - FLATTENING);
/// The radius of the circle that is as long as a meridian.
const RECTIFYING_RADIUS: f64 =
    SEMI_MAJOR_AXIS / (1.0 + N) * (1.0 + N * N / 4.0 + N * N * N * N / 64.0);
const ALPHA: [f64; 4] = [
    N * (1.0 / 2.0 + N * (-2.0 / 3.0 + N * (5.0 / 16.0 + N * 41.0 / 180.0))),
    N * N * (13.0 / 48.0 + N * (-3.0 / 5.0 + N * 557.0 / 1440.0)),
    N * N * N * (61.0 / 240.0 - N * 103.0 / 140.0),
    N * N * N * N * 49_561.0 / 161_280.0,
];

#[derive(Debug, Clone, Copy)]
pub(crate) struct TransverseMercator {
    meridian: f64,
    scale: f64,
}

impl TransverseMercator {
    pub(crate) fn new(meridian: f64, scale: f64) -> Self {
        Self { meridian, scale }
    }

    /// Metres east of the meridian and north of the equator.
    pub(crate) fn project(&self, place: Origin) -> Vector {
        let eccentricity = ECCENTRICITY_SQUARED.sqrt();
        let sine = place.latitude.to_radians().sin();
        let conformal = (sine.atanh() - eccentricity * (eccentricity * sine).atanh()).sinh();
        let (sin_lon, cos_lon) = (place.longitude - self.meridian).to_radians().sin_cos();
        let north = conformal.atan2(cos_lon);
        let east = (sin_lon / (1.0 + conformal * conformal).sqrt()).atanh();
        // The sines and exponentials of the multiples follow from the first by products.
        let (sin_step, cos_step) = (2.0 * north).sin_cos();
        let growth = (2.0 * east).exp();
        let mut sin = 0.0;
        let mut cos = 1.0;
        let mut exp = 1.0;
        let mut sum = Vector::new(east, north);
        for alpha in ALPHA {
            let next_sin = sin * cos_step + cos * sin_step;
            cos = cos * cos_step - sin * sin_step;
            sin = next_sin;
            exp *= growth;
            sum += Vector::new(cos * (exp - 1.0 / exp), sin * (exp + 1.0 / exp)) * (alpha / 2.0);
        }
        sum * (self.scale * RECTIFYING_RADIUS)
    }
}
