//! One cycle: each feature ahead becomes its constraints.

use lanelet_core::{Id, Map, Route};
use path_core::check::Validate;
use speed_profile::{Moment, Pace};

use crate::cycle::Cycle;
use crate::input::{Error, Input};
use crate::memory::Memory;
use crate::output::Output;
use crate::params::Params;
use crate::rules::kerb;
use crate::rules::signs::Signs;
use crate::survey::Survey;

/// Rules are heeded at least this many metres ahead, so that a manoeuvre is planned knowing of them.
const LEAST_RANGE: f64 = 300.0;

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
