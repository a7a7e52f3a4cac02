//! The safety check: each object along its prediction, against the vehicle along a manoeuvre.

use drivable_area::Edge;
use path_core::internal::PathIndex;
use path_core::{Object, ObjectId, Point, Prediction, Side, Sides, Vector};
use shift_line::ShiftLine;

use crate::Verdict;
use crate::commitment::Commitment;
use crate::forecast::{Moment, own_moments};
use crate::leader::Leader;
use crate::scene::{Obstacle, Scene};
use crate::tracks::{Tracks, is_fast};

/// Metres past the vehicle's last place in which objects are placed: beyond any RSS distance.
const LOOK_AHEAD: f64 = 600.0;

/// The objects of one cycle.
#[derive(Clone, Copy)]
pub(crate) struct Traffic<'a> {
    pub detected: &'a [Object],
    pub tracks: &'a Tracks,
    pub obstacles: &'a [Obstacle],
    pub leader: Option<Leader>,
    /// No lane reaches further than this from the reference line.
    pub reach: f64,
}

struct Check<'a> {
    scene: Scene<'a>,
    /// The vehicle at each step.
    own: Vec<Moment>,
    /// Where on the reference line it is then, and its own part of the largest margin.
    ranges: Vec<(Point, f64)>,
    /// Whether the lanes on each side are checked.
    sides: Sides<bool>,
    factor: f64,
    lateral_margin: f64,
}

impl Traffic<'_> {
    /// The object with the lowest id that makes following `plan` up to `until` unsafe.
    pub(crate) fn threat(
        &self,
        scene: &Scene<'_>,
        plan: &Commitment,
        until: f64,
        is_yielding: bool,
    ) -> Option<ObjectId> {
        let rules = &scene.params.safety_check;
        let mut moving = self
            .tracks
            .0
            .iter()
            .filter(|t| {
                rules.check_other_object && (t.is_moving || is_fast(&t.object, scene.params))
            })
            .peekable();
        let mut unavoidable = self
            .obstacles
            .iter()
            .filter(|o| rules.check_unavoidable_object && o.verdict == Verdict::NoRoom)
            .peekable();
        if !rules.enable || (moving.peek().is_none() && unavoidable.peek().is_none()) {
            return None;
        }
        let check = Check::new(*scene, plan, self.leader, until, is_yielding);
        let last = check.own[check.own.len() - 1].station;
        let index = PathIndex::new(
            scene.line(),
            scene.station - rules.safety_check_backward_distance..last + LOOK_AHEAD,
        );
        let mut detected: Vec<&Object> =
            self.detected.iter().filter(|object| !object.predictions.is_empty()).collect();
        detected.sort_unstable_by_key(|object| object.id);
        let with_predictions = |object| {
            let object: &Object = object;
            detected
                .binary_search_by_key(&object.id, |other| other.id)
                .map_or(object, |found| detected[found])
        };
        let threat = moving.find(|track| {
            check.is_threatened_by(
                with_predictions(&track.object),
                track.coasted,
                &index,
                self.reach,
            )
        });
        threat
            .map(|track| track.object.id)
            .or_else(|| unavoidable.find(|obstacle| check.is_too_close_to(obstacle)).map(|o| o.id))
    }
}

impl<'a> Check<'a> {
    fn new(
        scene: Scene<'a>,
        plan: &Commitment,
        leader: Option<Leader>,
        until: f64,
        is_yielding: bool,
    ) -> Self {
        let rules = &scene.params.safety_check;
        let lines = || {
            plan.shifter
                .lines()
                .iter()
                .filter(|line| line.end() > scene.station && line.start() < until)
        };
        let is_used = |side: Side| {
            lines().any(|line: &ShiftLine| {
                (side.sign() * line.from()).max(side.sign() * line.to()) > 0.0
            })
        };
        let sides = Sides::from_fn(|side| {
            if is_used(side) { rules.check_shift_side_lane } else { rules.check_other_side_lane }
        });
        let factor = if is_yielding { rules.safety_check_hysteresis_factor } else { 1.0 };
        let own = own_moments(&scene, plan, leader, until);
        let ranges = own
            .iter()
            .map(|own| {
                (scene.line().at(own.station).position, factor * rules.worst_stop(own.speed))
            })
            .collect();
        Self {
            own,
            ranges,
            sides,
            factor,
            lateral_margin: factor * rules.target_velocity_matrix.at(scene.speed),
            scene,
        }
    }

    /// `object` was last seen `coasted` seconds ago, and has been carried straight on since.
    fn is_threatened_by(
        &self,
        object: &Object,
        coasted: f64,
        index: &PathIndex<'_>,
        reach: f64,
    ) -> bool {
        let rules = &self.scene.params.safety_check;
        let here = self.scene.line().at(self.scene.station);
        let relative = object.pose.position() - here.position;
        let seems_far_behind = relative.dot(&here.direction) < 0.0
            && object.velocity.dot(&here.direction) > 0.0
            && relative.norm() > rules.safety_check_backward_distance;
        // Before a corner, so does oncoming traffic beyond it.
        let is_unsafe = |own: &Moment, other: &Moment| {
            (!seems_far_behind || other.speed < 0.0) && self.is_unsafe(own, other)
        };
        let usable = || object.predictions.iter().filter(|prediction| prediction.poses.len() > 1);
        let follows = |prediction: &Prediction| {
            self.meets(object, index, reach, &is_unsafe, |time| {
                prediction.at(time).unwrap_or_default()
            })
        };
        match usable()
            .reduce(|best, other| if other.probability > best.probability { other } else { best })
        {
            Some(_) if rules.check_all_predicted_path => usable().any(follows),
            Some(likeliest) => follows(likeliest),
            None => {
                let straight_on =
                    |time: f64| (object.pose.position() + object.velocity * time, object.velocity);
                self.meets_along_lane(object, coasted, index, reach, &is_unsafe)
                    || self.meets(object, index, reach, &is_unsafe, straight_on)
            }
        }
    }

