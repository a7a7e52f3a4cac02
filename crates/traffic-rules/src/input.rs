//! What one cycle starts from.

use lanelet_core::{Id, Map, Rule, Turn};
use path_core::check::{check_range, check_time};
use path_core::{MAX_COORDINATE, Object, VehicleState};

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle's state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// From the forecast of the vehicle's motion.
    #[error(transparent)]
    Forecast(#[from] speed_profile::Error),
    /// The route is from another map, which has this lanelet.
    #[error("the route's lanelet {0} is not in the map")]
    ForeignRoute(Id),
    /// A state was reported under an id that is no traffic light of the map.
    #[error("the map has no traffic light {0}")]
    UnknownLight(Id),
}

/// What a traffic light's round lamps show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Colour {
    /// Stop.
    Red,
    /// Stop, unless it is too late.
    Amber,
    /// Go.
    Green,
    /// It is seen, but cannot be read.
    Unknown,
}

/// The state of one traffic light.
///
/// ```
/// use traffic_rules::lanelet_core::Turn;
/// use traffic_rules::{Colour, Light};
///
/// let light = Light::new(9, Colour::Red).with_arrow(Turn::Left);
/// assert_eq!([Turn::Left, Turn::Straight].map(|turn| light.colour_for(turn)), [Colour::Green, Colour::Red]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Light {
    /// The id of its regulatory element.
    pub id: Id,
    /// What its round lamps show.
    pub colour: Colour,
    /// One bit for each green arrow.
    arrows: u8,
}

impl Light {
    /// A light with no arrow.
    pub const fn new(id: Id, colour: Colour) -> Self {
        Self { id, colour, arrows: 0 }
    }

    /// The same with a green arrow, which lets a vehicle go that way whatever the colour.
    #[must_use]
    pub const fn with_arrow(self, turn: Turn) -> Self {
        Self { arrows: self.arrows | 1 << turn as u8, ..self }
    }

    /// What it means for a vehicle that goes the way `turn`.
    pub const fn colour_for(&self, turn: Turn) -> Colour {
        if self.arrows & 1 << turn as u8 == 0 { self.colour } else { Colour::Green }
    }

    /// Checks that `map` has this light.
    ///
    /// # Errors
    /// [`Error::UnknownLight`] if it does not.
    pub fn validate(&self, map: &Map) -> Result<(), Error> {
        let element =
            map.regulatory_element(self.id).filter(|element| element.rule == Rule::TrafficLight);
        element.map(drop).ok_or(Error::UnknownLight(self.id))
    }

    pub(crate) fn is_readable(&self) -> bool {
        self.colour != Colour::Unknown || self.arrows != 0
    }
}

/// The input of one cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// Its station on the route.
    pub station: f64,
    /// The tracked objects.
    pub objects: &'a [Object],
    /// The lights that are seen in this cycle.
    pub lights: &'a [Light],
}

impl<'a> Input<'a> {
    /// An input with no objects and no lights.
    pub fn new(time: f64, state: VehicleState, station: f64) -> Self {
        Self { time, state, station, objects: &[], lights: &[] }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with lights.
    #[must_use]
    pub fn with_lights(self, lights: &'a [Light]) -> Self {
        Self { lights, ..self }
    }

    pub(crate) fn validate(&self, map: &Map, last_time: Option<f64>) -> Result<(), Error> {
        check_time(self.time, last_time)?;
        self.state.validate()?;
        check_range("station", self.station, -MAX_COORDINATE / 2.0..=MAX_COORDINATE / 2.0)?;
        Object::validate_all(self.objects)?;
        self.lights.iter().try_for_each(|light| light.validate(map))
    }
}
