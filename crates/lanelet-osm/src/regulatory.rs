//! From a relation to a regulatory element.

use lanelet_core::path_core::Point;
use lanelet_core::{Id, Lanelet, RegulatoryElement, Rule};

use crate::document::Group;
use crate::ways::Ways;
use crate::{ElementKind, rules};

/// The element that `relation` is. A speed limit is none: it becomes part of its lanelets, as
/// a crosswalk's polygon does of one of `known`.
pub(crate) fn element<'a>(
    ways: &Ways<'a>,
    relation: &'a Group<'a>,
    known: &mut [Lanelet],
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
        let polygons = relation.members(ElementKind::Way, "refers").map(|id| ways.flat(id));
        let areas = polygons.collect::<Result<Vec<Vec<Point>>, String>>()?;
        if areas.is_empty() { Err("it refers to no polygon".to_owned()) } else { Ok(areas) }
    };
    let referred = ways.referred_by(relation).into_iter().chain([&relation.tags]);
    // The signs and the lamps that show a rule add nothing to it, and nor does the end of a lower limit.
    relation.mark_read("refers");
    let rule = match subtype {
        "speed_limit" => {
            relation.mark_read("cancel_line");
            return Ok(None);
        }
        "traffic_light" => {
            relation.tags.mark_read("dynamic");
            Rule::TrafficLight
        }
        "traffic_sign" => strictest(&ways.signs(relation), warn),
        "right_of_way" if lanelets("right_of_way").is_empty() && lanelets("yield").is_empty() => {
            return Err("it names no lanelet".into());
        }
        "right_of_way" => {
            Rule::RightOfWay { priority: lanelets("right_of_way"), yielding: lanelets("yield") }
        }
        "all_way_stop" if lanelets("yield").is_empty() => return Err("it names no lanelet".into()),
        "all_way_stop" => Rule::AllWayStop(lanelets("yield")),
        "crosswalk" => {
            let id = *lanelets("refers").first().ok_or("it refers to no lanelet")?;
            if let Ok(index) = known.binary_search_by_key(&id, |lanelet| lanelet.id)
                && let Some(polygon) =
                    relation.members(ElementKind::Way, "crosswalk_polygon").next()
            {
                let mut crosswalk = known[index].clone();
                crosswalk.crosswalk_polygon = ways.flat(polygon)?;
                ways.spend(crosswalk.left.points.len() + crosswalk.right.points.len())?;
                crosswalk.validate().map_err(|error| error.to_string())?;
                known[index] = crosswalk;
            }
            Rule::Crosswalk(id)
        }
        "road_marking"
            if referred.clone().find_map(|tags| tags.get("type")) == Some("stop_line") =>
        {
            Rule::RoadMarking
        }
        "speed_bump" => {
            let speed =
                referred.clone().find_map(|tags| tags.read("slow_down_speed", rules::speed));
            let height =
                referred.clone().find_map(|tags| tags.read("height", |height| height.parse().ok()));
            let height = height
                .or(speed.map(|_| 0.0))
                .ok_or("it has neither a height nor a slow_down_speed")?;
            Rule::SpeedBump { outline: areas()?.swap_remove(0), height, speed }
        }
        "detection_area" => Rule::DetectionArea(areas()?),
        "no_stopping_area" => Rule::NoStoppingArea(areas()?),
        other => Rule::Other(format!("{other:.40}")),
    };
    let has_priority = matches!(
        rule,
        Rule::StopSign | Rule::GiveWaySign | Rule::RightOfWay { .. } | Rule::AllWayStop(_)
    );
    let mut element = RegulatoryElement::new(relation.id, rule, stop_lines);
    element.is_fallback = has_priority && relation.tags.flag("fallback") == Some(true);
    element.validate().map_err(|error| error.to_string())?;
    Ok(Some(element))
}

/// The strictest rule of the signs with these `codes`. A sign that has no rule is named beside it.
fn strictest(codes: &[&str], warn: &mut impl FnMut(String)) -> Rule {
    let known = codes.iter().filter_map(|code| rules::sign(code));
    let Some(rule) = known.max_by_key(|rule| *rule == Rule::StopSign) else {
        return Rule::Other(format!("traffic_sign {:.40}", codes.join(", ")));
    };
    for code in codes.iter().filter(|code| rules::sign(code).is_none()) {
        warn(format!("its sign `{code:.40}` is not obeyed"));
    }
    rule
}
