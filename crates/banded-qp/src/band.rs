//! Symmetric band matrices and their LDLᵀ factorisation.

use crate::terms::SQUARE_WIDTH;

/// Zero columns after the last, so that no loop needs a special end.
pub(crate) const PADDING: usize = SQUARE_WIDTH - 1;
/// A pivot this small beside its diagonal entry is rounding error: the matrix is singular.
const SINGULAR: f64 = 1e-14;

/// Entry `[k][j]` is the matrix element in row `k + j` and column `k`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Band {
    columns: Vec<[f64; SQUARE_WIDTH]>,
}

impl Band {
    pub(crate) fn reset(&mut self, size: usize) {
        self.columns.clear();
        self.columns.resize(size + PADDING, [0.0; SQUARE_WIDTH]);
    }

    #[inline(always)]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.columns.clone_from(&other.columns);
    }

    pub(crate) fn columns(&self) -> &[[f64; SQUARE_WIDTH]] {
        &self.columns[..self.columns.len() - PADDING]
    }

    /// Adds `weight * a aᵀ` at `first`, for the first `N` entries of `a`.
    #[inline(always)]
    pub(crate) fn add_outer<const N: usize>(&mut self, first: usize, a: &[f64], weight: f64) {
        let columns = &mut self.columns[first..first + N];
        let a = &a[..N];
        for i in 0..N {
            let scaled = weight * a[i];
            for j in i..N {
                columns[i][j - i] += scaled * a[j];
            }
        }
    }

    /// Cuts unknown `k` loose from the others.
    #[inline(always)]
    pub(crate) fn isolate(&mut self, k: usize) {
        self.columns[k] = [1.0, 0.0, 0.0, 0.0, 0.0];
        for j in 1..=PADDING.min(k) {
            self.columns[k - j][j] = 0.0;
        }
    }

    /// Adds the matrix times `x` to `sum`. Both are padded.
    #[inline(always)]
    pub(crate) fn add_product(&self, x: &[f64], sum: &mut [f64]) {
        let mut carry = [0.0; PADDING];
        for ((c, x), sum) in self.columns().iter().zip(x.windows(SQUARE_WIDTH)).zip(sum) {
            *sum +=
                carry[0] + (c[0] * x[0] + c[1] * x[1]) + (c[2] * x[2] + c[3] * x[3] + c[4] * x[4]);
            carry = [
                carry[1] + c[1] * x[0],
                carry[2] + c[2] * x[0],
                carry[3] + c[3] * x[0],
                c[4] * x[0],
            ];
        }
    }

    /// Solves the system for `x` in place, leaving the factors in the matrix. Only the first `W`
    /// entries of each column are read. False if the matrix is not positive definite.
    ///
    /// The few columns that are still being updated stay in registers, and the forward substitution
    /// runs in the shadow of the factorisation's divisions.
    #[inline(always)]
    pub(crate) fn solve<const W: usize>(&mut self, x: &mut [f64]) -> bool {
        let size = self.columns.len() - PADDING;
        let columns = &mut self.columns[..size];
        let x = &mut x[..size];
        let mut pending = [[0.0; SQUARE_WIDTH]; SQUARE_WIDTH];
        let mut pending_x = [0.0; SQUARE_WIDTH];
        let mut is_definite = true;
        for (column, x) in columns.iter_mut().zip(x.iter_mut()) {
            let c: [f64; W] = std::array::from_fn(|j| column[j] - pending[0][j]);
            is_definite &= c[0] > SINGULAR * column[0];
            let inverse = 1.0 / c[0];
            let y = *x - pending_x[0];
            for i in 1..W {
                column[i] = c[i] * inverse;
                for j in i..W {
                    let earlier = if j + 1 < W { pending[i][j - i] } else { 0.0 };
                    pending[i - 1][j - i] = earlier + (c[i] * c[j]) * inverse;
                }
                pending_x[i - 1] = if i + 1 < W { pending_x[i] } else { 0.0 } + column[i] * y;
            }
            column[0] = c[0];
            *x = y * inverse;
        }
        let mut later = [0.0; W];
        for (column, x) in columns.iter().zip(x).rev() {
            for j in (1..W).rev() {
                later[j] = later[j - 1];
                *x -= column[j] * later[j];
            }
            later[0] = *x;
        }
        is_definite
    }
}
