//! The figures of the manual.

mod passing;
mod selector;
mod station_time;
mod street;

pub(crate) use passing::{drivable_area, envelopes, shift_lines};
pub(crate) use selector::selector;
pub(crate) use station_time::station_time;
