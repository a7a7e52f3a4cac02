//! Taking a cycle's input in: what is malformed, where the vehicle is, and whether it is on its plan.

use std::borrow::Cow;

use path_core::{Constraints, Gear, Object, VehicleState};
use speed_profile::Request;
use traffic_rules::Light;

use crate::{Error, Input, Planner};

/// An input that every stage accepts.
pub(super) struct Admitted<'a> {
    pub state: VehicleState,
    /// What the stages along the road take in its place, while it reverses or is in a parking lot.
    pub stand_in: Option<VehicleState>,
    pub station: f64,
    pub objects: Cow<'a, [Object]>,
    pub lights: Cow<'a, [Light]>,
    /// The caller's requests, and the limit for the sensors' range.
    pub requested: Constraints,
    /// What a lenient input has had left out or made safe.
    pub errors: Vec<Error>,
}

impl Planner {
    /// Validates all of the input before anything changes. Then has the stages start from the
    /// vehicle's pose, if it has not followed their plan.
    pub(super) fn admit<'a>(&mut self, input: &Input<'a>) -> Result<Admitted<'a>, Error> {
        let mut pose_filter = self.pose_filter;
        let mut measured = input.state;
        if self.gear == Gear::Reverse {
            measured.speed = measured.speed.abs();
        }
        let fix = pose_filter.plan(input.time, measured)?;
        let waits_at = self.reversing.stand_in(fix.state.pose);
        let line = self.legs[self.lane_change.leg()].area.route().reference_line();
        let stand_in = waits_at.map(|station| VehicleState::new(line.at(station).pose(), 0.0));
        let pose = stand_in.unwrap_or(fix.state).pose;
        let mut errors = Vec::new();
        let objects = admit_objects(input, &mut errors)?;
        let lights = self.admit_lights(input, &mut errors)?;

        let last_station = waits_at.or(self.last.map(|(_, station)| station));
        let is_lost = waits_at.is_none() && (fix.has_jumped || last_station.is_none());
        let leg =
            if is_lost { self.lane_change.nearest_leg(pose, None) } else { self.lane_change.leg() };
        let station = self.legs[leg].locate(pose, last_station)?;
        let mut requested = self.admit_requests(input, station, &mut errors)?;
        if let Some(range) = input.sensor_range {
            requested.add_limit(self.speed_profile.pace().sight_limit(range)?)?;
        }

        let has_jumped = is_lost || last_station.is_some_and(|s| (station - s).abs() > fix.reach);
        if has_jumped {
            self.restart_moves(leg);
            self.legs[leg].restart_rules();
            self.needs_new_route = false;
        } else if !input.is_in_control || self.mpt.has_strayed(pose, station) {
            self.restart_moves(self.lane_change.nearest_leg(pose, Some(station)));
        }
        if has_jumped || !input.is_in_control {
            self.mpt.reset();
            self.speed_profile.reset();
        }
        self.pose_filter = pose_filter;
        self.last = Some((fix.state.pose, station));
        self.has_stand_in = stand_in.is_some();
        Ok(Admitted { state: fix.state, stand_in, station, objects, lights, requested, errors })
    }

    /// Has the stages along the road forget what they have planned for a stand-in.
    pub(super) fn forget_stand_in(&mut self) {
        self.restart_moves(self.lane_change.leg());
        self.road_stop = None;
        self.mpt.reset();
        self.speed_profile.reset();
    }

    /// Drops the moves that were planned, and goes on along `leg`. What is known of the world stays.
    fn restart_moves(&mut self, leg: usize) {
        if let Ok([from, to]) = self.legs.get_disjoint_mut([self.lane_change.leg(), leg]) {
            to.traffic_rules.continue_from(&from.traffic_rules);
        }
        self.lane_change.reset_to_leg(leg);
        self.legs[leg].avoidance.restart();
        self.elastic_band.reset();
    }

    fn admit_lights<'a>(
        &self,
        input: &Input<'a>,
        errors: &mut Vec<Error>,
    ) -> Result<Cow<'a, [Light]>, Error> {
        let mut lights = Cow::Borrowed(input.lights);
        for light in input.lights {
            if let Err(error) = light.validate(&self.map) {
                input.tolerate(error.into(), errors)?;
                lights.to_mut().retain(|other| other.id != light.id);
            }
        }
        Ok(lights)
    }

    fn admit_requests(
        &self,
        input: &Input<'_>,
        station: f64,
        errors: &mut Vec<Error>,
    ) -> Result<Constraints, Error> {
        let line = self.route.reference_line();
        let constraints_of = |request: &Request| {
            let near = |place, radius| self.route.stretches_near(&self.map, place, radius);
            self.speed_profile.pace().requested_among(
                std::slice::from_ref(request),
                line,
                station,
                near,
            )
        };
        let mut requested = Constraints::default();
        for (index, request) in input.requests.iter().enumerate() {
            match constraints_of(request) {
                Ok(constraints) => requested.extend(&constraints),
                Err(error) => input.tolerate(at_index(error, index).into(), errors)?,
            }
        }
        Ok(requested)
    }
}

impl Input<'_> {
    /// Adds `error` to `errors` if the input is lenient, and otherwise returns it.
    fn tolerate(&self, error: Error, errors: &mut Vec<Error>) -> Result<(), Error> {
        if !self.is_lenient {
            return Err(error);
        }
        errors.push(error);
        Ok(())
    }
}

fn admit_objects<'a>(
    input: &Input<'a>,
    errors: &mut Vec<Error>,
) -> Result<Cow<'a, [Object]>, Error> {
    match Object::validate_all(input.objects) {
        Ok(()) => Ok(Cow::Borrowed(input.objects)),
        Err(_) if input.is_lenient => {
            let (saved, found) = Object::repair_all(input.objects, input.state.pose.position());
            errors.extend(found.into_iter().map(Error::from));
            Ok(Cow::Owned(saved))
        }
        Err(error) => Err(error.into()),
    }
}

/// The error for a lone request, as that of the request at `index`.
fn at_index(error: path_core::Error, index: usize) -> path_core::Error {
    match error {
        path_core::Error::BadPoint(_) => path_core::Error::BadPoint(index),
        path_core::Error::RequestOffRoute(_) => path_core::Error::RequestOffRoute(index),
        other => other,
    }
}
