//! However a file was saved, it gives the same map.

use crate::{read, street};

#[test]
fn every_form_gives_the_clean_result() {
    let clean = street(
        "subtype=road_shoulder;speed_limit=30 km/h;one_way=no;name=NAME",
        "type=road_border",
        "",
        "",
    );
    let named = |name: &str, encoding: &str| clean.replace("NAME", name).replace("UTF-8", encoding);
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        (bom.to_owned() + &named("道", "UTF-16"))
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let forms: [(&str, Vec<u8>); 13] = [
        ("byte-order mark", format!("\u{feff}{clean}").into()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16("", u16::to_le_bytes)),
        ("Latin-1", encoding_rs::WINDOWS_1252.encode(&named("Straße", "ISO-8859-1")).0.into()),
        (
            "Latin-1 declared as UTF-8",
            encoding_rs::WINDOWS_1252.encode(&named("Straße", "UTF-8")).0.into(),
        ),
        ("Shift-JIS", encoding_rs::SHIFT_JIS.encode(&named("表通り", "Shift_JIS")).0.into()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("single quotes", clean.replace('"', "'").into()),
        ("leading blank line", format!("\n  \n{clean}").into()),
        (
            "entities",
            named("A &amp; B &nbsp; & C", "UTF-8").replace("road_border", "road&#95;border").into(),
        ),
        ("spaces", clean.replace(" v=\"", " v=\" ").replace("\"/>", " \"/>").into()),
        (
            "capitals",
            clean
                .replace("road_", "Road_")
                .replace("km/h", "KM/H")
                .replace("\"no\"", "\"NO\"")
                .replace("lanelet", "Lanelet")
                .into(),
        ),
    ];
    for (form, bytes) in forms {
        let loaded = lanelet_osm::read(&bytes, None).unwrap();
        assert_eq!(
            (loaded.map.lanelets(), &loaded.warnings[..]),
            (read(&clean).map.lanelets(), &[][..]),
            "{form}"
        );
    }
}
