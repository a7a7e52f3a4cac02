//! The estimate of what is left, which is worked out in more detail once a search turns out to need that.

use path_core::Point;

use crate::curves::arc::{Frame, wrapped};
use crate::space::Space;
use crate::space::flood::{Flood, Grid};

/// A flood makes a straight way up to this many times as long.
const DIRECT: f64 = 1.1;

#[derive(Debug, Clone)]
pub(super) struct Guide {
    grid: Grid,
    /// The body's centre at the start and at the goal.
    ends: [Point; 2],
    /// Towards the goal, and then towards the start.
    floods: Vec<Flood>,
}

pub(super) enum Progress {
    Working,
    Ready,
    NoWay,
}

impl Guide {
    pub(super) fn new(space: &Space, ends: [Frame; 2], margin: f64, cells_a_radius: f64) -> Self {
        let ends = ends.map(|end| end.global(space.body.centre()));
        Self { grid: Grid::new(space, ends, margin, cells_a_radius), ends, floods: Vec::new() }
    }

    pub(super) fn step(&mut self) -> Progress {
        if self.grid.step() {
            return Progress::Working;
        }
        if let Some(flood) = self.floods.last_mut() {
            if flood.step(&self.grid) {
                return Progress::Working;
            }
            if !flood.has_arrived() {
                return Progress::NoWay;
            }
        }
        let side = self.floods.len();
        if side == 2 {
            return Progress::Ready;
        }
        self.floods.push(Flood::new(&self.grid, self.ends[1 - side], self.ends[side]));
        Progress::Working
    }

    /// Whether the way from `frame` to the other end is about as short as if nothing were in it.
    pub(super) fn is_direct(&self, side: usize, frame: &Frame, space: &Space) -> bool {
        let centre = frame.global(space.body.centre());
        self.floods[side].distance(&self.grid, centre)
            <= DIRECT * (self.ends[1 - side] - centre).norm() + space.body.length()
    }
}

/// The metres from `frame` to `target`, for the tree on `side`: 0 from the start, and 1 from the goal.
pub(super) fn estimate(
    guide: Option<&Guide>,
    side: usize,
    frame: &Frame,
    target: &Frame,
    space: &Space,
) -> f64 {
    let straight = (target.position - frame.position).norm();
    let distance = guide.map_or(straight, |guide| {
        guide.floods[side].distance(&guide.grid, frame.global(space.body.centre()))
    });
    let turning = wrapped(target.yaw - frame.yaw).abs() / space.max_curvature;
    distance.max(straight).hypot(turning)
}
