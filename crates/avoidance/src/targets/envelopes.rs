//! Envelopes, which stay fixed in the map while their objects stay inside them.

use manoeuvre::Envelope;
use path_core::{Hysteresis, overlap};

/// An envelope that is larger than a new one by this many metres has outlived its object's size.
const SHRUNK: f64 = 0.3;

/// For each object, one envelope for each time that the route passes it, with its margin.
#[derive(Debug, Clone, Default)]
pub(crate) struct Envelopes(Hysteresis<u64, (Envelope, f64)>);

impl Envelopes {
    /// Forgets those that the last cycle did not ask for.
    pub(crate) fn begin_cycle(&mut self) {
        self.0.end_cycle();
    }

    /// The envelope for `outline`: the old one while that still suits, and otherwise one built
    /// afresh, so that it cannot ratchet up.
    pub(crate) fn around(&mut self, identity: u64, outline: &Envelope, margin: f64) -> Envelope {
        let kept =
            self.0.last(&identity).find(|(old, margin)| suits(old, *margin, outline)).cloned();
        let entry = kept.unwrap_or_else(|| (outline.grown(margin), margin));
        self.0.keep(identity, entry.clone());
        entry.0
    }
}

fn suits(old: &Envelope, margin: f64, outline: &Envelope) -> bool {
    let length = |e: &Envelope| e.stations.end - e.stations.start;
    let width = |e: &Envelope| e.offsets.left - e.offsets.right;
    let before = old.grown(-margin);
    let has_shrunk =
        length(&before) - length(outline) > SHRUNK || width(&before) - width(outline) > SHRUNK;
    overlap(&old.stations, &outline.grown(1e-3).stations)
        && old.grown(-margin / 3.0).contains(outline)
        && !has_shrunk
}
