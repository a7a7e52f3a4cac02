//! Rules of station coordinates that the stages share.

use std::ops::Range;

/// Nothing is placed further than this fraction of the way to a bend's centre, where the normals cross.
pub const TOWARDS_CENTRE: f64 = 0.8;

/// Whether two stretches share more than an end.
#[inline]
pub fn overlap(a: &Range<f64>, b: &Range<f64>) -> bool {
    a.start < b.end && b.start < a.end
}
