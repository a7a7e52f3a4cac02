//! From one of Autoware's parameter files to laneplan's parameters.

use laneplan::Params;
use yaml_serde::{Mapping, Value};

use super::counterparts::counterpart;
use super::reasons::reason;
use crate::Error;
use crate::params::patched;
use crate::yaml::{parse, text};

/// What one of Autoware's files gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The parameters, with every value that has a true counterpart.
    pub params: Params,
    /// Every other key, in the file's order.
    pub dropped: Vec<Dropped>,
}

/// A key that is not carried over.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// Its dotted name in Autoware's file.
    pub key: String,
    /// Why not.
    pub reason: String,
}

/// Reads one of Autoware's `*.param.yaml` on top of `base`. Its keys tell which it is, not its name.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
/// If it is not YAML, or has no `ros__parameters`. A value that is out of range is only dropped.
pub fn from_autoware(bytes: &[u8], base: &Params) -> Result<Imported, Error> {
    let file: Value = parse(&text(bytes)?)?;
    let nodes = file.as_mapping().into_iter().flat_map(Mapping::values);
    let trees: Vec<&Value> = nodes.filter_map(|node| node.get("ros__parameters")).collect();
    if trees.is_empty() {
        return Err(Error::Yaml(
            "it has no `ros__parameters`, so it is not one of Autoware's parameter files".into(),
        ));
    }
    let mut leaves = Vec::new();
    for tree in trees {
        flatten(String::new(), tree, &mut leaves);
    }
    let is_mpt = leaves.iter().any(|(key, _)| key.starts_with("mpt."));
    let mut imported = Imported { params: base.clone(), dropped: Vec::new() };
    for (key, value) in leaves {
        match carried(&imported.params, &key, value, is_mpt) {
            Ok(params) => imported.params = params,
            Err(reason) => imported.dropped.push(Dropped { key, reason }),
        }
    }
    Ok(imported)
}

/// `params` with the value of Autoware's `key`, or why that is not carried over.
fn carried(params: &Params, key: &str, value: &Value, is_mpt: bool) -> Result<Params, String> {
    let Some(settings) = counterpart(key, value, is_mpt) else { return Err(reason(key).into()) };
    let mut params = params.clone();
    for (name, value) in settings? {
        params = patched(&params, nested(&name, value))
            .map_err(|cause| format!("its value does not fit: {cause}"))?;
    }
    Ok(params)
}

/// The tree that has only `value`, under the dotted `name`.
fn nested(name: &str, value: Value) -> Value {
    name.rsplit('.')
        .fold(value, |inner, key| Value::Mapping(Mapping::from_iter([(key.into(), inner)])))
}

/// The parser bounds the depth.
fn flatten<'a>(name: String, tree: &'a Value, leaves: &mut Vec<(String, &'a Value)>) {
    let Value::Mapping(entries) = tree else { return leaves.push((name, tree)) };
    let dot = if name.is_empty() { "" } else { "." };
    for (key, value) in entries {
        let key = match key.as_str() {
            Some(text) => text.to_owned(),
            None => yaml_serde::to_string(key).unwrap_or_default(),
        };
        flatten(format!("{name:.200}{dot}{:.100}", key.trim()), value, leaves);
    }
}
