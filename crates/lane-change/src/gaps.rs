//! Getting level with a gap in the next lane.

use std::ops::Range;

use drivable_area::Edge;
use manoeuvre::Scene;
use manoeuvre::params::Merge;
use path_core::{LimitReason, Outline, PathIndex, Side, SpeedLimit, Travel};
use speed_profile::Forecast;

use crate::cycle::Cycle;
use crate::input::Error;

/// A gap is looked for in each of this many seconds to come.
const SECONDS: u32 = 25;
/// The next lane's traffic is placed this many metres ahead and behind.
const RANGE: f64 = 150.0;
/// The vehicle slows down only for a gap that it reaches this many seconds sooner by that.
const SOONER: f64 = 4.0;
/// A change takes about this many seconds.
const CHANGE_TIME: f64 = 5.0;

/// Slowing down to the next lane's speed, or below it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Levelling {
    from: f64,
    speed: f64,
    drops_back: bool,
}

impl Levelling {
    pub(crate) fn limit(self) -> SpeedLimit {
        SpeedLimit::new(self.from..f64::INFINITY, self.speed).because(LimitReason::LaneChangeWait)
    }
}

/// A road user in the next lane, who is taken to keep its speed.
struct Neighbour {
    stations: Range<f64>,
    speed: f64,
}

struct Search<'a> {
    here: &'a Scene<'a>,
    merge: &'a Merge,
    hysteresis_factor: f64,
    neighbours: Vec<Neighbour>,
    /// The motion in the present lane, with no slowing down.
    free: Forecast,
    /// Where the change has to have ended.
    deadline: f64,
}

impl Cycle<'_> {
    /// How to slow down for the gap that is soonest reached: `None` if that is one ahead.
    pub(crate) fn level_with_gap(
        &self,
        here: &Scene<'_>,
        leg: usize,
        deadline: f64,
        before: Option<Levelling>,
    ) -> Result<Option<Levelling>, Error> {
        let neighbours = self.neighbours(&self.scene(leg + 1)?);
        // One who is behind may be making room, so only those level or ahead set the lane's speed.
        let middle = here.station() + here.pace().vehicle().wheel_base / 2.0;
        let ahead = neighbours.iter().filter(|other| other.stations.end > middle);
        let nearest = ahead.min_by(|a, b| a.stations.start.total_cmp(&b.stations.start));
        let until = deadline.min(here.station() + RANGE);
        let Some(lane_speed) = nearest.map(|other| other.speed) else { return Ok(None) };
        let Some(free) = self.input.commitment.forecast(here, until) else { return Ok(None) };
        let search = Search {
            here,
            merge: &self.params.follower,
            hysteresis_factor: self.params.hysteresis_factor,
            neighbours,
            free,
            deadline,
        };
        let less = self.params.drop_back_speed;
        let mut best = None;
        let mut soonest = search.time_to_gap(f64::INFINITY).unwrap_or(f64::INFINITY);
        for (speed, drops_back) in [(lane_speed, false), (lane_speed - less, true)] {
            let kept = before.filter(|before| before.drops_back == drops_back);
            let time = search
                .time_to_gap(speed)
                .map(|time| time + if kept.is_some() { 0.0 } else { SOONER });
            // With no gap in reach, keeping the lane's speed lets a follower make one.
            let is_better =
                time.map_or(soonest.is_infinite() && !drops_back, |time| time < soonest);
            if speed > less && is_better {
                let from =
                    kept.map_or(here.slowed_by(here.pace().gentle(), speed), |kept| kept.from);
                best = Some(Levelling { from, speed, drops_back });
                soonest = time.unwrap_or(soonest);
            }
        }
        Ok(best)
    }

    fn neighbours(&self, there: &Scene<'_>) -> Vec<Neighbour> {
        let index = PathIndex::new(there.line(), there.station() - RANGE..there.station() + RANGE);
        let mut neighbours = Vec::new();
        for object in self.input.objects.iter().chain(self.input.unconfirmed) {
            index.passes(object.pose.position(), there.area().reach(), |place| {
                let station = place.station;
                let road = there.line().at(station).direction;
                let edge =
                    there.area().distance_to(Edge::Lane, Side::of(place.offset), station..station);
                let travel = Travel::of(object.velocity, road);
                if place.offset.abs() < edge && matches!(travel, Travel::Along | Travel::Stationary)
                {
                    let outline = Outline::of(object);
                    let stations = station - outline.reach(-road)..station + outline.reach(road);
                    neighbours.push(Neighbour { stations, speed: object.velocity.dot(&road) });
                }
            });
        }
        neighbours
    }
}

impl Search<'_> {
    /// The seconds until a gap is beside a vehicle that slows down to `limit`, if the change still fits then.
    fn time_to_gap(&self, limit: f64) -> Option<f64> {
        let deceleration = self.here.pace().params().deceleration;
        let mut station = self.here.station();
        let mut speed = self.here.speed();
        for time in (1..=SECONDS).map(f64::from) {
            let next = self.free.at_time(time).speed.min(limit.max(speed - deceleration));
            station += speed.midpoint(next);
            speed = next;
            if station + CHANGE_TIME * speed > self.deadline {
                return None;
            }
            if self.neighbours.iter().all(|other| self.has_room(other, time, station, speed)) {
                return Some(time);
            }
        }
        None
    }

    fn has_room(&self, other: &Neighbour, time: f64, station: f64, speed: f64) -> bool {
        let body = self.here.covered(&(station..station));
        let moved = other.speed * time;
        let ahead = Merge::gap_ahead(self.here.pace(), speed, other.speed);
        let behind = self.merge.gap_behind(speed, 0.0, other.speed);
        other.stations.start + moved - body.end > self.hysteresis_factor * ahead
            || body.start - other.stations.end - moved > self.hysteresis_factor * behind
    }
}
