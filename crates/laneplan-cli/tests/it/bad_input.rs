//! What is said of bad input, and of text from files.

use std::fs;

use crate::{edit, folder, run, text};

#[test]
fn bad_input_ends_with_status_2_and_names_the_file_and_the_cause() {
    let folder = folder("bad");
    assert!(run(&folder, "run nowhere.yaml", 2).starts_with("laneplan: nowhere.yaml: "));
    assert!(run(&folder, "demo --svg no/such/folder.svg", 2).contains("no/such/folder.svg"));
    fs::File::create(folder.join("huge.osm")).unwrap().set_len(2 << 30).unwrap();
    assert!(run(&folder, "map huge.osm", 2).contains("larger than the limit"));
    fs::remove_file(folder.join("huge.osm")).unwrap();
    edit(&folder, "parked-car.yaml", "x: 4.0", "x: -40.0");
    assert!(
        run(&folder, "run parked-car.yaml", 2)
            .contains("parked-car.yaml: route: the start is off the map")
    );
    edit(&folder, "street.osm", "</osm>", "");
    assert!(run(&folder, "run parked-car.yaml", 2).contains("street.osm: line "));
    edit(&folder, "parked-car.yaml", "duration", "durration");
    assert!(run(&folder, "run parked-car.yaml", 2).contains("unknown field `durration`"));
}

#[test]
fn text_from_a_scenario_stays_text() {
    let folder = folder("text");
    edit(
        &folder,
        "parked-car.yaml",
        "id: parked-car",
        r#"id: "</script><img src=x>&\e/*script*/""#,
    );
    assert!(
        !run(&folder, "run parked-car.yaml --svg drive.svg --html drive.html", 0)
            .contains('\u{1b}')
    );
    let svg = text(&folder, "drive.svg");
    let html = text(&folder, "drive.html");
    assert!(svg.contains("&lt;/script&gt;&lt;img src=x&gt;&amp;\u{fffd}") && !svg.contains("<img"));
    assert_eq!(html.matches("</script>").count(), 2);
    for text in ["<img", "http://", "https://"] {
        assert!(!html.contains(text), "{text}");
    }
}

#[test]
fn messages_are_short_and_printable_and_name_the_cause() {
    let folder = folder("messages");
    let said = |content: &str, arguments: &str, status: i32| {
        fs::write(folder.join("file.yaml"), content).unwrap();
        let message = run(&folder, arguments, status);
        assert!(message.len() < 1000 && !message.contains('\u{1b}'), "{message}");
        message
    };
    let scenario = text(&folder, "parked-car.yaml");
    said(&"1.5,2.5\n".repeat(9000), "run file.yaml", 2);
    said(&scenario.replace("street.osm", "\"\\e[2J.osm\""), "run file.yaml", 2);
    assert!(
        said("map: street.osm\nstart:\n\tx: 1\n", "run file.yaml", 2)
            .contains("line 3 is indented with a tab")
    );
    assert!(
        said(&scenario.replacen("yaw: 0.0", "yaw: 90.0", 1), "run file.yaml", 2)
            .contains("not degrees")
    );
    assert!(
        said(&scenario.replace("until: 15.0", "until: 15.0\n  from: 20"), "run file.yaml", 0)
            .contains("is after `until`")
    );
    let theirs = "/**: {ros__parameters: {max_vel: 4.5}}";
    assert!(said(theirs, "run parked-car.yaml --params file.yaml", 2).contains("--from-autoware"));
    assert!(run(&folder, "params --from-autoware file.yaml", 0).contains("max_speed: 4.5"));
}
