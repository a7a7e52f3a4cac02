//! A trajectory from another planner, which gives only times, poses and speeds.

use crate::{Error, Gear, Path, PathPoint, Point, Pose, Trajectory, TrajectoryPoint};

/// Over fewer metres than this, a change of heading says nothing of the curvature.
const SHORTEST_CHORD: f64 = 0.01;

impl Trajectory {
    /// The trajectory through `samples` of time, pose and speed, for a vehicle that is now at `pose`.
    /// Stations start at zero. Curvature and acceleration are those between each sample's neighbours.
    ///
    /// ```
    /// use path_core::{Gear, Pose, Trajectory};
    ///
    /// let samples = [0.0, 1.0, 2.0].map(|time| (time, Pose::new(time * time, 0.0, 0.0), 2.0 * time));
    /// let trajectory = Trajectory::from_samples(&samples, Gear::Forward, Pose::new(0.0, 0.0, 0.0));
    /// assert_eq!((trajectory.points[1].acceleration, trajectory.points[2].distance), (2.0, 4.0));
    /// ```
    pub fn from_samples(samples: &[(f64, Pose, f64)], gear: Gear, pose: Pose) -> Self {
        let mut points: Vec<TrajectoryPoint> = Vec::with_capacity(samples.len());
        for &(time, place, speed) in samples {
            let position = place.position();
            let station =
                points.last().map_or(0.0, |last| last.station + (position - last.position).norm());
            let place = PathPoint::new(position, place.direction(), 0.0, station);
            let point = TrajectoryPoint::new(&place, speed);
            points.push(TrajectoryPoint { time, distance: station, ..point });
        }
        for index in 0..points.len() {
            let before = points[index.saturating_sub(1)];
            let after = points[(index + 1).min(points.len() - 1)];
            let length = after.station - before.station;
            if length >= SHORTEST_CHORD {
                let turn = before
                    .direction
                    .perp(&after.direction)
                    .atan2(before.direction.dot(&after.direction));
                points[index].curvature = gear.sign() * turn / length;
            }
            if after.time > before.time {
                points[index].acceleration =
                    (after.speed - before.speed) / (after.time - before.time);
            }
        }
        let mut trajectory = Self { points, stop: None, gear };
        let behind = trajectory.project(pose).map_or(0.0, |(foot, _)| foot.distance);
        for point in &mut trajectory.points {
            point.distance -= behind;
        }
        trajectory
    }

    /// The line that it drives along, with its own stations and no stop, for [`Bounds`](crate::Bounds).
    /// It runs on for `beyond` metres, so that a standing vehicle has one too.
    ///
    /// # Errors
    /// If it has no point, or one that is not finite.
    pub fn line(&self, beyond: f64) -> Result<Path, Error> {
        let sign = self.gear.sign();
        let mut places: Vec<PathPoint> = Vec::with_capacity(self.points.len() + 1);
        for point in &self.points {
            if places.last().is_none_or(|last| point.station > last.station) {
                let direction = point.direction * sign;
                let curvature = point.curvature * sign;
                places.push(PathPoint::new(point.position, direction, curvature, point.station));
            }
        }
        if let Some(&last) = places.last() {
            let position: Point = last.position + last.direction * beyond;
            places.push(PathPoint::new(position, last.direction, 0.0, last.station + beyond));
        }
        Path::from_path_points(places)
    }
}
