//! `Planner::plan` rebuilt from the stages, with the elastic band swapped for a smoother of one's own.
//!
//! It is for a route with no lane change. One with changes has these stages once for each of
//! `Route::legs`, and `lane_change::LaneChange` says which leg to plan along.

use laneplan::avoidance::{self, Avoidance};
use laneplan::drivable_area::DrivableArea;
use laneplan::mpt::{self, Mpt};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::path_core::Path;
use laneplan::speed_profile::{self, SpeedProfile};
use laneplan::tracking::Tracker;
use laneplan::traffic_rules::{self, TrafficRules};
use laneplan::{Input, Map, Params, Route, Trajectory, Vehicle};
use laneplan_sim::Simulation;
use laneplan_sim::files::ScenarioFile;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Chain<S> {
    tracker: Tracker,
    area: DrivableArea,
    no_drivable_lane: NoDrivableLane,
    traffic_rules: TrafficRules,
    avoidance: Avoidance,
    smoother: S,
    mpt: Mpt,
    speed_profile: SpeedProfile,
    station: Option<f64>,
}

impl<S: FnMut(&Path) -> Result<Path>> Chain<S> {
    fn new(
        map: &Map,
        route: &Route,
        vehicle: Vehicle,
        params: Params,
        smoother: S,
    ) -> Result<Self> {
        let speed_profile = SpeedProfile::new(vehicle, params.speed_profile)?;
        let (pace, area) = (
            speed_profile.pace(),
            DrivableArea::new(map, route, &params.drivable_area, &params.avoidance.expansion())?,
        );
        Ok(Self {
            tracker: Tracker::new(params.tracking)?
                .with_map(map)
                .with_thresholds(&params.avoidance.thresholds())?,
            no_drivable_lane: NoDrivableLane::new(map, route, vehicle, params.no_drivable_lane)?,
            traffic_rules: TrafficRules::new(map, route, pace, params.traffic_rules)?,
            avoidance: Avoidance::on(map, &area, pace, params.avoidance)?,
            area,
            smoother,
            mpt: Mpt::new(vehicle, params.mpt)?,
            speed_profile,
            station: None,
        })
    }

    fn plan(&mut self, input: &Input<'_>) -> Result<Trajectory> {
        let (time, pace) = (input.time, self.speed_profile.pace());
        let state = self.speed_profile.continued(time, input.state);
        let station = *self.station.insert(self.area.locate(state.pose, self.station)?);
        let tracks = self.tracker.plan(time, input.objects)?;

        let line = self.area.route().reference_line();
        let mut constraints = pace.requested(input.requests, line, station)?;
        if let Some(stop) = self.no_drivable_lane.plan(&state, station)?.stop {
            constraints.add_stop(stop)?;
        }
        let request = traffic_rules::Input::new(time, state, station).with_objects(&tracks.objects);
        let rules = self.traffic_rules.plan(&request.with_lights(input.lights))?;
        constraints.extend(&rules.constraints);

        let mut request = avoidance::Input::new(time, state, station)
            .with_tracks(&tracks)
            .with_constraints(&constraints);
        request.path_length = self.mpt.path_length(pace.look_ahead(state.speed));
        let shifted = self.avoidance.plan(&request)?;
        let bounds = self.area.bounds_along(
            &shifted.path,
            pace.vehicle(),
            &shifted.openings,
            &shifted.clips,
        )?;
        let (smoothed, decided) = ((self.smoother)(&shifted.path)?, shifted.decided());
        let mut request = mpt::Input::new(time, state, &smoothed, &bounds)
            .with_objects(&tracks.objects)
            .with_station(station);
        (request.decided, request.is_urgent) = (&decided, shifted.is_urgent);
        let optimised = self.mpt.plan(&request)?;

        let request = speed_profile::Input::new(&optimised.path, state)
            .with_station(station)
            .with_objects(&tracks.objects)
            .with_unconfirmed(&tracks.unconfirmed)
            .with_giving_way(&rules.giving_way)
            .with_leads(&shifted.leads);
        Ok(self.speed_profile.plan(time, &request)?.trajectory)
    }
}

/// Moves each point halfway to the middle of its neighbours.
fn average(path: &Path) -> Result<Path> {
    let mut points = path.points().to_vec();
    for (point, around) in points[1..].iter_mut().zip(path.points().windows(3)) {
        point.position =
            point.position.lerp(&around[0].position.lerp(&around[2].position, 0.5), 0.5);
    }
    Ok(path.reshaped(points)?)
}

/// For each cycle of a drive, the trajectories of the chain and of the `Planner`.
fn side_by_side(smoother: impl FnMut(&Path) -> Result<Path>) -> Result<Vec<[Trajectory; 2]>> {
    let map = laneplan::lanelet_osm::read(include_bytes!("../fixtures/street.osm"), None)?.map;
    let scenario = ScenarioFile::read(include_bytes!("../fixtures/parked-car.yaml"))?.scenario;
    let mut simulation = Simulation::new(&map, &scenario)?;
    let mut chain = Chain::new(
        &map,
        simulation.planner().route(),
        scenario.vehicle,
        scenario.params,
        smoother,
    )?;
    let mut pairs = Vec::new();
    while let Some(cycle) = simulation.step()? {
        let own = chain.plan(&Input::new(cycle.time, cycle.state).with_objects(&cycle.objects))?;
        pairs.push([own, cycle.plan.trajectory]);
    }
    Ok(pairs)
}

fn main() -> Result<()> {
    let pairs = side_by_side(average)?;
    let same = pairs.iter().filter(|[own, theirs]| own == theirs).count();
    println!("with our own smoother, {same} of {} trajectories are the planner's", pairs.len());
    Ok(())
}

#[test]
fn without_the_swap_it_plans_what_the_planner_does() -> Result<()> {
    let mut band = laneplan::elastic_band::ElasticBand::new(Default::default())?;
    let pairs = side_by_side(|path| Ok(band.plan(path)?.path))?;
    assert!(pairs.len() > 200 && pairs.iter().all(|[own, theirs]| own == theirs));
    assert!(side_by_side(average)?.iter().any(|[own, theirs]| own != theirs));
    Ok(())
}
