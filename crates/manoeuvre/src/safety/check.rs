//! Each object along its prediction, against the vehicle along a move.

use drivable_area::Edge;
use path_core::{Object, ObjectId, Point, Prediction, Side, Sides};

use crate::commit::commitment::{Commitment, uses};
use crate::obstacle::Obstacle;
use crate::safety::traffic::{Slot, Traffic};
use crate::scene::IN_LANE;

/// Behind a leader that it follows, this share of the time gap is as good as the RSS distance.
const BEHIND_LEADER: f64 = 0.5;
/// A metre along the road is worth this many across it.
const ALONG_WORTH: f64 = 0.25;
/// Seconds that are kept in hand before something that comes towards the vehicle.
const IN_HAND: f64 = 0.75;
/// Getting by with no time in hand counts as a clearance of this many metres.
const NO_TIME_IN_HAND: f64 = 0.3;

/// The vehicle at each time step, with its place on the reference line.
type Own = Vec<(Slot, Point)>;

#[doc(hidden)]
impl Traffic<'_> {
    /// The object with the lowest id that makes following `plan` up to `until` unsafe, by the RSS
    /// distance. The margins are wider for a vehicle that `is_yielding` already.
    pub fn threat(
        &self,
        plan: &Commitment,
        obstacles: &[Obstacle],
        until: f64,
        is_yielding: bool,
    ) -> Option<ObjectId> {
        let (scene, rules) = (&self.scene, &self.scene.rules.safety_check);
        let mut unavoidable = obstacles
            .iter()
            .filter(|o| rules.check_unavoidable_object && o.is_target() && o.pass.is_none())
            .peekable();
        if !rules.enable
            || ((self.is_empty() || !rules.check_other_object) && unavoidable.peek().is_none())
        {
            return None;
        }
        let (own, lanes) = (self.own(plan, obstacles, until), Lanes::of(self, plan, until));
        let factor = if is_yielding { rules.safety_check_hysteresis_factor } else { 1.0 };

        let lateral_margin = rules.target_velocity_matrix.at(scene.speed);
        let is_unsafe = |own: &Slot, other: &Slot, is_leader: bool| {
            let (along, across) = own.gaps(other);
            let rss = factor
                * rules.longitudinal_margin(own.speed, other.speed, other.station > own.station);
            let margin = if is_leader {
                rss.min(BEHIND_LEADER * scene.pace.params().time_gap * own.speed)
            } else {
                rss
            };
            // In its own lane, the vehicle is where it would be with no move at all.
            let is_out = plan.joins_until.is_some() || own.shift > 0.0;
            (is_out || rules.check_current_lane)
                && along < margin
                && across < factor * lateral_margin
        };
        let is_threat = |object: &&&Object| {
            let is_leader = self.leaders.iter().any(|leader| leader.identity == object.identity());
            let range = |own: &Slot, speed: f64| {
                factor * (rules.worst_stop(own.speed) + rules.worst_stop(speed))
            };
            self.courses(object, rules.check_all_predicted_path).any(|course| {
                let mut meets = false;
                self.trace(object, course, &own, range, |own, other| {
                    meets |= is_unsafe(own, other, is_leader)
                });
                meets && self.enters(object, course, own.len(), &lanes)
            })
        };
        let is_checked = |object: &&&Object| {
            rules.check_other_object
                && !self.is_far_behind(object)
                && plan.movers.iter().all(|mover| mover.0 != object.identity())
        };
        let is_too_close = |obstacle: &&Obstacle| {
            let other = Slot::standing(&obstacle.envelope);
            lanes.hold(self, &other) && own.iter().any(|own| is_unsafe(&own.0, &other, false))
        };
        self.movers
            .iter()
            .filter(is_checked)
            .find(is_threat)
            .map(|object| object.id)
            .or_else(|| unavoidable.find(is_too_close).map(|o| o.id))
    }

    /// How close any moving object comes while `plan` has the vehicle off its lane's middle, in
    /// metres across the road. It is negative for a collision.
    pub fn clearance(&self, plan: &Commitment, obstacles: &[Obstacle], until: f64) -> f64 {
        let rules = &self.scene.rules.safety_check;
        if self.is_empty() || !(rules.enable && rules.check_other_object) {
            return f64::INFINITY;
        }
        let (own, mut least) = (self.own(plan, obstacles, until), f64::INFINITY);
        let range = |own: &Slot, speed: f64| {
            (own.speed + speed) * (IN_HAND + rules.time_resolution) + 2.0 / ALONG_WORTH
        };
        for object in self.movers.iter().filter(|object| !self.is_follower(object, plan)) {
            for course in self.courses(object, rules.check_all_predicted_path) {
                self.trace(object, course, &own, range, |own, other| {
                    let (along, across) = own.gaps(other);
                    let closing =
                        (own.speed - other.speed) * (other.station - own.station).signum();
                    let in_hand = if other.speed < 0.0 { closing.max(0.0) * IN_HAND } else { 0.0 };
                    let along = along - closing.abs() * rules.time_resolution / 2.0;
                    let [bare, spared] =
                        [along, along - in_hand].map(|along| across.max(ALONG_WORTH * along));
                    // What happens in the lane is the speed profile's business.
                    if own.shift > IN_LANE || own.is_over_line {
                        least = least.min(bare.min(spared.max(NO_TIME_IN_HAND)));
                    }
                });
            }
        }
        least
    }

    fn own(&self, plan: &Commitment, obstacles: &[Obstacle], until: f64) -> Own {
        let slots = self.own_boxes(plan, obstacles, until).into_iter();
        slots.map(|own| (own, self.scene.line().at(own.station).position)).collect()
    }

    /// The predictions to check: `None` stands for straight on.
    fn courses<'o>(
        &self,
        object: &'o Object,
        all: bool,
    ) -> impl Iterator<Item = Option<&'o Prediction>> {
        let usable = || object.predictions.iter().filter(|prediction| prediction.poses.len() > 1);
        let likeliest = usable().map(|prediction| prediction.probability).fold(0.0, f64::max);
        let checked = usable().filter(move |prediction| all || prediction.probability >= likeliest);
        checked.map(Some).chain(usable().next().is_none().then_some(None))
    }

    /// Calls `visit` with the vehicle and the object at each step at which they are within `range`.
    fn trace(
        &self,
        object: &Object,
        course: Option<&Prediction>,
        own: &Own,
        range: impl Fn(&Slot, f64) -> f64,
        mut visit: impl FnMut(&Slot, &Slot),
    ) {
        let sizes = object.radius() + 2.0 * self.reach() + self.scene.vehicle.front();
        for (step, (own, place)) in own.iter().enumerate() {
            let state = self.state(object, course, step);
            // Placing an object on the road is the costly part, and most moments are plainly too far for it.
            if (state.0 - place).norm_squared() < (range(own, state.1.norm()) + sizes).powi(2) {
                self.place(object, state, |other| visit(own, &other));
            }
        }
    }

    fn state(
        &self,
        object: &Object,
        course: Option<&Prediction>,
        step: usize,
    ) -> (Point, path_core::Vector) {
        let time = step as f64 * self.scene.rules.safety_check.time_resolution;
        course
            .and_then(|course| course.at(time))
            .unwrap_or((object.pose.position() + object.velocity * time, object.velocity))
    }

    /// Whether the object is in a checked lane at any of the first `steps`.
    fn enters(
        &self,
        object: &Object,
        course: Option<&Prediction>,
        steps: usize,
        lanes: &Lanes,
    ) -> bool {
        (0..steps).any(|step| {
            let mut enters = false;
            self.place(object, self.state(object, course, step), |other| {
                enters |= lanes.hold(self, &other)
            });
            enters
        })
    }

    /// Whether it drives the same way beyond the range of the check. Before a corner, oncoming
    /// traffic beyond it is behind too, but is then found ahead on the road.
    fn is_far_behind(&self, object: &Object) -> bool {
        let (here, mut is_ahead) = (self.scene.line().at(self.scene.station), false);
        let relative = object.pose.position() - here.position;
        self.place(object, (object.pose.position(), object.velocity), |it| {
            is_ahead |= it.station > self.scene.station
        });
        !is_ahead
            && relative.dot(&here.direction) < 0.0
            && relative.norm() > self.scene.rules.safety_check.safety_check_backward_distance
    }

    /// Whether it drives right behind the vehicle, and so is the one to keep its distance.
    fn is_follower(&self, object: &Object, plan: &Commitment) -> bool {
        let (scene, mut follows) = (&self.scene, false);
        self.place(object, (object.pose.position(), object.velocity), |it| {
            let is_behind = it.station + it.half_length < scene.station - scene.vehicle.rear();
            follows |= is_behind
                && it.speed > 0.0
                && (it.offset - plan.shifter.at(scene.station).offset).abs() < it.half_width;
        });
        follows
    }
}

