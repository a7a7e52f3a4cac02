//! Events, each of which lasts while its cause does.

use std::collections::HashMap;

use serde::Serialize;

/// A cause that comes back within this many seconds goes on with its event.
const FLICKER: f64 = 1.0;

/// From the most harmless to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Slowing,
    Move,
    Close,
    Driver,
    Refused,
    Stop,
    GivenUp,
    BadInput,
    Violation,
    Takeover,
    /// A stop at which the drive ends.
    Stuck,
    Error,
    OffRoad,
    Contact,
    Parting,
}

/// What holds at one moment.
pub(super) struct Cause {
    pub kind: Kind,
    /// Tells it from others of its kind, and stays the same while it lasts.
    pub key: String,
    pub text: String,
    pub object: Option<String>,
    /// An event shows the first moment at which this is greatest.
    pub strength: f64,
}

impl Cause {
    pub(super) fn new(kind: Kind, key: impl ToString, text: impl ToString) -> Self {
        Self { kind, key: key.to_string(), text: text.to_string(), object: None, strength: 0.0 }
    }

    pub(super) fn about(self, object: Option<String>) -> Self {
        Self { object, ..self }
    }

    pub(super) fn of_strength(self, strength: f64) -> Self {
        Self { strength, ..self }
    }
}

#[derive(Clone, Serialize)]
pub(crate) struct Event {
    kind: Kind,
    text: String,
    object: Option<String>,
    /// Indices of moments: the first, the last, and the one that `text` is about.
    first: usize,
    last: usize,
    peak: usize,
    #[serde(skip)]
    strength: f64,
}

/// An event that may go on.
struct Open {
    index: usize,
    /// When its cause last held.
    seen: f64,
}

#[derive(Default)]
pub(super) struct Timeline {
    events: Vec<Event>,
    /// For each cause of the last seconds.
    open: HashMap<(Kind, String), Open>,
    /// How many moments there have been, and the time of the latest.
    moments: usize,
    time: f64,
}

impl Timeline {
    pub(super) fn advance(&mut self, time: f64) {
        self.open.retain(|_, open| open.seen == self.time || time - open.seen <= FLICKER);
        self.moments += 1;
        self.time = time;
    }

    fn latest(&self) -> usize {
        self.moments.saturating_sub(1)
    }

    /// Takes in what holds at the latest moment.
    pub(super) fn add(&mut self, Cause { kind, key, text, object, strength }: Cause) {
        let now = self.latest();
        let fresh = Event { kind, text, object, first: now, last: now, peak: now, strength };
        let new = Open { index: self.events.len(), seen: self.time };
        let open = self.open.entry((kind, key)).or_insert(new);
        open.seen = self.time;
        match self.events.get_mut(open.index) {
            Some(event) if strength > event.strength => {
                *event = Event { first: event.first, ..fresh }
            }
            Some(event) => event.last = now,
            None => self.events.push(fresh),
        }
    }

    /// If that cause goes on, it is another event.
    pub(super) fn end(&mut self, kind: Kind, key: String) {
        self.open.remove(&(kind, key));
    }

    /// The events in order of their peaks, and the index of the worst. `is_stuck` says that a stop
    /// holds the vehicle at the last moment.
    pub(super) fn finish(mut self, is_stuck: bool) -> (Vec<Event>, Option<usize>) {
        let end = self.latest();
        for event in &mut self.events {
            if is_stuck && event.kind == Kind::Stop && event.last == end {
                event.kind = Kind::Stuck;
            }
        }
        self.events.sort_by_key(|event| event.peak);
        let badness = |event: &Event| (event.kind, event.strength, event.last - event.first);
        let indices = 0..self.events.len();
        let worst = indices.reduce(|worst, other| {
            if badness(&self.events[other]) > badness(&self.events[worst]) { other } else { worst }
        });
        (self.events, worst)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For a moment every 0.1 s, with a cause wherever `strengths` has a digit.
    fn spans(strengths: &str) -> Vec<[usize; 3]> {
        let mut timeline = Timeline::default();
        for (index, strength) in strengths.chars().enumerate() {
            timeline.advance(0.1 * index as f64);
            if let Some(strength) = strength.to_digit(10) {
                timeline.add(Cause::new(Kind::Stop, "light", index).of_strength(strength.into()));
            }
        }
        timeline.finish(false).0.iter().map(|event| [event.first, event.peak, event.last]).collect()
    }

    #[test]
    fn an_event_outlasts_a_flicker_and_shows_its_first_strongest_moment() {
        assert_eq!(spans(".0122.1...1."), [[1, 3, 10]]);
        assert_eq!(spans("11............2"), [[0, 0, 1], [14, 14, 14]]);
    }

    #[test]
    fn the_worst_is_of_the_worst_kind_and_a_last_stop_is_being_stuck() {
        for (is_stuck, worst) in [(false, Kind::Violation), (true, Kind::Stuck)] {
            let mut timeline = Timeline::default();
            for kind in [Kind::Move, Kind::Violation, Kind::Stop] {
                timeline.advance(0.0);
                timeline.add(Cause::new(kind, "", ""));
            }
            let (events, index) = timeline.finish(is_stuck);
            assert_eq!(index.map(|index| events[index].kind), Some(worst));
        }
    }
}
