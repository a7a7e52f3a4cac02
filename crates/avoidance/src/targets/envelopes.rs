//! Envelopes, which stay fixed in the map while their objects stay inside them.

use std::collections::BTreeMap;

use manoeuvre::Envelope;
use path_core::overlap;

/// An envelope that is larger than a new one by this many metres has outlived its object's size.
const SHRUNK: f64 = 0.3;

/// For each object, one envelope for each time that the route passes it, with its margin.
#[derive(Debug, Clone, Default)]
pub(crate) struct Envelopes {
    now: BTreeMap<(u64, usize), (Envelope, f64)>,
    before: BTreeMap<(u64, usize), (Envelope, f64)>,
}

impl Envelopes {
    /// Forgets those that the last cycle did not ask for.
    pub(crate) fn begin_cycle(&mut self) {
        self.before = std::mem::take(&mut self.now);
    }

    /// The envelope for `outline`: the old one while that still suits, and otherwise one built
    /// afresh, so that it cannot ratchet up.
    pub(crate) fn around(&mut self, identity: u64, outline: &Envelope, margin: f64) -> Envelope {
        let own = (identity, 0)..=(identity, usize::MAX);
        let size =
            |e: &Envelope| [e.stations.end - e.stations.start, e.offsets.left - e.offsets.right];
        let suits = |(old, margin): &&(Envelope, f64)| {
            let has_shrunk = size(&old.grown(-margin))
                .into_iter()
                .zip(size(outline))
                .any(|(before, now)| before - now > SHRUNK);
            overlap(&old.stations, &outline.grown(1e-3).stations)
                && old.grown(-margin / 3.0).contains(outline)
                && !has_shrunk
        };
        let kept = self.before.range(own.clone()).map(|entry| entry.1).find(suits).cloned();
        let entry = kept.unwrap_or_else(|| (outline.grown(margin), margin));
        self.now.insert((identity, self.now.range(own).count()), entry.clone());
        entry.0
    }
}
