//! Borrowing a free lane for a bend that the vehicle is too long for.

use drivable_area::{Edge, Opening};
use manoeuvre::{Candidate, Choice, Commitment, Obstacle, Scene, evaluate};
use path_core::{Side, overlap};

/// With less than this to spare in its lane, in metres, the vehicle borrows.
const TIGHT: f64 = 0.3;
/// It takes this many metres more than it lacks, to get into the bend and out.
const EXTRA_WIDTH: f64 = 0.6;
/// Metres ahead in which a bend is looked for, at least, and the most that one may be long.
const RANGE: u32 = 120;

/// The opening for the next bend that is too tight, if a lane beside it is wide enough and free.
/// `taken` is the last cycle's, which is kept once the vehicle cannot stop before it.
pub(crate) fn borrow(scene: &Scene<'_>, taken: Option<Opening>) -> Option<Opening> {
    let vehicle = scene.pace().vehicle();
    let length = vehicle.length();
    let taken = taken.filter(|old| old.stations.end + length > scene.station());
    if taken.as_ref().is_some_and(|old| old.stations.start < scene.earliest_stop() + length) {
        return taken;
    }
    let is_tight = |station: &f64| scene.spare_width(*station) < TIGHT;
    let grid = |from: f64| (0..RANGE).map(move |metres| from.ceil() + f64::from(metres));
    let first = grid(scene.station())
        .take_while(|&station| station < scene.area().route().goal())
        .find(is_tight)?;
    let mut last = first;
    let mut lack: f64 = 0.0;
    for station in grid(first).take_while(is_tight) {
        last = station;
        lack = lack.max(TIGHT - scene.spare_width(station));
    }
    let stations = first - length..last + 2.0 * length;
    Side::BOTH.into_iter().find_map(|side| {
        let edge = |edge: Edge| scene.area().distance_to(edge, side, first..last);
        let reach = (edge(Edge::Lane) + lack + EXTRA_WIDTH).min(edge(Edge::Usable));
        let opening = Opening::new(side, stations.clone()).with_reach(reach);
        let is_wide = reach >= edge(Edge::Lane) + lack;
        (is_wide && is_free(scene, &opening, taken.is_none())).then_some(opening)
    })
}

/// Whether nothing stands in `opening`, and using all of it would pass the safety check.
fn is_free(scene: &Scene<'_>, opening: &Opening, is_yielding: bool) -> bool {
    let Opening { side, stations, reach, .. } = opening;
    let is_in_it = |o: &Obstacle| {
        o.side == *side
            && overlap(&o.envelope.stations, stations)
            && o.envelope.inner(*side) < reach + o.hard_margin
    };
    if scene.obstacles().iter().any(is_in_it) {
        return false;
    }
    let offset = side.sign() * (reach - scene.pace().vehicle().extent(*side));
    let Some(swing) = Commitment::swinging(stations.clone(), offset) else { return false };
    evaluate(&Candidate::new(scene, Choice::Start, swing), is_yielding)
        .is_ok_and(|found| found.threat.is_none())
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fixture::{Street, target};

    #[test]
    fn with_under_thirty_centimetres_to_spare_it_borrows_what_it_lacks_and_some_elbow_room() {
        for side in Side::BOTH {
            assert_eq!(borrow(&Street::of(2.2, side).scene(50.5, 5.0), None), None);
            let opening = borrow(&Street::of(2.1, side).scene(50.5, 5.0), None).unwrap();
            let found = [opening.stations.start, opening.stations.end, opening.reach];
            let expected = [51.0 - 4.89, 170.0 + 2.0 * 4.89, 1.05 + 0.096 + 0.6];
            assert_eq!(opening.side, side);
            assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-3);
        }
    }

    #[test]
    fn it_borrows_no_ground_that_is_within_the_hard_margin_of_what_stands_there() {
        let street = Street::of(2.1, Side::Left);
        let scene = street.scene(50.5, 5.0);
        // The opening reaches out 1.746 m, and ends at 179.78 m.
        for (start, offset, borrows) in [
            (100.0, 3.44, false),
            (100.0, 3.45, true),
            (175.9, 3.0, false),
            (176.1, 3.0, true),
            (100.0, -3.0, true),
        ] {
            let standing = [target(&scene, 1, start..start + 10.0, offset)];
            assert_eq!(
                borrow(&scene.with_obstacles(&standing), None).is_some(),
                borrows,
                "{start} {offset}"
            );
        }
    }
}
