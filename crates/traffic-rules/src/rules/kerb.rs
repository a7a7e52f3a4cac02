//! Someone near the kerb may step out, which caps the speed.

use path_core::{
    LimitReason, Object, ObjectClass, Outline, PathIndex, Side, SpeedLimit, Subject, Travel,
};

use crate::cycle::Cycle;

/// Seconds until the brakes bite for one who steps out.
const REACTION_TIME: f64 = 0.3;
/// People are looked for this many metres to either side of the lane's middle.
const REACH: f64 = 5.0;

/// A limit beside each pedestrian who stands or walks next to the vehicle's way: the speed at which
/// full braking takes the time that stepping into that would.
pub(crate) fn limits(cycle: &Cycle<'_>) -> Vec<SpeedLimit> {
    let Cycle { now, pace, params, .. } = cycle;
    let line = cycle.route.reference_line();
    let vehicle = pace.vehicle();
    let mut limits = Vec::new();
    let mut index = None;
    let is_pedestrian = |object: &&Object| object.class == ObjectClass::Pedestrian;
    for person in cycle.input.objects.iter().filter(is_pedestrian) {
        let stations = now.station..now.station + pace.look_ahead(now.speed);
        let index = index.get_or_insert_with(|| PathIndex::new(line, stations));
        index.passes(person.pose.position(), REACH, |place| {
            let road = line.at(place.station);
            let side = Side::of(place.offset);
            let inner =
                place.offset.abs() - Outline::of(person).reach(road.normal() * -side.sign());
            let gap = inner - vehicle.extent(side);
            // One who crosses, or is in the way, is predicted to be there.
            if gap <= 0.0 || Travel::of(person.velocity, road.direction) == Travel::Across {
                return;
            }
            let time = gap / params.step_out_speed - REACTION_TIME;
            let speed = (2.0 * pace.hard().deceleration() * time).max(params.min_kerb_speed);
            let along = person.velocity.dot(&road.direction);
            let ahead = place.station - now.station - vehicle.front();
            let met_at =
                place.station + along * ahead / (now.speed.midpoint(speed) - along).max(1.0);
            if ahead > 0.0 {
                let end = met_at - vehicle.front();
                let limit = SpeedLimit::new(end - speed * time.max(0.0)..end, speed);
                limits.push(
                    limit.because(LimitReason::PersonAtKerb).about(Subject::Object(person.id)),
                );
            }
        });
    }
    limits
}
