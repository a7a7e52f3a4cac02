//! The table, and its baseline.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use laneplan_benches::Result;

/// A ratio may be this many times worse than its baseline.
const TOLERANCE: f64 = 1.25;

/// Which way is better, and the value to reach.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

pub(crate) struct Table(Vec<(String, f64, Target)>);

impl Table {
    pub(crate) fn new() -> Self {
        println!("| Work | Times | Ratio | Target |\n|---|---|---|---|");
        Self(Vec::new())
    }

    /// Adds the ratio of two times in seconds.
    pub(crate) fn add(&mut self, work: &str, over: f64, under: f64, target: Target) {
        let ratio = over / under;
        let (sign, value, is_met) = match target {
            Target::AtLeast(least) => ('≥', least, ratio >= least),
            Target::AtMost(most) => ('≤', most, ratio <= most),
        };
        let (digits, verdict) = (
            if ratio < 1.0 {
                3
            } else if ratio < 15.0 {
                2
            } else {
                0
            },
            if is_met { "" } else { ", missed" },
        );
        println!(
            "| {work} | {:.1} / {:.1} µs | {ratio:.digits$} | {sign} {value}{verdict} |",
            over * 1e6,
            under * 1e6
        );
        self.0.push((work.into(), ratio, target));
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let ratios: BTreeMap<&str, f64> =
            self.0.iter().map(|row| (&*row.0, (row.1 * 1e4).round() / 1e4)).collect();
        Ok(fs::write(path, serde_json::to_string_pretty(&ratios)? + "\n")?)
    }

    pub(crate) fn holds_against(&self, path: &Path) -> Result<bool> {
        let baseline: BTreeMap<String, f64> = serde_json::from_slice(&fs::read(path)?)?;
        let (mut compared, mut regressions) = (0, 0);
        for (work, ratio, target) in &self.0 {
            let Some(before) = baseline.get(work) else { continue };
            compared += 1;
            let worse =
                if matches!(target, Target::AtLeast(_)) { before / ratio } else { ratio / before };
            if worse > TOLERANCE {
                regressions += 1;
                println!("regression: {work} is {ratio:.3}, and was {before:.3}");
            }
        }
        println!("\n{compared} ratios compared, {regressions} regressions");
        Ok(compared > 0 && regressions == 0)
    }
}
