//! Waiting for people who cross.

use std::ops::Range;

use lanelet_core::Id;
use path_core::{Constraints, Course, Hysteresis, Object, ObjectId, Side, Travel};

use crate::cycle::Cycle;
use crate::input::Error;
use crate::survey::area::Area;

/// Seconds between the places at which a person is looked for, and how many there are.
const STEP: f64 = 0.25;
const STEPS: u32 = 60;
/// Someone within this many metres of a crosswalk, and in the vehicle's way, is on it.
const BESIDE: f64 = 1.0;
/// A vehicle that waits goes on only with this many seconds more to spare.
const HYSTERESIS: f64 = 0.5;

/// The crosswalks that the vehicle waits at.
#[derive(Debug, Clone, Default)]
pub(crate) struct Crosswalks {
    waiting: Hysteresis<Id>,
}

impl Crosswalks {
    pub(crate) fn begin_cycle(&mut self) {
        self.waiting.end_cycle();
    }

    /// Whom to wait for before the crosswalk over `stations`, given the constraints before it.
    pub(crate) fn waits_for(
        &mut self,
        cycle: &Cycle<'_>,
        id: Id,
        area: &Area,
        stations: Range<f64>,
        before: &Constraints,
    ) -> Result<Option<ObjectId>, Error> {
        let was_waiting = self.waiting.held(&id);
        let people = cycle.input.objects.iter().filter(|object| !object.class.is_vehicle());
        let occupancies: Vec<(ObjectId, Range<f64>)> = people
            .filter_map(|person| {
                Some((person.id, in_the_way(cycle, area, stations.start, person)?))
            })
            .collect();
        // Once it is too late for that, the speed profile still keeps clear of them.
        let braking = if was_waiting { cycle.pace.emergency() } else { cycle.pace.firm() };
        if occupancies.is_empty() || !cycle.can_stop(braking, stations.start) {
            return Ok(None);
        }
        let vehicle = cycle.pace.vehicle();
        let forecast = cycle.passing(stations.end + vehicle.rear(), before)?;
        let time =
            |station: f64| forecast.at_station(station).map_or(f64::INFINITY, |moment| moment.time);
        let margin = cycle.params.crosswalk_time + if was_waiting { HYSTERESIS } else { 0.0 };
        let arrives = time(stations.start - vehicle.front());
        let leaves = time(stations.end + vehicle.rear());
        let in_conflict = occupancies
            .iter()
            .filter(|(_, times)| times.start < leaves + margin && times.end > arrives - margin);
        let last_to_leave = in_conflict.max_by(|(_, a), (_, b)| a.end.total_cmp(&b.end));
        if last_to_leave.is_some() {
            self.waiting.keep(id, ());
        }
        Ok(last_to_leave.map(|&(person, _)| person))
    }
}

/// The times between which `person` is on the crosswalk and in the vehicle's way.
fn in_the_way(cycle: &Cycle<'_>, area: &Area, entry: f64, person: &Object) -> Option<Range<f64>> {
    let last = f64::from(STEPS) * STEP;
    let mut times = (0..=STEPS)
        .map(|step| f64::from(step) * STEP)
        .filter(|&time| person.courses().any(|course| is_in_way(cycle, area, entry, course, time)));
    let first = times.next()?;
    let end = times.next_back().unwrap_or(first);
    Some(first..if end < last { end + STEP } else { f64::INFINITY })
}

fn is_in_way(cycle: &Cycle<'_>, area: &Area, entry: f64, course: Course<'_>, time: f64) -> bool {
    let (position, _) = course.roughly_at(time);
    if !area.is_within(position, BESIDE) {
        return false;
    }
    let line = cycle.route.reference_line();
    let place = line.project_near(position, entry);
    let road = line.at(place.station);
    let outline = course.outline_at(time);
    let params = cycle.pace.params();
    let margin = match Travel::of(outline.velocity(), road.direction) {
        Travel::Across => params.person_margin,
        Travel::Stationary if area.is_within(position, 0.0) => {
            params.obstacle_margin.max(BESIDE / 2.0)
        }
        _ => return false,
    };
    let side = Side::of(place.offset);
    let inner = place.offset.abs() - outline.reach(road.normal() * -side.sign());
    inner <= cycle.pace.vehicle().extent(side) + margin
}
