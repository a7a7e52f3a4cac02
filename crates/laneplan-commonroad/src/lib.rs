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
//! while !solution.is_solved() {
//!     let Some(cycle) = simulation.step()? else { break };
//!     solution.add(&cycle);
//! }
//! assert!(solution.is_solved() && solution.to_xml().contains("<time>30</time>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drive;
mod error;
mod lights;
mod network;
mod obstacles;
mod problem;
mod rules;
mod shape;
mod solution;
mod warnings;
mod way;
mod xml;

use std::collections::BTreeSet;

pub use error::Error;
pub use laneplan_sim;
use laneplan_sim::laneplan::Map;
use laneplan_sim::laneplan::lanelet_core::{self, Id};
use laneplan_sim::{Scenario, Witness};
pub use problem::{Goal, Problem};
pub use solution::Solution;

use crate::network::{Network, Relaxation};
use crate::warnings::Warnings;
use crate::xml::Element;

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 128 << 20;
/// The most goals that a route is looked for to.
const MOST_GOALS: usize = 8;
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
    /// What could not be used: one for each kind, with the ids, and those on the route first.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// One for whom the road is the file's own lanelets, and ends where they do.
    pub fn witness(&self) -> Witness {
        Witness::new(&self.map).on_exactly(|lanelet| network::is_real(lanelet.id))
    }

    /// The ids of the lanelets that are not in the file, but continue those that are.
    #[doc(hidden)]
    pub fn added_lanelets(&self) -> impl Iterator<Item = Id> {
        self.map.lanelets().iter().map(|lanelet| lanelet.id).filter(|&id| !network::is_real(id))
    }
}

/// Reads a scenario.
///
/// # Errors
/// If the file is malformed or past a limit, has no planning problem, or starts on no lanelet.
pub fn read(bytes: &[u8]) -> Result<Loaded, Error> {
    let tree = xml::parse(bytes)?;
    let root = tree.root();
    let mut warnings = Warnings::default();
    let problem = Problem::read(root, &mut warnings)?;
    let (network, mut scenario) = routed(root, &problem, &mut warnings)?;
    let on_route = ids_on_route(&scenario, &network, problem.id);
    warnings.extend(network.warnings);
    scenario.objects = obstacles::read(root, problem.step, &mut warnings)?;
    scenario.lights = network.lights;
    scenario.validate()?;
    warnings.add_unread(root, problem.id);
    Ok(Loaded { map: network.map, scenario, problem, warnings: warnings.lines(&on_route) })
}

/// The route's lanelets, the signs and lights that they name, and the problem.
fn ids_on_route(scenario: &Scenario, network: &Network, problem: Id) -> BTreeSet<Id> {
    let lanelets: BTreeSet<Id> = scenario.route.iter().flatten().copied().collect();
    let named = network.named.iter().filter(|(lanelet, _)| lanelets.contains(lanelet));
    named.map(|&(_, id)| id).chain(lanelets.iter().copied()).chain([problem]).collect()
}

/// The drive to the first goal that a route leads to, with the fewest rules relaxed. With none, the car follows its lane.
fn routed(
    root: Element<'_>,
    problem: &Problem,
    warnings: &mut Warnings,
) -> Result<(Network, Scenario), Error> {
    let mut unrouted = None;
    for relaxation in [Relaxation::None, Relaxation::Markings, Relaxation::Lanes] {
        let network = network::read(root, problem, relaxation)?;
        let mut along_lane = None;
        for goal in problem.goals.iter().take(MOST_GOALS) {
            match drive::scenario(&network, problem, goal) {
                Ok((scenario, true)) => {
                    if let Some(warning) = relaxation.warning() {
                        warnings.add(warning, problem.id);
                    }
                    return Ok((network, scenario));
                }
                Ok((scenario, false)) => along_lane = along_lane.or(Some(scenario)),
                Err(_) => {}
            }
        }
        if unrouted.is_none()
            && let Some(scenario) = along_lane
        {
            unrouted = Some((network, scenario));
        }
    }
    warnings.add("no route leads through a goal, so the car follows its lane", problem.id);
    unrouted.ok_or(lanelet_core::Error::StartOffMap.into())
}
