//! The turn signal.

use drivable_area::Edge;
use path_core::Side;
use shift_line::ShiftLine;

use crate::scene::Scene;

/// The signal comes on this many seconds before a shift, and at least this many metres.
const LEAD_TIME: f64 = 3.0;
const LEAD_DISTANCE: f64 = 10.0;

/// What the indicator shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum TurnSignal {
    /// Off.
    #[default]
    None,
    /// Left.
    Left,
    /// Right.
    Right,
}

/// The signal, and the line that it is for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Indicator {
    pub signal: TurnSignal,
    until: f64,
}

impl Indicator {
    /// Shows the next line that crosses the lane's line, from its lead on. Once on, it stays on
    /// however the vehicle slows down or the line is fitted again.
    pub(crate) fn update(&mut self, scene: &Scene<'_>, lines: &[ShiftLine]) {
        let next = lines.iter().find(|line| line.end() > scene.station && crosses(scene, line));
        *self = next.map_or_else(Self::default, |line| {
            let signal = if line.shift() > 0.0 { TurnSignal::Left } else { TurnSignal::Right };
            let is_due =
                line.start() - scene.station <= (LEAD_TIME * scene.speed).max(LEAD_DISTANCE);
            let stays_on =
                signal == self.signal && line.start() < self.until && scene.station < self.until;
            if is_due || stays_on { Self { signal, until: line.end() } } else { Self::default() }
        });
    }
}

/// Whether the body is over its lane's line at one end of `line`, and not over that line at the other.
fn crosses(scene: &Scene<'_>, line: &ShiftLine) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let beside_target =
            if side.sign() * line.shift() > 0.0 { line.end() } else { line.start() };
        let edge = scene.area.distance_to(
            Edge::Lane,
            side,
            scene.covered(&(beside_target..beside_target)),
        );
        let is_over = |offset: f64| {
            side.sign() * offset > 0.0 && side.sign() * offset + scene.vehicle.extent(side) > edge
        };
        is_over(line.from()) != is_over(line.to())
    })
}
