//! Heeding a follower who is predicted to run into the vehicle.

use crate::model::forecast::Forecast;
use crate::model::pace::Pace;
use crate::objects::region::Region;

/// A follower matters for this many seconds, and from this many metres behind the tail.
const HORIZON: f64 = 6.0;
const CLOSE: f64 = 1.0;
/// The share of the time gap that is kept with a follower close behind.
const GAP_SHARE: f64 = 0.6;

/// Whether one of `followers` reaches a vehicle that moves as `forecast` says.
pub(crate) fn is_run_into(followers: &[Region<'_>], forecast: &Forecast) -> bool {
    let mut rows =
        followers.iter().flat_map(|region| &region.rows).filter(|row| row.time <= HORIZON);
    rows.any(|row| row.to + CLOSE > forecast.at_time(row.time).station)
}

impl Pace {
    /// The pace that gives up comfort and part of the time gap: it brakes late. Every limit and stop
    /// holds as before, and so does being able to stop behind a lead.
    pub(crate) fn pressed(&self) -> Self {
        let mut pace = self.clone();
        pace.params.deceleration = self.firm().deceleration;
        pace.params.jerk = self.firm().jerk;
        pace.params.time_gap *= GAP_SHARE;
        pace
    }
}
