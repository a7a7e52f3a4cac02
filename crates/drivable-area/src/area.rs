//! The area along one route, and its bounds for one cycle.

use std::ops::Range;
use std::sync::Arc;

use lanelet_core::{Map, Route};
use path_core::check::{Validate, check_range};
use path_core::{BoundPoint, Bounds, MAX_COORDINATE, Misuse, Path, Side, Sides, Vehicle};

use crate::roadside::Roadside;
use crate::splice::{slice, splice};
use crate::{DrivableLanes, Edge, Expansion, Params};

/// How far the chords of a clip or an opening may be from its true line, in metres.
const SAG: f64 = 0.02;
/// A clip leaves at least this much of the area, in metres, so that the bounds never cross.
const LEAST_WIDTH: f64 = 0.1;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter or a range of stations is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The route is from another map, which has this lanelet.
    #[error("the route's lanelet {0} is not in the map")]
    ForeignRoute(lanelet_core::Id),
    /// The vehicle is this many metres from the reference line and off the road, or faces the wrong way.
    #[error("the vehicle is off its route: it is {0:.1} m from it, or faces the wrong way")]
    OffRoute(f64),
}

/// A stretch along which one side of the area takes in the usable road.
///
/// [`DrivableArea::bounds`] has an example.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Opening {
    /// The side that opens.
    pub side: Side,
    /// Where.
    pub stations: Range<f64>,
    /// How far out from the reference line it needs to go, in metres. Where the usable road is that
    /// wide all along, the bound goes no further.
    pub reach: f64,
    /// Whether it takes in what is paved, out to [`Edge::Passable`], and not only the usable road.
    pub is_paved: bool,
}

impl Opening {
    /// An opening to the whole usable road.
    pub const fn new(side: Side, stations: Range<f64>) -> Self {
        Self { side, stations, reach: f64::INFINITY, is_paved: false }
    }

    /// The same, going no further than needed.
    #[must_use]
    pub const fn with_reach(mut self, reach: f64) -> Self {
        self.reach = reach;
        self
    }
}

/// A stretch along which one bound comes in, to leave out an obstacle.
///
/// [`DrivableArea::bounds`] has an example.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// The bound that comes in.
    pub side: Side,
    /// Where.
    pub stations: Range<f64>,
    /// How far: to this offset from the reference line, positive to the left.
    pub offset: f64,
}

impl Clip {
    /// A clip from its parts.
    pub const fn new(side: Side, stations: Range<f64>, offset: f64) -> Self {
        Self { side, stations, offset }
    }
}

/// The road along a route, worked out once. Cloning it is cheap.
///
/// ```
/// # use drivable_area::lanelet_core::{Lanelet, LineString, Map, Route};
/// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
/// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
/// use drivable_area::path_core::Side;
/// use drivable_area::{DrivableArea, Edge, Expansion};
///
/// // On a road with two lanes of 3.5 m, keep to the route's own.
/// let mut expansion = Expansion::default();
/// expansion.use_adjacent_lane = false;
/// let area = DrivableArea::checked(&map, &route, &Default::default(), &expansion)?;
/// assert!((area.distance_to(Edge::Usable, Side::Left, 0.0..250.0) - 1.75).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct DrivableArea {
    route: Route,
    sides: Arc<Sides<Roadside>>,
    reach: f64,
    params: Params,
    expansion: Expansion,
    misuse: Option<Misuse>,
}

impl DrivableArea {
    /// Surveys the road on both sides of `route`, which has no lane change: one of [`Route::legs`].
    ///
    /// # Errors
    /// If a parameter is out of range, or the route is from another map or has a lane change.
    pub fn checked(
        map: &Map,
        route: &Route,
        params: &Params,
        expansion: &Expansion,
    ) -> Result<Self, Error> {
        let area = Self::new(map, route, params, expansion)?;
        area.misuse.map_or(Ok(area), |misuse| Err(Error::Input(misuse.into())))
    }

    /// As [`DrivableArea::checked`], but a wrong route whose ids are in the map shows only in [`DrivableArea::misuse`].
    ///
    /// # Errors
    /// If a parameter is out of range, or the map lacks a lanelet of the route.
    pub fn new(
        map: &Map,
        route: &Route,
        params: &Params,
        expansion: &Expansion,
    ) -> Result<Self, Error> {
        params.check()?;
        if let Some(id) = route.missing_from(map) {
            return Err(Error::ForeignRoute(id));
        }
        let offsets = Sides {
            left: params.drivable_area_left_bound_offset,
            right: params.drivable_area_right_bound_offset,
        };
        let sides =
            Sides::from_fn(|side| Roadside::new(map, route, side, offsets[side], expansion));
        let paved =
            Side::BOTH.iter().flat_map(|&side| &sides[side].edges[Edge::Paved as usize].distances);
        let reach = paved.copied().fold(0.0, f64::max);
        let misuse = if route.legs().len() > 1 {
            Some(Misuse::RouteChangesLane)
        } else {
            (!route.lies_on(map)).then_some(Misuse::OtherMap)
        };
        Ok(Self {
            route: route.clone(),
            sides: sides.into(),
            reach,
            params: params.clone(),
            expansion: expansion.clone(),
            misuse,
        })
    }

