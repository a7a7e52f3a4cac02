//! Choosing the lanes of a route: the shortest way, or a check of a given one.

use path_core::Side;
use petgraph::algo::astar;
use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};

use crate::map::Edge;
use crate::map::matching::Match;
use crate::{Error, Id, Lane, Map, RouteParams};

/// The cost of a no-drivable lanelet, in metres: more than any way round it.
const CLOSED_COST: f64 = 1e7;
/// Metres of detour that are worth one radian of better fit at the start or the goal.
const HEADING_COST: f64 = 20.0;
/// A lane change within this many metres costs double, so that long lanelets are preferred for it.
const SHORT_STRETCH: f64 = 20.0;
/// Matches tried at each end. Even a large intersection has fewer lanes over one place.
const MOST_MATCHES: usize = 8;

/// The lanes of a route, and where on them it starts and ends.
pub(crate) struct Choice {
    pub lanes: Vec<Lane>,
    /// The index of a lane, and the progress along it.
    pub start: (usize, f64),
    pub goal: (usize, f64),
    /// Whether the caller named the lanes.
    pub is_given: bool,
}

/// The cheapest lanes from a start to a goal, with none of the lane changes that are `banned`.
pub(crate) fn shortest(
    map: &Map,
    starts: &[Match],
    goals: &[Match],
    banned: &[(Id, Id)],
    params: &RouteParams,
) -> Result<Choice, Error> {
    let search = |crosses_solid: bool| {
        let goals = || goals.iter().take(MOST_MATCHES);
        let pairs = starts
            .iter()
            .take(MOST_MATCHES)
            .flat_map(|start| goals().map(move |goal| (start, goal)));
        pairs
            .filter_map(|(start, goal)| {
                Search { map, params, start, goal, banned, crosses_solid }.run()
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
    };
    match search(false) {
        Some((_, choice)) => Ok(choice),
        None if search(true).is_some() => Err(Error::NeedsLaneChange),
        None => Err(Error::NotConnected),
    }
}

struct Search<'a> {
    map: &'a Map,
    params: &'a RouteParams,
    start: &'a Match,
    goal: &'a Match,
    banned: &'a [(Id, Id)],
    crosses_solid: bool,
}

impl Search<'_> {
    fn run(&self) -> Option<(f64, Choice)> {
        let start = self.start;
        let goal = self.goal;
        let from = self.map.node(start.lane)?;
        let to = self.map.node(goal.lane)?;
        let behind = start.progress * self.map.graph[from];
        let beyond = (1.0 - goal.progress) * self.map.graph[to];
        let misfit = HEADING_COST * (start.heading_error + goal.heading_error);
        let choice = |lanes: Vec<Lane>, first: usize, last: usize| Choice {
            lanes,
            start: (first, start.progress),
            goal: (last, goal.progress),
            is_given: false,
        };
        let within = self.map.graph[from] - behind - beyond;
        if from == to && within >= -self.params.goal_tolerance {
            return Some((within + misfit, choice(vec![start.lane], 0, 0)));
        }
        if behind + beyond <= self.params.goal_tolerance
            && self.map.successors(goal.lane).contains(&start.lane)
        {
            return Some((misfit, choice(vec![goal.lane, start.lane], 1, 0)));
        }
        let (cost, nodes) = self.leaving(from, to)?;
        let lanes: Vec<Lane> =
            [from].into_iter().chain(nodes).map(|node| self.map.lane_at(node).lane()).collect();
        // No marking is to blame for a goal that lies behind.
        let goes_on = lanes.windows(2).any(|pair| self.map.successors(pair[0]).contains(&pair[1]));
        if self.crosses_solid && !goes_on && goal.progress < start.progress {
            return None;
        }
        let last = lanes.len() - 1;
        Some((self.map.graph[from] + cost - behind - beyond + misfit, choice(lanes, 0, last)))
    }

    /// The cheapest lanes after `from` up to and with `to`, which may be `from` again.
    fn leaving(&self, from: NodeIndex, to: NodeIndex) -> Option<(f64, Vec<NodeIndex>)> {
        let id = |node: NodeIndex| self.map.lane_at(node).lanelet.id;
        let allows = |edge: EdgeReference<'_, Edge>| match *edge.weight() {
            Edge::Follows => true,
            Edge::LaneChange { is_allowed } => {
                (is_allowed || self.crosses_solid)
                    && !self.banned.contains(&(id(edge.source()), id(edge.target())))
            }
        };
        let graph = EdgeFiltered::from_fn(&*self.map.graph, allows);
        let onwards = self.map.graph.edges(from).filter(|edge| allows(*edge)).filter_map(|edge| {
            let (cost, nodes) =
                astar(&graph, edge.target(), |node| node == to, |edge| self.cost(edge), |_| 0.0)?;
            Some((cost + self.cost(edge), nodes))
        });
        onwards.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn cost(&self, edge: EdgeReference<'_, Edge>) -> f64 {
        let from = self.map.lane_at(edge.source());
        let to = self.map.lane_at(edge.target());
        let length = self.map.graph[edge.target()];
        let is_avoided = self.params.avoid_no_drivable_lanes && to.lanelet.no_drivable_lane;
        let first = if from.lane() == self.start.lane { self.start.progress } else { 0.0 };
        let last = if to.lane() == self.goal.lane { self.goal.progress } else { 1.0 };
        let change = self.params.lane_change_cost
            * (1.0 + SHORT_STRETCH / (length * (last - first)).max(1.0));
        (if *edge.weight() == Edge::Follows { length } else { change })
            + if is_avoided { CLOSED_COST } else { 0.0 }
    }
}

/// The directions in which a vehicle may drive a lanelet.
pub(crate) fn directions(map: &Map, id: Id) -> Result<Vec<Lane>, Error> {
    let lanelet = map.lanelet(id).ok_or(Error::UnknownLanelet(id))?;
    if !lanelet.is_passable() {
        return Err(Error::NotPassable(id));
    }
    let forward = Lane::forward(id);
    Ok(if lanelet.two_way { vec![forward, forward.opposite()] } else { vec![forward] })
}

/// Each way of driving `ids` in order: one, or two if they all are two-way and symmetric.
pub(crate) fn follow(map: &Map, ids: &[Id]) -> Result<Vec<Vec<Lane>>, Error> {
    let first = *ids.first().ok_or(Error::EmptyRoute)?;
    let mut ways: Vec<Vec<Lane>> =
        directions(map, first)?.into_iter().map(|lane| vec![lane]).collect();
    for pair in ids.windows(2) {
        directions(map, pair[1])?;
        ways.retain_mut(|way| {
            let last = way[way.len() - 1];
            let beside = Side::BOTH.into_iter().flat_map(|side| map.neighbours(last, side));
            let next = map.successors(last).iter().chain(beside).find(|lane| lane.id == pair[1]);
            way.extend(next);
            next.is_some()
        });
        if ways.is_empty() {
            return Err(Error::BrokenRoute(pair[0], pair[1]));
        }
    }
    Ok(ways)
}
