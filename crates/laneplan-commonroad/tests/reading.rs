//! Reading and driving a CommonRoad file.
#![cfg(test)]

use laneplan_commonroad::laneplan_sim::Simulation;
use laneplan_commonroad::{Solution, read};

const XML: &str = include_str!("../../../fixtures/lane-change.xml");

fn solved(bytes: &[u8]) -> Solution {
    let loaded = read(bytes).unwrap();
    let mut simulation = Simulation::new(&loaded.map, &loaded.scenario).unwrap();
    let mut solution = Solution::new(&loaded.problem);
    while let Some(cycle) = simulation.step().unwrap() {
        solution.add(&cycle);
    }
    solution
}

#[test]
fn a_goal_in_a_lane_that_only_a_link_joins_is_met_in_its_window_and_at_its_speed() {
    let solution = solved(XML.as_bytes());
    assert!(
        solution.is_solved() && (45..=49).contains(&solution.to_xml().matches("<ksState>").count())
    );
    assert!(
        solution.to_xml().contains("KS2:SM1:ZAM_Change-1_1_T-1:2020a")
            && solution.to_xml().contains("<x>10</x><y>0</y>")
    );
    assert!(!solved(XML.replace(">44<", ">4<").replace(">48<", ">8<").as_bytes()).is_solved());
}

#[test]
fn limits_lights_and_obstacles_are_read_and_the_rest_is_named() {
    let loaded = read(XML.as_bytes()).unwrap();
    assert_eq!(loaded.map.lanelet(1).unwrap().speed_limit, Some(14.0));
    assert_eq!(loaded.scenario.lights[0].phases, [(-2.0, "red".into()), (2.0, "green".into())]);
    let [post, car] = &loaded.scenario.objects[..] else { panic!() };
    assert!(
        (post.width - 1.0).abs() < 0.01
            && car.truth(0, 10.0).is_some()
            && car.truth(0, 10.1).is_none()
    );
    assert_eq!(loaded.warnings, ["traffic signs of the kind 276 are not obeyed: 10"]);
}

#[test]
fn signs_of_other_countries_count_and_an_unknown_element_is_named() {
    for code in ["R2-1", "r301", "B14"] {
        let loaded = read(XML.replace(">274<", &format!(">{code}<")).as_bytes()).unwrap();
        assert_eq!(loaded.map.lanelet(1).unwrap().speed_limit, Some(14.0));
    }
    let tolled = XML.replace("<trafficLightRef", "<toll>3</toll><trafficLightRef");
    assert_eq!(read(tolled.as_bytes()).unwrap().warnings[0], "<toll> in <lanelet> is ignored: 2");
}

#[test]
fn a_solid_line_is_crossed_only_for_the_goal_and_with_a_warning() {
    for (marking, is_solid) in
        [("dashed", false), ("solid", true), ("solid_solid", true), ("broad_solid", true)]
    {
        let marked = XML.replacen(
            "</leftBound>",
            &format!("<lineMarking>{marking}</lineMarking></leftBound>"),
            1,
        );
        let warnings = read(marked.as_bytes()).unwrap().warnings;
        assert_eq!(
            warnings.iter().any(|line| line.contains("beyond a solid line")),
            is_solid,
            "{marking}"
        );
    }
}

#[test]
fn a_polygon_keeps_its_outline_and_an_occupancy_set_moves() {
    let point = |x: f64, y: f64| format!("<point><x>{x}</x><y>{y}</y></point>");
    let triangle =
        format!("<polygon>{}{}{}</polygon>", point(0.0, 0.0), point(6.0, 0.0), point(0.0, 4.0));
    let occupancy = |step: u32| {
        let shape = format!(
            "<rectangle><length>4.5</length><width>1.8</width><center><x>{}</x><y>3.6</y></center></rectangle>",
            50 + 2 * step
        );
        format!("<occupancy><shape>{shape}</shape><time><exact>{step}</exact></time></occupancy>")
    };
    let trajectory =
        &XML[XML.find("<trajectory>").unwrap()..XML.find("</dynamicObstacle>").unwrap()];
    let set =
        format!("<occupancySet>{}</occupancySet>", (1..=10).map(occupancy).collect::<String>());
    let text =
        XML.replace("<circle><radius>0.5</radius></circle>", &triangle).replace(trajectory, &set);
    let objects = read(text.as_bytes()).unwrap().scenario.objects;
    assert_eq!(objects[0].truth(0, 0.0).unwrap().polygon.len(), 3);
    let later: Vec<f64> =
        objects[1..].iter().filter_map(|object| Some(object.truth(0, 1.0)?.pose.x)).collect();
    assert_eq!(later, [60.0]);
}