    /// What is wrong with the route that it was made for.
    pub fn misuse(&self) -> Option<Misuse> {
        self.misuse
    }

    /// What its openings take in.
    pub fn expansion(&self) -> &Expansion {
        &self.expansion
    }

    /// The furthest that anything paved gets from the reference line, in metres.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// Its parameters.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The route that it lies along.
    #[inline]
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// The usable lanes at each step of the route.
    pub fn lanes(&self) -> impl Iterator<Item = DrivableLanes> {
        (0..self.route.steps().len())
            .map(|i| DrivableLanes::new(&Sides::from_fn(|side| self.sides[side].lanes[i].clone())))
    }

    /// The least distance, within `stations`, from the reference line out to an edge of the road.
    #[inline]
    pub fn distance_to(&self, edge: Edge, side: Side, stations: Range<f64>) -> f64 {
        self.sides[side].edges[edge as usize].least(stations)
    }

    /// The bounds within `stations`, or as far as the route's lanelets go.
    ///
    /// ```
    /// # use drivable_area::lanelet_core::{Lanelet, LineString, Map, Route};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let area = drivable_area::DrivableArea::checked(&map, &route, &Default::default(), &Default::default())?;
    /// use drivable_area::path_core::Side;
    /// use drivable_area::{Clip, Opening};
    ///
    /// // Round a parked car: out to 3 m on the left, and in to 0.3 m left of the middle on the right.
    /// let opening = Opening::new(Side::Left, 30.0..70.0).with_reach(3.0);
    /// let bounds = area.bounds(0.0..100.0, &[opening], &[Clip::new(Side::Right, 45.0..55.0, 0.3)])?;
    /// let leftmost = |side| bounds.side(side).iter().map(|point| point.position.y).fold(f64::MIN, f64::max);
    /// assert!((leftmost(Side::Left) - 3.0).abs() < 0.01 && (leftmost(Side::Right) - 0.3).abs() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a stretch ends before it starts, or a number is not finite.
    pub fn bounds(
        &self,
        stations: Range<f64>,
        openings: &[Opening],
        clips: &[Clip],
    ) -> Result<Bounds, Error> {
        let ranges = openings
            .iter()
            .map(|opening| &opening.stations)
            .chain(clips.iter().map(|clip| &clip.stations));
        for range in ranges.chain([&stations]) {
            check_range("start station", range.start, -MAX_COORDINATE..=MAX_COORDINATE)?;
            check_range("end station", range.end, range.start..=MAX_COORDINATE)?;
        }
        for clip in clips {
            check_range("offset", clip.offset, -MAX_COORDINATE..=MAX_COORDINATE)?;
        }
        for opening in openings {
            check_range("reach", opening.reach, 0.0..=f64::INFINITY)?;
        }
        let line = self.route.reference_line();
        let window = stations.start.max(line.start())..stations.end.min(line.end());
        let cuts = Sides::from_fn(|side| cuts(clips, side, &window));
        let bounds = Sides::from_fn(|side| {
            let mut bound = slice(&self.sides[side].own, stations.clone());
            let mut opened: Vec<&Opening> =
                openings.iter().filter(|opening| opening.side == side).collect();
            opened.sort_by(|a, b| a.reach.total_cmp(&b.reach));
            for opening in opened {
                self.open(
                    &mut bound,
                    opening,
                    opening.stations.start.max(stations.start)
                        ..opening.stations.end.min(stations.end),
                );
            }
            for cut in &cuts[side] {
                self.clip(&mut bound, side, cut, openings, &cuts[side.opposite()]);
            }
            bound.dedup_by(|next, kept| {
                next.position == kept.position && next.station == kept.station
            });
            bound.resize(bound.len().max(2), bound[0]);
            bound
        });
        Ok(Bounds::from_bound_points(bounds.left, bounds.right)?)
    }

