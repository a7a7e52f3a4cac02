//! Drives and recordings that have no cycle to report on.
#![cfg(test)]

use laneplan_report::laneplan_recording::Replay;
use laneplan_report::laneplan_sim::{self, PoseJump, Road, Scenario};
use laneplan_report::{Case, Drive, Error, Rerun, Views};

fn case() -> Case {
    let road = Road::new(3.5).straight(60.0);
    let scenario = Scenario::new(road.pose(5.0, 0.0), 5.0, road.pose(50.0, 0.0));
    let mut case = Case::new(&road.map().unwrap(), scenario);
    case.is_recorded = true;
    case
}

/// A drive whose first cycle has been refused.
fn off_route() -> Drive<'static> {
    let mut case = case();
    case.scenario.pose_jumps.push(PoseJump::new(0.0, 0.0, 300.0));
    let mut drive = Drive::start(case, Views::default()).unwrap();
    assert!(drive.step(|| 0.0).unwrap().is_none());
    drive
}

fn error_of_rerun(recording: &[u8]) -> Error {
    let mut rerun = Rerun::start(Replay::new(recording).unwrap(), "", Views::default()).unwrap();
    while rerun.step(|| 0.0).unwrap().is_some() {}
    rerun.finish().unwrap_err()
}

#[test]
fn a_drive_that_cannot_start_gives_the_cause_and_a_warning() {
    let mut case = case();
    case.scenario.start.yaw = 90.0;
    let error = Drive::start(case, Views::default()).unwrap_err();
    assert!(matches!(error, Error::Start { cause: laneplan_sim::Error::Route(_), .. }));
    assert!(error.to_string().contains(". Note start: the yaw 90"));
}

#[test]
fn a_refused_first_cycle_gives_the_planners_error() {
    let drive = off_route();
    let outcome = drive.outcome();
    let error = drive.finish().unwrap_err();
    assert_eq!(outcome.error, Some(error.to_string()));
    assert!(matches!(
        error,
        Error::FirstCycle(laneplan_sim::Error::Planner(laneplan::Error::OffRoute { .. }))
    ));
}

#[test]
fn a_recording_says_why_it_has_no_plan() {
    let header = Drive::start(case(), Views::default()).unwrap().take_recording();
    assert!(matches!(error_of_rerun(&header), Error::NoCycle));

    let damaged = [&header[..], &[1; 20]].concat();
    assert!(matches!(error_of_rerun(&damaged), Error::Recording(_)));

    let refused = error_of_rerun(&off_route().take_recording());
    assert!(matches!(refused, Error::EveryCycle(laneplan::Error::OffRoute { .. })));
}
