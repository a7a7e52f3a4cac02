//! From bytes to a tree of elements, and numbers from those. No entity is expanded.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use laneplan_sim::laneplan::Point;
use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::{Error, MAX_FILE_SIZE};

/// CommonRoad nests eight deep, and its elements take over 16 bytes each.
const MAX_DEPTH: usize = 32;
const MAX_ELEMENTS: usize = MAX_FILE_SIZE / 16;

/// The elements in the file's order, each as 24 bytes that point into its text.
pub(crate) struct Tree<'a> {
    text: Cow<'a, str>,
    nodes: Vec<Node>,
}

struct Node {
    /// Its name and its attributes.
    tag: Range<u32>,
    text: Range<u32>,
    /// The index of the first node that is not inside it.
    end: u32,
    /// Whether a rule has asked for it. Any other ends in a warning, unless it is harmless.
    is_read: Cell<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Tree<'_>, Error> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(Error::TooLarge(bytes.len()));
    }
    // All that matters is ASCII, so any code page can be read as UTF-8.
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ => UTF_8,
    };
    let text = encoding.decode(bytes).0;
    let nodes = nodes(&text)
        .map_err(|(offset, cause)| Error::Malformed { line: line_at(&text, offset), cause })?;
    Ok(Tree { text, nodes })
}

/// At least one, or the offset of a fault with its cause.
fn nodes(text: &str) -> Result<Vec<Node>, (usize, String)> {
    let starts = text.as_bytes().windows(2).filter(|pair| pair[0] == b'<' && pair[1] != b'/');
    let mut nodes: Vec<Node> = Vec::with_capacity(starts.count().min(MAX_ELEMENTS));
    let mut open: Vec<usize> = Vec::new();
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let cause = loop {
        let start = reader.buffer_position() as u32;
        let event = reader.read_event();
        let end = reader.buffer_position() as u32;
        match event {
            Ok(Event::Start(tag)) if open.is_empty() && tag.name().0 != "commonRoad" => {
                break format!("not a CommonRoad scenario: it starts with <{:.40}>", tag.name().0);
            }
            Ok(Event::Start(tag)) if open.len() < MAX_DEPTH && nodes.len() < MAX_ELEMENTS => {
                open.push(nodes.len());
                let tag = start + 1..start + 1 + tag.len() as u32;
                nodes.push(Node { tag, text: 0..0, end: 0, is_read: Cell::new(false) });
            }
            Ok(Event::Start(_)) => {
                break "there are too many elements, or they are nested too deeply".into();
            }
            Ok(Event::Text(words)) if !words.trim().is_empty() => {
                if let Some(&index) = open.last() {
                    nodes[index].text = start..end;
                }
            }
            Ok(Event::End(_)) => {
                let count = nodes.len() as u32;
                if let Some(index) = open.pop() {
                    nodes[index].end = count;
                }
                if open.is_empty() && count > 0 {
                    return Ok(nodes);
                }
            }
            Ok(Event::Eof) => break "the file is empty, cut off or not XML".into(),
            Ok(_) => {}
            Err(error) => break format!("{:.200}", error.to_string()),
        }
    };
    Err((reader.buffer_position() as usize, cause))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

impl Tree<'_> {
    pub(crate) fn root(&self) -> Element<'_> {
        Element { tree: self, index: 0 }
    }

    fn slice(&self, span: &Range<u32>) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    pub(crate) fn name(self) -> &'a str {
        self.tree.slice(&self.node().tag).split_ascii_whitespace().next().unwrap_or_default()
    }

    pub(crate) fn text(self) -> &'a str {
        self.tree.slice(&self.node().text).trim()
    }

    pub(crate) fn is_read(self) -> bool {
        self.node().is_read.get()
    }

    /// The same, which counts as read from now on.
    pub(crate) fn read(self) -> Self {
        self.node().is_read.set(true);
        self
    }

    /// Counts all that is inside it as read, since it has been answered for as a whole.
    pub(crate) fn skip(self) {
        for node in &self.tree.nodes[self.index..self.node().end as usize] {
            node.is_read.set(true);
        }
    }

    pub(crate) fn fault(self, cause: impl std::fmt::Display) -> Error {
        let line = line_at(&self.tree.text, self.node().tag.start as usize);
        Error::Malformed { line, cause: format!("<{:.40}> {cause}", self.name()) }
    }

    /// Its children, left unread.
    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        let within = move |index: usize| {
            (index < self.node().end as usize).then_some(Self { index, ..self })
        };
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.node().end as usize)
        })
    }

    pub(crate) fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name).map(Self::read)
    }

    pub(crate) fn by_id(self, name: &str) -> Result<BTreeMap<i64, Self>, Error> {
        let mut found = BTreeMap::new();
        for element in self.all(name) {
            if found.insert(element.id()?, element).is_some() {
                return Err(element.fault("has the id of an earlier one"));
            }
        }
        Ok(found)
    }

    pub(crate) fn find(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    pub(crate) fn need(self, name: &str) -> Result<Self, Error> {
        self.find(name).ok_or_else(|| self.fault(format_args!("has no <{name}>")))
    }

    /// The text of the child `name`: empty without one.
    pub(crate) fn word(self, name: &str) -> &'a str {
        self.find(name).map_or("", Self::text)
    }

    pub(crate) fn attribute(self, key: &str) -> &'a str {
        let mut attributes = Attributes::new(self.tree.slice(&self.node().tag), self.name().len());
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        match attributes.find(|attribute| attribute.key.0 == key).map(|attribute| attribute.value) {
            Some(Cow::Borrowed(value)) => value.trim(),
            _ => "",
        }
    }

    /// The attribute `id`, or else `ref`.
    pub(crate) fn id(self) -> Result<i64, Error> {
        let id = ["id", "ref"].into_iter().find_map(|key| self.attribute(key).parse::<u32>().ok());
        id.map(i64::from).ok_or_else(|| self.fault("has no whole number as its id or ref"))
    }

    pub(crate) fn number(self, name: &str) -> Result<f64, Error> {
        let child = self.need(name)?;
        let number = child.text().parse().ok().filter(|number: &f64| number.abs() <= 1e8);
        number.ok_or_else(|| {
            child.fault(format_args!("holds `{:.40}`, not a number within 1e8", child.text()))
        })
    }

    pub(crate) fn number_or(self, name: &str, default: f64) -> Result<f64, Error> {
        self.find(name).map_or(Ok(default), |_| self.number(name))
    }

    /// The child `name`, which is exact or an interval.
    pub(crate) fn interval(self, name: &str) -> Result<RangeInclusive<f64>, Error> {
        let value = self.need(name)?;
        let [from, to] = if value.find("exact").is_some() {
            ["exact"; 2]
        } else {
            ["intervalStart", "intervalEnd"]
        };
        let range = value.number(from)?..=value.number(to)?;
        if range.is_empty() { Err(value.fault("ends before it starts")) } else { Ok(range) }
    }

    pub(crate) fn middle(self, name: &str) -> Result<f64, Error> {
        self.interval(name).map(|range| range.start().midpoint(*range.end()))
    }

    pub(crate) fn point(self) -> Result<Point, Error> {
        Ok(Point::new(self.number("x")?, self.number("y")?))
    }

    pub(crate) fn points(self) -> Result<Vec<Point>, Error> {
        self.all("point").map(Self::point).collect()
    }
}
