//! What the vehicle knew and when, and so what it could have prevented.

use geo::{Distance, Euclidean, Intersects};
use laneplan::path_core::Path;
use laneplan::{Colour, Object, ObjectId, Pose, Route, VehicleState};

use super::motion::{stands, wrapped};
use super::region::{Region, body, line, outline};
use super::rules::Post;
use super::swerve::{Motion, Swerves};
use super::verdict::ExcuseKind;
use crate::{Actor, CYCLE_TIME, Cycle, Scenario};

/// Seconds from a first detection to full braking, for a vehicle with no latency and no lag.
const REACTION_TIME: f64 = 0.3;
/// Braking prevents a contact if it leaves this many metres.
const SPARE_DISTANCE: f64 = 0.5;
/// A stop that is not harsh takes up to this deceleration, in m/s², and this many seconds more to
/// build it up, and ends this many metres short.
const CALM_DECELERATION: f64 = 2.0;
const CALM_BUILD_UP: f64 = 1.0;
const CALM_SPARE_DISTANCE: f64 = 1.5;
/// One whose velocity is along the vehicle's heading by more than this cosine follows it: about 45°.
const FOLLOWING_COSINE: f64 = 0.7;
/// An object is in the way within this many metres of the vehicle's lane or body.
const IN_THE_WAY: f64 = 1.0;
/// What has not been detected for this many seconds is forgotten.
const MEMORY: f64 = 2.0;
/// A vehicle that reaches the line within this many seconds of the end of green may go on.
const AMBER_TIME: f64 = 2.5;
/// A manoeuvre is under way for up to this many seconds.
const MANOEUVRE_TIME: f64 = 10.0;

/// Something that became known too late for a calm stop.
struct Surprise {
    name: String,
    /// When, and the time by which the vehicle can have dealt with it.
    time: f64,
    until: f64,
}

/// The times of an object's first and latest detection since it was last forgotten.
#[derive(Clone, Copy)]
struct Known {
    since: f64,
    latest: f64,
}

/// What a stop takes.
struct CalmStop {
    distance: f64,
    time: f64,
}

pub(super) struct Record {
    /// With the tracks that its drivers have driven so far.
    pub scenario: Scenario,
    /// The vehicle in each cycle so far.
    pub states: Vec<VehicleState>,
    /// Its station in each.
    stations: Vec<f64>,
    /// For each object.
    known: Vec<Option<Known>>,
    surprises: Vec<Surprise>,
}