    /// The bounds that a vehicle can reach along `path`, with room for a bend. The path has to have
    /// the route's stations, as one has that is cut or shifted from its reference line;
    /// [`Misuse::of_bounds`] tells if it has not, and so does MPT's output.
    ///
    /// ```
    /// # use drivable_area::lanelet_core::{Lanelet, LineString, Map, Route};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let area = drivable_area::DrivableArea::checked(&map, &route, &Default::default(), &Default::default())?;
    /// use drivable_area::path_core::{Side, Vehicle};
    ///
    /// let car = Vehicle::default();
    /// let path = area.route().reference_line().ahead_of(40.0, 100.0)?;
    /// let bounds = area.bounds_along(&path, &car, &[], &[])?;
    /// let room = bounds.clearance(&car, Side::Right, &path.at(60.0))?;
    /// assert!((room - (1.75 - car.width() / 2.0)).abs() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`DrivableArea::bounds`].
    pub fn bounds_along(
        &self,
        path: &Path,
        vehicle: &Vehicle,
        openings: &[Opening],
        clips: &[Clip],
    ) -> Result<Bounds, Error> {
        let spare = 2.0 * (vehicle.length() + vehicle.width());
        self.bounds(path.start() - spare..path.end() + spare, openings, clips)
    }

    /// Brings `bound` in along `cut`, but never across the other bound with its `opposite` cuts.
    fn clip(
        &self,
        bound: &mut Vec<BoundPoint>,
        side: Side,
        cut: &Cut,
        openings: &[Opening],
        opposite: &[Cut],
    ) {
        let range = cut.stations.clone();
        let overlaps = |other: &Range<f64>| other.start <= range.end && other.end >= range.start;
        let across = opposite.iter().filter(|other| overlaps(&other.stations));
        let across = across.map(|other| other.distance).fold(f64::INFINITY, f64::min);
        let is_open =
            openings.iter().any(|opening| opening.side == side && overlaps(&opening.stations));
        let edge =
            self.distance_to(if is_open { Edge::Usable } else { Edge::Lane }, side, range.clone());
        let far = self.distance_to(Edge::Lane, side.opposite(), range.clone());
        // Where the clips of both sides meet, each shrinks by half of their overlap.
        let overlap = (LEAST_WIDTH - cut.distance - across).max(0.0);
        let distance = (cut.distance + overlap / 2.0).max(LEAST_WIDTH - far);
        if distance < edge {
            let patch = self.parallel(side, distance, &range);
            splice(bound, range, patch);
        }
    }

    /// Takes `bound` out along `range`: to the opening's reach, or to the usable road's edge if that is nearer.
    fn open(&self, bound: &mut Vec<BoundPoint>, opening: &Opening, range: Range<f64>) {
        let side = opening.side;
        let roadside = &self.sides[opening.side];
        if range.is_empty() || opening.reach <= roadside.own_edge.least(range.clone()) {
            return;
        }
        let (edge, whole) = if opening.is_paved {
            (Edge::Passable, &roadside.passable)
        } else {
            (Edge::Usable, &roadside.open)
        };
        let is_short = opening.reach + SAG < self.distance_to(edge, side, range.clone());
        let patch = if is_short {
            self.parallel(side, opening.reach, &range)
        } else {
            slice(whole, range.clone())
        };
        splice(bound, range, patch);
    }

    /// The line `distance` out from the reference line.
    fn parallel(&self, side: Side, distance: f64, range: &Range<f64>) -> Vec<BoundPoint> {
        let line = self.route.reference_line();
        let length = range.end - range.start;
        let sharpest = line
            .stretch(range.clone())
            .iter()
            .fold(0.0, |most, point| point.curvature.abs().max(most));
        let pieces = (length * (sharpest * (1.0 + sharpest * distance.abs()) / (8.0 * SAG)).sqrt())
            .ceil()
            .clamp(1.0, 1.0 + 2.0 * length);
        let points = (0..=pieces as usize)
            .map(|i| line.at(range.start + length * i as f64 / pieces.floor()));
        points
            .map(|point| BoundPoint::new(point.beside(distance * side.sign()), point.station))
            .collect()
    }
}

/// Clips of one side that overlap, as one.
struct Cut {
    stations: Range<f64>,
    /// From the reference line out to the deepest of them.
    distance: f64,
}

/// Those of `side` within `window`, in order.
fn cuts(clips: &[Clip], side: Side, window: &Range<f64>) -> Vec<Cut> {
    let within = clips.iter().filter(|clip| clip.side == side).map(|clip| Cut {
        stations: clip.stations.start.max(window.start)..clip.stations.end.min(window.end),
        distance: clip.offset * side.sign(),
    });
    let mut cuts: Vec<Cut> = within.filter(|cut| !cut.stations.is_empty()).collect();
    cuts.sort_by(|a, b| a.stations.start.total_cmp(&b.stations.start));
    cuts.dedup_by(|next, kept| {
        let joins = next.stations.start <= kept.stations.end;
        if joins {
            kept.stations.end = kept.stations.end.max(next.stations.end);
            kept.distance = kept.distance.min(next.distance);
        }
        joins
    });
    cuts
}
