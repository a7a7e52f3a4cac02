//! Something around the vehicle.

use laneplan::{ObjectClass, Point, Pose, TurnSignal, Vector};
use laneplan_files::name_of;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::convert::sequences::{Items, Numbers, Pair, Rows};
use crate::error::raise;
use crate::values::prediction::Prediction;

/// A detection. `pose` is its centre's, and `velocity` is in the map's frame. It has a `length` and a
/// `width`, or a `polygon` with corners in metres ahead of and to the left of its centre. `prediction` is
/// short for one of `predictions` that is certain: a time step with the poses from now on.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Object(pub laneplan::Object);

pub(crate) type Objects = Items<Py<Object>>;

impl Objects {
    pub(crate) fn cloned(&self) -> Vec<laneplan::Object> {
        self.0.iter().map(|object| object.get().0.clone()).collect()
    }
}

#[pymethods]
impl Object {
    #[new]
    #[pyo3(signature = (
        id, kind, pose, length = None, width = None, velocity = Numbers([0.0; 2]), prediction = None,
        hazard_lights = false, turn_signal = Name(TurnSignal::None), *, predictions = Items::default(),
        polygon = None,
    ))]
    fn new(
        id: u64,
        kind: Name<ObjectClass>,
        pose: Numbers<3>,
        length: Option<f64>,
        width: Option<f64>,
        velocity: Numbers<2>,
        prediction: Option<Pair<f64, Rows>>,
        hazard_lights: bool,
        turn_signal: Name<TurnSignal>,
        predictions: Items<Py<Prediction>>,
        polygon: Option<Rows>,
    ) -> PyResult<Self> {
        let boxed = |length, width| laneplan::Object::new(id, kind.0, pose.pose(), length, width);
        let shape = match (length, width, polygon) {
            (Some(length), Some(width), None) => boxed(length, width),
            (None, None, Some(rows)) => boxed(0.0, 0.0).with_polygon(corners(&rows)?),
            _ => {
                return Err(PyTypeError::new_err("give either `length` and `width`, or `polygon`"));
            }
        };
        let mut object = shape
            .with_velocity(velocity.0.into())
            .with_hazard_lights(hazard_lights)
            .with_turn_signal(turn_signal.0);
        if let Some(Pair(time_step, poses)) = prediction {
            object = object.with_prediction(Prediction::new(1.0, time_step, poses)?.0);
        }
        for prediction in predictions.0 {
            object = object.with_prediction(prediction.get().0.clone());
        }
        Ok(Self(object))
    }

    /// Unique within a cycle.
    #[getter]
    fn id(&self) -> u64 {
        self.0.id.0
    }

    /// What kind of thing it is.
    #[getter]
    fn kind(&self) -> Name<ObjectClass> {
        Name(self.0.class)
    }

    /// The x and y of its centre, and its yaw.
    #[getter]
    fn pose(&self) -> (f64, f64, f64) {
        (self.0.pose.x, self.0.pose.y, self.0.pose.yaw)
    }

    /// Along its heading, in metres.
    #[getter]
    fn length(&self) -> f64 {
        self.0.length
    }

    /// Across its heading, in metres.
    #[getter]
    fn width(&self) -> f64 {
        self.0.width
    }

    /// In the map's frame, in m/s.
    #[getter]
    fn velocity(&self) -> (f64, f64) {
        (self.0.velocity.x, self.0.velocity.y)
    }

    /// Where it may go. With none, it keeps its velocity.
    #[getter]
    fn predictions(&self) -> Vec<Prediction> {
        self.0.predictions.iter().cloned().map(Prediction).collect()
    }

    /// The corners of its outline, in metres ahead of and to the left of its centre. `None` for a box.
    #[getter]
    fn polygon<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        if self.0.polygon.is_empty() {
            return Ok(None);
        }
        arrays::of_points(py, self.0.polygon.iter().copied().map(Point::from)).map(Some)
    }

    /// The x and y of the four corners of its box, in the map's frame.
    #[getter]
    fn corners<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_points(py, self.0.outline().corners())
    }

    /// Whether it shows hazard lights.
    #[getter]
    fn hazard_lights(&self) -> bool {
        self.0.hazard_lights
    }

    /// What its indicator shows.
    #[getter]
    fn turn_signal(&self) -> Name<TurnSignal> {
        Name(self.0.turn_signal)
    }

    fn __repr__(&self) -> String {
        let Pose { x, y, .. } = self.0.pose;
        let kind = name_of(self.0.class);
        format!("<Object {}: {kind} at ({x:.1}, {y:.1}), {:.1} m/s>", self.id(), self.0.speed())
    }
}

fn corners(polygon: &Rows) -> PyResult<Vec<Vector>> {
    let points = polygon.points()?;
    // The library would take an empty polygon for a box, here of no size.
    if points.is_empty() {
        return Err(raise("the polygon has no corner"));
    }
    Ok(points.iter().map(|corner| corner.coords).collect())
}
