//! On which side to pass each target, and how far to shift: the margin that shrinks to fit.

use std::ops::Range;

use drivable_area::Edge;
use manoeuvre::{Envelope, Kind, Obstacle, Scene, ShiftRange};
use path_core::{Side, Sides};

/// Metres of road that share one entry of [`Facing`].
const CELL: f64 = 0.5;
/// The most groups that a new object is compared with, and that are tried on their other side.
const MOST_GROUPS: usize = 8;

/// Gives each candidate its [`ShiftRange`], where there is room. `obstacles` are in order.
pub(crate) fn find_room(scene: &Scene<'_>, obstacles: &mut [Obstacle]) {
    if obstacles.iter().all(Obstacle::is_bystander) {
        return;
    }
    assign(scene, obstacles, None);
    let is_stuck = |group: &Vec<usize>| group.iter().any(|&index| obstacles[index].pass.is_none());
    let stuck: Vec<Vec<usize>> =
        groups(scene, obstacles).into_iter().filter(is_stuck).take(MOST_GROUPS).collect();
    let mut has_changed = false;
    for group in &stuck {
        has_changed |= pass_on_one_side(scene, obstacles, group);
    }
    if has_changed {
        assign(scene, obstacles, None);
    }
}

/// Works out the passes of the obstacles at `indices`, or of all.
fn assign(scene: &Scene<'_>, obstacles: &mut [Obstacle], indices: Option<&[usize]>) {
    let facing = Facing::new(scene, obstacles);
    let assign_to = |obstacle: &mut Obstacle| {
        obstacle.pass = if obstacle.is_bystander() { None } else { facing.pass(scene, obstacle) }
    };
    match indices {
        Some(indices) => {
            for &index in indices {
                assign_to(&mut obstacles[index]);
            }
        }
        None => {
            for obstacle in obstacles {
                assign_to(obstacle);
            }
        }
    }
}

/// The standing candidates that the vehicle cannot pass between, as their indices.
fn groups(scene: &Scene<'_>, obstacles: &[Obstacle]) -> Vec<Vec<usize>> {
    let mut groups: Vec<(Envelope, Vec<usize>)> = Vec::new();
    for (index, obstacle) in
        obstacles.iter().enumerate().filter(|(_, o)| !o.is_bystander() && !o.is_moving())
    {
        let envelope = &obstacle.envelope;
        let length = scene.pace().vehicle().length();
        let is_linked = |(all, _): &&mut (Envelope, Vec<usize>)| {
            let across = (envelope.offsets.right - all.offsets.left)
                .max(all.offsets.right - envelope.offsets.left);
            across < scene.pace().vehicle().width() + 2.0 * obstacle.squeeze_margin
                && envelope.stations.start - all.stations.end < 2.0 * length
        };
        match groups.iter_mut().rev().take(MOST_GROUPS).find(is_linked) {
            Some((all, members)) => {
                *all = all.joined(envelope);
                members.push(index);
            }
            None => groups.push((envelope.clone(), vec![index])),
        }
    }
    groups.into_iter().map(|group| group.1).collect()
}

/// Puts all of `group` on the side that takes the least shift, if one has room for all. A parked
/// vehicle stays at its kerb.
fn pass_on_one_side(scene: &Scene<'_>, obstacles: &mut [Obstacle], group: &[usize]) -> bool {
    let before: Vec<Obstacle> = group.iter().map(|&index| obstacles[index].clone()).collect();
    let put = |obstacles: &mut [Obstacle], side: Side| {
        for &index in group {
            obstacles[index].side = side;
        }
    };
    let sides = Side::BOTH.into_iter().filter(|&side| {
        before.iter().all(|o| o.kind != Kind::Parked || o.side == side)
            && before.iter().any(|o| o.side != side)
    });
    let shifts = sides.filter_map(|side| {
        put(obstacles, side);
        assign(scene, obstacles, Some(group));
        group
            .iter()
            .try_fold(0.0, |most, &index| Some(obstacles[index].pass?.need.max(most)))
            .map(|shift| (shift, side))
    });
    let best = shifts.min_by(|a, b| a.0.total_cmp(&b.0));
    for (&index, obstacle) in group.iter().zip(before) {
        obstacles[index] = obstacle;
    }
    let Some((_, side)) = best else { return false };
    put(obstacles, side);
    true
}

/// The shift away from the obstacles of one cell, in metres.
#[derive(Debug, Clone, Copy)]
struct Need {
    /// With their hard margins.
    hard: f64,
    /// In a squeeze.
    squeeze: f64,
}

