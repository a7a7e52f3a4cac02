//! Reading YAML in any encoding, within limits.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use serde::Deserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};

use crate::{Error, MAX_FILE_SIZE};

/// Brackets open at once. A scenario needs five, and the parser's time grows with their square.
const MAX_DEPTH: usize = 64;
/// What aliases may add to a file, in values and bytes of text.
const MAX_EXPANSION: usize = 4 << 20;
/// Characters that are kept of each end of a long message.
const QUOTED: usize = 250;

/// Checks the limits, and returns the text.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(Error::Yaml(format!(
            "the file has {} bytes, more than the limit of 16 MiB",
            bytes.len()
        )));
    }
    let mut text = decode(bytes);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    check_depth(&text)?;
    if text.contains('*') {
        let budget = Cell::new(MAX_EXPANSION + text.len());
        Measure(&budget)
            .deserialize(yaml_serde::Deserializer::from_str(&text))
            .map_err(|error| describe(&error, &text))?;
    }
    Ok(text)
}

/// Reads checked text as a `T`.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    yaml_serde::from_str(text).map_err(|error| describe(&error, text))
}

/// Whether the text has nothing but comments and blank lines.
pub fn is_blank(text: &str) -> bool {
    text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#'))
}

fn describe(error: &yaml_serde::Error, text: &str) -> Error {
    let is_tabbed = |line: &str| line.trim_start_matches(' ').starts_with('\t') && !is_blank(line);
    let reached = error.location().map_or(0, |place| place.line() + 1);
    if let Some(index) = text.lines().take(reached).position(is_tabbed)
        && index + 2 >= reached
    {
        return Error::Yaml(format!(
            "line {} is indented with a tab, and YAML allows only spaces",
            index + 1
        ));
    }
    // The parser quotes what it could not use, which may be the whole file.
    let mut message = error.to_string();
    let length = message.chars().count();
    if length > 2 * QUOTED {
        let part = |from: usize| message.chars().skip(from).take(QUOTED).collect::<String>();
        message = format!("{} … {}", part(0), part(length - QUOTED));
    }
    match error.location() {
        Some(place) if !message.contains(" line ") => {
            Error::Yaml(format!("{message} at line {}", place.line()))
        }
        _ => Error::Yaml(message),
    }
}

/// A file that does not mark its encoding and is not UTF-8 has its code page detected. Keys and
/// numbers are ASCII in all of them, so a wrong guess can change only a name.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ => {
            let Err(_) = str::from_utf8(bytes) else { return String::from_utf8_lossy(bytes) };
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    };
    encoding.decode(bytes).0
}

/// Runs before the parser, so it cannot tell a bracket in a string from one that counts. It errs
/// on the safe side: a closing bracket counts only where it can be neither quoted nor a comment.
fn check_depth(text: &str) -> Result<(), Error> {
    let mut depth = 0_usize;
    let mut quote = None;
    for (number, line) in text.lines().enumerate() {
        let mut previous = b' ';
        let mut is_escaped = false;
        for byte in line.bytes() {
            match (quote, byte) {
                (Some(open), _) if byte == open && (open == b'\'' || !is_escaped) => quote = None,
                (None, b'"' | b'\'') if depth > 0 && b" \t[{,:'".contains(&previous) => {
                    quote = Some(byte)
                }
                (None, b'#') if previous.is_ascii_whitespace() => break,
                (_, b'[' | b'{') => depth += 1,
                (None, b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > MAX_DEPTH {
                return Err(Error::Yaml(format!(
                    "brackets are nested more than {MAX_DEPTH} deep at line {}",
                    number + 1
                )));
            }
            is_escaped = byte == b'\\' && !is_escaped;
            previous = byte;
        }
    }
    Ok(())
}

/// Walks a document with its aliases expanded, keeping nothing, until the budget is spent.
#[derive(Clone, Copy)]
struct Measure<'a>(&'a Cell<usize>);

impl Measure<'_> {
    fn spend<E: de::Error>(self, amount: usize) -> Result<(), E> {
        let left = self
            .0
            .get()
            .checked_sub(amount)
            .ok_or_else(|| E::custom("aliases expand the file by more than 4 MiB"))?;
        self.0.set(left);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Measure<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.spend(1)?;
        deserializer.deserialize_any(self)
    }
}

macro_rules! accept {
    ($($method:ident($($type:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $type)?) -> Result<(), E> { Ok(()) })*
    };
}

impl<'de> Visitor<'de> for Measure<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("plain YAML, with no tags")
    }

    accept!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_unit(),
        visit_none()
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.spend(text.len())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_entry_seed(self, self)?.is_some() {}
        Ok(())
    }
}
