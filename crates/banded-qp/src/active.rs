//! A row that takes part in the current Newton step, and the force that it exerts.

use crate::rows::Slot;
use crate::terms::Row;

/// The pieces of a row's penalty, as a function of the row's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zone {
    /// Within its bounds: no force.
    Slack,
    /// Just outside: the force grows with the violation.
    Elastic,
    /// Far outside, on a soft row: the force is the row's penalty.
    Yielded,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ActiveRow {
    pub slot: Slot,
    pub row: Row,
    /// The estimate of its Lagrange multiplier: positive at the upper bound.
    pub multiplier: f64,
    /// The force for each unit of violation.
    pub stiffness: f64,
    /// Its value at the current point, plus `multiplier / stiffness`.
    pub shifted: f64,
    /// How much its value changes over the whole step.
    pub change: f64,
}

impl ActiveRow {
    #[inline(always)]
    pub(crate) fn new(slot: Slot, row: Row, multiplier: f64, stiffness: f64, x: &[f64]) -> Self {
        let mut active = Self { slot, row, multiplier, stiffness, shifted: 0.0, change: 0.0 };
        active.set_stiffness(stiffness, x);
        active
    }

    /// Scales `stiffness` to the row, so that the way a row is scaled does not matter.
    #[inline(always)]
    pub(crate) fn set_stiffness(&mut self, stiffness: f64, x: &[f64]) {
        let [a, b, c] = self.row.coefficients;
        let squared = a * a + b * b + c * c;
        self.stiffness = stiffness / if squared > 1e-60 { squared } else { 1.0 };
        self.shifted = self.dot(x) + self.multiplier / self.stiffness;
    }

    #[inline(always)]
    pub(crate) fn dot(&self, x: &[f64]) -> f64 {
        let [a, b, c] = self.row.coefficients;
        let x = &x[self.row.first..self.row.first + 3];
        a * x[0] + b * x[1] + c * x[2]
    }

    /// Adds `force` times the row to `sum`.
    #[inline(always)]
    pub(crate) fn spread(&self, force: f64, sum: &mut [f64]) {
        for (sum, a) in
            sum[self.row.first..self.row.first + 3].iter_mut().zip(self.row.coefficients)
        {
            *sum += force * a;
        }
    }

    /// The force when the shifted value is `shifted`.
    #[inline(always)]
    pub(crate) fn force(&self, shifted: f64) -> (f64, Zone) {
        let Row { lower, upper, penalty, .. } = self.row;
        if shifted >= lower && shifted <= upper {
            return (0.0, Zone::Slack);
        }
        let force = self.stiffness * (shifted - if shifted > upper { upper } else { lower });
        if force.abs() < penalty {
            (force, Zone::Elastic)
        } else {
            (penalty.copysign(force), Zone::Yielded)
        }
    }

    /// The bound that a multiplier of this sign belongs to.
    #[inline(always)]
    pub(crate) fn bound_for(&self, multiplier: f64) -> f64 {
        if multiplier > 0.0 { self.row.upper } else { self.row.lower }
    }

    /// The force if the row stays in the zone that its multiplier suggests, whatever its value.
    #[inline(always)]
    pub(crate) fn presumed_force(&self) -> (f64, Zone) {
        if self.multiplier.abs() >= self.row.penalty {
            return (self.row.penalty.copysign(self.multiplier), Zone::Yielded);
        }
        (self.stiffness * (self.shifted - self.bound_for(self.multiplier)), Zone::Elastic)
    }
}
