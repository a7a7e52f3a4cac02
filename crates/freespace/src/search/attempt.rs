//! The search at one margin: a tree from each end, until a curve joins them.

use crate::curves::arc::{Arc, Frame, merged};
use crate::curves::cost::Prices;
use crate::curves::reeds_shepp::{Curve, each_curve};
use crate::search::guide::{Guide, estimate};
use crate::search::tree::Tree;
use crate::space::Space;

/// The estimate counts this many times, which trades the best way for a quick one.
const GREED: f64 = 2.0;
/// Of the curves to one target, this many of the cheapest are tried.
const SHOTS: usize = 2;
/// Once there is a way, a better one is looked for for this many expansions.
const EXTRA_EXPANSIONS: usize = 20;
/// On top of those come the expansions so far, divided by this.
const EXTRA_DIVISOR: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Attempt {
    pub margin: f64,
    pub expansions: usize,
    /// From the start, and from the goal.
    trees: [Tree; 2],
    most_fineness: i32,
    pub best: Option<Joined>,
}

/// A whole way.
#[derive(Debug, Clone)]
pub(super) struct Joined {
    pub arcs: Vec<Arc>,
    cost: f64,
    /// The expansion after which no better one is looked for.
    deadline: usize,
}

impl Attempt {
    pub(super) fn new(
        [start, goal]: [Frame; 2],
        prices: Prices,
        margin: f64,
        most_fineness: i32,
    ) -> Self {
        let trees =
            [Tree::new(start, prices, 0), Tree::new(goal, Prices { is_undone: true, ..prices }, 0)];
        Self { margin, expansions: 0, trees, most_fineness, best: None }
    }

    /// Expands one node. Returns false once there is no more to find.
    pub(super) fn step(&mut self, space: &Space, guide: Option<&Guide>) -> bool {
        let side = self.expansions % 2;
        self.expansions += 1;
        let Some(index) = self.trees[side].next(space) else {
            return self.best.is_none() && self.refine(side);
        };
        if self.best.as_ref().is_some_and(|best| self.expansions > best.deadline) {
            return false;
        }
        let node = self.trees[side].nodes[index];
        let ahead = node
            .frame
            .after(Arc { curvature: 0.0, length: space.body.length().copysign(node.tally.leg) });
        let target = self.trees[1 - side].nodes[0].frame;
        if guide.is_none_or(|guide| guide.is_direct(side, &node.frame, space)) {
            self.shoot(side, index, 0, space);
        }
        let other = &self.trees[1 - side];
        if let Some(landmark) =
            other.landmark(&ahead, space).or_else(|| other.landmark(&node.frame, space))
        {
            self.shoot(side, index, landmark, space);
        }
        self.trees[side].expand(index, space, self.margin, |frame| {
            GREED * estimate(guide, side, frame, &target, space)
        });
        true
    }

    pub(super) fn follow(&mut self, guide: &Guide, space: &Space) {
        for side in [0, 1] {
            let target = self.trees[1 - side].nodes[0].frame;
            self.trees[side]
                .estimate_again(|frame| GREED * estimate(Some(guide), side, frame, &target, space));
        }
    }

    /// Starts a tree that is stuck again, with finer cells. Returns false if they are as fine as they get.
    fn refine(&mut self, side: usize) -> bool {
        let tree = &mut self.trees[side];
        *tree = Tree::new(tree.nodes[0].frame, tree.prices, tree.fineness + 1);
        tree.fineness <= self.most_fineness
    }

    /// Tries the cheapest curves from a node of the tree on `side` to one of the other.
    fn shoot(&mut self, side: usize, from: usize, to: usize, space: &Space) {
        let tree = &self.trees[side];
        let other = &self.trees[1 - side];
        let start = &tree.nodes[from];
        let end = &other.nodes[to];
        let known = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        let mut cheapest: [(f64, Curve); SHOTS] = [(known, Curve::default()); SHOTS];
        each_curve(&start.frame, &end.frame, space.max_curvature, |curve| {
            let length: f64 = curve.iter().map(|arc| arc.length.abs()).sum();
            if start.tally.cost + length + end.tally.cost >= cheapest[SHOTS - 1].0 {
                return;
            }
            let cost = tree.prices.joined(tree.prices.add_all(start.tally, &curve), end.tally);
            if cost < cheapest[SHOTS - 1].0
                && cheapest.iter().all(|(other, _)| (other - cost).abs() > 1e-9)
            {
                cheapest[SHOTS - 1] = (cost, curve);
                cheapest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            }
        });
        let is_better = |(cost, curve): &&(f64, Curve)| {
            *cost < known && space.is_free_along(&start.frame, curve, self.margin)
        };
        let Some(&(cost, curve)) = cheapest.iter().find(is_better) else { return };
        let mut arcs: Vec<Arc> = tree.arcs_back(from).collect();
        arcs.reverse();
        arcs.extend(curve.into_iter().chain(other.arcs_back(to).map(Arc::undone)));
        if side == 1 {
            arcs = arcs.into_iter().rev().map(Arc::undone).collect();
        }
        let deadline =
            self.best.as_ref().map_or(
                self.expansions + self.expansions / EXTRA_DIVISOR + EXTRA_EXPANSIONS,
                |best| best.deadline,
            );
        self.best = Some(Joined { arcs: merged(arcs), cost, deadline });
    }
}
