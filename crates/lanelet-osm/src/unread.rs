//! Naming whatever no rule has read, unless it is known to be harmless.

use std::collections::BTreeSet;

use lanelet_core::{Id, Map};

use crate::document::{Document, Group};
use crate::harmless::{is_harmless_role, is_harmless_tag, is_harmless_type};
use crate::warning::Warnings;
use crate::ways::Ways;
use crate::{ElementKind, loose};

/// The roles of members that a rule may name without reading them.
const NAMED_ONLY: [&str; 4] = ["refers", "right_of_way", "yield", "cancel_line"];
/// The types of way that mean something to a lane which they cross.
const IN_THE_WAY: [&str; 5] = ["fence", "guard_rail", "jersey_barrier", "stop_line", "wall"];

/// The tags and members of a relation that has been read.
pub(crate) fn in_relation(document: &Document<'_>, relation: &Group<'_>, warnings: &mut Warnings) {
    in_tags(ElementKind::Relation, relation, &[], warnings);
    for member in &relation.members {
        if is_harmless_role(&member.role) {
            continue;
        }
        // What needs any other member has said so already.
        if NAMED_ONLY.contains(&&*member.role) && !document.has(member.kind, member.id) {
            let message = format_args!("a member with the role `{}` is missing", member.role);
            warnings.add(ElementKind::Relation, Some(relation.id), message);
        } else if !member.is_read.get() {
            let message = format_args!("the member with the role `{:.40}` is ignored", member.role);
            warnings.add(ElementKind::Relation, Some(relation.id), message);
        }
    }
}

/// The ways and nodes. The type of one that is `answered_for` is its relation's business.
pub(crate) fn in_ways_and_nodes(
    document: &Document<'_>,
    answered_for: &BTreeSet<(ElementKind, Id)>,
    warnings: &mut Warnings,
) {
    for kind in [ElementKind::Way, ElementKind::Node] {
        for group in document.groups(kind) {
            let name = group.tags.peek("type").unwrap_or_default();
            if is_harmless_type(name) || answered_for.contains(&(kind, group.id)) {
                in_tags(kind, group, &["type", "subtype"], warnings);
            } else {
                warnings.add(
                    kind,
                    Some(group.id),
                    format_args!("{} is not obeyed", described(group)),
                );
            }
        }
    }
}

/// The barriers, and the stop lines that no rule has `answered_for`, which lie across a lane.
pub(crate) fn across_lanes(
    ways: &Ways<'_>,
    map: &Map,
    answered_for: &BTreeSet<(ElementKind, Id)>,
    warnings: &mut Warnings,
) {
    for way in &ways.document.ways {
        let name = way.tags.peek("type").unwrap_or_default();
        if IN_THE_WAY.contains(&name)
            && !answered_for.contains(&(ElementKind::Way, way.id))
            && ways.flat(way.id).is_ok_and(|line| loose::crosses_a_lane(map, &line, ways))
        {
            warnings.add(
                ElementKind::Way,
                Some(way.id),
                format_args!("the `{name}` across a lane is not obeyed"),
            );
        }
    }
}

/// Its type and subtype.
pub(crate) fn described(group: &Group<'_>) -> String {
    match ["type", "subtype"].map(|key| group.tags.peek(key).unwrap_or_default()) {
        [name, ""] => format!("the type `{name:.40}`"),
        [name, subtype] => format!("the type `{name:.40}` with the subtype `{subtype:.40}`"),
    }
}

fn in_tags(kind: ElementKind, group: &Group<'_>, known: &[&str], warnings: &mut Warnings) {
    for tag in group.tags.0.iter().filter(|tag| !tag.is_read.get()) {
        if is_harmless_tag(&tag.key, &tag.value) || known.contains(&&*tag.key) {
            continue;
        }
        // Numbers differ from element to element, and would keep their warnings apart.
        let value = if tag.value.parse::<f64>().is_ok() { "" } else { &tag.value };
        let sign = if value.is_empty() { "" } else { "=" };
        let message = format_args!("the tag `{:.40}{sign}{value:.40}` is ignored", tag.key);
        warnings.add(kind, Some(group.id), message);
    }
}
