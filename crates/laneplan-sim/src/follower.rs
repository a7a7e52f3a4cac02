//! What drives the vehicle between two cycles: the controller, or a safety driver.

use std::collections::VecDeque;

use laneplan::{Gear, Plan, Route, Trajectory};

use crate::bicycle::Bicycle;
use crate::{CYCLE_TIME, Flaws, SafetyDriver, controller};

/// Steps of the controller and the vehicle in one cycle.
const SUBSTEPS: usize = 5;
/// A vehicle that is in the wrong gear brakes with this many m/s², until it can change.
const WRONG_GEAR_BRAKING: f64 = 1.5;

#[derive(Debug, Clone)]
pub(crate) struct Follower {
    flaws: Flaws,
    /// The trajectories that have not been superseded, each with the time of its cycle.
    trajectories: VecDeque<(f64, Trajectory)>,
    /// The safety driver at the wheel, and the leg that was taken over on.
    takeover: Option<(SafetyDriver, Route)>,
}

impl Follower {
    pub(crate) fn new(flaws: Flaws) -> Self {
        Self { flaws, trajectories: VecDeque::new(), takeover: None }
    }

    /// Gives the wheel to `driver`, or with none to the controller.
    pub(crate) fn hand_to(&mut self, driver: Option<SafetyDriver>, route: &Route, plan: &Plan) {
        self.takeover = match (driver, self.takeover.take()) {
            (Some(driver), Some((_, leg))) => Some((driver, leg)),
            (Some(driver), None) => Some((driver, nearest_leg(route, plan).clone())),
            (None, _) => None,
        };
    }

    /// For one cycle, follows the safety driver, or else the latest trajectory that has reached the controller.
    pub(crate) fn drive(&mut self, bicycle: &mut Bicycle, time: f64, plan: &Plan) {
        self.receive(time, &plan.trajectory);
        let Some((planned_at, trajectory)) = self.trajectories.front() else { return };
        let state = bicycle.state;
        let driver = self.takeover.as_ref().map(|(driver, _)| driver);
        let gear = if driver.is_some() { Gear::Forward } else { trajectory.gear };
        bicycle.shift(gear);
        let mut acceleration =
            driver.and_then(|driver| driver.acceleration(&state)).unwrap_or_else(|| {
                controller::acceleration(trajectory, time - planned_at, &state, &self.flaws)
            });
        if bicycle.gear != gear {
            acceleration = acceleration.min(-WRONG_GEAR_BRAKING);
        }
        for _ in 0..SUBSTEPS {
            let curvature = match &self.takeover {
                Some((driver, leg)) => {
                    driver.curvature(leg.reference_line(), plan.station, &bicycle.state)
                }
                None => controller::curvature(trajectory, &bicycle.state, &self.flaws),
            };
            bicycle.drive(curvature, acceleration, CYCLE_TIME / SUBSTEPS as f64);
        }
    }

    /// Queues `trajectory`, and drops those before the latest whose latency is over.
    fn receive(&mut self, time: f64, trajectory: &Trajectory) {
        self.trajectories.push_back((time, trajectory.clone()));
        let due = time + CYCLE_TIME / 2.0;
        let arrived =
            self.trajectories.iter().filter(|(sent, _)| sent + self.flaws.latency <= due).count();
        self.trajectories.drain(..arrived.saturating_sub(1));
    }
}

fn nearest_leg<'a>(route: &'a Route, plan: &Plan) -> &'a Route {
    let position = plan.state.pose.position();
    let offset =
        |leg: &Route| leg.reference_line().project_near(position, plan.station).offset.abs();
    route.legs().iter().min_by(|a, b| offset(a).total_cmp(&offset(b))).unwrap_or(route)
}
