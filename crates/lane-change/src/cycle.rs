//! What one cycle knows, and what is remembered from each to the next.

use std::cell::LazyCell;

use drivable_area::DrivableArea;
use manoeuvre::{Envelope, Obstacle, Role, Rules, Scene, Selector, Traffic};
use path_core::{Constraints, PathIndex, Signal};

use crate::gaps::Levelling;
use crate::input::{Error, Input};
use crate::params::Params;

/// Metres ahead in which standing objects are placed.
const RANGE: f64 = 400.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    pub time: Option<f64>,
    pub leg: usize,
    /// Whether the vehicle is on its way from the leg before.
    pub is_changing: bool,
    /// The signal while waiting, and since when it has been on.
    pub signal: Option<(Signal, f64)>,
    /// How the vehicle slows down to get level with a gap.
    pub levelling: Option<Levelling>,
    /// Since when it has stood at the last place for the change.
    pub waiting_since: Option<f64>,
    pub selector: Selector,
}

pub(crate) struct Cycle<'a> {
    pub areas: &'a [DrivableArea],
    pub rules: &'a Rules,
    pub params: &'a Params,
    pub input: &'a Input<'a>,
    pub traffic: Traffic<'a>,
}

impl<'a> Cycle<'a> {
    /// The scene on `leg`, with no obstacles.
    pub(crate) fn scene(&self, leg: usize) -> Result<Scene<'a>, Error> {
        self.scene_under(leg, self.input.constraints)
    }

    /// The same under other constraints than the input's.
    pub(crate) fn scene_under(
        &self,
        leg: usize,
        constraints: &'a Constraints,
    ) -> Result<Scene<'a>, Error> {
        let Input { state, station, .. } = *self.input;
        Ok(Scene::new(&self.areas[leg], self.rules, constraints, self.traffic, state, station)?)
    }

    /// What stands along the road of `scene`, in order. Which of them to pass is for avoidance to say.
    pub(crate) fn obstacles(&self, scene: &Scene<'_>) -> Vec<Obstacle> {
        let stations =
            scene.station() - 2.0 * scene.pace().vehicle().front()..scene.station() + RANGE;
        let index = LazyCell::new(|| PathIndex::new(scene.line(), stations));
        let mut obstacles = Vec::new();
        for object in self.input.objects.iter().filter(|object| object.is_stationary()) {
            index.passes(object.pose.position(), scene.area().reach() + object.radius(), |place| {
                let outline = Envelope::around(object, scene.line(), place.station);
                let mut obstacle = Obstacle::new(
                    scene,
                    object,
                    outline.clone(),
                    outline,
                    self.params.obstacle_margin,
                );
                obstacle.role = Role::Upcoming;
                obstacles.push(obstacle);
            });
        }
        obstacles.sort_by(|a, b| a.hold.start.total_cmp(&b.hold.start));
        obstacles
    }

    /// The offset from the next leg of a place that is `offset` beside `leg`.
    pub(crate) fn offset(&self, leg: usize, station: f64, offset: f64) -> f64 {
        let [own, next] =
            [leg, leg + 1].map(|leg| self.areas[leg].route().reference_line().at(station));
        (own.beside(offset) - next.position).dot(&next.normal())
    }
}
