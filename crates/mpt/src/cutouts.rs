//! Choosing the objects that the trajectory goes round.

use std::ops::Range;

use path_core::internal::{BodyGauge, PathIndex, left_of, overlap};
use path_core::{Object, ObjectId, Projection, Rectangle, Side, Vehicle};

use crate::spline::Spline;
use crate::{Input, Params};

/// An object this much further from the body than the clearance aimed for, in metres, cannot matter.
const OUT_OF_REACH: f64 = 2.0;
/// An object that is being passed stays so until its centre is this much closer to the path, in
/// metres, than one has to be to start with. It is more than a detection's noise.
const HYSTERESIS: f64 = 0.3;
/// Detections that stay within this many metres of their middle are of an object that stands.
const NOISE: f64 = 0.25;
/// The optimiser's smooth swerve has up to twice the peak jerk of the sharpest one.
const JERK_SHARE: f64 = 0.5;
/// The least distance from the far bound, in metres, at which a gap counts as passable.
const LEAST_ROAD_CLEARANCE: f64 = 0.05;

/// One pass of the path by an object, which the body is to keep on `side`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cutout {
    pub id: ObjectId,
    pub side: Side,
    /// The object, longer by the hard clearance at each end.
    pub outline: Rectangle,
    /// The rear axle's stations at which the body can be beside it.
    pub stations: Range<f64>,
    /// The clearance to aim for.
    pub aim: f64,
}

/// What one cycle made of the objects.
#[derive(Debug, Clone, Default)]
pub(crate) struct Choice {
    pub cutouts: Vec<Cutout>,
    /// The steadied outline of every slow object near the path.
    outlines: Vec<(ObjectId, Rectangle)>,
}

/// A slow object beside the path.
struct Candidate {
    cutout: Cutout,
    steady: Rectangle,
    /// Its own stations.
    span: Range<f64>,
    /// The distances from the path to its centre and to its near edge.
    centre: f64,
    inner: f64,
}

pub(crate) struct Chooser<'a> {
    pub input: &'a Input<'a>,
    pub vehicle: &'a Vehicle,
    pub gauge: &'a BodyGauge,
    pub params: &'a Params,
    /// The stretch that this cycle can change.
    pub free: Range<f64>,
    /// The way that the vehicle would go without new cutouts.
    pub course: &'a Spline,
    pub previous: &'a Choice,
}

