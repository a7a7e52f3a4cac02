//! Importing Autoware's parameter files.
#![cfg(test)]

use laneplan_files::laneplan::Params;
use laneplan_files::{Error, Imported, from_autoware, read_params};

fn import(tree: &str) -> Imported {
    from_autoware(format!("/**:\n  ros__parameters: {tree}").as_bytes(), &Params::default())
        .unwrap()
}

#[test]
fn true_counterparts_are_carried_over() {
    let imported = import(
        "{normal: {min_acc: -0.7}, lateral_acceleration_limits: [0.9, 0.9], avoidance: {use_lane_type: same_direction_lane, \
        target_object: {bus: {lateral_margin: {soft_margin: 0.4}}}, target_filtering: {target_type: {truck: false}}}}",
    );
    let ours = "{speed_profile: {deceleration: 0.7, max_lateral_acceleration: 0.9}, avoidance: {use_opposite_lane: false, \
        target_object: {bus: {avoid_margin_lateral: 0.4}, truck: {is_target: false}}}}";
    assert_eq!(
        (imported.params, imported.dropped),
        (read_params(ours.as_bytes(), &Params::default()).unwrap(), vec![])
    );
}

#[test]
fn every_other_key_is_listed_with_its_reason() {
    let imported = import(
        "{max_vel: -1, ours: 1, lateral_acceleration_limits: [1, 2], replan: {max_ego_moving_dist: 5}, \
        avoidance: {target_filtering: {parked_vehicle: {th_offset_from_centerline: 1.0}}}}",
    );
    let fragments = ["does not fit", "no counterpart", "varies with speed", "every cycle", "queue"];
    assert_eq!((imported.params, imported.dropped.len()), (Params::default(), fragments.len()));
    for (dropped, fragment) in imported.dropped.iter().zip(fragments) {
        assert!(dropped.reason.contains(fragment), "{dropped:?}");
    }

    let mpt = import("{mpt: {weight: {lat_error_weight: 7}}, replan: {max_ego_moving_dist: 5}}");
    assert_eq!(
        (mpt.params.mpt.weight, mpt.params.mpt.replan.max_ego_moving_dist),
        (Params::default().mpt.weight, 5.0)
    );
}

#[test]
fn a_file_of_the_other_kind_says_so() {
    assert_eq!(
        read_params(b"/**: {ros__parameters: {max_vel: 4}}", &Params::default()),
        Err(Error::AutowareFile)
    );
    assert!(
        from_autoware(b"speed_profile: {max_speed: 4}", &Params::default())
            .unwrap_err()
            .to_string()
            .contains("ros__parameters")
    );
}

#[test]
fn it_reads_the_same_however_the_file_was_saved() {
    let text = "/**:\n  ros__parameters:\n    max_vel: 4.0 # für Busse\n    planning_hz: 10\n";
    let wide: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        text.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{text}").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        wide,
    ];
    let read = |bytes: &[u8]| from_autoware(bytes, &Params::default()).unwrap();
    for bytes in &forms {
        assert_eq!(read(bytes), read(text.as_bytes()));
    }
}
