//! A drive in one picture: the road, each object where it comes nearest, the driven path, the
//! vehicle's footprints and its waits.

use std::collections::BTreeMap;
use std::io::{self, Write};

use laneplan::path_core::Rectangle;
use laneplan::{Point, StopReason, Vector};

use super::canvas::Canvas;
use crate::moment::{Moment, Truth, goal_of};
use crate::scenery::{self, Surroundings};

/// Vehicle lengths between the footprints that are drawn.
const FOOTPRINT_SPACING: f64 = 1.4;
/// A wait of fewer seconds is not marked.
const LEAST_WAIT: f64 = 0.4;
/// Metres of margin around a drive, and between the points of an object's track.
const MARGIN: f64 = 12.0;
const TRACK_SPACING: f64 = 2.0;

pub(crate) struct Picture<'a> {
    output: &'a mut dyn Write,
    driven: Vec<Point>,
    footprints: Vec<Rectangle>,
    /// The vehicle at the last moment, and its goal then.
    body: Option<Rectangle>,
    goal: Option<Point>,
    waits: Vec<Wait>,
    is_waiting: bool,
    objects: BTreeMap<String, Sighting>,
}

struct Wait {
    place: Point,
    from: f64,
    until: f64,
    reason: StopReason,
}

/// An object's track, and the object when it was nearest.
struct Sighting {
    track: Vec<Point>,
    outline: Rectangle,
    time: f64,
    /// From the vehicle to it.
    apart: Vector,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(output: &'a mut dyn Write) -> Self {
        Self {
            output,
            driven: Vec::new(),
            footprints: Vec::new(),
            body: None,
            goal: None,
            waits: Vec::new(),
            is_waiting: false,
            objects: BTreeMap::new(),
        }
    }

    pub(crate) fn add(&mut self, moment: &Moment<'_>) {
        let pose = moment.state.pose;
        let body = moment.planner.vehicle().footprint(pose.position(), pose.direction());
        self.driven.push(pose.position());
        self.body = Some(body);
        self.goal = Some(goal_of(moment.planner.route()).position());
        let spacing = FOOTPRINT_SPACING * 2.0 * body.half_length;
        if self.footprints.last().is_none_or(|last| (body.centre - last.centre).norm() >= spacing) {
            self.footprints.push(body);
        }
        self.add_wait(moment);
        for truth in moment.truths {
            self.add_object(truth, moment);
        }
    }

    fn add_wait(&mut self, moment: &Moment<'_>) {
        let was_waiting = std::mem::take(&mut self.is_waiting);
        let Some(stop) = moment.plan.trajectory.stop else { return };
        self.is_waiting = moment.state.is_standing() && stop.reason != StopReason::Goal;
        if !self.is_waiting {
            return;
        }
        let time = moment.elapsed;
        match self.waits.last_mut() {
            Some(wait) if was_waiting => wait.until = time,
            _ => self.waits.push(Wait {
                place: moment.state.pose.position(),
                from: time,
                until: time,
                reason: stop.reason,
            }),
        }
    }

    fn add_object(&mut self, truth: &Truth, moment: &Moment<'_>) {
        let outline = truth.object.outline();
        let time = moment.elapsed;
        let apart = outline.centre - moment.state.pose.position();
        let first = || Sighting { track: Vec::new(), outline, time, apart };
        let sighting = self.objects.entry(truth.name.clone()).or_insert_with(first);
        if apart.norm() < sighting.apart.norm() {
            sighting.outline = outline;
            sighting.time = time;
            sighting.apart = apart;
        }
        if sighting.track.last().is_none_or(|last| (outline.centre - last).norm() >= TRACK_SPACING)
        {
            sighting.track.push(outline.centre);
        }
    }

    pub(crate) fn finish(self, surroundings: &Surroundings, caption: &str) -> io::Result<()> {
        let goals = &surroundings.setting.goals;
        let regions = goals.iter().flat_map(|goal| goal.regions());
        let goal = if goals.is_empty() { self.goal } else { None };
        let shown = self.driven.iter().chain(&goal).chain(regions.clone().flatten());
        let mut canvas = Canvas::around(shown.copied(), MARGIN, 0.0);
        for shape in surroundings.shapes() {
            canvas.polygon(shape.style, &shape.outline, "");
        }
        for (_, line) in scenery::stop_lines(&surroundings.map) {
            canvas.line("stop", line);
        }
        for region in regions {
            canvas.polygon("region", region, "the goal");
        }
        for (name, sighting) in &self.objects {
            sighting.draw(&mut canvas, name);
        }
        self.draw_vehicle(&mut canvas);
        if let Some(goal) = goal {
            canvas.dot("goal", goal);
        }
        self.output.write_all(canvas.finish(caption).as_bytes())
    }

    fn draw_vehicle(&self, canvas: &mut Canvas) {
        let Some(body) = self.body else { return };
        for footprint in &self.footprints {
            canvas.polygon("footprint", &footprint.corners(), "");
        }
        canvas.polygon("vehicle", &body.corners(), "");
        canvas.line("driven", &scenery::thinned(self.driven.iter().copied()));
        for wait in self.waits.iter().filter(|wait| wait.until - wait.from >= LEAST_WAIT) {
            let text = format!("waits {:.0} s for {}", wait.until - wait.from, wait.reason);
            canvas.dot("wait", wait.place);
            canvas.label(wait.place - Vector::y() * 2.3 * body.half_length, -Vector::y(), &text);
        }
    }
}

impl Sighting {
    fn draw(&self, canvas: &mut Canvas, name: &str) {
        canvas.line("track", &scenery::thinned(self.track.iter().copied()));
        let (style, label) = match self.track.len() {
            1 => ("object", name.into()),
            _ => ("mover", format!("{name} at {:.0} s", self.time)),
        };
        canvas.polygon(style, &self.outline.corners(), name);
        // The name goes on the side that the vehicle does not drive on.
        let away = Vector::y() * self.apart.y.signum();
        canvas.label(
            self.outline.centre + away * (self.outline.extent_along(away) + 0.5),
            away,
            &label,
        );
    }
}
