//! Where the vehicle will be on a manoeuvre, step by step.

use path_core::Side;

use crate::commitment::Commitment;
use crate::leader::Leader;
use crate::scene::Scene;

/// No manoeuvre is followed for longer than this many seconds.
const LONGEST_TIME: f64 = 180.0;
/// The lateral acceleration, in m/s², at which the vehicle is expected to take bends.
const BEND_ACCELERATION: f64 = 1.5;

/// Something on the road at one moment, in the reference line's coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moment {
    pub station: f64,
    pub offset: f64,
    /// Along the road.
    pub speed: f64,
    pub half_length: f64,
    pub half_width: f64,
}

/// The vehicle at each step, as fast as the limits allow, until it is at `until` and the horizon is over.
pub(crate) fn own_moments(
    scene: &Scene<'_>,
    plan: &Commitment,
    leader: Option<Leader>,
    until: f64,
) -> Vec<Moment> {
    let (rules, limits, vehicle) =
        (&scene.params.safety_check, &scene.params.constraints.longitudinal, scene.vehicle);
    let (step, goal) = (rules.time_resolution, scene.area.route().goal());
    let (mut station, mut speed, mut moments) = (scene.station, scene.speed, Vec::new());
    for index in 0..=(LONGEST_TIME / step) as usize {
        let body = scene.body(plan.shifter.at(station), station);
        let (left, right) = (scene.reach(&body, Side::Left), scene.reach(&body, Side::Right));
        let (centre, half_length) =
            ((vehicle.front() - vehicle.rear()) / 2.0, vehicle.front().midpoint(vehicle.rear()));
        moments.push(Moment {
            station: station + centre,
            offset: (left - right) / 2.0,
            speed,
            half_length,
            half_width: left.midpoint(right),
        });
        if station >= until && (index as f64 * step >= rules.time_horizon || station >= goal) {
            break;
        }
        let braking = |to: f64, at: f64| {
            (to * to - 2.0 * limits.nominal_deceleration * (at - station).max(0.0)).sqrt()
        };
        let shifts = plan
            .limits
            .iter()
            .chain(&plan.creep)
            .filter(|limit| limit.stations.end > station)
            .map(|limit| braking(limit.speed, limit.stations.start));
        let bend = (BEND_ACCELERATION / scene.line().at(station).curvature.abs()).sqrt();
        let following =
            leader.map(|leader| braking(0.0, leader.stop + leader.speed * index as f64 * step));
        let most = shifts
            .chain(following)
            .fold(scene.area.route().steps_in(station..station)[0].speed_limit.min(bend), f64::min);
        let next = most
            .clamp(speed + limits.max_deceleration * step, speed + limits.max_acceleration * step);
        (station, speed) = (station + speed.midpoint(next) * step, next);
    }
    moments
}
