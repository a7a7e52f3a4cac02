//! Everything that slows, stops or steers the vehicle, in one list.

use std::fmt;

use avoidance::Verdict;
use manoeuvre::{Intent, Move};
use mpt::Cause;
use path_core::{LimitReason, ObjectId, Point, StopReason, Subject, overlap};

use crate::Plan;

/// What the vehicle does for a [`Reason`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[cfg_attr(feature = "serde", serde(tag = "effect", content = "reason", rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Effect {
    /// It stops.
    Stop(StopReason),
    /// It keeps to a speed.
    Limit(LimitReason),
    /// It moves sideways.
    Move(Intent),
}

/// One thing that slows, stops or steers the vehicle. It displays as a sentence for a person.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reason {
    /// What the vehicle does, and why.
    pub effect: Effect,
    /// The speed of a limit, in m/s.
    pub speed: Option<f64>,
    /// The rear axle's station from which it does.
    pub station: f64,
    /// The same place in the map's frame.
    pub position: Point,
    /// The object or the part of the map that it is about.
    pub subject: Option<Subject>,
    /// The metres from the vehicle to the place.
    distance: f64,
    /// What the stage behind it says of the subject.
    remark: Option<String>,
    /// The object that keeps the vehicle from passing the subject.
    goes_first: Option<ObjectId>,
}

impl Plan {
    /// Everything that now slows, stops or steers the vehicle, nearest first.
    ///
    /// ```
    /// # use laneplan::lanelet_core::{Lanelet, LineString};
    /// # use laneplan::{Map, Params, Planner, Route, Vehicle};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let mut planner = Planner::new(&map, &route, Vehicle::default(), Params::default())?;
    /// use laneplan::{Input, Object, ObjectClass, Pose, VehicleState};
    ///
    /// let car = [Object::new(7, ObjectClass::Car, Pose::new(80.0, 0.0, 0.0), 4.5, 1.8)];
    /// let plan = planner.plan(&Input::new(0.0, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.33)).with_objects(&car))?;
    /// let sentences: Vec<String> = plan.reasons().iter().map(ToString::to_string).collect();
    /// assert_eq!(sentences[0], "Keeps to 30 km/h for the road's limit.");
    /// assert!(sentences[1].starts_with("Stops in 50 m for an object that cannot be passed now (object 7: "));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reasons(&self) -> Vec<Reason> {
        let mut reasons = Vec::new();
        for limit in &self.limits {
            let reason =
                self.reason(Effect::Limit(limit.reason), limit.stations.start, limit.subject);
            reasons.push(Reason { speed: Some(limit.speed), ..reason });
        }
        if let Some(intent) = self.reversing.intent {
            if self.reversing.state == reversing::State::Driving {
                reasons.push(self.reason(Effect::Move(intent), self.station, None));
            }
        } else {
            reasons.extend(self.moves_along_road());
        }
        reasons.extend(self.stop_reason());
        reasons.sort_by(|a, b| a.station.total_cmp(&b.station));
        reasons
    }

    fn moves_along_road(&self) -> Vec<Reason> {
        let mut reasons = Vec::new();
        for run in &self.avoidance.moves {
            reasons.extend(self.move_reasons(run));
        }
        for &id in &self.mpt.passed {
            let assessment = self.avoidance.objects.iter().find(|object| object.id == id);
            let envelope = assessment.and_then(|object| object.envelope.as_ref());
            let station = envelope.map_or(self.station, |envelope| envelope.stations.start);
            reasons.push(self.reason(
                Effect::Move(Intent::Pass),
                station,
                Some(Subject::Object(id)),
            ));
        }
        reasons
    }

    /// The one among [`Plan::reasons`] for the trajectory's stop, and so for a takeover request.
    pub fn stop_reason(&self) -> Option<Reason> {
        let stop = self.trajectory.stop?;
        let object = match stop.reason {
            StopReason::Obstacle => self.obstacle.or_else(|| self.lead()),
            StopReason::AvoidanceWait => self.avoidance.waiting_for,
            StopReason::LaneChangeWait => self.lane_change.waiting_for,
            _ => None,
        };
        let subject = stop.subject.or(object.map(Subject::Object));
        let mut reason = self.reason(Effect::Stop(stop.reason), stop.station, subject);
        reason.remark = self.remark(stop.reason, subject.and_then(Subject::object));
        if stop.reason == StopReason::AvoidanceWait {
            reason.goes_first = self.avoidance.unsafe_object;
        }
        Some(reason)
    }

    /// One for each object that `run` passes, or one for the move itself.
    fn move_reasons(&self, run: &Move) -> Vec<Reason> {
        let reason =
            |intent, subject| self.reason(Effect::Move(intent), run.stations.start, subject);
        // A move that starts from the vehicle's pose may go on round something before it returns.
        let passing = if run.intent == Intent::Abort { Intent::Pass } else { run.intent };
        let passed = self.avoidance.objects.iter().filter(|object| {
            object.verdict == Verdict::Avoiding
                && object.envelope.as_ref().is_some_and(|e| overlap(&e.stations, &run.stations))
        });
        let mut reasons: Vec<_> =
            passed.map(|o| reason(passing, Some(Subject::Object(o.id)))).collect();
        if reasons.is_empty() {
            reasons.push(reason(run.intent, None));
        }
        reasons
    }

    fn reason(&self, effect: Effect, station: f64, subject: Option<Subject>) -> Reason {
        let station = station.max(self.station);
        let own = self
            .reversing
            .trajectory
            .as_ref()
            .and_then(|own| own.at_distance(station - self.station));
        Reason {
            effect,
            speed: None,
            station,
            position: own
                .map_or_else(|| self.mpt.path.at(station).position, |point| point.position),
            subject,
            distance: station - self.station,
            remark: None,
            goes_first: None,
        }
    }

    fn lead(&self) -> Option<ObjectId> {
        self.limits.iter().find(|limit| limit.reason == LimitReason::Lead)?.subject?.object()
    }

    fn remark(&self, reason: StopReason, object: Option<ObjectId>) -> Option<String> {
        if self.reversing.intent.is_some() {
            return Some(self.reversing.trials.first()?.rejection?.to_string());
        }
        match (reason, self.mpt.failure.map(|failure| failure.cause)) {
            (StopReason::Obstacle, Some(Cause::Object(id))) if Some(id) == object => {
                Some("the gap beside it is too tight".into())
            }
            (StopReason::Obstacle | StopReason::AvoidanceWait, _) => {
                let judged = self.avoidance.objects.iter().find(|o| Some(o.id) == object)?;
                let since = judged.misfit.map(|misfit| format!(", since {misfit}"));
                Some(format!("{}{}", judged.verdict, since.unwrap_or_default()))
            }
            (StopReason::LaneChangeWait, _)
                if self.lane_change.state != lane_change::State::Changing =>
            {
                Some(self.lane_change.state.to_string())
            }
            (StopReason::DrivableArea, Some(cause @ (Cause::Bound(_) | Cause::Curvature))) => {
                Some(cause.to_string())
            }
            _ => None,
        }
    }
}

