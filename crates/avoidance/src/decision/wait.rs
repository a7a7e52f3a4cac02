//! Where to wait for a target that is not passed now, so that pulling out stays possible.

use std::cell::RefCell;

use drivable_area::Clip;
use manoeuvre::{Commitment, Envelope, Fit, Intent, Obstacle, Passage, Scene, Tier};
use path_core::{Error, Stop, StopReason, Subject};
use speed_profile::AT_PLACE;

use crate::decision::clips::is_clipped;
use crate::decision::cycle::Cycle;
use crate::proposal::generator::{Generator, RequiredShift};
use crate::targets::room::{Facing, road_room};

/// Targets that start within this many metres of the first one's end decide with it how to pull out.
const ROW_LENGTH: f64 = 40.0;
/// Where the row needs more room than its first target, the stop moves back by these many metres.
pub(super) const SETBACKS: [f64; 7] = [0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0];
/// The places that are tried for a start at full lock, each a stop's tolerance after the last.
const FULL_LOCK_STEPS: u32 = 50;

/// The places that have been chosen. Each stays for as long as its target's envelope does, so that the
/// stop does not move as other objects come and go.
#[derive(Debug, Clone, Default)]
pub(crate) struct WaitingPlaces(Vec<Place>);

#[derive(Debug, Clone)]
struct Place {
    envelope: Envelope,
    /// How many targets its row had.
    row: usize,
    station: f64,
}

impl WaitingPlaces {
    pub(crate) fn forget_stale(&mut self, scene: &Scene<'_>) {
        self.0.retain(|place| {
            let target = scene.obstacles().iter().find(|o| o.envelope == place.envelope);
            target.is_some_and(|target| row_of(target, scene.obstacles()).count() <= place.row)
        });
    }
}

/// The last station from which a vehicle that stands in its lane gets round `target` on a tight line,
/// by whose middle the nose is out.
pub(crate) fn last_chance(scene: &Scene<'_>, target: &Obstacle) -> f64 {
    let line =
        scene.at_tier(Tier::Tight).shortest_length(target.shift_for(scene, target.hard_margin));
    target.hold.start - line / 2.0 - scene.rules().shape.longitudinal.min_prepare_distance
}

/// The same at full lock, for a vehicle that stands on `commitment` and so may point anywhere.
pub(crate) fn last_chance_at_full_lock(
    scene: &Scene<'_>,
    target: &Obstacle,
    commitment: &Commitment,
) -> f64 {
    let vehicle = scene.pace().vehicle();
    let need = target.shift_for(scene, target.squeeze_margin);
    let last = target.hold.start - scene.rules().shape.longitudinal.min_prepare_distance;
    let gets_nose_out = |station: &f64| {
        let lateral = commitment.at(*station);
        let run = last - station;
        let ahead = target.away() * (lateral.offset + lateral.slope * (run + vehicle.front()));
        ahead + vehicle.max_curvature() * run * (run / 2.0 + vehicle.front()) >= need
    };
    let first = last - f64::from(FULL_LOCK_STEPS) * AT_PLACE;
    (0..=FULL_LOCK_STEPS)
        .map(|step| first + f64::from(step) * AT_PLACE)
        .take_while(gets_nose_out)
        .last()
        .unwrap_or(first)
}

