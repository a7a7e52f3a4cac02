//! The regions of the station–time plane that a moving object occupies.

use path_core::{Course, Object, Outline, PathPoint, Point, Projection, Side, Travel, Vector};

use crate::objects::decision::{Occupancy, travel};
use crate::objects::standing::Sweep;

/// Seconds between the samples of a prediction: in general, and while it crosses the path or comes against it.
const STEP: f64 = 0.5;
const FINE_STEP: f64 = 0.125;
/// What comes against the path within this many metres of the swept band is sampled finely too.
const NEAR: f64 = 0.25;
/// A path on which no corner stands out by this many metres is taken as straight.
const STRAIGHT: f64 = 0.02;
/// Beyond the end of its prediction, and this many seconds, an object's course is too uncertain to brake hard for.
const SURE_TIME: f64 = 2.5;
/// A sample this many seconds before a point of the grid counts as on it.
const ON_GRID: f64 = 0.01;
/// What reaches into the swept band by less than this many metres is tested against the body itself,
/// at this many places.
const GRAZE: f64 = 0.5;
const PLACES: u32 = 6;

/// A station–time boundary: one spell for which an object is in the way of the swept body.
#[derive(Debug, Clone)]
pub(crate) struct Region<'a> {
    /// At least one, in order of time.
    pub rows: Vec<Occupancy>,
    /// For each row, the ground that the object covers until the next.
    pub outlines: Vec<Outline<'a>>,
    /// The time from which it moves along the path, or stands on it: infinite if it does not end so.
    pub joins_at: f64,
    /// Whether it is seen to leave the path sideways.
    pub leaves: bool,
    /// The metres that it covers before it is in the way.
    pub run_up: f64,
    /// How likely the object is to come into the way, here or along another of its courses.
    pub probability: f64,
    pub course: Course<'a>,
}

/// An object at one moment.
#[derive(Default)]
struct Sample<'a> {
    /// Where it is in the way, its outline there, and how it moves in relation to the path.
    found: Option<(Occupancy, Outline<'a>, Travel)>,
    /// Whether it crosses the path or comes against it, so that the next sample has to be soon.
    is_quick: bool,
}

impl<'a> Region<'a> {
    /// One with no row yet, which starts after `run_up` metres and may last for `seconds`.
    fn after(run_up: f64, seconds: f64, course: Course<'a>) -> Self {
        let count = (seconds / STEP) as usize + 2;
        let rows = Vec::with_capacity(count);
        let outlines = Vec::with_capacity(count);
        Self {
            rows,
            outlines,
            joins_at: f64::INFINITY,
            leaves: false,
            run_up,
            probability: 1.0,
            course,
        }
    }

    pub(crate) fn joins(&self) -> bool {
        self.joins_at.is_finite()
    }

    /// Whether it moves on along the path by more than both lengths.
    pub(crate) fn runs_along(&self) -> bool {
        travel(&self.rows) == Travel::Along
    }

    /// Whether it comes back along the path by more than both lengths.
    pub(crate) fn runs_against(&self) -> bool {
        travel(&self.rows) == Travel::Against
    }

    pub(crate) fn is_extrapolated(&self, time: f64) -> bool {
        time > self.course.extrapolated_from().max(SURE_TIME)
    }

    pub(crate) fn first(&self) -> &Occupancy {
        &self.rows[0]
    }

    pub(crate) fn last(&self) -> &Occupancy {
        &self.rows[self.rows.len() - 1]
    }
}

