//! `laneplan replay`: a recorded drive, planned again.

use std::collections::HashSet;
use std::fmt;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use laneplan::{ObjectId, Params, Plan, Subject};
use laneplan_recording::{Replay, Replayed};
use laneplan_sim::{CYCLE_TIME, Witness};
use serde::Serialize;

use crate::args::Views;
use crate::explain::{Kind, is_at_goal};
use crate::failure::{Failure, InFile};
use crate::moment::{Moment, Truth};
use crate::output::{Claims, commit};
use crate::report::Report;
use crate::scenery::Setting;

const BASIS: &str = "Gaps and collisions are those of the confirmed detections.";

type Source = Replay<BufReader<File>>;

/// How the plans compare with the recorded ones.
#[derive(Default, Serialize)]
struct Comparison {
    cycles: usize,
    different: usize,
    first_different: Option<Parting>,
    /// The cycles that the planner refuses, which have no plan.
    refused: usize,
    is_cut_short: bool,
}

#[derive(Serialize)]
struct Parting {
    /// Counted from 0.
    cycle: usize,
    elapsed: f64,
}

/// The seconds since the first cycle. After a reset, the planner's own clock may start again.
#[derive(Default)]
struct Clock {
    /// The last time, and what is added to it.
    last: Option<(f64, f64)>,
}

pub(crate) fn run(path: &Path, params: Option<&Path>, views: &Views) -> Result<String, Failure> {
    let mut claims = Claims::default();
    let unfit_params = Arc::new(OnceLock::new());
    let check_params = || {
        params
            .zip(unfit_params.get())
            .map_or(Ok(()), |(path, cause)| Err(Failure::new(path.display(), cause)))
    };
    let mut replay = open(path, params, Arc::clone(&unfit_params), &mut claims)?;
    check_params()?;
    let map = replay.planner().map();
    let setting = Setting { is_recording: true, ..Setting::default() }.named(path);
    let mut report = Report::begin(map, setting, Witness::new(map), views, &mut claims)?;

    let mut comparison = Comparison::default();
    let mut clock = Clock::default();
    let mut first_refusal = None;
    let epoch = Instant::now();
    let damage = loop {
        let cycle = match replay.step_timed(|| epoch.elapsed().as_secs_f64()) {
            Ok(Some(cycle)) => cycle,
            end => break end.err().map(|error| error.to_string()),
        };
        check_params()?;
        match &cycle.plan {
            Ok(plan) => add(&mut report, &cycle, plan, &replay, clock.advance(cycle.input().time))?,
            Err(error) => {
                report.note(Kind::BadInput, &format!("Refuses a cycle: {error}"));
                report.warn(format!("a cycle was refused: {error}"));
                first_refusal
                    .get_or_insert(format!("every cycle is refused, the first because {error}"));
            }
        }
        for error in &cycle.refused_calls {
            report.note(Kind::BadInput, &format!("Refuses a call: {error}"));
            report.warn(format!("a call was refused: {error}"));
        }
        comparison.add(&cycle, clock.elapsed());
        if cycle.is_same == Some(false) {
            report.note(Kind::Parting, "The plans part from the recorded ones");
        }
    };
    comparison.is_cut_short = replay.is_cut_short();

    if report.is_empty() {
        let cause = damage.or(first_refusal).unwrap_or("the recording has no whole cycle".into());
        return Err(Failure::new(path.display(), cause));
    }
    let motion =
        if comparison.different > 0 { " The vehicle still moves as recorded." } else { "" };
    report.remark(format!("Replayed: {comparison}.{motion} {BASIS}"));
    let extra = [("replay", serde_json::to_value(&comparison).in_file(path)?)];
    let finished = report.finish(damage.clone(), &extra)?;
    commit(finished.outputs)?;
    match damage {
        Some(cause) => {
            Err(Failure::new(path.display(), format!("{cause}. Before that, {comparison}")))
        }
        None => Ok(format!(
            "replay     {comparison}\n{}note       {BASIS}\n{}",
            finished.summary, finished.warnings
        )),
    }
}

/// If the file `params` does not fit the parameters that it is laid over, `unfit` gets the reason.
fn open(
    path: &Path,
    params: Option<&Path>,
    unfit: Arc<OnceLock<String>>,
    claims: &mut Claims,
) -> Result<Source, Failure> {
    let overrides =
        params.map(|path| claims.bytes(path, laneplan_files::MAX_FILE_SIZE)).transpose()?;
    let change = move |recorded: Params| {
        let Some(bytes) = &overrides else { return recorded };
        laneplan_files::read_params(bytes, &recorded).unwrap_or_else(|error| {
            unfit.get_or_init(|| error.to_string());
            recorded
        })
    };
    let file = File::open(path).in_file(path)?;
    claims.inputs.push(path.into());
    Replay::with_params(BufReader::new(file), change).in_file(path)
}

fn add(
    report: &mut Report,
    cycle: &Replayed,
    plan: &Plan,
    replay: &Source,
    elapsed: f64,
) -> Result<(), Failure> {
    let input = cycle.input();
    let planner = replay.planner();
    let name_of =
        |id| replay.name_of(id).map_or_else(|| Subject::Object(id).to_string(), Into::into);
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
        let offset = match self.last {
            None => -time,
            Some((last, offset)) if time < last => last + offset + CYCLE_TIME - time,
            Some((_, offset)) => offset,
        };
        self.last = Some((time, offset));
        self.elapsed()
    }

    fn elapsed(&self) -> f64 {
        self.last.map_or(0.0, |(time, offset)| time + offset)
    }
}
