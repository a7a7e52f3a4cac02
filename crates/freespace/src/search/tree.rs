//! Hybrid A* from one end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::f64::consts::TAU;

use crate::curves::arc::{Arc, Frame};
use crate::curves::cost::{Prices, Tally};
use crate::space::Space;
use crate::space::body::Edge;

/// The length of an arc, in lengths of the body.
const STEP: f64 = 0.3;
/// The side of a cell, in lengths of the body, and the number of its headings.
const CELL: f64 = 0.12;
const HEADINGS: f64 = 48.0;
/// The same of a landmark's cell.
const LANDMARK_CELL: f64 = 0.5;
const LANDMARK_HEADINGS: f64 = 12.0;
/// The shares of full lock that are tried.
const STEERING: [f64; 5] = [0.0, 1.0, -1.0, 0.45, -0.45];
/// An arc that runs up to a contact ends this many metres before it.
const SHORT_OF_CONTACT: f64 = 1e-4;

type Cell = (i32, i32, i16, bool, bool);

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub frame: Frame,
    pub tally: Tally,
    /// The node before it, and the arc from there. The root is its own parent.
    parent: usize,
    arc: Arc,
    /// Whether no arc since the root has had room for a whole step.
    is_confined: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub prices: Prices,
    pub nodes: Vec<Node>,
    /// By the bits of each node's estimate, which is not negative.
    open: BinaryHeap<Reverse<(u64, usize)>>,
    /// The cheapest node in each cell.
    cells: HashMap<Cell, usize>,
    /// The first node that was expanded in each of some large cells, for the other tree to aim at.
    landmarks: HashMap<Cell, usize>,
    /// How often the cells have been halved.
    pub fineness: i32,
    edges: Vec<Edge>,
}

impl Tree {
    pub(super) fn new(root: Frame, prices: Prices, fineness: i32) -> Self {
        Self {
            prices,
            nodes: vec![Node {
                frame: root,
                tally: Tally::default(),
                parent: 0,
                arc: Arc::default(),
                is_confined: true,
            }],
            open: BinaryHeap::from([Reverse((0, 0))]),
            cells: HashMap::new(),
            landmarks: HashMap::new(),
            fineness,
            edges: Vec::new(),
        }
    }

    /// The open node with the least estimate.
    pub(super) fn next(&mut self, space: &Space) -> Option<usize> {
        while let Some(Reverse((_, index))) = self.open.pop() {
            if index == 0 || self.cells.get(&self.cell(&self.nodes[index], space)) == Some(&index) {
                return Some(index);
            }
        }
        None
    }

    /// Adds an arc for each gear and each steering: a whole step, or else up to the contact.
    pub(super) fn expand(
        &mut self,
        index: usize,
        space: &Space,
        margin: f64,
        estimate: impl Fn(&Frame) -> f64,
    ) {
        let node = self.nodes[index];
        let body = space.body.grown(margin);
        let step = STEP * space.body.length();
        self.landmarks.entry(landmark_cell(&node.frame, space)).or_insert(index);
        self.edges.clear();
        self.edges.extend(space.edges_near(&node.frame, body, step));
        for length in [step, -step] {
            for share in STEERING {
                let whole = Arc { curvature: share * space.max_curvature, length };
                let is_undoing =
                    whole.curvature == node.arc.curvature && length * node.arc.length < 0.0;
                if is_undoing && !node.is_confined {
                    continue;
                }
                let sweep = body.sweep(whole);
                let Some(free) =
                    self.edges.iter().filter_map(|&edge| sweep.contact(edge)).reduce(f64::min)
                else {
                    self.add(index, whole, false, space, &estimate);
                    continue;
                };
                if free < 10.0 * SHORT_OF_CONTACT || share.fract() != 0.0 {
                    continue;
                }
                let arc = whole.part((free - SHORT_OF_CONTACT) / step);
                self.add(index, arc, node.is_confined, space, &estimate);
                if node.is_confined && self.fineness > 0 {
                    self.add(index, arc.part(0.5), true, space, &estimate);
                }
            }
        }
    }

    fn add(
        &mut self,
        parent: usize,
        arc: Arc,
        is_confined: bool,
        space: &Space,
        estimate: impl Fn(&Frame) -> f64,
    ) {
        let from = &self.nodes[parent];
        let node = Node {
            frame: from.frame.after(arc),
            tally: self.prices.add(from.tally, arc),
            parent,
            arc,
            is_confined,
        };
        let index = self.nodes.len();
        let cell = self.cell(&node, space);
        let known = self.cells.entry(cell).or_insert(index);
        if *known == index || node.tally.cost < self.nodes[*known].tally.cost {
            *known = index;
            self.open.push(Reverse(((node.tally.cost + estimate(&node.frame)).to_bits(), index)));
            self.nodes.push(node);
        }
    }

    /// Estimates each open node anew.
    pub(super) fn estimate_again(&mut self, estimate: impl Fn(&Frame) -> f64) {
        let open = self.open.iter().map(|&Reverse((_, index))| {
            let node = &self.nodes[index];
            Reverse(((node.tally.cost + estimate(&node.frame)).to_bits(), index))
        });
        self.open = open.collect();
    }

    pub(super) fn landmark(&self, near: &Frame, space: &Space) -> Option<usize> {
        self.landmarks.get(&landmark_cell(near, space)).copied()
    }

    /// The arcs from a node back to the root, each as it was added.
    pub(super) fn arcs_back(&self, index: usize) -> impl Iterator<Item = Arc> + '_ {
        let indices = std::iter::successors(Some(index), |&index| Some(self.nodes[index].parent));
        indices.take_while(|&index| index != 0).map(|index| self.nodes[index].arc)
    }

    /// Cells lie along the root's heading, so that they do not depend on the map's axes. In a gap,
    /// a vehicle gains little sideways, so there they are narrow.
    fn cell(&self, node: &Node, space: &Space) -> Cell {
        let root = &self.nodes[0].frame;
        let place = root.local(node.frame.position) / (CELL * space.body.length());
        let fine = f64::from(1 << if node.is_confined { self.fineness } else { self.fineness / 3 });
        let narrow = if node.is_confined { 4.0 } else { 1.0 };
        let heading = heading(node.frame.yaw - root.yaw, HEADINGS * fine);
        (
            rounded(place.x * fine),
            rounded(place.y * fine * narrow),
            heading,
            node.arc.length < 0.0,
            node.is_confined,
        )
    }
}

fn landmark_cell(frame: &Frame, space: &Space) -> Cell {
    let place = frame.position / (LANDMARK_CELL * space.body.length());
    (rounded(place.x), rounded(place.y), heading(frame.yaw, LANDMARK_HEADINGS), false, false)
}

fn heading(yaw: f64, count: f64) -> i16 {
    rounded(yaw / TAU * count).rem_euclid(count as i32) as i16
}

fn rounded(value: f64) -> i32 {
    (value + 0.5_f64.copysign(value)) as i32
}
