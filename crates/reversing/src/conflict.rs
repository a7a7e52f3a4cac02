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
/// Someone has to be out of the way this many seconds before the vehicle comes, and stay so after that.
const SPARE_TIME: f64 = 2.0;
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
    bodies: Vec<(f64, Rectangle)>,
    pace: &'a Pace,
    params: &'a Params,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(track: &Track, station: f64, pace: &'a Pace, params: &'a Params) -> Self {
        let stations = track.stations(station, STRIDE).take_while(|&at| at <= station + REACH);
        Self {
            bodies: stations.map(|at| (at, track.body_at(at, pace.vehicle()))).collect(),
            pace,
            params,
        }
    }

    /// The nearest conflict. With a safety `check`, for a vehicle that has not set off, other
    /// vehicles count for its whole horizon, and with its gap before them.
    pub(crate) fn conflict(
        &self,
        objects: &[Object],
        check: Option<&SafetyCheck>,
    ) -> Option<Conflict> {
        let found =
            objects.iter().flat_map(Object::courses).filter_map(|course| self.with(course, check));
        found.min_by(|a, b| a.station.total_cmp(&b.station))
    }

    fn with(&self, course: Course<'_>, check: Option<&SafetyCheck>) -> Option<Conflict> {
        let object = course.object();
        let &(start, here) = self.bodies.first()?;
        if object.is_stationary() {
            // The way was laid out round it, and the controller may take half of that margin.
            let margin = if object.class.is_person() {
                self.pace.params().margin_from(object)
            } else {
                self.params.min_margin / 2.0
            };
            let mut conflict =
                self.first_within(&Outline::of(object), object, margin, 0.0, f64::INFINITY)?;
            conflict.encounter.is_moving = false;
            return Some(conflict);
        }
        let margin = self.pace.params().margin_from(object).max(self.params.margin);
        let check = check.filter(|_| !object.class.is_person());
        let duration =
            (self.bodies[self.bodies.len() - 1].0 - start) / self.params.speed + SPARE_TIME;
        let horizon = check.map_or(duration, |check| {
            (duration + SPARE_TIME + check.worst_stop(object.speed()) / object.speed())
                .min(check.time_horizon.max(duration))
        });
        let mut first: Option<Conflict> = None;
        for time in (0..=(horizon / TIME_STEP) as u32).map(|step| TIME_STEP * f64::from(step)) {
            let outline = course.outline_at(time).swept(TIME_STEP);
            // No stop keeps the vehicle from one who runs into it where it is.
            if outline.is_within(&here, 0.0) {
                break;
            }
            let reached =
                if check.is_some() { 0.0 } else { (time - SPARE_TIME) * self.params.speed };
            let until = first.map_or(f64::INFINITY, |first| first.station);
            let found = self.first_within(&outline, object, margin, reached, until);
            first = found
                .map(|mut found| {
                    found.encounter.time = time;
                    found
                })
                .or(first);
        }
        first
    }

    /// The first body, from `from` metres on and up to the station `until`, that comes within `margin`
    /// of `outline` and closer than the vehicle is now.
    fn first_within(
        &self,
        outline: &Outline<'_>,
        object: &Object,
        margin: f64,
        from: f64,
        until: f64,
    ) -> Option<Conflict> {
        let &(start, here) = self.bodies.first()?;
        let now = outline.distance(&here);
        let farthest =
            REACH * (1.0 + self.pace.vehicle().max_curvature() * self.pace.vehicle().front());
        if now > farthest + margin {
            return None;
        }
        let needs = margin.min(now - ROUNDING);
        let mut steps = self
            .bodies
            .windows(2)
            .filter(|pair| pair[1].0 - start >= from)
            .take_while(|pair| pair[0].0 < until);
        let pair = steps.find(|pair| outline.is_within(&pair[1].1, needs))?;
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

    /// For 8 m in `gear` from the origin.
    fn station(gear: Gear, object: Object, check: Option<&SafetyCheck>) -> Option<f64> {
        let point = |metre: u32| {
            (Pose::new(gear.sign() * f64::from(metre), 0.0, 0.0), 0.0, f64::from(metre))
        };
        let track = Track::new(gear, (0..=8).map(point)).unwrap();
        let pace = Pace::new(&Vehicle::default(), &Default::default()).unwrap();
        let found = Sweep::new(&track, 0.0, &pace, &Params::default()).conflict(&[object], check);
        found.map(|conflict| (conflict.station * 10.0).round() / 10.0)
    }

    #[test]
    fn a_person_who_will_cross_behind_holds_only_a_vehicle_that_reverses() {
        let person = |y| {
            Object::new(1, ObjectClass::Pedestrian, Pose::new(-5.0, y, 0.0), 0.5, 0.5)
                .with_velocity(Vector::new(0.0, 1.2))
        };
        assert_eq!(station(Gear::Reverse, person(-4.0), None), Some(2.6));
        assert_eq!(station(Gear::Forward, person(-4.0), None), None);
        assert_eq!(station(Gear::Reverse, person(2.5), None), None);
    }

    #[test]
    fn a_car_that_is_still_far_off_counts_before_setting_off() {
        let car = |x, y| {
            Object::new(1, ObjectClass::Car, Pose::new(x, y, 1.57), 4.5, 1.8)
                .with_velocity(Vector::new(0.0, 10.0))
        };
        assert_eq!(station(Gear::Reverse, car(-4.0, -90.0), None), None);
        assert_eq!(
            station(Gear::Reverse, car(-4.0, -90.0), Some(&SafetyCheck::default())),
            Some(1.6)
        );
    }

    #[test]
    fn what_stands_close_beside_the_way_or_is_left_behind_is_no_conflict() {
        let car = |x, y| Object::new(1, ObjectClass::Car, Pose::new(x, y, 0.0), 4.5, 1.8);
        assert_eq!(station(Gear::Reverse, car(-6.0, 2.0), None), None);
        assert_eq!(station(Gear::Reverse, car(6.08, 0.0), None), None);
        assert_eq!(station(Gear::Reverse, car(-6.0, 0.0), None), Some(2.4));
    }
}
