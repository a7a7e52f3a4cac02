//! The exact minimum of the penalised cost along a Newton step.

use crate::active::{ActiveRow, Zone};

/// A place along the step where a row changes zone, and with it the cost's second derivative.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kink {
    at: f64,
    curvature: f64,
}

/// The fraction of the step, at most 1, that minimises the cost; `None` if no row changes zone on
/// the way, so that the whole step is exact. `descent` is minus the slope at the start, which for
/// a Newton step is also the second derivative there.
#[inline(always)]
pub(crate) fn best_fraction(
    rows: &[ActiveRow],
    descent: f64,
    kinks: &mut Vec<Kink>,
) -> Option<f64> {
    kinks.clear();
    for row in rows {
        add_kinks(row, kinks);
    }
    if kinks.is_empty() {
        return None;
    }
    // The slope only rises, so each round can drop the kinks on one side of a pivot, with no sorting.
    let mut at = 0.0;
    let mut slope = -descent;
    let mut curvature = descent;
    let mut open = &mut kinks[..];
    while let Some(pivot) = open.get(open.len() / 2).map(|kink| kink.at) {
        let mut slope_there = slope + curvature * (pivot - at);
        let mut curvature_there = curvature;
        for kink in open.iter() {
            let passed = if kink.at <= pivot { kink.curvature } else { 0.0 };
            slope_there += passed * (pivot - kink.at);
            curvature_there += passed;
        }
        open = if slope_there >= 0.0 {
            those(open, |kink| kink.at < pivot)
        } else {
            at = pivot;
            slope = slope_there;
            curvature = curvature_there;
            those(open, |kink| kink.at > pivot)
        };
    }
    Some(if curvature > 0.0 { (at - slope / curvature).min(1.0) } else { 1.0 })
}

/// Moves the kinks that are `wanted` to the front, with no branch, and returns them.
#[inline(always)]
fn those(kinks: &mut [Kink], wanted: impl Fn(&Kink) -> bool) -> &mut [Kink] {
    let mut count = 0;
    for index in 0..kinks.len() {
        kinks[count] = kinks[index];
        count += usize::from(wanted(&kinks[count]));
    }
    &mut kinks[..count]
}

#[inline(always)]
fn add_kinks(active: &ActiveRow, kinks: &mut Vec<Kink>) {
    let (force, zone) = active.force(active.shifted);
    let (end_force, end_zone) = active.force(active.shifted + active.change);
    if zone == end_zone && force * end_force >= 0.0 {
        return;
    }
    let row = &active.row;
    let inverse = 1.0 / active.change;
    let give = row.penalty / active.stiffness;
    let curvature = active.stiffness * active.change.powi(2);
    for (sign, bound) in [(1.0, row.upper), (-1.0, row.lower)] {
        // The two ends of this bound's elastic zone. An infinite bound gives NaN or no overlap.
        let a = (bound - active.shifted) * inverse;
        let b = (bound + sign * give - active.shifted) * inverse;
        let (enter, leave) = if a < b { (a, b) } else { (b, a) };
        let starts_here = zone == Zone::Elastic && force * sign > 0.0;
        if starts_here || (leave > 0.0 && enter < 1.0) {
            if !starts_here {
                kinks.push(Kink { at: enter.max(0.0), curvature });
            }
            if leave < 1.0 {
                kinks.push(Kink { at: leave.max(0.0), curvature: -curvature });
            }
        }
    }
}
