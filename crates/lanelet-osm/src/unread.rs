//! Naming whatever no rule has read, unless it is known to be harmless.

use std::collections::BTreeSet;

use lanelet_core::Id;

use crate::ElementKind;
use crate::document::{Document, Group};
use crate::harmless::{is_harmless_role, is_harmless_tag, is_harmless_type};
use crate::warning::Warnings;

/// The tags and members of a relation that has been read.
pub(crate) fn in_relation(relation: &Group<'_>, warnings: &mut Warnings) {
    in_tags(ElementKind::Relation, relation, &[], warnings);
    for member in &relation.members {
        if !member.is_read.get() && !is_harmless_role(&member.role) {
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
