//! One cycle's surroundings.

use manoeuvre::internal::{Obstacle, Scene, Traffic};

use crate::params::Params;

#[derive(Clone, Copy)]
pub(crate) struct Cycle<'a> {
    pub scene: Scene<'a>,
    pub params: &'a Params,
    pub traffic: &'a Traffic<'a>,
    /// In order of station.
    pub obstacles: &'a [Obstacle],
    pub time: f64,
    pub is_approved: bool,
    pub sensor_range: Option<f64>,
}
