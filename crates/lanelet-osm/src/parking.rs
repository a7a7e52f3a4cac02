//! Autoware's parking lots and parking spaces.

use lanelet_core::{Map, ParkingLot, ParkingSpace, Point3};

use crate::warning::Warnings;
use crate::ways::Ways;
use crate::{ElementKind, Error};

/// The width of a space that states none, in metres.
const SPACE_WIDTH: f64 = 2.5;

pub(crate) fn added_to(map: Map, ways: &Ways<'_>, warnings: &mut Warnings) -> Result<Map, Error> {
    let mut lots = Vec::new();
    let mut spaces = Vec::new();
    for (way, points) in ways.document.ways.iter().zip(&ways.points) {
        let added = match (way.tags.peek("type"), &points[..]) {
            (Some("parking_lot"), [_, ..]) => {
                let lot = ParkingLot::new(way.id, points.iter().map(Point3::xy).collect());
                lot.validate().map(|()| lots.push(lot))
            }
            (Some("parking_space"), [first, .., last]) => {
                let width = way.tags.number("width", 0.1..=100.0).unwrap_or(SPACE_WIDTH);
                let space = ParkingSpace::new(way.id, [first.xy(), last.xy()], width);
                space.validate().map(|()| spaces.push(space))
            }
            _ => Ok(()),
        };
        if let Err(cause) = added {
            warnings.skip(ElementKind::Way, way.id, cause);
        }
    }
    Ok(map.with_parking(lots, spaces)?)
}
