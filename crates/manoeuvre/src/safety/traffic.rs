//! The moving objects of one cycle, and the vehicle's own motion among them.

use drivable_area::Edge;
use path_core::{Object, ObjectId, PathIndex, Point, Side, Stop, StopReason, Vector};
use speed_profile::{Forecast, Lead};

use crate::commit::commitment::Commitment;
use crate::envelope::Envelope;
use crate::obstacle::Obstacle;
use crate::scene::{AT_LINE, FORECAST_SPACING, Scene};

/// Metres ahead in which objects are placed: beyond any move and its RSS distance.
const LOOK_AHEAD: f64 = 1000.0;
/// An object this many metres beyond the road is too far out to matter.
const VERGE: f64 = 3.0;
/// On a hurried line, the vehicle may be this many seconds behind with its offset.
const LAG: f64 = 0.2;
/// How many of the check's horizons a vehicle is taken to stand outside its lane.
const STAYS: f64 = 3.0;
/// No move is followed for longer than this many seconds.
const LONGEST_TIME: f64 = 180.0;

/// Something on the road at one moment, in the reference line's coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slot {
    pub station: f64,
    pub offset: f64,
    /// Along the road.
    pub speed: f64,
    pub half_length: f64,
    pub half_width: f64,
    /// For the vehicle, how far its plan has it from the reference line.
    pub shift: f64,
    /// For the vehicle, whether it stands with a corner over its lane's line.
    pub is_over_line: bool,
}

impl Slot {
    pub(crate) fn standing(envelope: &Envelope) -> Self {
        let (station, offset) = (envelope.station(), envelope.offset());
        let (half_length, half_width) =
            (envelope.stations.end - station, envelope.offsets.left - offset);
        Self {
            station,
            offset,
            speed: 0.0,
            half_length,
            half_width,
            shift: 0.0,
            is_over_line: false,
        }
    }

    /// The gaps to `other`, along the road and across it: negative where they overlap.
    pub(crate) fn gaps(&self, other: &Self) -> (f64, f64) {
        (
            (other.station - self.station).abs() - self.half_length - other.half_length,
            (other.offset - self.offset).abs() - self.half_width - other.half_width,
        )
    }
}

/// A moving object ahead in the route's lane, which the vehicle can stay behind.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Leader {
    pub identity: u64,
    /// The rear axle's station at which the bumper would touch it.
    touch: f64,
    speed: f64,
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Traffic<'a> {
    pub(crate) scene: Scene<'a>,
    /// In order of id.
    pub(crate) movers: Vec<&'a Object>,
    pub(crate) leaders: Vec<Leader>,
    pub(crate) index: Option<PathIndex<'a>>,
}

#[doc(hidden)]
impl<'a> Traffic<'a> {
    /// The traffic among `objects`, which a tracker has steadied.
    pub fn new(scene: Scene<'a>, objects: impl Iterator<Item = &'a Object>) -> Self {
        let mut movers: Vec<&Object> = objects
            .filter(|o| o.velocity != Vector::zeros() || !o.predictions.is_empty())
            .collect();
        movers.sort_by_key(|object| object.id);
        let stations = scene.station - scene.rules.safety_check.safety_check_backward_distance
            ..scene.station + LOOK_AHEAD;
        let index = (!movers.is_empty()).then(|| PathIndex::new(scene.line(), stations));
        let mut traffic = Self { scene, movers, leaders: Vec::new(), index };
        traffic.leaders =
            traffic.movers.iter().filter_map(|object| traffic.leader(object)).collect();
        traffic
    }

