//! Driving the model forwards in time. Each step takes the highest acceleration that leaves every
//! target within reach of its braking.

use path_core::{Path, STATIONARY_SPEED, Stop, StopReason};

use crate::error::Error;
use crate::model::braking::Braking;
use crate::model::course::Course;
use crate::model::disturbance::Disturbance;
use crate::model::forecast::{Forecast, Moment};
use crate::model::lead::{Lead, relevant_leads};
use crate::model::pace::{FIRST_STEP, Pace};
use crate::model::resolve::{AT_PLACE, place_to_stand};
use crate::model::targets::{Target, for_limits};

/// Seconds in the longest step.
const LONGEST_STEP: f64 = 0.4;
/// Under a very low limit a step is as long as this many metres take, which bounds their number.
const LEAST_ADVANCE: f64 = 0.25;
/// Steps for speeding up and slowing down, beyond those that the path's length takes.
const SPARE_STEPS: usize = 4000;
/// A vehicle that is this factor over its limit brakes at the maximum deceleration.
const SPEEDING: f64 = 1.1;
/// A vehicle that slows down has come to rest once it is this slow, in m/s.
const AT_REST: f64 = 0.01;
/// A vehicle does not set off to get less than this many metres nearer to being at its stop.
const SHORTEST_HOP: f64 = 0.12;
/// A stop up to this many metres beyond the path's end is still driven to.
pub(crate) const BEYOND_END: f64 = 1.0;

impl Pace {
    /// The motion along `path` from `now`, under the path's constraints and behind `leads`. It is
    /// the motion that [`plan`](crate::plan) gives where no other object interferes.
    ///
    /// ```
    /// use speed_profile::path_core::{Path, Point};
    /// use speed_profile::{Moment, Pace};
    ///
    /// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(200.0, 0.0)])?.with_speeds(&[(0.0, 10.0)])?;
    /// let pace = Pace::new(&Default::default(), &Default::default())?;
    /// let forecast = pace.forecast(&path, Moment::now(0.0, 10.0, 0.0), &[])?;
    /// assert!(forecast.at_station(100.0).is_some_and(|moment| (moment.time - 10.0).abs() < 1e-6));
    /// assert_eq!(forecast.end().speed, 0.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a number of `now` or of a lead is out of range.
    pub fn forecast(&self, path: &Path, now: Moment, leads: &[Lead]) -> Result<Forecast, Error> {
        now.validate()?;
        leads.iter().try_for_each(Lead::validate)?;
        Ok(Drive::new(self, path, now, Disturbance::default()).run(&[], leads))
    }
}

/// What every run along one path shares.
pub(crate) struct Drive<'a> {
    pub pace: &'a Pace,
    pub path: &'a Path,
    pub course: Course,
    pub now: Moment,
    /// What the vehicle accelerates by beyond its plan, in m/s².
    disturbance: f64,
    limits: Vec<Target>,
}

impl<'a> Drive<'a> {
    pub(crate) fn new(
        pace: &'a Pace,
        path: &'a Path,
        now: Moment,
        disturbance: Disturbance,
    ) -> Self {
        let least = if now.speed < STATIONARY_SPEED { 0.0 } else { -pace.emergency().deceleration };
        let acceleration = now.acceleration.clamp(least, pace.params.acceleration);
        let now = Moment::now(now.station, now.speed, acceleration);
        let mut course = Course::new(pace, path, now.station);
        let disturbance = disturbance.forwards();
        let limits = for_limits(pace, path, &mut course, &now);
        let limits = limits.into_iter().map(|target| target.against(disturbance, pace)).collect();
        Self { pace, path, course, now, disturbance, limits }
    }

