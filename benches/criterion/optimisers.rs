//! The QP, the band and MPT on what a drive gives them: cold, and advancing from cycle to cycle.

use criterion::{BatchSize, Criterion};
use laneplan::banded_qp::{Problem, Report, Solver, Status};
use laneplan::elastic_band::{self, ElasticBand};
use laneplan::mpt::{self, Mpt};
use laneplan::path_core::{Bounds, Path};
use laneplan::{Point, Vehicle, VehicleState};
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_sim::{Cycle, Simulation};

use crate::{advancing, repeating};

/// The cycles that are timed: 10 s in which a parked car is passed and a bend begins.
const CYCLES: std::ops::Range<usize> = 60..160;

pub(crate) fn bench(criterion: &mut Criterion) -> Result<()> {
    for points in [100, 300, 1000] {
        let mut drive = Drive::avoidance(6, 6)?.with_horizon(points);
        drive.1.duration = 0.1 * CYCLES.end as f64;
        stages(criterion, points, &drive)?;
        let [_, problems] = drive.problems()?;
        qp(criterion, points, &problems[CYCLES])?;
    }
    whole_paths(criterion)
}

fn qp(criterion: &mut Criterion, points: usize, problems: &[(Problem, usize)]) -> Result<()> {
    let name = format!("qp/{points}");
    let mut solver = Solver::default();
    let cold = || {
        solver.reset();
        solver.solve(&problems[0].0)
    };
    repeating(criterion, &format!("{name}/cold"), cold, is_solved)?;
    solver.reset();
    let warm = |solver: &mut Solver, (problem, moved_on): &(Problem, usize)| {
        solver.shift(*moved_on);
        solver.solve(problem)
    };
    advancing(criterion, &name, &solver, problems, warm, is_solved)
}

fn is_solved(report: &Report) -> bool {
    report.status == Status::Solved && !report.fell_back
}

fn is_smoothed(output: &elastic_band::Output) -> bool {
    output.is_smoothed && output.misuse.is_none() && output.solves.iter().all(is_solved)
}

fn is_optimised(output: &mpt::Output) -> bool {
    output.failure.is_none()
        && output.misuse.is_none()
        && !output.solves.is_empty()
        && output.solves.iter().all(is_solved)
}

fn stages(criterion: &mut Criterion, points: usize, drive: &Drive) -> Result<()> {
    let Drive(map, scenario) = drive;
    let mut simulation = Simulation::new(map, scenario)?;
    let mut cycles = Vec::new();
    while let Some(cycle) = simulation.step()? {
        cycles.push(cycle);
    }
    let cycles = &cycles[CYCLES];

    let band = ElasticBand::new(scenario.params.elastic_band.clone())?;
    let smooth = |band: &mut ElasticBand, cycle: &Cycle| band.plan(&cycle.plan.avoidance.path);
    cold_and_advancing(
        criterion,
        &format!("elastic-band/{points}"),
        &band,
        cycles,
        smooth,
        is_smoothed,
    )?;

    let mpt = Mpt::new(scenario.vehicle, scenario.params.mpt.clone())?;
    let steer = |mpt: &mut Mpt, Cycle { time, state, plan, .. }: &Cycle| {
        mpt.plan(&mpt::Input::new(*time, *state, &plan.elastic_band.path, &plan.bounds))
    };
    cold_and_advancing(criterion, &format!("mpt/{points}"), &mpt, cycles, steer, is_optimised)
}

fn cold_and_advancing<S: Clone, R, E: std::error::Error + 'static>(
    criterion: &mut Criterion,
    name: &str,
    stage: &S,
    cycles: &[Cycle],
    plan: impl Fn(&mut S, &Cycle) -> std::result::Result<R, E>,
    is_sound: impl Fn(&R) -> bool,
) -> Result<()> {
    // That checks the cold cycle too, which is its first.
    advancing(criterion, name, stage, cycles, &plan, is_sound)?;
    criterion.bench_function(&format!("{name}/cold"), |b| {
        b.iter_batched_ref(
            || stage.clone(),
            |stage| plan(stage, &cycles[0]),
            BatchSize::SmallInput,
        );
    });
    Ok(())
}

/// The one-shot calls, on a staircase along a winding street.
fn whole_paths(criterion: &mut Criterion) -> Result<()> {
    let car = Vehicle::default();
    for kilometres in [1, 10] {
        let road = street(4 * kilometres);
        let on_grid = |step: usize| road.pose(step as f64, 0.0).position().map(f64::round);
        let waypoints: Vec<Point> = (0..1000 * kilometres).map(on_grid).collect();
        let fit = || elastic_band::fit(&waypoints, &car, 1.0);
        let last = waypoints[waypoints.len() - 1];
        let arrives = |path: &Path| (path.at(path.end()).position - last).norm() <= 1.0;
        repeating(criterion, &format!("elastic-band/fit/{kilometres}km"), fit, arrives)?;

        let path: Path = fit()?;
        let mut band = ElasticBand::new(Default::default())?;
        let smooth = || band.plan_whole(&path);
        repeating(criterion, &format!("elastic-band/whole/{kilometres}km"), smooth, |output| {
            is_smoothed(output) && output.smoothed_until == path.end()
        })?;

        let bounds = Bounds::around(&path, 1.5, 1.5)?;
        let input =
            mpt::Input::new(0.0, VehicleState::new(path.at(0.0).pose(), 8.0), &path, &bounds);
        let steer = || mpt::plan_whole(&input, &car, &Default::default());
        repeating(criterion, &format!("mpt/whole/{kilometres}km"), steer, |whole| {
            (whole.failure, whole.misuse, whole.checked_until) == (None, None, path.end())
                && whole.solves.iter().all(is_solved)
        })?;
    }
    Ok(())
}
