//! Everything on one side of the route: its edges, and its two bounds.

use lanelet_core::{Lane, Map, Route};
use path_core::internal::TOWARDS_CENTRE;
use path_core::{BoundPoint, Path, Side};

use crate::Expansion;
use crate::gaps::unpaved;
use crate::lanes::{Reach, is_closed, outwards};
use crate::place::{Placed, place};
use crate::polygons::over_polygons;
use crate::profile::Profile;
use crate::splice::{splice, thin};

/// Less widening than this, in metres, leaves the lane's own bound in place.
const LEAST_WIDENING: f64 = 0.01;
/// Vertices closer than this, in metres, are one: lanelets that join may be 1 cm apart.
const SAME_VERTEX: f64 = 0.015;

/// An edge of the road. Each lies no further in than the lane's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// Of the route's own lane.
    Lane,
    /// Of the last lane that runs the same way.
    SameDirection,
    /// Of the shoulder beside that lane, where there is one.
    Shoulder,
    /// Of the last lane in either direction, usable or not.
    AllLanes,
    /// Of what the [`Expansion`] allows.
    Usable,
    /// Of every lane and shoulder, and of the usable road: where a vehicle may be found. It takes in no-drivable lanelets.
    Paved,
    /// Of what is paved, up to the first no-drivable lanelet: where the ego may come from, evade or pull over to.
    Passable,
}

#[derive(Debug, Clone)]
pub(crate) struct Roadside {
    /// In the order of [`Edge`].
    pub edges: [Profile; 7],
    /// The bound when following the lane.
    pub own: Vec<BoundPoint>,
    /// Its distance, which is the lane's plus the offset.
    pub own_edge: Profile,
    /// The bound along an opening.
    pub open: Vec<BoundPoint>,
    /// The bound along an opening that takes in all that is passable.
    pub passable: Vec<BoundPoint>,
    /// The usable lanes outwards, at each step.
    pub lanes: Vec<Vec<Lane>>,
}

impl Roadside {
    pub(crate) fn new(
        map: &Map,
        route: &Route,
        side: Side,
        offset: f64,
        expansion: &Expansion,
    ) -> Self {
        let survey = Survey { map, route, side };
        let own_lanes: Vec<Lane> = route.steps().iter().map(|step| step.lane).collect();
        let placed = place(map, route, &own_lanes, side);
        let lane = Profile::of(&placed, route.reference_line());
        let profile = |lanes: &[Lane]| {
            if lanes == own_lanes { lane.clone() } else { survey.profile(lanes).at_least(&lane) }
        };

        let same_direction = expansion.use_adjacent_lane;
        let oncoming = expansion.use_adjacent_lane && expansion.use_opposite_lane;
        let lanes = survey.walk(Reach { same_direction, oncoming, closed: false });
        let outer = outermost(&lanes);
        let by_lanes = profile(&outer);
        let usable = over_polygons(map, route, &outer, side, &by_lanes, expansion);
        let usable = survey.short_of_centre(usable).at_least(&lane);

        let exact = exact_bound(&placed);
        let with_offset = |edge: &Profile, lanes: &[Lane]| {
            survey.short_of_centre(survey.offset(edge, lanes, offset))
        };
        let own_edge = with_offset(&lane, &own_lanes);
        let open_edge = with_offset(&by_lanes, &outer).at_least(&usable).at_least(&own_edge);
        let paved_lanes = survey.outer_lanes(true);
        let passable_lanes = survey.outer_lanes(false);
        let widest = |[_, shoulders, all]: &[Profile; 3]| {
            survey.short_of_centre(all.clone().at_least(shoulders)).at_least(&open_edge)
        };
        let edges = paved_lanes.each_ref().map(|lanes| profile(lanes));
        let paved_edge = widest(&edges);
        let passable_edge = if passable_lanes == paved_lanes {
            paved_edge.clone()
        } else {
            widest(&passable_lanes.map(|lanes| profile(&lanes)))
        };
        let [same, shoulders, all] = edges;
        let [own, open, passable] = [&own_edge, &open_edge, &passable_edge]
            .map(|edge| widen(&exact, &lane, edge, route.reference_line(), side));
        Self {
            edges: [lane.clone(), same, shoulders, all, usable, paved_edge, passable_edge],
            passable,
            own,
            own_edge,
            open,
            lanes,
        }
    }
}

struct Survey<'a> {
    map: &'a Map,
    route: &'a Route,
    side: Side,
}

