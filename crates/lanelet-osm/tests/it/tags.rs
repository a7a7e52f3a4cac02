//! What each tag means.

use approx::assert_abs_diff_eq;
use lanelet_osm::lanelet_core::path_core::Side;
use lanelet_osm::lanelet_core::{Lane, LaneletKind, PolygonKind};

use crate::{first, read, street, tags};

#[test]
fn who_may_use_a_lanelet() {
    use LaneletKind::{Crosswalk, Other, Road, Shoulder};
    let cases = [
        ("", Road),
        ("subtype=", Road),
        ("subtype=highway", Road),
        ("subtype=play_street", Road),
        ("subtype=exit", Road),
        ("subtype=walkway", Other),
        ("subtype=road_shoulder", Shoulder),
        ("subtype=crosswalk", Crosswalk),
        ("subtype=road;participant:bicycle=yes", Other),
        ("subtype=walkway;participant:vehicle=yes", Road),
        ("participant:vehicle=no", Other),
    ];
    for (own, kind) in cases {
        assert_eq!(first(&street(own, "", "", "")).kind, kind, "{own}");
    }
}

#[test]
fn directions_and_closures() {
    for (own, two_way) in [
        ("", false),
        ("one_way=no", true),
        ("one_way=0", true),
        ("one_way:vehicle=false", true),
        ("one_way=yes;one_way:vehicle=no", false),
    ] {
        assert_eq!(first(&street(own, "", "", "")).two_way, two_way, "{own}");
    }
    for (value, closed) in [("yes", true), ("no", false), ("", false), ("yse", true)] {
        assert_eq!(
            first(&street(&format!("no_drivable_lane={value}"), "", "", "")).no_drivable_lane,
            closed,
            "{value}"
        );
    }
}

#[test]
fn lane_changes_follow_the_marking_in_its_stored_direction() {
    let cases = [
        ("type=line_thin;subtype=dashed", [true, true]),
        ("type=line_thick;subtype=solid", [false, false]),
        ("type=virtual;subtype=dashed", [false, false]),
        ("type=line_thin;subtype=solid_dashed", [true, false]),
        ("type=line_thin;subtype=dashed_solid", [false, true]),
        ("type=line_thin;subtype=dashed;lane_change=no", [false, false]),
        ("lane_change=yes", [true, true]),
        ("lane_change:right=yes", [false, true]),
    ];
    for (line, [left, right]) in cases {
        let stored = street("", line, "", "");
        let backwards =
            stored.replace("<nd ref=\"2\"/><nd ref=\"3\"/>", "<nd ref=\"3\"/><nd ref=\"2\"/>");
        for (text, expected) in [(stored, [left, right]), (backwards, [right, left])] {
            let map = read(&text).map;
            assert_eq!(
                [
                    map.can_change_lane(Lane::forward(1), Side::Left),
                    map.can_change_lane(Lane::forward(2), Side::Right)
                ],
                expected,
                "{line}"
            );
            assert_eq!(map.neighbours(Lane::forward(1), Side::Left), [Lane::forward(2)]);
        }
    }
    assert!(first(&street("", "type=road_border", "", "")).left.is_road_border);
}

