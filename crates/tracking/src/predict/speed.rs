//! How far an object is expected to get: with its present acceleration, and slowing for bends.

use std::ops::Range;

use path_core::MAX_SPEED;

/// Seconds between the poses of a prediction, and how many there are.
pub(crate) const STEP: f64 = 0.5;
pub(crate) const POSES: usize = 25;
/// Speeding up fades by this factor in each step, and so is worth about three seconds.
const FADING: f64 = 0.85;
/// Drivers slow down for a bend, and speed up after it, at up to this, in m/s².
pub(super) const CALM: f64 = 2.0;

/// A stretch, in metres from the object, that is driven at up to `speed`.
#[derive(Debug, Clone)]
pub(super) struct Bend {
    pub distances: Range<f64>,
    pub speed: f64,
}

/// The metres covered by each pose. Speeding up fades and ends at `limit`. Braking lasts until the
/// object stands, which is the safe assumption about a lead.
pub(super) fn distances(
    mut speed: f64,
    mut acceleration: f64,
    limit: f64,
    bends: &[Bend],
) -> [f64; POSES] {
    let fastest = limit.max(speed).min(MAX_SPEED);
    let mut free = speed;
    let mut distances = [0.0; POSES];
    for step in 1..POSES {
        let distance = distances[step - 1];
        let time = if acceleration < 0.0 { STEP.min(free / -acceleration) } else { STEP };
        free = (free + acceleration * time).clamp(0.0, fastest);
        let mut next = free.min(speed + CALM.max(acceleration) * STEP);
        for bend in bends.iter().filter(|bend| bend.distances.end > distance) {
            let room = (bend.distances.start - distance - speed * STEP).max(0.0);
            let allowed = (bend.speed * bend.speed + 2.0 * CALM * room).sqrt();
            next = next.min(allowed.max(speed - CALM * STEP));
        }
        distances[step] = distance + time * speed.midpoint(next);
        speed = next;
        acceleration = acceleration.min(FADING * acceleration);
    }
    distances
}
