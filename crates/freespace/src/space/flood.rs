//! How far a disc that fits within the body has to go, on a grid. It guides the search round
//! obstacles. A cell is closed only if the disc fits nowhere in it, so where the flood does not arrive, there is no way.

use path_core::{Point, Vector};

use crate::space::Space;
use crate::space::body::Edge;

/// The most cells. A larger space gets larger ones.
const MOST_CELLS: f64 = 1e6;
/// The grid reaches this many lengths of the body beyond the two ends. Its rim is open, in place of all that is further out.
const REACH: f64 = 10.0;
/// A step along a cell's side and across it, in whole numbers.
const SIDE: u32 = 5;
const DIAGONAL: u32 = 7;
/// The cells in one step of work.
const CELLS_A_STEP: usize = 250;
/// The flood goes on this many times as far as the other end is.
const BEYOND: f64 = 1.3;

const CLOSED: u32 = 0;
const UNREACHED: u32 = u32::MAX;

/// The cells that the disc's centre cannot be in, found a few at a time.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    corner: Point,
    cell: f64,
    columns: usize,
    rows: usize,
    /// Row by row. The outermost are closed, so that every open one has eight neighbours.
    is_closed: Vec<bool>,
    /// The edges that are still to be drawn, and the metres around each that are closed.
    edges: Vec<Edge>,
    radius: f64,
}

impl Grid {
    /// With so many cells to the disc's radius, for a way between the places `ends`.
    pub(crate) fn new(space: &Space, ends: [Point; 2], margin: f64, cells_a_radius: f64) -> Self {
        let radius = space.body.inner_radius() + margin;
        let reach = Vector::repeat(REACH * space.body.length());
        let [low, high] = space.bounds(ends);
        let low = low.sup(&(ends[0].inf(&ends[1]) - reach));
        let high = high.inf(&(ends[0].sup(&ends[1]) + reach));
        let size = (high - low).add_scalar(2.0 * space.body.length());
        let cell = (radius / cells_a_radius)
            .max((size.x * size.y / MOST_CELLS).sqrt())
            .max(size.max() / MOST_CELLS.sqrt() / 10.0);
        let corner = low - Vector::repeat(space.body.length() + 2.0 * cell);
        let [columns, rows] = [size.x, size.y].map(|metres| (metres / cell) as usize + 5);
        let mut is_closed = vec![false; columns * rows];
        for (index, row) in is_closed.chunks_mut(columns).enumerate() {
            row.fill(index == 0 || index == rows - 1);
            row[0] = true;
            row[columns - 1] = true;
        }
        let edges = space.edges_in(corner, corner + size).collect();
        Self {
            corner,
            cell,
            columns,
            rows,
            is_closed,
            edges,
            radius: radius - cell / 2.0_f64.sqrt(),
        }
    }

    /// Draws an edge, or the first part of a long one. Returns false once there is none left.
    pub(crate) fn step(&mut self) -> bool {
        let Some([start, end]) = self.edges.pop() else { return false };
        let longest = (CELLS_A_STEP as f64).sqrt() * 2.0 * self.cell;
        let is_long = (end - start).norm() > longest;
        let far = self.corner + Vector::new(self.columns as f64, self.rows as f64) * self.cell;
        if self.radius <= 0.0
            || (start.sup(&end) - self.corner).min() < 0.0
            || (far - start.inf(&end)).min() < 0.0
        {
            return true;
        }
        if is_long {
            let middle = start.lerp(&end, 0.5);
            self.edges.extend([[start, middle], [middle, end]]);
        } else {
            self.draw(
                [start, end].map(|corner| ((corner - self.corner) / self.cell).add_scalar(-0.5)),
            );
        }
        true
    }

    /// The ends are in cells.
    fn draw(&mut self, [start, end]: [Vector; 2]) {
        let radius = self.radius / self.cell;
        let along = end - start;
        let scale = 1.0 / along.norm_squared().max(f64::MIN_POSITIVE);
        let span = |axis: usize, count: usize| {
            let first = (start[axis].min(end[axis]) - radius + 1.0) as usize;
            first.max(2)..((start[axis].max(end[axis]) + radius + 1.0) as usize).min(count - 2)
        };
        for row in span(1, self.rows) {
            for column in span(0, self.columns) {
                let away = Vector::new(column as f64, row as f64) - start;
                let apart = away - along * (away.dot(&along) * scale).clamp(0.0, 1.0);
                self.is_closed[row * self.columns + column] |=
                    apart.norm_squared() < radius * radius;
            }
        }
    }

    fn index_of(&self, place: Point) -> usize {
        let cells = (place - self.corner) / self.cell;
        (cells.y as usize).clamp(1, self.rows - 2) * self.columns
            + (cells.x as usize).clamp(1, self.columns - 2)
    }
}

/// Dijkstra's algorithm from one end, with a bucket for each distance.
#[derive(Debug, Clone)]
pub(crate) struct Flood {
    /// One more than the distance of each cell.
    distances: Vec<u32>,
    buckets: [Vec<u32>; DIAGONAL as usize + 1],
    front: u32,
    other_end: usize,
}

impl Flood {
    pub(crate) fn new(grid: &Grid, source: Point, other_end: Point) -> Self {
        let mut distances: Vec<u32> = grid
            .is_closed
            .iter()
            .map(|&is_closed| if is_closed { CLOSED } else { UNREACHED })
            .collect();
        let mut buckets: [Vec<u32>; DIAGONAL as usize + 1] = Default::default();
        distances[grid.index_of(source)] = 1;
        buckets[1].push(grid.index_of(source) as u32);
        Self { distances, buckets, front: 1, other_end: grid.index_of(other_end) }
    }

    /// Returns false once it has gone far enough, or everywhere.
    pub(crate) fn step(&mut self, grid: &Grid) -> bool {
        let enough = BEYOND * f64::from(self.distances[self.other_end]) + f64::from(SIDE) * 30.0;
        for _ in 0..CELLS_A_STEP {
            if let Some(cell) = self.buckets[self.front as usize % self.buckets.len()].pop() {
                self.spread(cell as usize, grid.columns);
            } else if f64::from(self.front) > enough || self.buckets.iter().all(Vec::is_empty) {
                return false;
            } else {
                self.front += 1;
            }
        }
        true
    }

    fn spread(&mut self, cell: usize, columns: usize) {
        if self.distances[cell] != self.front {
            return;
        }
        for row in [cell - columns, cell + columns] {
            let is_open = self.distances[row] != CLOSED;
            self.reach(row, SIDE);
            if is_open {
                self.reach(row - 1, DIAGONAL);
                self.reach(row + 1, DIAGONAL);
            }
        }
        self.reach(cell - 1, SIDE);
        self.reach(cell + 1, SIDE);
    }

    #[inline]
    fn reach(&mut self, cell: usize, step: u32) {
        let distance = self.front + step;
        if distance < self.distances[cell] {
            self.distances[cell] = distance;
            self.buckets[distance as usize % self.buckets.len()].push(cell as u32);
        }
    }

    pub(crate) fn has_arrived(&self) -> bool {
        self.distances[self.other_end] != UNREACHED
    }

    /// The metres from `place` to the source, or as far as the flood has gone if that is less.
    pub(crate) fn distance(&self, grid: &Grid, place: Point) -> f64 {
        let distance = self.distances[grid.index_of(place)];
        f64::from(distance.min(self.front)) / f64::from(SIDE) * grid.cell
    }
}
