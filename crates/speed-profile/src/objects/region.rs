//! The regions of the station–time plane that a moving object takes up.

use path_core::{Object, PathPoint, Point, Prediction, Projection, Rectangle, Side, Vector};

use crate::objects::decision::Occupancy;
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
/// An object moves along the path if this share of its speed does: within 45°.
const ALONG: f64 = 0.7;
/// What reaches into the swept band by less than this many metres is tested against the body itself,
/// at this many places.
const GRAZE: f64 = 0.5;
const PLACES: u32 = 6;

/// One stay of an object in the way of the swept body.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    /// At least one, in order of time.
    pub rows: Vec<Occupancy>,
    /// For each row, the ground that the object covers until the next.
    pub outlines: Vec<Rectangle>,
    /// Whether it ends up moving along the path, or standing on it.
    pub joins: bool,
    /// Whether it is seen to leave the path sideways.
    pub leaves: bool,
    /// The metres that it covers before it is in the way.
    pub run_up: f64,
    /// The time from which its course is a guess: the end of the prediction that it came with.
    guessed_from: f64,
}

/// An object along one of its predictions, or straight on.
struct Mover<'a> {
    object: &'a Object,
    prediction: Option<&'a Prediction>,
    outline: Rectangle,
    radius: f64,
    margin: f64,
}

impl Mover<'_> {
    fn state(&self, time: f64) -> (Point, Vector) {
        let straight_on = (self.outline.centre + self.object.velocity * time, self.object.velocity);
        self.prediction.and_then(|prediction| prediction.at(time)).unwrap_or(straight_on)
    }

    fn guessed_from(&self) -> f64 {
        let given = |p: &Prediction| {
            p.poses.len().saturating_sub(p.guessed.saturating_add(1)) as f64 * p.time_step
        };
        self.prediction.map_or(f64::INFINITY, given)
    }

    /// Its heading, and what its arc adds to the position and the velocity along the chord.
    fn attitude(&self, time: f64) -> (Vector, (Vector, Vector)) {
        let predicted =
            self.prediction.and_then(|p| Some((p.direction_at(time)?, p.bulge_at(time))));
        predicted.unwrap_or((self.outline.direction, Default::default()))
    }
}

/// An object at one moment.
#[derive(Default)]
struct Sample {
    /// Where it is in the way, and its outline and velocity there.
    found: Option<(Occupancy, Rectangle, Vector)>,
    /// Whether it crosses the path or comes against it, so that the next sample has to be soon.
    is_quick: bool,

    /// The metres that it can move before it is near the path.
    clearance: f64,
}

impl Region {
    /// One with no row yet, which starts after `run_up` metres and may last for `seconds`.
    fn after(run_up: f64, seconds: f64, guessed_from: f64) -> Self {
        let count = (seconds / STEP) as usize + 2;
        let (rows, outlines) = (Vec::with_capacity(count), Vec::with_capacity(count));
        Self { rows, outlines, joins: false, leaves: false, run_up, guessed_from }
    }

