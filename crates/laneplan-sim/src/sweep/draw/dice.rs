//! Seeded random choices.

use laneplan::path_core::Side;
use laneplan::{ObjectClass, Vehicle};

pub(super) struct Dice(fastrand::Rng);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed).fork())
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.0.f64() < probability
    }

    /// From `least` to `most`, both included.
    pub(super) fn count(&mut self, least: u32, most: u32) -> u32 {
        self.0.u32(least..=most)
    }

    pub(super) fn pick<'a, T>(&mut self, options: &'a [T]) -> Option<&'a T> {
        options.get((self.0.f64() * options.len() as f64) as usize)
    }

    pub(super) fn side(&mut self) -> Side {
        if self.0.bool() { Side::Left } else { Side::Right }
    }

    /// Anything from a small shuttle to a bus, at times with a load that stands out on one side.
    pub(super) fn vehicle(&mut self) -> Vehicle {
        let size = if self.chance(0.6) { self.between(0.0, 0.3) } else { self.between(0.3, 1.0) };
        let mut vehicle = Vehicle::default();
        vehicle.wheel_base = 2.0 + 4.0 * size;
        vehicle.wheel_tread = 1.3 + 0.8 * size.sqrt();
        vehicle.front_overhang = self.between(0.5, 1.0) + 1.6 * size;
        vehicle.rear_overhang = self.between(0.5, 1.0) + 2.2 * size;
        vehicle.max_steer_angle = self.between(0.5, 0.75);
        if self.chance(0.15) {
            let load = self.between(0.0, 0.5);
            match self.side() {
                Side::Left => vehicle.left_overhang += load,
                Side::Right => vehicle.right_overhang += load,
            }
        }
        vehicle
    }

    /// A class, with a length and a width.
    pub(super) fn thing(&mut self) -> (ObjectClass, f64, f64) {
        let (class, length, width) = match self.count(0, 11) {
            0 => (ObjectClass::Truck, 8.0, 2.3),
            1 => (ObjectClass::Bus, 11.0, 2.4),
            2 => (ObjectClass::Trailer, 13.0, 2.4),
            3 => (ObjectClass::Motorcycle, 2.1, 0.8),
            4 => (ObjectClass::Bicycle, 1.8, 0.6),
            5 => (ObjectClass::Pedestrian, 0.6, 0.6),
            6 => (ObjectClass::Unknown, self.between(0.1, 4.0), self.between(0.1, 2.2)),
            _ => (ObjectClass::Car, 4.4, 1.8),
        };
        (class, length * self.between(0.8, 1.15), width * self.between(0.9, 1.08))
    }
}
