//! What to do before a target that is not passed now: slow down, wait where pulling out stays
//! possible, or leave it to the optimiser.

use drivable_area::{Clip, Edge};
use manoeuvre::internal::{Ask, Draft, Obstacle};
use manoeuvre::{Commitment, Envelope};
use path_core::{ObjectId, Side, SpeedLimit, Stop, StopReason};
use shift_line::{ShiftLine, Shifter, shift_distance};
use speed_profile::AT_PLACE;

use crate::decision::cycle::Cycle;
use crate::targets::room::{Facing, road_room};

/// Targets that start within this many metres of the first one's end decide with it how to pull out.
const ROW_LENGTH: f64 = 40.0;
/// Where the row needs more room than its first target, the stop moves back by these many metres.
const SETBACKS: [f64; 7] = [0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0];
/// The optimiser needs this much more than the body's width, in metres, to pass a clip.
const CLIP_SPARE: f64 = 0.2;
/// Seconds in which the vehicle has to get out of the way of oncoming traffic that comes into view.
const WAY_OUT_TIME: f64 = 4.0;

/// A waiting stop. It stays where it is for as long as its target's envelope does.
#[derive(Debug, Clone)]
pub(crate) struct Wait {
    pub target: ObjectId,
    pub station: f64,
    /// The last station from which the vehicle gets round the target at all, if there is room to and it has to.
    latest: Option<f64>,
    envelope: Envelope,
    /// How many targets its row had.
    row: usize,
}

impl Wait {
    pub(crate) fn allows(&self, station: f64) -> bool {
        self.latest.is_none_or(|latest| station <= latest)
    }

    /// It is worth hard braking only to keep the last chance of pulling out.
    pub(crate) fn stop(&self) -> Stop {
        Stop::new(self.station, StopReason::AvoidanceWait)
            .with_overrun(self.latest.map_or(f64::MAX, |latest| (latest - self.station).max(0.0)))
    }
}

