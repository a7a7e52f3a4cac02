//! The five projections, against PROJ.

use approx::assert_abs_diff_eq;
use lanelet_osm::lanelet_core::path_core::Point;
use lanelet_osm::{Error, Origin, Projection};

use crate::{read, street};

/// An origin, a place 40 m up, the origin's MGRS square, and what PROJ gives for that place in MGRS,
/// UTM, the tangent plane, and transverse Mercator with a scale of 0.9999.
type Case = ([f64; 2], [f64; 2], &'static str, [[f64; 2]; 4]);

/// Japan; the southern hemisphere across a square's edge; a zone's edge; the equator and the prime
/// meridian; Norway's wide zone; the date line; Svalbard.
#[rustfmt::skip]
const CASES: [Case; 7] = [
    ([35.9036, 139.9338], [35.9246, 139.9678], "54SVE", [[6880.2090, 76077.7098], [3092.8432, 2296.3404], [3068.4999, 2330.6541], [3068.1741, 2330.4067]]),
    ([-33.8688, 151.2093], [-34.1688, 151.6093], "56HLH", [[71821.7759, 18253.7827], [37453.1422, -32694.5627], [36880.5899, -33348.6202], [36877.0819, -33345.7874]]),
    ([49.0, 11.9995], [49.0100, 12.0195], "32UQV", [[20795.4576, 32960.8899], [1418.3205, 1169.4715], [1463.1520, 1112.2981], [1462.9966, 1112.1799]]),
    ([0.0005, -0.0005], [-0.0035, 0.0025], "30NZF", [[34257.1284, -387.3905], [334.2858, -442.7319], [333.9606, -442.2999], [333.9251, -442.2529]]),
    ([60.39, 5.32], [60.4400, 5.2200], "32VKN", [[92043.8131, 6384.7725], [-5186.4072, 5874.5973], [-5505.7700, 5575.1770], [-5505.1863, 5574.5873]]),
    ([-16.8, 179.999], [-16.7900, -179.9910], "60KZG", [[20765.9453, 41241.3087], [1083.6058, 1091.3272], [1066.0438, 1106.6505], [1065.9305, 1106.5329]]),
    ([78.2, 15.6], [78.2200, 15.9000], "33XWG", [[20510.6679, 83079.5961], [6813.7225, 2319.5429], [6839.8945, 2250.4795], [6839.1703, 2250.2417]]),
];

fn two_nodes(first: [f64; 2], second: [f64; 2]) -> String {
    let node = |id: u8, [lat, lon]: [f64; 2]| {
        format!(r#"<node id="{id}" lat="{lat}" lon="{lon}"><tag k="ele" v="40"/></node>"#)
    };
    let bounds = r#"<member type="way" role="left" ref="1"/><member type="way" role="right" ref="1"/><tag k="type" v="lanelet"/>"#;
    format!(
        r#"<osm>{}{}<way id="1"><nd ref="1"/></way><relation id="1">{bounds}</relation></osm>"#,
        node(2, first),
        node(1, second)
    )
}

#[test]
fn every_frame_agrees_with_proj_to_a_millimetre() {
    for (first, place, grid, expected) in CASES {
        let origin = Origin::new(first[0], first[1]);
        let frames = [
            Projection::Mgrs(grid.into()),
            Projection::LocalCartesianUtm(origin),
            Projection::LocalCartesian(origin),
            Projection::TransverseMercator(origin, 0.9999),
        ];
        for (frame, expected) in frames.iter().zip(expected) {
            let point = lanelet_osm::read(two_nodes(first, place).as_bytes(), Some(frame))
                .unwrap()
                .map
                .lanelets()[0]
                .left
                .points[0];
            assert!(
                (point.xy() - Point::from(expected)).norm() < 1e-3 && point.z == 40.0,
                "{frame}: {point} is not {expected:?}"
            );
        }
        assert_eq!(
            read(&two_nodes(first, place)).projection,
            frames[1],
            "about the file's first node"
        );
    }
}

#[test]
fn the_frame_is_local_only_if_every_node_has_both_tags() {
    let text = street("", "", "", "").replace("lat=\"\" lon=\"\"", "lat=\"1\" lon=\"2\"");
    let loaded = read(&text);
    assert_eq!(loaded.projection, Projection::Local);
    assert_abs_diff_eq!(
        loaded.map.lanelets()[1].left.points[1].coords.as_slice(),
        &[50.0, 6.0, 0.0][..]
    );
    assert_eq!(
        read(&text.replacen("local_y", "other", 1)).projection,
        Projection::LocalCartesianUtm(Origin::new(1.0, 2.0))
    );
}

#[test]
fn a_malformed_frame_is_an_error() {
    let grids =
        ["", "54", "99XXX", "54SIE", "54SAE", "é道"].map(|grid| Projection::Mgrs(grid.into()));
    let origins = [
        Projection::LocalCartesian(Origin::new(91.0, 0.0)),
        Projection::LocalCartesianUtm(Origin::new(0.0, f64::NAN)),
        Projection::TransverseMercator(Origin::new(0.0, 0.0), 0.0),
    ];
    assert!(
        grids
            .iter()
            .chain(&origins)
            .all(|frame| matches!(frame.validate(), Err(Error::Projection(_))))
    );
}

#[test]
fn a_node_in_no_way_does_not_move_the_frame() {
    let stray =
        crate::read(&crate::street("", "", "", "<node id=\"77\" lat=\"35.6\" lon=\"139.7\"/>"));
    assert_eq!(stray.projection, Projection::Local);
}

#[test]
fn a_square_that_is_far_from_the_map_is_named() {
    let warnings = |grid: &str| {
        let osm = b"<osm><node id=\"1\" lat=\"35.6\" lon=\"139.7\"/></osm>";
        lanelet_osm::read(osm, Some(&Projection::Mgrs(grid.into()))).unwrap().warnings
    };
    assert!(
        warnings("54SUE").is_empty() && warnings("53SPU")[0].message.contains("mgrs_grid 53SPU")
    );
}
