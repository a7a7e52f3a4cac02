//! Traffic lights.

use std::collections::BTreeMap;

use lanelet_core::{Id, Turn};
use path_core::check::TIME_ROUNDING;
use path_core::{Hysteresis, Stop, StopReason};

use crate::cycle::Cycle;
use crate::input::{Colour, Light};

/// A vehicle that was stopping, and has come this few metres over the line, still stops.
const OVER_THE_LINE: f64 = 1.5;

#[derive(Debug, Clone, Default)]
pub(crate) struct Lights {
    /// Each light that has been reported: its last readable state, and the time of that.
    seen: BTreeMap<Id, (Light, f64)>,
    /// The lights that the vehicle stops for.
    stopping: Hysteresis<Id>,
    /// The light that it was too late to stop for at amber.
    passing: Option<Id>,
}

impl Lights {
    pub(crate) fn observe(&mut self, cycle: &Cycle<'_>) {
        self.stopping.end_cycle();
        for light in cycle.input.lights {
            let entry = self.seen.entry(light.id).or_insert((*light, cycle.input.time));
            if light.is_readable() {
                *entry = (*light, cycle.input.time);
            }
        }
    }

    /// What the light means for a vehicle that goes the way `turn`: `None` if it was never reported.
    pub(crate) fn colour(&self, cycle: &Cycle<'_>, id: Id, turn: Turn) -> Option<Colour> {
        let (light, time) = self.seen.get(&id)?;
        let is_fresh = cycle.input.time - time <= cycle.params.light_hold_time + TIME_ROUNDING;
        Some(if is_fresh { light.colour_for(turn) } else { Colour::Unknown })
    }

    pub(crate) fn stop(
        &mut self,
        cycle: &Cycle<'_>,
        id: Id,
        turn: Turn,
        line: f64,
    ) -> Option<Stop> {
        let unreported = cycle.params.stop_at_unreported_lights.then_some(Colour::Unknown);
        let (was_stopping, distance) = (self.stopping.held(&id), cycle.distance_to(line));
        let is_ahead = distance >= 0.0
            || (was_stopping && cycle.can_stop(cycle.pace.emergency(), line + OVER_THE_LINE));
        let can_stop = cycle.can_stop(cycle.pace.firm(), line);
        self.passing = self.passing.filter(|&passing| passing != id || !can_stop);
        let stops = match self.colour(cycle, id, turn).or(unreported)? {
            Colour::Green => false,
            Colour::Amber => {
                let stops = was_stopping
                    || can_stop
                    || distance > cycle.params.amber_time * cycle.now.speed;
                self.passing = (!stops).then_some(id).or(self.passing);
                stops
            }
            // A light that turns red over the bumper is no reason to stop in the junction.
            _ => self.passing != Some(id) || cycle.can_stop(cycle.pace.emergency(), line),
        };
        (is_ahead && stops).then(|| {
            self.stopping.keep(id, ());
            cycle.stop(line, cycle.params.stop_margin, StopReason::TrafficLight)
        })
    }
}