#[test]
fn speed_limits() {
    let km_h = |text: String| first(&text).speed_limit.map_or(0.0, |speed| speed * 3.6);
    let cases = [
        ("", 50.0),
        ("location=nonurban", 100.0),
        ("subtype=highway", 130.0),
        ("subtype=play_street", 7.0),
        ("speed_limit=30", 30.0),
        ("speed_limit=40 km/h", 40.0),
        ("speed_limit=10m/s", 36.0),
        ("speed_limit=5 mps", 18.0),
        ("speed_limit=25 MPH", 40.2336),
        ("speed_limit=0", 0.0),
        ("speed_limit=fast", 0.0),
        ("speed_limit=nan", 0.0),
    ];
    for (own, expected) in cases {
        assert_abs_diff_eq!(km_h(street(own, "", "", "")), expected, epsilon = 1e-9);
    }
    let member = r#"<member type="relation" role="regulatory_element" ref="9"/>"#;
    let element = |content: String| {
        format!(
            "<relation id=\"9\">{content}{}</relation>",
            tags("type=regulatory_element;subtype=speed_limit")
        )
    };
    let by_sign = element(r#"<member type="way" role="refers" ref="2"/>"#.into());
    assert_abs_diff_eq!(
        km_h(street("speed_limit=30", "subtype=de274-60", member, &by_sign)),
        60.0,
        epsilon = 1e-9
    );
    assert_abs_diff_eq!(
        km_h(street("speed_limit=30", "", member, &element(tags("sign_type=20 km/h")))),
        20.0,
        epsilon = 1e-9
    );
}

#[test]
fn lights_polygons_centrelines_and_unknown_things() {
    let inside = r#"<member type="relation" role="regulatory_element" ref="8"/><member type="relation" role="regulatory_element" ref="9"/>
        <member type="relation" role="regulatory_element" ref="10"/><member type="way" role="centerline" ref="7"/><member type="node" role="odd" ref="1"/>"#;
    let light = tags("type=regulatory_element;subtype=traffic_light");
    let beside = format!(
        r#"<way id="5"><nd ref="0"/><nd ref="1"/><nd ref="5"/>{}</way><way id="6"><nd ref="2"/><nd ref="3"/><nd ref="5"/><nd ref="2"/>{}</way>
        <way id="7"><nd ref="3"/><nd ref="0"/></way><relation id="8"><member type="way" role="ref_line" ref="7"/>{light}</relation>
        <relation id="9">{light}</relation><relation id="10">{}</relation><MetaInfo a="1"><node id="x"/></MetaInfo>"#,
        tags("type=intersection_area;area=yes"),
        tags("type=hatched_road_markings;area=yes"),
        tags("type=regulatory_element;subtype=novel")
    );
    let loaded = read(&street("intersection_area=5", "", inside, &beside));
    let lanelet = loaded.map.lanelet(1).unwrap();
    assert_eq!(loaded.warnings, []);
    assert_eq!(
        lanelet.traffic_lights.iter().map(|light| light.stop_line.len()).collect::<Vec<_>>(),
        [2, 0]
    );
    assert_eq!((lanelet.intersection_area, lanelet.centreline[0].x), (Some(5), 0.0));
    assert_eq!(
        loaded.map.polygons().iter().map(|p| p.kind).collect::<Vec<_>>(),
        [PolygonKind::IntersectionArea, PolygonKind::HatchedRoadMarkings]
    );
}

#[test]
fn elements_come_in_any_order_with_any_ids_and_deleted_ones_are_skipped() {
    let text = street("", "", "", "");
    let mut lines: Vec<&str> = text.lines().collect();
    let end = lines.len() - 1;
    lines[2..end].reverse();
    assert_eq!(read(&lines.join("\n")).map.lanelets(), read(&text).map.lanelets());
    assert_eq!(
        read(&text.replace("<relation id=\"2\"", "<relation id=\"-9223372036854775808\""))
            .map
            .lanelets()[0]
            .id,
        i64::MIN
    );
    assert_eq!(
        read(&text.replace("<relation id=\"2\"", "<relation action=\"delete\" id=\"2\""))
            .map
            .lanelets()
            .len(),
        1
    );
    assert!(read("<osm/>").map.lanelets().is_empty());
}

#[test]
fn tiles_may_repeat_an_element_but_not_contradict_it() {
    let [plain, other] = ["", "speed_limit=20"].map(|own| street(own, "", "", ""));
    let warnings = |second: &str| {
        lanelet_osm::read_tiles(&[plain.as_bytes(), second.as_bytes()], None)
            .map(|loaded| loaded.warnings.len())
    };
    assert_eq!([warnings(&plain), warnings(&other)], [Ok(0), Ok(1)]);
    assert!(matches!(warnings("<osm>"), Err(lanelet_osm::Error::Tile { index: 1, .. })));
}

#[test]
fn the_vehicles_own_limit_and_the_first_sign_hold() {
    let sign = |id: i32, kind: &str| {
        format!(
            "<relation id=\"{id}\">{}</relation>",
            crate::tags(&format!("type=regulatory_element;subtype=speed_limit;sign_type={kind}"))
        )
    };
    let member =
        |id: i32| format!("<member type=\"relation\" role=\"regulatory_element\" ref=\"{id}\"/>");
    let signed = street(
        "location=nonurban",
        "",
        &(member(9) + &member(8)),
        &(sign(8, "de274-30") + &sign(9, "de310")),
    );
    let limits = [signed, street("speed_limit=40;speed_limit:vehicle=20", "", "", "")]
        .map(|osm| first(&osm).speed_limit.map(|limit| (limit * 3.6).round()));
    assert_eq!(limits, [Some(50.0), Some(20.0)]);
}

#[test]
fn a_partial_centreline_holds_where_it_is_and_the_middle_elsewhere() {
    let node = |id: i32, x: i32| {
        format!("<node id=\"{id}\">{}</node>", crate::tags(&format!("local_x={x};local_y=2")))
    };
    let way = node(20, 20) + &node(21, 30) + "<way id=\"9\"><nd ref=\"20\"/><nd ref=\"21\"/></way>";
    for (own, inside) in
        [("waypoints=9", ""), ("", "<member type=\"way\" role=\"centerline\" ref=\"9\"/>")]
    {
        let map = crate::read(&street(own, "", inside, &way)).map;
        let route =
            lanelet_osm::lanelet_core::Route::between_lanelets(&map, 1, 1, &Default::default())
                .unwrap();
        let heights = [0.0, 25.0, 50.0]
            .map(|station| (route.reference_line().at(station).position.y * 10.0).round());
        assert_eq!(heights, [15.0, 20.0, 15.0]);
    }
}

#[test]
fn regulatory_elements_are_read_and_a_broken_one_is_named() {
    use lanelet_osm::lanelet_core::Rule;
    let element = |id: i32, subtype: &str, members: &str| {
        format!(
            "<relation id=\"{id}\">{members}{}</relation>",
            crate::tags(&format!("type=regulatory_element;subtype={subtype}"))
        )
    };
    let elements = element(
        7,
        "traffic_light",
        "<member type=\"way\" role=\"ref_line\" ref=\"1\"/>",
    ) + &element(
        8,
        "right_of_way",
        "<member type=\"relation\" role=\"right_of_way\" ref=\"1\"/><member type=\"relation\" role=\"yield\" ref=\"2\"/>",
    ) + &element(9, "detection_area", "")
        + &element(10, "virtual_traffic_light", "");
    let loaded = crate::read(&street("", "", "", &elements));
    let rules: Vec<_> = loaded
        .map
        .regulatory_elements()
        .iter()
        .map(|element| (element.rule.clone(), element.stop_lines.len()))
        .collect();
    assert_eq!(
        rules,
        [
            (Rule::TrafficLight, 1),
            (Rule::RightOfWay { priority: vec![1], yielding: vec![2] }, 0),
            (Rule::Other("virtual_traffic_light".into()), 0)
        ]
    );
    assert_eq!(loaded.warnings.iter().map(|warning| warning.id).collect::<Vec<_>>(), [Some(9)]);
}
