//! A recorded drive, planned again and reported cycle by cycle.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Read};

use laneplan::{ObjectId, Plan, Subject};
use laneplan_recording::{Replay, Replayed};
use laneplan_sim::{CYCLE_TIME, Witness};
use serde::Serialize;

use crate::explain::{Kind, is_at_goal};
use crate::moment::{Moment, Truth};
use crate::report::Report;
use crate::scenery::Setting;
use crate::{Error, Summary, Views};

const BASIS: &str = "Gaps and collisions are those of the confirmed detections.";

/// How the plans compare with the recorded ones.
#[derive(Debug, Default, Serialize)]
struct Comparison {
    cycles: usize,
    different: usize,
    first_different: Option<Parting>,
    /// The cycles that the planner refuses, which have no plan.
    refused: usize,
    is_cut_short: bool,
}

#[derive(Debug, Serialize)]
struct Parting {
    /// Counted from 0.
    cycle: usize,
    elapsed: f64,
}

/// The seconds since the first cycle. After a reset, the planner's own clock may start again.
#[derive(Debug, Default)]
struct Clock {
    /// The planner's time in the last cycle, and what is added to it.
    last: Option<f64>,
    offset: f64,
}

/// A recording that is being planned again. It is used as a [`Drive`](crate::Drive) is.
#[derive(Debug)]
pub struct Rerun<'a, R> {
    replay: Replay<R>,
    report: Report<'a>,
    comparison: Comparison,
    clock: Clock,
    first_refusal: Option<laneplan::Error>,
    /// Why the recording cannot be read on.
    damage: Option<laneplan_recording::Error>,
}

impl<'a, R: Read> Rerun<'a, R> {
    /// Writes the beginning of each view. `title` is the page's.
    ///
    /// # Errors
    /// If a writer fails.
    pub fn start(replay: Replay<R>, title: &str, views: Views<'a>) -> Result<Self, Error> {
        let map = replay.planner().map();
        let setting = Setting { title: title.into(), is_recording: true, ..Setting::default() };
        Ok(Self {
            report: Report::begin(map, setting, Witness::new(map), views)?,
            replay,
            comparison: Comparison::default(),
            clock: Clock::default(),
            first_refusal: None,
            damage: None,
        })
    }

    /// Plans and reports one cycle, and reads `clock`, in seconds, before and after the planner runs.
    /// `None` at the recording's end, or where it is damaged.
    ///
    /// # Errors
    /// If a writer fails.
    pub fn step(&mut self, clock: impl Fn() -> f64) -> Result<Option<Replayed>, Error> {
        if self.damage.is_some() {
            return Ok(None);
        }
        let cycle = match self.replay.step_timed(clock) {
            Ok(Some(cycle)) => cycle,
            end => {
                self.damage = end.err();
                return Ok(None);
            }
        };
        let report = &mut self.report;
        match &cycle.plan {
            Ok(plan) => {
                add(report, &cycle, plan, &self.replay, self.clock.advance(cycle.input().time))?;
            }
            Err(error) => {
                report.note(Kind::BadInput, &format!("Refuses a cycle: {error}"));
                report.warn(format!("a cycle was refused: {error}"));
                self.first_refusal.get_or_insert_with(|| error.clone());
            }
        }
        for error in &cycle.refused_calls {
            report.note(Kind::BadInput, &format!("Refuses a call: {error}"));
            report.warn(format!("a call was refused: {error}"));
        }
        self.comparison.add(&cycle, self.clock.elapsed());
        if cycle.is_same == Some(false) {
            report.note(Kind::Parting, "The plans part from the recorded ones");
        }
        Ok(Some(cycle))
    }

    /// Writes the end of each view. The summary's sentence says how the plans compare with the
    /// recorded ones, and its outcome's error where the recording is damaged.
    ///
    /// # Errors
    /// If no cycle could be planned, or a writer fails.
    pub fn finish(self) -> Result<Summary, Error> {
        let Self { mut report, mut comparison, damage, .. } = self;
        if report.is_empty() {
            return Err(match (damage, self.first_refusal) {
                (Some(damage), _) => Error::Recording(damage),
                (None, Some(refusal)) => Error::EveryCycle(refusal),
                (None, None) => Error::NoCycle,
            });
        }
        comparison.is_cut_short = self.replay.is_cut_short();
        let motion =
            if comparison.different > 0 { " The vehicle still moves as recorded." } else { "" };
        report.remark(format!("Replayed: {comparison}.{motion} {BASIS}"));
        let extra = [("replay", serde_json::to_value(&comparison).map_err(io::Error::from)?)];
        let summary = report.finish(damage.map(|damage| damage.to_string()), &extra)?;
        Ok(Summary {
            sentence: comparison.to_string(),
            text: format!("replay     {comparison}\n{}note       {BASIS}\n", summary.text),
            ..summary
        })
    }
}

fn add(
    report: &mut Report<'_>,
    cycle: &Replayed,
    plan: &Plan,
    replay: &Replay<impl Read>,
    elapsed: f64,
) -> io::Result<()> {
    let input = cycle.input();
    let planner = replay.planner();
    let name_of = |id| match replay.name_of(id) {
        Some(name) => name.to_owned(),
        None => Subject::Object(id).to_string(),
    };
    let confirmed = plan.tracks.iter().filter(|(_, status)| status.is_detected);
    let confirmed: HashSet<ObjectId> = confirmed.map(|(object, _)| object.id).collect();
    let detections: Vec<_> =
        input.objects.iter().filter(|object| object.validate().is_ok()).cloned().collect();
    let truths: Vec<Truth> = detections
        .iter()
        .filter(|object| confirmed.contains(&object.id))
        .map(|object| {
            Truth::new(name_of(object.id), object.without_predictions(), plan.state.pose, planner)
        })
        .collect();
    report.add(&Moment {
        time: input.time,
        elapsed,
        state: plan.state,
        truths: &truths,
        detections: &detections,
        lights: input.lights,
        is_in_control: input.is_in_control,
        has_arrived: plan.state.is_standing()
            && is_at_goal(plan.state.pose.position(), plan.station, planner.route()),
        has_own_goals: false,
        plan,
        planner,
        planning_time: cycle.planning_time,
        name_of: &name_of,
    })?;
    Ok(())
}

impl Comparison {
    fn add(&mut self, cycle: &Replayed, elapsed: f64) {
        let Some(is_same) = cycle.is_same else { return };
        if !is_same {
            self.first_different.get_or_insert(Parting { cycle: self.cycles, elapsed });
        }
        self.cycles += 1;
        self.different += usize::from(!is_same);
        self.refused += usize::from(cycle.plan.is_err());
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cycles, different, refused, .. } = self;
        match self.first_different {
            Some(Parting { cycle, elapsed }) => write!(
                f,
                "the plans part at cycle {cycle}, after {elapsed:.1} s; {different} of {cycles} differ"
            )?,
            None => write!(f, "all {cycles} plans are the same as recorded, bit for bit")?,
        }
        if self.refused > 0 {
            write!(f, "; the planner refuses {refused} of them")?;
        }
        if self.is_cut_short {
            f.write_str("; the recording is cut short")?;
        }
        Ok(())
    }
}

impl Clock {
    fn advance(&mut self, time: f64) -> f64 {
        self.offset = match self.last.replace(time) {
            None => -time,
            Some(last) if time < last => last + self.offset + CYCLE_TIME - time,
            Some(_) => self.offset,
        };
        self.elapsed()
    }

    fn elapsed(&self) -> f64 {
        self.last.map_or(0.0, |time| time + self.offset)
    }
}
