//! From XML text to OSM elements.
//!
//! A document type declaration is skipped, and only XML's own five entities and character
//! references are expanded, so a file can neither grow nor reach outside itself.

use std::borrow::Cow;
use std::io::BufRead;

use lanelet_core::Id;
use quick_xml::events::attributes::{Attribute, Attributes};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::document::{Document, Group, Member, Node, Tag, Tags};
use crate::harmless::is_harmless_key;
use crate::warning::Warnings;
use crate::{ElementKind, Error, Origin, deleted};

/// OSM nests three deep.
const MAX_DEPTH: usize = 32;
/// Tags on one element. They are searched in turn, and real elements have a dozen.
const MAX_TAGS: usize = 256;

pub(crate) fn parse<'a>(text: &'a str, warnings: &mut Warnings) -> Result<Document<'a>, Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().trim_text_start = true;
    let mut parser =
        Parser { document: Document::default(), open: None, depth: 0, has_root: false, warnings };
    let fail = |offset: usize, cause: String| {
        let before = &text.as_bytes()[..offset.min(text.len())];
        Error::Syntax { line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(), cause }
    };
    // After text, the reader counts on a tag coming next.
    let mut is_after_tag = false;
    // Every event but the last consumes input.
    for _ in 0..=text.len() {
        if parser.depth == 1 && is_after_tag {
            let length = deleted::run_length(reader.get_ref());
            reader.stream().consume(length);
        }
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        is_after_tag = matches!(event, Ok(Event::Start(_) | Event::Empty(_) | Event::End(_)));
        // The inside of a tag as a slice of the file, so that its values outlive the event.
        let inside = |tag: &BytesStart<'_>, closing: &str| {
            let end = (reader.buffer_position() as usize).saturating_sub(closing.len());
            text.get(end.saturating_sub(tag.len())..end).unwrap_or_default()
        };
        let outcome = match event {
            Ok(Event::Start(tag)) => parser.open(inside(&tag, ">"), tag.name().0.len()),
            Ok(Event::Empty(tag)) => {
                parser.open(inside(&tag, "/>"), tag.name().0.len()).map(|()| parser.close())
            }
            Ok(Event::End(_)) => {
                parser.close();
                Ok(())
            }
            Ok(Event::Eof) => break,
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Syntax(error)) => {
                Err(format!("the file is cut off or is not XML: {error}"))
            }
            Err(error) => Err(error.to_string()),
        };
        outcome.map_err(|cause| {
            let blanks = text.bytes().skip(start).take_while(u8::is_ascii_whitespace).count();
            fail(start + blanks, cause)
        })?;
    }
    parser.finish(text).map_err(|(offset, cause)| fail(offset, cause.into()))
}

