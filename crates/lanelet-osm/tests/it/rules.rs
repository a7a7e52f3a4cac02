//! Every rule is obeyed or named.

use lanelet_osm::lanelet_core::{Route, Rule, SlowDown};

use crate::{first, read, street, tags};

/// The way `id` through `points`, with its nodes.
fn way(id: usize, points: &[[f64; 2]], own: &str) -> String {
    let mut text = String::new();
    let mut members = String::new();
    for (index, [x, y]) in points.iter().enumerate() {
        let node = 10 * id + index;
        text += &format!("<node id='{node}'>{}</node>", tags(&format!("local_x={x};local_y={y}")));
        members += &format!("<nd ref='{node}'/>");
    }
    format!("{text}<way id='{id}'>{members}{}</way>", tags(own))
}

/// A way across lanelet 1.
fn across(id: usize, x: f64, own: &str) -> String {
    way(id, &[[x, 0.0], [x, 3.0]], own)
}

/// `members` are the kind, the role and the id of each.
fn element(id: usize, own: &str, members: &[(&str, &str, usize)]) -> String {
    let member = |(kind, role, id): &(&str, &str, usize)| {
        format!("<member type='{kind}' role='{role}' ref='{id}'/>")
    };
    let members: String = members.iter().map(member).collect();
    format!(
        "<relation id='{id}'>{members}{}</relation>",
        tags(&format!("type=regulatory_element;{own}"))
    )
}

fn listing(id: usize) -> String {
    format!("<member type='relation' role='regulatory_element' ref='{id}'/>")
}

fn warnings(text: &str) -> Vec<String> {
    read(text).all_warnings().map(ToString::to_string).collect()
}

fn kmh(text: &str) -> f64 {
    (first(text).speed_limit.unwrap() * 3.6).round()
}

#[test]
fn the_limit_for_cars_comes_before_that_for_all() {
    assert_eq!(
        kmh(&street(
            "speed_limit=80;speed_limit:vehicle=60;speed_limit:vehicle:car=30",
            "",
            "",
            ""
        )),
        30.0
    );
    assert_eq!(kmh(&street("speed_limit=80;speed_limit:vehicle=60", "", "", "")), 60.0);
    assert_eq!(kmh(&street("speed_limit=80;speed_limit:bicycle=20", "", "", "")), 80.0);
}

#[test]
fn a_dynamic_limit_lowers_the_limit_and_never_lifts_it() {
    for (sign, expected) in [("30", 30.0), ("90", 40.0)] {
        let sign =
            element(20, &format!("subtype=speed_limit;dynamic=yes;sign_type={sign} km/h"), &[]);
        assert_eq!(kmh(&street("speed_limit=40", "", &listing(20), &sign)), expected);
    }
}

#[test]
fn a_higher_limit_holds_only_between_its_lines() {
    let members = [("way", "ref_line", 21), ("way", "cancel_line", 22)];
    let sign = element(20, "subtype=speed_limit;sign_type=72 km/h", &members)
        + &across(21, 10.0, "")
        + &across(22, 40.0, "");
    let loaded = read(&street("speed_limit=36", "", &listing(20), &sign));
    let route = Route::between_lanelets(&loaded.map, 1, 1, &Default::default()).unwrap();
    let limit_at = |station: f64| {
        let limits =
            route.speed_limits(0.0..50.0).filter(|limit| limit.stations.contains(&station));
        limits.map(|limit| limit.speed).fold(f64::INFINITY, f64::min).round()
    };
    assert_eq!([9.0, 11.0, 39.0, 41.0].map(limit_at), [10.0, 20.0, 20.0, 10.0]);
    assert_eq!(loaded.all_warnings().count(), 0);
}

#[test]
fn a_light_that_no_lanelet_lists_holds_where_its_line_crosses() {
    let light = element(20, "subtype=traffic_light", &[("way", "ref_line", 21)])
        + &across(21, 45.0, "type=stop_line");
    let text = street("", "", "", &light);
    let map = read(&text).map;
    assert_eq!(
        [1, 2].map(|id| map.lanelet(id).unwrap().regulatory_elements.clone()),
        [vec![20], vec![]]
    );
    assert_eq!(first(&text).traffic_lights.len(), 1);
    assert!(warnings(&text)[0].starts_with("relation 20: not listed by its lanelets"));

    let far_off =
        element(20, "subtype=traffic_light", &[("way", "ref_line", 21)]) + &across(21, 90.0, "");
    assert!(warnings(&street("", "", "", &far_off))[0].ends_with("crosses none, is not obeyed"));
}

#[test]
fn an_all_way_stop_holds_on_the_lanelets_that_it_names() {
    let stop =
        element(20, "subtype=all_way_stop", &[("relation", "yield", 1), ("relation", "yield", 2)]);
    let map = read(&street("", "", &listing(20), &stop)).map;
    assert!(map.lanelets().iter().all(|lanelet| lanelet.regulatory_elements == [20]));
}

