//! Reads a CommonRoad scenario, of version 2020a or 2018b, as a map and a drive for the ordinary
//! simulator, and writes the drive as a solution.
//!
//! ```
//! use laneplan_commonroad::Solution;
//! use laneplan_commonroad::laneplan_sim::Simulation;
//!
//! let xml = br#"<commonRoad benchmarkID="ZAM_One-1_1_T-1" commonRoadVersion="2020a" timeStepSize="0.1">
//!   <lanelet id="1">
//!     <leftBound><point><x>0</x><y>2</y></point><point><x>90</x><y>2</y></point></leftBound>
//!     <rightBound><point><x>0</x><y>-2</y></point><point><x>90</x><y>-2</y></point></rightBound>
//!   </lanelet>
//!   <planningProblem id="2">
//!     <initialState>
//!       <position><point><x>9</x><y>0</y></point></position>
//!       <orientation><exact>0</exact></orientation><velocity><exact>8</exact></velocity>
//!     </initialState>
//!     <goalState><time><exact>30</exact></time></goalState>
//!   </planningProblem>
//! </commonRoad>"#;
//! let loaded = laneplan_commonroad::read(xml)?;
//! let mut simulation = Simulation::new(&loaded.map, &loaded.scenario)?;
//! let mut solution = Solution::new(&loaded.problem);
//! while let Some(cycle) = simulation.step()?.filter(|_| !solution.is_solved()) {
//!     solution.add(&cycle);
//! }
//! assert!(solution.is_solved() && solution.to_xml().contains("<time>30</time>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drive;
mod error;
mod network;
mod obstacles;
mod problem;
mod rules;
mod shape;
mod solution;
mod xml;

pub use error::Error;
pub use laneplan_sim;
use laneplan_sim::Scenario;
use laneplan_sim::laneplan::Map;
pub use problem::Problem;
pub use solution::Solution;

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 128 << 20;
/// The parameters that a scenario gets, as a parameter file.
pub const PARAMS: &str = include_str!("../params.yaml");

/// What a file gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The lanelets. Where the map ends, each is continued straight on, so that no drive has to stop there.
    pub map: Map,
    /// The drive for the file's first planning problem.
    pub scenario: Scenario,
    /// What counts as solving it.
    pub problem: Problem,
    /// What could not be used.
    pub warnings: Vec<String>,
}

/// Reads a scenario.
///
/// # Errors
/// If the file is malformed or past a limit, has no planning problem, or starts on no lanelet.
pub fn read(bytes: &[u8]) -> Result<Loaded, Error> {
    let (root, mut warnings) = (xml::parse(bytes)?, Vec::new());
    let problem = Problem::read(&root, &mut warnings)?;
    let mut network = network::read(&root, &problem, true, &mut warnings)?;
    let (mut scenario, is_routed) = drive::scenario(&network, &problem)?;
    if !is_routed {
        let unmarked = network::read(&root, &problem, false, &mut Vec::new())?;
        match drive::scenario(&unmarked, &problem)? {
            (other, true) => {
                (network, scenario) = (unmarked, other);
                warnings.push("the goal lies beyond a solid line, so markings are ignored".into());
            }
            _ => {
                warnings.push("no route leads through the goal, so the car follows its lane".into())
            }
        }
    }
    (scenario.objects, scenario.lights) =
        (obstacles::read(&root, problem.step, &mut warnings)?, network.lights);
    scenario.validate()?;
    Ok(Loaded { map: network.map, scenario, problem, warnings })
}
