//! Random parameters, flaws and lights.

use laneplan::lanelet_core::Rule;
use laneplan::{Map, Params};

use super::dice::Dice;
use crate::{Flaws, LightScript};

/// Switches, and for half of all drives the numbers too, each across the range that a user might set.
pub(super) fn params(dice: &mut Dice, must_arrive: bool) -> Params {
    let mut params = Params::default();
    let avoidance = &mut params.avoidance;
    avoidance.use_hatched_road_markings = dice.chance(0.3);
    avoidance.use_intersection_areas = dice.chance(0.3);
    avoidance.enable_yield_maneuver_during_shifting = !must_arrive && dice.chance(0.2);
    avoidance.enable_bound_clipping = dice.chance(0.15);
    if dice.chance(0.5) {
        let speed = &mut params.speed_profile;
        let lateral = &mut avoidance.constraints.lateral;
        let numbers = [
            (&mut speed.max_speed, 3.0, 30.0),
            (&mut speed.max_lateral_acceleration, 0.8, 1.6),
            (&mut speed.acceleration, 0.3, 1.8),
            (&mut speed.deceleration, 0.5, 1.5),
            (&mut speed.max_deceleration, 1.7, 2.0),
            (&mut speed.jerk, 0.4, 1.5),
            (&mut speed.obstacle_stop_distance, 3.0, 8.0),
            (&mut speed.time_gap, 1.2, 3.0),
            (&mut speed.go_margin, 1.5, 3.0),
            (&mut lateral.max_lateral_acceleration, 0.4, 1.0),
            (&mut avoidance.avoidance.longitudinal.prepare_time, 1.0, 3.0),
            (&mut params.traffic_rules.stop_margin, 0.3, 2.0),
            (&mut params.lane_change.lateral_jerk, 0.4, 1.2),
        ];
        for (number, low, high) in numbers {
            if dice.chance(0.5) {
                *number = dice.between(low, high);
            }
        }
    }
    params
}

/// None for most drives, and for the rest each flaw half of the time.
pub(super) fn flaws(dice: &mut Dice) -> Flaws {
    let mut flaws = Flaws::default();
    if dice.chance(0.3) {
        flaws.range = dice.chance(0.5).then(|| dice.between(80.0, 200.0));
        flaws.occlusion = dice.chance(0.25);
        let numbers = [
            (&mut flaws.latency, 0.2),
            (&mut flaws.ghost_rate, 0.2),
            (&mut flaws.velocity_noise, 0.4),
            (&mut flaws.class_noise, 0.2),
            (&mut flaws.id_switch_rate, 0.3),
            (&mut flaws.steering_lag, 0.1),
            (&mut flaws.acceleration_lag, 0.3),
        ];
        for (number, most) in numbers {
            if dice.chance(0.5) {
                *number += dice.between(0.0, most);
            }
        }
    }
    flaws
}

/// A few rounds of green, amber and red for each light of the map. All end green.
pub(super) fn lights(dice: &mut Dice, map: &Map) -> Vec<LightScript> {
    let lights =
        map.regulatory_elements().iter().filter(|element| element.rule == Rule::TrafficLight);
    let scripts = lights.map(|light| {
        let mut time = 0.0;
        let mut phases = vec![(0.0, "green")];
        for _ in 0..dice.count(0, 3) {
            time += dice.between(3.0, 25.0);
            phases.extend([(time, "amber"), (time + 3.0, "red")]);
            time += dice.between(8.0, 20.0);
            phases.push((time, "green"));
        }
        LightScript::new(light.id, &phases)
    });
    scripts.collect()
}
