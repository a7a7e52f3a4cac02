//! The stage alone, one cycle at a time. Each table runs on both sides.
#![cfg(test)]

use lane_change::drivable_area::DrivableArea;
use lane_change::lanelet_core::{Lanelet, LineString, Map, Route};
use lane_change::manoeuvre::params::Approval;
use lane_change::manoeuvre::{Commitment, Intent, Rules};
use lane_change::path_core::{
    Constraints, Object, ObjectClass, ObjectId, Pose, Side, Sides, StopReason, Vector, VehicleState,
};
use lane_change::speed_profile::Pace;
use lane_change::{Input, LaneChange, Output, Params, State};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

/// Offsets in the tests are positive towards the side that the goal is on.
struct Rig {
    sign: f64,
    stage: LaneChange,
    commitment: Commitment,
    approved: bool,
}

impl Rig {
    fn on(map: &Map, goal: Pose, sign: f64, approval: Approval) -> Self {
        let route =
            Route::shortest(map, Pose::new(5.0, 0.0, 0.0), goal, &Default::default()).unwrap();
        let area = |leg: &Route| {
            DrivableArea::new(map, leg, &Default::default(), &Default::default()).unwrap()
        };
        let pace = Pace::new(&Default::default(), &Default::default()).unwrap();
        let mut rules = Rules::default();
        rules.approval = approval;
        let stage = LaneChange::new(
            route.legs().iter().map(area).collect(),
            &pace,
            &rules,
            Params::default(),
        )
        .unwrap();
        Self { sign, stage, commitment: Commitment::default(), approved: false }
    }

    /// Two lanes of 400 m, with a line between them that is dashed from 100 to 250 m.
    fn lanes(side: Side, approval: Approval) -> Self {
        let mut lanelets = Vec::new();
        for (index, [from, to]) in (0..).zip([[0.0, 100.0], [100.0, 250.0], [250.0, 400.0]]) {
            let line =
                |y: f64| LineString::from_xy(&[[from, side.sign() * y], [to, side.sign() * y]]);
            let mut middle = line(1.75);
            middle.lane_change = Sides::from_fn(|_| index == 1);
            for (id, near, far) in [(1, line(-1.75), middle.clone()), (11, middle, line(5.25))] {
                let (left, right) = if side == Side::Left { (far, near) } else { (near, far) };
                lanelets.push(Lanelet::new(id + index, left, right));
            }
        }
        Self::on(
            &Map::new(lanelets, vec![]).unwrap(),
            Pose::new(390.0, 3.5 * side.sign(), 0.0),
            side.sign(),
            approval,
        )
    }

    fn both() -> [Self; 2] {
        Side::BOTH.map(|side| Self::lanes(side, Approval::Auto))
    }

    /// One cycle for a vehicle at `[station, offset, yaw]`, among cars at `[station, offset, speed]`.
    fn plan(&mut self, [x, y, yaw]: [f64; 3], speed: f64, cars: &[[f64; 3]]) -> Output {
        let car = |(id, &[x, y, speed]): (u64, &[f64; 3])| {
            Object::new(id, ObjectClass::Car, Pose::new(x, self.sign * y, 0.0), 4.5, 1.8)
                .with_velocity(Vector::new(speed, 0.0))
        };
        let objects: Vec<Object> = (1..).zip(cars).map(car).collect();
        let state = VehicleState::new(Pose::new(x, self.sign * y, self.sign * yaw), speed);
        let constraints = Constraints::default();
        let input = Input::new(0.0, state, x, &self.commitment, &constraints)
            .with_objects(&objects, &[])
            .with_approval(self.approved);
        let output = self.stage.plan(&input).unwrap();
        self.commitment = output.handover.clone().unwrap_or(self.commitment.clone());
        output
    }

    /// The same for a vehicle that has made this share of the change.
    fn plan_during(&mut self, share: f64, cars: impl Fn(f64) -> Vec<[f64; 3]>) -> Output {
        let line = self.commitment.lines()[0];
        let x = line.start() + share * line.length();
        self.plan(
            [x, 3.5 + self.sign * line.at(x).offset, self.sign * line.at(x).slope.atan()],
            8.0,
            &cars(x),
        )
    }
}

#[test]
fn it_says_why_a_change_has_not_begun() {
    let cases: [(&str, f64, &[[f64; 3]], State); 6] = [
        ("before the dashes", 40.0, &[], State::SolidLine),
        ("free", 100.0, &[], State::Changing),
        ("a car alongside", 100.0, &[[100.0, 3.5, 8.0]], State::NoGap),
        ("a fast car behind", 100.0, &[[50.0, 3.5, 14.0]], State::NoGap),
        ("a car that stands just ahead", 100.0, &[[170.0, 3.5, 0.0]], State::Blocked),
        ("too late", 240.0, &[], State::DoesNotFit),
    ];
    for (name, station, cars, state) in cases {
        for mut rig in Rig::both() {
            let output = rig.plan([station, 0.0, 0.0], 8.0, cars);
            assert_eq!(
                (output.state, output.waiting_for),
                (state, cars.first().map(|_| ObjectId(1))),
                "{name}"
            );
            assert_eq!(
                (output.leg, output.trials.len()),
                (usize::from(state == State::Changing), 1),
                "{name}"
            );
        }
    }
}

