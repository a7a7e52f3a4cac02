//! Which object the vehicle yields to, and when that is over.
//!
//! The safety check looks at moments one time step apart, so an object that crosses the road
//! quickly shows in some cycles only. Over a whole step, the cycles look at every moment between.

use path_core::ObjectId;

#[derive(Debug, Clone, Default)]
#[doc(hidden)]
pub struct ThreatMemory {
    /// The first threat of this cycle.
    pub threat: Option<ObjectId>,
    /// The last cycle in which a waiting vehicle had no safe way on: its time and its threat.
    last: Option<(f64, ObjectId)>,
    /// Whether a way on has been found safe in this cycle.
    is_clearing: bool,
}

#[doc(hidden)]
impl ThreatMemory {
    /// Notes what one check has `found` at `time`, and returns whether its manoeuvre is unsafe. For a
    /// waiting vehicle, it stays so until `step` seconds after the last threat.
    pub fn note(
        &mut self,
        found: Option<ObjectId>,
        is_waiting: bool,
        time: f64,
        step: f64,
    ) -> bool {
        let recent = self.last.filter(|last| is_waiting && time - last.0 <= step);
        let threat = found.or(recent.map(|last| last.1));
        self.is_clearing |= is_waiting && found.is_none();
        self.threat = self.threat.or(threat);
        threat.is_some()
    }

    pub fn begin_cycle(&mut self) {
        (self.threat, self.is_clearing) = (None, false);
    }

    pub fn end_cycle(&mut self, time: f64) {
        if !self.is_clearing {
            self.last = self.threat.map(|threat| (time, threat));
        }
    }
}
