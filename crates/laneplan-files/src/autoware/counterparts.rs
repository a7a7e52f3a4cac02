//! The keys of Autoware's that mean the same as one of laneplan's.

use yaml_serde::Value;

/// Keys with the same name in both, by their prefix.
#[rustfmt::skip]
const SAME: &[(&str, &[&str])] = &[
    ("no_drivable_lane.", &["stop_margin"]),
    ("avoidance.", &[
        "resample_interval_for_planning", "use_intersection_areas", "use_hatched_road_markings",
    ]),
    ("avoidance.target_object.", &[
        "lower_distance_for_polygon_expansion", "upper_distance_for_polygon_expansion",
    ]),
    ("avoidance.target_filtering.", &["object_check_goal_distance"]),
    ("avoidance.safety_check.", &[
        "enable", "check_current_lane", "check_shift_side_lane",
        "check_other_side_lane", "check_unavoidable_object", "check_other_object",
        "check_all_predicted_path", "safety_check_backward_distance", "time_resolution",
    ]),
    ("avoidance.avoidance.lateral.", &["max_right_shift_length", "max_left_shift_length"]),
    ("avoidance.avoidance.longitudinal.", &[
        "min_prepare_distance", "min_slow_down_speed", "buf_slow_down_speed",
    ]),
    ("avoidance.stop.", &["max_distance", "stop_buffer"]),
    ("avoidance.constraints.longitudinal.", &[
        "nominal_deceleration", "nominal_jerk", "max_deceleration",
        "max_jerk", "max_acceleration",
    ]),
];

/// Autoware's name, and laneplan's.
#[rustfmt::skip]
const RENAMED: &[(&str, &str)] = &[
    ("max_vel", "speed_profile.max_speed"),
    ("normal.max_acc", "speed_profile.acceleration"),
    ("normal.max_jerk", "speed_profile.jerk"),
    ("limit.max_jerk", "speed_profile.max_jerk"),
    ("lateral_acceleration_limits", "speed_profile.max_lateral_acceleration"),
    ("turn_signal_intersection_search_distance", "traffic_rules.turn_signal_distance"),
    ("drivable_area_left_bound_offset", "drivable_area.drivable_area_left_bound_offset"),
    ("drivable_area_right_bound_offset", "drivable_area.drivable_area_right_bound_offset"),
    ("elastic_band.common.num_points", "elastic_band.num_points"),
    ("elastic_band.common.delta_arc_length", "elastic_band.delta_arc_length"),
    ("elastic_band.clearance.clearance_for_smooth", "elastic_band.clearance_for_smooth"),
    ("elastic_band.weight.smooth_weight", "elastic_band.smooth_weight"),
    ("elastic_band.weight.lat_error_weight", "elastic_band.lat_error_weight"),
    ("mpt.common.num_points", "mpt.num_points"),
    ("mpt.common.delta_arc_length", "mpt.delta_arc_length"),
    ("mpt.clearance.soft_clearance_from_road", "mpt.soft_clearance_from_road"),
    ("common.vehicle_stop_margin_outside_drivable_area", "mpt.stop_margin"),
    ("avoidance.target_filtering.max_compensation_time", "avoidance.target_filtering.object_last_seen_threshold"),
    ("avoidance.target_filtering.detection_area.max_forward_distance", "avoidance.target_filtering.object_check_forward_distance"),
    ("avoidance.target_filtering.detection_area.backward_distance", "avoidance.target_filtering.object_check_backward_distance"),
    ("avoidance.target_filtering.parked_vehicle.th_shiftable_ratio", "avoidance.target_filtering.object_check_shiftable_ratio"),
    ("avoidance.target_filtering.parked_vehicle.min_road_shoulder_width", "avoidance.target_filtering.object_check_min_road_shoulder_width"),
    ("avoidance.safety_check.hysteresis_factor_expand_rate", "avoidance.safety_check.safety_check_hysteresis_factor"),
    ("avoidance.avoidance.lateral.th_avoid_execution", "avoidance.avoidance.lateral.lateral_execution_threshold"),
    ("avoidance.avoidance.lateral.th_small_shift_length", "avoidance.avoidance.lateral.lateral_small_shift_threshold"),
    ("avoidance.avoidance.lateral.hard_drivable_bound_margin", "avoidance.avoidance.lateral.road_shoulder_safety_margin"),
    ("avoidance.avoidance.longitudinal.max_prepare_time", "avoidance.avoidance.longitudinal.prepare_time"),
    ("avoidance.avoidance.longitudinal.nominal_avoidance_speed", "avoidance.avoidance.longitudinal.min_nominal_avoidance_speed"),
    ("avoidance.cancel.enable", "avoidance.enable_update_path_when_object_is_gone"),
    ("avoidance.yield.enable", "avoidance.enable_yield_maneuver"),
    ("avoidance.yield.enable_during_shifting", "avoidance.enable_yield_maneuver_during_shifting"),
    ("avoidance.constraints.lateral.max_accel_values", "avoidance.constraints.lateral.max_lateral_acceleration"),
    ("avoidance.constraints.lateral.min_jerk_values.avoid", "avoidance.constraints.lateral.nominal_lateral_jerk"),
    ("avoidance.constraints.lateral.max_jerk_values", "avoidance.constraints.lateral.max_lateral_jerk"),
];

