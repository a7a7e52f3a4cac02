//! Left and right.

use std::ops::{Index, IndexMut};

/// One side of a path, seen in the direction of travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Side {
    /// The side of positive offsets.
    Left,
    /// The side of negative offsets.
    Right,
}

impl Side {
    /// Left, then right.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The side that a signed offset lies on. Zero is on the left.
    #[inline]
    pub fn of(offset: f64) -> Self {
        if offset >= 0.0 { Self::Left } else { Self::Right }
    }

    /// 1 for left, −1 for right.
    #[inline]
    pub fn sign(self) -> f64 {
        if self == Self::Left { 1.0 } else { -1.0 }
    }

    /// The other side.
    #[inline]
    pub fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

/// A value for each side. Index it with a [`Side`].
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sides<T> {
    /// The left value.
    pub left: T,
    /// The right value.
    pub right: T,
}

impl<T> Sides<T> {
    /// Calls `value` for the left side and then for the right.
    #[inline]
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { left: value(Side::Left), right: value(Side::Right) }
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        if side == Side::Left { &self.left } else { &self.right }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Left { &mut self.left } else { &mut self.right }
    }
}
