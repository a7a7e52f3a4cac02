//! Opening maps, scenarios and the files that they name.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use laneplan::lanelet_osm::{self, Loaded, Projection};
use laneplan_sim::Scenario;
use laneplan_sim::files::ScenarioFile;

use crate::failure::{Failure, InFile};
use crate::output::Claims;

const PROJECTOR_FILE: &str = "map_projector_info.yaml";

impl Claims {
    /// Reads a map from a file, or from a folder of tiles. Its frame is `projection`, or else that of
    /// the projector file in that folder or beside it.
    pub(crate) fn map(
        &mut self,
        path: &Path,
        projection: Option<&Projection>,
    ) -> Result<Loaded, Failure> {
        let paths = if path.is_dir() { tiles(path)? } else { vec![path.to_owned()] };
        let files = self.tile_contents(&paths)?;
        let projector = projector_file(path);
        self.inputs.extend(projector.clone());
        let projection = match (projection, projector) {
            (None, Some(file)) => Some(self.yaml(&file, laneplan_files::read_projection)?),
            (given, _) => given.cloned(),
        };
        let files: Vec<&[u8]> = files.iter().map(Vec::as_slice).collect();
        lanelet_osm::read_tiles(&files, projection.as_ref()).map_err(|error| match error {
            lanelet_osm::Error::Tile { index, cause, .. } => {
                Failure::new(paths[index].display(), cause)
            }
            other => Failure::new(path.display(), other),
        })
    }

    fn tile_contents(&mut self, paths: &[PathBuf]) -> Result<Vec<Vec<u8>>, Failure> {
        let mut files = Vec::new();
        let mut size = 0;
        for path in paths {
            let file = self.bytes(path, lanelet_osm::MAX_FILE_SIZE)?;
            size += file.len();
            if size > lanelet_osm::MAX_FILE_SIZE {
                return Err("the tiles together are larger than the limit of 1 GiB").in_file(path);
            }
            files.push(file);
        }
        Ok(files)
    }

    /// Reads a scenario and its vehicle. Returns it with the path of its map.
    pub(crate) fn scenario(&mut self, path: &Path) -> Result<(Scenario, PathBuf), Failure> {
        let ScenarioFile { map, vehicle, mut scenario, .. } =
            self.yaml(path, ScenarioFile::read)?;

        if let Some(vehicle) = vehicle {
            scenario.vehicle = self.yaml(&beside(path, &vehicle), laneplan_files::read_vehicle)?;
        }
        Ok((scenario, beside(path, &map)))
    }

    pub(crate) fn yaml<T, E: std::fmt::Display>(
        &mut self,
        path: &Path,
        read: impl Fn(&[u8]) -> Result<T, E>,
    ) -> Result<T, Failure> {
        read(&self.bytes(path, laneplan_files::MAX_FILE_SIZE)?).in_file(path)
    }

    /// Refuses a file that is too large before reading it, and one with no known size while reading it.
    pub(crate) fn bytes(&mut self, path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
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
        self.inputs.push(path.into());
        Ok(bytes)
    }
}

/// The file that `scenario` calls `name`, which may have been written on Windows.
fn beside(scenario: &Path, name: &str) -> PathBuf {
    let folder = scenario.with_file_name("");
    let literal = folder.join(name.trim());
    if literal.exists() { literal } else { folder.join(name.trim().replace('\\', "/")) }
}

fn projector_file(map: &Path) -> Option<PathBuf> {
    let around = if map.is_dir() { map.join("..") } else { map.with_file_name("") };
    [map.join(PROJECTOR_FILE), around.join(PROJECTOR_FILE)].into_iter().find(|file| file.exists())
}

/// The OSM files of a folder, in order of name. Hidden ones are what editors and archivers leave behind.
fn tiles(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).in_file(folder)? {
        let path = entry.in_file(folder)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.ends_with(".osm") && !name.starts_with('.') && !path.is_dir() {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err("the folder has no .osm file").in_file(folder);
    }
    paths.sort();
    Ok(paths)
}
