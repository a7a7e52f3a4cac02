//! `laneplan map`: what a map holds.

use std::fs;
use std::path::Path;

use laneplan::Map;
use laneplan::lanelet_core::{Id, Lane, Lanelet, LaneletKind, LineString};
use laneplan::lanelet_osm::Loaded;
use laneplan::path_core::Side;
use serde::Serialize;

use crate::failure::{Failure, InFile, printable};
use crate::log::FORMAT_VERSION;
use crate::{load, svg};

/// Warnings shown in the terminal. The JSON has them all.
const SHOWN_WARNINGS: usize = 20;

#[derive(Serialize)]
struct Report {
    format_version: u32,
    frame: String,
    lanelets: Vec<Entry>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Entry {
    id: Id,
    passable: bool,
    two_way: bool,
    no_drivable_lane: bool,
    speed_limit: Option<f64>,
    left_bound: Vec<[f64; 2]>,
    right_bound: Vec<[f64; 2]>,
    successors: Vec<Id>,
    left: Vec<Id>,
    right: Vec<Id>,
    oncoming_left: Vec<Id>,
    oncoming_right: Vec<Id>,
}

pub(crate) fn report(
    path: &Path,
    json: Option<&Path>,
    picture: Option<&Path>,
) -> Result<String, Failure> {
    let loaded = load::map(path)?;
    if let Some(path) = json {
        let report = Report {
            format_version: FORMAT_VERSION,
            frame: loaded.projection.to_string(),
            lanelets: loaded
                .map
                .lanelets()
                .iter()
                .map(|lanelet| entry(&loaded.map, lanelet))
                .collect(),
            warnings: loaded.warnings.iter().map(ToString::to_string).collect(),
        };
        fs::write(path, serde_json::to_vec(&report).in_file(path)?).in_file(path)?;
    }
    if let Some(path) = picture {
        fs::write(path, svg::map(&loaded.map)).in_file(path)?;
    }
    Ok(summary(&loaded))
}

fn entry(map: &Map, lanelet: &Lanelet) -> Entry {
    let lane = Lane::forward(lanelet.id);
    let ids = |lanes: &[Lane]| lanes.iter().map(|lane| lane.id).collect();
    let points = |line: &LineString| line.xy().map(Into::into).collect();
    Entry {
        id: lanelet.id,
        passable: lanelet.is_passable(),
        two_way: lanelet.two_way,
        no_drivable_lane: lanelet.no_drivable_lane,
        speed_limit: lanelet.speed_limit,
        left_bound: points(&lanelet.left),
        right_bound: points(&lanelet.right),
        successors: ids(map.successors(lane)),
        left: ids(map.neighbours(lane, Side::Left)),
        right: ids(map.neighbours(lane, Side::Right)),
        oncoming_left: ids(map.oncoming(lane, Side::Left)),
        oncoming_right: ids(map.oncoming(lane, Side::Right)),
    }
}

fn summary(Loaded { map, projection, warnings, .. }: &Loaded) -> String {
    let count =
        |is: fn(&Lanelet) -> bool| map.lanelets().iter().filter(|lanelet| is(lanelet)).count();
    let joins: usize =
        map.lanelets().iter().map(|lanelet| map.successors(Lane::forward(lanelet.id)).len()).sum();
    let mut lines = vec![
        format!(
            "lanelets  {}: {} for vehicles, {} shoulders, {} crosswalks, {} others",
            map.lanelets().len(),
            count(Lanelet::is_passable),
            count(|l| l.kind == LaneletKind::Shoulder),
            count(|l| l.kind == LaneletKind::Crosswalk),
            count(|l| l.kind == LaneletKind::Other),
        ),
        format!(
            "lanes     {joins} joins, {} two-way, {} with a traffic light, {} no-drivable",
            count(|l| l.is_passable() && l.two_way),
            count(|l| !l.traffic_lights.is_empty()),
            count(|l| l.no_drivable_lane),
        ),
        format!("polygons  {} intersection areas and hatched markings", map.polygons().len()),
        format!("frame     {projection}"),
        format!("warnings  {}", warnings.len()),
    ];
    lines.extend(
        warnings
            .iter()
            .take(SHOWN_WARNINGS)
            .map(|warning| format!("  {}", printable(&warning.to_string()))),
    );
    lines.extend((warnings.len() > SHOWN_WARNINGS).then(|| "  and more: --json lists them".into()));
    lines.join("\n") + "\n"
}
