//! Quadratic programs in which every term touches only a few neighbouring unknowns.
//!
//! A [`Problem`] is a sum of weighted squares, each over at most five consecutive unknowns, and of
//! rows, each bounding a combination of at most three. A row is hard, or soft with a cost in
//! proportion to its violation. A [`Solver`] solves it in time linear in its size, starts from
//! the last solution's active rows, and allocates nothing once it has seen a problem as large.
//!
//! The `clarabel` feature, which is on by default, adds Clarabel as a [`Method`] and as the fallback.
//! Without it the banded method solves everything, and may end as [`Status::NotConverged`].
//!
//! ```
//! use banded_qp::{Method, Problem, Solver, Status};
//!
//! // A taut string from 0 to 0, held up to at least 1 in the middle.
//! let mut problem = Problem::new(5);
//! for k in 0..4 {
//!     problem.add_square(k, [-1.0, 1.0], 0.0, 1.0);
//! }
//! problem.fix(0, 0.0);
//! problem.fix(4, 0.0);
//! problem.add_hard_row(2, [1.0], 1.0, f64::INFINITY);
//!
//! let mut solver = Solver::new(Method::Banded);
//! assert_eq!(solver.solve(&problem)?.status, Status::Solved);
//! assert!((solver.solution()[1] - 0.5).abs() < 1e-6);
//! # Ok::<(), banded_qp::Error>(())
//! ```

mod active;
mod band;
mod line_search;
mod newton;
mod problem;
#[cfg(feature = "clarabel")]
mod reference;
mod rows;
mod solver;
mod status;
mod terms;

pub use problem::{Error, Problem};
pub use solver::{Method, Report, Solver};
pub use status::Status;
pub use terms::{Row, Square};
