//! The vehicle's own pose from cycle to cycle: outliers, jumps and a clock that sticks.

use std::f64::consts::{PI, TAU};

use path_core::check::check_time;
use path_core::{Error, Pose, VehicleState};

/// A vehicle that has moved this many metres more than its speed explains has jumped.
const JUMP: f64 = 10.0;
/// A pose this far from where the last one leads may be an outlier, in metres and in radians.
const POSITION_ERROR: f64 = 0.4;
const YAW_ERROR: f64 = 0.15;
/// The last pose is carried on for this many seconds at most.
const LONGEST_GAP: f64 = 0.25;
/// It is trusted over a new one if this many in a row have each followed from the one before.
const STEADY_POSES: u32 = 2;
/// The calls at one time through which a pose may drive on.
const MOST_CALLS: u32 = 4;
/// A pose has driven on once it is this many metres ahead of the last.
const ADVANCE: f64 = 0.01;

/// What a cycle is planned from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// The given state. In place of an outlier, it has the pose that the last one leads to.
    pub state: VehicleState,
    /// The most metres that the vehicle can have come since the last cycle, short of a jump.
    pub reach: f64,
    /// Whether it has come further than that, or this is the first cycle.
    pub has_jumped: bool,
}

/// Rides out a single outlier among the vehicle's poses. A second one in a row is a correction, and
/// is followed, as a jump of over 10 m is at once.
///
/// ```
/// use tracking::PoseFilter;
/// use tracking::path_core::{Pose, VehicleState};
///
/// let mut filter = PoseFilter::default();
/// let mut offsets = Vec::new();
/// for (cycle, y) in [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (3.0, 1.0), (4.0, 1.0)] {
///     let state = VehicleState::new(Pose::new(cycle, y, 0.0), 10.0);
///     offsets.push(filter.plan(0.1 * cycle, state)?.state.pose.y);
/// }
/// assert_eq!(offsets, [0.0, 0.0, 0.0, 0.0, 1.0]);
/// # Ok::<(), tracking::path_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default)]
pub struct PoseFilter {
    last: Option<Last>,
}

#[derive(Debug, Clone, Copy)]
struct Last {
    time: f64,
    state: VehicleState,
    /// In rad/s.
    yaw_rate: f64,
    /// How many poses in a row have each followed from the one before.
    steady_poses: u32,
    /// The calls at `time` through which the pose has driven on.
    calls: u32,
}

impl PoseFilter {
    /// Takes in the vehicle's state at `time`, in seconds.
    ///
    /// # Errors
    /// If the state is malformed, the time runs backwards, or this is the fifth call at one time
    /// through which the pose drives on. The filter is then as it was.
    pub fn plan(&mut self, time: f64, state: VehicleState) -> Result<Fix, Error> {
        check_time(time, self.last.map(|last| last.time))?;
        state.validate()?;
        let mut next = Last { time, state, yaw_rate: 0.0, steady_poses: 0, calls: 1 };
        let Some(last) = self.last else {
            self.last = Some(next);
            return Ok(Fix { state, reach: f64::INFINITY, has_jumped: true });
        };
        let elapsed = time - last.time;
        let moved = state.pose.position() - last.state.pose.position();
        let reach = state.speed.max(last.state.speed) * elapsed + JUMP;
        let has_jumped = moved.norm() > reach;
        if elapsed == 0.0 && moved.dot(&last.state.pose.direction()) > ADVANCE {
            // A refused call is not remembered, so those after it look ever more like a jump.
            if last.calls >= MOST_CALLS {
                return Err(Error::clock_stuck(time));
            }
            if !has_jumped && !state.is_standing() {
                next.calls = last.calls + 1;
            }
        } else if !has_jumped && elapsed > 0.0 && elapsed <= LONGEST_GAP {
            last.carry_on(&mut next);
        }
        self.last = Some(next);
        Ok(Fix { state: next.state, reach, has_jumped })
    }

    /// Forgets the last pose and the time.
    pub fn reset(&mut self) {
        self.last = None;
    }
}

impl Last {
    /// Counts `next` as steady if it follows from this, and otherwise replaces its pose if this is steady.
    fn carry_on(&self, next: &mut Self) {
        let elapsed = next.time - self.time;
        let Pose { x, y, yaw, .. } = self.state.pose;
        let distance = self.state.speed.midpoint(next.state.speed) * elapsed;
        let turned_by = |turn: f64| {
            let (sin, cos) = (yaw + turn / 2.0).sin_cos();
            Pose::new(x + distance * cos, y + distance * sin, wrapped(yaw + turn))
        };
        let turn = wrapped(next.state.pose.yaw - yaw);
        let error = (turned_by(turn).position() - next.state.pose.position()).norm();
        if error <= POSITION_ERROR && (turn - self.yaw_rate * elapsed).abs() <= YAW_ERROR {
            next.yaw_rate = turn / elapsed;
            next.steady_poses = self.steady_poses.saturating_add(1);
        } else if self.steady_poses >= STEADY_POSES {
            next.yaw_rate = self.yaw_rate;
            next.state.pose = turned_by(self.yaw_rate * elapsed);
        }
    }
}

fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}
