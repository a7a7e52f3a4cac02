//! The safety check of a move that has not begun: RSS distances along the road, and a margin across it.

use drivable_area::Edge;
use path_core::{Course, Object, ObjectId, Outline, PathIndex, Point, Side, Sides, Travel};

use crate::OPTIMISER_ROOM;
use crate::commit::IN_LANE;
use crate::commit::commitment::{Intent, uses};
use crate::envelope::Envelope;
use crate::evaluate::{Drive, Encounter};
use crate::obstacle::Obstacle;
use crate::params::Merge;
use crate::scene::Scene;

/// Metres ahead in which objects are placed: beyond any move and its RSS distance.
const LOOK_AHEAD: f64 = 1000.0;
/// An object this many metres beyond the road is too far out to matter.
const VERGE: f64 = 3.0;

/// Something on the road at one moment, in the reference line's coordinates.
struct FrenetBox {
    extent: Envelope,
    /// Along the road.
    speed: f64,
}

/// The vehicle at one moment that is checked.
struct EgoBox {
    time: f64,
    /// Beside it on the reference line.
    position: Point,
    acceleration: f64,
    /// The metres that RSS asks for before it.
    worst_stop: f64,
    body: FrenetBox,
}

impl EgoBox {
    /// Whether any of the body is in the route's lane, or about to be.
    fn is_in_lane(&self, scene: &Scene<'_>) -> bool {
        let Envelope { stations, offsets } = &self.body.extent;
        let edge =
            |side: Side| scene.area.distance_to(Edge::Lane, side, stations.clone()) + IN_LANE;
        offsets.right < edge(Side::Left) && -offsets.left < edge(Side::Right)
    }
}

struct Check<'a> {
    drive: &'a Drive<'a>,
    ego: Vec<EgoBox>,
    index: PathIndex<'a>,
    /// Whether the route's own lane is checked, and the edge out to which each side is.
    own_lane: bool,
    sides: Sides<Option<Edge>>,
    /// The hysteresis factor on both margins.
    factor: f64,
    lateral_margin: f64,
    /// The rule for a change of lane, if the move is one.
    merge: Option<&'a Merge>,
}

impl Drive<'_> {
    /// The object that makes the lines from the station `from` on the most unsafe.
    pub(super) fn threat(&self, from: f64, factor: f64) -> Option<Encounter> {
        let mut dynamic = self.dynamic_to_check(from).peekable();
        let mut standing = self.standing_to_check().peekable();
        if dynamic.peek().is_none() && standing.peek().is_none() {
            return None;
        }
        let check = Check::new(self, from, factor);
        let leaders = self.scene.leaders();
        let mut worst = None;
        for object in dynamic {
            let is_leader = leaders.iter().any(|leader| leader.object.id == object.id);
            for found in self.courses(object).filter_map(|course| check.against(course, is_leader))
            {
                worst = Some(found.worse(worst));
            }
        }
        for found in standing.filter_map(|obstacle| check.against_standing(obstacle)) {
            worst = Some(found.worse(worst));
        }
        worst
    }

    /// What is overtaken is held to true clearance instead. Whoever crosses is given way to in any
    /// lane, and so is no reason to give up a move.
    fn dynamic_to_check(&self, from: f64) -> impl Iterator<Item = &Object> {
        let Self { scene, commitment, .. } = self;
        let rules = &scene.rules.safety_check;
        let is_under_way = commitment.under_way(scene).is_some() && from <= scene.now.station;
        let crosses = |object: &Object| {
            let place = scene.line().project_near(object.pose.position(), scene.now.station);
            Travel::of(object.velocity, scene.line().at(place.station).direction) == Travel::Across
        };
        scene.traffic.dynamic().filter(move |object| {
            rules.enable
                && rules.check_other_object
                && commitment.overtakes_from(object.identity()).is_none()
                && !(is_under_way && crosses(object))
        })
    }

    /// The targets that there is no room to pass.
    fn standing_to_check(&self) -> impl Iterator<Item = &Obstacle> {
        let rules = &self.scene.rules.safety_check;
        self.scene.obstacles.iter().filter(|obstacle| {
            rules.enable
                && rules.check_unavoidable_object
                && obstacle.is_target()
                && obstacle.pass.is_none()
        })
    }

    /// The moments from the station `from` on at which the vehicle is not where it would be with no move.
    fn moments(&self, from: f64, is_joining: bool) -> Vec<EgoBox> {
        let Self { scene, commitment, .. } = self;
        let rules = &scene.rules.safety_check;
        let mut moments = Vec::new();
        for time in self.times() {
            let moment = self.motion.at_time(time);
            let station = moment.station;
            let lateral = commitment.at(station);
            if rules.check_current_lane
                || (station >= from && (is_joining || lateral.offset != 0.0))
            {
                let offsets =
                    Sides::from_fn(|side| side.sign() * scene.reach(lateral, station, side));
                let extent = Envelope { stations: scene.covered(&(station..station)), offsets };
                let position = scene.line().at(station).position;
                moments.push(EgoBox {
                    time,
                    position,
                    acceleration: moment.acceleration,
                    worst_stop: rules.worst_stop(moment.speed),
                    body: FrenetBox { extent, speed: moment.speed },
                });
            }
        }
        moments
    }

    /// They lie on the clock's own grid, so every cycle looks at the same moments, and no verdict flickers.
    fn times(&self) -> impl Iterator<Item = f64> + use<> {
        let step = self.scene.rules.safety_check.time_resolution;
        let past = self.scene.traffic.time.rem_euclid(step);
        let count = ((self.duration() + past) / step) as u32;
        (0..=count).map(move |index| (f64::from(index) * step - past).max(0.0))
    }
}

