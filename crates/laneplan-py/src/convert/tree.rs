//! Dicts of parameters and dimensions, which are read as the files with the same keys are.

use laneplan::Params;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyFrozenSet, PyMapping, PySequence, PySet, PyString};
use serde::de::DeserializeOwned;
use yaml_serde::{Mapping, Value};

use crate::error::raise;

/// A dict, or `None`.
pub(crate) type Tree<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// Levels of dicts and lists. A dict that holds itself has no end of them.
const MAX_DEPTH: usize = 16;
/// Values in one tree: many times all of the parameters.
const MAX_VALUES: usize = 100_000;

/// The defaults of `T`, with the keys of `tree`.
pub(crate) fn read<T: DeserializeOwned + Default>(tree: Tree<'_, '_>) -> PyResult<T> {
    let Some(tree) = tree else { return Ok(T::default()) };
    yaml_serde::from_value(value(tree)?).map_err(raise)
}

/// The default parameters, with the keys of `tree`.
pub(crate) fn params(tree: Tree<'_, '_>) -> PyResult<Params> {
    params_over(&params_text(tree)?, &Params::default())
}

/// `base` with the keys of the parameter file `text`.
pub(crate) fn params_over(text: &str, base: &Params) -> PyResult<Params> {
    laneplan_files::read_params(text.as_bytes(), base).map_err(raise)
}

/// The text of a parameter file with the keys of `params`.
#[pyfunction]
pub(crate) fn params_text(params: Tree<'_, '_>) -> PyResult<String> {
    let Some(tree) = params else { return Ok(String::new()) };
    yaml_serde::to_string(&value(tree)?).map_err(raise)
}

fn value(tree: &Bound<'_, PyAny>) -> PyResult<Value> {
    Reader { values: 0 }.value(tree, 0)
}

struct Reader {
    values: usize,
}

impl Reader {
    fn value(&mut self, node: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
        self.values += 1;
        if depth > MAX_DEPTH {
            return Err(raise("the values are nested too deeply"));
        }
        if self.values > MAX_VALUES {
            return Err(raise(format!("there are more than {MAX_VALUES} values")));
        }
        if let Ok(mapping) = node.cast::<PyMapping>() {
            return self.mapping(mapping, depth);
        }
        if let Ok(fields) = node.getattr("__dataclass_fields__") {
            return self.dataclass(node, &fields, depth);
        }
        match node.getattr("ndim") {
            Ok(dimensions) if dimensions.eq(0)? => self.numpy_scalar(node, depth),
            Ok(_) => self.sequence(node, depth),
            Err(_) if is_collection(node) => self.sequence(node, depth),
            Err(_) => pythonize::depythonize(node).map_err(raise),
        }
    }

    fn mapping(&mut self, mapping: &Bound<'_, PyMapping>, depth: usize) -> PyResult<Value> {
        let mut entries = Mapping::new();
        for key in mapping.try_iter()? {
            let key = key?;
            let value = self.value(&mapping.get_item(&key)?, depth + 1)?;
            entries.insert(self.value(&key, depth + 1)?, value);
        }
        Ok(Value::Mapping(entries))
    }

    fn dataclass(
        &mut self,
        node: &Bound<'_, PyAny>,
        fields: &Bound<'_, PyAny>,
        depth: usize,
    ) -> PyResult<Value> {
        let mut entries = Mapping::new();
        for name in fields.try_iter()? {
            let name: String = name?.extract()?;
            let value = self.value(&node.getattr(&name)?, depth + 1)?;
            entries.insert(name.into(), value);
        }
        Ok(Value::Mapping(entries))
    }

    fn sequence(&mut self, items: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
        let values = items.try_iter()?.map(|item| self.value(&item?, depth + 1));
        Ok(Value::Sequence(values.collect::<PyResult<_>>()?))
    }

    fn numpy_scalar(&mut self, scalar: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
        let mut item = scalar.call_method0("item")?;
        // A long double has no type in Python, and so stays numpy's.
        if item.get_type().is(scalar.get_type()) {
            item = PyFloat::new(item.py(), item.extract()?).into_any();
        }
        self.value(&item, depth + 1)
    }
}

fn is_collection(node: &Bound<'_, PyAny>) -> bool {
    let is_sequence = node.cast::<PySequence>().is_ok() && !node.is_instance_of::<PyString>();
    is_sequence || node.is_instance_of::<PySet>() || node.is_instance_of::<PyFrozenSet>()
}
