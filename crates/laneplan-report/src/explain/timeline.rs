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

#[derive(Default)]
pub(super) struct Timeline {
    events: Vec<Event>,
    /// For each cause of the last seconds: its event's index, and when it last held.
    open: HashMap<(Kind, String), (usize, f64)>,
    /// The index and the time of the latest moment.
    now: Option<(usize, f64)>,
}

impl Timeline {
    pub(super) fn advance(&mut self, time: f64) {
        let last_time = self.now.map_or(time, |(_, time)| time);
        self.open.retain(|_, (_, seen)| *seen == last_time || time - *seen <= FLICKER);
        self.now = Some((self.now.map_or(0, |(index, _)| index + 1), time));
    }

    /// Takes in what holds at the latest moment.
    pub(super) fn add(&mut self, Cause { kind, key, text, object, strength }: Cause) {
        let (now, time) = self.now.unwrap_or_default();
        let fresh = Event { kind, text, object, first: now, last: now, peak: now, strength };
        let (index, seen) = self.open.entry((kind, key)).or_insert_with(|| {
            self.events.push(fresh.clone());
            (self.events.len() - 1, time)
        });
        *seen = time;
        let event = &mut self.events[*index];
        event.last = now;
        if strength > event.strength {
            *event = Event { first: event.first, ..fresh };
        }
    }

    /// If that cause goes on, it is another event.
    pub(super) fn end(&mut self, kind: Kind, key: String) {
        self.open.remove(&(kind, key));
    }

    /// The events in order of their peaks, and the index of the worst. `is_stuck` says that a stop
    /// holds the vehicle at the last moment.
    pub(super) fn finish(mut self, is_stuck: bool) -> (Vec<Event>, Option<usize>) {
        let (end, _) = self.now.unwrap_or_default();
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
