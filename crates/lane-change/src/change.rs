//! Starting the next change.

use std::ops::Range;

use manoeuvre::{
    Candidate, Choice, Commitment, Fit, Intent, Misfit, Obstacle, Rejection, Scene, Tier, Trial,
};
use path_core::{Constraints, Side, StopReason, overlap};

use crate::cycle::{Cycle, Memory};
use crate::input::Error;

/// A path is level if its slope is below this.
const LEVEL: f64 = 0.01;
/// A vehicle whose body is this many metres off its path, as after a tight turn, settles first.
const MAX_DEVIATION: f64 = 0.8;
/// The offset that the vehicle holds until the shift starts may be this many metres off its own lane's.
const PARALLEL: f64 = 0.3;

/// The change from the present leg to the next, within one stretch.
pub(crate) struct NextChange<'a> {
    pub cycle: &'a Cycle<'a>,
    pub here: &'a Scene<'a>,
    pub leg: usize,
    pub stretch: &'a Range<f64>,
    /// The end of the last stretch.
    pub deadline: f64,
}

impl NextChange<'_> {
    /// The commitment along the next leg, if the change is admissible now.
    pub(crate) fn select(&self, memory: &mut Memory) -> Result<Option<Commitment>, Error> {
        let input = self.cycle.input;
        let signalled = memory.signal.map_or(0.0, |(_, since)| input.time - since);
        let constraints = self.constraints()?;
        let there = self.cycle.scene_under(self.leg + 1, &constraints)?;
        let obstacles = if self.is_allowed() { self.cycle.obstacles(&there) } else { Vec::new() };
        let there = there.with_obstacles(&obstacles);
        let candidate = match self.fit(&there, signalled) {
            Ok(mut change) => {
                let side = Side::of(-change.at(there.station()).offset);
                change.start_signal(&there, side, change.end_from(there.station()));
                Ok(Candidate::new(&there, Choice::Start, change).checked_from(there.station()))
            }
            Err(rejection) => Err(Trial::failed(Choice::Start, Intent::ChangeLane, rejection)),
        };
        Ok(memory
            .selector
            .select(input.commitment, input.whole_consent(), [candidate])
            .map(|chosen| chosen.commitment))
    }

    /// Those of the input. A closed lanelet in this lane does not hold up a change out of it.
    fn constraints(&self) -> Result<Constraints, Error> {
        let given = self.cycle.input.constraints;
        let mut constraints = Constraints::default();
        for stop in given.stops().iter().filter(|stop| stop.reason != StopReason::NoDrivableLane) {
            constraints.add_stop(*stop)?;
        }
        for limit in given.limits() {
            constraints.add_limit(limit.clone())?;
        }
        for span in given.keep_clear() {
            constraints.add_keep_clear(span.clone())?;
        }
        Ok(constraints)
    }

    /// Whether the next lane is beside the vehicle, and the marking allows a change once it has signalled.
    fn is_allowed(&self) -> bool {
        let beside = self.cycle.areas[self.leg + 1].route().reference_line().start();
        self.here.station() >= beside
            && self.after(self.cycle.params.signal_time) >= self.stretch.start
    }

    /// The first station at which a shift can start `time` seconds from now.
    fn after(&self, time: f64) -> f64 {
        (self.here.station() + time * self.here.speed()).max(self.here.earliest_change())
    }

    /// The change after the rest of the signal's time where there is room, and otherwise at once. A
    /// standing vehicle may also start from its real pose.
    fn fit(&self, there: &Scene<'_>, signalled: f64) -> Result<Commitment, Rejection> {
        if !self.is_allowed() {
            return Err(Rejection::DoesNotFit(Misfit::SolidLine));
        }
        let end = self.stretch.end.min(there.deadline());
        let notice = self.after(self.cycle.params.signal_time - signalled).max(self.stretch.start);
        let soonest = self.after(0.0).max(self.stretch.start);
        let shift = self.cycle.offset(self.leg, notice, 0.0);
        let mut fitted = Err(Rejection::DoesNotFit(Misfit::TooLate));
        if notice + there.nominal_length(shift, &(notice..notice)) <= end {
            fitted = self.fit_level(there, notice..end);
        }
        fitted = fitted.or_else(|_| self.fit_level(there, soonest..end));
        if there.is_standing() && self.stretch.start <= there.earliest_change() {
            fitted = fitted.or_else(|rejection| self.fit_from_pose(there).ok_or(rejection));
        }
        let change = fitted?;
        match self.blocker_ahead(there, &change) {
            Some(obstacle) => Err(Rejection::Blocked(obstacle.id)),
            None => Ok(change),
        }
    }

    /// The change within `stations`, from a path that runs parallel to the next lane up to there.
    fn fit_level(&self, there: &Scene<'_>, stations: Range<f64>) -> Result<Commitment, Rejection> {
        let Self { cycle, here, leg, .. } = *self;
        let current = cycle.input.commitment;
        let planned = current.at(here.station());
        let askew = (here.lateral().slope - planned.slope).abs() * here.pace().vehicle().front();
        let is_off_path = (here.lateral().offset - planned.offset).abs() + askew > MAX_DEVIATION
            && !here.is_standing();
        let is_level =
            planned.slope.abs() <= LEVEL && current.at(stations.start).slope.abs() <= LEVEL;
        let offset = cycle.offset(leg, stations.start, planned.offset);
        let is_parallel =
            (cycle.offset(leg, here.station(), planned.offset) - offset).abs() <= PARALLEL;
        let is_ready = !is_off_path && is_level && is_parallel && current.stops().is_empty();
        let off_path = Rejection::DoesNotFit(Misfit::OffPath);
        if !is_ready {
            return Err(off_path);
        }
        let holding = Commitment::holding(offset).ok_or(off_path)?;
        let fit = |scene: &Scene<'_>| {
            Fit::new(scene, Intent::ChangeLane, stations.clone()).shift(&holding, 0.0)
        };
        let tight = there.at_tier(Tier::Tight);
        if let Some(change) = fit(there)
            && Fit::new(&tight, Intent::ChangeLane, there.station()..stations.start)
                .keeps_clear(&change)
        {
            return Ok(change);
        }
        let without_obstacles =
            fit(&there.with_obstacles(&[])).ok_or(Rejection::DoesNotFit(Misfit::TooLate))?;
        let way = there.station()..without_obstacles.end_from(stations.start);
        let obstacle = there.obstacles().iter().find(|o| overlap(&o.hold, &way));
        Err(obstacle
            .map_or(Rejection::DoesNotFit(Misfit::OtherObject), |o| Rejection::Blocked(o.id)))
    }

    /// It may end beyond the stretch, as long as the body is across the line by then.
    fn fit_from_pose(&self, there: &Scene<'_>) -> Option<Commitment> {
        let holding = Commitment::holding(there.lateral().offset)?;
        let vehicle = there.pace().vehicle();
        let mut end = self.stretch.end;
        for tier in [Tier::Nominal, Tier::Tight] {
            let stations = there.station()..end.min(there.deadline());
            let change = Fit::new(&there.at_tier(tier), Intent::ChangeLane, stations)
                .shift_from_pose(&holding, 0.0);
            if let Some(change) =
                change.filter(|change| is_in_lane_at(there, change, self.stretch.end))
            {
                return Some(change);
            }
            end += vehicle.front();
        }
        None
    }

    /// What stands in the next lane so soon after `change` that it is better to change beyond it, if
    /// there is room beyond the row that it is in.
    fn blocker_ahead<'s>(&self, there: &Scene<'s>, change: &Commitment) -> Option<&'s Obstacle> {
        let shift = change.at(there.station()).offset;
        let end = change.end_from(there.station());
        let stopping = there.pace().gentle().distance(there.speed(), 0.0, 0.0);
        let ahead =
            there.station()..end + there.nominal_length(shift, &(end..end)) + stopping / 2.0;
        let room = there.shortest_length(shift);
        let mut blockers = there.obstacles().iter().filter(|o| o.blocks_lane(there));
        let first = blockers.find(|o| overlap(&o.hold, &ahead))?;
        let mut row_end = first.hold.end;
        for next in blockers {
            if next.hold.start < row_end + room {
                row_end = row_end.max(next.hold.end);
            }
        }
        (row_end + room < self.deadline).then_some(first)
    }
}

/// Whether `commitment` has the body beside its rear axle within the lane of `scene` at `station`.
pub(crate) fn is_in_lane_at(scene: &Scene<'_>, commitment: &Commitment, station: f64) -> bool {
    let offset = commitment.at(station).offset;
    offset == 0.0 || scene.over_line(station, offset) <= 0.0
}
