//! Bad input, and the file that it is in.

use std::fmt::Display;
use std::path::Path;

#[derive(Debug, thiserror::Error)]
#[error("{subject}: {cause}")]
pub(crate) struct Failure {
    subject: String,
    cause: String,
}

impl Failure {
    pub(crate) fn new(subject: impl Display, cause: impl Display) -> Self {
        Self { subject: short(&subject, 250), cause: short(&cause, 700) }
    }
}

/// Names the file that an error is about.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T, Failure>;
}

impl<T, E: Display> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, Failure> {
        self.map_err(|cause| Failure::new(path.display(), cause))
    }
}

/// Text from a file, without the characters that steer a terminal or that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// Printable, and with its middle left out if it has more than `most` characters.
fn short(text: &impl Display, most: usize) -> String {
    let text = printable(&text.to_string());
    let (length, part) = (text.chars().count(), |from: usize| {
        text.chars().skip(from).take(most / 2).collect::<String>()
    });
    if length > most { format!("{}…{}", part(0), part(length - most / 2)) } else { text }
}
