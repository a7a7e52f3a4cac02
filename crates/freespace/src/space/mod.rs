//! What is in the way, in coordinates about the start.

pub(crate) mod body;
pub(crate) mod flood;

use path_core::{Point, Vector};
use rstar::primitives::Line;
use rstar::{AABB, RTree};

use crate::Problem;
use crate::curves::arc::{Arc, Frame, NO_LENGTH};
use crate::space::body::{Body, Edge};

/// A long arc is tested in pieces of this many lengths of the body, so that each has few edges near it.
const PIECE: f64 = 1.5;

#[derive(Debug, Clone)]
pub(crate) struct Space {
    edges: RTree<Line<[f64; 2]>>,
    pub body: Body,
    pub max_curvature: f64,
}

impl Space {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut edges = Vec::new();
        let local = |corner: &Point| (corner - problem.start.position()).into();
        for ring in problem.obstacles.iter().chain(&problem.area) {
            let sides = sides(ring).filter(|(from, to)| from != to);
            let count = edges.len();
            edges.extend(sides.map(|(from, to)| Line::new(local(from), local(to))));
            if edges.len() == count {
                edges.push(Line::new(local(&ring[0]), local(&ring[0])));
            }
        }
        Self {
            edges: RTree::bulk_load(edges),
            body: Body::of(&problem.vehicle),
            max_curvature: problem.vehicle.max_curvature(),
        }
    }

    /// The edges whose boxes reach into that from `low` to `high`.
    pub(crate) fn edges_in(&self, low: Point, high: Point) -> impl Iterator<Item = Edge> + '_ {
        let lines =
            self.edges.locate_in_envelope_intersecting(AABB::from_corners(low.into(), high.into()));
        lines.map(|line| [line.from.into(), line.to.into()])
    }

    /// The edges that `body` may touch within `length` metres of `frame`, as seen from that.
    pub(crate) fn edges_near<'a>(
        &'a self,
        frame: &'a Frame,
        body: Body,
        length: f64,
    ) -> impl Iterator<Item = Edge> + 'a {
        let reach = Vector::repeat(
            body.radius() + length * (1.0 + self.max_curvature * body.centre().coords.norm()),
        );
        let centre = frame.global(body.centre());
        self.edges_in(centre - reach, centre + reach)
            .map(|edge| edge.map(|corner| frame.local(corner)))
    }

    /// Whether the body at `frame` keeps `margin` from every edge.
    pub(crate) fn is_free(&self, frame: &Frame, margin: f64) -> bool {
        let body = self.body.grown(margin);
        !self.edges_near(frame, body, 0.0).any(|edge| body.touches(edge))
    }

    /// Whether it does all along `arcs`, given that it does at their start.
    pub(crate) fn is_free_along(&self, start: &Frame, arcs: &[Arc], margin: f64) -> bool {
        let body = self.body.grown(margin);
        let mut frame = *start;
        for arc in arcs.iter().filter(|arc| arc.length.abs() >= NO_LENGTH) {
            let pieces = (arc.length.abs() / (PIECE * self.body.length())).ceil();
            let piece = arc.part(1.0 / pieces);
            let sweep = body.sweep(piece);
            for _ in 0..pieces as usize {
                let next = frame.after(piece);
                let ends = [frame, next].map(|end| end.global(body.centre()));
                let bulge = (piece.curvature * piece.length).abs()
                    * (ends[1] - ends[0]).norm().max(piece.length.abs())
                    / 4.0;
                let reach = Vector::repeat(body.radius() + bulge);
                let mut edges =
                    self.edges_in(ends[0].inf(&ends[1]) - reach, ends[0].sup(&ends[1]) + reach);
                if edges.any(|edge| sweep.contact(edge.map(|corner| frame.local(corner))).is_some())
                {
                    return false;
                }
                frame = next;
            }
        }
        true
    }

    /// The corners of the box round all edges and `places`.
    pub(crate) fn bounds(&self, places: [Point; 2]) -> [Point; 2] {
        let mut bounds = [places[0].inf(&places[1]), places[0].sup(&places[1])];
        if self.edges.size() > 0 {
            let all = self.edges.root().envelope();
            bounds = [bounds[0].inf(&all.lower().into()), bounds[1].sup(&all.upper().into())];
        }
        bounds
    }
}

/// Whether `point` is in the area and in no obstacle.
pub(crate) fn is_open(problem: &Problem, point: Point) -> bool {
    let contains = |ring: &Vec<Point>| {
        let crossings = sides(ring).filter(|(from, to)| {
            (from.y <= point.y) != (to.y <= point.y)
                && ((*to - *from).perp(&(point - *from)) > 0.0) == (to.y > from.y)
        });
        crossings.count() % 2 == 1
    };
    problem.area.as_ref().is_none_or(contains) && !problem.obstacles.iter().any(contains)
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (&Point, &Point)> {
    ring.iter().zip(ring.iter().cycle().skip(1))
}