/// Which lanes are checked.
struct Lanes {
    own: bool,
    sides: Sides<bool>,
}

impl Lanes {
    fn of(traffic: &Traffic<'_>, plan: &Commitment, until: f64) -> Self {
        let (scene, rules) = (&traffic.scene, &traffic.scene.rules.safety_check);
        // A vehicle that joins the lane shifts towards it, and leaves the lane beside it behind.
        let joined = plan.joins_until.unwrap_or(f64::MIN).max(scene.station);
        let lines =
            || plan.lines().iter().filter(|line| line.end() > joined && line.start() < until);
        let is_checked = |side: Side| {
            if lines().any(|line| uses(line, side)) {
                rules.check_shift_side_lane
            } else {
                rules.check_other_side_lane
            }
        };
        let own =
            rules.check_current_lane || (plan.joins_until.is_some() && rules.check_shift_side_lane);
        Self { own, sides: Sides::from_fn(is_checked) }
    }

    fn hold(&self, traffic: &Traffic<'_>, other: &Slot) -> bool {
        let side = Side::of(other.offset);
        if traffic.is_in_lane(other) {
            return self.own || other.speed < 0.0;
        }
        let within = |edge: Edge| {
            other.offset.abs()
                <= traffic.scene.area.distance_to(edge, side, other.station..other.station)
        };
        self.sides[side] && (within(Edge::AllLanes) || within(Edge::Usable))
    }
}
