//! The path that a commitment makes, with the constraints that come with it.

use std::ops::Range;

use drivable_area::Clip;
use path_core::{Error, MAX_SPEED, Path, Side, SpeedLimit, Stop, StopReason};

use crate::commit::commitment::Commitment;
use crate::obstacle::Obstacle;
use crate::scene::{AT_LINE, Scene};

/// The vehicle stands this many metres before the place where a line takes it out of its lane, since
/// the later stages round off the line's start.
const BEFORE_LEAVING: f64 = 1.0;

/// A way out brakes as firmly as the vehicle can, so its stop gives way by this many metres.
const WAY_OUT_OVERRUN: f64 = 0.5;
/// The optimiser may come this many metres closer to a target than a squeeze does.
const CLIP_ALLOWANCE: f64 = 0.08;

#[doc(hidden)]
impl Commitment {
    /// The shifted reference line over `stations`, with every constraint on it.
    pub fn path(
        &self,
        scene: &Scene<'_>,
        obstacles: &[Obstacle],
        stations: Range<f64>,
        spacing: f64,
    ) -> Result<Path, Error> {
        let reference = scene.reference(stations, spacing)?;
        // The final check keeps every shift short of the centre of curvature at its own steps. Should
        // one reach it in between, the vehicle stops where it is.
        let (mut path, halt) = match self.shifter.apply(&reference) {
            Ok(path) => (path, self.halt),
            Err(_) => (reference, Some(scene.station)),
        };
        let acceleration = scene.rules.constraints.longitudinal.max_acceleration;
        let gentle = self.excursions(scene.station).into_iter().map(|run| {
            SpeedLimit::new(self.stations(&run), MAX_SPEED).with_acceleration(acceleration)
        });
        let mut limits = self
            .limits
            .iter()
            .chain(&self.creep)
            .cloned()
            .chain(gentle)
            .chain(self.squeeze_limits(scene, obstacles));
        limits.try_for_each(|limit| path.add_limit(limit))?;
        let mut own = path_core::Constraints::default();
        self.out_of_lane.iter().try_for_each(|span| own.add_keep_clear(span.clone()))?;
        halt.map(|station| {
            own.add_stop(Stop::new(station, StopReason::AvoidanceWait).with_overrun(f64::MAX))
        })
        .transpose()?;
        // A way out counts on standing where it was checked to.
        let out_of_the_way = self
            .then_wait
            .filter(|_| self.is_way_out && self.then_wait > Some(scene.station - 1.0));
        out_of_the_way
            .map(|station| {
                own.add_stop(
                    Stop::new(station, StopReason::AvoidanceWait).with_overrun(WAY_OUT_OVERRUN),
                )
            })
            .transpose()?;
        path.constrain(&own);
        Ok(path)
    }

    /// Whether `station` is one at which the body is out of its lane, and if so where it is back.
    pub fn back_in_lane(&self, station: f64) -> Option<f64> {
        self.out_of_lane.iter().find(|span| span.contains(&station)).map(|span| span.end)
    }

    /// What keeps the optimiser from smoothing a squeeze into a scrape.
    pub fn clips<'s>(
        &'s self,
        scene: &'s Scene<'_>,
        obstacles: &'s [Obstacle],
    ) -> impl Iterator<Item = Clip> + 's {
        // A hurried shift is sharper than the optimiser would follow of its own accord.
        let gap = move |o: &Obstacle| match self.keeps(scene, o, o.hard) {
            false => Some(o.least - CLIP_ALLOWANCE),
            true => self.hurries_until.map(|_| {
                scene.pace.params().obstacle_margin + CLIP_ALLOWANCE
                    - (o.outline.inner(o.side) - o.envelope.inner(o.side))
            }),
        };
        let passed = obstacles.iter().filter(move |o| {
            o.is_candidate()
                && !o.is_moving()
                && self.escapes_until.is_none()
                && self.passes(scene, o)
        });
        passed.filter_map(move |target| {
            let distance = target.envelope.inner(target.side) - gap(target)?;
            Some(Clip::new(
                target.side,
                target.envelope.stations.clone(),
                target.side.sign() * distance,
            ))
        })
    }

    /// The standing targets that the path gets by with less than their hard margin.
    fn squeezed<'s>(
        &'s self,
        scene: &'s Scene<'_>,
        obstacles: &'s [Obstacle],
    ) -> impl Iterator<Item = &'s Obstacle> + 's {
        obstacles.iter().filter(move |o| {
            o.is_candidate()
                && !o.is_moving()
                && !self.keeps(scene, o, o.hard)
                && self.passes(scene, o)
        })
    }

    fn squeeze_limits(&self, scene: &Scene<'_>, obstacles: &[Obstacle]) -> Vec<SpeedLimit> {
        let mut limits: Vec<SpeedLimit> = Vec::new();
        // An escape needs its speed to get out of the way.
        for target in self.squeezed(scene, obstacles).filter(|_| self.escapes_until.is_none()) {
            match limits.last_mut().filter(|last| last.stations.end >= target.hold.start) {
                Some(last) => last.stations.end = last.stations.end.max(target.hold.end),
                None => limits.push(SpeedLimit::new(
                    target.hold.clone(),
                    scene.rules.shape.longitudinal.squeeze_speed,
                )),
            }
        }
        limits
    }

    /// Makes it the vehicle's: brings the openings and the keep-clear spans into line with the lines.
    pub fn take_up(&mut self, scene: &Scene<'_>) {
        self.reopen(scene);
        let is_out = |station: &f64| {
            let offset = self.shifter.at(*station).offset;
            offset != 0.0
                && self.over_line(scene, *station, Side::of(offset)) > -AT_LINE.min(offset.abs())
        };
        let runs = self
            .excursions(scene.station)
            .into_iter()
            .filter(|run| self.lines()[run.end - 1].to() == 0.0);
        let spans = runs.filter_map(|run| {
            let whole = self.stations(&run);
            let mut out = scene.steps(&(whole.start.max(scene.station)..whole.end)).filter(is_out);
            let first = out.next()?;
            // A vehicle that is outside its lane already has no place before that to stand.
            Some(
                if first > scene.station {
                    first - BEFORE_LEAVING
                } else {
                    whole.start - scene.vehicle.front()
                }..out.last().unwrap_or(first) + BEFORE_LEAVING,
            )
        });
        self.out_of_lane = spans.collect();
    }
}
