//! The body along a rollout, at even steps in time. All objects are measured against the same samples.

use path_core::{PathPoint, Rectangle};

use crate::evaluate::Drive;
use crate::tier::Tier;

/// Seconds between the samples.
pub(super) const STEP: f64 = 0.1;
/// On an urgent line, the optimiser may be this many seconds behind with the offset.
const LAG: f64 = 0.2;

/// The vehicle at one moment.
#[derive(Clone, Copy)]
pub(super) struct Ego {
    pub time: f64,
    pub axle: PathPoint,
    pub speed: f64,
    body: Rectangle,
    /// Where the body may be instead, on an urgent line.
    lagging: Option<Rectangle>,
}

impl Ego {
    /// The least of `gap` over the places where the body may be.
    #[inline]
    pub(super) fn least_gap(&self, gap: impl Fn(&Rectangle) -> f64) -> f64 {
        match &self.lagging {
            Some(lagging) => gap(&self.body).min(gap(lagging)),
            None => gap(&self.body),
        }
    }
}

/// Each sample is worked out when it is first asked for.
pub(super) struct EgoTrack<'a> {
    drive: &'a Drive<'a>,
    /// For each step, its index among the samples.
    indices: Vec<Option<u32>>,
    samples: Vec<Ego>,
}

impl<'a> EgoTrack<'a> {
    pub(super) fn new(drive: &'a Drive<'a>, duration: f64) -> Self {
        Self { drive, indices: vec![None; (duration / STEP) as usize + 1], samples: Vec::new() }
    }

    /// The vehicle after this many steps: `None` beyond the duration.
    #[inline]
    pub(super) fn at(&mut self, step: usize) -> Option<&Ego> {
        let index = *self.indices.get_mut(step)?.get_or_insert_with(|| {
            self.samples.push(self.drive.ego_at(step as f64 * STEP));
            self.samples.len() as u32 - 1
        });
        self.samples.get(index as usize)
    }
}

impl Drive<'_> {
    fn ego_at(&self, time: f64) -> Ego {
        let Self { scene, commitment, .. } = self;
        let moment = self.motion.at_time(time);
        let axle = self.path.at(moment.station);
        let tag = commitment.tag_before(axle.station);
        let lagging = tag.is_some_and(|tag| tag.tier >= Tier::Urgent).then(|| {
            let earlier = commitment.at(axle.station - LAG * moment.speed);
            let behind = earlier.offset - commitment.at(axle.station).offset;
            scene.vehicle.footprint(axle.beside(behind), axle.direction)
        });
        let body = scene.vehicle.footprint(axle.position, axle.direction);
        Ego { time, axle, speed: moment.speed, body, lagging }
    }
}
