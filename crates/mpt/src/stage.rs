//! One cycle: what stays fixed, whether to optimise, and which checked curve leaves.

use banded_qp::{Problem, Report, Solver};
use path_core::internal::{BodyGauge, Validate};
use path_core::{Point, Projection, Stop, Vehicle};

use crate::check::Grace;
use crate::cutouts::{Choice, Chooser};
use crate::formulate::STEERING_SHARE;
use crate::grid::{Grid, UNDER_VEHICLE};
use crate::measure::{Clearances, Scene};
use crate::memory::{Memory, Optimised, on_grid};
use crate::optimise::{Candidate, Optimiser};
use crate::spline::Spline;
use crate::{Error, Input, Output, Params, Source, Trigger};

/// A fallback has to stay valid this much further, in metres, to be taken over the new result.
const FALLBACK_GAIN: f64 = 0.02;

/// The MPT stage. It remembers its last trajectory, which the next one starts with.
#[derive(Debug, Clone)]
pub struct Mpt {
    vehicle: Vehicle,
    params: Params,
    gauge: BodyGauge,
    optimiser: Optimiser,
    memory: Option<Memory>,
    /// The time and the vehicle's station in the last cycle.
    last: Option<(f64, f64)>,
}

/// What a cycle builds on.
struct Start {
    /// The last output, or without one a curve from the vehicle's pose into the path.
    course: Spline,
    /// How many of its control points stay.
    fixed: usize,
    memory: Option<Memory>,
    trigger: Option<Trigger>,
}

/// What a cycle ends with.
struct Decision {
    chosen: Candidate,
    unfinished: Option<(Spline, f64)>,
    grace: Option<Grace>,
    trigger: Option<Trigger>,
}

impl Mpt {
    /// A stage with no memory.
    pub fn new(vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        let optimiser = Optimiser {
            problem: Problem::default(),
            solver: Solver::new(params.solver),
            receive: |_| {},
        };
        Ok(Self {
            gauge: BodyGauge::new(&vehicle)?,
            vehicle,
            params,
            optimiser,
            memory: None,
            last: None,
        })
    }

