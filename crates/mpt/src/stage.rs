//! One cycle, from the input to the output and the memory.

use std::cell::RefCell;

use banded_qp::{Problem, Report};
use path_core::check::Validate;
use path_core::internal::BodyGauge;
use path_core::{Delays, MAX_PATH_LENGTH, Pose, Projection, Stop, Vehicle};

use crate::curve::cache::ClearanceCache;
use crate::curve::clearances::ROAD_RESERVE;
use crate::curve::grid::{Grid, UNDER_VEHICLE};
use crate::curve::measure::Scene;
use crate::objects::cutouts::{Chooser, Cutout};
use crate::objects::swerve;
use crate::qp::optimise::Candidate;
use crate::qp::solve::{Effort, Optimiser};
use crate::recovery::decide::{Decision, decide};
use crate::recovery::memory::{Memory, Optimised};
use crate::recovery::restart::Restart;
use crate::recovery::retry::Retry;
use crate::recovery::start::Start;
use crate::recovery::stop::stop_for;
use crate::{Error, Input, Output, Params, Trigger};

/// Metres of path beyond the horizon, over which the result joins the path.
const PATH_RESERVE: f64 = 20.0;

/// The MPT stage. It remembers its last trajectory, which the next one starts with.
///
/// ```
/// use mpt::path_core::{Bounds, Path, Point, Pose, Vehicle, VehicleState};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(500.0, 0.0)])?;
/// let bounds = Bounds::around(&path, 2.0, 2.0)?;
/// let mut mpt = mpt::Mpt::new(Vehicle::default(), Default::default())?;
///
/// // From half a metre beside the path, following each result for a metre.
/// let mut state = VehicleState::new(Pose::new(5.0, 0.5, 0.0), 10.0);
/// for cycle in 0..80 {
///     let station = 5.0 + f64::from(cycle);
///     let ahead = path.ahead_of(station, mpt.path_length(0.0))?;
///     let output = mpt.plan(&mpt::Input::new(0.1 * f64::from(cycle), state, &ahead, &bounds))?;
///     state.pose = output.path.at(station + 1.0).pose();
/// }
/// assert!(state.pose.y.abs() < 0.05);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mpt {
    vehicle: Vehicle,
    params: Params,
    delays: Delays,
    gauge: BodyGauge,
    optimiser: Optimiser,
    memory: Option<Memory>,
    retry: Retry,
    cache: ClearanceCache,
    /// The time and the vehicle's station in the last cycle.
    last: Option<(f64, f64)>,
}

impl Mpt {
    /// A stage with no memory.
    ///
    /// # Errors
    /// If a parameter or a dimension is out of range.
    pub fn new(vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        let optimiser = Optimiser::new(params.solver);
        Ok(Self {
            delays: Delays::new(0.0, params.fixed_time)?,
            gauge: BodyGauge::new(&vehicle)?,
            vehicle,
            params,
            optimiser,
            memory: None,
            retry: Retry::default(),
            cache: ClearanceCache::default(),
            last: None,
        })
    }

