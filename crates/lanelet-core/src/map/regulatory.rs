//! The rules of the road that a map attaches to its lanelets.

use path_core::Point;
use path_core::check::check_range;

use crate::Error;
use crate::map::lanelet::{Id, check_line};

/// A rule, which applies to the lanelets that list its id.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct RegulatoryElement {
    /// Unique among the map's regulatory elements.
    pub id: Id,
    /// What it says.
    pub rule: Rule,
    /// Where to stop for it: none, one, or one for each approach.
    pub stop_lines: Vec<Vec<Point>>,
    /// Whether it holds only while the junction's light is out of order.
    pub is_fallback: bool,
}

/// What a regulatory element says.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Rule {
    /// Obey the light that is reported under the element's id.
    TrafficLight,
    /// Stand, then give way.
    StopSign,
    /// Give way.
    GiveWaySign,
    /// Who goes first at a junction.
    RightOfWay {
        /// The lanelets that go first.
        priority: Vec<Id>,
        /// Those that wait.
        yielding: Vec<Id>,
    },
    /// Every one of these lanelets stands, and they go in the order that they stood.
    AllWayStop(Vec<Id>),
    /// The stop line for this crosswalk lanelet.
    Crosswalk(Id),
    /// Where to wait inside a junction.
    RoadMarking,
    /// A hump in the road.
    SpeedBump {
        /// Its corners.
        outline: Vec<Point>,
        /// In metres.
        height: f64,
        /// The speed that the map gives for it, in m/s.
        speed: Option<f64>,
    },
    /// Stop while an object is in one of these polygons.
    DetectionArea(Vec<Vec<Point>>),
    /// Do not stand in these polygons.
    NoStoppingArea(Vec<Vec<Point>>),
    /// A subtype that laneplan does not know, by its name.
    Other(String),
}

impl RegulatoryElement {
    /// An element from its parts.
    pub fn new(id: Id, rule: Rule, stop_lines: Vec<Vec<Point>>) -> Self {
        Self { id, rule, stop_lines, is_fallback: false }
    }

    /// Checks its numbers.
    ///
    /// # Errors
    /// On an empty line or polygon, or a number that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let check = || {
            for line in &self.stop_lines {
                check_line(line)?;
            }
            match &self.rule {
                Rule::SpeedBump { outline, height, speed } => {
                    check_range("height", *height, 0.0..=10.0)?;
                    check_range("slow_down_speed", speed.unwrap_or(1.0), 1e-3..=f64::MAX)?;
                    check_line(outline)
                }
                Rule::DetectionArea(areas) | Rule::NoStoppingArea(areas) => {
                    areas.iter().try_for_each(|area| check_line(area))
                }
                _ => Ok(()),
            }
        };
        check().map_err(|cause| Error::BadElement { id: self.id, cause })
    }
}
