//! One leg of a way, as a path in the direction of travel.

use path_core::{Error, Gear, LimitReason, Path, PathPoint, Pose, Rectangle, SpeedLimit, Vehicle};

/// Metres between its points, and by which it goes on beyond both ends.
pub(crate) const SPACING: f64 = 0.1;
const OVERRUN: f64 = 1.0;
/// Where the curvature jumps, the wheels turn over this many metres, which costs a centimetre or two.
const TURNING_LENGTH: f64 = 0.6;
/// The least speed for that, in m/s.
const CRAWL: f64 = 0.25;
/// The seconds that setting off and stopping add to a leg.
const STARTING_TIME: f64 = 4.0;

/// Its stations are the metres from its start. In reverse, its points face the tail.
#[derive(Debug, Clone)]
pub(crate) struct Track {
    pub gear: Gear,
    pub path: Path,
    pub length: f64,
    /// Whether it only takes the vehicle to where a search can start.
    pub is_clearing: bool,
}

impl Track {
    /// `points` have the pose, the curvature from there on and the station, as the vehicle has them.
    pub(crate) fn new(
        gear: Gear,
        points: impl IntoIterator<Item = (Pose, f64, f64)>,
    ) -> Result<Self, Error> {
        let sign = gear.sign();
        let point = |(pose, curvature, station): (Pose, f64, f64)| {
            PathPoint::new(pose.position(), pose.direction() * sign, curvature * sign, station)
        };
        let mut points: Vec<PathPoint> = points.into_iter().map(point).collect();
        points.dedup_by(|next, kept| next.station - kept.station < SPACING / 100.0);
        let Some(&first) = points.first() else { return Err(Error::TooFewPoints(0)) };
        let last = points[points.len() - 1];
        let steps = || (1..=(OVERRUN / SPACING) as u32).map(|step| SPACING * f64::from(step));
        points.splice(..0, steps().rev().map(|metres| first.advanced(-metres)));
        points.extend(steps().map(|metres| last.advanced(metres)));
        Ok(Self {
            gear,
            path: Path::from_path_points(with_ramps(&points))?,
            length: last.station,
            is_clearing: false,
        })
    }

    /// One to stand or to brake on, at `pose` with the wheels at `curvature`.
    pub(crate) fn at(gear: Gear, pose: Pose, curvature: f64) -> Result<Self, Error> {
        Self::new(gear, [(pose, curvature, 0.0)])
    }

    /// Limits it to `speed`, and to less where the wheels have to turn at `steering_rate`.
    pub(crate) fn limit(
        &mut self,
        speed: f64,
        steering_rate: f64,
        vehicle: &Vehicle,
    ) -> Result<(), Error> {
        let mut limits = vec![SpeedLimit::new(self.path.start()..self.path.end(), speed)];
        for pair in self.path.points().windows(2) {
            let [from, to] =
                [pair[0], pair[1]].map(|point| (point.curvature * vehicle.wheel_base).atan());
            let most = (steering_rate * (pair[1].station - pair[0].station) / (to - from).abs())
                .max(CRAWL);
            match limits.last_mut() {
                _ if most >= speed => {}
                Some(last) if last.stations.end == pair[0].station => {
                    last.stations.end = pair[1].station;
                    last.speed = last.speed.min(most);
                }
                _ => limits.push(SpeedLimit::new(pair[0].station..pair[1].station, most)),
            }
        }
        for limit in limits {
            self.path.add_limit(limit.because(LimitReason::Shunt))?;
        }
        Ok(())
    }

    /// About the seconds from `station` to its end. Slowing down and speeding up again doubles the time of each slow stretch.
    pub(crate) fn duration_from(&self, station: f64) -> f64 {
        let seconds = |limit: &SpeedLimit| {
            (limit.stations.end.min(self.length) - limit.stations.start.max(station)).max(0.0)
                / limit.speed
        };
        let Some((whole, slow)) = self.path.limits().split_first() else { return 0.0 };
        seconds(whole) + 2.0 * slow.iter().map(seconds).sum::<f64>() + STARTING_TIME
    }

    /// The vehicle's pose at `station`.
    pub(crate) fn pose_at(&self, station: f64) -> Pose {
        let point = self.path.at(station);
        let nose = point.direction * self.gear.sign();
        Pose::new(point.position.x, point.position.y, nose.y.atan2(nose.x))
    }

    /// The curvature that the wheels are set to at `station`.
    pub(crate) fn steering_at(&self, station: f64) -> f64 {
        self.path.at(station).curvature * self.gear.sign()
    }

    pub(crate) fn body_at(&self, station: f64, vehicle: &Vehicle) -> Rectangle {
        let point = self.path.at(station);
        vehicle.footprint(point.position, point.direction * self.gear.sign())
    }

    /// The stations from `from` to its end, at most `spacing` apart.
    pub(crate) fn stations(&self, from: f64, spacing: f64) -> impl Iterator<Item = f64> + use<> {
        let rest = (self.length - from).max(0.0);
        let steps = (rest / spacing).ceil().max(1.0);
        (0..=steps as u32).map(move |step| from + rest * f64::from(step) / steps)
    }
}

/// The same points, each with the mean curvature over the turning length around it.
fn with_ramps(points: &[PathPoint]) -> Vec<PathPoint> {
    let ramped = |point: &PathPoint| {
        let from = point.station - TURNING_LENGTH / 2.0;
        let to = point.station + TURNING_LENGTH / 2.0;
        let first = points.partition_point(|other| other.station <= from).saturating_sub(1);
        let mut turn = 0.0;
        let mut length = 0.0;
        for pair in points[first..].windows(2).take_while(|pair| pair[0].station < to) {
            let part = pair[1].station.min(to) - pair[0].station.max(from);
            turn += pair[0].curvature * part;
            length += part;
        }
        PathPoint::new(point.position, point.direction, turn / length, point.station)
    };
    points.iter().map(ramped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wheels_turn_around_a_jump_no_faster_than_they_can() {
        let vehicle = Vehicle::default();
        let point = |step: u32| {
            (
                Pose::new(-0.1 * f64::from(step), 0.0, 0.0),
                if step < 30 { 0.0 } else { 0.2 },
                0.1 * f64::from(step),
            )
        };
        let mut track = Track::new(Gear::Reverse, (0..=60).map(point)).unwrap();
        track.limit(1.4, 0.35, &vehicle).unwrap();
        let steering = [2.6, 3.0, 3.4].map(|station| (track.steering_at(station) * 1e3).round());
        assert_eq!((steering, track.pose_at(1.0).yaw.abs()), ([0.0, 100.0, 200.0], 0.0));
        let slow = &track.path.limits()[1];
        assert!(
            (slow.stations.start - 2.7).abs() < 0.11 && (slow.stations.end - 3.3).abs() < 0.11,
            "{slow:?}"
        );
        assert!(
            (slow.speed * (0.2 * vehicle.wheel_base).atan() / 0.6 - 0.35).abs() < 0.04,
            "{slow:?}"
        );
    }
}
