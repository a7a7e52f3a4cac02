//! What a sweep prints of its drives.

use std::collections::BTreeMap;
use std::path::Path;

use laneplan_report::printable;
use laneplan_sim::sweep::{ExcuseKind, Judgement, Violations};

/// Failures listed in the terminal. All are written.
const SHOWN_FAILURES: usize = 50;

/// Each seed with its judgement.
pub(crate) struct Tally(Vec<(u64, Judgement)>);

impl Tally {
    pub(crate) fn new(drives: Vec<(u64, Judgement)>) -> Self {
        Self(drives)
    }

    pub(crate) fn failed(&self) -> usize {
        self.count(|drive| drive.fault.is_some())
    }

    /// `folder` is where the failures have been written.
    pub(crate) fn report(&self, folder: &Path) -> String {
        let mut lines = self.violations();
        lines.extend(self.excuses());
        lines.extend(self.faults().take(SHOWN_FAILURES));
        lines.push(self.outcomes());
        lines.extend(self.excuse_totals());
        lines.extend(self.violation_totals());
        lines.extend(self.work());
        if self.failed() > 0 {
            let file = folder.join("seed-SEED.yaml");
            lines.push(format!("replay    laneplan run {} --html replay.html", file.display()));
        }
        lines.iter().map(|line| printable(line) + "\n").collect()
    }

    /// The first violation of each check in each drive.
    fn violations(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (seed, drive) in &self.0 {
            for Violations { cycles, time, first, .. } in drive.violations.values() {
                lines.push(format!(
                    "seed {seed}: violated at {time:.1} s, in {cycles} cycles: {first}"
                ));
            }
        }
        lines
    }

    fn excuses(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (seed, drive) in &self.0 {
            lines.extend(drive.excuses.iter().map(|excuse| format!("seed {seed}: {excuse}")));
        }
        lines
    }

    fn faults(&self) -> impl Iterator<Item = String> {
        self.0
            .iter()
            .filter_map(|(seed, drive)| Some(format!("seed {seed}: {}", drive.fault.as_ref()?)))
    }

    fn outcomes(&self) -> String {
        let all = self.0.len();
        let failed = self.failed();
        let arrived = self.count(|drive| drive.has_arrived && drive.fault.is_none());
        let stopped = all - arrived - failed;
        format!(
            "drives    {all}: {arrived} arrived, {stopped} stopped for a reason, {failed} failed"
        )
    }

    fn excuse_totals(&self) -> Vec<String> {
        let mut kinds = BTreeMap::new();
        for excuse in self.drives().flat_map(|drive| &drive.excuses) {
            *kinds.entry(excuse.kind).or_insert(0) += 1;
        }
        let mut lines =
            vec![format!("contacts  excused in {} drives", self.count(has_excused_contact))];
        lines.extend(kinds.iter().map(|(kind, count)| format!("excused   {count}: {kind}")));
        lines
    }

    /// The drives and the cycles that violate each check.
    fn violation_totals(&self) -> Vec<String> {
        let mut totals = BTreeMap::new();
        for (check, found) in self.drives().flat_map(|drive| &drive.violations) {
            let (drives, cycles) = totals.entry(check).or_insert((0, 0));
            *drives += 1;
            *cycles += found.cycles;
        }
        if totals.is_empty() {
            return vec!["violated  0".into()];
        }
        let line =
            |(check, (drives, cycles))| format!("violated  {drives} in {cycles} cycles: {check}");
        totals.into_iter().map(line).collect()
    }

    fn work(&self) -> [String; 2] {
        let cycles: usize = self.drives().map(|drive| drive.cycles).sum();
        let solves: usize = self.drives().map(|drive| drive.solves).sum();
        let fallbacks: usize = self.drives().map(|drive| drive.fallbacks).sum();
        [
            format!("cycles    {cycles}"),
            format!("solver    {solves} QPs, of which {fallbacks} fell back to Clarabel"),
        ]
    }

    fn drives(&self) -> impl Iterator<Item = &Judgement> {
        self.0.iter().map(|(_, drive)| drive)
    }

    fn count(&self, is: fn(&Judgement) -> bool) -> usize {
        self.drives().filter(|drive| is(drive)).count()
    }
}

fn has_excused_contact(drive: &Judgement) -> bool {
    drive
        .excuses
        .iter()
        .any(|excuse| matches!(excuse.kind, ExcuseKind::Unavoidable | ExcuseKind::Struck))
}