    /// The motion with `stops` on top of the path's own.
    pub(crate) fn run(&self, stops: &[Stop], leads: &[Lead]) -> Forecast {
        let Self { pace, path, course, now, .. } = self;
        let all = path.stops().iter().chain(stops).copied();
        let stop = place_to_stand(pace, course, now, all, path.constraints());
        let to_stop = stop.map_or(f64::INFINITY, |stop| course.distance(stop.station));
        // Uphill, a vehicle stays at rest although its plan speeds up a little.
        let is_resting =
            now.speed < AT_REST || (now.speed < STATIONARY_SPEED && now.acceleration <= 0.0);
        if is_resting && to_stop <= AT_PLACE + SHORTEST_HOP {
            return Forecast { moments: vec![Moment::now(now.station, 0.0, 0.0)], stop };
        }
        let target = stop
            .map(|stop| Target::for_stop(pace, course, now, &stop).against(self.disturbance, pace));
        let mut moments = self.steps(target, &relevant_leads(leads));
        let last = moments.len() - 1;
        let is_standing = moments[last].speed == 0.0;
        let has_arrived =
            is_standing && moments[last].distance >= to_stop - AT_PLACE - SHORTEST_HOP;
        if has_arrived && last > 0 && (moments[last].distance - to_stop).abs() <= AT_PLACE {
            moments[last].distance = to_stop.max(moments[last - 1].distance);
        }
        for moment in &mut moments[1..] {
            moment.station = course.station(moment.distance);
        }
        let behind_lead = (is_standing && !has_arrived)
            .then(|| Stop::new(moments[last].station, StopReason::Obstacle));
        Forecast { moments, stop: behind_lead.or(stop) }
    }

    /// The first moment. Hard braking with no limit on jerk is there at once.
    fn start(&self, stop: Option<Target>) -> Moment {
        let mut moment = self.now;
        if let Some(Target { braking, .. }) = stop
            && braking.is_immediate()
            && braking.deceleration > self.pace.firm().deceleration
        {
            moment.acceleration = -braking.deceleration;
        }
        moment
    }

    /// `wanted`, or as much less as the leads, the limits and the stop ask for.
    #[inline]
    fn allowed(&self, step: &Step<'_>, wanted: f64, stop: Option<&Target>, leads: &[&Lead]) -> f64 {
        let Step { from, time, .. } = step;
        let mut acceleration = wanted;
        for following in
            leads.iter().filter_map(|lead| lead.following(self.pace, &self.course, from))
        {
            let aim = (following.acceleration - self.disturbance)
                .max(from.acceleration - following.jerk * time);
            acceleration = step.within(&following.last_resort, acceleration.min(aim));
        }
        let ahead = self.limits.iter().filter(|target| target.distance > from.distance);
        for target in ahead.chain(stop) {
            acceleration = step.within(target, acceleration);
        }
        acceleration
    }

    fn steps(&self, stop: Option<Target>, leads: &[&Lead]) -> Vec<Moment> {
        let nodes = &self.course.nodes;
        let length = self.course.length();
        let length = if stop.is_some_and(|stop| stop.distance < length + BEYOND_END) {
            length + BEYOND_END
        } else {
            length
        };
        let mut moment = self.start(stop);
        let mut index = 0;
        let mut moments = Vec::with_capacity(64);
        moments.push(moment);
        for _ in 0..SPARE_STEPS + (length.min(1e6) / LEAST_ADVANCE) as usize {
            if moment.distance >= length {
                return moments;
            }
            index += nodes[index + 1..]
                .iter()
                .take_while(|node| node.distance <= moment.distance)
                .count();
            let node = &nodes[index];
            let time = (FIRST_STEP * (1.0 + moment.time)).min(LONGEST_STEP);
            let time = if moment.speed <= SPEEDING * node.speed {
                time.max(LEAST_ADVANCE / node.speed.max(1e-3))
            } else {
                time
            };
            let step = Step { pace: self.pace, from: moment, time };
            let cruising = step.cruising(node.speed, node.acceleration, self.disturbance);
            let acceleration = self.allowed(&step, cruising, stop.as_ref(), leads);
            let mut next = step.to(acceleration);
            if next.speed <= 0.0 || (next.speed < AT_REST && acceleration <= 0.0) {
                let is_at_stop = stop
                    .is_some_and(|stop| stop.distance - moment.distance <= AT_PLACE + SHORTEST_HOP);
                if is_at_stop || acceleration < cruising || moment.acceleration >= 0.0 {
                    break;
                }
                // Braking that has lost its cause is no stop, even if it cannot be let go in time.
                next.distance = moment.distance + moment.speed.midpoint(AT_REST) * time;
                next.speed = AT_REST;
                next.acceleration = 0.0;
            }
            moment = next;
            moments.push(moment);
        }
        if moment.speed > 0.0 {
            let time = (moment.speed / -moment.acceleration.min(-1e-9)).min(LONGEST_STEP);
            let distance = moment.distance + moment.speed * time / 2.0;
            moments.push(Moment {
                time: moment.time + time.max(1e-6),
                distance,
                ..Moment::default()
            });
        }
        moments
    }
}

