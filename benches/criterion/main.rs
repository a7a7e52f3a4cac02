//! Criterion benches: the optimisers, the other core crates, and whole drives.

mod crates;
mod optimisers;

use std::error::Error;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput};
use laneplan_benches::Result;
use laneplan_benches::drives::Drive;

fn main() -> Result<()> {
    let brief = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(10).configure_from_args();
    optimisers::bench(&mut criterion)?;
    crates::bench(&mut criterion)?;
    drives(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

/// Fails unless the call that is timed as `name` has done its work: one that gives up is fast.
fn require(name: &str, is_sound: bool) -> Result<()> {
    if is_sound { Ok(()) } else { Err(format!("{name} does not do its work").into()) }
}

/// Times `call`, having checked once that it succeeds, and that its result `is_sound`.
fn repeating<R, E: Into<Box<dyn Error>>>(
    criterion: &mut Criterion,
    name: &str,
    mut call: impl FnMut() -> std::result::Result<R, E>,
    is_sound: impl Fn(&R) -> bool,
) -> Result<()> {
    require(name, is_sound(&call().map_err(Into::into)?))?;
    criterion.bench_function(name, |b| b.iter(&mut call));
    Ok(())
}

/// Times a fresh clone of `stage` through all of `cycles`, in order, having checked once that each
/// succeeds, and that its result `is_sound`. The throughput is in cycles.
fn advancing<S: Clone, C, R, E: Error + 'static>(
    criterion: &mut Criterion,
    name: &str,
    stage: &S,
    cycles: &[C],
    plan: impl Fn(&mut S, &C) -> std::result::Result<R, E>,
    is_sound: impl Fn(&R) -> bool,
) -> Result<()> {
    let mut trial = stage.clone();
    for (index, cycle) in cycles.iter().enumerate() {
        require(&format!("cycle {index} of {name}"), is_sound(&plan(&mut trial, cycle)?))?;
    }
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(cycles.len() as u64));
    group.bench_function("advancing", |b| {
        let drive = |stage: &mut S| {
            for cycle in cycles {
                std::hint::black_box(&plan(stage, cycle));
            }
        };
        b.iter_batched_ref(|| stage.clone(), drive, BatchSize::PerIteration);
    });
    Ok(())
}

fn drives(criterion: &mut Criterion) -> Result<()> {
    for (name, drive) in [
        ("avoidance", Drive::avoidance(2, 2)?),
        ("bus", Drive::bus(5.8)?),
        ("200-objects", Drive::crowded(200)?),
    ] {
        let recording = drive.record()?;
        repeating(
            criterion,
            &format!("planner/{name}"),
            || recording.replay(),
            |times| !times.is_empty(),
        )?;
    }
    Ok(())
}
