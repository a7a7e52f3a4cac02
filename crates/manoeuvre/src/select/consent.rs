//! What an operator allows, and the id by which it names a move.

use std::fmt;

/// Names a move that awaits approval. It is the same for as long as the move is: the same change of
/// lane, or a pass of the same objects on the same side. It is below 2⁵³, so JSON keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MoveId(pub u64);

impl MoveId {
    /// The FNV-1a hash of what makes the move.
    pub(super) fn of(parts: impl IntoIterator<Item = u64>) -> Self {
        let bytes = parts.into_iter().flat_map(u64::to_le_bytes);
        let hash = bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        Self(hash >> (u64::BITS - f64::MANTISSA_DIGITS))
    }
}

impl fmt::Display for MoveId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Which moves may start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Consent {
    /// None, since someone else drives.
    Withheld,
    /// Those that need no approval.
    #[default]
    Routine,
    /// Those, and the one with this id.
    Move(MoveId),
    /// Whichever awaits approval.
    Any,
}

impl Consent {
    /// The same, widened to any move if an operator's bare flag `is_approved`.
    #[must_use]
    pub fn with_flag(self, is_approved: bool) -> Self {
        if is_approved && self != Self::Withheld { Self::Any } else { self }
    }

    pub(super) fn approves(self, id: MoveId) -> bool {
        self == Self::Any || self == Self::Move(id)
    }
}
