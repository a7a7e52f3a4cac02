//! The turn signal for a move.

use drivable_area::Edge;
use path_core::{Side, Signal};
use shift_line::ShiftLine;

use crate::commit::commitment::Commitment;
use crate::scene::Scene;

/// The signal comes on at least this many metres before a shift.
const LEAD_DISTANCE: f64 = 10.0;

impl Commitment {
    /// The signal for the next line that crosses the lane's line, once that is due.
    pub fn update_signal(&mut self, scene: &Scene<'_>) -> Option<Signal> {
        let next =
            self.lines().iter().find(|line| line.end() > scene.now.station && crosses(scene, line));
        let wish = next.map(|line| Signal::new(Side::of(line.shift()), line.start(), line.end()));
        self.signal = wish.and_then(|wish| {
            wish.when_due(scene.now.station, scene.now.speed, LEAD_DISTANCE, self.signal)
        });
        self.signal
    }

    /// Has the signal on from now, for a move to `side` that ends at `end`.
    pub fn start_signal(&mut self, scene: &Scene<'_>, side: Side, end: f64) {
        self.signal = Some(Signal::new(side, scene.now.station, end));
    }
}

/// Whether the body is over its lane's line at one end of `line`, and not over that line at the other.
fn crosses(scene: &Scene<'_>, line: &ShiftLine) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let beside_target =
            if side.sign() * line.shift() > 0.0 { line.end() } else { line.start() };
        let edge = scene.edge_beside(Edge::Lane, side, beside_target);
        let is_over = |offset: f64| {
            side.sign() * offset > 0.0 && side.sign() * offset + scene.vehicle.extent(side) > edge
        };
        is_over(line.from()) != is_over(line.to())
    })
}
