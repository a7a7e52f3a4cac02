//! What holds among any objects.

use avoidance::path_core::{Object, ObjectClass, Pose, Side, Vehicle, VehicleState};
use avoidance::shift_line::ShiftLine;
use avoidance::{Input, Output, Verdict};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

use crate::Rig;

type Things = Vec<(f64, f64, bool)>;

fn things() -> impl Strategy<Value = Things> {
    prop::collection::vec(
        (40.0..300.0, prop_oneof![3 => -3.0..-0.7, 1 => -6.0..7.0], any::<bool>()),
        1..6,
    )
}

fn plan(
    things: &Things,
    speed: f64,
    left: Side,
    origin: Pose,
    spacing: f64,
) -> (Output, Vec<Object>) {
    let road = Road::starting_at(origin, 3.5)
        .spacing(spacing)
        .speed_limit(14.0)
        .beside(left, &[Strip::Lane(3.5)]);
    let mut rig =
        Rig::on(road.straight(100.0).bend(150.0, 0.7 * left.sign()).straight(150.0), |_| {});
    let class = |is_car: bool| if is_car { ObjectClass::Car } else { ObjectClass::Pedestrian };
    let mut objects: Vec<Object> = (0..)
        .zip(things)
        .map(|(id, &(station, offset, is_car))| {
            rig.thing(id, class(is_car), station, left.sign() * offset)
        })
        .collect();
    if left == Side::Right {
        objects.reverse();
    }
    (rig.update(0.0, 10.0, speed, &objects), objects)
}

/// What a scene allows, worked out from its figures alone. The vehicle is at station 10, and the
/// road reaches from 1.75 m on its right to 5.25 m on its left.
struct Allowance<'a> {
    things: &'a Things,
    speed: f64,
}

impl Allowance<'_> {
    /// Half the width of a thing's envelope, half the length that a shift is held for, and its hard margin.
    fn sizes(is_car: bool) -> (f64, f64, f64) {
        if is_car { (1.2, 2.55, 0.7) } else { (1.1, 2.1, 1.0) }
    }

    fn blocks(&(_, offset, is_car): &(f64, f64, bool)) -> bool {
        offset.abs() - Self::sizes(is_car).0 < 0.95 + 0.5
    }

    /// Whether a comfortable shift of up to 4 m fits before it neither at this speed nor after braking.
    fn is_too_near(&self, &(station, offset, is_car): &(f64, f64, bool)) -> bool {
        // Three quarters along a shift, the front corner is `3.79 shift / length - shift / 12` beyond
        // its end. Near the far kerb, which allows the vehicle's middle 4 m, that takes a longer one.
        let (half_width, _, hard) = Self::sizes(is_car);
        let shift = (offset + half_width + hard + 0.95).min(4.0);
        let shortest = (3.79 * shift / (4.0 - shift + shift / 12.0)).max(12.0);
        let prepare = (2.0 * self.speed).max(1.0);
        let at_speed = prepare + (8.0 * self.speed).max(shortest);
        let after_braking = prepare.max(self.speed * (self.speed / 4.0 + 1.0)) + shortest;
        station - Self::sizes(is_car).1 - 3.79 - 10.0 < at_speed.min(after_braking)
    }

    /// Whether something on the other side of the way is so near that the two leave no room for a
    /// shift between them.
    fn is_hemmed_in(&self, &(station, offset, is_car): &(f64, f64, bool)) -> bool {
        let reach = |is_car: bool| Self::sizes(is_car).0 + Self::sizes(is_car).2;
        self.things.iter().any(|&(at, other, is_other_car)| {
            let free = (offset - other).abs() - reach(is_car) - reach(is_other_car);
            // Both lie beyond the vehicle's left side, or both on its right.
            let is_same_side = offset.min(other) > 0.95 + 2.0 || offset.max(other) <= 0.0;
            (at - station).abs() < 25.0 && offset != other && !is_same_side && free < 1.9 + 0.5
        })
    }

    /// Whether the road beside it is too narrow for the full margin.
    fn is_narrow(&(_, offset, is_car): &(f64, f64, bool)) -> bool {
        let (half_width, _, hard) = Self::sizes(is_car);
        let width = if offset < 0.0 { 5.25 - offset } else { 1.75 + offset };
        width - half_width < hard + 1.9 + 0.3 + 0.06
    }

    fn needs_haste(&self, thing: &(f64, f64, bool)) -> bool {
        Self::blocks(thing) && (self.is_too_near(thing) || self.is_hemmed_in(thing))
    }

    fn needs_squeeze(&self, thing: &(f64, f64, bool)) -> bool {
        Self::is_narrow(thing) || self.is_hemmed_in(thing) || self.needs_haste(thing)
    }

    /// The things that a line leads to or from.
    fn beside(&self, line: &ShiftLine) -> impl Iterator<Item = &(f64, f64, bool)> {
        let stations = line.start() - 25.0..line.end() + 25.0;
        self.things.iter().filter(move |thing| stations.contains(&thing.0))
    }
}

