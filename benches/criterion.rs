//! Criterion benches: the QP, each stage, the whole cycle, and map loading.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use laneplan::avoidance::{self, Avoidance};
use laneplan::banded_qp::{Method, Solver};
use laneplan::drivable_area::DrivableArea;
use laneplan::elastic_band::ElasticBand;
use laneplan::mpt::{self, Mpt};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::{Input, Planner, lanelet_osm, speed_profile};
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_benches::peers::Conic;
use laneplan_benches::problems::Course;
use laneplan_benches::sparse::Sparse;
use laneplan_sim::Simulation;

fn main() -> Result<()> {
    let brief = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    let mut criterion = brief.sample_size(20).configure_from_args();
    qp(&mut criterion)?;
    stages(&mut criterion)?;
    drives(&mut criterion)?;
    map(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

fn qp(criterion: &mut Criterion) -> Result<()> {
    for course in Course::ALL {
        let (problem, mut solver) = (course.planner()?, Solver::new(Method::Banded));
        let conic = Conic::new(&Sparse::new(&problem, true));
        criterion.bench_function(&format!("qp/{course:?}/cold"), |b| {
            b.iter(|| {
                solver.reset();
                solver.solve(black_box(&problem))
            });
        });
        criterion.bench_function(&format!("qp/{course:?}/warm"), |b| {
            b.iter(|| solver.solve(black_box(&problem)))
        });
        criterion.bench_function(&format!("qp/{course:?}/clarabel"), |b| b.iter(|| conic.solve()));
    }
    Ok(())
}

/// Each stage on the input that it has eight seconds into passing a parked car.
fn stages(criterion: &mut Criterion) -> Result<()> {
    let Drive(map, scenario) = Drive::avoidance(2, 2)?;
    let (route, vehicle, params) = (scenario.find_route(&map)?, scenario.vehicle, &scenario.params);
    let mut simulation = Simulation::new(&map, &scenario)?;
    let cycle =
        (0..80).try_fold(None, |_, _| simulation.step())?.ok_or("the drive is too short")?;
    let (plan, state, objects) = (&cycle.plan, cycle.state, &cycle.objects);

    let mut stage = Avoidance::new(&map, &route, vehicle, params.avoidance.clone())?;
    stage.plan(
        &avoidance::Input::new(0.0, scenario.start.state(), route.start()).with_objects(objects),
    )?;
    let input = avoidance::Input::new(cycle.time, state, plan.station).with_objects(objects);
    criterion.bench_function("stage/avoidance", |b| b.iter(|| stage.plan(&input)));

    let area =
        DrivableArea::new(&map, &route, &params.drivable_area, &params.avoidance.expansion())?;
    let window = plan.avoidance.path.start()..plan.avoidance.path.end();
    criterion.bench_function("stage/drivable-area", |b| {
        b.iter(|| area.bounds(window.clone(), &plan.avoidance.openings, &[]))
    });

    let mut stage = NoDrivableLane::new(&map, &route, vehicle, params.no_drivable_lane.clone())?;
    criterion.bench_function("stage/no-drivable-lane", |b| {
        b.iter(|| stage.plan(&state, black_box(plan.station)))
    });

    let mut stage = ElasticBand::new(params.elastic_band.clone())?;
    criterion.bench_function("stage/elastic-band", |b| b.iter(|| stage.plan(&plan.avoidance.path)));

    let mut stage = Mpt::new(vehicle, params.mpt.clone())?;
    let input =
        mpt::Input::new(0.0, state, &plan.elastic_band.path, &plan.bounds).with_objects(objects);
    criterion.bench_function("stage/mpt", |b| b.iter(|| stage.plan(&input)));

    let input = speed_profile::Input::new(&plan.mpt.path, state)
        .with_objects(objects)
        .with_station(plan.station);
    criterion.bench_function("stage/speed-profile", |b| {
        b.iter(|| speed_profile::plan(&input, &vehicle, &params.speed_profile))
    });

    let mut planner = simulation.planner().clone();
    let input = Input::new(cycle.time, state).with_objects(objects);
    criterion.bench_function("cycle/steady", |b| b.iter(|| planner.plan(&input)));
    Ok(())
}

fn drives(criterion: &mut Criterion) -> Result<()> {
    for (name, drive) in [
        ("avoidance", Drive::avoidance(2, 2)?),
        ("bus", Drive::bus(5.8)?),
        ("200-objects", Drive::crowded(200)?),
    ] {
        let recording = drive.record()?;
        criterion.bench_function(&format!("cycle/whole-drive/{name}"), |b| {
            b.iter(|| recording.replay())
        });
    }
    Ok(())
}

fn map(criterion: &mut Criterion) -> Result<()> {
    let osm = street(29).to_osm();
    criterion.bench_function("map/load", |b| {
        b.iter(|| lanelet_osm::read(black_box(osm.as_bytes()), None))
    });
    let Drive(map, scenario) = Drive::avoidance(8, 8)?;
    criterion.bench_function("map/route-2km", |b| b.iter(|| scenario.find_route(&map)));
    let route = scenario.find_route(&map)?;
    criterion.bench_function("map/planner-2km", |b| {
        b.iter(|| Planner::new(&map, &route, scenario.vehicle, scenario.params.clone()))
    });
    Ok(())
}
