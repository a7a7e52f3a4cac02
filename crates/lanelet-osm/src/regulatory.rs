//! From a relation to a regulatory element.

use lanelet_core::path_core::Point;
use lanelet_core::{Id, RegulatoryElement, Rule};

use crate::document::Group;
use crate::ways::Ways;
use crate::{ElementKind, rules};

/// The element that `relation` is. A speed limit is none: it becomes part of its lanelets.
pub(crate) fn element<'a>(
    ways: &Ways<'a>,
    relation: &'a Group<'a>,
    warn: &mut impl FnMut(String),
) -> Result<Option<RegulatoryElement>, String> {
    let subtype = relation.tags.get("subtype").unwrap_or_default();
    let role = if subtype == "road_marking" { "refers" } else { "ref_line" };
    // Without its line a rule still holds, at its lanelet's end.
    let lines = relation.members(ElementKind::Way, role).filter_map(|id| {
        ways.flat(id).map_err(|cause| warn(format!("its {role} is ignored: {cause}"))).ok()
    });
    let stop_lines: Vec<Vec<Point>> = lines.collect();
    let lanelets =
        |role: &str| -> Vec<Id> { relation.members(ElementKind::Relation, role).collect() };
    let areas = || {
        let areas: Result<Vec<Vec<Point>>, String> =
            relation.members(ElementKind::Way, "refers").map(|id| ways.flat(id)).collect();
        Some(areas?)
            .filter(|areas| !areas.is_empty())
            .ok_or_else(|| "it refers to no polygon".to_owned())
    };
    let referred = |key: &str| {
        ways.referred_by(relation).and_then(|tags| tags.get(key)).or(relation.tags.get(key))
    };
    let rule = match subtype {
        "speed_limit" => return Ok(None),
        "traffic_light" => Rule::TrafficLight,
        "traffic_sign" => match ways.sign(relation) {
            "stop_sign" | "de206" | "usr1-1" => Rule::StopSign,
            "de205" | "usr1-2" => Rule::GiveWaySign,
            other => Rule::Other(format!("traffic_sign {other:.40}")),
        },
        "right_of_way" if lanelets("right_of_way").is_empty() && lanelets("yield").is_empty() => {
            return Err("it names no lanelet".into());
        }
        "right_of_way" => {
            Rule::RightOfWay { priority: lanelets("right_of_way"), yielding: lanelets("yield") }
        }
        "all_way_stop" if lanelets("yield").is_empty() => return Err("it names no lanelet".into()),
        "all_way_stop" => Rule::AllWayStop(lanelets("yield")),
        "crosswalk" => {
            Rule::Crosswalk(*lanelets("refers").first().ok_or("it refers to no lanelet")?)
        }
        "road_marking" if referred("type") == Some("stop_line") => Rule::RoadMarking,
        "speed_bump" => {
            let speed = referred("slow_down_speed").and_then(rules::speed);
            let height = referred("height").and_then(|height| height.parse().ok());
            let height = height
                .or(speed.map(|_| 0.0))
                .ok_or("it has neither a height nor a slow_down_speed")?;
            Rule::SpeedBump { outline: areas()?.swap_remove(0), height, speed }
        }
        "detection_area" => Rule::DetectionArea(areas()?),
        "no_stopping_area" => Rule::NoStoppingArea(areas()?),
        other => Rule::Other(format!("{other:.40}")),
    };
    let element = RegulatoryElement::new(relation.id, rule, stop_lines);
    element.validate().map_err(|error| error.to_string())?;
    Ok(Some(element))
}
