//! What to do before a target that is not passed now: slow down, wait where pulling out stays
//! possible, or leave it to the optimiser.

use drivable_area::{Clip, Edge};
use path_core::{ObjectId, SpeedLimit};
use shift_line::{ShiftLine, Shifter, shift_distance};

use crate::Envelope;
use crate::commitment::Commitment;
use crate::manoeuvre::Draft;
use crate::scene::{Obstacle, Pass, Scene};

/// Metres kept in hand for a vehicle that stops a little late, even where `stop.max_distance` caps.
const OVERSHOOT: f64 = 0.3;
/// Targets that start within this many metres of the first one's end decide with it how to pull out.
const ROW_LENGTH: f64 = 40.0;
/// Where the row needs more room than its first target, the stop moves back by these many metres.
const SETBACKS: [f64; 7] = [0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0];
/// The optimiser needs this much more than the body's width, in metres, to pass a clip.
const CLIP_SPARE: f64 = 0.2;

/// A waiting stop. It stays where it is for as long as its target's envelope does.
#[derive(Debug, Clone)]
pub(crate) struct Wait {
    pub target: ObjectId,
    pub station: f64,
    envelope: Envelope,
    /// How many targets its row had.
    row: usize,
}

impl Scene<'_> {
    pub(crate) fn wait_for(
        &self,
        target: &Obstacle,
        obstacles: &[Obstacle],
        previous: Option<Wait>,
    ) -> Wait {
        let row = row_of(target, obstacles).count();
        let previous = previous.filter(|wait| {
            wait.envelope == target.envelope && wait.station >= self.station - OVERSHOOT
        });
        let station = match previous {
            Some(wait) if row <= wait.row => wait.station,
            _ => {
                let place = self.set_back(self.waiting_place(target), target, obstacles);
                let reachable = self.station + self.params.constraints.stopping(self.speed);
                place.max(reachable).min(previous.map_or(f64::MAX, |wait| wait.station))
            }
        };
        Wait { target: target.id, station, envelope: target.envelope.clone(), row }
    }

    /// The nearest station at or before `place` from which a standing vehicle gets a manoeuvre round
    /// the whole row: among the objects as they are, or else once the others have gone.
    fn set_back(&self, place: f64, target: &Obstacle, obstacles: &[Obstacle]) -> f64 {
        let alone: Vec<Obstacle> = row_of(target, obstacles).cloned().collect();
        let found = [obstacles, &alone].into_iter().find_map(|obstacles| {
            let row = row_of(target, obstacles).map(|o| Some((o, self.pass(o, obstacles)?)));
            let targets: Vec<(&Obstacle, Pass)> = row.map_while(|target| target).collect();
            let can_pull_out = |station: &f64| {
                let scene = Scene {
                    station: station + OVERSHOOT.min(self.params.stop.stop_buffer),
                    speed: 0.0,
                    ..*self
                };
                let stations = scene.earliest_start()..self.end;
                Draft { scene, obstacles, targets: &targets, stations, offset: 0.0, overrun: 0.0 }
                    .build()
                    .is_some()
            };
            let places =
                SETBACKS.iter().map(|setback| place - setback).filter(|_| !targets.is_empty());
            // If the furthest will not do, the trouble is not the distance.
            places.clone().take(1).find(can_pull_out).or_else(|| {
                places
                    .clone()
                    .next_back()
                    .filter(can_pull_out)
                    .and_then(|_| places.skip(1).find(can_pull_out))
            })
        });
        found.unwrap_or(place)
    }

    /// The station at which to wait for `target` on its own.
    pub(crate) fn waiting_place(&self, target: &Obstacle) -> f64 {
        let (rules, (need, full)) = (&self.params.stop, self.shifts(target));
        let room = self.road_room(target);
        let want = if room >= need { full.min(room) } else { full };
        let comfortable = self.pull_out_distance(target, want) + rules.stop_buffer;
        let least = self.pull_out_distance(target, need) + OVERSHOOT.min(rules.stop_buffer);
        target.envelope.stations.start
            - comfortable.min(rules.max_distance).max(least).max(rules.min_distance)
    }

    /// The last station from which a standing vehicle is sure to be able to pull out round `target`.
    pub(crate) fn last_chance(&self, target: &Obstacle, obstacles: &[Obstacle]) -> f64 {
        self.set_back(self.waiting_place(target), target, obstacles)
    }

    /// From a standing rear axle to the envelope, for the sharpest shift that stays on the road.
    fn pull_out_distance(&self, target: &Obstacle, shift: f64) -> f64 {
        let (shift, end) = (shift.max(0.0), target.hold.start);
        let fits = |length: &f64| {
            let mut shifter = Shifter::default();
            let line = ShiftLine::new(end - length..end, 0.0, shift * target.away());
            line.and_then(|line| shifter.push(line)).is_ok()
                && self.stays_on_road(&shifter, &(end - length..end))
        };
        let shortest = self.shortest_length(shift);
        let lengths: Vec<f64> = self.lengths(shift, 4.0 * shortest).collect();
        let length = lengths
            .into_iter()
            .rev()
            .filter(|_| self.road_room(target) >= shift)
            .find(fits)
            .unwrap_or(shortest);
        target.envelope.stations.start - end
            + length
            + self.params.avoidance.longitudinal.min_prepare_distance
    }

    /// The limit while yielding: from where the shift would start, or as soon after as is gentle. It
    /// never slows a manoeuvre before it, which was found safe at its full speed.
    pub(crate) fn yield_limit(
        &self,
        target: &Obstacle,
        plan: &Commitment,
        previous: Option<&SpeedLimit>,
    ) -> SpeedLimit {
        let speed = self.params.r#yield.yield_velocity;
        let shift_start =
            target.hold.start - self.nominal_length(self.shifts(target).1, &target.hold);
        let start = shift_start
            .max(self.station + self.params.constraints.gentle_braking(self.speed, speed));
        let start = previous
            .filter(|old| old.stations.end == target.hold.end)
            .map_or(start, |old| old.stations.start);
        let after = |end: f64| {
            end + self.params.constraints.gentle_braking(self.expected_speed(&(end..end)), speed)
        };
        let last =
            plan.shifter.lines().last().map(|line| line.end()).filter(|&end| end > self.station);
        let start = last.map_or(start, |end| start.max(after(end)));
        SpeedLimit::new(start.min(target.hold.end)..target.hold.end, speed)
    }

    /// The speed from which the vehicle can still stop to wait for `candidate`, at the place where
    /// that comes into range as a target.
    pub(crate) fn approach_limit(&self, candidate: &Obstacle) -> SpeedLimit {
        let range = self.params.target_filtering.object_check_forward_distance;
        let waiting =
            self.params.stop.max_distance + self.vehicle.front() + SETBACKS[SETBACKS.len() - 1];
        let speed = self.params.constraints.stopping_speed(range - waiting);
        let station = candidate.envelope.stations.start - range;
        SpeedLimit::new(
            station..station + self.vehicle.front(),
            speed.max(self.params.r#yield.yield_velocity),
        )
    }

    /// Whether the vehicle can still move over for a clip of `target`, within the nominal jerk.
    pub(crate) fn can_swerve_for(&self, target: &Obstacle) -> bool {
        let shift = (self.vehicle.extent(target.side) + CLIP_SPARE
            - target.envelope.inner(target.side))
        .max(0.0);
        let distance =
            shift_distance(shift, self.params.constraints.lateral.nominal_lateral_jerk, self.speed);
        distance.is_ok_and(|distance| self.earliest_start() + distance <= target.hold.start)
    }

    /// The clip that leaves `target` out of the area, if the lane is wide enough beside it.
    pub(crate) fn clip(&self, target: &Obstacle) -> Option<Clip> {
        let (side, envelope) = (target.side, &target.envelope);
        let gap = envelope.inner(side)
            + self.area.distance_to(Edge::Lane, side.opposite(), self.covered(&target.hold));
        let is_passable =
            self.params.enable_bound_clipping && gap >= self.vehicle.width() + CLIP_SPARE;
        is_passable
            .then(|| Clip::new(side, envelope.stations.clone(), envelope.offsets[side.opposite()]))
    }
}

/// `first`, and the targets on its side that follow closely.
fn row_of<'a>(
    first: &'a Obstacle,
    obstacles: &'a [Obstacle],
) -> impl Iterator<Item = &'a Obstacle> {
    let starts = first.hold.start..first.hold.end + ROW_LENGTH;
    obstacles
        .iter()
        .filter(move |o| o.is_candidate && o.side == first.side && starts.contains(&o.hold.start))
}