    /// Plans one cycle. A road that is too narrow or too sharp is not an error: the path then has
    /// a stop. After an error the stage is as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.last.map(|last| last.0))?;
        let place = input.locate(self.last.map(|last| last.1))?;
        let grid = Grid::new(input.path, place.station, &self.params);
        let start = self.start(input, &grid, place);
        let choice = self.choose_objects(input, &grid, &start);
        let mut solves = Vec::new();
        let Self { vehicle, params, gauge, optimiser, .. } = self;
        let scene = Scene {
            grid: &grid,
            bounds: input.bounds,
            cutouts: &choice.cutouts,
            vehicle,
            gauge,
            params,
            grace: None,
        };
        let mut decision = decide(optimiser, &scene, input, &start, &mut solves);
        if start.is_spoilt_by(&decision.chosen) {
            let afresh = Start::from_pose(input, &grid, place, vehicle, Trigger::SceneChanged);
            let other = decide(optimiser, &scene, input, &afresh, &mut solves);
            decision = if other.chosen.valid_until() > decision.chosen.valid_until() + grid.spacing
            {
                other
            } else {
                decision
            };
        }
        self.finish(input, grid, decision, start.memory, choice, solves)
    }

    /// Forgets the last trajectory and the time, so that the next cycle starts from the vehicle's pose.
    pub fn reset(&mut self) {
        (self.memory, self.last) = (None, None);
        self.optimiser.solver.reset();
    }

    /// The last quadratic program.
    pub fn problem(&self) -> &Problem {
        &self.optimiser.problem
    }

    fn start(&mut self, input: &Input<'_>, grid: &Grid, place: Projection) -> Start {
        let replan = &self.params.replan;
        let trigger = if self.memory.is_some() { Trigger::Strayed } else { Trigger::First };
        let moved_on = self.memory.as_ref().map_or(0, |memory| grid.first - memory.curve.first);
        let memory = self
            .memory
            .take()
            .and_then(|memory| memory.following(input.state.pose, grid.vehicle, replan));
        let Some((control, memory)) =
            memory.and_then(|memory| Some((memory.control(grid)?, memory)))
        else {
            self.optimiser.solver.reset();
            return Start::from_pose(input, grid, place, &self.vehicle, trigger);
        };
        self.optimiser.solver.shift(moved_on.max(0) as usize);
        let length = self.params.min_fixed_length.max(self.params.fixed_time * input.state.speed);
        let fixed = (grid.knot_from(grid.vehicle + length) + 2)
            .min(control.len())
            .min(grid.horizon + 2)
            .max(UNDER_VEHICLE);
        let changed = memory.has_path_changed(grid, replan).then_some(Trigger::PathChanged);
        let trigger = changed.or_else(|| memory.is_due(input.time, grid.vehicle, replan));
        Start { course: grid.joined(control), fixed, memory: Some(memory), trigger }
    }

    fn choose_objects(&self, input: &Input<'_>, grid: &Grid, start: &Start) -> Choice {
        let (vehicle, gauge, params, course) =
            (&self.vehicle, &self.gauge, &self.params, &start.course);
        let free = course.station(start.fixed - 2)..course.station(grid.horizon);
        let none = Choice::default();
        let previous = start.memory.as_ref().map_or(&none, |memory| &memory.choice);
        Chooser { input, vehicle, gauge, params, free, course, previous }.choose(grid.vehicle)
    }

    fn finish(
        &mut self,
        input: &Input<'_>,
        grid: Grid,
        decision: Decision,
        memory: Option<Memory>,
        choice: Choice,
        solves: Vec<Report>,
    ) -> Result<Output, Error> {
        let Decision { chosen, unfinished, grace, trigger } = decision;
        let valid_until = chosen.valid_until();
        let Candidate { curve, clearances, failure, source } = chosen;
        let mut path = input.path.reshaped(curve.sample(grid.start()..grid.end))?;
        if let Some(failure) = failure {
            path.add_stop(Stop::new(
                failure.station - self.params.stop_margin,
                failure.stop_reason(),
            ))?;
        }
        if grid.vehicle >= input.path.end() && path.goal().is_none() {
            path.add_stop(Stop::new(input.path.end(), path_core::StopReason::Goal))?;
        }
        let mut passed: Vec<_> = choice.cutouts.iter().map(|cutout| cutout.id).collect();
        passed.dedup();
        self.last = Some((input.time, grid.vehicle));
        let checked_until = curve.station(clearances.stations.len() - 1);
        let optimised = memory
            .filter(|_| trigger.is_none())
            .map(|memory| memory.optimised)
            .unwrap_or_else(|| {
                let is_needed = self.params.replan.max_delta_time_sec > 0.0;
                Optimised {
                    time: input.time,
                    grid,
                    clearances: if is_needed { clearances.clone() } else { Clearances::default() },
                }
            });
        self.memory = Some(Memory {
            curve,
            checked_until,
            valid_until,
            unfinished,
            choice,
            grace,
            optimised,
        });
        Ok(Output { path, source, trigger, failure, passed, solves, clearances })
    }
}

/// Reuses, optimises or falls back.
fn decide(
    optimiser: &mut Optimiser,
    scene: &Scene<'_>,
    input: &Input<'_>,
    start: &Start,
    solves: &mut Vec<Report>,
) -> Decision {
    let grid = scene.grid;
    let grace = start
        .memory
        .as_ref()
        .map_or_else(|| scene.grace(&start.course.at(grid.vehicle)), |memory| memory.grace);
    let scene = &Scene { grace, ..*scene };
    let checked =
        |curve: Spline, source: Source| Candidate::new(scene, curve, grid.horizon, source);
    if let (None, Some(memory)) = (start.trigger, &start.memory) {
        let chosen = checked(start.course.clone(), Source::Reused);
        if !memory.has_scene_changed(&chosen, scene.cutouts) {
            return Decision { chosen, unfinished: None, grace, trigger: None };
        }
    }
    let trigger = start.trigger.or(Some(Trigger::SceneChanged));
    let (guess, horizon) = start.guess(grid);
    let outcome =
        optimiser.run(scene, guess, start.fixed, horizon, input.state.speed.max(0.0), solves);
    let unfinished =
        outcome.unfinished.map(|(curve, horizon)| (curve, grid.points[horizon].station));
    let input_path = || checked(grid.joined(start.fixed_control()), Source::InputPath);
    let previous =
        || start.memory.is_some().then(|| checked(start.course.clone(), Source::Previous));
    let mut chosen = outcome.best.or_else(previous).unwrap_or_else(input_path);
    for fallback in [&previous as &dyn Fn() -> Option<Candidate>, &|| Some(input_path())] {
        if let Some(other) = chosen.failure.and_then(|_| fallback()) {
            chosen = if other.valid_until() > chosen.valid_until() + FALLBACK_GAIN {
                other
            } else {
                chosen
            };
        }
    }
    Decision { unfinished: unfinished.filter(|_| chosen.failure.is_some()), chosen, grace, trigger }
}

