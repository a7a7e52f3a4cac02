//! One cycle: each feature ahead becomes its constraints.

use lanelet_core::{Id, Map, Route};
use path_core::check::Validate;
use path_core::{
    Constraints, LimitReason, Object, ObjectId, Signal, SpeedLimit, StopReason, Subject,
};
use speed_profile::{Moment, Pace};

use crate::cycle::Cycle;
use crate::input::{Error, Input};
use crate::params::Params;
use crate::rules::crosswalks::Crosswalks;
use crate::rules::kerb;
use crate::rules::lights::Lights;
use crate::rules::priority::{Junctions, approach_limit, giving_way};
use crate::rules::signs::Signs;
use crate::survey::Survey;
use crate::survey::feature::{Feature, Kind};

/// Rules are heeded at least this many metres ahead, so that a manoeuvre is planned knowing of them.
const LEAST_RANGE: f64 = 300.0;

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Output {
    /// The rules' stops, limits and keep-clear spans.
    pub constraints: Constraints,
    /// The signal for the next turn, once it is due.
    pub signal: Option<Signal>,
    /// The objects that have to give way to the vehicle.
    pub giving_way: Vec<ObjectId>,
    /// The lights ahead that have never been reported.
    pub unreported_lights: Vec<Id>,
}

#[derive(Debug, Clone, Default)]
struct Memory {
    time: Option<f64>,
    lights: Lights,
    signs: Signs,
    crosswalks: Crosswalks,
    junctions: Junctions,
    signal: Option<Signal>,
}

/// The rules stage for one route.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct TrafficRules {
    map: Map,
    route: Route,
    pace: Pace,
    params: Params,
    survey: Survey,
    memory: Memory,
}

impl TrafficRules {
    /// Finds the rules along `route`.
    ///
    /// # Errors
    /// If a parameter is out of range, or the route is from another map.
    pub fn new(map: &Map, route: &Route, pace: &Pace, params: Params) -> Result<Self, Error> {
        params.check()?;
        if let Some(id) = route.missing_from(map) {
            return Err(Error::ForeignRoute(id));
        }
        let survey = Survey::new(map, route);
        Ok(Self {
            map: map.clone(),
            route: route.clone(),
            pace: pace.clone(),
            params,
            survey,
            memory: Memory::default(),
        })
    }

    /// The regulatory elements on the route that are of no kind that laneplan obeys.
    pub fn ignored(&self) -> &[Id] {
        &self.survey.ignored
    }

    /// Runs one cycle.
    ///
    /// # Errors
    /// If the time runs backwards, the state or an object is malformed, or a light is not in the
    /// map. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(&self.map, self.memory.time)?;
        let Self { map, route, pace, params, survey, memory } = self;
        let cycle =
            Cycle { input, map, route, pace, params, now: Moment::of(input.station, &input.state) };
        memory.time = Some(input.time);
        memory.lights.observe(&cycle);
        memory.crosswalks.begin_cycle();
        memory.junctions.begin_cycle();
        let vehicle = pace.vehicle();
        let range = pace.look_ahead(cycle.now.speed).max(LEAST_RANGE);
        let last = (input.station + range)
            .min(route.goal() + vehicle.front() + params.stop_margin.max(params.crosswalk_margin));
        let mut output = Output::default();
        let mut has_sign = false;
        for feature in survey.within(input.station - vehicle.rear()..last) {
            memory.apply(&cycle, feature, &mut has_sign, &mut output)?;
        }
        for limit in kerb::limits(&cycle) {
            output.constraints.add_limit(limit)?;
        }
        if !has_sign {
            memory.signs = Signs::default();
        }
        memory.signal = output.signal;
        Ok(output)
    }

    /// Takes over what the stage of another route knows: the lights' states, and the sign that the
    /// vehicle has stood at.
    pub fn continue_from(&mut self, other: &Self) {
        self.memory = Memory { signal: None, ..other.memory.clone() };
    }

    /// Plans with `pace` and `params` from the next cycle on, and keeps its memory.
    ///
    /// # Errors
    /// If a parameter is out of range. The stage is then as it was.
    pub fn set_params(&mut self, pace: &Pace, params: Params) -> Result<(), Error> {
        params.check()?;
        self.pace = pace.clone();
        self.params = params;
        Ok(())
    }

    /// For a vehicle whose pose has jumped: forgets where it has waited, and keeps the lights' states.
    pub fn restart(&mut self) {
        let Memory { time, lights, .. } = std::mem::take(&mut self.memory);
        self.memory = Memory { time, lights, ..Memory::default() };
    }

    /// Forgets the lights, the signs and the time.
    pub fn reset(&mut self) {
        self.memory = Memory::default();
    }
}

