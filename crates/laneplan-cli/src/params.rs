//! `laneplan params`: the defaults, or what Autoware's files make of them.

use std::io::Write;
use std::path::PathBuf;

use laneplan::Params;
use laneplan_report::printable;

use crate::failure::Failure;
use crate::output::Claims;

/// Returns the parameters as YAML. What is not carried over goes to standard error.
pub(crate) fn text(autoware_files: &[PathBuf]) -> Result<String, Failure> {
    let mut params = Params::default();
    let mut notes = String::new();
    for path in autoware_files {
        let imported =
            Claims::default().yaml(path, |bytes| laneplan_files::from_autoware(bytes, &params))?;
        if !imported.dropped.is_empty() {
            notes += &(printable(&format!("{}: not carried over", path.display())) + "\n");
        }
        for dropped in &imported.dropped {
            notes += &(printable(&format!("  {}: {}", dropped.key, dropped.reason)) + "\n");
        }
        params = imported.params;
    }
    drop(std::io::stderr().write_all(notes.as_bytes()));
    yaml_serde::to_string(&params).map_err(|cause| Failure::new("parameters", cause))
}
