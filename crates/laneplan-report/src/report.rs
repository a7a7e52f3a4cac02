//! All that is said and written about one drive.

use std::fmt;
use std::io::{self, Write};

use laneplan::Map;
use laneplan::lanelet_core::RouteRecipe;
use laneplan_sim::{Outcome, Witness};

use crate::explain::Kind;
use crate::html::Page;
use crate::log::Log;
use crate::moment::Moment;
use crate::scenery::{Setting, Surroundings};
use crate::summary::{Summary, Tally};
use crate::svg::Picture;

/// The most warnings that are kept.
const MOST_WARNINGS: usize = 1000;

/// Where to write what is wanted of a drive. Give writers that buffer.
#[derive(Default)]
#[non_exhaustive]
pub struct Views<'a> {
    /// The state and the trajectory of every cycle.
    pub json: Option<&'a mut dyn Write>,
    /// A picture of the road, the objects and the driven path.
    pub svg: Option<&'a mut dyn Write>,
    /// The replay, as one page that needs no network.
    pub html: Option<&'a mut dyn Write>,
}

impl fmt::Debug for Views<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Views").finish_non_exhaustive()
    }
}

pub(crate) struct Report<'a> {
    witness: Witness,
    tally: Tally,
    surroundings: Surroundings,
    route: Option<RouteRecipe>,
    log: Option<Log<'a>>,
    picture: Option<Picture<'a>>,
    page: Option<Page<'a>>,
    warnings: Vec<String>,
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

impl<'a> Report<'a> {
    pub(crate) fn begin(
        map: &Map,
        setting: Setting,
        witness: Witness,
        views: Views<'a>,
    ) -> io::Result<Self> {
        Ok(Self {
            witness,
            tally: Tally::default(),
            route: None,
            log: views.json.map(Log::begin).transpose()?,
            picture: views.svg.map(Picture::new),
            page: views.html.map(Page::begin).transpose()?,
            surroundings: Surroundings::new(map, setting),
            warnings: Vec::new(),
        })
    }

    /// Returns whether the route is a new one.
    pub(crate) fn add(&mut self, moment: &Moment<'_>) -> io::Result<bool> {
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
        self.tally.add(moment);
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
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&text) {
            self.warnings.push(text);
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

    pub(crate) fn outcome(&self, error: Option<String>) -> Outcome {
        self.witness.outcome(self.tally.has_arrived, error)
    }

    /// `extra` holds further keys of the log.
    pub(crate) fn finish(
        mut self,
        error: Option<String>,
        extra: &[(&str, serde_json::Value)],
    ) -> io::Result<Summary> {
        if let Some(error) = &error {
            self.note(Kind::Error, &format!("Ends in an error: {error}"));
        }
        let outcome = self.outcome(error);
        let sentence = self.tally.outcome(&outcome);
        if let Some(log) = self.log {
            log.finish(&outcome, extra)?;
        }
        if let Some(picture) = self.picture {
            picture.finish(&self.surroundings, &sentence)?;
        }
        if let Some(page) = self.page {
            page.finish(&self.surroundings, &sentence)?;
        }
        let text = self.tally.text(&sentence, self.witness.least_gap());
        Ok(Summary { outcome, sentence, text, warnings: self.warnings, solution: None })
    }
}
