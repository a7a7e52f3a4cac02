//! How a solve ends.

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The solution is optimal.
    Solved,
    /// The hard rows and fixed unknowns contradict each other.
    Infeasible,
    /// The squares do not pin down every unknown, to working precision.
    Singular,
    /// The iteration limit was reached.
    NotConverged,
}
