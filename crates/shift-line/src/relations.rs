//! How a shift's size, distance, jerk and speed relate. The sign of a shift does not matter.

use path_core::check::check_range;

use crate::Error;

/// The largest offset, in metres.
pub(crate) const MAX_OFFSET: f64 = 1000.0;

/// The distance that a shift takes at this jerk and speed.
///
/// ```
/// let distance = shift_line::shift_distance(2.0, 1.0, 10.0)?;
/// assert_eq!(distance, 40.0);
/// assert_eq!(shift_line::shift_jerk(2.0, distance, 10.0)?, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a number is NaN or out of range.
pub fn shift_distance(shift: f64, jerk: f64, speed: f64) -> Result<f64, Error> {
    Ok(4.0 * speed_of(speed)? * (size(shift)? / (2.0 * positive("jerk", jerk)?)).cbrt())
}

/// The jerk of a shift over this distance at this speed.
///
/// # Errors
/// If a number is NaN or out of range.
pub fn shift_jerk(shift: f64, distance: f64, speed: f64) -> Result<f64, Error> {
    Ok(32.0 * size(shift)? * (speed_of(speed)? / positive("distance", distance)?).powi(3))
}

/// The speed at which a shift over this distance has this jerk: infinite for no shift.
///
/// # Errors
/// If a number is NaN or out of range.
pub fn shift_speed(shift: f64, distance: f64, jerk: f64) -> Result<f64, Error> {
    Ok(positive("distance", distance)? / shift_distance(shift, jerk, 1.0)?)
}

/// The shortest time for a shift within a limit on lateral jerk and one on lateral acceleration.
///
/// # Errors
/// If a number is NaN or out of range.
pub fn shortest_time(shift: f64, jerk: f64, acceleration: f64) -> Result<f64, Error> {
    let ramp = positive("acceleration", acceleration)? / positive("jerk", jerk)?;
    let hold = ((ramp * ramp + 4.0 * size(shift)? / acceleration).sqrt() - 3.0 * ramp) / 2.0;
    if hold > 0.0 { Ok(4.0 * ramp + 2.0 * hold) } else { shift_distance(shift, jerk, 1.0) }
}

pub(crate) fn positive(field: &str, value: f64) -> Result<f64, Error> {
    check_range(field, value, 1e-9..=1e9)?;
    Ok(value)
}

pub(crate) fn speed_of(speed: f64) -> Result<f64, Error> {
    check_range("speed", speed, 0.0..=1e9)?;
    Ok(speed)
}

fn size(shift: f64) -> Result<f64, Error> {
    check_range("shift", shift, -2.0 * MAX_OFFSET..=2.0 * MAX_OFFSET)?;
    Ok(shift.abs())
}
