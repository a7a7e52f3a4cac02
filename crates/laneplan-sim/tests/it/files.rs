//! Scenario, parameter, vehicle and projector files.

use laneplan::lanelet_osm::{Origin, Projection};
use laneplan::{Params, Vehicle};
use laneplan_sim::files::{ScenarioFile, read_params, read_projection, read_vehicle};
use laneplan_sim::sweep;

/// Every key of version 1. Every later release has to read this text whole.
const VERSION_1: &str = "\
format_version: 1
map: street.osm
vehicle: {wheel_base: 3, wheel_tread: 1.6, front_overhang: 1, rear_overhang: 1, left_overhang: 0.1, right_overhang: 0.2, max_steer_angle: 0.6}
start: {x: 8, y: 0, z: 1, yaw: 0, speed: 8.33}
goal: {x: 246, y: 0, z: 2, yaw: 0}
route: [101, -102]
duration: 90
approve_at: 30
objects:
  - {id: café, class: car, length: 4.5, width: 1.8, track: [[0, 120, 0.9, 3], [10, 140, 0.9, -3]], from: 1, until: 25, hidden: [[4, 5.5]], noise: 0.1}
params:
  avoidance: {use_opposite_lane: false, target_object: {pedestrian: {is_target: false}}}
  mpt: {solver: clarabel}
";

