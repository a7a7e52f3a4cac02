//! Broken elements are warnings, and broken files are errors.

use lanelet_osm::Error;
use proptest::prelude::*;

use crate::{read, street, tags};

fn error(text: &str) -> String {
    lanelet_osm::read(text.as_bytes(), None).unwrap_err().to_string()
}

#[test]
fn a_broken_element_is_named_and_the_rest_loads() {
    let clean = street("", "", "", "");
    let cases = [
        ("<nd ref=\"5\"/>", "<nd ref=\"77\"/>", "way 3: left out: its node 77 is missing"),
        ("<nd ref=\"5\"/>", "<nd ref=\"five\"/>", "way 3: left out: `five` is not an id"),
        (
            "<nd ref=\"4\"/><nd ref=\"5\"/>",
            "",
            "relation 2: left out: its left bound: way 3 is missing, empty or broken",
        ),
        (
            "role=\"left\" ref=\"3\"",
            "role=\"lfet\" ref=\"3\"",
            "relation 2: left out: it has no left bound",
        ),
        ("v=\"6\"", "v=\"6,5\"", "way 3: left out: its node 4 has no usable coordinates"),
        ("v=\"6\"", "v=\"1e30\"", "way 3: left out: its node 4 has no usable coordinates"),
        (
            "<relation id=\"2\"",
            "<relation id=\"1\"",
            "relation 1: left out: an earlier element has the same id",
        ),
        (
            "<relation id=\"2\"",
            "<relation id=\"b\"",
            "relation: left out: its id `b` is not a whole number",
        ),
    ];
    for (sound, broken, warning) in cases {
        let loaded = read(&clean.replace(sound, broken));
        assert_eq!(
            (loaded.map.lanelets().len(), loaded.warnings[0].to_string()),
            (1, warning.into())
        );
    }
}

#[test]
fn a_broken_file_gives_the_line_and_the_cause() {
    let clean = street("", "", "", "");
    assert_eq!(error(" \n"), "line 1: the file is empty");
    assert_eq!(error("{\"a\": 1}"), "line 1: not an OSM file: it has no <osm> element");
    assert_eq!(
        error("\n<html></html>"),
        "line 2: not an OSM file: it starts with <html>, not <osm>"
    );
    assert_eq!(
        error(clean.trim_end_matches("</osm>\n")),
        "line 13: the file is cut off: it ends before </osm>"
    );
    assert!(
        error(&clean[..clean.find("<way").unwrap() + 6]).starts_with("line 9: the file is cut off")
    );
    assert!(error(&clean.replace("</way>", "</node>")).starts_with("line 9: "));
    assert!(
        error(&format!("<osm>{}", "<a>".repeat(1_000_000))).contains("nested more than 32 deep")
    );
}

#[test]
fn declared_entities_are_never_expanded() {
    let doctype =
        r#"<!DOCTYPE osm [<!ENTITY inner "no"><!ENTITY outer SYSTEM "no-such-file.txt">]><osm>"#;
    let loaded = read(
        &street("one_way=&inner;", "", &tags("name=x").replace('x', "&outer;"), "")
            .replace("&inner", "&inner;")
            .replace("<osm>", doctype),
    );
    assert!(!loaded.map.lanelet(1).unwrap().two_way);
}

#[test]
fn a_small_file_cannot_make_a_huge_map_or_endless_warnings() {
    let way = format!("<way id=\"9\">{}</way>", "<nd ref=\"0\"/>".repeat(5000));
    let bounds = r#"<member type="way" role="left" ref="9"/><member type="way" role="right" ref="9"/><tag k="type" v="lanelet"/>"#;
    let lanelets: String =
        (10..500).map(|id| format!("<relation id=\"{id}\">{bounds}</relation>")).collect();
    assert!(matches!(
        lanelet_osm::read(street("", "", "", &(way + &lanelets)).as_bytes(), None),
        Err(Error::TooManyPoints(_))
    ));
    assert_eq!(read(&street("", "", "", &"<node/>".repeat(5000))).warnings.len(), 1001);
}

proptest! {
    #[test]
    fn any_damage_gives_an_error_or_a_sound_map(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6)) {
        let mut bytes = street("speed_limit=30", "", "", "").into_bytes();
        for (index, byte) in edits.iter() { *index.get_mut(&mut bytes) = *byte; }
        if let Ok(loaded) = lanelet_osm::read(&bytes, None) {
            prop_assert!(loaded.map.lanelets().iter().all(|lanelet| lanelet.validate().is_ok()));
        }
    }
}

#[test]
fn stray_text_before_deleted_nodes_does_no_harm() {
    let osm = "<osm>text<node id='1' action='delete' lat='0'></node>\n<node id='2' action='delete' />\n</osm>";
    assert!(lanelet_osm::read(osm.as_bytes(), None).unwrap().map.lanelets().is_empty());
}
