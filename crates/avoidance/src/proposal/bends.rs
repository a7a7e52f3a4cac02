//! Borrowing a free lane for a bend that the vehicle is too long for.

use drivable_area::{Edge, Opening};
use manoeuvre::Commitment;
use manoeuvre::internal::{Obstacle, Scene, Traffic};
use path_core::{Side, overlap};

/// With less than this to spare in its lane, in metres, the vehicle borrows.
const TIGHT: f64 = 0.3;
/// It takes this many metres more than it lacks, to get into the bend and out.
const ELBOW_ROOM: f64 = 0.6;
/// Metres ahead in which a bend is looked for, at least, and the most that one may be long.
const RANGE: f64 = 120.0;

/// The opening for the next bend that is too tight, if a lane beside it is wide enough and free.
/// `taken` is the last cycle's, which is kept once the vehicle cannot stop before it.
pub(crate) fn borrow(
    scene: &Scene<'_>,
    traffic: &Traffic<'_>,
    obstacles: &[Obstacle],
    taken: Option<Opening>,
) -> Option<Opening> {
    let length = scene.vehicle.front() + scene.vehicle.rear();
    let taken = taken.filter(|old| old.stations.end + length > scene.station);
    if taken.as_ref().is_some_and(|old| old.stations.start < scene.first_stop() + length) {
        return taken;
    }
    let is_tight = |station: &f64| scene.spare_width(*station) < TIGHT;
    let grid = |from: f64| (0..RANGE as u32).map(move |metres| from.ceil() + f64::from(metres));
    let first = grid(scene.station)
        .take_while(|&station| station < scene.area.route().goal())
        .find(is_tight)?;
    let (last, lack) = grid(first)
        .take_while(is_tight)
        .fold((first, 0.0), |(_, lack), s| (s, (TIGHT - scene.spare_width(s)).max(lack)));
    let stations = first - length..last + 2.0 * length;
    Side::BOTH.into_iter().find_map(|side| {
        let edge = |edge: Edge| scene.area.distance_to(edge, side, first..last);
        let reach = (edge(Edge::Lane) + lack + ELBOW_ROOM).min(edge(Edge::Usable));
        let is_taken = |o: &Obstacle| {
            o.side == side
                && overlap(&o.envelope.stations, &stations)
                && o.envelope.inner(side) < reach + o.hard
        };
        let offset = side.sign() * (reach - scene.vehicle.extent(side));
        let is_safe = || {
            Commitment::swinging(stations.clone(), offset).is_some_and(|plan| {
                traffic.threat(&plan, obstacles, stations.end, taken.is_none()).is_none()
            })
        };
        (reach >= edge(Edge::Lane) + lack && !obstacles.iter().any(is_taken) && is_safe())
            .then(|| Opening::new(side, stations.clone()).with_reach(reach))
    })
}
