//! What a tuple, a list or a numpy array may stand for.

use laneplan::{Point, Pose};
use numpy::{PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::error::raise;

/// A lazy sequence, such as a `range`, can claim more items than memory holds.
const MAX_ITEMS: usize = 10_000_000;

fn checked_length(sequence: &Bound<'_, PyAny>) -> PyResult<usize> {
    let length = sequence.len()?;
    if length > MAX_ITEMS {
        return Err(raise(format!("there are {length} items, and the limit is {MAX_ITEMS}")));
    }
    Ok(length)
}

/// A sequence of any length.
pub(crate) struct Items<T>(pub Vec<T>);

impl<T> Default for Items<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Items<T> {
    type Error = PyErr;

    fn extract(sequence: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        checked_length(&sequence)?;
        sequence.extract().map(Self)
    }
}

/// A sequence of two items, each of its own type.
pub(crate) struct Pair<A, B>(pub A, pub B);

impl<'py, A: FromPyObjectOwned<'py>, B: FromPyObjectOwned<'py>> FromPyObject<'_, 'py>
    for Pair<A, B>
{
    type Error = PyErr;

    fn extract(sequence: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let [first, second]: [Bound<'py, PyAny>; 2] = sequence.extract()?;
        Ok(Self(first.extract().map_err(Into::into)?, second.extract().map_err(Into::into)?))
    }
}

/// Exactly `N` numbers.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<const N: usize>(pub [f64; N]);

impl<const N: usize> FromPyObject<'_, '_> for Numbers<N> {
    type Error = PyErr;

    fn extract(sequence: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let length = sequence.len()?;
        if length != N {
            return Err(raise(format!("expected {N} numbers, but there are {length}")));
        }
        sequence.extract().map(Self)
    }
}

impl Numbers<2> {
    pub(crate) fn point(self) -> Point {
        self.0.into()
    }
}

impl Numbers<3> {
    pub(crate) fn pose(self) -> Pose {
        let [x, y, yaw] = self.0;
        Pose::new(x, y, yaw)
    }
}

/// Rows of numbers, all of one length.
pub(crate) struct Rows {
    count: usize,
    values: Vec<f64>,
}

impl FromPyObject<'_, '_> for Rows {
    type Error = PyErr;

    fn extract(rows: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let count = checked_length(&rows)?;
        if let Ok(array) = rows.cast::<PyArray2<f64>>()
            && array.is_c_contiguous()
            && let Ok(values) = array.to_vec()
        {
            return Ok(Self { count, values });
        }
        let mut values = Vec::new();
        for index in 0..count {
            let row = rows.get_item(index)?;
            let columns = row.len()?;
            if columns > Self::MAX_COLUMNS {
                return Err(raise(format!("row {index} has {columns} numbers, which is too many")));
            }
            if values.len() != index * columns {
                return Err(raise(format!("row {index} differs in length from those before it")));
            }
            for column in 0..columns {
                values.push(row.get_item(column)?.extract()?);
            }
        }
        Ok(Self { count, values })
    }
}

impl Rows {
    /// Those of a trajectory, which is the widest table.
    const MAX_COLUMNS: usize = 7;

    /// The rows, if they have `N` columns or there are none.
    pub(crate) fn of_width<const N: usize>(&self) -> Option<&[[f64; N]]> {
        (self.values.len() == self.count * N).then(|| self.values.as_chunks().0)
    }

    /// The error for rows that do not have the `expected` columns.
    pub(crate) fn wrong_width(&self, expected: &str) -> PyErr {
        let columns = self.values.len() / self.count.max(1);
        raise(format!("expected rows of {expected}, but they have {columns} columns"))
    }

    pub(crate) fn points(&self) -> PyResult<Vec<Point>> {
        let rows = self.of_width().ok_or_else(|| self.wrong_width("(x, y)"))?;
        Ok(rows.iter().map(|&row| Numbers(row).point()).collect())
    }

    pub(crate) fn poses(&self) -> PyResult<Vec<Pose>> {
        let rows = self.of_width().ok_or_else(|| self.wrong_width("(x, y, yaw)"))?;
        Ok(rows.iter().map(|&row| Numbers(row).pose()).collect())
    }
}
