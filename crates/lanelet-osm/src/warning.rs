//! What does not end the reading, grouped by what is wrong.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use lanelet_core::{Id, Route};

/// Warnings kept, so that a file full of faults takes bounded memory.
const MOST_WARNINGS: usize = 1000;

/// The three kinds of OSM element. Each has its own ids.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ElementKind {
    /// A point.
    Node,
    /// A line or a polygon.
    Way,
    /// A lanelet or a regulatory element.
    Relation,
}

/// Something that was left out, read in part, or is not obeyed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of the element.
    pub kind: ElementKind,
    /// Its id, unless that could not be read.
    pub id: Option<Id>,
    /// The other elements of which the same is true.
    pub others: Vec<Id>,
    /// What is wrong, and what was done about it.
    pub message: String,
    /// Each of its elements with each lanelet that it bears on.
    pub(crate) lanelets: Vec<(Id, Id)>,
}

impl Warning {
    /// The ids of all its elements.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.id.iter().chain(&self.others).copied()
    }

    /// The same for only those of its elements that bear on a lanelet of `route`, if there are any.
    pub fn on(&self, route: &Route) -> Option<Self> {
        let steps = route.legs().iter().flat_map(Route::steps);
        let own: BTreeSet<Id> = steps.map(|step| step.lane.id).collect();
        let lanelets: Vec<_> =
            self.lanelets.iter().filter(|(_, lanelet)| own.contains(lanelet)).copied().collect();
        let mut ids: Vec<Id> = lanelets.iter().map(|&(id, _)| id).collect();
        ids.dedup();
        let (&id, others) = ids.split_first()?;
        Some(Self {
            kind: self.kind,
            id: Some(id),
            others: others.into(),
            message: self.message.clone(),
            lanelets,
        })
    }
}

/// With a precision, it lists no more than that many ids.
impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            ElementKind::Node => "node",
            ElementKind::Way => "way",
            ElementKind::Relation => "relation",
        })?;
        let mut separator = if self.others.is_empty() { " " } else { "s " };
        let mut ids = self.ids();
        for id in ids.by_ref().take(f.precision().unwrap_or(usize::MAX)) {
            write!(f, "{separator}{id}")?;
            separator = ", ";
        }
        match ids.count() {
            0 => write!(f, ": {}", self.message),
            more => write!(f, " and {more} more: {}", self.message),
        }
    }
}

#[derive(Default)]
pub(crate) struct Warnings {
    list: Vec<Warning>,
    /// The index of each that further elements can join.
    groups: BTreeMap<(ElementKind, String), usize>,
}

impl Warnings {
    pub(crate) fn add(&mut self, kind: ElementKind, id: Option<Id>, message: impl fmt::Display) {
        let key = (kind, message.to_string());
        if let Some(id) = id
            && let Some(&index) = self.groups.get(&key)
        {
            let warning = &mut self.list[index];
            if warning.others.last().or(warning.id.as_ref()) != Some(&id) {
                warning.others.push(id);
            }
            return;
        }
        let message = match self.list.len() {
            ..MOST_WARNINGS => key.1.clone(),
            MOST_WARNINGS => format!("{message}; further warnings are not listed"),
            _ => return,
        };
        if id.is_some() {
            self.groups.insert(key, self.list.len());
        }
        self.list.push(Warning { kind, id, others: Vec::new(), message, lanelets: Vec::new() });
    }

    pub(crate) fn skip(&mut self, kind: ElementKind, id: Id, cause: impl fmt::Display) {
        self.add(kind, Some(id), format_args!("left out: {cause}"));
    }

    /// All of them, each element with the lanelets that `bears_on` gives for it.
    pub(crate) fn placed(mut self, bears_on: impl Fn(ElementKind, Id) -> Vec<Id>) -> Vec<Warning> {
        for warning in &mut self.list {
            let pairs =
                |id: Id| bears_on(warning.kind, id).into_iter().map(move |lanelet| (id, lanelet));
            warning.lanelets = warning.ids().flat_map(pairs).collect();
        }
        self.list
    }
}
