//! Traffic lights.

use std::collections::BTreeMap;

use lanelet_core::{Id, Turn};
use path_core::check::TIME_ROUNDING;
use path_core::{Hysteresis, Stop, StopReason, Subject};

use crate::cycle::Cycle;
use crate::input::{Colour, Input, Light};

/// What is known of one light.
#[derive(Debug, Clone, Copy)]
struct Seen {
    /// Its last readable state, and the time of that.
    light: Light,
    time: f64,
    /// The state before that, and when it ended.
    before: Option<(Light, f64)>,
    /// Another state, or one that had gone out of sight, that has been read once, and when. It counts once it is read again.
    pending: Option<(Light, f64)>,
}

impl Seen {
    fn is_fresh(&self, cycle: &Cycle<'_>) -> bool {
        cycle.input.time - self.time <= cycle.params.light_hold_time + TIME_ROUNDING
    }

    fn add(&mut self, cycle: &Cycle<'_>, light: Light) {
        let time = cycle.input.time;
        match self.pending.take() {
            _ if light == self.light && self.is_fresh(cycle) => self.time = time,
            Some((pending, since)) if pending == light => {
                *self = Self { light, time, before: Some((self.light, since)), pending: None };
            }
            _ => self.pending = Some((light, time)),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Lights {
    /// Each light that has been reported.
    seen: BTreeMap<Id, Seen>,
    /// The lights that the vehicle stops for.
    stopping: Hysteresis<Id>,
    /// The light that it was too late to stop for at amber.
    passing: Option<Id>,
}

impl Lights {
    pub(crate) fn observe(&mut self, cycle: &Cycle<'_>) {
        self.stopping.end_cycle();
        let Input { time, lights, .. } = *cycle.input;
        for &light in lights {
            self.seen.entry(light.id).or_insert(Seen { light, time, before: None, pending: None });
        }
        for (id, seen) in &mut self.seen {
            if let Some(&light) =
                lights.iter().rfind(|light| light.id == *id && light.is_readable())
            {
                seen.add(cycle, light);
            }
        }
    }

    /// Whether the light counts: it has been reported, and lights are not switched off.
    pub(crate) fn is_obeyed(&self, cycle: &Cycle<'_>, id: Id) -> bool {
        cycle.params.traffic_lights && self.seen.contains_key(&id)
    }

    /// What the light means for a vehicle that goes the way `turn`: `None` if it was never reported.
    /// A green that goes out of sight, or turns red with no warning, means amber.
    pub(crate) fn colour(&self, cycle: &Cycle<'_>, id: Id, turn: Turn) -> Option<Colour> {
        let seen = self.seen.get(&id)?;
        let age = |time: f64| cycle.input.time - time;
        let is_fresh = seen.is_fresh(cycle);
        let was_green = seen.before.is_some_and(|(light, until)| {
            light.colour_for(turn) == Colour::Green && age(until) < cycle.params.amber_time
        });
        Some(match seen.light.colour_for(turn) {
            Colour::Green | Colour::Amber if !is_fresh => Colour::Amber,
            _ if !is_fresh => Colour::Unknown,
            Colour::Red if was_green => Colour::Amber,
            colour => colour,
        })
    }

    pub(crate) fn stop(
        &mut self,
        cycle: &Cycle<'_>,
        id: Id,
        turn: Turn,
        line: f64,
    ) -> Option<Stop> {
        let unreported = cycle.params.stop_at_unreported_lights.then_some(Colour::Unknown);
        let was_stopping = self.stopping.held(&id);
        let distance = cycle.distance_to(line);
        let is_ahead = cycle.is_before(line, was_stopping);
        let can_stop = cycle.can_stop(cycle.pace.firm(), line);
        if can_stop && self.passing == Some(id) {
            self.passing = None;
        }
        let stops = match self.colour(cycle, id, turn).or(unreported)? {
            Colour::Green => false,
            Colour::Amber => {
                let stops = was_stopping
                    || can_stop
                    || distance > cycle.params.amber_time * cycle.now.speed;
                if !stops {
                    self.passing = Some(id);
                }
                stops
            }
            // A light that turns red over the bumper is no reason to stop in the junction.
            _ => self.passing != Some(id) || cycle.can_stop(cycle.pace.emergency(), line),
        };
        if !(is_ahead && stops) {
            return None;
        }
        self.stopping.keep(id, ());
        let stop = cycle.stop(line, cycle.params.stop_margin, StopReason::TrafficLight);
        Some(stop.about(Subject::RegulatoryElement(id)))
    }
}
