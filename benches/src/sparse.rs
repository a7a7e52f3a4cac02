//! A banded problem in the sparse form that general solvers are usually given.

use std::collections::BTreeMap;

use laneplan::banded_qp::Problem;

/// Coefficients below this are rounding error, and are left out of the matrices.
const NEGLIGIBLE: f64 = 1e-11;

/// What a variable or a constraint stands for, and at which point of the horizon. It lets a warm
/// start follow the horizon as it moves.
pub type Label = (usize, usize);

/// Variables, each with its coefficient.
pub type Terms = Vec<(usize, f64)>;

/// A matrix by `(column, row)`.
pub type Entries = BTreeMap<(usize, usize), f64>;

/// Minimise `x' P x / 2 + q' x` with `lower <= A x <= upper`. The first variables are the unknowns
/// of the banded problem.
#[derive(Debug, Clone, Default)]
pub struct Sparse {
    /// The upper triangle of `P`.
    pub quadratic: Entries,
    /// `q`.
    pub linear: Vec<f64>,
    /// The rows of `A`, each with its lower and upper bound.
    pub rows: Vec<(Terms, f64, f64)>,
    /// One for each variable.
    pub variables: Vec<Label>,
    /// One for each row.
    pub constraints: Vec<Label>,
}

impl Sparse {
    /// With `has_dynamics`, the state-space form: lateral error, heading and steering are all
    /// variables, tied by equalities. Without, the offsets alone, as for an elastic band.
    pub fn new(problem: &Problem, has_dynamics: bool) -> Self {
        let size = problem.size();
        let mut sparse = Self::default();
        let orders = if has_dynamics { 3 } else { 1 };
        sparse.variables =
            (0..orders).flat_map(|order| (0..size - order).map(move |k| (order, k))).collect();
        sparse.linear = vec![0.0; sparse.variables.len()];
        let starts = [0, size, 2 * size - 1];
        for order in 1..orders {
            for k in 0..size - order {
                let below = starts[order - 1] + k;
                sparse.constrain(
                    (order, k),
                    vec![(below + 1, 1.0), (below, -1.0), (starts[order] + k, -1.0)],
                    0.0,
                    0.0,
                );
            }
        }
        let terms = |first: usize, coefficients: &[f64]| -> Vec<(usize, f64)> {
            let sum = |weight: &dyn Fn(f64) -> f64| {
                coefficients.iter().zip(0..).map(|(c, i)| c * weight(f64::from(i))).sum::<f64>()
            };
            let steering =
                (0..3).map(|j| (starts[2] + first + j, sum(&|i| (i - 1.0 - j as f64).max(0.0))));
            let mut terms: Vec<(usize, f64)> = match has_dynamics {
                true => [(first, sum(&|_| 1.0)), (starts[1] + first, sum(&|i| i))]
                    .into_iter()
                    .chain(steering)
                    .collect(),
                false => (first..).zip(coefficients.iter().copied()).collect(),
            };
            terms.retain(|term| term.1.abs() > NEGLIGIBLE);
            terms
        };
        for square in problem.squares() {
            let terms = terms(square.first, square.coefficients());
            for (index, &(row, a)) in terms.iter().enumerate() {
                sparse.linear[row] -= 2.0 * square.weight * square.target * a;
                for &(column, b) in &terms[index..] {
                    *sparse.quadratic.entry((column, row)).or_default() +=
                        2.0 * square.weight * a * b;
                }
            }
        }
        for &(unknown, value) in problem.fixed() {
            sparse.constrain((0, unknown), vec![(unknown, 1.0)], value, value);
        }
        let mut depths = vec![0; size];
        for row in problem.rows() {
            depths[row.first] += 3;
            sparse.add_row(
                (depths[row.first], row.first),
                terms(row.first, &row.coefficients),
                row.lower,
                row.upper,
                row.penalty,
            );
        }
        sparse
    }

    /// Bounds further out than any solution are left out, which only helps the peers.
    fn add_row(
        &mut self,
        (kind, k): Label,
        terms: Vec<(usize, f64)>,
        lower: f64,
        upper: f64,
        penalty: f64,
    ) {
        let lower = if lower < -50.0 { f64::NEG_INFINITY } else { lower };
        let upper = if upper > 50.0 { f64::INFINITY } else { upper };
        if penalty.is_infinite() {
            return self.constrain((kind, k), terms, lower, upper);
        } else if lower.is_infinite() && upper.is_infinite() {
            return;
        }
        let slack = self.variables.len();
        self.variables.push((kind, k));
        self.linear.push(penalty);
        self.constrain((kind, k), vec![(slack, 1.0)], 0.0, f64::INFINITY);
        self.constrain((kind + 1, k), [&terms[..], &[(slack, 1.0)]].concat(), lower, f64::INFINITY);
        self.constrain(
            (kind + 2, k),
            [&terms[..], &[(slack, -1.0)]].concat(),
            f64::NEG_INFINITY,
            upper,
        );
    }

    fn constrain(&mut self, label: Label, terms: Vec<(usize, f64)>, lower: f64, upper: f64) {
        if lower.is_finite() || upper.is_finite() {
            self.constraints.push(label);
            self.rows.push((terms, lower, upper));
        }
    }
}

/// Compressed sparse columns: where each column starts, and each entry's row and value.
pub fn compress(entries: &Entries, columns: usize) -> (Vec<usize>, Vec<usize>, Vec<f64>) {
    let mut starts = vec![0; columns + 1];
    for (column, _) in entries.keys() {
        starts[column + 1] += 1;
    }
    for column in 0..columns {
        starts[column + 1] += starts[column];
    }
    (starts, entries.keys().map(|key| key.1).collect(), entries.values().copied().collect())
}
