//! A planner that writes down its calls.

use std::io::{self, Write};
use std::ops::Deref;
use std::sync::Arc;

use laneplan::lanelet_core::Waypoint;
use laneplan::{Error, Input, Map, ObjectId, Params, Plan, Planner, Route, Vehicle};

use crate::framing::{Fields, append, begin};
use crate::record::{Cycle, Header, Record, digest};

/// A [`Planner`] that records every call that changes it. All others reach the planner through `Deref`.
///
/// It writes and flushes within each call, so give it a writer that does not block. If that fails, the
/// planning goes on and the recording ends: see [`Recorder::failure`].
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Recorder<W> {
    planner: Planner,
    writer: Result<W, Arc<io::Error>>,
    bytes: Vec<u8>,
}

impl<W: Write> Recorder<W> {
    /// As [`Planner::new`]. It writes all four to `writer`.
    ///
    /// # Errors
    /// As [`Planner::new`]. A writer that fails is none.
    pub fn new(
        map: &Map,
        route: &Route,
        vehicle: Vehicle,
        params: Params,
        mut writer: W,
    ) -> Result<Self, Error> {
        let planner = Planner::new(map, route, vehicle, params.clone())?;
        let header = Header { map: map.clone(), route: route.recipe(), vehicle, params };
        let mut bytes = Vec::new();
        begin(&mut bytes);
        let written =
            append(&mut bytes, &header, Fields::Named).and_then(|()| send(&mut writer, &bytes));
        Ok(Self { planner, writer: written.map(|()| writer).map_err(Arc::new), bytes: Vec::new() })
    }

    /// As [`Planner::plan`]. A cycle that is refused is recorded too.
    ///
    /// # Errors
    /// As [`Planner::plan`].
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Plan, Error> {
        self.write(&Record::Plan(Cycle::of(input)), Fields::Positional);
        let plan = self.planner.plan(input);
        if self.writer.is_ok() {
            let digest = plan.as_ref().ok().map(|plan| digest(plan, &mut self.bytes));
            self.write(&Record::Planned(digest), Fields::Positional);
        }
        plan
    }

    /// As [`Planner::set_route`].
    ///
    /// # Errors
    /// Likewise.
    pub fn set_route(&mut self, route: &Route) -> Result<(), Error> {
        // The recipe of a route from another map could give one on this map.
        self.planner.set_route(route)?;
        self.write(&Record::SetRoute(route.recipe()), Fields::Named);
        Ok(())
    }

    /// As [`Planner::set_goal`].
    ///
    /// # Errors
    /// Likewise.
    pub fn set_goal(&mut self, goal: impl Into<Waypoint>) -> Result<(), Error> {
        let goal = goal.into();
        self.write(&Record::SetGoal(goal), Fields::Named);
        self.planner.set_goal(goal)
    }

    /// As [`Planner::reroute`].
    ///
    /// # Errors
    /// Likewise.
    pub fn reroute(&mut self, pose: impl Into<Waypoint>) -> Result<(), Error> {
        let start = pose.into();
        self.write(&Record::Reroute(start), Fields::Named);
        self.planner.reroute(start)
    }

    /// As [`Planner::set_params`].
    ///
    /// # Errors
    /// Likewise.
    pub fn set_params(&mut self, params: Params) -> Result<(), Error> {
        self.write(&Record::SetParams(Box::new(params.clone())), Fields::Named);
        self.planner.set_params(params)
    }

    /// As [`Planner::reset`].
    pub fn reset(&mut self) {
        self.write(&Record::Reset, Fields::Named);
        self.planner.reset();
    }

    /// Gives the object `id` a name in the replay, from the next cycle on.
    pub fn name_object(&mut self, id: ObjectId, name: &str) {
        self.write(&Record::Name(id, name.into()), Fields::Positional);
    }

    /// Why nothing is recorded any more. The recording is whole up to the call before that.
    pub fn failure(&self) -> Option<&io::Error> {
        self.writer.as_ref().err().map(Arc::as_ref)
    }

    /// The writer, until it fails: to take what it holds, for example.
    pub fn writer_mut(&mut self) -> Option<&mut W> {
        self.writer.as_mut().ok()
    }

    /// Gives the writer back. All has been flushed already, so to drop a recorder loses nothing.
    ///
    /// # Errors
    /// The [`Recorder::failure`].
    pub fn finish(self) -> io::Result<W> {
        self.writer.map_err(|cause| io::Error::new(cause.kind(), cause))
    }

    fn write(&mut self, record: &Record<'_>, fields: Fields) {
        let Ok(writer) = &mut self.writer else { return };
        self.bytes.clear();
        let written =
            append(&mut self.bytes, record, fields).and_then(|()| send(writer, &self.bytes));
        if let Err(cause) = written {
            self.writer = Err(Arc::new(cause));
        }
    }
}

/// One that records nothing, so that a program needs only one type whether it records or not.
/// Its [`failure`](Recorder::failure) has the kind `NotConnected`.
impl<W> From<Planner> for Recorder<W> {
    fn from(planner: Planner) -> Self {
        let cause = io::Error::new(io::ErrorKind::NotConnected, "the recorder has no writer");
        Self { planner, writer: Err(Arc::new(cause)), bytes: Vec::new() }
    }
}

impl<W> Deref for Recorder<W> {
    type Target = Planner;

    fn deref(&self) -> &Planner {
        &self.planner
    }
}

fn send(writer: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    writer.write_all(bytes)?;
    writer.flush()
}
