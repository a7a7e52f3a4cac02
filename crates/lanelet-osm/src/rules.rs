//! What tags mean for a vehicle, by the rules of Lanelet2 and Autoware.

use lanelet_core::path_core::Sides;
use lanelet_core::{LaneletKind, PolygonKind, Rule, Turn};

use crate::document::Tags;

const KM_H: f64 = 1.0 / 3.6;
const MPH: f64 = 0.44704;

/// The subtypes of lanelet that are for cars, and those that are for others.
const FOR_CARS: [&str; 5] = ["", "road", "highway", "play_street", "exit"];
const FOR_OTHERS: [&str; 9] = [
    "bicycle_lane",
    "bus_lane",
    "crosswalk",
    "emergency_lane",
    "rail",
    "road_shoulder",
    "shared_walkway",
    "stairs",
    "walkway",
];

pub(crate) fn lanelet_kind(tags: &Tags<'_>) -> LaneletKind {
    let subtype = tags.peek("subtype").unwrap_or_default();
    if FOR_CARS.contains(&subtype) || FOR_OTHERS.contains(&subtype) {
        tags.mark_read("subtype");
    }
    let is_passable = if tags.0.iter().any(|tag| tag.key.starts_with("participant")) {
        tags.flag("participant:vehicle") == Some(true)
            && tags.flag("participant:vehicle:car") != Some(false)
    } else {
        FOR_CARS.contains(&subtype)
    };
    match subtype {
        _ if is_passable => LaneletKind::Road,
        "road_shoulder" => LaneletKind::Shoulder,
        "crosswalk" => LaneletKind::Crosswalk,
        _ => LaneletKind::Other,
    }
}

pub(crate) fn polygon_kind(tags: &Tags<'_>) -> Option<PolygonKind> {
    match tags.peek("type")? {
        "intersection_area" => Some(PolygonKind::IntersectionArea),
        "hatched_road_markings" => Some(PolygonKind::HatchedRoadMarkings),
        _ => None,
    }
}

pub(crate) fn turn(tags: &Tags<'_>) -> Option<Turn> {
    tags.read("turn_direction", |value| match value {
        "left" => Some(Turn::Left),
        "straight" => Some(Turn::Straight),
        "right" => Some(Turn::Right),
        _ => None,
    })
}

/// The rule of the sign with this code.
pub(crate) fn sign(code: &str) -> Option<Rule> {
    match code {
        "stop_sign" | "de206" | "usr1-1" => Some(Rule::StopSign),
        "de205" | "usr1-2" => Some(Rule::GiveWaySign),
        _ => None,
    }
}

pub(crate) fn is_two_way(tags: &Tags<'_>) -> bool {
    let flags = ["one_way", "one_way:vehicle:car", "one_way:vehicle"].map(|key| tags.flag(key));
    flags.into_iter().flatten().next() == Some(false)
}

/// Whether a way may be crossed towards its left and towards its right.
pub(crate) fn lane_change(tags: &Tags<'_>) -> Sides<bool> {
    let is_painted = matches!(tags.get("type"), Some("line_thin" | "line_thick"));
    let marking = if is_painted { tags.get("subtype") } else { None };
    let tagged = (tags.flag("lane_change:left"), tags.flag("lane_change:right"));
    let (left, right) = match (tags.flag("lane_change"), tagged) {
        (Some(both), _) => (both, both),
        (None, (None, None)) => (
            matches!(marking, Some("dashed" | "solid_dashed")),
            matches!(marking, Some("dashed" | "dashed_solid")),
        ),
        (None, (left, right)) => (left == Some(true), right == Some(true)),
    };
    Sides { left, right }
}

/// The limit, in m/s, of a lanelet that states none.
pub(crate) fn customary_speed(tags: &Tags<'_>) -> f64 {
    let location = tags
        .read("location", |name| ["urban", "nonurban", "private"].contains(&name).then_some(name));
    KM_H * match (tags.peek("subtype"), location) {
        (Some("highway"), _) => 130.0,
        (Some("play_street"), _) => 7.0,
        (_, Some("nonurban")) => 100.0,
        _ => 50.0,
    }
}

/// A speed such as `30`, `8 m/s` or the sign `de274-60`, in m/s. `None` if zero or unreadable.
pub(crate) fn speed(text: &str) -> Option<f64> {
    let text = match text {
        // Lanelet2 reads the signs that carry no number as the 30 km/h zone.
        "de274" | "de274_1" => "30",
        "de274_1-20" => "20",
        // The sign at the entry of a town.
        "de310" => "50",
        _ => text.strip_prefix("de274-").unwrap_or(text),
    };
    let units =
        [("km/h", KM_H), ("kmh", KM_H), ("kph", KM_H), ("mph", MPH), ("m/s", 1.0), ("mps", 1.0)];
    let with_unit =
        units.iter().find_map(|&(unit, factor)| Some((text.strip_suffix(unit)?, factor)));
    let (number, factor) = with_unit.unwrap_or((text, KM_H));
    let speed = number.trim().parse::<f64>().ok()? * factor;
    (speed.is_finite() && speed >= 1e-3).then_some(speed)
}
