//! The other core crates, and the map's reader, each at two sizes.

use criterion::Criterion;
use laneplan::avoidance::{self, Avoidance};
use laneplan::drivable_area::{DrivableArea, Opening};
use laneplan::freespace::{self, Outcome};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::path_core::{Path, Side};
use laneplan::shift_line::{Filter, ShiftLine, Shifter, merge};
use laneplan::{Map, Point, Route, Vehicle, VehicleState, lanelet_osm};
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_sim::{Cycle, Road, Simulation};

use crate::{advancing, repeating};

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
        let search = || freespace::plan(&problem, &Default::default());
        repeating(criterion, &format!("freespace/{name}"), search, |outcome| {
            matches!(outcome, Outcome::Found(_))
        })?;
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
    let is_whole = |other: &Map| other.lanelets().len() == map.lanelets().len();
    let read = || lanelet_osm::read(osm.as_bytes(), None);
    repeating(criterion, &name("lanelet-osm/read"), read, |loaded| is_whole(&loaded.map))?;
    let build = || Map::new(map.lanelets().to_vec(), Vec::new());
    repeating(criterion, &name("lanelet-core/map"), build, is_whole)?;
    let search = || route_along(&road, &map);
    repeating(criterion, &name("lanelet-core/route"), search, |route| {
        route.goal() > 0.98 * road.length()
    })?;

    let survey = || DrivableArea::checked(&map, &route, &Default::default(), &Default::default());
    repeating(criterion, &name("drivable-area/survey"), survey, |area| area.misuse().is_none())?;
    let cut = |area: &mut DrivableArea, &from: &f64| {
        area.bounds(from..from + 150.0, &[Opening::new(Side::Left, from + 40.0..from + 90.0)], &[])
    };
    advancing(criterion, &name("drivable-area/bounds"), &survey()?, &stations, cut, |bounds| {
        Side::BOTH
            .map(|side| bounds.side(side))
            .iter()
            .all(|bound| bound[0].station < bound[bound.len() - 1].station)
    })?;

    let make = || NoDrivableLane::new(&map, &route, Vehicle::default(), Default::default());
    repeating(criterion, &name("no-drivable-lane/new"), make, |_| true)?;
    let state = |&station: &f64| (VehicleState::new(road.pose(station, 0.0), 8.0), station);
    let states: Vec<_> = stations.iter().map(state).collect();
    advancing(
        criterion,
        &name("no-drivable-lane/plan"),
        &make()?,
        &states,
        |stage, (state, station)| stage.plan(state, *station),
        |output| output.misuse.is_none(),
    )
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
        Shifter::from_lines(lines.into_lines())?.apply_resampled(&path, 1.0)
    };
    repeating(criterion, &format!("shift-line/{count}-obstacles"), shift, |shifted| {
        (0..count).all(|index| shifted.at(55.0 + 40.0 * f64::from(index)).position.y > 0.9)
    })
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
    let plan = |stage: &mut Avoidance, cycle: &Cycle| {
        let input = avoidance::Input::new(cycle.time, cycle.state, cycle.plan.station);
        stage.plan(&input.with_tracks(&cycle.plan.tracks))
    };
    let name = format!("avoidance/{count}-objects");
    advancing(criterion, &name, &stage, &cycles, plan, |output| output.misuse.is_none())
}
