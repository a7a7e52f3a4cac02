//! The simulated vehicle: a kinematic bicycle whose steering and pedals lag.

use laneplan::path_core::PathPoint;
use laneplan::{Gear, Pose, Vehicle, VehicleState};

use crate::Flaws;

#[derive(Debug, Clone)]
pub(crate) struct Bicycle {
    vehicle: Vehicle,
    pub state: VehicleState,
    /// The angle of the front wheels. It starts as the first one asked for.
    steering: Option<f64>,
    acceleration: f64,
    pub gear: Gear,
    flaws: Flaws,
}

impl Bicycle {
    pub(crate) fn new(vehicle: Vehicle, state: VehicleState, flaws: Flaws) -> Self {
        Self { vehicle, state, steering: None, acceleration: 0.0, gear: Gear::Forward, flaws }
    }

    /// The angle of the front wheels, when they are asked for `curvature`.
    pub(crate) fn steering(&self, curvature: f64) -> f64 {
        self.steering.unwrap_or(self.angle_for(curvature))
    }

    /// The change of its speed, in m/s².
    pub(crate) fn measured_acceleration(&self) -> f64 {
        let acceleration = self.acceleration + self.gear.sign() * self.flaws.push();
        if self.state.speed > 0.0 { acceleration } else { acceleration.max(0.0) }
    }

    /// Goes into `gear`, if it is at rest.
    pub(crate) fn shift(&mut self, gear: Gear) {
        if self.state.speed == 0.0 {
            self.gear = gear;
        }
    }

    fn angle_for(&self, curvature: f64) -> f64 {
        let Vehicle { wheel_base, max_steer_angle, .. } = self.vehicle;
        (wheel_base * curvature).atan().clamp(-max_steer_angle, max_steer_angle)
    }

    /// Drives for `time` seconds, steering towards `curvature`, in its gear.
    pub(crate) fn drive(&mut self, curvature: f64, acceleration: f64, time: f64) {
        let wheel_base = self.vehicle.wheel_base;
        let wanted = self.angle_for(curvature);
        let before = self.steering(curvature);
        let after = wanted + (before - wanted) * (-time / self.flaws.steering_lag).exp();
        let most = self.flaws.max_steering_rate.map_or(f64::MAX, |rate| rate * time);
        let after = after.clamp(before - most, before + most);
        self.steering = Some(after);

        let VehicleState { pose, speed, .. } = self.state;
        let wanted = acceleration.clamp(-self.flaws.max_braking, self.flaws.max_acceleration);
        self.acceleration =
            wanted + (self.acceleration - wanted) * (-time / self.flaws.acceleration_lag).exp();
        let acceleration = self.acceleration + self.gear.sign() * self.flaws.push();
        let moving_time = if acceleration < 0.0 { time.min(-speed / acceleration) } else { time };
        let next_speed = (speed + acceleration * time).max(0.0);
        let distance = self.gear.sign() * speed.midpoint(next_speed) * moving_time;
        let curvature = before.midpoint(after).tan() / wheel_base;
        let position = PathPoint::new(pose.position(), pose.direction(), curvature, 0.0)
            .advanced(distance)
            .position;
        self.state = VehicleState::new(
            Pose::new(position.x, position.y, pose.yaw + curvature * distance),
            next_speed,
        );
    }
}
