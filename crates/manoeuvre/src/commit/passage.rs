//! Whether a commitment's path gets by an obstacle.

use shift_line::{ShiftLine, Shifter};

use crate::TOLERANCE;
use crate::commit::commitment::Commitment;
use crate::obstacle::Obstacle;
use crate::scene::Scene;
use crate::tier::Tier;

/// How a path gets by what is left of an obstacle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passage {
    /// It does not.
    Blocked,
    /// No shift is made for it, and it leaves the body room.
    Incidental,
    /// With less than the hard margin, on lines of this tier.
    Squeezed(Tier),
    /// By a shift that keeps the hard margin. So too once it lies behind.
    Clear,
}

impl Passage {
    /// Whether a move is made that gets by.
    pub fn is_deliberate(self) -> bool {
        matches!(self, Self::Squeezed(_) | Self::Clear)
    }
}

impl Commitment {
    /// How the path gets by `obstacle`.
    pub fn passage(&self, scene: &Scene<'_>, obstacle: &Obstacle) -> Passage {
        self.passage_from(scene, obstacle, scene.now.station)
    }

    /// The same, for what is left of it at `station`.
    pub(crate) fn passage_from(
        &self,
        scene: &Scene<'_>,
        obstacle: &Obstacle,
        station: f64,
    ) -> Passage {
        let hold = &obstacle.hold;
        if hold.end <= station {
            return Passage::Clear;
        }
        let shift = least_shift(&self.shifter, obstacle, station);
        // A shift that ends beside its target has the nose out before the axle.
        let abreast = (hold.start + scene.vehicle.front()).max(station).min(hold.end);
        let is_shifted = least_shift(&self.shifter, obstacle, abreast) > TOLERANCE;
        let keeps = |gap: f64| {
            shift >= obstacle.shift_for(scene, gap) - TOLERANCE
                || (is_shifted
                    && scene
                        .gaps(&self.shifter, &(station..hold.end), obstacle)
                        .all(|(_, found)| found >= gap - 2.0 * TOLERANCE))
        };
        let tier = match self.tag_before(abreast) {
            Some(tag) if is_shifted => tag.tier,
            _ => Tier::Nominal,
        };
        let is_squeeze = obstacle.pass.is_some_and(|pass| pass.is_squeeze);
        // What leaves the lane free may just happen to be beside a line that is made for something else.
        let is_meant =
            is_squeeze || (is_shifted && (tier != Tier::Nominal || obstacle.blocks_lane(scene)));
        if is_shifted && keeps(obstacle.hard_margin) {
            Passage::Clear
        } else if is_meant && keeps(obstacle.required_gap(tier.max(Tier::Tight))) {
            Passage::Squeezed(tier)
        } else if obstacle.blocks(scene, shift) {
            Passage::Blocked
        } else {
            Passage::Incidental
        }
    }
}

/// The least shift away from `obstacle`, over what is left of its hold from `station` on.
pub(crate) fn least_shift(shifter: &Shifter, obstacle: &Obstacle, station: f64) -> f64 {
    let hold = obstacle.hold.start.max(station)..obstacle.hold.end.max(station);
    let between = shifter.lines().iter().map(ShiftLine::end).filter(|end| hold.contains(end));
    let shifts =
        between.chain([hold.start, hold.end]).map(|s| obstacle.away() * shifter.at(s).offset);
    shifts.fold(f64::INFINITY, f64::min)
}
