//! Choosing the objects that the trajectory goes round.

use std::ops::Range;

use path_core::internal::BodyGauge;
use path_core::{
    Object, ObjectId, PathIndex, Projection, Rectangle, Side, Sides, Vehicle, overlap,
};

use crate::curve::spline::Spline;
use crate::{Input, Params};

/// An object this much further from the body than the clearance aimed for, in metres, cannot matter.
const OUT_OF_REACH: f64 = 2.0;
/// An object that is being passed stays so until its centre is this much closer to the path, in
/// metres, than one has to be to start with.
const HYSTERESIS: f64 = 0.3;
/// An object is passed only if the vehicle can gain this many metres more than the hard clearance.
const SPARE: f64 = 0.25;
/// The optimiser's smooth swerve has up to twice the peak jerk of the sharpest one.
const JERK_SHARE: f64 = 0.5;
/// A vehicle slows down for a swerve by at most this, in m/s².
pub(crate) const BRAKING: f64 = 1.5;
/// The least distance from the far bound, in metres, at which a gap counts as passable.
const LEAST_ROAD_CLEARANCE: f64 = 0.05;

/// One pass of the path by an object, which the body is to keep on `side`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cutout {
    pub id: ObjectId,
    pub identity: u64,
    pub side: Side,
    /// The object or an edge of it, longer by the hard clearance at each end.
    pub outline: Rectangle,
    /// The rear axle's stations at which the body can be beside it.
    pub stations: Range<f64>,
    /// The clearance to aim for.
    pub aim: f64,
}

/// A slow object beside the path.
struct Candidate {
    cutout: Cutout,
    /// Its own stations.
    span: Range<f64>,
    /// The distances from the path to its centre and to its near edge.
    centre: f64,
    inner: f64,
}

/// For each side and each half metre of path, the least distance to a candidate. It keeps the work
/// linear in the objects.
struct Narrowest {
    first: f64,
    inner: Sides<Vec<f64>>,
}

impl Narrowest {
    const CELL: f64 = 0.5;

    fn new(candidates: &[Candidate], station: f64, vehicle: &Vehicle) -> Self {
        let first = ((station - 2.0 * vehicle.length()) / Self::CELL).floor() * Self::CELL;
        let count = candidates
            .iter()
            .map(|c| ((c.span.end - first) / Self::CELL) as usize + 1)
            .max()
            .unwrap_or(0);
        let mut all = Self { first, inner: Sides::from_fn(|_| vec![f64::INFINITY; count]) };
        for candidate in candidates {
            let cells = all.cells(&candidate.span);
            for cell in &mut all.inner[candidate.cutout.side][cells] {
                *cell = cell.min(candidate.inner);
            }
        }
        all
    }

    fn within(&self, side: Side, stations: &Range<f64>) -> f64 {
        self.inner[side][self.cells(stations)].iter().copied().fold(f64::INFINITY, f64::min)
    }

    fn cells(&self, stations: &Range<f64>) -> Range<usize> {
        let end =
            (((stations.end - self.first) / Self::CELL) as usize + 1).min(self.inner.left.len());
        (((stations.start - self.first) / Self::CELL) as usize).min(end)..end
    }
}

pub(crate) struct Chooser<'a> {
    pub input: &'a Input<'a>,
    pub vehicle: &'a Vehicle,
    pub gauge: &'a BodyGauge,
    pub params: &'a Params,
    /// The stretch that this cycle can change.
    pub free: Range<f64>,
    /// The vehicle's speed at the start of that, in m/s.
    pub speed: f64,
    /// The way that the vehicle would go without new cutouts.
    pub course: &'a Spline,
    pub previous: &'a [Cutout],
}