/// One step, whose only unknown is the acceleration at its end.
struct Step<'a> {
    pace: &'a Pace,
    from: Moment,
    time: f64,
}

impl Step<'_> {
    #[inline]
    fn to(&self, acceleration: f64) -> Moment {
        self.from.after(self.time, (acceleration - self.from.acceleration) / self.time)
    }

    /// The acceleration from which letting go at `jerk` ends at `speed`.
    #[inline]
    fn levelling_at(&self, speed: f64, jerk: f64) -> f64 {
        let lacking = speed - self.from.speed - self.from.acceleration * self.time / 2.0;
        (jerk * ((self.time * self.time + 2.0 * lacking.abs() / jerk).sqrt() - self.time))
            .copysign(lacking)
    }

    /// Towards the speed limit, with no overshoot.
    fn cruising(&self, limit: f64, most: f64, disturbance: f64) -> f64 {
        let Moment { speed, acceleration, .. } = self.from;
        let comfortable = self.pace.gentle();
        let maximum = self.pace.firm();
        let Braking { deceleration, jerk } =
            if speed > SPEEDING * limit + STATIONARY_SPEED { maximum } else { comfortable };
        // Hard braking is let go as fast as it came, and any braking before the vehicle stands.
        let rising =
            if acceleration < -comfortable.peak() { maximum.jerk } else { comfortable.jerk };
        let rising = rising.max(acceleration.min(0.0).powi(2) / (2.0 * speed.max(1e-3)));
        let highest = (acceleration + rising * self.time).max(-maximum.deceleration);
        let pushed = Step {
            from: Moment { acceleration: acceleration + disturbance, ..self.from },
            ..*self
        };
        (pushed.levelling_at(limit, comfortable.jerk) - disturbance)
            .clamp(-deceleration, most)
            .max(acceleration - jerk * self.time)
            .min(highest)
    }

    /// `wanted`, or as much less as keeps `target` within reach.
    #[inline]
    fn within(&self, target: &Target, wanted: f64) -> f64 {
        let Target { distance, speed, braking, hardest } = *target;
        let tried = |acceleration: f64| {
            let next = self.to(acceleration);
            let braked = braking.distance(next.speed.max(0.0), acceleration, speed);
            Guess { acceleration, overshoot: next.distance + braked - distance }
        };
        let mut high = tried(wanted);
        if high.overshoot <= 0.0 {
            return wanted;
        }
        let mut lowest = (self.from.acceleration - braking.jerk * self.time).max(-hardest);
        if speed > 0.0 {
            lowest = lowest.max(self.levelling_at(speed, braking.jerk));
        }
        let mut low = tried(lowest);
        if lowest >= wanted || low.overshoot >= 0.0 {
            return lowest.min(wanted);
        }
        for _ in 0..2 {
            let guess = tried(low.root_towards(high));
            if guess.overshoot > 0.0 {
                high = guess;
            } else {
                low = guess;
            }
        }
        low.root_towards(high)
    }
}

/// An acceleration, and the metres by which it overshoots a target.
#[derive(Clone, Copy)]
struct Guess {
    acceleration: f64,
    overshoot: f64,
}

impl Guess {
    /// One step of regula falsi.
    #[inline]
    fn root_towards(self, other: Self) -> f64 {
        self.acceleration
            + (other.acceleration - self.acceleration) * self.overshoot
                / (self.overshoot - other.overshoot)
    }
}
