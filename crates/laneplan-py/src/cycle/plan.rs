//! The result of one cycle. Each part is converted when it is asked for.

use std::collections::BTreeMap;

use laneplan::avoidance::{self, Verdict};
use laneplan::path_core::Side;
use laneplan::{Decision, Gear, StopReason, TurnSignal, lane_change, no_drivable_lane, reversing};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::cycle::reason::Reason;
use crate::cycle::trial::Trial;
use crate::values::limit::SpeedLimit;
use crate::values::object::Object;
use crate::values::shift_line::ShiftLine;
use crate::values::state::VehicleState;
use crate::values::violation::Violation;

/// The result of one cycle: what the vehicle is to do, and then how each stage got there.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Plan(pub laneplan::Plan);

#[pymethods]
impl Plan {
    /// One row for each point: x, y, yaw, speed, time, acceleration and curvature.
    #[getter]
    fn trajectory<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_trajectory(py, &self.0.trajectory)
    }

    /// The station of each row of the trajectory.
    #[getter]
    fn stations<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.trajectory.points.iter().map(|point| point.station))
    }

    /// In reverse, the rows still face as the nose does, and their speeds are positive.
    #[getter]
    fn gear(&self) -> Name<Gear> {
        Name(self.0.trajectory.gear)
    }

    /// What the nearest stop is for.
    #[getter]
    fn stop_reason(&self) -> Option<Name<StopReason>> {
        self.0.trajectory.stop.map(|stop| Name(stop.reason))
    }

    /// The one among `reasons` for that stop, and so for a takeover request.
    #[getter]
    fn stop(&self) -> Option<Reason> {
        self.0.stop_reason().map(Reason)
    }

    /// What the indicator shows.
    #[getter]
    fn turn_signal(&self) -> Name<TurnSignal> {
        Name(self.0.turn_signal)
    }

    /// Whether the driver has to take over.
    #[getter]
    fn takeover_request(&self) -> bool {
        self.0.takeover_request
    }

    /// Whether the hazard lights are on.
    #[getter]
    fn hazard_lights(&self) -> bool {
        self.0.hazard_lights
    }

    /// Everything that now slows, stops or steers the vehicle, nearest first.
    #[getter]
    fn reasons(&self) -> Vec<Reason> {
        self.0.reasons().into_iter().map(Reason).collect()
    }

    /// Whether a lane change has been missed, and there is no other way to the goal.
    #[getter]
    fn needs_new_route(&self) -> bool {
        self.0.needs_new_route
    }

    /// The id of the move that only an operator's approval holds back, for `approved_move`.
    #[getter]
    fn awaiting_approval(&self) -> Option<u64> {
        self.0.awaiting_approval().map(|id| id.0)
    }

    /// What is wrong with the trajectory, by an independent check. The trajectory is not changed for it.
    #[getter]
    fn violations(&self) -> Vec<Violation> {
        self.0.violations.iter().copied().map(Violation).collect()
    }

    /// What was wrong with a lenient input.
    #[getter]
    fn input_errors(&self) -> Vec<String> {
        self.0.input_errors.iter().map(ToString::to_string).collect()
    }

    /// What it starts from: the input, but for an outlier of the pose, with the acceleration that it assumes.
    #[getter]
    fn state(&self) -> VehicleState {
        VehicleState(self.0.state)
    }

    /// The vehicle's station on the route.
    #[getter]
    fn station(&self) -> f64 {
        self.0.station
    }

    /// The id of the first object in the way of the trajectory.
    #[getter]
    fn obstacle(&self) -> Option<u64> {
        self.0.obstacle.map(|id| id.0)
    }

    /// Why each object is or is not passed, by its id.
    #[getter]
    fn verdicts(&self) -> BTreeMap<u64, Name<Verdict>> {
        self.0.avoidance.objects.iter().map(|object| (object.id.0, Name(object.verdict))).collect()
    }

    /// What the speeds do about each object, by its id.
    #[getter]
    fn decisions(&self) -> BTreeMap<u64, Name<Decision>> {
        self.0.decisions.iter().map(|decided| (decided.id.0, Name(decided.decision))).collect()
    }

    /// The limits, bends and leads that hold the trajectory's speed down.
    #[getter]
    fn limits(&self) -> Vec<SpeedLimit> {
        self.0.limits.iter().cloned().map(SpeedLimit).collect()
    }

    /// The confirmed objects as the later stages saw them, with their predictions.
    #[getter]
    fn tracks(&self) -> Vec<Object> {
        self.0.tracks.objects.iter().cloned().map(Object).collect()
    }

    /// The objects that are too new to be sure of.
    #[getter]
    fn unconfirmed(&self) -> Vec<Object> {
        self.0.tracks.unconfirmed.iter().cloned().map(Object).collect()
    }

    /// The ids of the lights ahead that have never been reported.
    #[getter]
    fn unreported_lights(&self) -> Vec<i64> {
        self.0.traffic_rules.unreported_lights.clone()
    }

    /// The ids of the objects that have to give way to the vehicle.
    #[getter]
    fn giving_way(&self) -> Vec<u64> {
        self.0.traffic_rules.giving_way.iter().map(|id| id.0).collect()
    }

    /// The index of the route's leg that the vehicle is planned along.
    #[getter]
    fn leg(&self) -> usize {
        self.0.lane_change.leg
    }

    /// How the next lane change stands.
    #[getter]
    fn lane_change_state(&self) -> Name<lane_change::State> {
        Name(self.0.lane_change.state)
    }

    /// What avoidance is doing.
    #[getter]
    fn avoidance_state(&self) -> Name<avoidance::State> {
        Name(self.0.avoidance.state)
    }

    /// How the vehicle stands towards the next closed lanelet.
    #[getter]
    fn no_drivable_lane_state(&self) -> Name<no_drivable_lane::State> {
        Name(self.0.no_drivable_lane.state)
    }

    /// Unless this is idle, the station, the paths and the bounds are those of a stand-in on the road.
    #[getter]
    fn reversing_state(&self) -> Name<reversing::State> {
        Name(self.0.reversing.state)
    }

    /// Each candidate that lane changing, avoidance and reversing tried, in that order.
    #[getter]
    fn trials(&self) -> Vec<Trial> {
        let laneplan::Plan { lane_change, avoidance, reversing, .. } = &self.0;
        let trials = lane_change.trials.iter().chain(&avoidance.trials).chain(&reversing.trials);
        trials.cloned().map(Trial).collect()
    }

    /// The lines that shift the route's reference line.
    #[getter]
    fn shift_lines(&self) -> Vec<ShiftLine> {
        self.0.avoidance.lines.iter().copied().map(ShiftLine).collect()
    }

    /// The shifted reference line, as rows of x, y, yaw, curvature and station.
    #[getter]
    fn shifted_path<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_path(py, &self.0.avoidance.path)
    }

    /// The same after the elastic band.
    #[getter]
    fn smoothed_path<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_path(py, &self.0.elastic_band.path)
    }

    /// The same after MPT.
    #[getter]
    fn optimised_path<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_path(py, &self.0.mpt.path)
    }

    /// The station up to which that is optimised and checked.
    #[getter]
    fn optimised_until(&self) -> f64 {
        self.0.mpt.optimised_until
    }

    /// The left and the right bound of the drivable area, as rows of x and y.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py>, Array<'py>)> {
        let line =
            |side| arrays::of_points(py, self.0.bounds.side(side).iter().map(|p| p.position));
        Ok((line(Side::Left)?, line(Side::Right)?))
    }

    /// While it reverses or parks, the legs that are left, each as rows of x, y and yaw.
    #[getter]
    fn reversing_way<'py>(&self, py: Python<'py>) -> PyResult<Vec<Array<'py>>> {
        self.0.reversing.way.iter().map(|leg| arrays::of_poses(py, leg)).collect()
    }

    fn __repr__(&self) -> String {
        let count = self.0.trajectory.points.len();
        let stop = self.0.stop_reason().map(|stop| format!(". {stop}")).unwrap_or_default();
        format!("<Plan: {count} points at station {:.1} m{stop}>", self.0.station)
    }
}