#[test]
fn while_it_waits_it_signals_drops_back_and_keeps_room_for_the_change() {
    for mut rig in Rig::both() {
        let output = rig.plan([100.0, 0.0, 0.0], 8.0, &[[100.0, 3.5, 8.0]]);
        let stop = output.constraints.stops()[0];
        assert!(
            stop.reason == StopReason::LaneChangeWait && (224.0..228.0).contains(&stop.station)
        );
        assert_eq!(
            (output.signal.unwrap().side, output.constraints.limits()[0].speed),
            (Side::of(rig.sign), 5.0)
        );
    }
}

#[test]
fn a_follower_needs_room_to_ease_off_and_no_more() {
    let cases = [
        ("as fast, 10 m behind", 86.5, 8.3, State::Changing),
        ("as fast, 3 m behind", 93.5, 8.3, State::NoGap),
        ("standing just behind", 95.0, 0.0, State::Changing),
        ("faster, and far behind", 60.0, 9.5, State::Changing),
        ("speeding, and further behind", 20.0, 14.0, State::NoGap),
    ];
    for (name, station, speed, state) in cases {
        for mut rig in Rig::both() {
            let output = rig.plan([100.0, 0.0, 0.0], 8.3, &[[station, 3.5, speed]]);
            assert_eq!(output.state, state, "{name}");
        }
    }
}

#[test]
fn it_does_not_slow_down_for_one_behind_who_makes_room() {
    for mut rig in Rig::both() {
        let output = rig.plan([100.0, 0.0, 0.0], 8.0, &[[98.5, 3.5, 7.9]]);
        assert_eq!((output.state, output.constraints.limits()), (State::NoGap, &[][..]));
    }
}

#[test]
fn with_manual_approval_it_starts_only_when_approved() {
    for side in Side::BOTH {
        let mut rig = Rig::lanes(side, Approval::Manual);
        assert_eq!(rig.plan([100.0, 0.0, 0.0], 8.0, &[]).state, State::AwaitingApproval);
        rig.approved = true;
        assert_eq!(rig.plan([100.0, 0.0, 0.0], 8.0, &[]).leg, 1);
    }
}

#[test]
fn it_goes_back_only_while_that_is_the_safer_course() {
    let cases = [
        ("not begun, and a short gap", 0.05, -30.0, 10.0, 0),
        ("in its own lane, and a short gap", 0.25, -30.0, 10.0, 0),
        ("across the line, and a short gap", 0.6, -30.0, 10.0, 1),
        ("across the line, and a collision", 0.5, -75.0, 22.0, 0),
        ("in the new lane, behind a lead", 0.9, 15.0, 3.0, 1),
    ];
    for (name, share, ahead, speed, leg) in cases {
        for mut rig in Rig::both() {
            rig.plan([100.0, 0.0, 0.0], 8.0, &[]);
            let output = rig.plan_during(share, |x| vec![[x + ahead, 3.5, speed]]);
            assert_eq!(output.leg, leg, "{name}: {:?}", output.trials);
            assert_eq!(rig.commitment.last_offset(), 0.0, "{name}");
        }
    }
}

#[test]
fn a_standing_vehicle_changes_from_its_real_pose_and_is_across_before_the_solid_line() {
    for mut rig in Rig::both() {
        let change = rig.plan([240.0, 0.5, 0.15], 0.0, &[]).handover.unwrap();
        assert!(
            (rig.sign * change.at(241.0).slope - 0.15).abs() < 0.01
                && change.at(250.0).offset.abs() <= 0.81
        );
    }
}

#[test]
fn it_pulls_over_once_the_shoulder_is_free() {
    for side in Side::BOTH {
        let road = Road::new(3.5).beside(side, &[Strip::Shoulder(2.6)]).straight(300.0);
        let rig = || {
            Rig::on(
                &road.map().unwrap(),
                road.pose(200.0, 3.05 * side.sign()),
                side.sign(),
                Approval::Auto,
            )
        };
        let states = [&[[190.0, 3.05, 0.0]][..], &[[140.0, 3.05, 6.0]], &[]]
            .map(|cars| rig().plan([140.0, 0.0, 0.0], 6.0, cars).state);
        assert_eq!(states, [State::Blocked, State::NoGap, State::Changing]);
        let way = rig().plan([180.0, 0.4, 0.1], 0.0, &[]).handover.unwrap();
        assert!(
            way.moves(180.0).all(|run| run.intent == Intent::PullOver)
                && way.end_from(0.0) <= 200.0
        );
    }
}

proptest! {
    #[test]
    fn it_mirrors_and_changes_only_along_the_dashes(station in 60.0..250.0, speed in 0.0..8.3, cars in prop::collection::vec((20.0..390.0, 0.0..12.0), 0..3)) {
        let cars: Vec<[f64; 3]> = cars.iter().map(|&(x, speed)| [x, 3.5, speed]).collect();
        let [left, right] = Rig::both().map(|mut rig| rig.plan([station, 0.0, 0.0], speed, &cars));
        prop_assert_eq!((left.state, left.waiting_for, &left.constraints), (right.state, right.waiting_for, &right.constraints));
        if let Some(change) = left.handover {
            prop_assert!(change.at(station.max(100.0)).offset < -3.49 && change.at(250.0).offset > -0.81);
        }
    }
}