impl Start {
    fn from_pose(
        input: &Input<'_>,
        grid: &Grid,
        place: Projection,
        vehicle: &Vehicle,
        trigger: Trigger,
    ) -> Self {
        // Short of the planned limit, because the spline bends a little more than its arc.
        let control = grid.under_vehicle(
            &input.state,
            place,
            STEERING_SHARE.powi(4) * vehicle.max_curvature(),
        );
        Self {
            course: grid.joined(control),
            fixed: UNDER_VEHICLE,
            memory: None,
            trigger: Some(trigger),
        }
    }

    fn fixed_control(&self) -> Vec<Point> {
        let mut control = Vec::with_capacity(self.course.control.len());
        control.extend_from_slice(&self.course.control[..self.fixed]);
        control
    }

    /// The curve to linearise about first, and the horizon to start with.
    fn guess(&self, grid: &Grid) -> (Spline, usize) {
        let Some(memory) =
            self.memory.as_ref().filter(|_| self.trigger != Some(Trigger::PathChanged))
        else {
            return (grid.joined(self.fixed_control()), grid.horizon);
        };
        let resumed = memory
            .unfinished
            .as_ref()
            .map(|(curve, until)| (on_grid(curve, grid, *until), grid.knot_from(*until)));
        let resumed = resumed
            .filter(|(control, _)| control.len() >= self.fixed)
            .map(|(control, horizon)| (grid.joined(control), horizon));
        let (like, horizon) = resumed
            .as_ref()
            .map_or((&self.course, grid.horizon), |(curve, horizon)| (curve, *horizon));
        // A horizon that was not cut moves on with the vehicle.
        let was_cut = grid.points[horizon.min(grid.horizon)].station
            < memory.optimised.grid.points[memory.optimised.grid.horizon].station;
        let horizon =
            if was_cut { horizon.max(self.fixed).min(grid.horizon) } else { grid.horizon };
        (grid.joined_to(self.fixed_control(), |k| grid.offset(k, like.control[k])), horizon)
    }

    /// Whether the fixed stretch, which passed the last check, fails now.
    fn is_spoilt_by(&self, result: &Candidate) -> bool {
        let end = self.course.station(self.fixed);
        self.memory.as_ref().is_some_and(|memory| {
            result.valid_until() < end.min(memory.valid_until - self.course.spacing)
        })
    }
}

#[cfg(test)]
mod tests {
    use path_core::{Bounds, Path, Pose, VehicleState};

    use super::*;

    #[test]
    fn a_wild_result_never_leaves_and_the_next_cycle_recovers() {
        let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(150.0, 0.0)]).unwrap();
        let bounds = Bounds::around(&path, 1.75, 1.75).unwrap();
        let input = |time| {
            Input::new(time, VehicleState::new(Pose::new(5.0, 0.3, 0.0), 5.0), &path, &bounds)
        };
        let spoilers: [crate::optimise::Receive; 5] = [
            |x| x.fill(f64::NAN),
            |x| x[50] = f64::INFINITY,
            |x| x.fill(1e9),
            |x| x[20..].iter_mut().step_by(2).for_each(|x| *x = 3.0),
            |x| x[10..].iter_mut().enumerate().for_each(|(k, x)| *x = 0.01 * (k * k) as f64),
        ];
        for spoil in spoilers {
            for is_first in [true, false] {
                let mut mpt = Mpt::new(Vehicle::default(), Params::default()).unwrap();
                let mut undisturbed = mpt.clone();
                if !is_first {
                    mpt.plan(&input(0.0)).unwrap();
                }
                mpt.optimiser.receive = spoil;
                let spoilt = mpt.plan(&input(0.1)).unwrap();
                assert_eq!(
                    spoilt.source,
                    if is_first { Source::InputPath } else { Source::Previous }
                );
                assert!(spoilt.path.points().iter().all(|point| point.position.y.abs() < 0.31));

                mpt.optimiser.receive = |_| {};
                let (next, expected) =
                    (mpt.plan(&input(0.2)).unwrap(), undisturbed.plan(&input(0.2)).unwrap());
                assert_eq!((next.source, next.failure), (Source::Optimized, None));
                assert!(
                    (next.path.at(40.0).position - expected.path.at(40.0).position).norm() < 1e-3
                );
            }
        }
    }
}
