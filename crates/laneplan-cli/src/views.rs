//! The files and the lines in which a drive's report is shown.

use std::io::Write;
use std::path::Path;

use laneplan_report::printable;

use crate::args::Views;
use crate::failure::Failure;
use crate::output::{Claims, Output};

/// Warnings that are shown in the terminal.
const SHOWN_WARNINGS: usize = 20;

pub(crate) struct ViewFiles {
    json: Option<Output>,
    svg: Option<Output>,
    html: Option<Output>,
}

impl ViewFiles {
    pub(crate) fn create(views: &Views, claims: &mut Claims) -> Result<Self, Failure> {
        Ok(Self {
            json: claims.create_if(views.json.as_deref())?,
            svg: claims.create_if(views.svg.as_deref())?,
            html: claims.create_if(views.html.as_deref())?,
        })
    }

    pub(crate) fn views(&mut self) -> laneplan_report::Views<'_> {
        let mut views = laneplan_report::Views::default();
        views.json = self.json.as_mut().map(|file| file as &mut dyn Write);
        views.svg = self.svg.as_mut().map(|file| file as &mut dyn Write);
        views.html = self.html.as_mut().map(|file| file as &mut dyn Write);
        views
    }

    pub(crate) fn into_outputs(self) -> impl Iterator<Item = Output> {
        [self.json, self.svg, self.html].into_iter().flatten()
    }
}

/// What the page of a drive from `file` is called.
pub(crate) fn title(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into()
}

pub(crate) fn warning_lines(warnings: &[String]) -> String {
    let mut lines: Vec<String> = warnings.iter().take(SHOWN_WARNINGS).cloned().collect();
    if warnings.len() > SHOWN_WARNINGS {
        lines.push(format!("and {} more", warnings.len() - SHOWN_WARNINGS));
    }
    lines.iter().map(|text| format!("warning    {}\n", printable(text))).collect()
}
