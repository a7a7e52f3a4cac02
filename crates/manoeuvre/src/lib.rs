//! What every sideways move shares, whether it passes a parked car, changes lanes or pulls over.
//!
//! A stage says which move it wants, and this crate does the rest:
//!
//! 1. A [`Scene`] holds one cycle's road, vehicle, [`Obstacle`]s and [`Traffic`].
//! 2. A [`Fit`] lays shift lines out on it, and gives a [`Commitment`]: a whole motion from where the vehicle is.
//! 3. [`evaluate`] rolls a commitment out with the real speed planner, and measures the result.
//! 4. A [`Selector`] takes the first admissible [`Candidate`], and keeps a [`Trial`] for each that it tried.
//!
//! From cycle to cycle, the stage keeps the commitment. It calls [`Commitment::advance`], selects, calls
//! [`Commitment::commit`] if the lines have changed, and then takes [`Commitment::update_signal`] and
//! [`Commitment::path`].
//!
//! ```
//! use manoeuvre::drivable_area::DrivableArea;
//! use manoeuvre::drivable_area::lanelet_core::{Lanelet, LineString, Map, Route};
//! use manoeuvre::path_core::{Constraints, Pose, VehicleState};
//! use manoeuvre::speed_profile::SpeedProfile;
//! use manoeuvre::{Candidate, Choice, Commitment, Consent, Fit, Intent, Rules, Scene, Selector, Traffic};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
//! let map = Map::new(vec![Lanelet::new(1, line(4.0), line(-4.0))], vec![])?;
//! let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
//! let area = DrivableArea::checked(&map, &route, &Default::default(), &Default::default())?;
//! let speed_profile = SpeedProfile::new(Default::default(), Default::default())?;
//! let rules = Rules::default();
//! let constraints = Constraints::default();
//! let state = VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0);
//! let scene = Scene::new(&area, &rules, &constraints, Traffic::new(0.0, &speed_profile), state, 10.0)?;
//!
//! // Move 2 m to the left, by station 100.
//! let now = Commitment::default();
//! let moved = Fit::new(&scene, Intent::MoveOver, 30.0..100.0).shift(&now, 2.0).ok_or("no fit")?;
//! let candidates = [Ok(Candidate::new(&scene, Choice::Start, moved))];
//! let mut selector = Selector::default();
//! let chosen = selector.select(&now, Consent::Routine, candidates).ok_or("none is admissible")?;
//! assert_eq!(chosen.commitment.lines()[0].to(), 2.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod commit;
mod envelope;
mod evaluate;
mod fit;
mod obstacle;
pub mod params;
mod scene;
mod select;
mod tier;
mod traffic;

pub use commit::AT_LINE;
pub use commit::commitment::{Commitment, Intent, Move};
pub use commit::passage::Passage;
pub use envelope::Envelope;
pub use evaluate::{Encounter, Evaluation, Standstill, evaluate};
pub use fit::{Fit, ShiftLines};
pub use obstacle::{Kind, Obstacle, Role, ShiftRange};
pub use params::Rules;
pub use scene::Scene;
pub use select::candidate::{Candidate, Choice};
pub use select::consent::{Consent, MoveId};
pub use select::selector::Selector;
pub use select::trial::{Misfit, Rejection, Trial};
pub use tier::Tier;
pub use traffic::Traffic;
pub use {drivable_area, path_core, shift_line, speed_profile};

/// Less than this, in metres, is rounding: no shift, or no loss of margin.
const TOLERANCE: f64 = 0.02;
/// How far the optimisers may take the body beyond its shift lines, in metres. The drivable area
/// confines them to that. Beside a standing object, where a margin may be smaller, a clip does.
const OPTIMISER_ROOM: f64 = 0.3;