#[test]
fn occupancies_hold_in_any_order_each_with_its_own_shapes_and_times() {
    let occupancy = |[from, to]: [u32; 2], places: &[u32]| {
        let shape = |x: &u32| {
            format!("<circle><radius>2</radius><center><x>{x}</x><y>9</y></center></circle>")
        };
        let time = format!("<intervalStart>{from}</intervalStart><intervalEnd>{to}</intervalEnd>");
        format!(
            "<occupancy><shape>{}</shape><time>{time}</time></occupancy>",
            places.iter().map(shape).collect::<String>()
        )
    };
    let set =
        occupancy([30, 40], &[70]) + &occupancy([5, 10], &[20, 40]) + &occupancy([8, 12], &[60]);
    let phantom = format!(
        "<phantomObstacle id='22'><occupancySet>{set}</occupancySet></phantomObstacle><planningProblem"
    );
    let objects =
        read(XML.replace("<planningProblem", &phantom).as_bytes()).unwrap().scenario.objects;
    let places = |time: f64| -> Vec<f64> {
        let there = objects[2..].iter().filter_map(|object| object.truth(0, time));
        there
            .inspect(|object| assert!(!object.polygon.is_empty()))
            .map(|object| object.pose.x.round())
            .collect()
    };
    assert_eq!([1.8, 4.0, 7.0].map(places), [vec![20.0, 40.0, 60.0], vec![], vec![70.0]]);
}

#[test]
fn a_goal_that_cannot_be_reached_in_time_gives_way_to_the_next() {
    let goal = &XML[XML.find("<goalState>").unwrap()..XML.find("</planningProblem>").unwrap()];
    let too_soon = goal
        .replace(">44<", ">4<")
        .replace(">48<", ">8<")
        .replace("<x>90</x><y>3.6</y>", "<x>100</x><y>0</y>");
    assert!(solved(XML.replace(goal, &(too_soon + goal)).as_bytes()).is_solved());
}

#[test]
fn a_repeated_first_state_and_a_start_at_the_edge_of_the_map_are_driven() {
    let first = "<state><position><point><x>50</x><y>3.6</y></point></position><orientation><exact>0</exact></orientation><time><exact>0</exact></time></state>";
    let text = XML
        .replace("<trajectory>", &format!("<trajectory>{first}"))
        .replace("<x>10</x>", "<x>0.2</x>");
    assert!(solved(text.as_bytes()).is_solved());
}

#[test]
fn the_older_version_and_every_saved_form_give_the_same_drive() {
    let older = XML
        .replace("2020a", "2018b")
        .replace("<staticObstacle id=\"20\">", "<obstacle id=\"20\"><role>static</role>")
        .replace("</staticObstacle", "</obstacle");
    let wide: Vec<u8> =
        format!("\u{feff}{XML}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        older.into_bytes(),
        XML.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{XML}").into_bytes(),
        wide,
    ] {
        assert_eq!(read(&bytes).unwrap().scenario, read(XML.as_bytes()).unwrap().scenario);
    }
}

#[test]
fn a_broken_file_is_an_error_with_its_line() {
    let error = |text: &str| read(text.as_bytes()).unwrap_err().to_string();
    assert!(error(&XML.replace(">0.5<", ">NaN<")).starts_with("line 29: <radius>"));
    assert!(error(&format!("<commonRoad>{}", "<a>".repeat(100_000))).contains("nested"));
    assert!(error("<osm/>").contains("not a CommonRoad scenario"));
    for length in (0..XML.len() - 20).step_by(97) {
        assert!(error(&XML[..length]).starts_with("line "));
    }
}

/// The file with `value` in place of the number that begins at `start`.
fn with_number(start: usize, value: &str) -> String {
    let end = start + XML[start..].find('<').unwrap();
    format!("{}{value}{}", &XML[..start], &XML[end..])
}

/// Whether the first cycle is planned. If so, its speeds have to be finite.
fn plans_a_cycle(text: &str) -> bool {
    let Ok(loaded) = read(text.as_bytes()) else { return false };
    let Ok(mut simulation) = Simulation::new(&loaded.map, &loaded.scenario) else { return false };
    let Ok(Some(cycle)) = simulation.step() else { return false };
    assert!(cycle.plan.trajectory.points.iter().all(|point| point.speed.is_finite()));
    true
}

#[test]
fn no_number_makes_it_panic() {
    let digits = XML.match_indices(|c: char| c.is_ascii_digit()).map(|(start, _)| start);
    for start in digits.filter(|&start| XML[..start].ends_with('>')) {
        plans_a_cycle(&with_number(start, "-1e8"));
        plans_a_cycle(&with_number(start, "0"));
        // A planner surveys its whole route, which takes seconds on lanelets of 100 km.
        let is_in_bound = XML[start..].contains("Bound>");
        if is_in_bound {
            drop(read(with_number(start, "1e5").as_bytes()));
        }
        plans_a_cycle(&with_number(start, if is_in_bound { "2e3" } else { "1e5" }));
    }
}

#[test]
fn a_bound_of_a_hundred_kilometres_is_planned_along() {
    assert!(plans_a_cycle(&with_number(XML.find("160").unwrap(), "1e5")));
}