impl Memory {
    fn apply(
        &mut self,
        cycle: &Cycle<'_>,
        feature: &Feature,
        has_sign: &mut bool,
        output: &mut Output,
    ) -> Result<(), Error> {
        let params = cycle.params;
        let vehicle = cycle.pace.vehicle();
        let constraints = &mut output.constraints;
        let line = feature.stations.start;
        let end = feature.stations.end + vehicle.rear();
        let at_line = |reason: StopReason| cycle.stop(line, params.stop_margin, reason);
        let entry = at_line(StopReason::GiveWay).station;
        let mut stop = None;
        match &feature.kind {
            &Kind::Light { id, turn } if params.traffic_lights => {
                stop = self.lights.stop(cycle, id, turn, line);
                let is_unreported = self.lights.colour(cycle, id, turn).is_none()
                    && !output.unreported_lights.contains(&id);
                if is_unreported {
                    output.unreported_lights.push(id);
                }
            }
            &Kind::LightBeside { id, turn, side, edge }
                if params.traffic_lights && side.sign() * cycle.offset() > edge =>
            {
                stop = self.lights.stop(cycle, id, turn, line);
            }
            Kind::StopSign { unless_light: Some(light), .. }
                if self.lights.is_obeyed(cycle, *light) => {}
            Kind::StopSign { id, others, .. }
                if params.stop_signs && !self.signs.has_passed(cycle, *id, line) =>
            {
                let is_nearest = !std::mem::replace(has_sign, true) || self.signs.is_about(*id);
                stop = if is_nearest {
                    self.signs.stop(cycle, *id, others, line, &mut output.giving_way)
                } else {
                    Some(at_line(StopReason::StopSign))
                };
                stop = stop.map(|stop| stop.about(Subject::RegulatoryElement(*id)));
            }
            Kind::Junction(approaches) if params.right_of_way => {
                if let Some(limit) = approach_limit(cycle, approaches, entry) {
                    constraints.add_limit(limit)?;
                }
                let rival =
                    self.junctions.waits_for(cycle, &self.lights, approaches, line, constraints)?;
                stop = rival.map(|id| at_line(StopReason::GiveWay).about(Subject::Object(id)));
                constraints.add_keep_clear(entry..end.max(entry))?;
                output.giving_way.extend(giving_way(cycle, &self.lights, approaches));
            }
            Kind::Marking if params.right_of_way => {
                let at_marking =
                    cycle.stop(feature.stations.end, params.stop_margin, StopReason::GiveWay);
                constraints.add_keep_clear(entry..at_marking.station)?;
            }
            Kind::Crosswalk { id, area, entry, slow_down } if params.crosswalks => {
                if let Some(slow_down) = slow_down {
                    let stations =
                        entry - slow_down.distance - vehicle.front()..feature.stations.end;
                    let limit =
                        SpeedLimit::new(stations, slow_down.speed).because(LimitReason::Crosswalk);
                    constraints.add_limit(limit.about(Subject::Lanelet(*id)))?;
                }
                let place = cycle.stop(
                    line,
                    if line < *entry { params.stop_margin } else { params.crosswalk_margin },
                    StopReason::Crosswalk,
                );
                stop = self
                    .crosswalks
                    .waits_for(cycle, *id, area, *entry..feature.stations.end, constraints)?
                    .map(|person| place.about(Subject::Object(person)));
                constraints.add_keep_clear(place.station..end)?;
            }
            Kind::DetectionArea(areas)
                if params.detection_areas
                    && (cycle.can_stop(cycle.pace.emergency(), line)
                        || (cycle.input.state.is_standing() && cycle.is_before(line, false))) =>
            {
                let is_inside = |object: &&Object| areas.iter().any(|area| area.touches(object));
                if let Some(object) = cycle.input.objects.iter().find(is_inside) {
                    stop =
                        Some(at_line(StopReason::DetectionArea).about(Subject::Object(object.id)));
                }
            }
            Kind::NoStoppingArea if params.no_stopping_areas => {
                constraints.add_keep_clear(entry..end)?
            }
            &Kind::SpeedBump { id, speed } if params.speed_bumps => {
                let limit = SpeedLimit::new(line - vehicle.wheel_base..feature.stations.end, speed);
                let limit = limit.because(LimitReason::SpeedBump);
                constraints.add_limit(limit.about(Subject::RegulatoryElement(id)))?;
            }
            &Kind::Turn(side, distance) if params.turn_signals && output.signal.is_none() => {
                let wish = Signal::new(side, line - vehicle.front(), feature.stations.end);
                output.signal = wish.when_due(
                    cycle.now.station,
                    cycle.now.speed,
                    distance.unwrap_or(params.turn_signal_distance),
                    self.signal,
                );
            }
            _ => {}
        }
        if let Some(stop) = stop {
            constraints.add_stop(stop)?;
        }
        Ok(())
    }
}