    /// Plans one cycle. A road that is too narrow or too sharp is not an error: the path then has
    /// a stop.
    ///
    /// # Errors
    /// If the time runs backwards, the state or an object is malformed, or the vehicle is over 50 m
    /// from the path. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        self.plan_from_speed(input, input.state.speed)
    }

    /// The objects are chosen for a vehicle at `speed`.
    pub(crate) fn plan_from_speed(
        &mut self,
        input: &Input<'_>,
        speed: f64,
    ) -> Result<Output, Error> {
        input.validate(self.last.map(|(time, _)| time))?;
        let place = input.locate(self.last.map(|(_, station)| station))?;
        let grid = self.grid(input, place);
        let start = self.start(input, &grid, place);
        let cutouts = self.choose_objects(input, &grid, &start, speed);
        let (decision, solves) = self.optimise(input, &grid, place, &start, &cutouts);
        self.finish(input, grid, decision, start.memory, cutouts, solves)
    }

    /// Forgets the last trajectory and the time, so that the next cycle starts from the vehicle's pose.
    pub fn reset(&mut self) {
        self.memory = None;
        self.last = None;
        self.retry = Retry::default();
        self.cache = ClearanceCache::default();
        self.optimiser.solver.reset();
    }

    /// Whether a vehicle at `pose`, and roughly at `station`, has left the last trajectory. The next
    /// one then starts at that pose, and so should what the earlier stages plan.
    pub fn has_strayed(&self, pose: Pose, station: f64) -> bool {
        self.memory
            .as_ref()
            .is_some_and(|memory| memory.is_left(pose, station, &self.params.replan))
    }

    /// Plans with `params` from the next cycle on. The last trajectory stays, unless its spacing changes.
    ///
    /// # Errors
    /// If a parameter is out of range. The stage is then as it was.
    pub fn set_params(&mut self, params: Params) -> Result<(), Error> {
        if params != self.params {
            let fresh = Self::new(self.vehicle, params)?;
            let is_on_grid = fresh.params.delta_arc_length == self.params.delta_arc_length;
            let memory = if is_on_grid { self.memory.take() } else { None };
            *self = Self { memory, last: self.last, ..fresh };
        }
        Ok(())
    }

    /// How many metres of path to give it, for its own horizon and for a later stage that looks
    /// `look_ahead` metres ahead.
    pub fn path_length(&self, look_ahead: f64) -> f64 {
        look_ahead
            .max(self.params.num_points as f64 * self.params.delta_arc_length)
            .min(MAX_PATH_LENGTH / 2.0)
            + PATH_RESERVE
    }

    /// The last quadratic program.
    pub fn problem(&self) -> &Problem {
        &self.optimiser.problem
    }

    fn grid(&self, input: &Input<'_>, place: Projection) -> Grid {
        let position = input.state.pose.position();
        Grid::new(input.path, position, place.station, self.vehicle.max_curvature(), &self.params)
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
            let steered =
                input.state.steering_angle.map(|angle| angle.tan() / self.vehicle.wheel_base);
            return Start::from_pose(
                input,
                grid,
                place,
                &self.vehicle,
                steered.unwrap_or(grid.curvature()),
                trigger,
            );
        };
        self.optimiser.solver.shift(moved_on.max(0) as usize);
        let length = self.delays.fixed_length(input.state.speed, input.is_emergency);
        let length = length.max(self.params.min_fixed_length);
        let fixed = (grid
            .knot_from((grid.vehicle + length).min(memory.valid_until - self.params.stop_margin))
            + 2)
        .min(control.len())
        .min(grid.horizon + 2)
        .max(UNDER_VEHICLE);
        let changed = memory.has_path_changed(grid, replan).then_some(Trigger::PathChanged);
        let trigger = changed.or_else(|| memory.is_due(input.time, grid.vehicle, replan));
        let horizon = grid.horizon;
        Start { course: grid.joined(control), fixed, horizon, memory: Some(memory), trigger }
    }

    fn choose_objects(
        &self,
        input: &Input<'_>,
        grid: &Grid,
        start: &Start,
        speed: f64,
    ) -> Vec<Cutout> {
        let vehicle = &self.vehicle;
        let gauge = &self.gauge;
        let params = &self.params;
        let course = &start.course;
        let free = course.station(start.fixed - 2)..course.station(grid.horizon);

        let previous = start.memory.as_ref().map_or(&[][..], |memory| &memory.cutouts);
        Chooser { input, vehicle, gauge, params, free, speed, course, previous }
            .choose(grid.vehicle)
    }

    /// The best curve from `start`, or from another start if that fails at once.
    fn optimise(
        &mut self,
        input: &Input<'_>,
        grid: &Grid,
        place: Projection,
        start: &Start,
        cutouts: &[Cutout],
    ) -> (Decision, Vec<Report>) {
        let Self { vehicle, params, gauge, optimiser, retry, cache, .. } = self;
        let carried =
            std::mem::take(cache).carried_over(gauge, input.bounds, cutouts, grid.spacing);
        let measured = RefCell::new(carried);
        let scene = &Scene {
            grid,
            bounds: input.bounds,
            cutouts,
            vehicle,
            max_curvature: vehicle.max_curvature(),
            gauge,
            params,
            road_clearance: (params.soft_clearance_from_road + input.localisation_error)
                .max(ROAD_RESERVE),
            shortfall: start.memory.as_ref().map(|memory| memory.shortfall).unwrap_or_default(),
            violation: start.memory.as_ref().and_then(|memory| memory.violation),
            cache: &measured,
        };
        let mut effort = Effort::default();
        let first = decide(optimiser, scene, input, start, &mut effort);
        let best =
            Restart { scene, input, start, place }.improve(first, optimiser, retry, &mut effort);
        *cache = measured.into_inner();
        (best, effort.solves)
    }

    fn finish(
        &mut self,
        input: &Input<'_>,
        grid: Grid,
        decision: Decision,
        memory: Option<Memory>,
        cutouts: Vec<Cutout>,
        solves: Vec<Report>,
    ) -> Result<Output, Error> {
        let Decision { chosen, unfinished, shortfall, violation, trigger, turns_wheels } = decision;
        let valid_until = chosen.valid_until();
        let Candidate { curve, clearances, failure, source } = chosen;
        let mut path = input.path.reshaped(curve.sample(grid.start()..grid.end))?;
        if let Some(failure) = failure {
            path.add_stop(stop_for(failure, &clearances, &grid, &self.vehicle, &self.params))?;
        }
        if turns_wheels {
            path.add_stop(Stop::new(grid.vehicle, path_core::StopReason::DrivableArea))?;
        }
        if grid.vehicle >= input.path.end() && path.goal().is_none() {
            path.add_stop(Stop::new(input.path.end(), path_core::StopReason::Goal))?;
        }
        let drivable = &clearances.knots[..grid.knot_from(valid_until).min(clearances.knots.len())];
        let jerk = self.params.objects.max_lateral_jerk;
        for limit in swerve::limits(drivable, &grid, &cutouts, jerk) {
            path.add_limit(limit)?;
        }
        let mut passed: Vec<_> = cutouts.iter().map(|cutout| cutout.id).collect();
        passed.dedup();
        self.last = Some((input.time, grid.vehicle));
        let checked_until = curve.station(clearances.knots.len() - 1);
        let misuse = input.misuse(grid.vehicle..checked_until);
        let optimised = match memory {
            Some(memory) if trigger.is_none() => memory.optimised,
            _ => Optimised { time: input.time, grid, clearances: clearances.clone() },
        };
        self.memory = Some(Memory {
            curve,
            checked_until,
            valid_until,
            unfinished,
            cutouts,
            shortfall,
            violation,
            optimised,
        });
        Ok(Output {
            path,
            optimised_until: checked_until,
            source,
            trigger,
            failure,
            passed,
            solves,
            misuse,
            clearances,
        })
    }
}
