//! The lanes that lie side by side at each step of a route.

use lanelet_core::{Lane, Map};
use path_core::{Side, Sides};

/// More lanes than any road has on one side. It also ends a ring of neighbours in a broken map.
const MOST_LANES: usize = 16;

/// The usable lanes across the road at one step of the route. Each is turned to run the way that
/// the route does, so an oncoming lane is listed reversed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DrivableLanes {
    /// The leftmost lane.
    pub left: Lane,
    /// Those between, from left to right.
    pub middle: Vec<Lane>,
    /// The rightmost lane. With one lane, the same as the leftmost.
    pub right: Lane,
}

impl DrivableLanes {
    /// From the lanes on each side, which run outwards from the route's own.
    pub(crate) fn new(outwards: &Sides<Vec<Lane>>) -> Self {
        let mut middle: Vec<Lane> =
            outwards.left.iter().rev().chain(&outwards.right[1..]).copied().collect();
        let left = middle.remove(0);
        let right = middle.pop();
        Self { left, middle, right: right.unwrap_or(left) }
    }
}

/// Which lanes a walk across the road may step on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reach {
    pub same_direction: bool,
    pub oncoming: bool,
    pub closed: bool,
}

/// The lanes from `own` outwards, with `own` first. Where two share one bound, at a fork, the one
/// that continues a lane of `previous`, the walk at the step before, is taken.
pub(crate) fn outwards(
    map: &Map,
    own: Lane,
    side: Side,
    reach: Reach,
    previous: &[Lane],
) -> Vec<Lane> {
    let mut lanes = vec![own];
    for _ in 0..MOST_LANES {
        let last = lanes[lanes.len() - 1];
        let same = if reach.same_direction { map.neighbours(last, side) } else { &[] };
        let oncoming = if reach.oncoming { map.oncoming(last, side) } else { &[] };
        let beside = same.iter().copied().chain(oncoming.iter().map(|lane| lane.opposite()));
        let continues = |lane: &Lane| {
            let follows = |before: &Lane| {
                map.successors(*before).contains(lane)
                    || map.successors(lane.opposite()).contains(&before.opposite())
            };
            previous.iter().any(follows)
        };
        let unseen = beside.filter(|lane| lanes.iter().all(|seen| seen.id != lane.id));
        match unseen.min_by_key(|lane| !continues(lane)) {
            Some(next) if reach.closed || !is_closed_beside(map, last, side) => lanes.push(next),
            _ => break,
        }
    }
    lanes
}

/// Whether a no-drivable lanelet lies directly beside `lane`.
pub(crate) fn is_closed_beside(map: &Map, lane: Lane, side: Side) -> bool {
    let mut beside = map.neighbours(lane, side).iter().chain(map.oncoming(lane, side));
    beside.any(|other| is_closed(map, *other))
}

pub(crate) fn is_closed(map: &Map, lane: Lane) -> bool {
    map.lanelet(lane.id).is_some_and(|lanelet| lanelet.no_drivable_lane)
}