impl Cycle<'_> {
    pub(crate) fn wait_for(
        &self,
        target: &Obstacle,
        plan: &Commitment,
        previous: Option<Wait>,
    ) -> Wait {
        let row = row_of(target, self.obstacles).count();
        let kept = previous.filter(|wait| wait.envelope == target.envelope && row <= wait.row);
        let station = kept.as_ref().map_or_else(|| self.waiting_place(target), |wait| wait.station);
        // Once it has to brake hard anyway, it keeps something to spare.
        let last = target.last_chance(&self.scene);
        let is_hard = self.scene.first_stop() > last
            || kept.is_some_and(|wait| wait.latest.is_some_and(|latest| latest < last - AT_PLACE));
        let latest =
            Some(if is_hard { target.latest_wait(&self.scene) } else { last }).filter(|&latest| {
                target.pass.is_some()
                    && !plan.keeps(&self.scene, target, target.least)
                    && self.scene.slowed_by(self.scene.pace.emergency(), 0.0) <= latest
            });
        Wait { target: target.id, station, latest, envelope: target.envelope.clone(), row }
    }

    /// The nearest station from which a standing vehicle gets a comfortable manoeuvre round the whole
    /// row of `target`: among the objects as they are, or else once the others have gone.
    pub(crate) fn waiting_place(&self, target: &Obstacle) -> f64 {
        let (place, alone) = (
            self.place_for(target),
            row_of(target, self.obstacles).cloned().collect::<Vec<Obstacle>>(),
        );
        let found = [self.obstacles, &alone].into_iter().find_map(|obstacles| {
            let facing = Facing::new(&self.scene, obstacles);
            let asks = Ask::of(
                &self.scene,
                row_of(target, obstacles).map_while(|o| Some((o, facing.pass(&self.scene, o)?))),
            );
            let can_pull_out = |station: &f64| {
                let scene =
                    self.scene.standing_at(station + AT_PLACE.min(self.params.stop.stop_buffer));
                Draft::new(
                    scene,
                    obstacles,
                    &asks,
                    scene.earliest_start()..scene.area.route().goal(),
                    0.0,
                )
                .build()
                .is_some()
            };
            let places =
                SETBACKS.iter().map(|setback| place - setback).filter(|_| !asks.is_empty());
            // If the furthest will not do, the trouble is not the distance.
            let further = || {
                places
                    .clone()
                    .next_back()
                    .filter(can_pull_out)
                    .and_then(|_| places.clone().skip(1).find(can_pull_out))
            };
            places.clone().take(1).find(can_pull_out).or_else(further)
        });
        found.unwrap_or(place)
    }

    /// The station at which to wait for `target` on its own.
    fn place_for(&self, target: &Obstacle) -> f64 {
        let (rules, need) = (&self.params.stop, target.shift_for(&self.scene, target.hard));
        let room = road_room(
            &self.scene,
            target,
            self.scene.rules.shape.lateral.road_shoulder_safety_margin,
        );
        let want = if room >= need { (need + target.soft).min(room) } else { need + target.soft };
        let comfortable = self.pull_out_distance(target, want, room) + rules.stop_buffer;
        // The vehicle may stop a little late, so that much is kept even where `stop.max_distance` caps.
        let least = self.pull_out_distance(target, need, room) + AT_PLACE.min(rules.stop_buffer);
        target.envelope.stations.start
            - comfortable.min(rules.max_distance).max(least).max(rules.min_distance)
    }

    /// From a standing rear axle to the envelope, for the sharpest shift that stays on the road.
    fn pull_out_distance(&self, target: &Obstacle, shift: f64, room: f64) -> f64 {
        let (scene, shift, end) = (&self.scene, shift.max(0.0), target.hold.start);
        let fits = |length: &f64| {
            let mut shifter = Shifter::default();
            let line = ShiftLine::new(end - length..end, 0.0, shift * target.away());
            line.and_then(|line| shifter.push(line)).is_ok()
                && scene.stays_on_road(&shifter, &(end - length..end), None)
        };
        let shortest = scene.shortest_length(shift);
        let lengths: Vec<f64> = scene.lengths(shift, 4.0 * shortest).collect();
        let length =
            lengths.into_iter().rev().filter(|_| room >= shift).find(fits).unwrap_or(shortest);
        target.envelope.stations.start - end
            + length
            + scene.rules.shape.longitudinal.min_prepare_distance
    }

    /// The limit while yielding: from where the shift would start, or as soon after as is gentle. It
    /// never slows a manoeuvre before it, which was found safe at its full speed.
    pub(crate) fn yield_limit(
        &self,
        target: &Obstacle,
        plan: &Commitment,
        previous: Option<&SpeedLimit>,
    ) -> SpeedLimit {
        let (scene, speed) = (&self.scene, self.params.r#yield.yield_velocity);
        let shift_start = target.hold.start
            - scene
                .nominal_length(target.shift_for(scene, target.hard + target.soft), &target.hold);
        let kept = previous.filter(|old| old.stations.end == target.hold.end);
        let start = kept.map_or(shift_start.max(scene.slowed_by(scene.gentle(), speed)), |old| {
            old.stations.start
        });
        let after =
            |end: f64| end + scene.gentle().distance(scene.expected_speed(&(end..end)), 0.0, speed);
        let last = plan.lines().last().map(ShiftLine::end).filter(|&end| end > scene.station);
        let start = last.map_or(start, |end| start.max(after(end)));
        SpeedLimit::new(start.min(target.hold.end)..target.hold.end, speed)
    }

    /// The speed from which the vehicle can still stop to wait for `candidate`, at the place where
    /// that comes into range as a target.
    pub(crate) fn approach_limit(&self, candidate: &Obstacle) -> SpeedLimit {
        let (range, front) = (
            self.params.target_filtering.object_check_forward_distance,
            self.scene.vehicle.front(),
        );
        let speed = self.scene.pace.firm().speed_to_stop_in(
            range - self.params.stop.max_distance - front - SETBACKS[SETBACKS.len() - 1],
        );
        let station = candidate.envelope.stations.start - range;
        SpeedLimit::new(station..station + front, speed.max(self.params.r#yield.yield_velocity))
    }

    /// Where the sensors do not see far enough to rule out oncoming traffic on the side that
    /// `target` is passed on, the speed that leaves time to get out of its way.
    pub(crate) fn blind_speed(&self, target: &Obstacle) -> Option<f64> {
        let (scene, range, side): (_, f64, Side) =
            (&self.scene, self.sensor_range?, target.side.opposite());
        let edge = |edge: Edge| scene.area.distance_to(edge, side, target.hold.clone());
        let is_oncoming = edge(Edge::AllLanes) > edge(Edge::SameDirection) + scene.vehicle.width();
        let is_out = target.pass?.want + scene.vehicle.extent(side) > edge(Edge::SameDirection);
        let (own, theirs) = (
            scene.expected_speed(&target.hold),
            scene.area.route().steps_in(target.hold.clone())[0].speed_limit,
        );
        let length = target.hold.end - target.hold.start
            + 2.0 * scene.nominal_length(target.pass?.want, &target.hold);
        let is_blind = range < length * (1.0 + theirs / own.max(0.1));
        (is_oncoming && is_out && is_blind)
            .then(|| (range / WAY_OUT_TIME - theirs).max(self.params.r#yield.yield_velocity))
    }

    /// Whether the vehicle can still move over for a clip of `target`, within the nominal jerk.
    pub(crate) fn can_swerve_for(&self, target: &Obstacle) -> bool {
        let scene = &self.scene;
        let shift = (scene.vehicle.extent(target.side) + CLIP_SPARE
            - target.envelope.inner(target.side))
        .max(0.0);
        let distance = shift_distance(
            shift,
            scene.rules.constraints.lateral.nominal_lateral_jerk,
            scene.speed,
        );
        distance.is_ok_and(|distance| scene.earliest_start() + distance <= target.hold.start)
    }

    /// The clip that leaves `target` out of the area, if the lane is wide enough beside it.
    pub(crate) fn clip(&self, target: &Obstacle) -> Option<Clip> {
        let (scene, side, envelope) = (&self.scene, target.side, &target.envelope);
        let gap = || {
            envelope.inner(side)
                + scene.area.distance_to(Edge::Lane, side.opposite(), scene.covered(&target.hold))
        };
        let is_passable =
            self.params.enable_bound_clipping && gap() >= scene.vehicle.width() + CLIP_SPARE;
        is_passable
            .then(|| Clip::new(side, envelope.stations.clone(), envelope.offsets[side.opposite()]))
    }
}

/// `first`, and the standing targets on its side that follow closely.
fn row_of<'a>(
    first: &'a Obstacle,
    obstacles: &'a [Obstacle],
) -> impl Iterator<Item = &'a Obstacle> {
    let starts = first.hold.start..first.hold.end + ROW_LENGTH;
    obstacles.iter().filter(move |o| {
        o.is_candidate() && !o.is_moving() && o.side == first.side && starts.contains(&o.hold.start)
    })
}
