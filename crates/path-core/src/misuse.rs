//! Calls that are well formed, but whose parts do not belong together.

use crate::{Bounds, Path, Pose, Side};

/// A pose may be this many metres along the path from its station, and this many beside it.
const ALONG: f64 = 5.0;
const BESIDE: f64 = 25.0;
/// A bound's ends may be this many metres short of what it is asked to cover.
const SHORT: f64 = 1.0;

/// A way in which a stage has been called wrongly. Its result is then not to be driven.
///
/// ```
/// use path_core::{Misuse, Path, Point, Pose};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(100.0, 0.0)])?;
/// let pose = Pose::new(60.0, 0.0, 0.0);
/// assert_eq!(Misuse::of_station(&path, pose, 60.0), None);
/// assert!(matches!(Misuse::of_station(&path, pose, 10.0), Some(Misuse::WrongStation { .. })));
/// # Ok::<(), path_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Misuse {
    /// The station is not that of the pose.
    #[error("the station is {distance:.1} m from the pose")]
    #[non_exhaustive]
    WrongStation {
        /// From the place at that station to the pose, in metres.
        distance: f64,
    },
    /// The vehicle faces against the path.
    #[error("the vehicle faces against the path")]
    WrongWay,
    /// The route has a lane change, and the stage plans along one of its legs.
    #[error("the route has a lane change: give the stage one of its legs")]
    RouteChangesLane,
    /// The route was made on a map whose lanelets have the same ids, but lie elsewhere.
    #[error("the route was made on another map")]
    OtherMap,
    /// The drivable area lies along another route than the stage's.
    #[error("the drivable area is that of another route")]
    OtherRoute,
    /// The drivable area was surveyed with another expansion than the stage's parameters ask for.
    #[error("the drivable area takes in other lanes than the parameters ask for")]
    OtherExpansion,
    /// Both detections and tracks are given, and the detections are ignored.
    #[error("both objects and tracks are given, and the objects are ignored")]
    ObjectsAndTracks,
    /// The left bound is to the right of the right one.
    #[error("the left and the right bound are swapped")]
    BoundsSwapped,
    /// The bounds do not reach this far, or their stations are those of another path. Nothing keeps the body in there.
    #[error("at station {station:.1} no bound lies beside the path")]
    #[non_exhaustive]
    Unbounded {
        /// Where.
        station: f64,
    },
    /// The path has a corner that is too sharp to be smoothed in small moves.
    #[error("at station {station:.1} the path is too rough: fit it to its waypoints first")]
    #[non_exhaustive]
    RoughPath {
        /// Where.
        station: f64,
    },
}

impl Misuse {
    /// What is wrong with taking `pose` to be at `station` of `path`: over 5 m along it, or 25 m beside it.
    pub fn of_station(path: &Path, pose: Pose, station: f64) -> Option<Self> {
        let place = path.at(station);
        let away = pose.position() - place.position;
        if away.dot(&place.direction).abs() > ALONG || away.dot(&place.normal()).abs() > BESIDE {
            return Some(Self::WrongStation { distance: away.norm() });
        }
        (place.direction.dot(&pose.direction()) < 0.0).then_some(Self::WrongWay)
    }

    /// What is wrong with `bounds` as those of `path`, at `station`.
    pub fn of_bounds(path: &Path, bounds: &Bounds, station: f64) -> Option<Self> {
        let place = path.at(station);
        let offset = |side: Side| {
            let bound = bounds.side(side);
            let next =
                bound.partition_point(|point| point.station < station).clamp(1, bound.len() - 1);
            let from = bound[next - 1];
            let to = bound[next];
            let share = (station - from.station) / (to.station - from.station).max(f64::EPSILON);
            let away = from.position.lerp(&to.position, share.clamp(0.0, 1.0)) - place.position;
            let is_covered = (from.station - SHORT..=to.station + SHORT).contains(&station);
            let beside = away.dot(&place.normal());
            // The further out a bound is, the less sure is the station of its points.
            (is_covered && away.dot(&place.direction).abs() <= ALONG + beside.abs())
                .then_some(beside)
        };
        match (offset(Side::Left), offset(Side::Right)) {
            (Some(left), Some(right)) => (left < right).then_some(Self::BoundsSwapped),
            _ => Some(Self::Unbounded { station }),
        }
    }

    /// That of a path with too sharp a corner at `station`.
    pub const fn rough_path(station: f64) -> Self {
        Self::RoughPath { station }
    }
}
