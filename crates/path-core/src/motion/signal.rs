//! The turn signal, and which of several wishes for it wins.

use crate::Side;

/// The turn signal's lead before a move, in seconds.
const LEAD_TIME: f64 = 3.0;

/// What the indicator shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum TurnSignal {
    /// Off.
    #[default]
    None,
    /// Left.
    Left,
    /// Right.
    Right,
}

/// One stage's wish for the indicator.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// The side to show.
    pub side: Side,
    /// The station at which the move starts.
    pub start: f64,
    /// The station at which it is done.
    pub end: f64,
}

impl Signal {
    /// A wish from its parts.
    pub const fn new(side: Side, start: f64, end: f64) -> Self {
        Self { side, start, end }
    }

    /// This wish, if a vehicle at `station` is within three seconds or `least_lead` metres of the
    /// move. Once `shown`, it stays on however the vehicle slows down or the move is fitted again.
    pub fn when_due(
        self,
        station: f64,
        speed: f64,
        least_lead: f64,
        shown: Option<Self>,
    ) -> Option<Self> {
        let is_due = self.start - station <= (LEAD_TIME * speed).max(least_lead);
        let stays_on = shown
            .is_some_and(|shown| shown.side == self.side && self.start.max(station) < shown.end);
        (station < self.end && (is_due || stays_on)).then_some(self)
    }
}

impl TurnSignal {
    /// The side that it shows.
    pub fn side(self) -> Option<Side> {
        match self {
            Self::None => None,
            Self::Left => Some(Side::Left),
            Self::Right => Some(Side::Right),
        }
    }

    /// What to show for these wishes: the move that starts first wins.
    pub fn for_nearest(wishes: impl IntoIterator<Item = Option<Signal>>) -> Self {
        match wishes.into_iter().flatten().min_by(|a, b| a.start.total_cmp(&b.start)) {
            Some(Signal { side: Side::Left, .. }) => Self::Left,
            Some(Signal { side: Side::Right, .. }) => Self::Right,
            None => Self::None,
        }
    }
}