impl<'a> Cycle<'a> {
    /// The first target ahead that `commitment` does not get by, and that no clip leaves to the optimiser.
    pub(crate) fn blocker(&self, commitment: &Commitment, clips: &[Clip]) -> Option<&'a Obstacle> {
        let scene = self.scene;
        self.standing_targets().find(|o| {
            o.envelope.stations.start > scene.station() + scene.pace().vehicle().front()
                && !is_clipped(o, clips)
                && commitment.passage(scene, o) == Passage::Blocked
        })
    }

    /// Where a vehicle on a move of `commitment` has to stand for its blocker, clear of junctions and
    /// of what else is in the way.
    pub(crate) fn waits_at(
        &self,
        commitment: &Commitment,
        clips: &[Clip],
        places: &RefCell<WaitingPlaces>,
    ) -> Result<Option<f64>, Error> {
        let station = self.scene.station();
        if commitment.moves(station).next().is_none() {
            return Ok(None);
        }
        let Some(target) = self.blocker(commitment, clips) else { return Ok(None) };
        let mut spans = self.precautions(commitment)?;
        spans.extend(self.scene.constraints());
        Ok(Some(spans.before_spans(&self.waiting_stop(target, commitment, places), station)))
    }

    /// The stop before `target` for a vehicle on `commitment`. It moves on until the vehicle is back
    /// in its lane, and is worth hard braking only to keep a last chance of pulling out.
    pub(crate) fn waiting_stop(
        &self,
        target: &Obstacle,
        commitment: &Commitment,
        places: &RefCell<WaitingPlaces>,
    ) -> Stop {
        let scene = self.scene;
        let place = self.waiting_place(target, places);
        let at_full_lock = last_chance_at_full_lock(scene, target, commitment);
        let station = match commitment
            .back_in_lane(place.max(scene.station()))
            .or(commitment.back_in_lane(place.max(scene.earliest_stop())))
        {
            Some(back) => back.min(at_full_lock).max(place),
            None => place,
        };
        let stop = Stop::new(station, StopReason::AvoidanceWait).about(Subject::Object(target.id));
        let hardest = scene.slowed_by(scene.pace().emergency(), 0.0);
        let latest = at_full_lock.max(last_chance(scene, target));
        if target.pass.is_some() && latest >= hardest.max(station) {
            stop.with_overrun(latest - station)
        } else {
            stop.comfort_only()
        }
    }

    /// The nearest station from which a standing vehicle gets a comfortable manoeuvre round the whole
    /// row of `target`: among the objects as they are, or else once the others have gone.
    pub(crate) fn waiting_place(&self, target: &Obstacle, places: &RefCell<WaitingPlaces>) -> f64 {
        if let Some(known) =
            places.borrow().0.iter().find(|place| place.envelope == target.envelope)
        {
            return known.station;
        }
        let row: Vec<Obstacle> = row_of(target, self.scene.obstacles()).cloned().collect();
        let alone = self.place_for(target);
        let for_row = |scene: &Scene<'_>| self.place_for_row(scene, target, alone);
        let station = for_row(self.scene)
            .or_else(|| for_row(&self.scene.with_obstacles(&row)))
            .unwrap_or(alone);
        places.borrow_mut().0.push(Place {
            envelope: target.envelope.clone(),
            row: row.len(),
            station,
        });
        station
    }

    /// The first place at or before `nearest` from which the row of `target` can be passed.
    fn place_for_row(&self, scene: &Scene<'_>, target: &Obstacle, nearest: f64) -> Option<f64> {
        let facing = Facing::new(scene, scene.obstacles());
        let passes =
            row_of(target, scene.obstacles()).map_while(|o| Some((o, facing.pass(scene, o)?)));
        let shifts = RequiredShift::of(scene, passes);
        let can_pull_out = |station: &f64| {
            let standing = scene.standing_at(station + AT_PLACE.min(self.params.stop.stop_buffer));
            let stations = standing.earliest_start()..scene.area().route().goal();
            Generator::new(&standing, &Commitment::default(), &shifts, stations).build().is_some()
        };
        let [first, between @ .., furthest] = SETBACKS.map(|setback| nearest - setback);
        if shifts.is_empty() {
            None
        } else if can_pull_out(&first) {
            Some(first)
        } else if can_pull_out(&furthest) {
            between.into_iter().find(can_pull_out).or(Some(furthest))
        } else {
            // The trouble is not the distance.
            None
        }
    }

    /// The station at which to wait for `target` on its own.
    fn place_for(&self, target: &Obstacle) -> f64 {
        let scene = self.scene;
        let rules = &self.params.stop;
        let need = target.shift_for(scene, target.hard_margin);
        let room =
            road_room(scene, target, scene.rules().shape.lateral.road_shoulder_safety_margin);
        let want = if room >= need {
            (need + target.soft_margin).min(room)
        } else {
            need + target.soft_margin
        };
        let sharpest = self.pull_out_distance(target, want, room) + rules.stop_buffer;
        // A longer run-up gets the vehicle through an oncoming lane sooner.
        let comfortable =
            if self.takes_oncoming_lane(target) { rules.max_distance } else { sharpest };
        // The vehicle may stop a little late, so that much is kept even where `stop.max_distance` caps.
        let least = self.pull_out_distance(target, need, room) + AT_PLACE.min(rules.stop_buffer);
        target.envelope.stations.start
            - comfortable.min(rules.max_distance).max(least).max(rules.min_distance)
    }

    /// From a standing rear axle to the envelope, for the sharpest shift that stays on the road.
    fn pull_out_distance(&self, target: &Obstacle, shift: f64, room: f64) -> f64 {
        let end = target.hold.start;
        let shift = shift.max(0.0);
        let shortest = self.scene.shortest_length(shift);
        let fits = |length: &f64| {
            let empty = self.scene.with_obstacles(&[]).standing_at(end - length);
            Fit::new(&empty, Intent::Pass, end - length..end)
                .shift(&Commitment::default(), shift * target.away())
                .is_some()
        };
        let mut lengths = SETBACKS.iter().map(|setback| shortest + 2.0 * setback);
        let length = if room >= shift { lengths.find(fits) } else { None };
        target.envelope.stations.start - end
            + length.unwrap_or(shortest)
            + self.scene.rules().shape.longitudinal.min_prepare_distance
    }
}

