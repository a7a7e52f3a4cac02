//! Who is or will be in the way of a leg, in either gear.

use manoeuvre::Encounter;
use manoeuvre::params::SafetyCheck;
use path_core::{Course, Object, Outline, Rectangle};
use speed_profile::Pace;

use crate::Params;
use crate::track::Track;

/// The body is tested every so many metres, for this many ahead; and a prediction every so many seconds.
const STRIDE: f64 = 0.2;
const REACH: f64 = 12.0;
const TIME_STEP: f64 = 0.25;
/// Seconds for which a person counts, and so does a vehicle whose way the body is in already.
const SOON: f64 = 5.0;
/// Any other vehicle counts until the leg is driven, but for no more than this many seconds.
const LONGEST: f64 = 30.0;
/// An object that the body comes less than this many metres closer to is not approached.
const ROUNDING: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Conflict {
    /// The last station that is clear of it.
    pub station: f64,
    pub encounter: Encounter,
}

/// The body along what is left of a track.
pub(crate) struct Sweep<'a> {
    /// Each with its station. The first is where the vehicle is.
    bodies: Vec<(f64, Rectangle)>,
    /// The seconds to the track's end.
    duration: f64,
    pace: &'a Pace,
    params: &'a Params,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(track: &Track, station: f64, pace: &'a Pace, params: &'a Params) -> Self {
        let stations = track.stations(station, STRIDE).take_while(|&at| at <= station + REACH);
        let bodies = stations.map(|at| (at, track.body_at(at, pace.vehicle()))).collect();
        Self { bodies, duration: track.duration_from(station), pace, params }
    }

    /// The nearest conflict. With the safety `check`, a vehicle has to stay its gap away until the leg is driven.
    pub(crate) fn conflict<'o>(
        &self,
        objects: impl Iterator<Item = &'o Object>,
        check: &SafetyCheck,
    ) -> Option<Conflict> {
        let found = objects.flat_map(Object::courses).filter_map(|course| self.with(course, check));
        found.min_by(|a, b| a.station.total_cmp(&b.station))
    }

    fn with(&self, course: Course<'_>, check: &SafetyCheck) -> Option<Conflict> {
        let object = course.object();
        let &(_, here) = self.bodies.first()?;
        if object.is_stationary() {
            // The way was laid out round it, and the controller may take half of that margin.
            let margin = if object.class.is_person() {
                self.pace.params().margin_from(object)
            } else {
                self.params.min_margin / 2.0
            };
            let mut conflict = self.first_within(&Outline::of(object), object, margin)?;
            conflict.encounter.is_moving = false;
            return Some(conflict);
        }
        let margin = self.pace.params().margin_from(object).max(self.params.margin);
        let mut horizon = SOON;
        if check.enable && object.class.is_vehicle() {
            horizon = (self.duration + check.worst_stop(object.speed()) / object.speed())
                .clamp(SOON, LONGEST);
        }
        let mut conflicts = Vec::new();
        for time in (0..=(horizon / TIME_STEP) as u32).map(|step| TIME_STEP * f64::from(step)) {
            let outline = course.outline_at(time).swept(TIME_STEP);
            if let Some(mut conflict) = self.first_within(&outline, object, margin) {
                conflict.encounter.time = time;
                conflicts.push(conflict);
            }
            // No stop keeps the vehicle out of the way of one who comes to where it is.
            if outline.is_within(&here, 0.0) {
                conflicts.retain(|conflict| conflict.encounter.time <= SOON);
                break;
            }
        }
        conflicts.into_iter().min_by(|a, b| a.station.total_cmp(&b.station))
    }

    /// The first body that comes within `margin` of `outline`, and closer than the vehicle is now or further into it.
    fn first_within(
        &self,
        outline: &Outline<'_>,
        object: &Object,
        margin: f64,
    ) -> Option<Conflict> {
        let &(_, here) = self.bodies.first()?;
        let now = outline.distance(&here);
        let vehicle = self.pace.vehicle();
        if now > REACH * (1.0 + vehicle.max_curvature() * vehicle.front()) + margin {
            return None;
        }
        let needs = margin.min(now - ROUNDING).max(0.0);
        let apart = |body: &Rectangle| (body.centre - outline.centre()).norm();
        let is_too_close = |body: &Rectangle| {
            outline.is_within(body, needs) && (needs > 0.0 || apart(body) < apart(&here))
        };
        let pair = self.bodies.windows(2).find(|pair| is_too_close(&pair[1].1))?;
        Some(Conflict {
            station: pair[0].0,
            encounter: Encounter::new(object.id, 0.0, outline.distance(&pair[1].1), margin),
        })
    }
}

#[cfg(test)]
mod tests {
    use path_core::{Gear, ObjectClass, Pose, Vector, Vehicle};

    use super::*;

    /// For `metres` in `gear` from the origin, at 1 m/s.
    fn station(gear: Gear, metres: u32, object: Object) -> Option<f64> {
        let point = |metre: u32| {
            (Pose::new(gear.sign() * f64::from(metre), 0.0, 0.0), 0.0, f64::from(metre))
        };
        let mut track = Track::new(gear, (0..=metres).map(point)).unwrap();
        track.limit(1.0, 1.0, &Vehicle::default()).unwrap();
        let pace = Pace::new(&Vehicle::default(), &Default::default()).unwrap();
        let found = Sweep::new(&track, 0.0, &pace, &Params::default())
            .conflict([&object].into_iter(), &SafetyCheck::default());
        found.map(|conflict| (conflict.station * 10.0).round() / 10.0)
    }

    fn person(x: f64, y: f64) -> Object {
        Object::new(1, ObjectClass::Pedestrian, Pose::new(x, y, 0.0), 0.5, 0.5)
    }

    #[test]
    fn a_person_who_will_cross_behind_holds_only_a_vehicle_that_reverses() {
        let crossing = |y| person(-5.0, y).with_velocity(Vector::new(0.0, 1.2));
        assert_eq!(station(Gear::Reverse, 8, crossing(-4.0)), Some(2.6));
        assert_eq!(station(Gear::Forward, 8, crossing(-4.0)), None);
        assert_eq!(station(Gear::Reverse, 8, crossing(2.5)), None);
    }

    #[test]
    fn so_does_one_at_the_bumper_or_walking_into_it() {
        for x in [-1.365, -1.3] {
            for object in [person(x, 0.0), person(x, 0.0).with_velocity(Vector::new(0.5, 0.0))] {
                assert_eq!(station(Gear::Reverse, 8, object.clone()), Some(0.0));
                assert_eq!(station(Gear::Forward, 8, object), None);
            }
        }
    }

    #[test]
    fn a_car_that_is_far_off_counts_if_the_leg_takes_long() {
        let car = || {
            Object::new(1, ObjectClass::Car, Pose::new(-4.0, -200.0, 1.57), 4.5, 1.8)
                .with_velocity(Vector::new(0.0, 10.0))
        };
        assert_eq!(station(Gear::Reverse, 4, car()), None);
        assert_eq!(station(Gear::Reverse, 18, car()), Some(1.6));
    }

    #[test]
    fn what_stands_close_beside_the_way_or_is_left_behind_is_no_conflict() {
        let car = |x, y| Object::new(1, ObjectClass::Car, Pose::new(x, y, 0.0), 4.5, 1.8);
        assert_eq!(station(Gear::Reverse, 8, car(-6.0, 2.0)), None);
        assert_eq!(station(Gear::Reverse, 8, car(6.08, 0.0)), None);
        assert_eq!(station(Gear::Reverse, 8, car(-6.0, 0.0)), Some(2.4));
    }
}