impl<'a> Check<'a> {
    fn new(drive: &'a Drive<'a>, from: f64, factor: f64) -> Self {
        let Drive { scene, commitment, .. } = drive;
        let rules = &scene.rules.safety_check;
        let station = scene.now.station;
        let is_joining = commitment.moves(from).next().is_some_and(|run| comes_in(run.intent));
        // A vehicle that joins the lane shifts towards it, and leaves the lane beside it behind.
        let leaving = commitment
            .lines()
            .iter()
            .zip(&commitment.tags)
            .filter(|(line, tag)| line.end() > from && !comes_in(tag.intent));
        let sides =
            Sides::from_fn(|side| match leaving.clone().find(|(line, _)| uses(line, side)) {
                Some((_, tag)) if tag.intent == Intent::PullOver => {
                    rules.check_shift_side_lane.then_some(Edge::Paved)
                }
                Some(_) => rules.check_shift_side_lane.then_some(Edge::AllLanes),
                None => rules.check_other_side_lane.then_some(Edge::AllLanes),
            });
        let least_margin = OPTIMISER_ROOM + scene.pace.params().obstacle_margin;
        let merge = if is_joining { scene.rules.merge.as_ref() } else { None };
        let mut ego = drive.moments(from, is_joining);
        if merge.is_some() && !rules.check_current_lane {
            ego.retain(|ego| ego.is_in_lane(scene));
        }
        Self {
            drive,
            ego,
            merge,
            index: PathIndex::new(
                scene.line(),
                station - rules.safety_check_backward_distance..station + LOOK_AHEAD,
            ),
            own_lane: rules.check_current_lane || (is_joining && rules.check_shift_side_lane),
            sides,
            factor,
            lateral_margin: rules.target_velocity_matrix.at(scene.now.speed).max(least_margin),
        }
    }

    /// The worst moment with an object along `course`, if it is one that is checked.
    fn against(&self, course: Course<'_>, is_leader: bool) -> Option<Encounter> {
        let scene = self.drive.scene;
        let rules = &scene.rules.safety_check;
        let object = course.object();
        let radius = object.radius();
        let sizes = radius + 2.0 * (scene.area.reach() + VERGE) + scene.vehicle.front();
        let mut worst = None;
        let mut has_to_follow = false;
        let merge =
            if self.merge.is_some() && scene.may_ease_off(course) { self.merge } else { None };
        for ego in &self.ego {
            // Placing an object on the road is the costly part, and most moments are plainly too far for it.
            let (centre, velocity) = course.roughly_at(ego.time);
            let range = self.factor * (ego.worst_stop + rules.worst_stop(velocity.norm()));
            if (centre - ego.position).norm_squared() < (range + sizes).powi(2) {
                let reach = self.lateral_reach(ego, radius);
                self.place(course, ego.time, reach, |other| {
                    if let Some(found) = self.encounter(ego, object.id, &other, is_leader, merge) {
                        worst = Some(found.worse(worst));
                    }
                    has_to_follow |= merge.is_some() && self.follows(ego, &other);
                });
            }
            // From then on it reacts, and its prediction no longer holds.
            if has_to_follow {
                break;
            }
        }
        let worst = worst?;
        let is_in_range = self.merge.is_some() || !self.is_far_behind(object);
        (is_in_range && self.enters_lanes(course)).then_some(worst)
    }

    fn against_standing(&self, obstacle: &Obstacle) -> Option<Encounter> {
        let other = FrenetBox { extent: obstacle.envelope.clone(), speed: 0.0 };
        if !self.is_in_lanes(&other) {
            return None;
        }
        let at = |ego: &EgoBox| self.encounter(ego, obstacle.id, &other, false, self.merge);
        self.ego.iter().filter_map(at).reduce(|worst, found| found.worse(Some(worst)))
    }

    /// A moment is unsafe when both gaps are inside their margins.
    fn encounter(
        &self,
        ego: &EgoBox,
        object: ObjectId,
        other: &FrenetBox,
        is_leader: bool,
        merge: Option<&Merge>,
    ) -> Option<Encounter> {
        let ours = &ego.body.extent;
        let theirs = &other.extent;
        let along = (theirs.stations.start - ours.stations.end)
            .max(ours.stations.start - theirs.stations.end);
        let is_ahead = theirs.station() > ours.station();
        // Nothing is conceded to a follower who is not counted on.
        let factor = if is_ahead || merge.is_some() { self.factor } else { self.factor.max(1.0) };
        let needs = factor * self.margin_along(ego, other, is_ahead, is_leader, merge);
        let is_unsafe = along < needs && self.is_in_line(ego, other);
        is_unsafe.then_some(Encounter {
            object,
            time: ego.time,
            gap: along.max(0.0),
            needs,
            is_moving: other.speed != 0.0,
            is_approached: is_ahead,
        })
    }