/// The same, for each class under `avoidance.target_object`.
const OF_CLASS: &[(&str, &str)] = &[
    ("th_moving_speed", "moving_speed_threshold"),
    ("th_moving_time", "moving_time_threshold"),
    ("longitudinal_margin", "safety_buffer_longitudinal"),
    ("lateral_margin.soft_margin", "avoid_margin_lateral"),
    ("lateral_margin.hard_margin", "safety_buffer_lateral"),
    ("max_expand_ratio", "max_expand_ratio"),
    ("envelope_buffer_margin", "envelope_buffer_margin"),
];

/// The parameters that one key sets, or why its value cannot be used.
type Settings = Result<Vec<(String, Value)>, String>;

/// `None` for a key with no counterpart. Both optimisers have `replan`, and only MPT's carries over.
pub(super) fn counterpart(key: &str, value: &Value, is_mpt: bool) -> Option<Settings> {
    let negated = || value.as_f64().map_or_else(|| value.clone(), |number| (-number).into());
    let (name, value) = match key {
        "avoidance.use_lane_type" => return Some(lanes(value)),
        "normal.min_acc" => ("speed_profile.deceleration".into(), negated()),
        "limit.min_acc" => ("speed_profile.max_deceleration".into(), negated()),
        "replan.max_ego_moving_dist" | "replan.max_delta_time_sec" if is_mpt => {
            (format!("mpt.{key}"), value.clone())
        }
        _ => (name_for(key)?, value.clone()),
    };
    Some(match value {
        Value::Null => Err("it has no value".into()),
        Value::Sequence(table) => match &table[..] {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                Ok(vec![(name, first.clone())])
            }
            _ => Err(format!("it varies with speed, and {name} is one number")),
        },
        value => Ok(vec![(name, value)]),
    })
}

fn name_for(key: &str) -> Option<String> {
    if has_same_name(key) {
        Some(key.into())
    } else if let Some(class) = key.strip_prefix("avoidance.target_filtering.target_type.") {
        Some(format!("avoidance.target_object.{class}.is_target"))
    } else if let Some(rest) = key.strip_prefix("avoidance.target_object.") {
        let (class, name) = rest.split_once('.')?;
        Some(format!("avoidance.target_object.{class}.{}", renamed(OF_CLASS, name)?))
    } else {
        renamed(RENAMED, key).map(String::from)
    }
}

fn has_same_name(key: &str) -> bool {
    let Some(dot) = key.rfind('.') else { return false };
    let (prefix, name) = key.split_at(dot + 1);
    SAME.iter().any(|(own, names)| *own == prefix && names.contains(&name))
}

fn renamed(table: &[(&str, &'static str)], key: &str) -> Option<&'static str> {
    table.iter().find(|(theirs, _)| *theirs == key).map(|&(_, ours)| ours)
}

fn lanes(value: &Value) -> Settings {
    let (adjacent, opposite) = match value.as_str() {
        Some("current_lane") => (false, false),
        Some("same_direction_lane") => (true, false),
        Some("opposite_direction_lane") => (true, true),
        _ => {
            return Err(
                "it is not current_lane, same_direction_lane or opposite_direction_lane".into()
            );
        }
    };
    Ok(vec![
        ("avoidance.use_adjacent_lane".into(), adjacent.into()),
        ("avoidance.use_opposite_lane".into(), opposite.into()),
    ])
}
