//! Slow and oncoming road users in the vehicle's own lane, as obstacles over the stretch where the
//! vehicle will be beside them.

use drivable_area::Edge;
use manoeuvre::{Commitment, Envelope, Kind, Obstacle, Role, Scene};
use path_core::{Object, Side, Travel};

use crate::params::Params;

/// Seconds between the moments that are compared, and the most that passing may take.
const STEP: f64 = 0.5;
const LONGEST: f64 = 45.0;
/// The vehicle is out of a slow one's lane this many seconds of closing before it would follow it.
const CLOSING_TIME: f64 = 5.0;
/// It takes a shorter shift sooner than stay behind for more than this many seconds.
const LONGEST_BEHIND: f64 = 8.0;
/// It returns once it is this many seconds, and this many metres more, ahead of it.
const AHEAD_TIME: f64 = 2.5;
const AHEAD_DISTANCE: f64 = 3.0;
/// The gap to keep from someone who comes the other way, in metres. A squeeze keeps half.
const MEETING_GAP: f64 = 1.0;
/// The vehicle has moved over from this many seconds before a meeting, until as many after.
const MEETING_TIME: f64 = 2.0;
/// The nearest so many are planned for.
const MOST: usize = 4;

pub(super) struct DynamicTargets<'a> {
    scene: &'a Scene<'a>,
    params: &'a Params,
    commitment: &'a Commitment,
    found: Vec<Found<'a>>,
}

struct Found<'a> {
    object: &'a Object,
    outline: Envelope,
    /// Along the road.
    speed: f64,
}

impl<'a> DynamicTargets<'a> {
    pub(super) fn new(
        scene: &'a Scene<'a>,
        params: &'a Params,
        commitment: &'a Commitment,
    ) -> Self {
        Self { scene, params, commitment, found: Vec::new() }
    }

    /// Notes a moving object, if it is one to overtake or to move over for.
    pub(super) fn consider(&mut self, object: &'a Object, outline: &Envelope) {
        let scene = self.scene;
        let here = outline.station();
        let side = Side::of(outline.offset());
        let road = scene.line().at(here).direction;
        let speed = object.velocity.dot(&road);
        let edge = scene.area().distance_to(Edge::Lane, side, here..here);
        let is_wanted = match Travel::of(object.velocity, road) {
            Travel::Along => self.may_overtake(object, here, speed) && outline.inner(side) < edge,
            Travel::Against => {
                outline.offset().abs() < edge
                    || (object.class.is_person() && outline.inner(side) < edge)
            }
            _ => false,
        };
        let is_ahead = outline.stations.start > scene.station()
            || self.commitment.overtakes_from(object.identity()).is_some();
        let is_in_range =
            here < scene.station() + self.params.target_filtering.object_check_forward_distance;
        if is_wanted && is_ahead && is_in_range {
            self.found.push(Found { object, outline: outline.clone(), speed });
        }
    }

    pub(super) fn into_obstacles(mut self) -> Vec<Obstacle> {
        self.found.sort_by(|a, b| a.outline.station().total_cmp(&b.outline.station()));
        let nearest = self.found.iter().take(MOST);
        let obstacles = nearest.filter_map(|found| {
            if found.speed > 0.0 { self.slow(found) } else { self.oncoming(found) }
        });
        obstacles
            .filter(|o| {
                o.shift_for(self.scene, o.hard_margin) > 0.0 && o.hold.end > self.scene.station()
            })
            .collect()
    }

    fn may_overtake(&self, object: &Object, station: f64, speed: f64) -> bool {
        let rules = &self.params.overtaking;
        if object.class.is_person() {
            return rules.people;
        }
        let limit = self.scene.area().route().steps_in(station..station)[0].speed_limit;
        rules.slow_vehicles && object.class.is_vehicle() && speed < limit / 2.0
    }

    /// How far along the road it gets in `time`, on its likeliest course and then at a steady speed.
    fn progress(&self, found: &Found<'_>, time: f64) -> f64 {
        let line = self.scene.line();
        let here = found.outline.station();
        let predicted = time.min(self.scene.pace().params().prediction_time);
        let likeliest =
            found.object.courses().max_by(|a, b| a.probability().total_cmp(&b.probability()));
        let Some((centre, velocity)) = likeliest.map(|course| course.roughly_at(predicted)) else {
            return 0.0;
        };
        let station = line.project_near(centre, here + found.speed * predicted).station;
        station - here + velocity.dot(&line.at(station).direction) * (time - predicted)
    }

