//! Stating a problem.

use crate::rows::Rows;
use crate::terms::{Row, Square};

/// Numbers beyond this size are refused, so that no product of a few of them overflows.
const MAX_NUMBER: f64 = 1e30;

/// A malformed problem. Each variant holds the first unknown of the first term at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term reaches past the last unknown.
    #[error("the term at unknown {0} reaches past the last unknown")]
    OutOfBounds(usize),
    /// A number is NaN or beyond 1e30, or a weight is negative.
    #[error("the term at unknown {0} has a number that is not finite, or a negative weight")]
    BadNumber(usize),
    /// A row's lower bound is NaN or above its upper bound.
    #[error("the bounds of the row at unknown {0} are out of order")]
    BadRange(usize),
}

/// A banded quadratic program. Its squares must pin down every unknown that is not fixed.
///
/// A malformed term is left out and remembered, and solving then reports it.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    size: usize,
    squares: Vec<Square>,
    fixed: Vec<(usize, f64)>,
    pub(crate) rows: Rows,
    pub(crate) fault: Option<Error>,
}

impl Problem {
    /// A problem with `size` unknowns and no terms.
    pub fn new(size: usize) -> Self {
        let mut problem = Self::default();
        problem.reset(size);
        problem
    }

    /// Starts afresh with `size` unknowns, keeping the memory.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.squares.clear();
        self.fixed.clear();
        self.rows.reset(size);
        self.fault = None;
    }

    /// Adds a [`Square`] over one to five unknowns.
    #[inline]
    pub fn add_square<const N: usize>(
        &mut self,
        first: usize,
        coefficients: [f64; N],
        target: f64,
        weight: f64,
    ) {
        let is_valid = is_sound(&coefficients) && is_sound(&[target, weight]) && weight >= 0.0;
        if self.admits(first, N, is_valid) && weight > 0.0 {
            self.squares.push(Square {
                first,
                weight,
                target,
                padded: padded(coefficients),
                width: N,
            });
        }
    }

    /// Adds a [`Row`] over one to three unknowns, which has to hold.
    #[inline]
    pub fn add_hard_row<const N: usize>(
        &mut self,
        first: usize,
        coefficients: [f64; N],
        lower: f64,
        upper: f64,
    ) {
        self.add_soft_row(first, coefficients, lower, upper, f64::INFINITY);
    }

    /// Adds a [`Row`] over one to three unknowns, which costs `penalty` for each unit of violation.
    ///
    /// For a warm start, rows are matched by their first unknown and their order there.
    #[inline]
    pub fn add_soft_row<const N: usize>(
        &mut self,
        first: usize,
        coefficients: [f64; N],
        lower: f64,
        upper: f64,
        penalty: f64,
    ) {
        if !(lower <= upper && lower <= MAX_NUMBER && upper >= -MAX_NUMBER) {
            self.fault.get_or_insert(Error::BadRange(first));
        } else if self.admits(first, N, is_sound(&coefficients) && penalty >= 0.0) {
            self.rows.push(Row {
                first,
                coefficients: padded(coefficients),
                lower,
                upper,
                penalty,
            });
        }
    }

    /// Gives one unknown its value. The last value given for it holds.
    pub fn fix(&mut self, unknown: usize, value: f64) {
        if self.admits(unknown, 1, is_sound(&[value])) {
            self.fixed.push((unknown, value));
        }
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Its squares.
    pub fn squares(&self) -> &[Square] {
        &self.squares
    }

    /// Its rows.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.rows.slots().map(|slot| self.rows.get(slot))
    }

    /// Its fixed unknowns, with their values.
    pub fn fixed(&self) -> &[(usize, f64)] {
        &self.fixed
    }

    #[inline]
    fn admits(&mut self, first: usize, width: usize, is_sound: bool) -> bool {
        if first.saturating_add(width) > self.size {
            self.fault.get_or_insert(Error::OutOfBounds(first));
        } else if !is_sound {
            self.fault.get_or_insert(Error::BadNumber(first));
        }
        self.fault.is_none()
    }
}

#[inline]
fn is_sound(numbers: &[f64]) -> bool {
    numbers.iter().map(|number| number.abs()).sum::<f64>() <= MAX_NUMBER
}

#[inline]
fn padded<const N: usize, const WIDTH: usize>(values: [f64; N]) -> [f64; WIDTH] {
    const { assert!(N >= 1 && N <= WIDTH, "a square has 1 to 5 coefficients, a row 1 to 3") };
    std::array::from_fn(|i| if i < N { values[i] } else { 0.0 })
}
