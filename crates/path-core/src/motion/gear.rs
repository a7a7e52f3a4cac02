//! Which way the vehicle rolls.

/// Which way the vehicle rolls. A speed is positive in both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Gear {
    /// Nose first.
    #[default]
    Forward,
    /// Tail first.
    Reverse,
}

impl Gear {
    /// 1 forwards, and −1 in reverse.
    #[inline]
    pub const fn sign(self) -> f64 {
        match self {
            Self::Forward => 1.0,
            Self::Reverse => -1.0,
        }
    }

    /// The gear for so many metres ahead.
    #[inline]
    pub fn of(ahead: f64) -> Self {
        if ahead < 0.0 { Self::Reverse } else { Self::Forward }
    }
}
