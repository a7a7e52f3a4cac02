//! The track of a scripted car.

use laneplan::{ObjectClass, Pose};

use crate::Actor;

/// Metres between the rows of a track.
pub(super) const TRACK_SPACING: f64 = 3.0;
/// A car corners at up to this, in m/s², and changes speed at up to half of it.
const GRIP: f64 = 4.0;

/// A car that exists from the time `from` until it has driven through `poses`, at up to `speed`.
pub(super) fn driving(poses: &[Pose], from: f64, speed: f64) -> Option<Actor> {
    let &[first, _, _, _, ..] = poses else { return None };
    let mut actor = Actor::standing("", ObjectClass::Car, 4.4, 1.8, first);
    actor.track[0][0] = from;
    let mut time = from;
    for (pair, speed) in poses.windows(2).zip(speeds(poses, speed)) {
        time += ((pair[1].position() - pair[0].position()).norm() / speed).max(0.01);
        actor = actor.then_at(time, pair[1]);
    }
    actor.from = Some(from);
    actor.until = Some(time);
    Some(actor)
}

/// The speed from each pose to the next: `top`, or what the tyres allow in and around a bend.
fn speeds(poses: &[Pose], top: f64) -> Vec<f64> {
    let cornering = |pair: &[Pose]| {
        let length = (pair[1].position() - pair[0].position()).norm();
        let turn = pair[0].direction().angle(&pair[1].direction());
        (GRIP * length / turn).sqrt().min(top).max(1.0)
    };
    let mut speeds: Vec<f64> = poses.windows(2).map(cornering).collect();
    let forwards = (1..speeds.len()).map(|index| (index - 1, index));
    let backwards = (1..speeds.len()).rev().map(|index| (index, index - 1));
    for (known, next) in forwards.chain(backwards) {
        speeds[next] = speeds[next].min((speeds[known].powi(2) + GRIP * TRACK_SPACING).sqrt());
    }
    speeds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Road;

    #[test]
    fn a_scripted_car_slows_down_for_a_bend() {
        let road = Road::new(3.5).straight(240.0).bend(25.0, 2.0).straight(30.0);
        let poses: Vec<Pose> =
            (0..100).map(|row| road.pose(TRACK_SPACING * f64::from(row), 0.0)).collect();
        let speeds = speeds(&poses, 30.0);
        assert_eq!([speeds[0], speeds[55].round(), speeds[85].round()], [30.0, 20.0, 10.0]);
    }
}
