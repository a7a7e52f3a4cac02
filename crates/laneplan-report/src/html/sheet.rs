//! The page's data: one line of JSON for each entry, and compact forms of places and lines.

use std::collections::HashMap;

use laneplan::{Point, Pose};
use serde_json::{Value, json};

use crate::scenery::thinned;
use crate::text::to_decimals;

/// What has not been used within this many bytes of new entries, or twice that, is written anew.
const REMEMBERED: usize = 4 << 20;

/// An entry is referred to by the index of its line, so what repeats is written once.
#[derive(Default)]
pub(super) struct Sheet {
    pub origin: Point,
    /// The lines that have not been taken, and how many there are in all.
    text: String,
    count: usize,
    recent: HashMap<String, usize>,
    recent_bytes: usize,
    older: HashMap<String, usize>,
}

impl Sheet {
    pub(super) fn share(&mut self, value: Value) -> usize {
        let line = value.to_string();
        if let Some(&index) = self.recent.get(&line) {
            return index;
        }
        let index = self.older.get(&line).copied().unwrap_or_else(|| self.append(&line));
        self.recent_bytes += line.len() + size_of::<(String, usize)>();
        self.recent.insert(line, index);
        if self.recent_bytes > REMEMBERED {
            self.older = std::mem::take(&mut self.recent);
            self.recent_bytes = 0;
        }
        index
    }

    /// With no `<` in it, no text can end the element that holds it.
    pub(super) fn append(&mut self, line: &str) -> usize {
        self.text += &line.replace('<', "\\u003c");
        self.text.push('\n');
        self.count += 1;
        self.count - 1
    }

    /// The lines since the last call.
    pub(super) fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    pub(super) fn share_line(&mut self, points: impl Iterator<Item = Point>) -> usize {
        self.share(self.line(points))
    }

    /// As [`Sheet::points`], without those that a picture would not show.
    pub(super) fn line(&self, points: impl Iterator<Item = Point>) -> Value {
        self.points(thinned(points))
    }

    /// Centimetres from the origin, each number as its difference from the one two before.
    pub(super) fn points(&self, points: impl IntoIterator<Item = Point>) -> Value {
        let mut steps = Vec::new();
        let mut last = [0, 0];
        for point in points {
            let [x, y]: [i64; 2] =
                (point - self.origin).map(|metres| (metres * 100.0).round() as i64).into();
            let [last_x, last_y] = last;
            steps.extend([x.saturating_sub(last_x), y.saturating_sub(last_y)]);
            last = [x, y];
        }
        steps.into()
    }

    /// Metres from the origin, and a heading.
    pub(super) fn place(&self, pose: Pose) -> Value {
        let relative = pose.position() - self.origin;
        json!([rounded(relative.x), rounded(relative.y), to_decimals(pose.yaw, 3)])
    }
}

pub(super) fn rounded(value: f64) -> f64 {
    to_decimals(value, 2)
}
