//! The velocity of an object that comes without one, from where it has been.

use std::collections::VecDeque;

use path_core::check::TIME_ROUNDING;
use path_core::{MAX_SPEED, Object, Point, Vector};

/// The seconds over which a velocity is fitted. The first that shows motion counts.
const WINDOWS: [f64; 3] = [0.5, 1.0, 2.0];
/// Places are kept at least this many seconds apart.
const SPACING: f64 = 0.05;
/// A fit to fewer places says nothing of their scatter.
pub(crate) const LEAST_PLACES: usize = 3;
/// Motion is a displacement of over this many metres, on top of this many times the scatter about
/// the fit. Half as much keeps an object moving.
const LEAST_DISPLACEMENT: f64 = 0.6;
const SCATTERS: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
struct Place {
    time: f64,
    position: Point,
    radius: f64,
}

/// An object's recent places, the latest first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trail(VecDeque<Place>);

impl Trail {
    pub(crate) fn new(detection: &Object, time: f64) -> Self {
        let mut trail = Self::default();
        trail.add(detection, time);
        trail
    }

    pub(crate) fn add(&mut self, detection: &Object, time: f64) {
        if self.0.get(1).is_some_and(|before| self.0[0].time - before.time < SPACING) {
            self.0.pop_front();
        }
        let place = Place { time, position: detection.pose.position(), radius: detection.radius() };
        self.0.push_front(place);
        self.0.truncate(self.count_within(WINDOWS[WINDOWS.len() - 1]));
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Zero, unless the places show motion beyond their noise.
    pub(crate) fn velocity(&self, is_moving: bool) -> Vector {
        let share = if is_moving { 0.5 } else { 1.0 };
        let mut fits = WINDOWS.iter().filter_map(|&window| self.fit(window, share));
        fits.next().filter(|velocity| velocity.norm() < MAX_SPEED).unwrap_or_default()
    }

    fn count_within(&self, seconds: f64) -> usize {
        self.0.partition_point(|place| self.0[0].time - place.time <= seconds + TIME_ROUNDING)
    }

    /// The least-squares velocity over `window`, if it covers `share` of what counts as motion.
    fn fit(&self, window: f64, share: f64) -> Option<Vector> {
        let count = self.count_within(window);
        if count < LEAST_PLACES {
            return None;
        }
        let now = self.0[0];
        let first = self.0[count - 1];
        // The centre of an outline moves as more of it comes into view.
        let least = share * LEAST_DISPLACEMENT + (now.radius - first.radius).abs();
        if (now.position - first.position).norm() <= least {
            return None;
        }
        let places =
            || self.0.range(..count).map(|p| (p.time - now.time, p.position - now.position));
        let mean_time = places().map(|(time, _)| time).sum::<f64>() / count as f64;
        let mean_shift = places().map(|(_, shift)| shift).sum::<Vector>() / count as f64;
        let centred = || places().map(|(time, shift)| (time - mean_time, shift - mean_shift));
        let velocity = centred().map(|(time, shift)| shift * time).sum::<Vector>()
            / centred().map(|(time, _)| time * time).sum::<f64>();
        let errors = centred().map(|(time, shift)| (shift - velocity * time).norm_squared());
        let scatter = (errors.sum::<f64>() / count as f64).sqrt();
        let displacement = velocity.norm() * (now.time - first.time);
        (displacement > least + share * SCATTERS * scatter).then_some(velocity)
    }
}
