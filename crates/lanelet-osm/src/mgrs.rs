//! UTM zones, and the 100 km squares of the Military Grid Reference System.

use lanelet_core::path_core::Vector;

use crate::Origin;
use crate::transverse_mercator::{TransverseMercator, UTM_SCALE};

/// The alphabet without I and O.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZ";
pub(crate) const SQUARE: f64 = 100_000.0;
const FALSE_EASTING: f64 = 500_000.0;
/// Row letters repeat after this many squares.
const ROWS: usize = 20;

/// The UTM zone of a place, with the exceptions for Norway and Svalbard.
pub(crate) fn zone(place: Origin) -> usize {
    let longitude = (place.longitude + 180.0).rem_euclid(360.0) - 180.0;
    match (place.latitude, longitude) {
        (56.0..64.0, 3.0..6.0) => 32,
        (72.0.., 0.0..42.0) => 31 + 2 * ((longitude + 3.0) / 12.0) as usize,
        _ => ((longitude + 180.0) / 6.0) as usize % 60 + 1,
    }
}

/// The longitude down the middle of a zone.
pub(crate) fn meridian(zone: usize) -> f64 {
    6.0 * zone as f64 - 183.0
}

/// The grid of a square such as `54SUE`, and the place of its south-west corner on that grid.
pub(crate) fn square(name: &str) -> Option<(TransverseMercator, Vector)> {
    let name = name.replace(' ', "").to_ascii_uppercase();
    let (digits, letters) = name.split_at_checked(name.len().checked_sub(3)?)?;
    let zone = digits.parse::<usize>().ok().filter(|zone| (1..=60).contains(zone))?;
    let letter = |i: usize| LETTERS.iter().position(|letter| *letter == letters.as_bytes()[i]);
    let band = letter(0)?.checked_sub(2).filter(|band| *band < 20)?;
    let column = letter(1)?.checked_sub(8 * ((zone - 1) % 3)).filter(|column| *column < 8)?;
    let row =
        (letter(2).filter(|row| *row < ROWS)? + if zone % 2 == 0 { ROWS - 5 } else { 0 }) % ROWS;
    let mercator = TransverseMercator::new(meridian(zone), UTM_SCALE);
    // Of the rows with this letter, the one nearest the middle of the latitude band.
    let middle = mercator.project(Origin::new(8.0 * band as f64 - 76.0, meridian(zone))).y;
    let north = row as f64 * SQUARE;
    let cycle = ROWS as f64 * SQUARE;
    let north = north + ((middle - north - SQUARE / 2.0) / cycle).round() * cycle;
    Some((mercator, Vector::new((column + 1) as f64 * SQUARE - FALSE_EASTING, north)))
}
