//! The two kinds of term.

/// The most consecutive unknowns in one square.
pub(crate) const SQUARE_WIDTH: usize = 5;
/// The most consecutive unknowns in one row.
pub(crate) const ROW_WIDTH: usize = 3;

/// The cost `weight * (coefficients · x[first..] − target)²`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Square {
    /// The first unknown.
    pub first: usize,
    /// The factor on the square.
    pub weight: f64,
    /// The value at which it costs nothing.
    pub target: f64,
    pub(crate) padded: [f64; SQUARE_WIDTH],
    pub(crate) width: usize,
}

impl Square {
    /// One for each unknown from `first` on.
    pub fn coefficients(&self) -> &[f64] {
        &self.padded[..self.width]
    }
}

/// The constraint `lower <= coefficients · x[first..] <= upper`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The first unknown.
    pub first: usize,
    /// Padded with zeros.
    pub coefficients: [f64; ROW_WIDTH],
    /// May be minus infinity.
    pub lower: f64,
    /// May be infinity.
    pub upper: f64,
    /// The cost of each unit of violation: infinite for a hard row.
    pub penalty: f64,
}