impl Chooser<'_> {
    /// The objects to go round, in order of identity.
    pub(crate) fn choose(&self, vehicle_station: f64) -> Vec<Cutout> {
        let mut candidates = self.candidates(vehicle_station);
        candidates.sort_by(|a, b| {
            a.cutout.identity.cmp(&b.cutout.identity).then(a.span.start.total_cmp(&b.span.start))
        });
        let narrowest = Narrowest::new(&candidates, vehicle_station, self.vehicle);
        candidates.iter().filter_map(|c| self.cut(c, &narrowest)).collect()
    }

    fn candidates(&self, vehicle_station: f64) -> Vec<Candidate> {
        let objects = self.input.objects;
        let rules = &self.params.objects;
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
                let is_near = |candidate: &Candidate| {
                    candidate.inner < reach && overlap(&candidate.span, &stations)
                };
                if object.polygon.is_empty() {
                    let side = Side::of(place.offset);
                    let candidate = self.candidate(object, object.outline(), place, side);
                    if is_near(&candidate) {
                        found.push(candidate);
                    }
                } else {
                    found.extend(self.edges(object, place).into_iter().filter(is_near));
                }
            });
        }
        found
    }

    /// One for each edge of a polygon that the path passes at `place`. Its box may cover the road,
    /// as that of a rail on the inside of a bend does.
    fn edges(&self, object: &Object, place: Projection) -> Vec<Candidate> {
        let mut near = place.station;
        let mut placed = Vec::with_capacity(object.polygon.len());
        for edge in object.parts() {
            let place = self.input.path.project_near(edge.centre, near);
            near = place.station;
            placed.push((edge, place));
        }
        let length: f64 = placed.iter().map(|(edge, _)| edge.half_length).sum();
        let moment: f64 = placed.iter().map(|(edge, place)| edge.half_length * place.offset).sum();
        let centre = moment / length.max(f64::EPSILON);
        let on_its_side = |&(edge, place): &(Rectangle, Projection)| Candidate {
            centre: centre.abs(),
            ..self.candidate(object, edge, place, Side::of(centre))
        };
        placed.iter().map(on_its_side).collect()
    }

    /// The whole or a part of `object`, which is to stay on `side`.
    fn candidate(
        &self,
        object: &Object,
        mut outline: Rectangle,
        place: Projection,
        side: Side,
    ) -> Candidate {
        let beside = self.input.path.at(place.station);
        let rules = &self.params.objects;
        let half_span = outline.extent_along(beside.direction) + rules.hard_clearance;
        let span = place.station - half_span..place.station + half_span;
        let inner = side.sign() * place.offset - outline.extent_along(beside.normal());
        if outline.direction.dot(&beside.direction).abs() > std::f64::consts::FRAC_1_SQRT_2 {
            outline.half_length += rules.hard_clearance;
        } else {
            outline.half_width += rules.hard_clearance;
        }
        let slack = self.vehicle.width() + self.vehicle.front() / 2.0;
        let stations =
            span.start - self.vehicle.front() - slack..span.end + self.vehicle.rear() + slack;
        let cutout = Cutout {
            id: object.id,
            identity: object.identity(),
            side,
            outline,
            stations,
            aim: rules.soft_clearance,
        };
        Candidate { cutout, span, centre: place.offset.abs(), inner }
    }

    fn cut(&self, candidate: &Candidate, narrowest: &Narrowest) -> Option<Cutout> {
        let cutout = &candidate.cutout;
        let rules = &self.params.objects;
        let own = self.previous
            [self.previous.partition_point(|old| old.identity < cutout.identity)..]
            .iter();
        let known = own
            .take_while(|old| old.identity == cutout.identity)
            .find(|old| old.side == cutout.side && overlap(&old.stations, &cutout.stations));
        let is_decided = self.input.decided.iter().any(|stretch| overlap(stretch, &candidate.span));
        let least_centre = rules.min_center_offset - if known.is_some() { HYSTERESIS } else { 0.0 };
        // A swerve that is under way is not taken back: it may be too late to stop instead.
        if (is_decided && known.is_none())
            || candidate.centre <= least_centre
            || candidate.inner >= self.edge(cutout.side, &candidate.span) + rules.hard_clearance
        {
            return None;
        }
        let room = self.room(candidate, narrowest)?;
        let aim = match known {
            Some(old) => old.aim,
            None => Some(self.reachable(candidate))
                .filter(|&reachable| reachable >= room.min(rules.hard_clearance + SPARE))?,
        };
        Some(Cutout {
            aim: aim.min(room).min(rules.soft_clearance).max(rules.hard_clearance),
            ..cutout.clone()
        })
    }

    /// The clearance that the gap beside the object has room for: `None` if it is not passable.
    fn room(&self, candidate: &Candidate, narrowest: &Narrowest) -> Option<f64> {
        let side = candidate.cutout.side;
        let hard = self.params.objects.hard_clearance;
        let spare = |far: f64| candidate.inner + far - self.vehicle.width();
        let to_road = spare(self.edge(side.opposite(), &candidate.span));
        let length = self.vehicle.length();
        let around = candidate.span.start - length..candidate.span.end + length;
        let to_object = spare(narrowest.within(side.opposite(), &around));
        let is_passable = to_road >= hard + LEAST_ROAD_CLEARANCE && to_object >= 2.0 * hard;
        is_passable.then(|| (to_road - self.params.soft_clearance_from_road).min(to_object / 2.0))
    }

    /// The clearance that the vehicle can gain before the object, within the jerk limit, if it slows down.
    fn reachable(&self, candidate: &Candidate) -> f64 {
        let side = candidate.cutout.side;
        let middle = candidate.span.start.midpoint(candidate.span.end);
        let towards_at = |station: f64| {
            let beside = self.input.path.at(station);
            (self.course.at(station).position - beside.position).dot(&beside.normal()) * side.sign()
        };
        // To hold the offset that it has takes no jerk.
        let towards = towards_at(middle).min(towards_at(self.free.start));
        let beside_at = (candidate.span.start - self.vehicle.front()).max(self.free.start);
        let speed = self.speed.max(0.1);
        let length = beside_at - self.free.start;
        let arrival = (speed * speed - 2.0 * BRAKING * length).max(0.0).sqrt();
        let quarter = length / (4.0 * speed.midpoint(arrival));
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
