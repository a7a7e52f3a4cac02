//! Parameter files.

use laneplan::Params;
use yaml_serde::{Mapping, Value};

use crate::Error;
use crate::yaml::{is_blank, parse, text};

/// Reads a parameter file. The keys that it leaves out keep their values from `base`.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
/// If the file is not YAML, a key is unknown, or a value is out of range. The error names the key.
pub fn read_params(bytes: &[u8], base: &Params) -> Result<Params, Error> {
    let text = text(bytes)?;
    if is_blank(&text) {
        return Ok(base.clone());
    }
    let patch: Value = parse(&text)?;
    let mut nodes = patch.as_mapping().into_iter().flat_map(Mapping::values);
    if nodes.any(|node| node.get("ros__parameters").is_some()) {
        return Err(Error::AutowareFile);
    }
    // Read on its own first, so that a misspelt key is reported with its line.
    parse::<Params>(&text)?;
    patched(base, patch)
}

/// `base` with the keys of `patch`, if the result is valid.
pub(crate) fn patched(base: &Params, patch: Value) -> Result<Params, Error> {
    let mut merged = to_value(base)?;
    overlay(&mut merged, patch);
    let params: Params =
        yaml_serde::from_value(merged).map_err(|error| Error::Yaml(error.to_string()))?;
    params.validate()?;
    Ok(params)
}

fn to_value(params: &Params) -> Result<Value, Error> {
    yaml_serde::to_value(params).map_err(|error| Error::Yaml(error.to_string()))
}

fn overlay(base: &mut Value, patch: Value) {
    match patch {
        Value::Mapping(entries) if base.is_mapping() => {
            for (key, value) in entries {
                overlay(&mut base[key], value);
            }
        }
        Value::Null => {}
        patch => *base = patch,
    }
}

fn difference(value: Value, base: &Value) -> Option<Value> {
    match value {
        value if value == *base => None,
        Value::Mapping(entries) => {
            let changed = entries
                .into_iter()
                .filter_map(|(key, value)| Some((key.clone(), difference(value, &base[key])?)));
            Some(Value::Mapping(changed.collect()))
        }
        value => Some(value),
    }
}

/// The parameters that differ from their defaults: `None` if none does.
#[doc(hidden)]
pub fn changed_params(params: &Params) -> Result<Option<Value>, Error> {
    Ok(difference(to_value(params)?, &to_value(&Params::default())?))
}
