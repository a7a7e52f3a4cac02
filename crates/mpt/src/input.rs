//! What one cycle starts from.

use std::ops::Range;

use path_core::check::{check_range, check_time};
use path_core::{Bounds, MAX_COORDINATE, Misuse, Object, Path, Projection, VehicleState};

/// A vehicle further than this from the path, in metres, has been given the wrong path.
const MAX_DISTANCE: f64 = 50.0;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The vehicle is this many metres from the path.
    #[error("the vehicle is {0:.1} m from the path")]
    FarFromPath(f64),
}

/// The input of one cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// The path to follow. Its stops and limits carry over.
    pub path: &'a Path,
    /// The area to stay in, with the stations of `path`.
    pub bounds: &'a Bounds,
    /// What is around the vehicle, as a tracker has steadied it.
    pub objects: &'a [Object],
    /// Roughly the vehicle's station. Without it, the last cycle's is tried, and then the whole path.
    pub station: Option<f64>,
    /// Stretches in which no new object is passed, because an earlier stage has decided there.
    pub decided: &'a [Range<f64>],
    /// Whether following the path closely matters more than comfort, as in an evasive manoeuvre.
    pub is_urgent: bool,
    /// Whether the path swerves out of the way of a collision. Only half of `fixed_time` is then
    /// kept of the last trajectory, though no less than 3 m.
    pub is_emergency: bool,
    /// How far the pose may be off, in metres. It is kept from the bounds on top of
    /// `soft_clearance_from_road`, where there is room.
    pub localisation_error: f64,
}

impl<'a> Input<'a> {
    /// An input with no objects.
    pub fn new(time: f64, state: VehicleState, path: &'a Path, bounds: &'a Bounds) -> Self {
        Self {
            time,
            state,
            path,
            bounds,
            objects: &[],
            station: None,
            decided: &[],
            is_urgent: false,
            is_emergency: false,
            localisation_error: 0.0,
        }
    }

    /// The same, with objects.
    ///
    /// ```
    /// # use mpt::path_core::{Bounds, Object, ObjectClass, Path, Point, Pose, VehicleState};
    /// # let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(100.0, 0.0)])?;
    /// # let bounds = Bounds::around(&path, 3.5, 3.5)?;
    /// # let state = VehicleState::new(Pose::new(5.0, 0.0, 0.0), 5.0);
    /// let parked = [Object::new(7, ObjectClass::Car, Pose::new(60.0, -1.5, 0.0), 4.5, 1.8)];
    /// let input = mpt::Input::new(0.0, state, &path, &bounds).with_objects(&parked);
    /// let output = mpt::Mpt::new(Default::default(), Default::default())?.plan(&input)?;
    /// assert!(output.passed == [parked[0].id] && output.path.at(60.0).position.y > 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with the vehicle's rough station.
    #[must_use]
    pub fn with_station(self, station: f64) -> Self {
        Self { station: Some(station), ..self }
    }

    pub(crate) fn validate(&self, last_time: Option<f64>) -> Result<(), Error> {
        check_time(self.time, last_time)?;
        self.state.validate()?;
        check_range("station", self.station.unwrap_or(0.0), -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("localisation_error", self.localisation_error, 0.0..=5.0)?;
        Ok(Object::validate_all(self.objects)?)
    }

    /// What does not belong together, for a result that is `checked` from the vehicle on.
    pub(crate) fn misuse(&self, checked: Range<f64>) -> Option<Misuse> {
        let end = self.path.goal().map_or(self.path.end(), |goal| goal.min(self.path.end()));
        let of_bounds = |station: f64| {
            Misuse::of_bounds(self.path, self.bounds, station.min(end).max(self.path.start()))
        };
        Misuse::of_station(self.path, self.state.pose, checked.start)
            .or_else(|| of_bounds(checked.start))
            .or_else(|| {
                of_bounds(checked.end)?;
                let metres = 1..=(checked.end - checked.start).ceil() as u32;
                metres.into_iter().find_map(|metre| {
                    of_bounds((checked.start + f64::from(metre)).min(checked.end))
                })
            })
    }

    /// The vehicle's place on the path.
    pub(crate) fn locate(&self, last_station: Option<f64>) -> Result<Projection, Error> {
        let path = self.path;
        let pose = self.state.pose;
        let near = |station: f64| path.project_near(pose.position(), station);
        let distance = |place: &Projection| {
            (path.at(place.station.clamp(path.start(), path.end())).position - pose.position())
                .norm()
        };
        let still_fits = |place: &Projection| {
            distance(place) < 3.0 && path.at(place.station).direction.dot(&pose.direction()) > 0.0
        };
        let place = self.station.map(near).or_else(|| last_station.map(near).filter(still_fits));
        let place = place.unwrap_or_else(|| path.locate(pose));
        if distance(&place) > MAX_DISTANCE {
            Err(Error::FarFromPath(distance(&place)))
        } else {
            Ok(place)
        }
    }
}