#[test]
fn a_return_that_only_happens_to_lead_past_someone_does_not_count_as_avoiding_them() {
    let things = vec![(148.7, -2.907, false), (40.0, -0.7, false)];
    let (output, _) = plan(&things, 8.5, Side::Left, Pose::default(), 1.0);
    let is_avoiding = [0, 1].map(|index| output.objects[index].verdict == Verdict::Avoiding);
    assert_eq!(is_avoiding, [false, true], "{:?}", output.lines);
}

#[test]
fn someone_on_the_pavement_does_not_hurry_a_return() {
    let things = vec![(70.6, -0.7, false), (86.7, -2.45, false)];
    let (output, _) = plan(&things, 0.0, Side::Left, Pose::default(), 1.0);
    assert!(output.lines[1].length() > 20.0, "{:?}", output.lines);
}

proptest! {
    #[test]
    fn shifts_keep_their_limits_their_margins_and_the_road(things in things(), speed in 0.0..14.0) {
        let (output, objects) = plan(&things, speed, Side::Left, Pose::default(), 1.0);
        let scene = Allowance { things: &things, speed };
        for line in &output.lines {
            let may_squeeze = scene.beside(line).any(|thing| scene.needs_squeeze(thing));
            let road = if may_squeeze { -0.66..=4.16 } else { -0.51..=4.01 };
            prop_assert!(road.contains(&line.to()), "{line:?}");
            let (jerk, acceleration) = if scene.beside(line).any(|thing| scene.needs_haste(thing)) {
                (1.0, 1.5)
            } else {
                prop_assert!(line.start() >= 10.0 + (2.0 * speed).max(1.0) - 1e-6 && line.length() >= 10.0 - 1e-6, "{line:?}");
                (1.0, 0.5)
            };
            let limits = output.path.limits().iter().filter(|limit| limit.stations.start <= line.start() && limit.stations.end >= line.end());
            let limit = limits.fold(f64::MAX, |least, limit| limit.speed.min(least));
            prop_assert!(limit <= line.max_speed(jerk, acceleration).unwrap() + 1e-6, "{line:?}");
        }
        for ((thing, object), assessment) in things.iter().zip(&objects).zip(&output.objects) {
            if assessment.verdict != Verdict::Avoiding {
                continue;
            }
            let gaps = output.path.points().iter().map(|point| Vehicle::default().footprint(point.position, point.direction).distance(&object.outline()));
            let least = gaps.fold(f64::MAX, f64::min);
            let (full, squeezed) = if object.class == ObjectClass::Car { (0.97, 0.57) } else { (1.77, 0.97) };
            prop_assert!(least > if scene.needs_squeeze(thing) { squeezed } else { full }, "{least} from {thing:?}");
        }
    }

    #[test]
    fn it_mirrors_and_ignores_place_sampling_and_order(things in things(), speed in 0.0..14.0, yaw in -3.0..3.0, spacing in 0.3..2.0) {
        let expected = plan(&things, speed, Side::Left, Pose::default(), 1.0).0;
        let other = plan(&things, speed, Side::Right, Pose::new(7e5, -5.4e6, yaw), spacing).0;
        let verdicts = |output: &Output| output.objects.iter().map(|object| object.verdict).collect::<Vec<_>>();
        // A hurried shift, and one to the far kerb, is at the limit of what fits, where a millimetre decides.
        let scene = Allowance { things: &things, speed };
        prop_assume!(!things.iter().any(|thing| scene.needs_haste(thing)) && expected.lines.iter().all(|line| line.to() < 3.75));
        prop_assert_eq!((verdicts(&expected), expected.lines.len()), (verdicts(&other), other.lines.len()));
        for (a, b) in expected.lines.iter().zip(&other.lines) {
            prop_assert!((a.to() + b.to()).abs() < 0.02 && (a.start() - b.start()).abs() < 0.5, "{a:?} {b:?}");
        }
        prop_assert_eq!(expected, plan(&things, speed, Side::Left, Pose::default(), 1.0).0);
    }

    #[test]
    fn bad_input_is_an_error_that_changes_nothing(which in 0..7, value in prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300, -2000.0])) {
        let mut rig = Rig::new();
        let mut undisturbed = Rig::new();
        let car = [rig.car(1, 120.0, -0.9)];
        assert_eq!(rig.update(0.0, 10.0, 8.0, &car), undisturbed.update(0.0, 10.0, 8.0, &car));
        let mut input = Input::new(0.1, VehicleState::new(Pose::new(11.0, 0.0, 0.0), 8.0), 11.0);
        let mut objects = vec![rig.car(2, 60.0, -0.9)];
        match which {
            0 => input.time = value,
            1 => input.station = value,
            2 => input.state.speed = value,
            3 => input.path_length = value,
            4 => objects[0].length = value,
            5 => objects[0].velocity.y = value,
            _ => objects.push(objects[0].clone()),
        }
        prop_assert!(rig.stage.plan(&input.with_objects(&objects)).is_err());
        prop_assert_eq!(rig.update(0.2, 12.0, 8.0, &car), undisturbed.update(0.2, 12.0, 8.0, &car));
    }
}
