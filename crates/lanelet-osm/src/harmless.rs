//! What a map may hold that no rule reads, and that changes nothing for a vehicle.

/// Names, heights, looks and bookkeeping.
const KEYS: [&str; 25] = [
    "area",
    "arrow",
    "color",
    "colour",
    "comment",
    "description",
    "ele",
    "elevation",
    "fms_lane_passable",
    "height",
    "intersection",
    "is_intersection",
    "lane_type",
    "left_marking",
    "mgrs_code",
    "name",
    "note",
    "qgis_fid",
    "region",
    "right_marking",
    "road_name",
    "road_surface",
    "speed_limit_mandatory",
    "traffic_light_id",
    "width",
];
/// A key that ends so is a rule for someone else.
const OTHERS: [&str; 2] = [":bicycle", ":pedestrian"];
/// The lamps of a light, and the signs that end a rule, whose line is read.
const ROLES: [&str; 2] = ["light_bulbs", "cancels"];

/// The types of way and node that are the road's edges, its paint, or the ends of its dashes.
const TYPES: [&str; 29] = [
    "",
    "arrow",
    "begin",
    "bike_marking",
    "curbstone",
    "dot",
    "end",
    "fence",
    "guard_rail",
    "hatched_road_markings",
    "intersection_area",
    "jersey_barrier",
    "light_bulbs",
    "line_thick",
    "line_thin",
    "no_obstacle_segmentation_area",
    "parking_lot",
    "parking_space",
    "pedestrian_marking",
    "pole",
    "rail",
    "road_border",
    "start",
    "stop_line",
    "virtual",
    "visualization",
    "wall",
    "zebra_marking",
    "zig-zag",
];
/// The subtypes of area that lie off the lanes.
const AREAS: [&str; 7] =
    ["building", "exit", "freespace", "parking", "traffic_island", "vegetation", "walkway"];

pub(crate) fn is_harmless_key(key: &str) -> bool {
    KEYS.contains(&key) || OTHERS.iter().any(|end| key.ends_with(end))
}

pub(crate) fn is_harmless_tag(key: &str, value: &str) -> bool {
    let is_off = matches!(key, "dynamic" | "fallback") && matches!(value, "no" | "false" | "0");
    is_harmless_key(key) || value.is_empty() || is_off
}

pub(crate) fn is_harmless_role(role: &str) -> bool {
    ROLES.contains(&role)
}

pub(crate) fn is_harmless_type(name: &str) -> bool {
    TYPES.contains(&name)
}

pub(crate) fn is_harmless_area(subtype: &str) -> bool {
    AREAS.contains(&subtype)
}