    pub(crate) fn is_guess(&self, time: f64) -> bool {
        time > self.guessed_from.max(SURE_TIME)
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
    pub(crate) fn regions(&self, object: &Object, margin: f64, horizon: f64) -> Vec<Region> {
        let mut regions = Vec::new();
        let mut usable = object
            .predictions
            .iter()
            .filter(|p| p.poses.len() > 1 && p.probability > 0.0)
            .peekable();
        if usable.peek().is_none() {
            self.trace(object, None, margin, horizon, &mut regions);
        }
        usable.for_each(|prediction| {
            self.trace(object, Some(prediction), margin, horizon, &mut regions)
        });
        regions
    }

    fn trace(
        &self,
        object: &Object,
        prediction: Option<&Prediction>,
        margin: f64,
        horizon: f64,
        regions: &mut Vec<Region>,
    ) {
        let mover = Mover {
            object,
            prediction,
            outline: object.outline(),
            radius: object.radius(),
            margin,
        };
        let (mut time, mut travelled, mut open) = (0.0, 0.0, None::<Region>);
        // Within so many metres of this place, the object is known to be out of the way.
        let mut clear = (Point::origin(), 0.0);
        while time <= horizon {
            let (position, velocity) = mover.state(time);
            let speed = velocity.norm();
            let mut sample = Sample::default();
            if (position - clear.0).norm() + speed * STEP >= clear.1 {
                sample = self.sample(&mover, time, position, velocity);
                clear = (position, sample.clearance);
            }
            let step = if sample.is_quick { FINE_STEP } else { STEP };
            if let Some((row, mut outline, velocity)) = sample.found {
                // Where the path crosses itself, the object is suddenly at another part of it.
                let leap = 2.0 * speed * STEP + self.swing() + mover.radius + margin;
                regions.extend(open.take_if(|region| (row.from - region.last().from).abs() > leap));
                let region = open.get_or_insert_with(|| {
                    Region::after(travelled, horizon - time, mover.guessed_from())
                });
                let covered = velocity * step / 2.0;
                outline.half_length += outline.direction.dot(&covered).abs();
                outline.half_width += outline.direction.perp(&covered).abs();
                region.rows.push(row);
                region.outlines.push(outline);
                region.joins = row.speed >= ALONG * speed;
            } else if let Some(region) = open.take() {
                let (reach, mut leaves) =
                    (self.swing() + mover.radius + margin + speed * STEP, false);
                self.index.passes(position, reach, |place| leaves |= place.station < self.end);
                regions.push(Region { leaves, ..region });
            }
            // On the clock's own grid, so that every cycle samples the same moments, and no stop jitters.
            let next =
                f64::from(((self.clock + time + ON_GRID) / step) as u32 + 1) * step - self.clock;
            (time, travelled) = (next, travelled + speed * (next - time));
        }
        regions.extend(open);
    }

    /// How the object stands to the path at `time`.
    fn sample(&self, mover: &Mover<'_>, time: f64, position: Point, velocity: Vector) -> Sample {
        let Mover { object, radius, margin, .. } = *mover;
        let (size, mut sample) = (self.widest + radius + margin, Sample::default());
        let mut is_near = false;
        self.index.passes(position, size + velocity.norm() * STEP, |place| {
            let (point, side) = (self.path.at(place.station), Side::of(place.offset));
            let across = velocity.dot(&point.normal()).abs();

            is_near = true;

            if place.offset.abs() - across * STEP > size {
                return;
            }
            let spare = place.offset.abs() - self.half_width(&point, side) - margin;
            let (heading, (bulge, veer)) = mover.attitude(time);
            let velocity = velocity + veer;
            let gap = spare + side.sign() * bulge.dot(&point.normal())
                - object.reach(heading, point.normal() * -side.sign());
            let against = -velocity.dot(&point.direction);
            sample.is_quick |= gap < (across * STEP).max(NEAR)
                && across.max(against) * STEP > object.width.max(1.0) / 2.0;
            if gap > 0.0 || sample.found.is_some_and(|(row, ..)| row.to >= self.from) {
                return;
            }
            let (row, mut outline) =
                (self.occupancy(object, heading, &point, place, time, velocity), mover.outline);
            (outline.centre, outline.direction) = (position + bulge, heading);
            if row.from <= self.end && (gap < -GRAZE || self.touches(&outline, &row, margin)) {
                sample.found = Some((row, outline, velocity));
            }
        });
        if !is_near {
            sample.clearance = self.index.clearance(position) - size;
        }
        sample
    }

    /// Whether the body comes within `margin` of `outline`, anywhere along `row`.
    fn touches(&self, outline: &Rectangle, row: &Occupancy, margin: f64) -> bool {
        (0..=PLACES).any(|place| {
            let point =
                self.path.at(row.from + (row.to - row.from) * f64::from(place) / f64::from(PLACES));
            self.vehicle.footprint(point.position, point.direction).is_within(outline, margin)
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
        object: &Object,
        heading: Vector,
        point: &PathPoint,
        place: Projection,
        time: f64,
        velocity: Vector,
    ) -> Occupancy {
        Occupancy {
            time,
            from: place.station - object.reach(heading, -point.direction) - self.vehicle.front(),
            to: place.station + object.reach(heading, point.direction) + self.vehicle.rear(),
            speed: velocity.dot(&point.direction),
        }
    }
}
