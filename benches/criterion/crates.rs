//! The other core crates, and the map's reader, each at two sizes.

use criterion::Criterion;
use laneplan::avoidance::{self, Avoidance};
use laneplan::drivable_area::{DrivableArea, Opening};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::path_core::{Path, Side};
use laneplan::shift_line::{Filter, ShiftLine, Shifter, merge};
use laneplan::{Map, Point, Route, Vehicle, VehicleState, lanelet_osm};
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_sim::{Road, Simulation};

use crate::advancing;

pub(crate) fn bench(criterion: &mut Criterion) -> Result<()> {
    for kilometres in [1, 10] {
        along_a_street(criterion, kilometres)?;
    }
    for count in [2, 20] {
        shift_lines(criterion, count)?;
    }
    for count in [10, 100] {
        among_objects(criterion, count)?;
    }
    for (name, problem) in laneplan_benches::parking::named() {
        criterion.bench_function(&format!("freespace/{name}"), |b| {
            b.iter(|| laneplan::freespace::plan(&problem, &Default::default()))
        });
    }
    Ok(())
}

fn route_along(road: &Road, map: &Map) -> Result<Route> {
    let goal = road.pose(road.length() - 10.0, 0.0);
    Ok(Route::shortest(map, road.pose(5.0, 0.0), goal, &Default::default())?)
}

fn along_a_street(criterion: &mut Criterion, kilometres: usize) -> Result<()> {
    let road = street(4 * kilometres).closed().straight(20.0).straight(30.0);
    let map = road.map()?;
    let route = route_along(&road, &map)?;
    let name = |what: &str| format!("{what}/{kilometres}km");
    // A hundred cycles, spread over the whole street.
    let stations: Vec<f64> = (0..100).map(|step| road.length() * f64::from(step) / 100.0).collect();

    let osm = road.to_osm();
    criterion.bench_function(&name("lanelet-osm/read"), |b| {
        b.iter(|| lanelet_osm::read(osm.as_bytes(), None))
    });
    criterion.bench_function(&name("lanelet-core/map"), |b| {
        b.iter(|| Map::new(map.lanelets().to_vec(), Vec::new()))
    });
    criterion.bench_function(&name("lanelet-core/route"), |b| b.iter(|| route_along(&road, &map)));

    let survey = || DrivableArea::checked(&map, &route, &Default::default(), &Default::default());
    criterion.bench_function(&name("drivable-area/survey"), |b| b.iter(survey));
    advancing(criterion, &name("drivable-area/bounds"), &survey()?, &stations, |area, &from| {
        area.bounds(from..from + 150.0, &[Opening::new(Side::Left, from + 40.0..from + 90.0)], &[])
    });

    let make = || NoDrivableLane::new(&map, &route, Vehicle::default(), Default::default());
    criterion.bench_function(&name("no-drivable-lane/new"), |b| b.iter(make));
    let state = |&station: &f64| (VehicleState::new(road.pose(station, 0.0), 8.0), station);
    let states: Vec<_> = stations.iter().map(state).collect();
    advancing(
        criterion,
        &name("no-drivable-lane/plan"),
        &make()?,
        &states,
        |stage, (state, station)| stage.plan(state, *station),
    );
    Ok(())
}

/// Merging, filtering and applying the passes of `count` obstacles.
fn shift_lines(criterion: &mut Criterion, count: u32) -> Result<()> {
    let pass = |index: u32| {
        let start = 50.0 + 40.0 * f64::from(index);
        ShiftLine::out_and_back(start..start + 10.0, 1.0 + 0.4 * f64::from(index % 3), 35.0)
    };
    let passes = (0..count).map(pass).collect::<std::result::Result<Vec<_>, _>>()?;
    let path =
        Path::from_points(&[Point::origin(), Point::new(100.0 + 40.0 * f64::from(count), 0.0)])?;
    let shift = || {
        let lines =
            Filter::new(&merge(&passes)?, &[])?.quantise(0.1)?.remove_short_returns(20.0)?;
        Shifter::from_lines(lines.into_lines())?.apply(&path)
    };
    criterion.bench_function(&format!("shift-line/{count}-obstacles"), |b| b.iter(shift));
    Ok(())
}

fn among_objects(criterion: &mut Criterion, count: usize) -> Result<()> {
    let Drive(map, mut scenario) = Drive::crowded(count)?;
    scenario.duration = 10.0;
    let mut simulation = Simulation::new(&map, &scenario)?;
    let mut cycles = Vec::new();
    while let Some(cycle) = simulation.step()? {
        cycles.push(cycle);
    }
    let route = scenario.find_route(&map)?;
    let stage = Avoidance::checked(&map, &route, scenario.vehicle, scenario.params.avoidance)?;
    advancing(criterion, &format!("avoidance/{count}-objects"), &stage, &cycles, |stage, cycle| {
        let input = avoidance::Input::new(cycle.time, cycle.state, cycle.plan.station);
        stage.plan(&input.with_tracks(&cycle.plan.tracks))
    });
    Ok(())
}
