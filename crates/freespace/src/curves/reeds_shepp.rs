//! The curves of Reeds and Shepp (1990), among which is the shortest between two poses.
//!
//! Each begins and ends on a turning circle. The distance between those two gives the arcs in
//! between, and its direction gives the first arc. All is worked out for a unit radius and a first
//! turn to the left; the other curves are those of the mirrored, the reversed and the undone problem.

use std::f64::consts::{FRAC_PI_2, PI};

use path_core::Vector;

use crate::curves::arc::{Arc, Frame, wrapped};

/// Arcs at full lock or straight on. Those that it does not need have no length.
pub(crate) type Curve = [Arc; 5];

const LEFT: f64 = 1.0;
const RIGHT: f64 = -1.0;
const NONE: Arc = arc(0.0, 0.0);

const fn arc(curvature: f64, length: f64) -> Arc {
    Arc { curvature, length }
}

/// Calls `found` with each curve from `from` to `to` that turns with `curvature`.
pub(crate) fn each_curve(from: &Frame, to: &Frame, curvature: f64, mut found: impl FnMut(Curve)) {
    let goal = from.local(to.position) * curvature;
    let turn = wrapped(to.yaw - from.yaw);
    let cos = from.direction.dot(&to.direction);
    let sin = from.direction.perp(&to.direction);
    for is_undone in [false, true] {
        let place = if is_undone {
            Vector::new(goal.x * cos + goal.y * sin, goal.x * sin - goal.y * cos)
        } else {
            goal.coords
        };
        for (gear, side) in [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)] {
            let place = Vector::new(gear * place.x, side * place.y);
            let to_left = Vector::new(-gear * side * sin, cos);
            let centres = [place + to_left - Vector::y(), place - to_left - Vector::y()];
            each_middle(centres, is_undone, |first, middle, last_side| {
                let turned =
                    first + middle.iter().map(|arc| arc.curvature * arc.length).sum::<f64>();
                let last = arc(last_side, wrapped(last_side * (gear * side * turn - turned)));
                let unit = [arc(LEFT, wrapped(first)), middle[0], middle[1], middle[2], last];
                let mut curve = unit.map(|unit| {
                    arc(unit.curvature * side * curvature, unit.length * gear / curvature)
                });
                if is_undone {
                    curve.reverse();
                }
                found(curve);
            });
        }
    }
}

/// Calls `found` with the first arc's length, the middle arcs and the last arc's side. `centres`
/// lead from the start's left circle to the goal's left and right ones. Only the curves that are not
/// their own reverse are asked for when `is_undone`.
#[inline]
fn each_middle(centres: [Vector; 2], is_undone: bool, mut found: impl FnMut(f64, [Arc; 3], f64)) {
    let [(same, same_angle), (other, other_angle)] =
        centres.map(|centre| (centre.norm(), centre.y.atan2(centre.x)));
    let quarter = arc(RIGHT, -FRAC_PI_2);
    if same >= 2.0 {
        let tangent = (same * same - 4.0).sqrt();
        found(same_angle + tangent.atan2(-2.0), [quarter, arc(0.0, 2.0 - tangent), NONE], LEFT);
    }
    if other >= 2.0 {
        found(other_angle + FRAC_PI_2, [quarter, arc(0.0, 2.0 - other), NONE], RIGHT);
    }
    if is_undone {
        return;
    }
    found(same_angle, [arc(0.0, same), NONE, NONE], LEFT);
    if same <= 4.0 {
        let half = (same / 4.0).asin();
        found(same_angle - half + PI, [arc(RIGHT, -2.0 * half), NONE, NONE], LEFT);
    }
    if other >= 2.0 {
        let tangent = (other * other - 4.0).sqrt();
        let aside = 2.0_f64.atan2(tangent);
        found(other_angle + aside, [arc(0.0, tangent), NONE, NONE], RIGHT);
        found(
            other_angle + FRAC_PI_2 + aside,
            [quarter, arc(0.0, 4.0 - tangent), arc(LEFT, -FRAC_PI_2)],
            RIGHT,
        );
    } else {
        let each = ((2.0 + other) / 4.0).acos();
        found(other_angle + FRAC_PI_2 + each, [arc(RIGHT, each), arc(LEFT, -each), NONE], RIGHT);
    }
    let cos = (20.0 - other * other) / 16.0;
    if (0.0..=1.0).contains(&cos) {
        let each = -cos.acos();
        found(
            other_angle + FRAC_PI_2 - each.sin().atan2(2.0 - cos),
            [arc(RIGHT, each), arc(LEFT, each), NONE],
            RIGHT,
        );
    }
}

#[cfg(test)]
mod tests {
    use path_core::Point;
    use proptest::prelude::*;

    use super::*;

    fn frame([x, y, yaw]: [f64; 3]) -> Frame {
        Frame::new(Point::new(x, y), yaw)
    }

    fn shortest(from: [f64; 3], to: [f64; 3]) -> f64 {
        let mut least = f64::INFINITY;
        each_curve(&frame(from), &frame(to), 0.5, |curve| {
            least = least.min(curve.iter().map(|arc| arc.length.abs()).sum())
        });
        least
    }

    fn pose() -> impl Strategy<Value = [f64; 3]> {
        [-6.0..6.0, -6.0..6.0, -PI..PI]
    }

    #[test]
    fn a_straight_line_and_a_turn_on_the_spot_have_their_known_lengths() {
        assert!((shortest([0.0; 3], [-7.0, 0.0, 0.0]) - 7.0).abs() < 1e-9);
        assert!((shortest([0.0; 3], [0.0, 0.0, PI]) - 2.0 * PI).abs() < 1e-9);
        assert!(shortest([0.0; 3], [0.0; 3]) < 1e-9);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(3000))]

        #[test]
        fn every_curve_ends_at_the_goal(from in pose(), to in pose()) {
            each_curve(&frame(from), &frame(to), 0.5, |curve| {
                let end = curve.iter().fold(frame(from), |frame, &arc| frame.after(arc));
                assert!((end.position - frame(to).position).norm() < 1e-9 && wrapped(end.yaw - to[2]).abs() < 1e-9, "{curve:?}");
            });
        }

        #[test]
        fn the_shortest_is_as_long_mirrored_reversed_and_undone([x, y, yaw] in pose()) {
            let length = shortest([0.0; 3], [x, y, yaw]);
            for other in [shortest([0.0; 3], [x, -y, -yaw]), shortest([0.0; 3], [-x, y, -yaw]), shortest([x, y, yaw], [0.0; 3])] {
                prop_assert!((other - length).abs() < 1e-9);
            }
        }

        /// A family that is missing would show as a way that is shorter in two parts.
        #[test]
        fn no_way_through_a_third_pose_is_shorter(to in pose(), curvature in -1..=1, length in -1.0..1.0) {
            let between = frame([0.0; 3]).after(arc(0.5 * f64::from(curvature), length));
            let rest = shortest([between.position.x, between.position.y, between.yaw], to);
            prop_assert!(shortest([0.0; 3], to) <= length.abs() + rest + 1e-9);
        }
    }
}
