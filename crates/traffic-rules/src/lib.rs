//! The rules of the road along a route, as [`Constraints`](path_core::Constraints): lights, stop signs,
//! right of way, crosswalks, detection and no-stopping areas, speed bumps and turn signals.
//!
//! ```
//! use traffic_rules::lanelet_core::{Lanelet, LineString, Map, RegulatoryElement, Route, Rule};
//! use traffic_rules::path_core::{Pose, StopReason, VehicleState};
//! use traffic_rules::speed_profile::Pace;
//! use traffic_rules::{Colour, Input, Light, Params, TrafficRules};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [100.0, y]]);
//! let mut lanelet = Lanelet::new(1, line(1.75), line(-1.75));
//! lanelet.regulatory_elements.push(9);
//! let light = RegulatoryElement::new(9, Rule::TrafficLight, vec![]);
//! let map = Map::new(vec![lanelet], vec![])?.with_regulatory_elements(vec![light])?;
//! let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
//! let pace = Pace::new(&Default::default(), &Default::default())?;
//! let mut rules = TrafficRules::new(&map, &route, &pace, Params::default())?;
//!
//! let state = VehicleState::new(Pose::new(20.0, 0.0, 0.0), 8.0);
//! let output = rules.plan(&Input::new(0.0, state, 20.0).with_lights(&[Light::new(9, Colour::Red)]))?;
//! assert_eq!(output.constraints.stops()[0].reason, StopReason::TrafficLight);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cycle;
mod input;
mod memory;
mod output;
mod params;
mod rules;
mod stage;
mod survey;

pub use input::{Colour, Error, Input, Light};
pub use output::Output;
pub use params::Params;
pub use stage::TrafficRules;
pub use {lanelet_core, path_core, speed_profile};
