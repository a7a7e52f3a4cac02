//! Opening maps, scenarios and the files that they name.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use laneplan::Params;
use laneplan::lanelet_osm::{self, Loaded};
use laneplan_sim::Scenario;
use laneplan_sim::files::{self, ScenarioFile};

use crate::failure::{Failure, InFile};

const PROJECTOR_FILE: &str = "map_projector_info.yaml";

/// Reads a map, in the frame of the projector file beside it if there is one.
pub(crate) fn map(path: &Path) -> Result<Loaded, Failure> {
    let osm = bytes(path, lanelet_osm::MAX_FILE_SIZE)?;
    let projector = path.with_file_name(PROJECTOR_FILE);
    let projection =
        projector.exists().then(|| yaml(&projector, files::read_projection)).transpose()?;
    lanelet_osm::read(&osm, projection.as_ref()).in_file(path)
}

/// Reads a scenario and its vehicle. Returns it with the path of its map.
pub(crate) fn scenario(path: &Path) -> Result<(Scenario, PathBuf), Failure> {
    let ScenarioFile { map, vehicle, mut scenario, .. } = yaml(path, ScenarioFile::read)?;
    let beside = |name: &str| path.parent().unwrap_or(Path::new("")).join(name.trim());
    if let Some(vehicle) = vehicle {
        scenario.vehicle = yaml(&beside(&vehicle), files::read_vehicle)?;
    }
    Ok((scenario, beside(&map)))
}

pub(crate) fn params(path: &Path, base: &Params) -> Result<Params, Failure> {
    yaml(path, |bytes| files::read_params(bytes, base))
}

fn yaml<T>(
    path: &Path,
    read: impl Fn(&[u8]) -> Result<T, laneplan_sim::Error>,
) -> Result<T, Failure> {
    read(&bytes(path, files::MAX_FILE_SIZE)?).in_file(path)
}

/// Refuses a file that is too large before reading it, and one with no known size while reading it.
fn bytes(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let file = File::open(path).in_file(path)?;
    let size = file.metadata().in_file(path)?.len();
    let mut bytes = Vec::new();
    if size <= limit as u64 {
        bytes.reserve_exact(size as usize);
        file.take(limit as u64 + 1).read_to_end(&mut bytes).in_file(path)?;
    }
    if size.max(bytes.len() as u64) > limit as u64 {
        return Err(Failure::new(
            path.display(),
            format!("the file is larger than the limit of {} MiB", limit >> 20),
        ));
    }
    Ok(bytes)
}
