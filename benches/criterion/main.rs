//! Criterion benches: the optimisers, the other core crates, and whole drives.

mod crates;
mod optimisers;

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

/// Times a fresh clone of `stage` through all of `cycles`, in order. The throughput is in cycles.
fn advancing<S: Clone, C, R>(
    criterion: &mut Criterion,
    name: &str,
    stage: &S,
    cycles: &[C],
    plan: impl Fn(&mut S, &C) -> R,
) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(cycles.len() as u64));
    group.bench_function("advancing", |b| {
        let drive = |stage: &mut S| {
            for cycle in cycles {
                std::hint::black_box(plan(stage, cycle));
            }
        };
        b.iter_batched_ref(|| stage.clone(), drive, BatchSize::PerIteration);
    });
}

fn drives(criterion: &mut Criterion) -> Result<()> {
    for (name, drive) in [
        ("avoidance", Drive::avoidance(2, 2)?),
        ("bus", Drive::bus(5.8)?),
        ("200-objects", Drive::crowded(200)?),
    ] {
        let recording = drive.record()?;
        criterion.bench_function(&format!("planner/{name}"), |b| b.iter(|| recording.replay()));
    }
    Ok(())
}
