//! What makes a scenario malformed.

use std::collections::BTreeSet;

use laneplan::path_core::MAX_OBJECTS;
use laneplan::path_core::check::check_range;
use laneplan::speed_profile::Pace;
use laneplan::{Colour, Light, Map, Request, Route};

use crate::scenario::script::check_span;
use crate::{Actor, Error, LightScript, PoseJump, SafetyDriver, Scenario};

/// The longest drive, in seconds: two hours.
const MAX_DURATION: f64 = 7200.0;

impl Scenario {
    /// Checks it.
    ///
    /// # Errors
    /// On the first value that is out of range, which it names.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_drive()?;
        self.params.validate().map_err(at("params"))?;
        if let Some(id) = repeated(self.objects.iter().map(|actor| &actor.id)) {
            return Err(Error::at("objects", format!("two have the id `{id}`")));
        }
        self.flaws.validate()?;
        self.check_scripts()?;
        self.check_upsets()?;
        self.objects.iter().try_for_each(Actor::validate)
    }

    /// Checks the lights, and the requests if the route is going to stay.
    pub(crate) fn check_against(&self, map: &Map, route: &Route) -> Result<(), Error> {
        for light in &self.lights {
            Light::new(light.id, Colour::Unknown).validate(map).map_err(at("lights"))?;
        }
        if self.new_goals.is_empty() {
            let requests: Vec<Request> =
                self.requests.iter().filter_map(|request| request.request(0.0)).collect();
            Pace::new(&self.vehicle, &self.params.speed_profile)
                .map_err(laneplan::Error::from)?
                .requested(&requests, route.reference_line(), route.start())
                .map_err(at("requests, counted from 0"))?;
        }
        Ok(())
    }

    fn check_drive(&self) -> Result<(), Error> {
        self.vehicle.validate().map_err(at("vehicle"))?;
        self.start.state().validate().map_err(at("start"))?;
        check_range("speed", self.start.speed, 0.0..=f64::MAX).map_err(at("start"))?;
        self.goal.pose().validate().map_err(at("goal"))?;
        check_range("duration", self.duration, 0.0..=MAX_DURATION).map_err(at("scenario"))?;
        check_range("approve_at", self.approve_at.unwrap_or(0.0), f64::MIN..=f64::MAX)
            .map_err(at("scenario"))?;
        check_range("number of objects", self.objects.len() as f64, 0.0..=MAX_OBJECTS as f64)
            .map_err(at("objects"))
    }

    fn check_scripts(&self) -> Result<(), Error> {
        self.lights.iter().try_for_each(LightScript::validate)?;
        if let Some(id) = repeated(self.lights.iter().map(|light| light.id)) {
            return Err(Error::at("lights", format!("two have the id {id}")));
        }
        for (request, number) in self.requests.iter().zip(1..) {
            request.validate(number)?;
        }
        let mut earliest = 0.0;
        for goal in &self.new_goals {
            goal.pose().validate().map_err(at("new_goals"))?;
            check_range("at", goal.at, earliest..=f64::MAX).map_err(at("new_goals"))?;
            earliest = goal.at;
        }
        Ok(())
    }

    fn check_upsets(&self) -> Result<(), Error> {
        self.safety_driver.iter().try_for_each(SafetyDriver::validate)?;
        self.pose_jumps.iter().try_for_each(PoseJump::validate)?;
        for new in &self.new_params {
            new.validate(&self.params)?;
        }
        for &time in &self.reroute_at {
            check_span("reroute_at", Some(time), None)?;
        }
        Ok(())
    }
}

fn at<E: ToString>(place: &'static str) -> impl Fn(E) -> Error {
    move |cause| Error::at(place, cause)
}

/// The first of `ids` that has come before.
fn repeated<T: Ord + Copy>(mut ids: impl Iterator<Item = T>) -> Option<T> {
    let mut seen = BTreeSet::new();
    ids.find(|&id| !seen.insert(id))
}