/// For each side and each cell of road, the shift away from that side that its obstacles need. It
/// keeps the work linear in the obstacles.
pub(crate) struct Facing {
    first: f64,
    needs: Sides<Vec<Need>>,
}

impl Facing {
    pub(crate) fn new(scene: &Scene<'_>, obstacles: &[Obstacle]) -> Self {
        let standing = || obstacles.iter().filter(|o| !o.is_moving());
        let stations = standing().fold(scene.station()..scene.station(), |all, o| {
            all.start.min(o.envelope.stations.start)..all.end.max(o.envelope.stations.end)
        });
        let first = (stations.start / CELL).floor() * CELL;
        let nothing = Need { hard: f64::MIN, squeeze: f64::MIN };
        let mut facing = Self {
            first,
            needs: Sides::from_fn(|_| vec![nothing; ((stations.end - first) / CELL) as usize + 1]),
        };
        for obstacle in standing() {
            let need = obstacle.shift_for(scene, obstacle.hard_margin);
            let cells = facing.cells(&obstacle.envelope.stations);
            for cell in &mut facing.needs[obstacle.side][cells] {
                cell.hard = cell.hard.max(need);
                cell.squeeze =
                    cell.squeeze.max(need - obstacle.hard_margin + obstacle.squeeze_margin);
            }
        }
        facing
    }

    fn cells(&self, stations: &Range<f64>) -> Range<usize> {
        let end = (((stations.end - self.first) / CELL) as usize)
            .saturating_add(1)
            .min(self.needs.left.len());
        (((stations.start - self.first) / CELL) as usize).min(end)..end
    }

    /// The shifts for `target`: with its hard margin where there is room for that, and else a squeeze.
    pub(crate) fn pass(&self, scene: &Scene<'_>, target: &Obstacle) -> Option<ShiftRange> {
        let cells = &self.needs[target.side.opposite()][self.cells(&scene.covered(&target.hold))];
        let between = cells.iter().fold(f64::MAX, |most, cell| most.min(-cell.hard));
        let between_squeezed = cells.iter().fold(f64::MAX, |most, cell| most.min(-cell.squeeze));
        let margin = scene.rules().shape.lateral.road_shoulder_safety_margin;
        let most = road_room(scene, target, margin).min(between);
        let squeezed =
            road_room(scene, target, scene.rules().least_road_margin()).min(between_squeezed);
        let need = target.shift_for(scene, target.hard_margin);
        if most >= need {
            // What stands on the other side gets half of the room that is left.
            let want = (need + target.soft_margin).min(most).min(need.midpoint(between));
            return Some(ShiftRange::new(need, want, most, false));
        }
        let need = need - target.hard_margin + target.squeeze_margin;
        // For someone who comes the other way, the vehicle moves over as far as it can, and stops
        // there if that is not enough.
        let need = if target.kind == Kind::Oncoming { need.min(squeezed) } else { need };
        (squeezed >= need).then(|| ShiftRange::new(need, need.midpoint(squeezed), squeezed, true))
    }
}

/// The largest shift away from `target` that keeps `margin` from the road's edge.
pub(crate) fn road_room(scene: &Scene<'_>, target: &Obstacle, margin: f64) -> f64 {
    let towards = target.side.opposite();
    let lateral = &scene.rules().shape.lateral;
    let edge = scene.area().distance_to(Edge::Usable, towards, scene.covered(&target.hold));
    let longest = if towards == Side::Left {
        lateral.max_left_shift_length
    } else {
        lateral.max_right_shift_length
    };
    (edge - margin - scene.half_width(towards, &target.hold)).min(longest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Street, target};

    #[test]
    fn a_group_is_what_has_neither_a_squeeze_s_width_nor_two_lengths_between_it() {
        // A squeeze takes 1.896 m and 0.6 m on each side, and a length is 4.89 m.
        let street = Street::new();
        let scene = street.scene(10.0, 8.0);
        for (across, along, count) in
            [(3.05, 0.0, 1), (3.15, 0.0, 2), (3.05, 9.7, 1), (3.05, 9.9, 2)]
        {
            for sign in [1.0, -1.0] {
                let offset = sign * (across / 2.0 + 1.0);
                let start = 110.0 - 4.89 + along;
                let pair = [
                    target(&scene, 1, 100.0..110.0, offset),
                    target(&scene, 2, start..130.0, -offset),
                ];
                assert_eq!(groups(&scene, &pair).len(), count, "{across} {along} {sign}");
            }
        }
    }
}
