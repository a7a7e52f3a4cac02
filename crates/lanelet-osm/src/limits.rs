//! A lanelet's speed limit, from its tags and its signs.

use lanelet_core::{Lanelet, SpeedZone};

use crate::document::{Group, Tags};
use crate::ways::Ways;
use crate::{ElementKind, rules};

/// The tags that give a car's limit, the most particular first.
const KEYS: [&str; 3] = ["speed_limit:vehicle:car", "speed_limit:vehicle", "speed_limit"];

/// Gives `lanelet` the limit of the first of `signs` that always holds, or else that of its `tags`.
/// A sign that holds only at times can lower that, and never lifts it.
pub(crate) fn set<'a>(
    lanelet: &mut Lanelet,
    tags: &Tags<'_>,
    signs: &[&'a Group<'a>],
    ways: &Ways<'a>,
    warn: &mut impl FnMut(String),
) {
    let tagged = KEYS.map(|key| tags.get(key)).into_iter().flatten().next();
    let customary = rules::customary_speed(tags);
    let (dynamic, fixed): (Vec<&Group<'_>>, Vec<_>) =
        signs.iter().partition(|sign| sign.tags.flag("dynamic") == Some(true));
    let mut speed_of = |text: &str| {
        let speed = rules::speed(text);
        if speed.is_none() {
            warn(format!(
                "its speed limit `{text:.40}` is zero or unreadable, and counts as unknown"
            ));
        }
        speed
    };
    let stated = fixed.first().map(|sign| ways.lowest_limit(sign)).or(tagged);
    lanelet.speed_limit = stated.map_or(Some(customary), &mut speed_of);
    for speed in dynamic.into_iter().filter_map(|sign| speed_of(ways.lowest_limit(sign))) {
        lanelet.speed_limit = Some(speed.min(lanelet.speed_limit.unwrap_or(customary)));
    }

    let Some((first, later)) = fixed.split_first() else { return };
    let limit = lanelet.speed_limit.unwrap_or(customary);
    let lines = |sign: &Group<'_>, role: &str| -> Vec<_> {
        sign.members(ElementKind::Way, role).filter_map(|id| ways.flat(id).ok()).collect()
    };
    for sign in later {
        let Some(speed) = rules::speed(ways.lowest_limit(sign)).filter(|&speed| speed < limit)
        else {
            continue;
        };
        let from = lines(sign, "ref_line");
        if from.is_empty() {
            warn(
                "it lists several speed limits, and the first holds although another is lower"
                    .into(),
            );
        }
        lanelet.speed_zones.extend(from.into_iter().map(|line| SpeedZone::new(speed, line, false)));
    }
    // Before a sign's line, and beyond the line that ends it, the lanelet's own limit holds if it is lower.
    let own = tagged.and_then(rules::speed).unwrap_or(customary);
    if own < limit {
        for (role, is_before) in [("ref_line", true), ("cancel_line", false)] {
            lanelet.speed_zones.extend(
                lines(first, role).into_iter().map(|line| SpeedZone::new(own, line, is_before)),
            );
        }
    }
}
