//! The speed limits for what is not passed yet, and for what cannot be seen.

use manoeuvre::{Commitment, Obstacle, Passage, Role};
use path_core::{Constraints, Error, LimitReason, SpeedLimit, Subject};

use crate::decision::cycle::Cycle;
use crate::decision::wait::{SETBACKS, last_chance};

/// Seconds in which the vehicle has to get out of the way of oncoming traffic that comes into view.
const TIME_TO_ABORT: f64 = 4.0;

impl Cycle<'_> {
    /// What keeps a vehicle on `commitment` able to wait for what it does not pass, and to abort what it does.
    pub(crate) fn precautions(&self, commitment: &Commitment) -> Result<Constraints, Error> {
        let scene = self.scene;
        let standing =
            || scene.obstacles().iter().filter(|o| !o.is_moving() && o.hold.end > scene.station());
        let is_blocking = |o: &&Obstacle| commitment.passage(scene, o) == Passage::Blocked;
        let coming = standing().filter(|o| o.role == Role::Upcoming).find(is_blocking);
        let passed =
            standing().find(|o| o.is_target() && commitment.passage(scene, o).is_deliberate());
        let mut constraints = Constraints::default();
        if let Some(coming) = coming {
            constraints.add_limit(self.approach_limit(coming))?;
        }
        if let Some(limit) = passed.and_then(|o| self.blind_limit(o)) {
            constraints.add_limit(limit)?;
        }
        // Whatever stands in the way may have to be passed later.
        if let Some(o) = standing()
            .filter(|o| o.is_bystander() && o.hold.start > scene.station())
            .find(is_blocking)
        {
            constraints.add_keep_clear(last_chance(scene, o)..o.hold.end)?;
        }
        Ok(constraints)
    }

    /// The limit while yielding: from where the shift would start, or as soon after as is comfortable.
    /// It never slows a manoeuvre before it, which was found safe at its full speed.
    pub(crate) fn yield_limit(
        &self,
        target: &Obstacle,
        commitment: &Commitment,
        previous: Option<&SpeedLimit>,
    ) -> SpeedLimit {
        let scene = self.scene;
        let speed = self.params.r#yield.yield_velocity;
        let braking = scene.rules().nominal_braking(scene.pace());
        let shift = target.shift_for(scene, target.hard_margin + target.soft_margin);
        let shift_start = target.hold.start - scene.nominal_length(shift, &target.hold);
        let mut start = match previous.filter(|old| old.stations.end == target.hold.end) {
            Some(old) => old.stations.start,
            None => shift_start.max(scene.slowed_by(braking, speed)),
        };
        let end = commitment.end_from(scene.station());
        if end > scene.station() {
            start =
                start.max(end + braking.distance(scene.expected_speed(&(end..end)), 0.0, speed));
        }
        SpeedLimit::new(start.min(target.hold.end)..target.hold.end, speed)
            .because(LimitReason::AvoidanceWait)
            .about(Subject::Object(target.id))
    }

    /// Where the sensors do not see far enough to rule out oncoming traffic on the side that
    /// `target` is passed on, the speed that leaves time to get out of its way.
    pub(crate) fn blind_speed(&self, target: &Obstacle) -> Option<f64> {
        let scene = self.scene;
        let range = self.sensor_range?;
        let shift = target.pass?.want;
        let own = scene.expected_speed(&target.hold);
        let theirs = scene.area().route().steps_in(target.hold.clone())[0].speed_limit;
        let length =
            target.hold.end - target.hold.start + 2.0 * scene.nominal_length(shift, &target.hold);
        let is_blind = range < length * (1.0 + theirs / own.max(0.1));
        (is_blind && self.takes_oncoming_lane(target))
            .then(|| (range / TIME_TO_ABORT - theirs).max(self.params.r#yield.yield_velocity))
    }

    fn blind_limit(&self, target: &Obstacle) -> Option<SpeedLimit> {
        let start = target.hold.start - self.scene.shortest_length(target.pass?.want);
        let limit = SpeedLimit::new(start..target.hold.end, self.blind_speed(target)?);
        Some(limit.because(LimitReason::SensorRange).about(Subject::Object(target.id)))
    }

    /// The speed from which the vehicle can still stop to wait for `coming`, at the place where that
    /// comes into range as a target.
    fn approach_limit(&self, coming: &Obstacle) -> SpeedLimit {
        let pace = self.scene.pace();
        let range = self.params.target_filtering.object_check_forward_distance;
        let front = pace.vehicle().front();
        let speed = pace.firm().speed_to_stop_in(
            range - self.params.stop.max_distance - front - SETBACKS[SETBACKS.len() - 1],
        );
        let station = coming.envelope.stations.start - range;
        SpeedLimit::new(station..station + front, speed.max(self.params.r#yield.yield_velocity))
            .because(LimitReason::AvoidanceWait)
            .about(Subject::Object(coming.id))
    }
}
