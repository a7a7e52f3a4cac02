//! The replay's compact forms of places and lines, and its table of what repeats.

use std::collections::HashMap;

use laneplan::Point;
use serde_json::{Value, json};

use crate::scenery::thinned;

/// Whatever repeats from frame to frame, a text or a line, is stored once and referred to by its index.
pub(super) struct Sheet {
    origin: Point,
    /// The index of each entry, by its JSON.
    table: HashMap<String, usize>,
}

impl Sheet {
    pub(super) fn new(origin: Point) -> Self {
        Self { origin, table: HashMap::new() }
    }

    pub(super) fn share(&mut self, value: Value) -> usize {
        let next = self.table.len();
        *self.table.entry(value.to_string()).or_insert(next)
    }

    pub(super) fn share_line(&mut self, points: impl Iterator<Item = Point>) -> usize {
        self.share(self.line(points))
    }

    /// Centimetres from the origin, each number as its difference from the one two before.
    pub(super) fn line(&self, points: impl Iterator<Item = Point>) -> Value {
        let mut last = [0, 0];
        let steps = thinned(points).into_iter().flat_map(|point| {
            let here: [i64; 2] =
                (point - self.origin).map(|metres| (metres * 100.0).round() as i64).into();
            let before = std::mem::replace(&mut last, here);
            [here[0] - before[0], here[1] - before[1]]
        });
        steps.collect()
    }

    /// Metres from the origin, and a heading.
    pub(super) fn place(&self, position: Point, yaw: f64) -> Value {
        let relative = position - self.origin;
        json!([rounded(relative.x), rounded(relative.y), (yaw * 1e3).round() / 1e3])
    }

    /// The entries in order, separated by commas.
    pub(super) fn into_table(self) -> String {
        let mut table: Vec<(String, usize)> = self.table.into_iter().collect();
        table.sort_by_key(|entry| entry.1);
        table.into_iter().map(|entry| entry.0).collect::<Vec<String>>().join(",")
    }
}

pub(super) fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
