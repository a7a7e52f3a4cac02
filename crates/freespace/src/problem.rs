//! What is asked.

use path_core::check::check_range;
use path_core::{Point, Pose, Vehicle};

/// The most corners of all polygons together.
pub const MAX_CORNERS: usize = 100_000;
/// Everything lies within this many metres of the start, along each axis.
pub const MAX_EXTENT: f64 = 1e4;
/// The start lies within this many metres of the origin, where a coordinate still holds a tenth of a millimetre.
const MAX_PLACE: f64 = 1e11;
const MAX_YAW: f64 = 1e6;

path_core::parameters! {
    /// How closely, and for how long, to search.
    pub struct Params {
        /// The metres to keep around the body, where that costs no long detour or many cusps.
        margin: f64 = 0.1, (0.0..=5.0);
        /// The metres to keep around it in any case. They count in place of `margin` if they are more.
        min_margin: f64 = 0.002, (0.001..=5.0);
        /// A leg is shorter than this many metres only where nothing else is found.
        min_leg_length: f64 = 0.2, (0.0..=10.0);
        /// The search gives up after this many steps, of some microseconds each.
        max_steps: usize = 150_000, (1.0..=2e6);
    }
}

/// A malformed problem or parameter.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, a dimension or a pose is out of range.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The obstacle with this index has no corner, or one that is not finite or beyond [`MAX_EXTENT`].
    #[error(
        "obstacle {0}, counted from 0, needs corners that are finite and within {MAX_EXTENT} m of the start"
    )]
    Obstacle(usize),
    /// The area has under three corners, or one that is not finite or beyond [`MAX_EXTENT`].
    #[error(
        "the area needs three corners or more that are finite and within {MAX_EXTENT} m of the start"
    )]
    Area,
    /// The polygons have this many corners, which is over [`MAX_CORNERS`].
    #[error("there are {0} corners, and the limit is {MAX_CORNERS}")]
    TooManyCorners(usize),
}

/// A vehicle, two poses of its rear axle, and what is in the way. Polygons run either way round,
/// and may be concave or overlap.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// Its body and its steering limit.
    pub vehicle: Vehicle,
    /// Where it is.
    pub start: Pose,
    /// Where it is to stand.
    pub goal: Pose,
    /// What the body must not touch. One of two corners is a thin wall.
    pub obstacles: Vec<Vec<Point>>,
    /// What the whole body stays in.
    pub area: Option<Vec<Point>>,
}

impl Problem {
    /// One on open ground.
    pub fn new(vehicle: Vehicle, start: Pose, goal: Pose) -> Self {
        Self { vehicle, start, goal, obstacles: Vec::new(), area: None }
    }

    /// The same, among `obstacles`.
    #[must_use]
    pub fn with_obstacles(self, obstacles: Vec<Vec<Point>>) -> Self {
        Self { obstacles, ..self }
    }

    /// The same, within `area`.
    #[must_use]
    pub fn within(self, area: Vec<Point>) -> Self {
        Self { area: Some(area), ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let Self { start, goal, .. } = self;
        self.vehicle.validate()?;
        check_range("start.x", start.x, -MAX_PLACE..=MAX_PLACE)?;
        check_range("start.y", start.y, -MAX_PLACE..=MAX_PLACE)?;
        check_range("start.yaw", start.yaw, -MAX_YAW..=MAX_YAW)?;
        check_range("goal.x", goal.x, start.x - MAX_EXTENT..=start.x + MAX_EXTENT)?;
        check_range("goal.y", goal.y, start.y - MAX_EXTENT..=start.y + MAX_EXTENT)?;
        check_range("goal.yaw", goal.yaw, -MAX_YAW..=MAX_YAW)?;
        let corners = self.obstacles.iter().chain(&self.area).map(Vec::len).sum();
        if corners > MAX_CORNERS {
            return Err(Error::TooManyCorners(corners));
        }
        let is_near = |corner: &Point| {
            (corner - start.position()).iter().all(|metres| metres.abs() <= MAX_EXTENT)
        };
        if let Some(index) =
            self.obstacles.iter().position(|ring| ring.is_empty() || !ring.iter().all(is_near))
        {
            return Err(Error::Obstacle(index));
        }
        if self.area.as_ref().is_some_and(|ring| ring.len() < 3 || !ring.iter().all(is_near)) {
            return Err(Error::Area);
        }
        Ok(())
    }
}