impl Record {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let known = vec![None; scenario.objects.len()];
        Self {
            scenario: scenario.clone(),
            states: Vec::new(),
            stations: Vec::new(),
            known,
            surprises: Vec::new(),
        }
    }

    /// Takes in what the drivers among `actors` have done. Returns whether one of them moves at `time`.
    pub(super) fn note_traffic(&mut self, actors: &[Actor], time: f64) -> bool {
        let mut moves = false;
        for (known, actor) in
            self.scenario.objects.iter_mut().zip(actors).filter(|(_, actor)| actor.is_driven())
        {
            known.track.extend(&actor.track[known.track.len()..]);
            known.from = actor.from;
            known.until = actor.until;
            moves |= actor.truth(0, time).is_some_and(|object| !object.is_stationary());
        }
        moves
    }

    pub(super) fn note(&mut self, cycle: &Cycle, lane: &mut Region) {
        self.states.push(cycle.state);
        self.stations.push(cycle.plan.station);
        for seen in &cycle.objects {
            let is_new = self.note_detection(seen.id, cycle.time);
            let actor = self.scenario.actor(seen.id);
            let truth = actor.and_then(|actor| actor.truth(0, cycle.time));
            if is_new && self.is_too_close(truth.as_ref().unwrap_or(seen), cycle, lane) {
                let name = actor.map_or("a ghost".into(), |actor| actor.id.clone());
                let lasts = actor
                    .map_or(0.0, |_| cycle.state.speed / CALM_DECELERATION + CALM_BUILD_UP)
                    + MEMORY;
                self.surprises.push(Surprise { name, time: cycle.time, until: cycle.time + lasts });
            }
        }
    }

    /// Returns whether the object is new, or had been forgotten. A ghost is always new.
    fn note_detection(&mut self, id: ObjectId, time: f64) -> bool {
        let Some(known) = self.known.get_mut(Scenario::index_of(id)) else { return true };
        let remembered = known.filter(|known| time - known.latest <= MEMORY);
        *known = Some(Known { since: remembered.map_or(time, |known| known.since), latest: time });
        remembered.is_none()
    }

    /// Notes a light that leaves green when the vehicle is too near it for a calm stop, and too far to get by at amber.
    pub(super) fn note_lights(&mut self, cycle: &Cycle, lights: &[Post<'_>]) {
        let speed = cycle.state.speed;
        let here = self.body_at(self.states.len() - 1);
        for Post { light, stop_line, .. } in lights {
            let is_green =
                |time: f64| light.at(time).is_some_and(|light| light.colour == Colour::Green);
            let stop = self.calm_stop(speed);
            let dilemma = AMBER_TIME * speed..stop.distance;
            if is_green(cycle.time - CYCLE_TIME)
                && !is_green(cycle.time)
                && dilemma.contains(&Euclidean.distance(&here, stop_line))
            {
                let name = format!("light {}", light.id);
                self.surprises.push(Surprise {
                    name,
                    time: cycle.time,
                    until: cycle.time + stop.time,
                });
            }
        }
    }

    fn calm_stop(&self, speed: f64) -> CalmStop {
        let time = self.reaction() + CALM_BUILD_UP + speed / CALM_DECELERATION;
        CalmStop {
            distance: speed * (time - speed / (2.0 * CALM_DECELERATION)) + CALM_SPARE_DISTANCE,
            time,
        }
    }

    /// Whether `object` is in the way, or about to be, and nearer than a calm stop. Out of its lane
    /// the vehicle has to finish its manoeuvre too, in the face of traffic from either end.
    fn is_too_close(&self, object: &Object, cycle: &Cycle, lane: &mut Region) -> bool {
        let VehicleState { pose, speed, .. } = cycle.state;
        let other = outline(object);
        let here = body(&self.scenario.vehicle, pose, 0.0);
        let gap = Euclidean.distance(&here, &other);
        let CalmStop { distance: stop, time } = self.calm_stop(speed);
        if cycle.time > 0.0 && !lane.holds(&here) {
            return gap < stop + object.speed() * MANOEUVRE_TIME;
        }
        let is_ahead = (object.pose.position() - pose.position()).dot(&pose.direction()) > 0.0;
        let along = object.velocity.dot(&pose.direction());
        let across = object.velocity.perp(&pose.direction()).abs();
        is_ahead
            && gap < stop + ((-along).max(0.0) + across) * time
            && lane.distance_to(&other) < IN_THE_WAY + across * time
    }

    /// The object that excuses harsh driving at `time`.
    pub(super) fn surprise(&self, time: f64) -> Option<&str> {
        let found = self.surprises.iter().rfind(|surprise| time <= surprise.until);
        found.map(|surprise| surprise.name.as_str())
    }

    /// Why the contact with the object `index`, in the latest cycle, is not the vehicle's fault.
    pub(super) fn excuse(
        &self,
        index: usize,
        route: &Route,
        lane: &mut Region,
        road: &mut Region,
    ) -> Option<ExcuseKind> {
        let actor = &self.scenario.objects[index];
        let now = self.states.len() - 1;
        let here = self.body_at(now);
        let object = actor.truth(0, time_of(now))?;
        if lane.holds(&here) && self.is_struck(actor, &object) {
            return Some(ExcuseKind::Struck);
        }
        // What made the vehicle break off a manoeuvre also changed when it meets the traffic there.
        let mut surprises = self.surprises.iter().map(|surprise| surprise.time);
        let upset =
            surprises.rfind(|&time| object.speed() > 0.0 && self.is_out_of_lane_since(time, lane));
        let known =
            self.known[index].map_or(f64::MAX, |known| known.since).max(upset.unwrap_or(0.0));
        let first = ((known + self.reaction()) / CYCLE_TIME).ceil() as usize;
        let is_preventable = (first..now).any(|from| self.braking_prevents(actor, from))
            || self.steering_prevents(first, route, road);
        (!is_preventable).then_some(ExcuseKind::Unavoidable)
    }

    fn is_out_of_lane_since(&self, time: f64, lane: &mut Region) -> bool {
        let since = (time / CYCLE_TIME).round() as usize;
        (since..self.states.len()).all(|cycle| !lane.holds(&self.body_at(cycle)))
    }

    /// Whether a person has walked into the standing vehicle, or a follower has run into it who had
    /// room to slow down calmly when the vehicle came into its path.
    fn is_struck(&self, actor: &Actor, object: &Object) -> bool {
        let now = self.states.len() - 1;
        let Pose { yaw, .. } = self.states[now].pose;
        let heading = Pose::new(0.0, 0.0, yaw).direction();
        if actor.class.is_person() && stands(&self.states[now]) {
            return true;
        }
        let is_behind =
            (object.pose.position() - self.states[now].pose.position()).dot(&heading) < 0.0;
        if !is_behind || object.velocity.dot(&heading) <= FOLLOWING_COSINE * object.speed() {
            return false;
        }
        let track = line(actor.track.iter().map(|&[_, x, y, _]| [x, y].into()));
        let is_in_path =
            |cycle: &usize| Euclidean.distance(&track, &self.body_at(*cycle)) <= actor.width / 2.0;
        let entered = (0..=now).rev().take_while(is_in_path).last().unwrap_or(now);
        if entered == 0 {
            return true;
        }
        actor.truth(0, time_of(entered)).is_none_or(|then| {
            let closing = (then.speed() - self.states[entered].speed).max(0.0);
            Euclidean.distance(&outline(&then), &self.body_at(entered))
                > closing * (CALM_BUILD_UP + closing / (2.0 * CALM_DECELERATION))
                    + CALM_SPARE_DISTANCE
        })
    }

    /// Whether full braking from the cycle `from`, along the way that was driven, keeps clear of
    /// `actor` until it has had the time to go by.
    fn braking_prevents(&self, actor: &Actor, from: usize) -> bool {
        let speed = self.states[from].speed;
        let now = self.states.len() - 1;
        let mut place = from;
        let mut driven = 0.0;
        let braking = self.scenario.flaws.max_braking;
        (from..now + (MANOEUVRE_TIME / CYCLE_TIME) as usize).all(|cycle| {
            let time = time_of(cycle - from).min(speed / braking);
            let distance = time * (speed - braking * time / 2.0) + SPARE_DISTANCE * speed.min(1.0);
            while driven < distance && place < now {
                driven += (self.states[place + 1].pose.position()
                    - self.states[place].pose.position())
                .norm();
                place += 1;
            }
            actor
                .truth(0, time_of(cycle))
                .is_none_or(|object| !outline(&object).intersects(&self.body_at(place)))
        })
    }

    /// Whether a swerve that begins in the cycle `first` or later touches nothing.
    fn steering_prevents(&self, first: usize, route: &Route, road: &mut Region) -> bool {
        let now = self.states.len() - 1;
        let earliest = first.max(now.saturating_sub((MANOEUVRE_TIME / CYCLE_TIME) as usize));
        (earliest..now).filter_map(|cycle| self.motion_at(cycle)).any(|start| {
            let lane = nearest_line(route, start);
            let until = time_of(now) + MANOEUVRE_TIME;
            Swerves { scenario: &self.scenario, lane, road, until }.any_escapes(start)
        })
    }

    /// `None` unless the vehicle drives forwards in that cycle.
    fn motion_at(&self, cycle: usize) -> Option<Motion> {
        let VehicleState { pose, speed, .. } = self.states[cycle];
        let before = self.states[cycle.checked_sub(1)?].pose;
        let step = (pose.position() - before.position()).dot(&pose.direction());
        let curvature = wrapped(pose.yaw - before.yaw) / step;
        let station = self.stations[cycle];
        (step > 0.0).then_some(Motion { time: time_of(cycle), pose, speed, curvature, station })
    }

    fn reaction(&self) -> f64 {
        REACTION_TIME + self.scenario.flaws.latency + self.scenario.flaws.acceleration_lag
    }

    fn body_at(&self, cycle: usize) -> geo::Polygon {
        body(&self.scenario.vehicle, self.states[cycle].pose, 0.0)
    }
}

fn nearest_line(route: &Route, motion: Motion) -> &Path {
    let lines = route.legs().iter().map(Route::reference_line);
    let distance = |line: &Path| (line.at(motion.station).position - motion.pose.position()).norm();
    lines.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(route.reference_line())
}

fn time_of(cycle: usize) -> f64 {
    cycle as f64 * CYCLE_TIME
}
