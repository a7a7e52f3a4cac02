//! Shift lines, through their public interface.
#![cfg(test)]

mod combining;
mod derivatives;
mod filtering;
mod offsets;
mod profiles;
mod shifting;

use shift_line::ShiftLine;

/// Lines from rows of start, end and the offset reached, beginning at no offset.
fn chain(rows: &[(f64, f64, f64)]) -> Vec<ShiftLine> {
    rows.iter()
        .scan(0.0, |from, &(start, end, to)| {
            ShiftLine::new(start..end, std::mem::replace(from, to), to).ok()
        })
        .collect()
}
