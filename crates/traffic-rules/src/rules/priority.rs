//! Who has to give way to the vehicle at a junction.

use path_core::{Object, ObjectId};

use crate::cycle::Cycle;
use crate::input::Colour;
use crate::rules::lights::Lights;
use crate::survey::feature::{Approach, Precedence};

/// The objects that are on an approach which has to give way, and on none that does not.
pub(crate) fn giving_way<'a>(
    cycle: &'a Cycle<'a>,
    lights: &'a Lights,
    approaches: &'a [Approach],
) -> impl Iterator<Item = ObjectId> + 'a {
    let gives_way = move |approach: &&Approach| match approach.precedence {
        Precedence::Theirs => false,
        Precedence::Ours => true,
        Precedence::OursAtGreen(id, turn) => lights.colour(cycle, id, turn) == Some(Colour::Green),
    };
    let has_to = move |object: &&Object| {
        let is_on = |approach: &Approach| {
            approach.areas.iter().any(|area| area.contains(object.pose.position()))
        };
        approaches.iter().filter(gives_way).any(is_on)
            && !approaches.iter().filter(|approach| !gives_way(approach)).any(is_on)
    };
    let drivers = cycle
        .input
        .objects
        .iter()
        .filter(|object| object.class != path_core::ObjectClass::Pedestrian);
    drivers
        .filter(|object| !object.predictions.is_empty() || !object.is_stationary())
        .filter(has_to)
        .map(|object| object.id)
}
