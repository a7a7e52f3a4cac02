//! Road users who react. Each writes its own track as the drive goes on.

mod driver;
mod driving;

use laneplan::{Light, Map, Object, ObjectClass, Vehicle, VehicleState};

use crate::scenario::actor::truths;
use crate::traffic::driving::Driving;
use crate::{Actor, Error};

pub use driver::Driver;

/// The drivers of a scenario, each with its actor's index.
#[derive(Debug, Clone)]
pub(crate) struct Traffic(Vec<(usize, Driving)>);

impl Traffic {
    pub(crate) fn new(map: &Map, actors: &[Actor]) -> Result<Self, Error> {
        let mut drivers = Vec::new();
        for (index, actor) in actors.iter().enumerate().filter(|(_, actor)| actor.is_driven()) {
            let place = || format!("object `{}`, route", actor.id);
            let driving = Driving::new(map, actor).map_err(|cause| Error::at(place(), cause))?;
            if driving.changes_lane() {
                return Err(Error::at(place(), "it changes lane, which a driver cannot"));
            }
            drivers.push((index, driving));
        }
        Ok(Self(drivers))
    }

    /// Lets each driver react to the scene at `time`, and extends its track by one cycle.
    pub(crate) fn advance(
        &mut self,
        actors: &mut [Actor],
        vehicle: &Vehicle,
        ego: VehicleState,
        lights: &[Light],
        time: f64,
    ) -> Result<(), Error> {
        if self.0.is_empty() {
            return Ok(());
        }
        let mut scene = truths(actors, time);
        for (index, driving) in &self.0 {
            if let Some(object) = scene.iter_mut().find(|object| object.id.0 == *index as u64) {
                object.velocity = object.pose.direction() * driving.speed();
            }
        }
        scene.push(as_object(actors.len() as u64, vehicle, ego));
        for (index, driving) in &mut self.0 {
            let others: Vec<Object> =
                scene.iter().filter(|object| object.id.0 != *index as u64).cloned().collect();
            let actor = &mut actors[*index];
            let was_waiting = actor.track.is_empty();
            driving.advance(actor, &others, lights, time)?;
            if was_waiting {
                scene.extend(actor.truth(*index as u64, time));
            }
        }
        Ok(())
    }
}

fn as_object(id: u64, vehicle: &Vehicle, state: VehicleState) -> Object {
    let body = vehicle.footprint(state.pose.position(), state.pose.direction());
    let pose = laneplan::Pose::new(body.centre.x, body.centre.y, state.pose.yaw);
    Object::new(id, ObjectClass::Car, pose, 2.0 * body.half_length, 2.0 * body.half_width)
        .with_velocity(state.pose.direction() * state.speed)
}