impl Sweep<'_> {
    /// The regions of `object` within `horizon` seconds, along each of its predictions or straight on.
    pub(crate) fn regions<'o>(
        &self,
        object: &'o Object,
        margin: f64,
        horizon: f64,
    ) -> Vec<Region<'o>> {
        let mut regions = Vec::new();
        let mut probability = 0.0;
        for course in object.courses() {
            let count = regions.len();
            self.trace(course, margin, horizon, &mut regions);
            if regions.len() > count {
                probability += course.probability();
            }
        }
        let total: f64 = object.courses().map(|course| course.probability()).sum();
        for region in &mut regions {
            region.probability = probability / total;
        }
        regions
    }

    fn trace<'o>(
        &self,
        course: Course<'o>,
        margin: f64,
        horizon: f64,
        regions: &mut Vec<Region<'o>>,
    ) {
        let size = course.object().radius() + margin;
        let mut time = 0.0;
        let mut travelled = 0.0;
        let mut open = None::<Region<'o>>;
        while time <= horizon {
            let (position, velocity) = course.roughly_at(time);
            let speed = velocity.norm();
            // Most moments are plainly out of the way.
            let is_near = open.is_some()
                || self.index.distance_lower_bound(position) <= self.widest + size + speed * STEP;
            let sample = if is_near {
                self.sample(course, margin, time, position, velocity)
            } else {
                Sample::default()
            };
            let step = if sample.is_quick { FINE_STEP } else { STEP };
            if let Some((row, outline, travel)) = sample.found {
                // Where the path crosses itself, the object is suddenly at another part of it.
                let leap = 2.0 * speed * STEP + self.swing() + size;
                regions.extend(open.take_if(|region| (row.from - region.last().from).abs() > leap));
                let region =
                    open.get_or_insert_with(|| Region::after(travelled, horizon - time, course));
                region.rows.push(row);
                region.outlines.push(outline.swept(step));
                let is_joined = matches!(travel, Travel::Along | Travel::Stationary);
                region.joins_at = if is_joined { region.joins_at.min(time) } else { f64::INFINITY };
            } else if let Some(region) = open.take() {
                let reach = self.swing() + size + speed * STEP;
                let mut leaves = false;
                self.index.passes(position, reach, |place| leaves |= place.station < self.end);
                regions.push(Region { leaves, ..region });
            }
            // On the clock's own grid, so that every cycle samples the same moments, and no stop jitters.
            let next =
                f64::from(((self.clock + time + ON_GRID) / step) as u32 + 1) * step - self.clock;
            travelled += speed * (next - time);
            time = next;
        }
        regions.extend(open);
    }

    /// How the object stands to the path at `time`.
    fn sample<'o>(
        &self,
        course: Course<'o>,
        margin: f64,
        time: f64,
        position: Point,
        velocity: Vector,
    ) -> Sample<'o> {
        let object = course.object();
        let size = self.widest + object.radius() + margin;
        let mut sample = Sample::default();
        self.index.passes(position, size + velocity.norm() * STEP, |place| {
            let point = self.path.at(place.station);
            let side = Side::of(place.offset);
            let across = velocity.dot(&point.normal()).abs();
            if place.offset.abs() - across * STEP > size {
                return;
            }
            let outline = course.outline_at(time);
            let inwards = point.normal() * -side.sign();
            let reach = (outline.centre() - position).dot(&inwards) + outline.reach(inwards);
            let to_path = place.offset.abs() - margin - reach;
            let mut gap = to_path - self.vehicle.extent(side);
            if gap >= -GRAZE {
                gap = to_path - self.half_width(&point, side);
            }
            let velocity = outline.velocity();
            let against = -velocity.dot(&point.direction);
            sample.is_quick |= gap < (across * STEP).max(NEAR)
                && across.max(against) * STEP > object.width.max(1.0) / 2.0;
            if gap > 0.0 || sample.found.is_some_and(|(row, ..)| row.to >= self.from) {
                return;
            }
            let row = self.occupancy(&outline, &point, place, time);
            if row.from <= self.end && (gap < -GRAZE || self.touches(&outline, &row, margin)) {
                sample.found = Some((row, outline, Travel::of(velocity, point.direction)));
            }
        });
        sample
    }

    /// Whether the body comes within `margin` of `outline`, anywhere along `row`.
    fn touches(&self, outline: &Outline<'_>, row: &Occupancy, margin: f64) -> bool {
        (0..=PLACES).any(|place| {
            let point =
                self.path.at(row.from + (row.to - row.from) * f64::from(place) / f64::from(PLACES));
            outline.is_within(&self.vehicle.footprint(point.position, point.direction), margin)
        })
    }

    /// How far the swept body reaches to `side` of `point`. In a bend, and for a length after it,
    /// the nose or the tail stands out.
    fn half_width(&self, point: &PathPoint, side: Side) -> f64 {
        let extent = self.vehicle.extent(side);
        if self.widest < extent + STRAIGHT {
            return self.widest;
        }
        let ends = [self.vehicle.front(), -self.vehicle.rear()].map(|ahead| {
            let axle = self.path.at((point.station - ahead).max(self.from));
            let end = axle.position + axle.direction * (point.station - axle.station);
            side.sign() * (end - point.position).dot(&point.normal())
        });
        extent + ends[0].max(ends[1]).max(0.0)
    }

    fn occupancy(
        &self,
        outline: &Outline<'_>,
        point: &PathPoint,
        place: Projection,
        time: f64,
    ) -> Occupancy {
        Occupancy {
            time,
            from: place.station - outline.reach(-point.direction) - self.vehicle.front(),
            to: place.station + outline.reach(point.direction) + self.vehicle.rear(),
            speed: outline.velocity().dot(&point.direction),
        }
    }
}
