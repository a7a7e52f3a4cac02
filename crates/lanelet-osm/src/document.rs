//! The elements of an OSM file, before they mean anything.

use std::borrow::Cow;
use std::cell::Cell;

use lanelet_core::Id;

use crate::warning::Warnings;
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

/// A key and its value, trimmed and in lower case.
#[derive(Debug, PartialEq)]
pub(crate) struct Tag<'a> {
    pub key: Cow<'a, str>,
    pub value: Cow<'a, str>,
    /// Whether a rule has made sense of it. Any other ends in a warning, unless it is harmless.
    pub is_read: Cell<bool>,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tags<'a>(pub Vec<Tag<'a>>);

impl Tags<'_> {
    /// What `parse` makes of the last value of `key`. Only if that is something, the tag counts as read.
    pub(crate) fn read<'s, T>(
        &'s self,
        key: &str,
        parse: impl Fn(&'s str) -> Option<T>,
    ) -> Option<T> {
        let value = parse(self.peek(key)?)?;
        self.mark_read(key);
        Some(value)
    }

    /// Counts `key` as read, where it changes nothing.
    pub(crate) fn mark_read(&self, key: &str) {
        for tag in self.0.iter().filter(|tag| tag.key == key) {
            tag.is_read.set(true);
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.read(key, Some)
    }

    /// The value, with the tag left unread.
    pub(crate) fn peek(&self, key: &str) -> Option<&str> {
        self.0.iter().rev().find(|tag| tag.key == key).map(|tag| &*tag.value)
    }

    /// A yes or a no, in any of Lanelet2's spellings.
    pub(crate) fn flag(&self, key: &str) -> Option<bool> {
        self.read(key, |value| match value {
            "yes" | "true" | "1" => Some(true),
            "no" | "false" | "0" => Some(false),
            _ => None,
        })
    }

    /// A number within `range`.
    pub(crate) fn number(&self, key: &str, range: std::ops::RangeInclusive<f64>) -> Option<f64> {
        self.read(key, |value| value.parse().ok().filter(|number| range.contains(number)))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Member<'a> {
    pub kind: ElementKind,
    pub id: Id,
    pub role: Cow<'a, str>,
    /// As [`Tag::is_read`].
    pub is_read: Cell<bool>,
}

/// A way, which has nodes; a relation, which has members; or a node with tags beyond its place.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Group<'a> {
    pub id: Id,
    pub nodes: Vec<Id>,
    pub members: Vec<Member<'a>>,
    pub tags: Tags<'a>,
}

impl Group<'_> {
    /// Counts the ways and nodes with `role` as read, where they change nothing.
    pub(crate) fn mark_read(&self, role: &str) {
        for member in self
            .members
            .iter()
            .filter(|member| member.role == role && member.kind != ElementKind::Relation)
        {
            member.is_read.set(true);
        }
    }

    pub(crate) fn members(&self, kind: ElementKind, role: &str) -> impl Iterator<Item = Id> {
        let members = self.members.iter().filter(move |m| m.kind == kind && m.role == role);
        members.inspect(|member| member.is_read.set(true)).map(|member| member.id)
    }
}

/// Each list is in order of id once the file has been read.
#[derive(Debug, Default)]
pub(crate) struct Document<'a> {
    pub nodes: Vec<Node>,
    /// Those of the nodes that have further tags.
    pub tagged_nodes: Vec<Group<'a>>,
    pub ways: Vec<Group<'a>>,
    pub relations: Vec<Group<'a>>,
    /// The place of the file's first node that has one.
    pub first_place: Option<Origin>,
}

impl<'a> Document<'a> {
    /// One document of several. Where two tiles differ on an element, the first holds.
    pub(crate) fn merged(mut tiles: Vec<Self>, warnings: &mut Warnings) -> Self {
        if tiles.len() == 1 {
            return tiles.swap_remove(0);
        }
        let mut whole = Self::default();
        for tile in tiles {
            whole.nodes.extend(tile.nodes);
            whole.tagged_nodes.extend(tile.tagged_nodes);
            whole.ways.extend(tile.ways);
            whole.relations.extend(tile.relations);
            whole.first_place = whole.first_place.or(tile.first_place);
        }
        let bits = |node: &Node| {
            [node.latitude, node.longitude, node.local[0], node.local[1], node.height]
                .map(f64::to_bits)
        };
        whole.sort(|a, b| bits(a) == bits(b), |a, b| a == b, warnings);
        whole
    }

    /// Orders the elements by id. Of two with one id the first stays, with a warning unless it is a mere repeat.
    pub(crate) fn sort(
        &mut self,
        same_node: impl Fn(&Node, &Node) -> bool,
        same_group: impl Fn(&Group<'a>, &Group<'a>) -> bool,
        warnings: &mut Warnings,
    ) {
        sort(&mut self.nodes, |node| node.id, same_node, ElementKind::Node, warnings);
        sort(&mut self.tagged_nodes, |node| node.id, |_, _| true, ElementKind::Node, warnings);
        sort(&mut self.ways, |way| way.id, &same_group, ElementKind::Way, warnings);
        sort(
            &mut self.relations,
            |relation| relation.id,
            &same_group,
            ElementKind::Relation,
            warnings,
        );
    }

    pub(crate) fn natural_projection(&self) -> Projection {
        let is_local = |node: &Node| node.local.iter().all(|value| !value.is_nan());
        let mut in_ways =
            self.ways.iter().flat_map(|way| &way.nodes).filter_map(|&id| self.node(id)).peekable();
        let all_local =
            self.nodes.iter().all(is_local) || (in_ways.peek().is_some() && in_ways.all(is_local));
        match self.first_place {
            Some(origin) if !all_local => Projection::LocalCartesianUtm(origin),
            _ => Projection::Local,
        }
    }

    pub(crate) fn node(&self, id: Id) -> Option<&Node> {
        self.nodes.binary_search_by_key(&id, |node| node.id).ok().map(|index| &self.nodes[index])
    }

    pub(crate) fn has(&self, kind: ElementKind, id: Id) -> bool {
        if kind == ElementKind::Node {
            self.node(id).is_some()
        } else {
            self.group(kind, id).is_some()
        }
    }

    pub(crate) fn groups(&self, kind: ElementKind) -> &[Group<'a>] {
        match kind {
            ElementKind::Node => &self.tagged_nodes,
            ElementKind::Way => &self.ways,
            ElementKind::Relation => &self.relations,
        }
    }

    pub(crate) fn group(&self, kind: ElementKind, id: Id) -> Option<&Group<'a>> {
        let groups = self.groups(kind);
        groups.binary_search_by_key(&id, |group| group.id).ok().map(|index| &groups[index])
    }
}

fn sort<T>(
    elements: &mut Vec<T>,
    id: impl Fn(&T) -> Id,
    is_same: impl Fn(&T, &T) -> bool,
    kind: ElementKind,
    warnings: &mut Warnings,
) {
    elements.sort_by_key(&id);
    elements.dedup_by(|later, first| {
        let is_repeat = id(later) == id(first);
        if is_repeat && !is_same(later, first) {
            warnings.skip(kind, id(later), "an earlier element has the same id");
        }
        is_repeat
    });
}
