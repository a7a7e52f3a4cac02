//! `laneplan map`: what a map holds.

use std::path::Path;

use laneplan::Map;
use laneplan::lanelet_core::{Id, Lane, Lanelet, LaneletKind, LineString, RegulatoryElement, Rule};
use laneplan::lanelet_osm::{Loaded, Projection};
use laneplan::path_core::Side;
use laneplan_report::{FORMAT_VERSION, map_picture, printable};
use serde::Serialize;

use crate::failure::{Failure, InFile};
use crate::output::{Claims, commit};

/// Warnings, the ids in each, and lights shown in the terminal. The JSON has them all.
const SHOWN_WARNINGS: usize = 20;
const SHOWN_IDS: usize = 8;
const SHOWN_LIGHTS: usize = 40;

#[derive(Serialize)]
struct Document {
    format_version: u32,
    frame: String,
    lanelets: Vec<Entry>,
    warnings: Vec<String>,
    regulatory_elements: Vec<Element>,
}

#[derive(Serialize)]
struct Element {
    id: Id,
    kind: String,
    stop_lines: Vec<Vec<[f64; 2]>>,
    right_of_way: Vec<Id>,
    r#yield: Vec<Id>,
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
    regulatory_elements: Vec<Id>,
}

pub(crate) fn report(
    path: &Path,
    projection: Option<&Projection>,
    json: Option<&Path>,
    picture: Option<&Path>,
) -> Result<String, Failure> {
    let mut claims = Claims::default();
    let mut outputs = Vec::new();
    let loaded = claims.map(path, projection)?;
    if let Some(path) = json {
        let text = serde_json::to_string(&document(&loaded)).in_file(path)?;
        outputs.push(claims.create(path)?.with(&text)?);
    }
    if let Some(path) = picture {
        outputs.push(claims.create(path)?.with(&map_picture(&loaded.map))?);
    }
    commit(outputs)?;
    Ok(summary(&loaded))
}

fn document(loaded: &Loaded) -> Document {
    let map = &loaded.map;
    Document {
        format_version: FORMAT_VERSION,
        frame: loaded.projection.to_string(),
        lanelets: map.lanelets().iter().map(|lanelet| entry(map, lanelet)).collect(),
        warnings: loaded.all_warnings().map(ToString::to_string).collect(),
        regulatory_elements: map.regulatory_elements().iter().map(element).collect(),
    }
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
        regulatory_elements: lanelet.regulatory_elements.clone(),
    }
}

fn element(element: &RegulatoryElement) -> Element {
    let (kind, right_of_way, r#yield): (&str, &[Id], &[Id]) = match &element.rule {
        Rule::TrafficLight => ("traffic_light", &[], &[]),
        Rule::StopSign => ("stop_sign", &[], &[]),
        Rule::GiveWaySign => ("give_way_sign", &[], &[]),
        Rule::RightOfWay { priority, yielding } => ("right_of_way", priority, yielding),
        Rule::AllWayStop(lanelets) => ("all_way_stop", &[], lanelets),
        Rule::Crosswalk(_) => ("crosswalk", &[], &[]),
        Rule::RoadMarking => ("road_marking", &[], &[]),
        Rule::SpeedBump { .. } => ("speed_bump", &[], &[]),
        Rule::DetectionArea(_) => ("detection_area", &[], &[]),
        Rule::NoStoppingArea(_) => ("no_stopping_area", &[], &[]),
        _ => ("not_obeyed", &[], &[]),
    };
    let stop_lines = element
        .stop_lines
        .iter()
        .map(|line| line.iter().copied().map(Into::into).collect())
        .collect();
    Element {
        id: element.id,
        kind: kind.into(),
        stop_lines,
        right_of_way: right_of_way.into(),
        r#yield: r#yield.into(),
    }
}

/// The ids of the first lights, for a scenario's `lights`.
fn lights(map: &Map) -> String {
    let lights =
        map.regulatory_elements().iter().filter(|element| element.rule == Rule::TrafficLight);
    let ids: Vec<String> = lights.map(|light| light.id.to_string()).collect();
    match ids.len() {
        0 => "none".into(),
        1..=SHOWN_LIGHTS => ids.join(", "),
        count => format!(
            "{}, and {} more: --json lists them",
            ids[..SHOWN_LIGHTS].join(", "),
            count - SHOWN_LIGHTS
        ),
    }
}

fn summary(loaded: &Loaded) -> String {
    let Loaded { map, projection, .. } = loaded;
    let warnings: Vec<_> = loaded.all_warnings().collect();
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
        format!("lights    {}", lights(map)),
        format!("frame     {projection}"),
        format!("warnings  {}", warnings.len()),
    ];
    for warning in warnings.iter().take(SHOWN_WARNINGS) {
        lines.push(printable(&format!("  {warning:.SHOWN_IDS$}")));
    }
    if warnings.len() > SHOWN_WARNINGS {
        lines.push("  and more: --json lists them".into());
    }
    lines.join("\n") + "\n"
}