impl Chooser<'_> {
    /// The objects to go round, and those that are only watched. Both are in order of id.
    pub(crate) fn choose(&self, vehicle_station: f64) -> Choice {
        let mut candidates = self.candidates(vehicle_station);
        candidates.sort_by(|a, b| {
            a.cutout.id.cmp(&b.cutout.id).then(a.span.start.total_cmp(&b.span.start))
        });
        let cutouts = candidates.iter().filter_map(|c| self.cut(c, &candidates)).collect();
        Choice { cutouts, outlines: candidates.iter().map(|c| (c.cutout.id, c.steady)).collect() }
    }

    /// An outline that covers the recent detections of an object, so that noise neither moves the
    /// trajectory nor opens and closes a gap. It starts afresh when the object has moved or shrunk.
    fn steadied(&self, object: &Object) -> Rectangle {
        let now = object.outline();
        let Ok(index) = self.previous.outlines.binary_search_by_key(&object.id, |known| known.0)
        else {
            return now;
        };
        let mut outline = self.previous.outlines[index].1;
        let across = left_of(outline.direction);
        for (axis, half) in
            [(outline.direction, &mut outline.half_length), (across, &mut outline.half_width)]
        {
            let (middle, extent) =
                ((now.centre - outline.centre).dot(&axis), now.extent_along(axis));
            let (low, high) = ((middle - extent).min(-*half), (middle + extent).max(*half));
            (outline.centre, *half) =
                (outline.centre + axis * low.midpoint(high), (high - low) / 2.0);
        }
        let growth =
            (outline.half_length - now.half_length).max(outline.half_width - now.half_width);
        if growth <= NOISE { outline } else { now }
    }

    fn candidates(&self, vehicle_station: f64) -> Vec<Candidate> {
        let (objects, rules) = (self.input.objects, &self.params.objects);
        let mut found = Vec::new();
        if objects.is_empty() {
            return found;
        }
        let stations = vehicle_station - self.vehicle.rear()..self.free.end + self.vehicle.front();
        let index = PathIndex::new(self.input.path, stations.clone());
        let reach = self.vehicle.extent(Side::Left).max(self.vehicle.extent(Side::Right))
            + rules.soft_clearance
            + OUT_OF_REACH;
        for object in objects.iter().filter(|object| object.speed() < rules.max_speed) {
            index.passes(object.pose.position(), reach + object.radius(), |place| {
                let outline = self.steadied(object);
                let candidate = self.candidate(
                    object.id,
                    outline,
                    self.input.path.project_near(outline.centre, place.station),
                );
                if candidate.inner < reach && overlap(&candidate.span, &stations) {
                    found.push(candidate);
                }
            });
        }
        found
    }

    fn candidate(&self, id: ObjectId, steady: Rectangle, place: Projection) -> Candidate {
        let mut outline = steady;
        let (beside, rules) = (self.input.path.at(place.station), &self.params.objects);
        let half_span = outline.extent_along(beside.direction) + rules.hard_clearance;
        let span = place.station - half_span..place.station + half_span;
        let inner = place.offset.abs() - outline.extent_along(beside.normal());
        if outline.direction.dot(&beside.direction).abs() > std::f64::consts::FRAC_1_SQRT_2 {
            outline.half_length += rules.hard_clearance;
        } else {
            outline.half_width += rules.hard_clearance;
        }
        let slack = self.vehicle.width() + self.vehicle.front() / 2.0;
        let stations =
            span.start - self.vehicle.front() - slack..span.end + self.vehicle.rear() + slack;
        let cutout = Cutout {
            id,
            side: Side::of(place.offset),
            outline,
            stations,
            aim: rules.soft_clearance,
        };
        Candidate { cutout, steady, span, centre: place.offset.abs(), inner }
    }

    fn cut(&self, candidate: &Candidate, all: &[Candidate]) -> Option<Cutout> {
        let (cutout, rules) = (&candidate.cutout, &self.params.objects);
        let known = self.previous.cutouts.iter().find(|old| {
            old.id == cutout.id
                && old.side == cutout.side
                && overlap(&old.stations, &cutout.stations)
        });
        let is_decided = self.input.decided.iter().any(|stretch| overlap(stretch, &candidate.span));
        let least_centre = rules.min_center_offset - if known.is_some() { HYSTERESIS } else { 0.0 };
        // A swerve that is under way is not taken back: it may be too late to stop instead.
        if (is_decided && known.is_none())
            || candidate.centre <= least_centre
            || candidate.inner >= self.edge(cutout.side, &candidate.span) + rules.hard_clearance
        {
            return None;
        }
        let room = self.room(candidate, all)?;
        let aim = match known {
            Some(old) => old.aim,
            None => Some(self.reachable(candidate))
                .filter(|&reachable| reachable >= room.min(rules.hard_clearance + NOISE))?,
        };
        Some(Cutout {
            aim: aim.min(room).min(rules.soft_clearance).max(rules.hard_clearance),
            ..cutout.clone()
        })
    }

    /// The clearance that the gap beside the object has room for: `None` if it is not passable.
    fn room(&self, candidate: &Candidate, all: &[Candidate]) -> Option<f64> {
        let (side, hard) = (candidate.cutout.side, self.params.objects.hard_clearance);
        let spare = |far: f64| candidate.inner + far - self.vehicle.width();
        let to_road = spare(self.edge(side.opposite(), &candidate.span));
        let length = self.vehicle.front() + self.vehicle.rear();
        let around = candidate.span.start - length..candidate.span.end + length;
        let facing =
            all.iter().filter(|other| other.cutout.side != side && overlap(&other.span, &around));
        let to_object = facing.map(|other| spare(other.inner)).fold(f64::INFINITY, f64::min);
        let is_passable = to_road >= hard + LEAST_ROAD_CLEARANCE && to_object >= 2.0 * hard;
        is_passable.then(|| (to_road - self.params.soft_clearance_from_road).min(to_object / 2.0))
    }

    /// The clearance that the vehicle can gain before the object, within the jerk limit.
    fn reachable(&self, candidate: &Candidate) -> f64 {
        let (side, middle) =
            (candidate.cutout.side, candidate.span.start.midpoint(candidate.span.end));
        let beside = self.input.path.at(middle);
        let towards =
            (self.course.at(middle).position - beside.position).dot(&beside.normal()) * side.sign();
        let distance = (candidate.span.start - self.vehicle.front() - self.free.start).max(0.0);
        let quarter = distance / (4.0 * self.input.state.speed.max(0.1));
        candidate.inner - towards - self.vehicle.extent(side)
            + 2.0 * JERK_SHARE * self.params.objects.max_lateral_jerk * quarter.powi(3)
    }

    /// The least distance from the path to a bound, along `span`.
    fn edge(&self, side: Side, span: &Range<f64>) -> f64 {
        let to_centre = (self.vehicle.front() - self.vehicle.rear()) / 2.0;
        let axles = [span.start, span.start.midpoint(span.end), span.end]
            .map(|s| self.input.path.at(s - to_centre));
        let clearances =
            axles.iter().map(|axle| self.gauge.clearance(self.input.bounds, side, axle));
        clearances.fold(f64::INFINITY, f64::min) + self.vehicle.extent(side)
    }
}