    /// The same without those who cross the road, or are not on it.
    #[must_use]
    pub fn along_road(mut self) -> Self {
        let mut movers = std::mem::take(&mut self.movers);
        movers.retain(|object| {
            let mut is_along = false;
            self.place(object, (object.pose.position(), object.velocity), |it| {
                is_along |= it.speed.abs() > object.speed() / 2.0
            });
            is_along
        });
        Self { movers, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.movers.is_empty()
    }

    fn leader(&self, object: &Object) -> Option<Leader> {
        let (scene, mut found) = (&self.scene, None);
        self.place(object, (object.pose.position(), object.velocity), |it| {
            let touch = it.station - it.half_length - scene.vehicle.front();
            let closing = scene.pace.firm().distance((scene.speed - it.speed).max(0.0), 0.0, 0.0);
            let is_leader = self.is_in_lane(&it)
                && it.speed > 0.7 * object.speed()
                && touch - scene.station > closing;
            found = found.or(is_leader.then_some(Leader {
                identity: object.identity(),
                touch,
                speed: it.speed,
            }));
        });
        found
    }

    /// The leaders that `plan` stays behind, or does until it is beside their lane.
    pub fn leads(&self, plan: &Commitment) -> Vec<Lead> {
        let leads = self.leaders.iter().filter_map(|leader| {
            let lead = Lead::steady(leader.touch, leader.speed);
            let Some(&(_, from)) = plan.movers.iter().find(|mover| mover.0 == leader.identity)
            else {
                return Some(lead);
            };
            (leader.touch < from).then(|| lead.until((from - leader.touch) / leader.speed))
        });
        leads.collect()
    }

    /// The speed along the road of an object that is alongside the vehicle, or about to be.
    pub fn speed_alongside(&self, id: ObjectId) -> Option<f64> {
        let (object, scene, mut found) =
            (self.movers.iter().find(|object| object.id == id)?, &self.scene, None);
        self.place(object, (object.pose.position(), object.velocity), |it| {
            let is_near = (it.station - scene.station).abs()
                < it.half_length
                    + scene.vehicle.front()
                    + scene.pace.params().time_gap * scene.speed;
            found = found.or((is_near && it.speed > 0.0).then_some(it.speed));
        });
        found
    }

    /// The vehicle's motion along `plan`, from now to beyond `until`.
    pub fn forecast(
        &self,
        plan: &Commitment,
        obstacles: &[Obstacle],
        until: f64,
    ) -> Option<Forecast> {
        let scene = &self.scene;
        let end = (until + scene.pace.look_ahead(scene.speed))
            .min(scene.area.route().goal())
            .max(scene.station + 1.0);
        let mut path = plan
            .path(scene, obstacles, scene.station - FORECAST_SPACING..end, FORECAST_SPACING)
            .ok()?;
        plan.then_wait
            .map(|station| {
                path.add_stop(Stop::new(station, StopReason::AvoidanceWait).with_overrun(f64::MAX))
            })
            .transpose()
            .ok()?;
        scene.pace.forecast(&path, scene.now(), &self.leads(plan)).ok()
    }

    /// The vehicle at each time step, until it is at `until` and the horizon is over.
    pub(crate) fn own_boxes(
        &self,
        plan: &Commitment,
        obstacles: &[Obstacle],
        until: f64,
    ) -> Vec<Slot> {
        let (scene, vehicle, rules) =
            (&self.scene, self.scene.vehicle, &self.scene.rules.safety_check);
        let Some(forecast) = self.forecast(plan, obstacles, until) else { return Vec::new() };
        // A vehicle that comes to stand outside its lane stays there for whatever is on its way.
        let is_out = |station: f64| {
            Side::BOTH.iter().any(|&side| plan.over_line(scene, station, side) > AT_LINE)
        };
        let stay = if is_out(forecast.end().station) { STAYS } else { 1.0 };
        let standing = forecast.end().time + stay * rules.time_horizon;
        let done = forecast
            .at_station(until)
            .map_or(standing, |moment| moment.time)
            .max(rules.time_horizon)
            .min(LONGEST_TIME);
        let boxes = (0..=(done / rules.time_resolution).ceil() as usize).map(|step| {
            let moment = forecast.at_time(step as f64 * rules.time_resolution);
            let lag = if plan.hurries_until.is_some() { LAG * moment.speed } else { 0.0 };
            let reach = |side: Side, station: f64| {
                scene.reach(plan.shifter.at(station), moment.station, side)
            };
            let [left, right] = Side::BOTH
                .map(|side| reach(side, moment.station).max(reach(side, moment.station - lag)));
            let (centre, half_length) = (
                (vehicle.front() - vehicle.rear()) / 2.0,
                vehicle.front().midpoint(vehicle.rear()),
            );
            Slot {
                station: moment.station + centre,
                offset: (left - right) / 2.0,
                speed: moment.speed,
                half_length,
                half_width: left.midpoint(right),
                shift: plan.shifter.at(moment.station).offset.abs(),
                is_over_line: moment.speed == 0.0 && is_out(moment.station),
            }
        });
        boxes.collect()
    }

    /// Calls `visit` for each pass of the road by `object`, when it has this position and velocity.
    pub(crate) fn place(
        &self,
        object: &Object,
        (position, velocity): (Point, Vector),
        mut visit: impl FnMut(Slot),
    ) {
        let Some(index) = &self.index else { return };
        index.passes(position, self.reach(), |place| {
            let road = self.scene.line().stretch(place.station..place.station)[0].direction;
            let heading = velocity.try_normalize(0.5).unwrap_or_else(|| object.pose.direction());
            let (along, across) = (heading.dot(&road).abs() / 2.0, heading.perp(&road).abs() / 2.0);
            let (half_length, half_width) = (
                object.length * along + object.width * across,
                object.length * across + object.width * along,
            );
            visit(Slot {
                station: place.station,
                offset: place.offset,
                speed: velocity.dot(&road),
                half_length,
                half_width,
                shift: 0.0,
                is_over_line: false,
            });
        });
    }

    /// No object further than this from the reference line matters.
    pub(crate) fn reach(&self) -> f64 {
        self.scene.area.reach() + VERGE
    }

    pub(crate) fn is_in_lane(&self, it: &Slot) -> bool {
        it.offset.abs()
            <= self.scene.area.distance_to(Edge::Lane, Side::of(it.offset), it.station..it.station)
    }
}