/// `first`, and the standing targets on its side that follow closely.
fn row_of<'a>(
    first: &'a Obstacle,
    obstacles: &'a [Obstacle],
) -> impl Iterator<Item = &'a Obstacle> {
    let starts = first.hold.start..first.hold.end + ROW_LENGTH;
    obstacles.iter().filter(move |o| {
        !o.is_bystander()
            && !o.is_moving()
            && o.side == first.side
            && starts.contains(&o.hold.start)
    })
}

#[cfg(test)]
mod tests {
    use manoeuvre::{Kind, Role};
    use path_core::{PathPoint, Point, Vector};

    use super::*;
    use crate::fixture::{Street, target};

    #[test]
    fn the_last_chance_at_full_lock_is_the_last_step_from_which_the_nose_gets_out() {
        let street = Street::new();
        let scene = street.scene(10.0, 0.0);
        let blocker = target(&scene, 1, 100.0..110.0, -1.0);
        let [outwards, inwards] =
            [1.0, -1.0].map(|to| Commitment::swinging(90.0..170.0, to).unwrap());
        for way in [Commitment::default(), Commitment::holding(0.8).unwrap(), outwards, inwards] {
            // At full lock from `station` until a metre before the hold.
            let nose = |station: f64| {
                let on = way.at(station);
                let lock = scene.pace().vehicle().max_curvature();
                let turned = PathPoint::new(Point::origin(), Vector::x(), lock, 0.0)
                    .advanced(99.0 - station);
                let swing = turned.position.y + 3.79 * turned.direction.y;
                on.offset + on.slope * (99.0 - station + 3.79) + swing
            };
            let last = last_chance_at_full_lock(&scene, &blocker, &way);
            // The rule takes the angles to be small, which is worth a few centimetres.
            assert!(
                nose(last) > 1.548 - 0.05 && nose(last + AT_PLACE) < 1.548,
                "{last} {}",
                nose(last)
            );
        }
    }

    #[test]
    fn a_row_is_the_standing_targets_on_one_side_that_start_within_forty_metres() {
        let street = Street::new();
        let scene = street.scene(10.0, 0.0);
        let starts = [90.0, 100.0, 115.0, 120.0, 125.0, 149.9, 150.1];
        let mut all: Vec<Obstacle> = (0..)
            .zip(starts)
            .map(|(id, start)| target(&scene, id, start..start + 10.0, -1.0))
            .collect();
        all[2].role = Role::Bystander;
        all[3].kind = Kind::Slow;
        all[4].side = path_core::Side::Left;
        assert_eq!(row_of(&all[1], &all).map(|o| o.id.0).collect::<Vec<_>>(), [1, 5]);
    }
}
