//! What the vehicle does while a change waits: it signals, and drops back behind what keeps level with it.

use std::ops::Range;

use manoeuvre::Scene;
use path_core::{ObjectId, Outline, Side, Signal, SpeedLimit, Travel};

use crate::cycle::{Cycle, Memory};
use crate::output::State;

/// The signal for a change that waits comes on at least this many metres before it may start.
const SIGNAL_DISTANCE: f64 = 10.0;

impl Cycle<'_> {
    /// The signal for a change to `side` within `stretch`, once that is due.
    pub(crate) fn signal(
        &self,
        here: &Scene<'_>,
        side: Side,
        stretch: &Range<f64>,
        state: State,
        memory: &mut Memory,
    ) -> Option<Signal> {
        let (shown, since) = memory.signal.take().unzip();
        let is_shown = matches!(state, State::SolidLine | State::NoGap)
            || (shown.is_some() && state == State::DoesNotFit);
        if !is_shown {
            return None;
        }
        let wish = Signal::new(side, stretch.start.max(here.station()), stretch.end);
        let signal = wish.when_due(here.station(), here.speed(), SIGNAL_DISTANCE, shown)?;
        memory.signal = Some((signal, since.unwrap_or(self.input.time)));
        Some(signal)
    }

    /// The limit that gets the vehicle behind `threat`, if that keeps level with it in the other lane.
    pub(crate) fn drop_back(
        &self,
        here: &Scene<'_>,
        threat: Option<ObjectId>,
        memory: &mut Memory,
    ) -> Option<SpeedLimit> {
        let from = memory.dropping_from.take();
        let less = self.params.drop_back_speed;
        let speed = self.speed_alongside(here, threat?)? - less;
        if speed <= less || speed + 2.0 * less <= here.speed() {
            return None;
        }
        let from = from.unwrap_or(here.slowed_by(here.pace().gentle(), speed));
        memory.dropping_from = Some(from);
        Some(SpeedLimit::new(from..f64::INFINITY, speed))
    }

    /// The speed along the road of an object that is alongside the vehicle, or about to be.
    fn speed_alongside(&self, here: &Scene<'_>, id: ObjectId) -> Option<f64> {
        let object = self
            .input
            .objects
            .iter()
            .chain(self.input.unconfirmed)
            .find(|object| object.id == id)?;
        let station = here.line().project_near(object.pose.position(), here.station()).station;
        let road = here.line().at(station).direction;
        let reach = Outline::of(object).reach(road)
            + here.pace().vehicle().front()
            + here.pace().params().time_gap * here.speed();
        let is_alongside = (station - here.station()).abs() < reach
            && Travel::of(object.velocity, road) == Travel::Along;
        is_alongside.then(|| object.velocity.dot(&road))
    }
}
