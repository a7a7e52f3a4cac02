//! Routes that begin or end in a parking lot: they run between the lanes' nearest places.

use path_core::{Point, Pose};

use crate::route::recipe::Origin;
use crate::{Error, Id, Map, ParkingLot, Route, Waypoint};

/// A lane whose middle comes within this many metres of a lot touches it.
const TOUCHING: f64 = 3.5;
/// This many of the nearest lanes are tried at each end.
const MOST_LANES: usize = 6;

impl Route {
    /// As [`Route::on_lanes`], with the nearest place that has a route in place of an end in a lot.
    pub(super) fn with_lots(
        map: &Map,
        start: Waypoint,
        goal: Waypoint,
        banned: &[(Id, Id)],
        origin: &Origin,
    ) -> Result<Self, Error> {
        let lot_of = |end: Waypoint| {
            if origin.params().parking_lots { map.parking_lot_at(end.pose) } else { None }
        };
        let lots = [start, goal].map(lot_of);
        let places = |end: Waypoint, lot: Option<&ParkingLot>| {
            lot.map_or(vec![end], |lot| entrances(map, lot, end.pose.position()))
        };
        let starts = places(start, lots[0]);
        let goals = places(goal, lots[1]);
        let is_one_lot = lots[0].is_some() && lots[0] == lots[1];
        let mut error = None;
        for &from in &starts {
            for &to in if is_one_lot { std::slice::from_ref(&from) } else { &goals } {
                match Self::on_lanes(map, from, to, banned, origin) {
                    Ok(route) => {
                        return Ok(Self {
                            start_in_lot: lots[0].map(|_| start.pose),
                            goal_in_lot: lots[1].map(|_| goal.pose),
                            ..route
                        });
                    }
                    Err(cause) => error = error.or(Some(cause)),
                }
            }
        }
        Err(error.unwrap_or(if starts.is_empty() { Error::StartOffMap } else { Error::GoalOffMap }))
    }

    /// The start that was asked for, if it lies in a parking lot. [`Route::start`] is then where the lanes are joined.
    pub fn start_in_lot(&self) -> Option<Pose> {
        self.start_in_lot
    }

    /// The goal that was asked for, if it lies in a parking lot. [`Route::goal`] is then where the lanes are left.
    pub fn goal_in_lot(&self) -> Option<Pose> {
        self.goal_in_lot
    }
}

/// Of each lane that touches `lot`, the place that is nearest to `point`; the nearest first.
fn entrances(map: &Map, lot: &ParkingLot, point: Point) -> Vec<Waypoint> {
    let distance = |place: Point| (place - point).norm();
    let reach = lot.points.iter().map(|&corner| distance(corner)).fold(0.0, f64::max) + TOUCHING;
    let mut found: Vec<Pose> = Vec::new();
    for lanelet in
        map.lanelets_near(point, reach).into_iter().filter(|lanelet| lanelet.is_passable())
    {
        let Some(middle) = map.middle(lanelet.id) else { continue };
        let places = (0..=middle.end() as usize).map(|metre| middle.at(metre as f64));
        let touching = places.filter(|place| {
            distance(place.position) <= reach && lot.distance_to(place.position) <= TOUCHING
        });
        let Some(nearest) =
            touching.min_by(|a, b| distance(a.position).total_cmp(&distance(b.position)))
        else {
            continue;
        };
        let pose = nearest.pose();
        found.push(pose);
        if lanelet.two_way {
            found.push(Pose::new(pose.x, pose.y, pose.yaw + std::f64::consts::PI));
        }
    }
    found.sort_by(|a, b| distance(a.position()).total_cmp(&distance(b.position())));
    found.into_iter().take(MOST_LANES).map(Waypoint::from).collect()
}
