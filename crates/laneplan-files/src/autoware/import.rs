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
    trees.iter().for_each(|tree| flatten(String::new(), tree, &mut leaves));
    let is_mpt = leaves.iter().any(|leaf| leaf.0.starts_with("mpt."));
    let mut imported = Imported { params: base.clone(), dropped: Vec::new() };
    for (key, value) in leaves {
        let settings = counterpart(&key, value, is_mpt).unwrap_or_else(|| Err(reason(&key).into()));
        let carried = settings.and_then(|settings| {
            settings.into_iter().try_fold(imported.params.clone(), |params, (name, value)| {
                let nest = |inner: Value, name: &str| {
                    Value::Mapping(Mapping::from_iter([(name.into(), inner)]))
                };
                patched(&params, name.rsplit('.').fold(value, nest))
                    .map_err(|cause| format!("its value does not fit: {cause}"))
            })
        });
        match carried {
            Ok(params) => imported.params = params,
            Err(reason) => imported.dropped.push(Dropped { key, reason }),
        }
    }
    Ok(imported)
}

/// The parser bounds the depth.
fn flatten<'a>(name: String, tree: &'a Value, leaves: &mut Vec<(String, &'a Value)>) {
    let Value::Mapping(entries) = tree else { return leaves.push((name, tree)) };
    for (key, value) in entries {
        let key = key
            .as_str()
            .map_or_else(|| yaml_serde::to_string(key).unwrap_or_default(), str::to_owned);
        flatten(
            format!("{name:.200}{}{:.100}", if name.is_empty() { "" } else { "." }, key.trim()),
            value,
            leaves,
        );
    }
}