#[test]
fn a_stop_sign_that_is_only_a_way_holds_at_the_stop_line_beside_it() {
    let sign = way(20, &[[46.0, -1.0], [46.0, -1.5]], "type=traffic_sign;subtype=stop_sign");
    for (line, x) in [(across(21, 43.0, "type=stop_line"), 43.0), (String::new(), 46.0)] {
        let map = read(&street("", "", "", &(sign.clone() + &line))).map;
        let element = map.regulatory_element(20).unwrap();
        assert!(element.rule == Rule::StopSign && (element.stop_lines[0][0].x - x).abs() < 0.01);
        assert!(map.lanelets().iter().all(|lanelet| lanelet.regulatory_elements == [20]));
    }
}

#[test]
fn of_several_signs_in_one_element_the_strictest_holds() {
    let with_signs = |subtype: &str, codes: [&str; 2]| {
        let [first, second] = codes.map(|code| format!("type=traffic_sign;subtype={code}"));
        let rule = element(
            20,
            &format!("subtype={subtype}"),
            &[("way", "refers", 21), ("way", "refers", 22)],
        );
        street(
            "",
            "",
            &listing(20),
            &(rule + &across(21, 70.0, &first) + &across(22, 70.0, &second)),
        )
    };
    assert_eq!(kmh(&with_signs("speed_limit", ["de274-50", "de274-20"])), 20.0);
    let map = read(&with_signs("traffic_sign", ["de205", "de206"])).map;
    assert_eq!(map.regulatory_element(20).unwrap().rule, Rule::StopSign);
    assert_eq!(
        warnings(&with_signs("traffic_sign", ["de205", "de267"])),
        ["relation 20: its sign `de267` is not obeyed"]
    );
}

#[test]
fn a_barrier_across_a_lane_and_a_missing_member_are_named() {
    assert_eq!(warnings(&street("", "type=wall", "", "")), [""; 0]);
    assert_eq!(
        warnings(&street("", "", "", &across(20, 9.0, "type=wall"))),
        ["way 20: the `wall` across a lane is not obeyed"]
    );
    let stop =
        element(20, "subtype=all_way_stop", &[("relation", "yield", 1), ("relation", "yield", 99)]);
    assert_eq!(
        warnings(&street("", "", &listing(20), &stop)),
        ["relation 20: a member with the role `yield` is missing"]
    );
}

#[test]
fn the_finer_tags_of_turns_crosswalks_and_signs_are_read() {
    assert_eq!(
        first(&street("turn_signal_distance=55", "", "", "")).turn_signal_distance,
        Some(55.0)
    );
    let tagged = "subtype=crosswalk;safety_slow_down_speed=3;safety_slow_down_distance=2";
    let polygon = way(21, &[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0]], "type=crosswalk_polygon")
        + &element(
            20,
            "subtype=crosswalk",
            &[("relation", "refers", 1), ("way", "crosswalk_polygon", 21)],
        );
    let text = street(tagged, "", "", &polygon);
    assert_eq!(
        (first(&text).slow_down, first(&text).crosswalk_polygon.len()),
        (Some(SlowDown::new(3.0, 2.0)), 3)
    );
    assert_eq!(warnings(&text), [""; 0]);

    let sign = element(20, "subtype=traffic_sign;sign_type=de206;fallback=yes", &[]);
    assert!(
        read(&street("", "", &listing(20), &sign)).map.regulatory_element(20).unwrap().is_fallback
    );
}

#[test]
fn whatever_no_rule_reads_is_named_unless_it_is_harmless() {
    let cases = [
        (
            street(
                "name=High Street;speed_limit:pedestrian=5",
                "type=line_thin;color=white",
                "",
                "",
            ),
            None,
        ),
        (street("toll=yes", "", "", ""), Some("relation 1: the tag `toll=yes` is ignored")),
        (
            street("turn_signal_distance=far", "", "", ""),
            Some("relation 1: the tag `turn_signal_distance=far` is ignored"),
        ),
        (
            street("", "", "<member type='way' role='gate' ref='3'/>", ""),
            Some("relation 1: the member with the role `gate` is ignored"),
        ),
        (
            street("", "", "", &across(20, 9.0, "type=lift_gate")),
            Some("way 20: the type `lift_gate` is not obeyed"),
        ),
        (
            street("", "", &listing(20), &element(20, "subtype=toll", &[])),
            Some("relation 20: the rule `toll` is not obeyed"),
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(warnings(&text), Vec::from_iter(expected));
    }
}

#[test]
fn warnings_of_one_kind_are_one_and_know_the_route_that_they_bear_on() {
    let gates = across(20, 9.0, "type=lift_gate")
        + &across(21, 300.0, "type=lift_gate")
        + &across(22, 400.0, "type=lift_gate");
    let loaded = read(&street("", "", "", &gates));
    let route = Route::between_lanelets(&loaded.map, 1, 1, &Default::default()).unwrap();
    let [warning] = &loaded.unobeyed[..] else { panic!("{:?}", loaded.unobeyed) };
    assert!(format!("{warning:.2}").starts_with("ways 20, 21 and 1 more: "));
    assert_eq!(warning.on(&route).unwrap().ids().collect::<Vec<_>>(), [20]);
}
