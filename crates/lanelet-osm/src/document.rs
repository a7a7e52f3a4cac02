//! The elements of an OSM file, before they mean anything.

use std::borrow::Cow;

use lanelet_core::Id;

use crate::{ElementKind, Origin, Projection};

/// A node. A coordinate that is missing or unreadable is NaN.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub id: Id,
    pub latitude: f64,
    pub longitude: f64,
    pub local: [f64; 2],
    pub height: f64,
}

/// Keys and values, trimmed and in lower case.
#[derive(Debug, Default)]
pub(crate) struct Tags<'a>(pub Vec<(Cow<'a, str>, Cow<'a, str>)>);

impl Tags<'_> {
    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().rev().find(|tag| tag.0 == key).map(|tag| &*tag.1)
    }

    /// A yes or a no, in any of Lanelet2's spellings.
    pub(crate) fn flag(&self, key: &str) -> Option<bool> {
        match self.get(key)? {
            "yes" | "true" | "1" => Some(true),
            "no" | "false" | "0" => Some(false),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Member<'a> {
    pub kind: ElementKind,
    pub id: Id,
    pub role: Cow<'a, str>,
}

/// A way, which has nodes, or a relation, which has members.
#[derive(Debug, Default)]
pub(crate) struct Group<'a> {
    pub id: Id,
    pub nodes: Vec<Id>,
    pub members: Vec<Member<'a>>,
    pub tags: Tags<'a>,
}

impl Group<'_> {
    pub(crate) fn members(&self, kind: ElementKind, role: &str) -> impl Iterator<Item = Id> {
        self.members
            .iter()
            .filter(move |m| m.kind == kind && m.role == role)
            .map(|member| member.id)
    }
}

/// Each list is in order of id once the file has been read.
#[derive(Debug, Default)]
pub(crate) struct Document<'a> {
    pub nodes: Vec<Node>,
    pub ways: Vec<Group<'a>>,
    pub relations: Vec<Group<'a>>,
    /// The place of the file's first node that has one.
    pub first_place: Option<Origin>,
}

impl<'a> Document<'a> {
    pub(crate) fn natural_projection(&self) -> Projection {
        let all_local =
            self.nodes.iter().all(|node| node.local.iter().all(|value| !value.is_nan()));
        match self.first_place {
            Some(origin) if !all_local => Projection::LocalCartesianUtm(origin),
            _ => Projection::Local,
        }
    }

    pub(crate) fn node(&self, id: Id) -> Option<&Node> {
        self.nodes.binary_search_by_key(&id, |node| node.id).ok().map(|index| &self.nodes[index])
    }

    pub(crate) fn relation(&self, id: Id) -> Option<&Group<'a>> {
        self.relations
            .binary_search_by_key(&id, |group| group.id)
            .ok()
            .map(|index| &self.relations[index])
    }
}
