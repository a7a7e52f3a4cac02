//! What is not obeyed, grouped by its kind, with the ids of the elements.

use std::collections::{BTreeMap, BTreeSet};

use laneplan_sim::laneplan::lanelet_core::Id;

use crate::xml::Element;

/// The most kinds of warning that are kept.
const MOST_KINDS: usize = 1000;
/// Elements that are no rule: notes on the file, where a sign hangs, and what follows from the rest.
const HARMLESS: [&str; 12] = [
    "crossing",
    "incomingLanelet",
    "initialSignalState",
    "isLeftOf",
    "lineMarking",
    "location",
    "position",
    "scenarioTags",
    "signalSeries",
    "tags",
    "virtual",
    "z",
];
/// Of a state, only the place, the heading and the time count: an obstacle's speed follows from those.
const STATES: [&str; 2] = ["initialState", "state"];

#[derive(Debug, Clone, Default)]
pub(crate) struct Warnings(BTreeMap<String, BTreeSet<Id>>);

impl Warnings {
    pub(crate) fn add(&mut self, message: impl Into<String>, id: Id) {
        let message = if self.0.len() < MOST_KINDS {
            message.into()
        } else {
            "further kinds are not listed".into()
        };
        self.0.entry(message).or_default().insert(id);
    }

    pub(crate) fn extend(&mut self, other: Self) {
        for (message, ids) in other.0 {
            self.0.entry(message).or_default().extend(ids);
        }
    }

    /// Names every element that no rule has asked for, unless it is harmless, by the id of the one that holds it.
    pub(crate) fn add_unread(&mut self, parent: Element<'_>, id: Id) {
        for child in parent.children() {
            let id = child.attribute("id").parse().unwrap_or(id);
            if child.is_read() {
                self.add_unread(child, id);
            } else if !HARMLESS.contains(&child.name()) && !STATES.contains(&parent.name()) {
                self.add(
                    format!("<{:.40}> in <{:.40}> is ignored", child.name(), parent.name()),
                    id,
                );
            }
        }
    }

    /// One line for each kind. The ids `on_route` come first in it, and the lines that have any come first.
    pub(crate) fn lines(self, on_route: &BTreeSet<Id>) -> Vec<String> {
        let mut lines = Vec::new();
        for (message, ids) in self.0 {
            let (near, far): (Vec<Id>, Vec<Id>) =
                ids.into_iter().partition(|id| on_route.contains(id));
            let ids: Vec<String> = near.iter().chain(&far).map(Id::to_string).collect();
            lines.push((near.is_empty(), format!("{message}: {}", ids.join(", "))));
        }
        lines.sort();
        lines.into_iter().map(|(_, line)| line).collect()
    }
}
