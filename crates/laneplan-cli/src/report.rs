//! All that is said and written about one drive.

use laneplan::Map;
use laneplan::lanelet_core::RouteRecipe;
use laneplan_sim::{Outcome, Witness};

use crate::args::Views;
use crate::explain::Kind;
use crate::failure::{Failure, printable};
use crate::html::Page;
use crate::log::Log;
use crate::moment::Moment;
use crate::output::{Claims, Output};
use crate::scenery::{Setting, Surroundings};
use crate::summary::Summary;
use crate::svg::Picture;

/// Warnings that are shown in the terminal.
const SHOWN_WARNINGS: usize = 20;

pub(crate) struct Report {
    witness: Witness,
    summary: Summary,
    surroundings: Surroundings,
    route: Option<RouteRecipe>,
    log: Option<Log>,
    picture: Option<Picture>,
    page: Option<Page>,
    warnings: Vec<String>,
    unshown_warnings: usize,
}

/// A report that is complete, but for putting its outputs in place.
pub(crate) struct Finished {
    pub outputs: Vec<Output>,
    /// How the drive ended, and the summary that begins with that.
    pub sentence: String,
    pub summary: String,
    pub warnings: String,
}

impl Report {
    pub(crate) fn begin(
        map: &Map,
        setting: Setting,
        witness: Witness,
        views: &Views,
        claims: &mut Claims,
    ) -> Result<Self, Failure> {
        Ok(Self {
            witness,
            summary: Summary::default(),
            route: None,
            log: claims.create_if(views.json.as_deref())?.map(Log::begin).transpose()?,
            picture: claims.create_if(views.svg.as_deref())?.map(Picture::new),
            page: claims.create_if(views.html.as_deref())?.map(Page::begin).transpose()?,
            surroundings: Surroundings::new(map, setting),
            warnings: Vec::new(),
            unshown_warnings: 0,
        })
    }

    /// Returns whether the route is a new one.
    pub(crate) fn add(&mut self, moment: &Moment<'_>) -> Result<bool, Failure> {
        let route = moment.planner.route();
        let recipe = Some(route.recipe());
        let is_new_route = self.route != recipe;
        if is_new_route {
            self.route = recipe;
            self.surroundings.add(route);
        }
        let truths = moment.truths.iter().map(|truth| (truth.name.as_str(), &truth.object));
        self.witness.see(
            moment.elapsed,
            moment.state.pose,
            moment.plan.station,
            moment.planner,
            truths,
        );
        self.summary.add(moment);
        if let Some(log) = &mut self.log {
            log.add(moment)?;
        }
        if let Some(picture) = &mut self.picture {
            picture.add(moment);
        }
        if let Some(page) = &mut self.page {
            page.add(moment, &self.witness, is_new_route)?;
        }
        Ok(is_new_route)
    }

    /// Puts an event on the page, at the last moment.
    pub(crate) fn note(&mut self, kind: Kind, text: &str) {
        if let Some(page) = &mut self.page {
            page.note(kind, text);
        }
    }

    pub(crate) fn warn(&mut self, text: String) {
        if self.warnings.contains(&text) {
            return;
        }
        if self.warnings.len() < SHOWN_WARNINGS {
            self.warnings.push(text);
        } else {
            self.unshown_warnings += 1;
        }
    }

    pub(crate) fn has_own_goals(&self) -> bool {
        !self.surroundings.setting.goals.is_empty()
    }

    /// Has the page say this of the whole drive.
    pub(crate) fn remark(&mut self, text: String) {
        self.surroundings.setting.remark = text;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.route.is_none()
    }

    /// `extra` holds further keys of the log.
    pub(crate) fn finish(
        mut self,
        error: Option<String>,
        extra: &[(&str, serde_json::Value)],
    ) -> Result<Finished, Failure> {
        if let Some(error) = &error {
            self.note(Kind::Error, &format!("Ends in an error: {error}"));
        }
        let outcome: Outcome = self.witness.outcome(self.summary.has_arrived, error);
        let sentence = self.summary.outcome(&outcome);
        let mut outputs = Vec::new();
        if let Some(log) = self.log {
            outputs.push(log.finish(&outcome, extra)?);
        }
        if let Some(picture) = self.picture {
            outputs.push(picture.finish(&self.surroundings, &sentence)?);
        }
        if let Some(page) = self.page {
            outputs.push(page.finish(&self.surroundings, &sentence)?);
        }
        if self.unshown_warnings > 0 {
            self.warnings.push(format!("and {} more", self.unshown_warnings));
        }
        Ok(Finished {
            outputs,
            summary: self.summary.text(&sentence, self.witness.least_gap()),
            sentence,
            warnings: self
                .warnings
                .iter()
                .map(|text| format!("warning    {}\n", printable(text)))
                .collect(),
        })
    }
}