impl Survey<'_> {
    fn walk(&self, reach: Reach) -> Vec<Vec<Lane>> {
        let mut walks: Vec<Vec<Lane>> = Vec::new();
        for step in self.route.steps() {
            walks.push(outwards(
                self.map,
                step.lane,
                self.side,
                reach,
                walks.last().map_or(&[], Vec::as_slice),
            ));
        }
        walks
    }

    /// At each step, the last lane that runs the same way, its shoulder, and the last in either
    /// direction. Unless `closed`, each stops short of a no-drivable lanelet.
    fn outer_lanes(&self, closed: bool) -> [Vec<Lane>; 3] {
        let same = outermost(&self.walk(Reach { same_direction: true, oncoming: false, closed }));
        let all = outermost(&self.walk(Reach { same_direction: true, oncoming: true, closed }));
        let with_shoulder = |lane: &Lane| match self.map.shoulders(*lane, self.side).first() {
            Some(&shoulder) if closed || !is_closed(self.map, shoulder) => shoulder,
            _ => *lane,
        };
        let shoulders = same.iter().map(with_shoulder).collect();
        [same, shoulders, all]
    }

    /// The outer edge of `lanes`. It has no room at all along a gap between two of them.
    fn profile(&self, lanes: &[Lane]) -> Profile {
        let Self { map, route, side } = *self;
        let mut profile = Profile::of(&place(map, route, lanes, side), route.reference_line());
        for gap in unpaved(map, route, lanes, side) {
            let samples = profile.around(gap);
            profile.distances[samples].fill(f64::NEG_INFINITY);
        }
        profile
    }

    /// `edge` moved out by `offset`, except along and next to a road border.
    fn offset(&self, edge: &Profile, lanes: &[Lane], offset: f64) -> Profile {
        let mut moved = edge.clone();
        for distance in &mut moved.distances {
            *distance += offset;
        }
        for (step, &lane) in self.route.steps().iter().zip(lanes) {
            if self.map.is_road_border(lane, self.side) {
                let samples = edge.around(step.stations.clone());
                moved.distances[samples.clone()].copy_from_slice(&edge.distances[samples]);
            }
        }
        moved
    }

    fn short_of_centre(&self, mut edge: Profile) -> Profile {
        for i in 0..edge.distances.len() {
            let inwards =
                self.route.reference_line().at(edge.station(i)).curvature * self.side.sign();
            if inwards > 0.0 {
                edge.distances[i] = edge.distances[i].min(TOWARDS_CENTRE / inwards);
            }
        }
        edge
    }
}

fn outermost(walks: &[Vec<Lane>]) -> Vec<Lane> {
    walks.iter().map(|walk| walk[walk.len() - 1]).collect()
}

/// The bound as drawn, in order of station and without what doubles back: at least two vertices.
fn exact_bound(placed: &[Placed]) -> Vec<BoundPoint> {
    let mut bound: Vec<BoundPoint> = Vec::with_capacity(placed.len());
    let mut is_folded = false;
    for vertex in placed {
        let reached = bound.last().map_or(f64::NEG_INFINITY, |last| last.station);
        is_folded = (is_folded || vertex.is_fold) && vertex.station <= reached;
        if !is_folded
            && bound
                .last()
                .is_none_or(|last| (last.position - vertex.position).norm() > SAME_VERTEX)
        {
            bound.push(BoundPoint::new(vertex.position, vertex.station.max(reached)));
        }
    }
    if let [only] = bound[..] {
        bound.push(only);
    }
    thin(&bound)
}

/// `exact`, with each stretch where `edge` lies outside the lane replaced by that edge.
fn widen(
    exact: &[BoundPoint],
    lane: &Profile,
    edge: &Profile,
    line: &Path,
    side: Side,
) -> Vec<BoundPoint> {
    let is_wider = |i: usize| edge.distances[i] > lane.distances[i] + LEAST_WIDENING;
    let samples: Vec<usize> = (0..edge.distances.len()).collect();
    let mut bound = exact.to_vec();
    for run in samples
        .chunk_by(|&a, &b| is_wider(a) == is_wider(b))
        .filter(|run| run.len() > 1 && is_wider(run[0]))
    {
        let mut patch: Vec<BoundPoint> = Vec::with_capacity(run.len());
        for &i in run {
            let point = line.at(edge.station(i));
            let position = point.beside(edge.distances[i] * side.sign());
            if patch
                .last()
                .is_none_or(|last| (position - last.position).dot(&point.direction) > 0.0)
            {
                patch.push(BoundPoint::new(position, point.station));
            }
        }
        // At the route's ends the area is open, so there is no lane to step back to.
        let first = run[0];
        let last = run[run.len() - 1];
        let start = if first == 0 { f64::MIN } else { edge.station(first) };
        let end = if last + 1 == samples.len() { f64::MAX } else { edge.station(last) };
        splice(&mut bound, start..end, thin(&patch));
    }
    bound
}
