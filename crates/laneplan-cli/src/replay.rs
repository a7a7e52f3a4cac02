//! `laneplan replay`: a recorded drive, planned again.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use laneplan::Params;
use laneplan_recording::Replay;
use laneplan_report::Rerun;

use crate::args::Views;
use crate::failure::{Failure, InFile};
use crate::output::{Claims, commit};
use crate::views::{ViewFiles, title, warning_lines};

pub(crate) fn run(path: &Path, params: Option<&Path>, views: &Views) -> Result<String, Failure> {
    let mut claims = Claims::default();
    let unfit_params = Arc::new(OnceLock::new());
    let check_params = || match params.zip(unfit_params.get()) {
        Some((path, cause)) => Err(Failure::new(path.display(), cause)),
        None => Ok(()),
    };
    let replay = open(path, params, Arc::clone(&unfit_params), &mut claims)?;
    check_params()?;

    let failure = |error| Failure::of_report(path, error);
    let mut files = ViewFiles::create(views, &mut claims)?;
    let mut rerun = Rerun::start(replay, &title(path), files.views()).map_err(failure)?;
    let epoch = Instant::now();
    while rerun.step(|| epoch.elapsed().as_secs_f64()).map_err(failure)?.is_some() {
        check_params()?;
    }
    let summary = rerun.finish().map_err(failure)?;
    commit(files.into_outputs())?;
    if let Some(damage) = summary.outcome.error {
        return Err(format!("{damage}. Before that, {}", summary.sentence)).in_file(path);
    }
    Ok(summary.text + &warning_lines(&summary.warnings))
}

/// If the file `params` does not fit the parameters that it is laid over, `unfit` gets the reason.
fn open(
    path: &Path,
    params: Option<&Path>,
    unfit: Arc<OnceLock<String>>,
    claims: &mut Claims,
) -> Result<Replay<BufReader<File>>, Failure> {
    let overrides = match params {
        Some(path) => Some(claims.bytes(path, laneplan_files::MAX_FILE_SIZE)?),
        None => None,
    };
    let change = move |recorded: Params| {
        let Some(bytes) = &overrides else { return recorded };
        match laneplan_files::read_params(bytes, &recorded) {
            Ok(changed) => changed,
            Err(error) => {
                drop(unfit.set(error.to_string()));
                recorded
            }
        }
    };
    let file = File::open(path).in_file(path)?;
    claims.inputs.push(path.into());
    Replay::with_params(BufReader::new(file), change).in_file(path)
}
