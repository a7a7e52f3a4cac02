//! Building roads for tests and sweeps, section by section.

mod osm;
mod overlap;

use laneplan::lanelet_core::Id;
use laneplan::path_core::{PathPoint, Side, Sides};
use laneplan::{Map, Pose};

use crate::Error;

pub(crate) use overlap::Slice;

/// A strip of road beside the route's lane, with its width in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Strip {
    /// A lane that runs the same way.
    Lane(f64),
    /// A lane that runs the other way.
    Oncoming(f64),
    /// A lane that runs the same way and is tagged `no_drivable_lane`.
    Closed(f64),
    /// A shoulder.
    Shoulder(f64),
    /// Hatched road markings.
    Hatched(f64),
    /// The rest of an intersection area that also covers the route's lane.
    Intersection(f64),
}

impl Strip {
    /// Its width.
    pub fn width(self) -> f64 {
        match self {
            Self::Lane(width) | Self::Oncoming(width) | Self::Closed(width) => width,
            Self::Shoulder(width) | Self::Hatched(width) | Self::Intersection(width) => width,
        }
    }
}

/// One lanelet of the route, and what lies beside it.
#[derive(Debug, Clone)]
struct Section {
    /// Its start, with its curvature and station.
    start: PathPoint,
    length: f64,
    /// The lane's width at its start and at its end.
    widths: [f64; 2],
    strips: Sides<Vec<Strip>>,
    speed_limit: f64,
    is_closed: bool,
    has_light: bool,
    has_crosswalk: bool,
    has_stop_sign: bool,
    has_junction: bool,
}

/// A road under construction. Settings hold for the sections that are added after them. The
/// route's lanelets have the ids 1, 2, 3 and so on.
///
/// ```
/// use laneplan_sim::laneplan::path_core::Side;
/// use laneplan_sim::{Road, Strip};
///
/// let road = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]).straight(50.0).bend(20.0, 1.0);
/// assert_eq!((road.length(), road.map()?.lanelets().len()), (70.0, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Road {
    sections: Vec<Section>,
    /// The settings and the start of the section to come.
    next: Section,
    spacing: f64,
    /// The rise in a metre.
    grade: f64,
}

impl Road {
    /// One lane of this width with a limit of 30 km/h, starting at the origin along the x axis.
    pub fn new(width: f64) -> Self {
        Self::starting_at(Pose::default(), width)
    }

    /// As [`Road::new`], starting at `pose`.
    pub fn starting_at(pose: Pose, width: f64) -> Self {
        let next = Section {
            start: PathPoint::new(pose.position(), pose.direction(), 0.0, 0.0),
            length: 0.0,
            widths: [width; 2],
            strips: Sides::default(),
            speed_limit: 30.0 / 3.6,
            is_closed: false,
            has_light: false,
            has_crosswalk: false,
            has_stop_sign: false,
            has_junction: false,
        };
        Self { sections: Vec::new(), next, spacing: 1.0, grade: 0.0 }
    }

    /// Sets what lies on `side`, from the lane outwards.
    #[must_use]
    pub fn beside(mut self, side: Side, strips: &[Strip]) -> Self {
        self.next.strips[side] = strips.to_vec();
        self
    }

    /// Sets the speed limit, in m/s.
    #[must_use]
    pub fn speed_limit(mut self, speed: f64) -> Self {
        self.next.speed_limit = speed;
        self
    }

    /// Sets the metres between the nodes of the whole map. Tight bends get more.
    #[must_use]
    pub fn spacing(mut self, spacing: f64) -> Self {
        self.spacing = spacing.max(0.01);
        self
    }

    /// Makes the whole road rise by `grade` in each metre, so that it is a bridge where it crosses itself.
    #[must_use]
    pub fn climbing(mut self, grade: f64) -> Self {
        self.grade = grade;
        self
    }

    /// Makes the next section taper to this width.
    #[must_use]
    pub fn taper_to(mut self, width: f64) -> Self {
        self.next.widths[1] = width;
        self
    }

    /// Tags the next section's lanelet `no_drivable_lane`.
    #[must_use]
    pub fn closed(mut self) -> Self {
        self.next.is_closed = true;
        self
    }

    /// Puts a traffic light at the end of the next section.
    #[must_use]
    pub fn traffic_light(mut self) -> Self {
        self.next.has_light = true;
        self
    }

    /// Puts a stop sign at the end of the next section.
    #[must_use]
    pub fn stop_sign(mut self) -> Self {
        self.next.has_stop_sign = true;
        self
    }

    /// Lets a two-way street cross the middle of the next section, with no priority for either.
    #[must_use]
    pub fn junction(mut self) -> Self {
        self.next.has_junction = true;
        self
    }

    /// Puts a crosswalk on the first four metres of the next section.
    #[must_use]
    pub fn crosswalk(mut self) -> Self {
        self.next.has_crosswalk = true;
        self
    }

    /// Adds a straight section.
    #[must_use]
    pub fn straight(self, length: f64) -> Self {
        self.section(length, 0.0)
    }

    /// Adds a bend through `angle` radians, positive to the left.
    #[must_use]
    pub fn bend(self, radius: f64, angle: f64) -> Self {
        self.section(radius * angle.abs(), angle.signum() / radius)
    }

    /// The length of the lane's middle.
    pub fn length(&self) -> f64 {
        self.next.start.station
    }

    /// The ids of the route's lanelets.
    pub fn lanelets(&self) -> Vec<Id> {
        (1..).take(self.sections.len()).collect()
    }

    /// The pose `offset` to the left of the lane's middle, `station` metres along it.
    pub fn pose(&self, station: f64, offset: f64) -> Pose {
        let index = self
            .sections
            .partition_point(|section| section.start.station <= station)
            .saturating_sub(1);
        let section = self.sections.get(index).unwrap_or(&self.next);
        let point = section.at(station - section.start.station);
        Pose::new(point.beside(offset).x, point.beside(offset).y, point.pose().yaw)
    }

    /// The road as the text of a Lanelet2 OSM file.
    pub fn to_osm(&self) -> String {
        osm::write(self)
    }

    /// The map that [`Road::to_osm`] reads as.
    ///
    /// # Errors
    /// If the road is past a limit of the map reader.
    pub fn map(&self) -> Result<Map, Error> {
        Ok(laneplan::lanelet_osm::read(self.to_osm().as_bytes(), None)?.map)
    }

    fn section(mut self, length: f64, curvature: f64) -> Self {
        let mut section = Section { length, ..self.next.clone() };
        section.start.curvature = curvature;
        let start = section.at(length);
        let widths = [section.widths[1]; 2];
        self.next = Section {
            start,
            widths,
            is_closed: false,
            has_light: false,
            has_crosswalk: false,
            has_stop_sign: false,
            has_junction: false,
            ..self.next
        };
        self.sections.push(section);
        self
    }
}

impl Section {
    /// How far the road reaches to `side` of the lane's middle, at the section's start.
    fn reach(&self, side: Side) -> f64 {
        self.strips[side].iter().fold(self.widths[0] / 2.0, |sum, strip| sum + strip.width())
    }

    fn at(&self, distance: f64) -> PathPoint {
        // A path point advances by up to a radian at a time.
        let pieces = (distance * self.start.curvature).abs().ceil().clamp(1.0, 1000.0);
        (0..pieces as usize).fold(self.start, |point, _| point.advanced(distance / pieces))
    }
}