    fn slow(&self, found: &Found<'_>) -> Option<Obstacle> {
        let scene = self.scene;
        let vehicle = scene.pace().vehicle();
        let Found { object, outline, speed } = found;
        let mut obstacle =
            self.obstacle(object, outline.clone(), Kind::Slow, self.params.overtaking.margin);
        let room = |side: Side| {
            scene.area().distance_to(Edge::Usable, side, outline.stations.clone())
                - side.sign() * outline.offsets[side]
        };
        if room(obstacle.side.opposite())
            < room(obstacle.side).min(vehicle.width() + obstacle.hard_margin)
        {
            obstacle.side = obstacle.side.opposite();
        }
        let from = self
            .commitment
            .overtakes_from(object.identity())
            .unwrap_or_else(|| self.out_by(found, &obstacle));
        let mut trial = self.commitment.without_stops();
        for other in &self.found {
            let mut overtaken = obstacle.clone();
            overtaken.identity = other.object.identity();
            overtaken.hold.start = from;
            trial.overtake(&overtaken);
        }
        let forecast = trial.forecast(scene, from + LONGEST * speed)?;
        let clear = |time: f64| {
            outline.stations.end + self.progress(found, time + AHEAD_TIME) + AHEAD_DISTANCE
        };
        let done =
            times().find(|&time| forecast.at_time(time).station - vehicle.rear() > clear(time))?;
        let stations = from + vehicle.front()..clear(done).max(from + vehicle.front());
        obstacle.hold = from..stations.end + vehicle.rear();
        obstacle.envelope = outline.along(stations);
        Some(obstacle)
    }

    /// The station by which the vehicle is to be beside the lane of a slow one.
    fn out_by(&self, found: &Found<'_>, obstacle: &Obstacle) -> f64 {
        let scene = self.scene;
        let pace = scene.pace().params();
        let touch = found.outline.stations.start - scene.pace().vehicle().front();
        let closing = (scene.speed() - found.speed).max(0.1);
        let following =
            pace.obstacle_stop_distance + pace.time_gap * scene.speed() + CLOSING_TIME * closing;
        let until_following =
            ((touch - scene.station() - following) / closing).clamp(0.0, CLOSING_TIME);
        let shift = obstacle.shift_for(scene, obstacle.hard_margin);
        let start = scene.earliest_start();
        let nominal = start + scene.nominal_length(shift, &(scene.station()..touch));
        let in_time = nominal.min(touch + self.progress(found, LONGEST_BEHIND));
        let soonest = start + scene.shortest_length(shift);
        (touch + self.progress(found, until_following)).max(in_time).max(soonest)
    }

    fn oncoming(&self, found: &Found<'_>) -> Option<Obstacle> {
        let Found { object, outline, .. } = found;
        let forecast = self.commitment.forecast(self.scene, outline.station())?;
        let time = times().find(|&time| {
            forecast.at_time(time).station >= outline.station() + self.progress(found, time)
        })?;
        let meeting = forecast.at_time(time);
        let reach = MEETING_TIME * meeting.speed + object.length / 2.0;
        let envelope = outline.along(meeting.station - reach..meeting.station + reach);
        let mut obstacle = self.obstacle(object, envelope, Kind::Oncoming, MEETING_GAP);
        obstacle.soft_margin = MEETING_GAP / 2.0;
        if !object.class.is_person() {
            obstacle.squeeze_margin = MEETING_GAP / 2.0;
        }
        Some(obstacle)
    }

    fn obstacle(&self, object: &Object, envelope: Envelope, kind: Kind, gap: f64) -> Obstacle {
        let mut obstacle = Obstacle::new(self.scene, object, envelope.clone(), envelope, gap);
        obstacle.kind = kind;
        obstacle.role = Role::Target;
        obstacle.soft_margin = gap / 5.0;
        obstacle
    }
}

fn times() -> impl Iterator<Item = f64> {
    (0..=(LONGEST / STEP) as u32).map(|step| f64::from(step) * STEP)
}

#[cfg(test)]
mod tests {
    use path_core::{ObjectClass, Pose, Vector};

    use super::*;
    use crate::fixture::Street;

    #[test]
    fn the_vehicle_is_out_before_it_would_follow_and_no_sooner_than_it_can_be() {
        // From 10 m at 8 m/s, behind a cyclist at 2 m/s, it would follow from 5 + 16 + 30 m behind. A
        // shift of 2 m starts at 26 m, and takes 57 m in comfort and 10 m at least.
        let cases = [
            ("five seconds on", 120.0, 130.0),
            ("when it would follow", 79.0, 85.0),
            ("after a comfortable shift", 70.0, 83.0),
            ("eight seconds on", 40.0, 56.0),
            ("after the sharpest shift", 15.0, 36.0),
        ];
        let street = Street::new();
        let commitment = Commitment::default();
        let scene = street.scene(10.0, 8.0);
        let targets = DynamicTargets::new(&scene, &street.params, &commitment);
        for (case, touch, expected) in cases {
            let pose = Pose::new(touch + 3.79 + 1.0, -0.748, 0.0);
            let object = &Object::new(1, ObjectClass::Bicycle, pose, 2.0, 0.6)
                .with_velocity(Vector::x() * 2.0);
            let outline = Envelope::around(object, scene.line(), pose.x);
            let obstacle = targets.obstacle(object, outline.clone(), Kind::Slow, 1.5);
            let found = targets.out_by(&Found { object, outline, speed: 2.0 }, &obstacle);
            assert!((found - expected).abs() < 0.05, "{case}: {found}");
        }
    }
}
