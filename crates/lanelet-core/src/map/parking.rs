//! Parking lots and their spaces.

use path_core::check::{check_point, check_range};
use path_core::internal::distance_to_polyline;
use path_core::{Point, Pose, Vector, Vehicle};

use crate::{Error, Id, Map};

/// Ground that a vehicle may cross in any direction.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ParkingLot {
    /// Its id.
    pub id: Id,
    /// Its corners, wound either way.
    pub points: Vec<Point>,
}

/// A bay, by its middle line.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ParkingSpace {
    /// Its id.
    pub id: Id,
    /// The ends of that line. A vehicle in it faces from the first to the second.
    pub ends: [Point; 2],
    /// In metres.
    pub width: f64,
}

impl ParkingLot {
    /// A lot from its parts.
    pub fn new(id: Id, points: Vec<Point>) -> Self {
        Self { id, points }
    }

    /// Checks it.
    ///
    /// # Errors
    /// If it has under three corners, or one that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let cause = match self.points.len() {
            count @ ..3 => Some(path_core::Error::TooFewPoints(count)),
            _ => self
                .points
                .iter()
                .enumerate()
                .find_map(|(index, &point)| check_point(index, point).err()),
        };
        cause.map_or(Ok(()), |cause| Err(Error::BadElement { id: self.id, cause }))
    }

    /// The metres from `point` to it: zero inside.
    pub fn distance_to(&self, point: Point) -> f64 {
        let mut is_inside = false;
        let mut distance = f64::INFINITY;
        for (&from, &to) in self.points.iter().zip(self.points.iter().cycle().skip(1)) {
            is_inside ^= (from.y <= point.y) != (to.y <= point.y)
                && ((to - from).perp(&(point - from)) > 0.0) == (to.y > from.y);
            distance = distance.min(distance_to_polyline(&[from, to], point));
        }
        if is_inside { 0.0 } else { distance }
    }
}

impl ParkingSpace {
    /// A space from its parts.
    pub fn new(id: Id, ends: [Point; 2], width: f64) -> Self {
        Self { id, ends, width }
    }

    /// Checks it.
    ///
    /// # Errors
    /// If an end is out of range, or its length or its width is not from 0.1 to 100 m.
    pub fn validate(&self) -> Result<(), Error> {
        let [from, to] = self.ends;
        check_point(0, from)
            .and(check_range("length", (to - from).norm(), 0.1..=100.0))
            .and(check_range("width", self.width, 0.1..=100.0))
            .map_err(|cause| Error::BadElement { id: self.id, cause })
    }

    /// The pose that has the body of `vehicle` in the middle of it: a goal for a route.
    pub fn pose_for(&self, vehicle: &Vehicle) -> Pose {
        let [from, to] = self.ends;
        let direction = (to - from).try_normalize(0.0).unwrap_or(Vector::x());
        let axle =
            from.lerp(&to, 0.5) - vehicle.footprint(Point::origin(), direction).centre.coords;
        Pose::new(axle.x, axle.y, direction.y.atan2(direction.x))
    }
}

impl Map {
    /// The same map with these lots and spaces, in place of any that it had.
    ///
    /// # Errors
    /// If one is malformed.
    pub fn with_parking(
        mut self,
        lots: Vec<ParkingLot>,
        spaces: Vec<ParkingSpace>,
    ) -> Result<Self, Error> {
        lots.iter().try_for_each(ParkingLot::validate)?;
        spaces.iter().try_for_each(ParkingSpace::validate)?;
        self.parking_lots = lots.into();
        self.parking_spaces = spaces.into();
        Ok(self)
    }

    /// Its parking lots.
    pub fn parking_lots(&self) -> &[ParkingLot] {
        &self.parking_lots
    }

    /// Its parking spaces.
    pub fn parking_spaces(&self) -> &[ParkingSpace] {
        &self.parking_spaces
    }

    /// The parking space with this id.
    pub fn parking_space(&self, id: Id) -> Option<&ParkingSpace> {
        self.parking_spaces.iter().find(|space| space.id == id)
    }

    /// The lot that `pose` is in, unless it is on a lane there and heads along that.
    pub fn parking_lot_at(&self, pose: Pose) -> Option<&ParkingLot> {
        /// In radians.
        const ALONG_LANE: f64 = 0.5;
        let lot = self.parking_lots.iter().find(|lot| lot.distance_to(pose.position()) == 0.0)?;
        let is_on_lane = self
            .matches(pose.into())
            .iter()
            .any(|pass| pass.distance == 0.0 && pass.heading_error < ALONG_LANE);
        (!is_on_lane).then_some(lot)
    }
}