    fn margin_along(
        &self,
        ego: &EgoBox,
        other: &FrenetBox,
        is_ahead: bool,
        is_leader: bool,
        merge: Option<&Merge>,
    ) -> f64 {
        let Scene { rules, pace, .. } = self.drive.scene;
        let speed = ego.body.speed;
        let rss = rules.safety_check.longitudinal_margin(speed, other.speed, is_ahead);
        match merge {
            // The speed planner would stop on the way for one who has only just gone by.
            _ if other.speed < 0.0 && !is_ahead => pace.params().yield_margin * -other.speed,
            _ if other.speed < 0.0 => rss,
            Some(merge) if !is_ahead => merge.gap_behind(speed, ego.acceleration, other.speed),
            _ if is_ahead && self.merge.is_some() => Merge::gap_ahead(pace, speed, other.speed),
            _ if is_leader => rss.min(Merge::gap_ahead(pace, speed, other.speed)),
            _ => rss,
        }
    }

    /// Whether the gap across the road is inside its margin. In a change of lane, that of the whole lane is.
    fn is_in_line(&self, ego: &EgoBox, other: &FrenetBox) -> bool {
        let ours = ego.body.extent.offsets;
        let theirs = other.extent.offsets;
        let across = (theirs.right - ours.left).max(ours.right - theirs.left);
        across < self.factor * self.lateral_margin
            || (self.merge.is_some() && self.is_in_lanes(other))
    }

    fn follows(&self, ego: &EgoBox, other: &FrenetBox) -> bool {
        other.speed >= 0.0
            && other.extent.station() < ego.body.extent.station()
            && self.is_in_line(ego, other)
    }

    /// How far from the reference line the centre of an object with this `radius` can be in line with `ego`.
    fn lateral_reach(&self, ego: &EgoBox, radius: f64) -> f64 {
        let road = self.drive.scene.area.reach() + VERGE;
        if self.merge.is_some() {
            return road;
        }
        let Sides { left, right } = ego.body.extent.offsets;
        road.min(left.max(-right) + self.factor * self.lateral_margin + radius)
    }

    /// Calls `visit` for each pass of the road by an object at `time`, within `reach` of the reference line.
    fn place(&self, course: Course<'_>, time: f64, reach: f64, mut visit: impl FnMut(FrenetBox)) {
        let scene = self.drive.scene;
        self.index.passes(course.roughly_at(time).0, reach, |place| {
            let outline: Outline<'_> = course.outline_at(time);
            let road = scene.line().stretch(place.station..place.station)[0];
            let stations = place.station - outline.reach(-road.direction)
                ..place.station + outline.reach(road.direction);
            let offsets = Sides::from_fn(|side| {
                place.offset + side.sign() * outline.reach(road.normal() * side.sign())
            });
            visit(FrenetBox {
                extent: Envelope { stations, offsets },
                speed: outline.velocity().dot(&road.direction),
            });
        });
    }

    fn enters_lanes(&self, course: Course<'_>) -> bool {
        let reach = self.drive.scene.area.reach() + VERGE;
        let mut enters = false;
        for time in self.drive.times() {
            self.place(course, time, reach, |other| enters |= self.is_in_lanes(&other));
            if enters {
                break;
            }
        }
        enters
    }

    /// Whether its centre is in a lane that is checked. One who comes the other way always is.
    fn is_in_lanes(&self, other: &FrenetBox) -> bool {
        let station = other.extent.station();
        let offset = other.extent.offset();
        let side = Side::of(offset);
        let is_within = |edge: Edge| {
            offset.abs() <= self.drive.scene.area.distance_to(edge, side, station..station)
        };
        if is_within(Edge::Lane) {
            return self.own_lane || other.speed < 0.0;
        }
        self.sides[side].is_some_and(|edge| is_within(edge) || is_within(Edge::Usable))
    }

    /// Whether it is behind, beyond the range of the check. Before a corner, oncoming traffic beyond
    /// it is behind too, but is then found ahead on the road.
    fn is_far_behind(&self, object: &Object) -> bool {
        let scene = self.drive.scene;
        let here = scene.line().at(scene.now.station);
        let relative = object.pose.position() - here.position;
        let mut is_ahead = false;
        self.index.passes(object.pose.position(), scene.area.reach() + VERGE, |place| {
            is_ahead |= place.station > here.station
        });
        !is_ahead
            && relative.dot(&here.direction) < 0.0
            && relative.norm() > scene.rules.safety_check.safety_check_backward_distance
    }
}

fn comes_in(intent: Intent) -> bool {
    intent.joins_lane() || intent == Intent::Abort
}
