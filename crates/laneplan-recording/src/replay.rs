//! Planning a recorded drive again.

use std::collections::HashMap;
use std::fmt;
use std::io::Read;

use laneplan::{Input, Object, ObjectId, Params, Plan, Planner};

use crate::Error;
use crate::framing::Records;
use crate::record::{Cycle, Header, Record, digest};

/// The most names that are kept. Past that, those of objects that are not in the cycle are forgotten.
const MOST_NAMES: usize = 100_000;

/// One recorded cycle, planned again.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replayed {
    recorded: Cycle<'static>,
    /// What the planner makes of it now.
    pub plan: Result<Plan, laneplan::Error>,
    /// Whether the trajectory and the signals are those that were recorded, bit for bit, or both
    /// cycles were refused. `None` if the recording ends before its plan.
    pub is_same: Option<bool>,
    /// The errors of the calls since the last cycle, such as that for a goal which cannot be reached.
    pub refused_calls: Vec<laneplan::Error>,
    /// The seconds that planning took, by the clock given to [`Replay::step_timed`].
    pub planning_time: f64,
}

impl Replayed {
    /// What the planner was given.
    pub fn input(&self) -> Input<'_> {
        self.recorded.input()
    }
}

/// Reads a recording one cycle at a time, and holds no more than that. The vehicle moves as it was
/// recorded to, whatever is planned now. It reads in small pieces, so put a file in a `BufReader`.
///
/// The [crate's page](crate) has an example.
pub struct Replay<R> {
    records: Records<R>,
    planner: Planner,
    change: Box<dyn Fn(Params) -> Params + Send>,
    names: HashMap<ObjectId, String>,
    bytes: Vec<u8>,
}

impl<R: Read> Replay<R> {
    /// Reads the map, the route, the vehicle and the parameters.
    ///
    /// # Errors
    /// If it is no recording, is newer than this crate, or those are damaged or cut short.
    pub fn new(reader: R) -> Result<Self, Error> {
        Self::with_params(reader, |params| params)
    }

    /// The same, planned with what `change` makes of the first parameters and of any later ones.
    ///
    /// # Errors
    /// As [`Replay::new`], and if the first result of `change` is out of range.
    pub fn with_params(
        reader: R,
        change: impl Fn(Params) -> Params + Send + 'static,
    ) -> Result<Self, Error> {
        let mut records = Records::new(reader)?;
        let Header { map, route, vehicle, params } = records.next()?.ok_or(Error::CutShort)?;
        let route = route.route(&map).map_err(laneplan::Error::from)?;
        let planner = Planner::new(&map, &route, vehicle, change(params))?;
        Ok(Self {
            records,
            planner,
            change: Box::new(change),
            names: HashMap::new(),
            bytes: Vec::new(),
        })
    }

    /// Makes the recorded calls up to and with the next cycle. `None` after the last whole one.
    ///
    /// # Errors
    /// If the reader fails or a record is damaged. The cycles before that are sound.
    pub fn step(&mut self) -> Result<Option<Replayed>, Error> {
        self.step_timed(|| 0.0)
    }

    /// As [`Replay::step`], reading `clock`, in seconds, before and after the planner runs.
    ///
    /// # Errors
    /// As [`Replay::step`].
    pub fn step_timed(&mut self, clock: impl Fn() -> f64) -> Result<Option<Replayed>, Error> {
        let mut refused_calls = Vec::new();
        let Some(recorded) = self.up_to_cycle(&mut refused_calls)? else { return Ok(None) };
        let input = recorded.input();
        let started = clock();
        let plan = self.planner.plan(&input);
        let planning_time = clock() - started;
        let is_same = self.compare(plan.as_ref().ok())?;
        self.forget_names(input.objects);
        Ok(Some(Replayed { recorded, plan, is_same, refused_calls, planning_time }))
    }

    /// The planner, as the calls so far have left it.
    pub fn planner(&self) -> &Planner {
        &self.planner
    }

    /// The name that the recording has given the object `id`.
    pub fn name_of(&self, id: ObjectId) -> Option<&str> {
        self.names.get(&id).map(String::as_str)
    }

    /// Whether it has ended within a record or a cycle, as after a crash.
    pub fn is_cut_short(&self) -> bool {
        self.records.is_cut_short
    }

    /// Reads the result of the last cycle, and says whether `plan` is the same.
    fn compare(&mut self, plan: Option<&Plan>) -> Result<Option<bool>, Error> {
        match self.records.next()? {
            Some(Record::Planned(then)) => {
                Ok(Some(then == plan.map(|plan| digest(plan, &mut self.bytes))))
            }
            Some(_) => Err(self.records.damaged("it is not the result of the cycle before it")),
            None => {
                self.records.is_cut_short = true;
                Ok(None)
            }
        }
    }

    fn forget_names(&mut self, present: &[Object]) {
        if self.names.len() > MOST_NAMES {
            let kept = present.iter().filter_map(|object| self.names.remove_entry(&object.id));
            self.names = kept.collect();
        }
    }

    fn up_to_cycle(
        &mut self,
        refused: &mut Vec<laneplan::Error>,
    ) -> Result<Option<Cycle<'static>>, Error> {
        while let Some(record) = self.records.next()? {
            let planner = &mut self.planner;
            let result = match record {
                Record::Plan(cycle) => return Ok(Some(cycle)),
                Record::Planned(_) => {
                    return Err(self.records.damaged("it is the result of no cycle"));
                }
                Record::SetRoute(recipe) => recipe
                    .route(planner.map())
                    .map_err(Into::into)
                    .and_then(|route| planner.set_route(&route)),
                Record::SetGoal(goal) => planner.set_goal(goal),
                Record::Reroute(start) => planner.reroute(start),
                Record::SetParams(params) => planner.set_params((self.change)(*params)),
                Record::Reset => {
                    planner.reset();
                    Ok(())
                }
                Record::Name(id, name) => {
                    self.names.insert(id, name.into_owned());
                    Ok(())
                }
            };
            refused.extend(result.err());
        }
        Ok(None)
    }
}

impl<R> fmt::Debug for Replay<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replay").field("planner", &self.planner).finish_non_exhaustive()
    }
}
