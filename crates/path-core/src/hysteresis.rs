//! Keeping to a decision from one cycle to the next.

/// What the last cycle decided about each key, beside what this one has decided so far. A stage asks
/// for the former to widen its margins, so that noise does not undo a decision.
///
/// ```
/// let mut stopping = path_core::Hysteresis::<u64>::default();
/// stopping.keep(7, ());
/// assert!(!stopping.held(&7));
/// stopping.end_cycle();
/// assert!(stopping.held(&7));
/// stopping.end_cycle();
/// assert!(!stopping.held(&7));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Hysteresis<K, V = ()> {
    /// In order of key.
    last: Vec<(K, V)>,
    now: Vec<(K, V)>,
}

impl<K, V> Default for Hysteresis<K, V> {
    fn default() -> Self {
        Self { last: Vec::new(), now: Vec::new() }
    }
}

impl<K: Ord, V> Hysteresis<K, V> {
    /// Keeps `value` under `key` for the next cycle. A key may have several.
    pub fn keep(&mut self, key: K, value: V) {
        self.now.push((key, value));
    }

    /// What the last cycle kept under `key`, in the order that it did.
    #[inline]
    pub fn last<'a>(&'a self, key: &K) -> impl Iterator<Item = &'a V> + use<'a, K, V> {
        let from_key = &self.last[self.last.partition_point(|entry| entry.0 < *key)..];
        let count = from_key.iter().take_while(|entry| entry.0 == *key).count();
        from_key[..count].iter().map(|entry| &entry.1)
    }

    /// Whether the last cycle kept anything under `key`.
    pub fn held(&self, key: &K) -> bool {
        self.last(key).next().is_some()
    }

    /// Makes this cycle the last, and forgets the one before.
    pub fn end_cycle(&mut self) {
        std::mem::swap(&mut self.last, &mut self.now);
        self.now.clear();
        self.last.sort_by(|a, b| a.0.cmp(&b.0));
    }
}
