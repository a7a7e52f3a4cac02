//! The names that variants have in files and logs, which the other languages use too.

use laneplan::Effect;
use serde::Serialize;
use yaml_serde::{Value, to_value};

/// The name of a variant with no fields. It is empty for any other value.
///
/// ```
/// use laneplan_files::laneplan::{Effect, StopReason};
///
/// assert_eq!(laneplan_files::name_of(StopReason::TrafficLight), "traffic_light");
/// assert_eq!(laneplan_files::effect_names(Effect::Stop(StopReason::Goal)), ["stop", "goal"]);
/// ```
pub fn name_of(variant: impl Serialize) -> String {
    text(&to_value(variant).unwrap_or_default())
}

/// The name of what the vehicle does, and that of its reason.
pub fn effect_names(effect: Effect) -> [String; 2] {
    let parts = to_value(effect).unwrap_or_default();
    ["effect", "reason"].map(|key| text(&parts[key]))
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}