    /// Whether an object that moves by `motion` enters a checked lane, and is ever too close.
    fn meets(
        &self,
        object: &Object,
        index: &PathIndex<'_>,
        reach: f64,
        is_unsafe: &impl Fn(&Moment, &Moment) -> bool,
        motion: impl Fn(f64) -> (Point, Vector),
    ) -> bool {
        let (rules, heading) = (&self.scene.params.safety_check, object.pose.direction());
        let states =
            || (0..self.own.len()).map(|step| (step, motion(step as f64 * rules.time_resolution)));
        let any_pass = |(position, velocity): (Point, Vector), test: &dyn Fn(&Moment) -> bool| {
            let mut holds = false;
            index.passes(position, reach, |place| {
                holds |= test(&self.moment(
                    object,
                    velocity.try_normalize(0.1).unwrap_or(heading),
                    velocity,
                    place.station,
                    place.offset,
                ));
            });
            holds
        };
        // Placing an object on the road is the costly part, and most moments are plainly too far for it.
        let sizes = object.radius() + 2.0 * reach + self.scene.vehicle.front();
        let is_in_range = |&(step, (position, velocity)): &(usize, (Point, Vector))| {
            let (place, own_margin) = self.ranges[step];
            (position - place).norm_squared()
                < (own_margin + self.factor * rules.worst_stop(velocity.norm()) + sizes).powi(2)
        };
        states()
            .filter(is_in_range)
            .any(|(step, state)| any_pass(state, &|other| is_unsafe(&self.own[step], other)))
            && states().any(|(_, state)| any_pass(state, &|other| self.is_in_checked_lane(other)))
    }

    /// On a bend, constant velocity leaves the road. An object in a lane is also taken to keep to it,
    /// from where it was last seen.
    fn meets_along_lane(
        &self,
        object: &Object,
        coasted: f64,
        index: &PathIndex<'_>,
        reach: f64,
        is_unsafe: &impl Fn(&Moment, &Moment) -> bool,
    ) -> bool {
        let mut meets = false;
        index.passes(object.pose.position() - object.velocity * coasted, reach, |place| {
            let now = self.moment(
                object,
                object.pose.direction(),
                object.velocity,
                place.station,
                place.offset,
            );
            let step = self.scene.params.safety_check.time_resolution;
            let later = |(i, own): (usize, &Moment)| {
                let station = now.station + now.speed * (coasted + step * i as f64);
                is_unsafe(own, &Moment { station, ..now })
            };
            let keeps_lane = now.speed.abs() > 0.9 * object.speed();
            meets |= keeps_lane
                && self.is_in_checked_lane(&now)
                && self.own.iter().enumerate().any(later);
        });
        meets
    }

    fn is_too_close_to(&self, obstacle: &Obstacle) -> bool {
        let envelope = &obstacle.envelope;
        let (half_length, half_width) =
            (envelope.stations.end - envelope.station(), envelope.offsets.left - envelope.offset());
        let other = Moment {
            station: envelope.station(),
            offset: envelope.offset(),
            speed: 0.0,
            half_length,
            half_width,
        };
        self.is_in_checked_lane(&other) && self.own.iter().any(|own| self.is_unsafe(own, &other))
    }

    fn moment(
        &self,
        object: &Object,
        heading: Vector,
        velocity: Vector,
        station: f64,
        offset: f64,
    ) -> Moment {
        let road = self.scene.line().stretch(station..station)[0].direction;
        let (along, across) = (heading.dot(&road).abs() / 2.0, heading.perp(&road).abs() / 2.0);
        let (half_length, half_width) = (
            object.length * along + object.width * across,
            object.length * across + object.width * along,
        );
        Moment { station, offset, speed: velocity.dot(&road), half_length, half_width }
    }

    fn is_in_checked_lane(&self, other: &Moment) -> bool {
        let side = Side::of(other.offset);
        let within = |edge: Edge| {
            other.offset.abs()
                <= self.scene.area.distance_to(edge, side, other.station..other.station)
        };
        if within(Edge::Lane) {
            return self.scene.params.safety_check.check_current_lane;
        }
        self.sides[side] && (within(Edge::AllLanes) || within(Edge::Usable))
    }

    fn is_unsafe(&self, own: &Moment, other: &Moment) -> bool {
        let across = (other.offset - own.offset).abs() - own.half_width - other.half_width;
        let along = (other.station - own.station).abs() - own.half_length - other.half_length;
        let margin = || {
            self.scene.params.safety_check.longitudinal_margin(
                own.speed,
                other.speed,
                other.station > own.station,
            )
        };
        across < self.lateral_margin && along < self.factor * margin()
    }
}