/// The element whose children are being read.
enum Open<'a> {
    Node(Node, Tags<'a>),
    Group(ElementKind, Group<'a>),
}

struct Parser<'a, 'w> {
    document: Document<'a>,
    open: Option<Open<'a>>,
    depth: usize,
    has_root: bool,
    warnings: &'w mut Warnings,
}

impl<'a> Parser<'a, '_> {
    fn open(&mut self, tag: &'a str, name_length: usize) -> Result<(), String> {
        let name = tag.get(..name_length).unwrap_or_default();
        let attributes = Attributes::new(tag, name.len());
        self.depth += 1;
        match (self.depth, name) {
            (1, "osm") if !self.has_root => self.has_root = true,
            (1, _) if self.has_root => return Err("another element follows </osm>".into()),
            (1, _) => {
                return Err(format!("not an OSM file: it starts with <{name:.40}>, not <osm>"));
            }
            (2, "node") => self.begin(ElementKind::Node, attributes)?,
            (2, "way") => self.begin(ElementKind::Way, attributes)?,
            (2, "relation") => self.begin(ElementKind::Relation, attributes)?,
            // What is deleted or left out needs no reading.
            (3, _) if self.open.is_none() => {}
            (3, "tag") => self.tag(attributes)?,
            (3, "nd" | "member") => self.reference(name, attributes)?,
            (..=MAX_DEPTH, _) => {}
            _ => return Err(format!("elements are nested more than {MAX_DEPTH} deep")),
        }
        Ok(())
    }

    fn close(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        match self.open.take_if(|_| self.depth == 1) {
            Some(Open::Node(node, tags)) => {
                if !tags.0.is_empty() {
                    let tagged =
                        Group { id: node.id, nodes: vec![node.id], members: Vec::new(), tags };
                    self.document.tagged_nodes.push(tagged);
                }
                let place = Origin::new(node.latitude, node.longitude);
                self.document.first_place =
                    self.document.first_place.or(place.is_valid().then_some(place));
                self.document.nodes.push(node);
            }
            Some(Open::Group(ElementKind::Way, way)) => self.document.ways.push(way),
            Some(Open::Group(_, relation)) => self.document.relations.push(relation),
            None => {}
        }
    }

    fn begin(&mut self, kind: ElementKind, attributes: Attributes<'a>) -> Result<(), String> {
        let [id, action, latitude, longitude] = values(attributes, ["id", "action", "lat", "lon"])?;
        if action.trim().eq_ignore_ascii_case("delete") {
            return Ok(());
        }
        let Ok(id) = id.trim().parse::<Id>() else {
            self.warnings.add(
                kind,
                None,
                format_args!("left out: its id `{id:.40}` is not a whole number"),
            );
            return Ok(());
        };
        self.open = Some(if kind == ElementKind::Node {
            let latitude = number(&latitude);
            let longitude = number(&longitude);
            Open::Node(
                Node { id, latitude, longitude, local: [f64::NAN; 2], height: 0.0 },
                Tags::default(),
            )
        } else {
            Open::Group(kind, Group { id, ..Group::default() })
        });
        Ok(())
    }

    fn tag(&mut self, attributes: Attributes<'a>) -> Result<(), String> {
        let [key, value] = values(attributes, ["k", "v"])?;
        let tag = |key, value| Tag { key, value: tidy(value), is_read: false.into() };
        match (&mut self.open, tidy(key)) {
            (Some(Open::Node(node, tags)), key) => match &*key {
                "local_x" | "local_y" => {
                    // A tag that is there but unreadable spoils its node, not the choice of frame.
                    let read =
                        Some(number(&value)).filter(|n| !n.is_nan() || value.trim().is_empty());
                    node.local[usize::from(key == "local_y")] = read.unwrap_or(f64::INFINITY);
                }
                "ele" if !value.trim().is_empty() => node.height = number(&value),
                _ if is_harmless_key(&key) || tags.0.len() >= MAX_TAGS => {}
                _ => tags.0.push(tag(key, value)),
            },
            (Some(Open::Group(_, group)), _) if group.tags.0.len() >= MAX_TAGS => {
                return Err(format!("element {} has more than {MAX_TAGS} tags", group.id));
            }
            (Some(Open::Group(_, group)), key) => group.tags.0.push(tag(key, value)),
            (None, _) => {}
        }
        Ok(())
    }

    fn reference(&mut self, name: &str, attributes: Attributes<'a>) -> Result<(), String> {
        let [target, kind, role] = values(attributes, ["ref", "type", "role"])?;
        let Some(Open::Group(own_kind, group)) = &mut self.open else { return Ok(()) };
        let Ok(id) = target.trim().parse::<Id>() else {
            self.warnings.skip(*own_kind, group.id, format_args!("`{target:.40}` is not an id"));
            self.open = None;
            return Ok(());
        };
        if name == "nd" {
            group.nodes.push(id);
            return Ok(());
        }
        let kind = match &*tidy(kind) {
            "way" => ElementKind::Way,
            "relation" => ElementKind::Relation,
            _ => ElementKind::Node,
        };
        group.members.push(Member { kind, id, role: tidy(role), is_read: false.into() });
        Ok(())
    }

    fn finish(self, text: &str) -> Result<Document<'a>, (usize, &'static str)> {
        if !self.has_root {
            let is_empty = text.trim().is_empty();
            return Err((
                0,
                if is_empty {
                    "the file is empty"
                } else {
                    "not an OSM file: it has no <osm> element"
                },
            ));
        }
        if self.depth > 0 {
            return Err((text.trim_end().len(), "the file is cut off: it ends before </osm>"));
        }
        let mut document = self.document;
        document.sort(|_, _| false, |_, _| false, self.warnings);
        Ok(document)
    }
}

/// The values of the named attributes: empty where one is missing.
fn values<'a, const N: usize>(
    mut attributes: Attributes<'a>,
    names: [&str; N],
) -> Result<[Cow<'a, str>; N], String> {
    let mut values = [const { Cow::Borrowed("") }; N];
    for attribute in attributes.with_checks(false) {
        let attribute: Attribute<'a> = attribute.map_err(|error| error.to_string())?;
        if let Some(index) = names.iter().position(|name| *name == attribute.key.0) {
            let is_plain =
                attribute.value.bytes().fold(true, |all, b| all & (b != b'&') & (b >= b' '));
            // An unknown entity or a bare ampersand stays as it is written.
            values[index] = if is_plain {
                attribute.value
            } else {
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value)
            };
        }
    }
    Ok(values)
}

fn number(text: &str) -> f64 {
    text.trim().parse().unwrap_or(f64::NAN)
}

fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) if !text.bytes().any(|byte| byte.is_ascii_uppercase()) => {
            Cow::Borrowed(text.trim())
        }
        text => Cow::Owned(text.trim().to_ascii_lowercase()),
    }
}
