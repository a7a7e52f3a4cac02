//! The regions of the station–time plane that a moving object takes up.

use path_core::{Object, PathPoint, Point, Prediction, Projection, Rectangle, Side, Vector};

use crate::objects::decision::Occupancy;
use crate::objects::standing::Sweep;

/// Seconds between the samples of a prediction: in general, and while it crosses the path or comes against it.
const STEP: f64 = 0.5;
const FINE_STEP: f64 = 0.125;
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
}

impl Region {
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
        let state = |time: f64| -> (Point, Vector) {
            let straight_on = (object.pose.position() + object.velocity * time, object.velocity);
            prediction.and_then(|prediction| prediction.at(time)).unwrap_or(straight_on)
        };
        let heading = |time: f64| {
            prediction.and_then(|p| p.direction_at(time)).unwrap_or_else(|| object.pose.direction())
        };
        let (mut time, mut travelled, mut open) = (0.0, 0.0, None::<Region>);
        let size = self.swing() + object.radius() + margin;
        while time <= horizon {
            let (position, velocity) = state(time);
            let (speed, mut step, mut row, mut is_beside) = (velocity.norm(), STEP, None, false);
            self.index.passes(position, size + speed * STEP, |place| {
                let point = self.path.at(place.station);
                let across = velocity.dot(&point.normal()).abs();
                let side = Side::of(place.offset);
                let spare = place.offset.abs() - self.half_width(&point, side) - margin;
                is_beside |= place.station < self.end;
                if spare - across * STEP > object.radius() {
                    return;
                }
                let heading = heading(time);
                let bulge = prediction.map_or(Vector::zeros(), |p| p.bulge_at(time));
                let gap = spare + side.sign() * bulge.dot(&point.normal())
                    - object.reach(heading, point.normal() * -side.sign());
                let against = -velocity.dot(&point.direction);
                if gap < across * STEP && across.max(against) * STEP > object.width.max(1.0) / 2.0 {
                    step = FINE_STEP;
                }
                let found = self.occupancy(object, heading, &point, place, time, velocity);
                if gap <= 0.0
                    && found.from <= self.end
                    && row.is_none_or(|row: Occupancy| row.to < self.from)
                    && (gap < -GRAZE
                        || self.touches(object, position + bulge, heading, &found, margin))
                {
                    row = Some(found);
                }
            });
            if let Some(row) = row {
                // Where the path crosses itself, the object is suddenly at another part of it.
                let has_leapt = |region: &mut Region| {
                    (row.from - region.last().from).abs() > 2.0 * speed * STEP + size
                };
                regions.extend(open.take_if(has_leapt));
                let region = open.get_or_insert_with(|| Region {
                    rows: Vec::new(),
                    outlines: Vec::new(),
                    joins: false,
                    leaves: false,
                    run_up: travelled,
                });
                region.rows.push(row);
                let mut outline = object.outline();
                (outline.centre, outline.direction) = (position, heading(time));
                let covered = velocity * step / 2.0;
                outline.half_length += outline.direction.dot(&covered).abs();
                outline.half_width += outline.direction.perp(&covered).abs();
                region.outlines.push(outline);
                region.joins = row.speed >= ALONG * speed;
            } else {
                regions.extend(open.take().map(|region| Region { leaves: is_beside, ..region }));
            }
            // On the clock's own grid, so that every cycle samples the same moments, and no stop jitters.
            let step = step - (self.clock + time + ON_GRID).rem_euclid(step) + ON_GRID;
            (time, travelled) = (time + step, travelled + speed * step);
        }
        regions.extend(open);
    }

    /// Whether the body comes within `margin` of `object` at `centre`, anywhere along `row`.
    fn touches(
        &self,
        object: &Object,
        centre: Point,
        direction: Vector,
        row: &Occupancy,
        margin: f64,
    ) -> bool {
        let mut outline = object.outline();
        (outline.centre, outline.direction) = (centre, direction);
        (0..=PLACES).any(|place| {
            let point =
                self.path.at(row.from + (row.to - row.from) * f64::from(place) / f64::from(PLACES));
            self.vehicle.footprint(point.position, point.direction).is_within(&outline, margin)
        })
    }

    /// How far the swept body reaches to `side` of the path. On the outside of a bend its corners stand out.
    fn half_width(&self, point: &PathPoint, side: Side) -> f64 {
        let (outwards, extent) =
            ((-side.sign() * point.curvature).max(0.0), self.vehicle.extent(side));
        let length = self.vehicle.front().max(self.vehicle.rear());
        extent + (outwards * length * length / (2.0 * (1.0 + outwards * extent))).min(length)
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