impl Reason {
    /// What it is for, such as "a traffic light (regulatory element 9)", with the caller's `name` for each object.
    pub fn cause(&self, name: impl Fn(ObjectId) -> String) -> String {
        let subject =
            self.subject.map(|subject| subject.object().map_or(subject.to_string(), &name));
        let remarks: Vec<String> = subject.into_iter().chain(self.remark.clone()).collect();
        let mut details = remarks.join(": ");
        if let Some(id) = self.goes_first {
            let separator = if details.is_empty() { "" } else { "; " };
            details = format!("{details}{separator}{} has to go first", name(id));
        }
        let cause = match self.effect {
            Effect::Stop(reason) => reason.to_string(),
            Effect::Limit(reason) => reason.to_string(),
            Effect::Move(intent) => intent.to_string(),
        };
        if details.is_empty() { cause } else { format!("{cause} ({details})") }
    }

    /// The sentence for a person, with the caller's `name` for each object.
    pub fn sentence(&self, name: impl Fn(ObjectId) -> String) -> String {
        let action = match (self.effect, self.speed) {
            (Effect::Stop(_), _) => "Stops".into(),
            (_, Some(speed)) => format!("Keeps to {:.0} km/h", 3.6 * speed),
            _ => "Steers".into(),
        };
        let place = if self.distance >= 1.0 {
            format!(" in {:.0} m", self.distance)
        } else {
            String::new()
        };
        format!("{action}{place} for {}.", self.cause(name))
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence(|id| Subject::Object(id).to_string()))
    }
}
