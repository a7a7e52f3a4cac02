//! One cycle, from detections to a shifted path.

use drivable_area::{DrivableArea, Edge};
use lanelet_core::{Map, Route};
use path_core::internal::Validate;
use path_core::{Path, Side, Stop, StopReason, Vehicle};

use shift_line::Lateral;

use crate::landmarks::Landmarks;
use crate::leader::Leader;
use crate::machine::{Cycle, Machine};
use crate::safety::Traffic;
use crate::scene::{Obstacle, Scene};
use crate::signal::Indicator;
use crate::targets::{Findings, Survey};
use crate::tracks::Tracks;
use crate::{Assessment, Error, Input, Output, Params};

/// The path starts this many metres behind the vehicle.
const BEHIND: f64 = 5.0;
/// An object this many metres beyond the road and the detection area is too far out to matter.
const VERGE: f64 = 3.0;
/// A vehicle that is this many metres further back than it was has been moved.
const SET_BACK: f64 = 5.0;

/// The avoidance stage for one route.
#[derive(Debug, Clone)]
pub struct Avoidance {
    vehicle: Vehicle,
    params: Params,
    area: DrivableArea,
    landmarks: Landmarks,
    /// The furthest that any lane gets from the reference line.
    road_reach: f64,
    tracks: Tracks,
    machine: Machine,
    indicator: Indicator,
    /// The time and the vehicle's station in the last cycle.
    last: Option<(f64, f64)>,
}

impl Avoidance {
    /// Surveys the road along `route`.
    pub fn new(map: &Map, route: &Route, vehicle: Vehicle, params: Params) -> Result<Self, Error> {
        params.check()?;
        vehicle.validate()?;
        let area =
            DrivableArea::new(map, route, &drivable_area::Params::default(), &params.expansion())?;
        let widths = route.reference_line().points().iter().flat_map(|point| {
            let widest = |side: Side| {
                [Edge::AllLanes, Edge::Usable]
                    .map(|edge| area.distance_to(edge, side, point.station..point.station))
            };
            Side::BOTH.map(widest).into_iter().flatten()
        });
        let (road_reach, landmarks) = (widths.fold(0.0, f64::max), Landmarks::new(map, route));
        let (tracks, machine, indicator) = Default::default();
        Ok(Self {
            vehicle,
            params,
            area,
            landmarks,
            road_reach,
            tracks,
            machine,
            indicator,
            last: None,
        })
    }

    /// Runs one cycle. A blocked road is not an error: the path then has a stop. After an error
    /// the stage is as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.last.map(|last| last.0), self.area.route().reference_line().end())?;
        let (last_time, last_station) =
            self.last.replace((input.time, input.station)).unwrap_or((input.time, input.station));
        if input.station < last_station - SET_BACK {
            self.machine = Machine::default();
        }
        let Self { vehicle, params, area, landmarks, tracks, machine, indicator, .. } = self;
        let (station, speed) = (input.station, input.state.speed.max(0.0));
        let scene = Scene {
            area,
            vehicle,
            params,
            station,
            speed,
            end: input.held_at.unwrap_or(f64::MAX).min(area.route().goal()),
            lateral: lateral(area.route().reference_line(), input),
        };

        tracks.observe(input.objects, input.time, input.time - last_time, params);
        let reach = self.road_reach
            + VERGE
            + params.detection_area_left_expand_dist.max(params.detection_area_right_expand_dist);
        let Findings { mut obstacles, assessments: mut objects, leader } =
            Survey { scene, landmarks, reach, time: input.time }.run(tracks);
        scene.find_room(&mut obstacles);
        let traffic = Traffic {
            detected: input.objects,
            tracks,
            obstacles: &obstacles,
            leader,
            reach: self.road_reach + VERGE,
        };
        machine.step(&Cycle { scene, traffic, input });
        indicator.update(&scene, machine.plan.shifter.lines());
        settle_verdicts(&scene, machine, &obstacles, &mut objects);

        Ok(Output {
            path: shifted_path(&scene, machine, leader, input.path_length)?,
            state: machine.state,
            turn_signal: indicator.signal,
            objects,
            held: tracks
                .0
                .iter()
                .filter(|track| !track.is_detected)
                .map(|track| track.object.clone())
                .collect(),
            lines: machine.plan.shifter.lines().to_vec(),
            candidate: machine.candidate.clone(),
            unsafe_object: machine.watch.threat,
            waiting_for: machine.wait.as_ref().map(|wait| wait.target),
            openings: machine.plan.openings.clone(),
            clips: machine.clips.clone(),
        })
    }

    /// Forgets the objects, the manoeuvre and the time.
    pub fn reset(&mut self) {
        (self.tracks, self.machine, self.indicator, self.last) = Default::default();
    }
}

/// Where the vehicle really is, across the reference line.
fn lateral(line: &Path, input: &Input<'_>) -> Lateral {
    let (beside, pose, mut lateral) =
        (line.at(input.station), input.state.pose, Lateral::default());
    lateral.offset = (pose.position() - beside.position).dot(&beside.normal());
    lateral.slope =
        beside.direction.perp(&pose.direction()) / beside.direction.dot(&pose.direction()).max(0.1);
    lateral
}

fn settle_verdicts(
    scene: &Scene<'_>,
    machine: &Machine,
    obstacles: &[Obstacle],
    objects: &mut [Assessment],
) {
    for target in obstacles.iter().filter(|obstacle| obstacle.verdict.is_target()) {
        if let Ok(index) = objects.binary_search_by_key(&target.id, |object| object.id)
            && objects[index].envelope.as_ref() == Some(&target.envelope)
        {
            objects[index].verdict = machine.verdict(scene, target);
        }
    }
}

fn shifted_path(
    scene: &Scene<'_>,
    machine: &Machine,
    leader: Option<Leader>,
    length: f64,
) -> Result<Path, Error> {
    let (route, spacing) = (scene.area.route(), scene.params.resample_interval_for_output);
    let start = ((scene.station - BEHIND) / spacing).floor() * spacing;
    let end = (((scene.station + length) / spacing).ceil() * spacing)
        .min(route.goal())
        .max(start + BEHIND);
    let reference = scene.line().resampled(start..end, spacing)?;
    // The final check keeps every shift short of the centre of curvature at its own steps. Should
    // one reach it in between, the vehicle stops where it is.
    let (mut path, is_folded) = match machine.plan.shifter.apply(&reference) {
        Ok(path) => (path, false),
        Err(_) => (reference, true),
    };
    for limit in route
        .speed_limits(start..end)
        .chain(machine.plan.speed_limits(scene))
        .chain(machine.yielding.clone())
        .chain(machine.approach.clone())
    {
        path.add_limit(limit)?;
    }
    let waits = machine
        .wait
        .iter()
        .map(|wait| wait.station)
        .chain(machine.pause)
        .chain(is_folded.then_some(scene.station));
    for station in waits {
        path.add_stop(Stop::new(station, StopReason::AvoidanceWait))?;
    }
    // Where the path is not shifted, the speed profile follows the leader by itself.
    if let Some(leader) = leader.filter(|leader| {
        machine
            .plan
            .shifter
            .lines()
            .iter()
            .any(|line| line.start() < leader.stop + 2.0 * scene.vehicle.front())
            && !machine.plan.excursions(leader.stop).is_empty()
    }) {
        path.add_stop(Stop::new(leader.stop, StopReason::Obstacle))?;
    }
    Ok(path)
}
