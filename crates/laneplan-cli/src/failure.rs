//! Bad input, and the file that it is in.

use std::fmt::Display;
use std::path::Path;

use laneplan_report::printable;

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

    /// For the report on the file `source`. An output that fails has named itself.
    pub(crate) fn of_report(source: &Path, error: laneplan_report::Error) -> Self {
        match error {
            laneplan_report::Error::Write(cause) => {
                cause.downcast().unwrap_or_else(|cause| Self::new(source.display(), cause))
            }
            other => Self::new(source.display(), other),
        }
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

/// Printable, and with its middle left out if it has more than `most` characters.
fn short(text: &impl Display, most: usize) -> String {
    let text = printable(&text.to_string());
    let length = text.chars().count();
    if length <= most {
        return text;
    }
    let part = |from: usize| text.chars().skip(from).take(most / 2).collect::<String>();
    format!("{}…{}", part(0), part(length - most / 2))
}
