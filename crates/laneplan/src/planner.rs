//! The stages, called in order.

use std::borrow::Cow;
use std::ops::Range;

use avoidance::Avoidance;
use drivable_area::DrivableArea;
use elastic_band::ElasticBand;
use lanelet_core::{Map, Route};
use mpt::Mpt;
use no_drivable_lane::NoDrivableLane;
use path_core::internal::check_time;
use path_core::{Object, Path, Vehicle};

use crate::locate::Fix;
use crate::refuge::Refuge;
use crate::speeds::Speeds;
use crate::{Error, Input, Params, Plan};

/// Metres of path beyond the optimised horizon or the braking distance, whichever is longer.
const PATH_RESERVE: f64 = 20.0;

/// The whole planner, for one vehicle on one route. It keeps no reference to the map.
#[derive(Debug, Clone)]
pub struct Planner {
    vehicle: Vehicle,
    params: Params,
    avoidance: Avoidance,
    area: DrivableArea,
    no_drivable_lane: NoDrivableLane,
    elastic_band: ElasticBand,
    mpt: Mpt,
    last: Option<Fix>,
    speeds: Speeds,
    refuge: Option<f64>,
}

impl Planner {
    /// Surveys the road along `route`, once, so that a cycle's cost does not depend on its length.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.validate()?;
        vehicle.validate()?;
        Ok(Self {
            area: DrivableArea::new(
                map,
                route,
                &params.drivable_area,
                &params.avoidance.expansion(),
            )?,
            avoidance: Avoidance::new(map, route, vehicle, params.avoidance.clone())?,
            no_drivable_lane: NoDrivableLane::new(
                map,
                route,
                vehicle,
                params.no_drivable_lane.clone(),
            )?,
            elastic_band: ElasticBand::new(params.elastic_band.clone())?,
            mpt: Mpt::new(vehicle, params.mpt.clone())?,
            vehicle,
            params,
            last: None,
            speeds: Speeds::default(),
            refuge: None,
        })
    }

    /// Plans one cycle. The same inputs in the same order give the same plans, bit for bit.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Plan, Error> {
        let Input { time, state, .. } = *input;
        let station = self.locate(input)?;

        let no_drivable_lane = self.no_drivable_lane.plan(&state, station)?;

        let mut request = avoidance::Input::new(time, state, station)
            .with_objects(input.objects)
            .with_approval(input.approved);
        request.path_length = self.path_length(state.speed);
        request.held_at = no_drivable_lane.stop.map(|stop| stop.station);
        let mut avoidance = self.avoidance.plan(&request)?;
        no_drivable_lane.stop.map(|stop| avoidance.path.add_stop(stop)).transpose()?;
        let objects = with_held(input.objects, &avoidance.held);

        let bounds = self.area.bounds(
            self.body_range(&avoidance.path),
            &avoidance.openings,
            &avoidance.clips,
        )?;

        let elastic_band = self.elastic_band.plan(&avoidance.path)?;

        let decided: Vec<Range<f64>> =
            avoidance.openings.iter().map(|opening| opening.stations.clone()).collect();
        let mut request = mpt::Input::new(time, state, &elastic_band.path, &bounds)
            .with_objects(&objects)
            .with_station(station);
        request.decided = &decided;
        let mut mpt = self.mpt.plan(&request)?;
        // Inside a sharp corner the optimised path's stations are not square to the reference line.
        let on_path = mpt.path.project_near(state.pose.position(), station).station;
        let stopping = state.speed.powi(2) / (2.0 * self.params.speed_profile.max_deceleration);
        let refuge = Refuge {
            area: &self.area,
            vehicle: &self.vehicle,
            openings: &avoidance.openings,
            braking: on_path..on_path + stopping,
            taken: self.refuge,
        };
        let stop = refuge.stop(&mpt.path)?;
        stop.map(|stop| mpt.path.add_stop(stop)).transpose()?;
        self.refuge = stop.map(|stop| stop.station);

        let speed_profile::Output { trajectory, obstacle, .. } = self.speeds.plan(
            &mut mpt.path,
            on_path,
            &input.with_objects(&objects),
            &self.vehicle,
            &self.params.speed_profile,
        )?;

        let (turn_signal, takeover_request) =
            (avoidance.turn_signal, no_drivable_lane.takeover_request);
        Ok(Plan {
            trajectory,
            turn_signal,
            takeover_request,
            station,
            obstacle,
            avoidance,
            bounds,
            no_drivable_lane,
            elastic_band,
            mpt,
        })
    }

    /// Forgets everything from earlier cycles, the time included.
    pub fn reset(&mut self) {
        self.avoidance.reset();
        self.no_drivable_lane.reset();
        self.elastic_band.reset();
        self.mpt.reset();
        (self.last, self.speeds, self.refuge) = (None, Speeds::default(), None);
    }

    /// The route that it drives.
    pub fn route(&self) -> &Route {
        self.area.route()
    }

    /// The last quadratic programs of the elastic band and of MPT.
    pub fn problems(&self) -> [&banded_qp::Problem; 2] {
        [self.elastic_band.problem(), self.mpt.problem()]
    }

    /// Validates all of the input before anything changes, and returns the vehicle's station.
    fn locate(&mut self, input: &Input<'_>) -> Result<f64, Error> {
        check_time(input.time, self.last.map(|last| last.time))?;
        input.state.validate()?;
        Object::validate_all(input.objects)?;
        let fix = Fix::new(&self.area, input.time, &input.state, self.last)?;
        if self.last.is_some_and(|last| fix.has_jumped_from(&last)) {
            self.reset();
        }
        Ok(self.last.insert(fix).station)
    }

    fn path_length(&self, speed: f64) -> f64 {
        let (mpt, profile) = (&self.params.mpt, &self.params.speed_profile);
        let stopping = speed * speed / (2.0 * profile.deceleration)
            + self.vehicle.front()
            + profile.obstacle_stop_distance;
        stopping.max(mpt.num_points as f64 * mpt.delta_arc_length) + PATH_RESERVE
    }

    /// The stations that the body can reach along `path`, with room for a bend.
    fn body_range(&self, path: &Path) -> Range<f64> {
        let spare = 2.0 * (self.vehicle.front() + self.vehicle.rear() + self.vehicle.width());
        path.start() - spare..path.end() + spare
    }
}

/// The detected objects and the held ones. The later stages need no predictions.
fn with_held<'a>(detected: &'a [Object], held: &[Object]) -> Cow<'a, [Object]> {
    if held.is_empty() && detected.iter().all(|object| object.predictions.is_empty()) {
        return Cow::Borrowed(detected);
    }
    Cow::Owned(detected.iter().chain(held).map(Object::without_predictions).collect())
}