fn error(text: &str) -> String {
    ScenarioFile::read(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn version_1_is_read_whole() {
    let ScenarioFile { map, scenario, .. } = ScenarioFile::read(VERSION_1.as_bytes()).unwrap();
    assert_eq!(
        (&*map, scenario.route, scenario.duration, scenario.approve_at),
        ("street.osm", Some(vec![101, -102]), 90.0, Some(30.0))
    );
    assert_eq!(
        (scenario.start.z, scenario.start.speed, scenario.goal.z, scenario.vehicle.right_overhang),
        (Some(1.0), 8.33, Some(2.0), 0.2)
    );
    let actor = &scenario.objects[0];
    let pedestrian = &scenario.params.avoidance.target_object.pedestrian;
    let halfway = actor.truth(0, 5.0).unwrap();
    assert_eq!(
        (halfway.pose.x, halfway.velocity.x, halfway.pose.yaw),
        (130.0, 2.0, std::f64::consts::PI)
    );
    assert_eq!(
        [0.9, 1.0, 24.9, 25.0].map(|time| actor.truth(0, time).is_some()),
        [false, true, true, false]
    );
    assert!(actor.is_hidden(4.0) && !actor.is_hidden(5.5) && actor.noise == 0.1);
    assert!(
        !pedestrian.is_target && pedestrian.envelope_buffer_margin == 0.8,
        "the other margins stay a pedestrian's"
    );
}

#[test]
fn the_parameters_of_version_1_are_read_whole() {
    assert_eq!(
        read_params(include_bytes!("params-version-1.yaml"), &Params::default())
            .unwrap()
            .mpt
            .weight
            .goal_error_weight,
        1000.0
    );
}

#[test]
fn the_manuals_scenario_is_valid() {
    let page = include_str!("../../../../docs/scenarios.md");
    let yaml = page.split("```yaml").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(ScenarioFile::read(yaml.as_bytes()).unwrap().scenario.vehicle, Vehicle::default());
}

#[test]
fn what_is_written_reads_back_bit_for_bit() {
    let generated =
        (0..20).map(|seed| ScenarioFile::new("a.osm", sweep::generate(seed).unwrap().1.scenario));
    for file in generated.chain(ScenarioFile::read(VERSION_1.as_bytes())) {
        assert_eq!(ScenarioFile::read(file.to_yaml().unwrap().as_bytes()).unwrap(), file);
    }
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        (bom.to_owned() + VERSION_1).encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let forms: [Vec<u8>; 9] = [
        format!("# A comment first\n{VERSION_1}").replace('\n', "\r").into(),
        format!("\u{feff}{VERSION_1}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(VERSION_1).0.into(),
        VERSION_1.replace('\n', "\r\n").into(),
        format!("\n\n---\n{VERSION_1}").into(),
        VERSION_1.replace("street.osm", "'street.osm'").replace("café", "\"café\"").into(),
        VERSION_1.replace("class: car", "class: ' Car '").replace("clarabel", "CLARABEL").into(),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(
            ScenarioFile::read(form),
            ScenarioFile::read(VERSION_1.as_bytes()),
            "form {index}"
        );
    }
    let japanese =
        format!("# 路上駐車の車両を回避するシナリオ\n{}", VERSION_1.replace("café", "駐車車両"));
    assert_eq!(
        ScenarioFile::read(&encoding_rs::SHIFT_JIS.encode(&japanese).0),
        ScenarioFile::read(japanese.as_bytes())
    );
}

#[test]
fn an_error_names_the_key() {
    let cases = [
        ("duration:", "durration:", "unknown field `durration`"),
        ("wheel_base", "wheelbase", "vehicle: unknown field `wheelbase`"),
        ("is_target", "is_traget", "pedestrian: unknown field `is_traget`"),
        ("class: car", "class: cat", "unknown variant `cat`"),
        ("duration: 90", "duration: 1e9", "`duration` is 1000000000"),
        ("length: 4.5", "length: -1", "object `café`, track row 1: `length` is -1"),
        ("[10, 140", "[0, 140", "track row 2: `time` is 0"),
        ("solver: clarabel", "num_points: 2", "`mpt.num_points` is 2"),
        ("format_version: 1", "format_version: 2\nnew_key: 1", "reads version 1, not 2"),
    ];
    for (sound, broken, message) in cases {
        assert!(
            error(&VERSION_1.replace(sound, broken)).contains(message),
            "{}",
            error(&VERSION_1.replace(sound, broken))
        );
    }
    assert!(error("# nothing\n").contains("empty") && error(&VERSION_1[..200]).contains("line "));
}

#[test]
fn aliases_work_but_cannot_blow_a_file_up() {
    assert!(
        ScenarioFile::read(
            VERSION_1.replace("y: 0, z: 1, yaw: 0", "y: &zero 0, z: 1, yaw: *zero").as_bytes()
        )
        .is_ok()
    );
    let nested = (1..30).fold("a0: &a0 [x, x]\n".to_owned(), |text, i| {
        text + &format!("a{i}: &a{i} [*a{0}, *a{0}, *a{0}]\n", i - 1)
    });
    assert!(
        error(&nested).contains("repetition limit") || error(&nested).contains("aliases expand")
    );
    assert!(
        error(&format!("a: &a [{}]\nb: [{}]", "1,".repeat(20_000), "*a,".repeat(20_000)))
            .contains("aliases expand")
    );
    for deep in ["[".repeat(1_000_000), "[\"]\",".repeat(100_000), "[ # ]\n".repeat(100_000)] {
        assert!(error(&deep).contains("nested more than 64 deep"));
    }
    assert!(error(&" ".repeat(17 << 20)).contains("limit of 16 MiB"));
}

#[test]
fn a_parameter_file_overrides_only_its_own_keys() {
    let base = ScenarioFile::read(VERSION_1.as_bytes()).unwrap().scenario.params;
    let merged = read_params(b"avoidance: {yield: {yield_velocity: 2}}", &base).unwrap();
    assert!(merged.avoidance.r#yield.yield_velocity == 2.0 && !merged.avoidance.use_opposite_lane);
    assert_eq!(read_params(b"# nothing", &base).unwrap(), base);
    assert!(read_params(b"mpt:\n  weigth: {}", &base).unwrap_err().to_string().contains("line 2"));
}

#[test]
fn autowares_own_files() {
    let dimensions = "wheel_radius: 0.4, wheel_base: 2.79, wheel_tread: 1.64, front_overhang: 1.0, rear_overhang: 1.1, left_overhang: 0.128, right_overhang: 0.128";
    let vehicle = |more: &str| {
        read_vehicle(format!("/**:\n  ros__parameters: {{{dimensions}{more}}}").as_bytes())
    };
    assert_eq!(vehicle(", max_steer_angle: 0.7"), Ok(Vehicle::default()));
    assert!(vehicle("").unwrap_err().to_string().contains("missing field `max_steer_angle`"));

    let origin = Origin::new(35.0, 139.0);
    let place = "\nvertical_datum: WGS84\nmap_origin: {latitude: 35, longitude: 139, altitude: 0}";
    let frame = |text: &str| read_projection(format!("projector_type: {text}").as_bytes());
    assert_eq!(frame("local"), Ok(Projection::Local));
    assert_eq!(frame("MGRS\nmgrs_grid: 54sue"), Ok(Projection::Mgrs("54SUE".into())));
    assert_eq!(
        frame(&format!("LocalCartesianUTM{place}")),
        Ok(Projection::LocalCartesianUtm(origin))
    );
    assert_eq!(frame(&format!("LocalCartesian{place}")), Ok(Projection::LocalCartesian(origin)));
    assert_eq!(
        frame(&format!("TransverseMercator{place}")),
        Ok(Projection::TransverseMercator(origin, 0.9996))
    );
    assert!(
        frame("MGRS").unwrap_err().to_string().contains("mgrs_grid") && frame("Mercator").is_err()
    );
}
