//! From bytes to a tree of elements, and numbers from those. No entity is expanded.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use laneplan_sim::laneplan::Point;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::{Error, MAX_FILE_SIZE};

/// CommonRoad nests eight deep, and its elements take over 16 bytes each.
const MAX_DEPTH: usize = 32;
const MAX_ELEMENTS: usize = MAX_FILE_SIZE / 16;

#[derive(Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    line: usize,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<Element>,
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Element, Error> {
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
    let (mut reader, mut open) = (Reader::from_str(&text), Vec::<Element>::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted, mut elements) = (1, 0, 0);
    let cause = loop {
        let event = reader.read_event();
        let reached = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..reached].iter().filter(|&&byte| byte == b'\n').count();
        counted = reached;
        match event {
            Ok(Event::Start(tag)) if open.is_empty() && tag.name().0 != "commonRoad" => {
                break format!("not a CommonRoad scenario: it starts with <{:.40}>", tag.name().0);
            }
            Ok(Event::Start(tag)) if open.len() < MAX_DEPTH && elements < MAX_ELEMENTS => {
                open.push(Element::new(&tag, line));
                elements += 1;
            }
            Ok(Event::Start(_)) => {
                break "there are too many elements, or they are nested too deeply".into();
            }
            Ok(Event::Text(text)) => {
                open.last_mut().into_iter().for_each(|element| element.text += text.trim())
            }
            Ok(Event::End(_)) => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(element),
                (root, _) => return Ok(root.unwrap_or_default()),
            },
            Ok(Event::Eof) => break "the file is empty, cut off or not XML".into(),
            Ok(_) => {}
            Err(error) => break format!("{:.200}", error.to_string()),
        }
    };
    Err(Error::Malformed { line, cause })
}

impl Element {
    fn new(tag: &BytesStart<'_>, line: usize) -> Self {
        let mut attributes = tag.attributes();
        let attributes = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .map(|a| (a.key.0.into(), a.value.trim().into()));
        Self {
            name: tag.name().0.into(),
            line,
            attributes: attributes.collect(),
            ..Self::default()
        }
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Malformed { line: self.line, cause: format!("<{:.40}> {cause}", self.name) }
    }

    pub(crate) fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(crate) fn by_id<'a>(&'a self, name: &'a str) -> Result<BTreeMap<i64, &'a Self>, Error> {
        self.all(name).map(|element| Ok((element.id()?, element))).collect()
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub(crate) fn need(&self, name: &str) -> Result<&Self, Error> {
        self.find(name).ok_or_else(|| self.fault(format_args!("has no <{name}>")))
    }

    /// The text of the child `name`: empty without one.
    pub(crate) fn word(&self, name: &str) -> &str {
        self.find(name).map_or("", |child| &child.text)
    }

    pub(crate) fn attribute(&self, key: &str) -> &str {
        self.attributes
            .iter()
            .find(|attribute| attribute.0 == key)
            .map_or("", |attribute| &attribute.1)
    }

    /// The attribute `id`, or else `ref`.
    pub(crate) fn id(&self) -> Result<i64, Error> {
        let id = ["id", "ref"].into_iter().find_map(|key| self.attribute(key).parse::<u32>().ok());
        id.map(i64::from).ok_or_else(|| self.fault("has no whole number as its id or ref"))
    }

    pub(crate) fn number(&self, name: &str) -> Result<f64, Error> {
        let child = self.need(name)?;
        let number = child.text.parse().ok().filter(|number: &f64| number.abs() <= 1e8);
        number.ok_or_else(|| {
            child.fault(format_args!("holds `{:.40}`, not a number within 1e8", child.text))
        })
    }

    pub(crate) fn number_or(&self, name: &str, default: f64) -> Result<f64, Error> {
        self.find(name).map_or(Ok(default), |_| self.number(name))
    }

    /// The child `name`, which is exact or an interval.
    pub(crate) fn interval(&self, name: &str) -> Result<RangeInclusive<f64>, Error> {
        let value = self.need(name)?;
        let [from, to] = if value.find("exact").is_some() {
            ["exact"; 2]
        } else {
            ["intervalStart", "intervalEnd"]
        };
        Some(value.number(from)?..=value.number(to)?)
            .filter(|range| !range.is_empty())
            .ok_or_else(|| value.fault("ends before it starts"))
    }

    pub(crate) fn middle(&self, name: &str) -> Result<f64, Error> {
        self.interval(name).map(|range| range.start().midpoint(*range.end()))
    }

    pub(crate) fn point(&self) -> Result<Point, Error> {
        Ok(Point::new(self.number("x")?, self.number("y")?))
    }

    pub(crate) fn points(&self) -> Result<Vec<Point>, Error> {
        self.all("point").map(Self::point).collect()
    }
}
