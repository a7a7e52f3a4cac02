//! What stands at the kerb, and beyond it.

use avoidance::Verdict;
use avoidance::path_core::{ObjectClass, Side};
use laneplan_sim::Strip;

use crate::{Rig, two_lanes};

#[test]
fn someone_on_the_pavement_is_no_target_at_a_crosswalk_or_with_a_metre_to_spare() {
    // The crosswalk covers 100 m to 104 m, and the lane ends 1.75 m out.
    let cases = [
        (98.6, -2.2, Verdict::NearCrosswalk),
        (105.4, -2.2, Verdict::NearCrosswalk),
        (97.4, -2.2, Verdict::Avoiding),
        (106.6, -2.2, Verdict::Avoiding),
        (106.6, -2.3, Verdict::NoShiftNeeded),
        (102.0, -1.8, Verdict::NearCrosswalk),
        (102.0, -1.7, Verdict::Avoiding),
    ];
    for (station, offset, verdict) in cases {
        let output = Rig::on(two_lanes().straight(100.0).crosswalk().straight(200.0), |_| {})
            .first(|rig| vec![rig.thing(1, ObjectClass::Pedestrian, station, offset)]);
        assert_eq!(output.objects[0].verdict, verdict, "{station} {offset}");
    }
}

#[test]
fn a_shoulder_of_half_a_metre_moves_the_kerb_out() {
    // A car 1.8 m wide has 0.85 m to the lane's edge, and is parked from 0.6 of the way to the kerb.
    let cases = [
        (0.45, -0.6, Verdict::Avoiding),
        (0.55, -0.6, Verdict::NotParked),
        (0.55, -0.83, Verdict::NotParked),
        (0.55, -0.85, Verdict::Avoiding),
    ];
    for (shoulder, offset, verdict) in cases {
        let road = two_lanes().beside(Side::Right, &[Strip::Shoulder(shoulder)]).straight(300.0);
        let output = Rig::on(road, |_| {}).first(|rig| vec![rig.car(1, 120.0, offset)]);
        assert_eq!(output.objects[0].verdict, verdict, "{shoulder} {offset}");
    }
}

#[test]
fn a_person_is_given_more_room_than_a_thing_of_the_same_size() {
    // The envelope's margin, the hard margin and the buffer along the road.
    for (class, margin, hard, buffer) in
        [(ObjectClass::Unknown, 0.3, 0.7, 0.0), (ObjectClass::Pedestrian, 0.8, 1.0, 1.0)]
    {
        let output = Rig::new().first(|rig| vec![rig.thing(1, class, 120.0, -1.4)]);
        let raw = &output.candidate.raw;
        let found = [raw[0].to(), raw[0].end(), raw[1].start()];
        let reach = 0.3 + margin + buffer;
        let expected =
            [-1.1 + margin + hard + 1.0 + 0.95, 120.0 - reach - 3.79, 120.0 + reach + 1.1];
        approx::assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-3);
    }
}
