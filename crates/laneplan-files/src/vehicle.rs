//! A vehicle's dimensions, in either form.

use laneplan::Vehicle;
use yaml_serde::Value;

use crate::yaml::{is_blank, parse, text};
use crate::{Error, read_vehicle};

/// Reads a vehicle from Autoware's `vehicle_info.param.yaml`, or from its dimensions alone. There,
/// those that are left out keep their defaults.
///
/// ```
/// assert_eq!(laneplan_files::read_dimensions(b"wheel_base: 6")?.wheel_base, 6.0);
/// assert!(laneplan_files::read_dimensions(b"wheelbase: 6").is_err());
/// # Ok::<(), laneplan_files::Error>(())
/// ```
///
/// # Errors
/// If the file is not YAML, a key is unknown, or a dimension is out of range.
pub fn read_dimensions(bytes: &[u8]) -> Result<Vehicle, Error> {
    let text = text(bytes)?;
    if is_blank(&text) {
        return Ok(Vehicle::default());
    }
    if parse::<Value>(&text)?.get("/**").is_some() {
        return read_vehicle(bytes);
    }
    let vehicle: Vehicle = parse(&text)?;
    vehicle.validate().map_err(laneplan::Error::from)?;
    Ok(vehicle)
}
