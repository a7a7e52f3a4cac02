//! Placing every object along the route, and deciding which are targets.

use drivable_area::Edge;
use path_core::internal::PathIndex;
use path_core::{Object, Side};

use crate::landmarks::Landmarks;
use crate::leader::Leader;
use crate::scene::{Obstacle, Scene};
use crate::tracks::{Track, Tracks};
use crate::{Assessment, Envelope, Verdict};

/// Metres beyond the last possible target in which objects are placed, since they may stand on its return.
const RETURN_REACH: f64 = 150.0;
/// Metres behind the vehicle's own reach in which objects are placed.
const BEHIND_REACH: f64 = 20.0;

pub(crate) struct Survey<'a> {
    pub scene: Scene<'a>,
    pub landmarks: &'a Landmarks,
    /// No object further than this from the reference line matters.
    pub reach: f64,
    pub time: f64,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// The standing objects, in order of station. A target's verdict is [`Verdict::DoesNotFit`]
    /// until a later step knows better.
    pub obstacles: Vec<Obstacle>,
    /// One for each track.
    pub assessments: Vec<Assessment>,
    /// The nearest.
    pub leader: Option<Leader>,
}

impl Survey<'_> {
    pub(crate) fn run(&self, tracks: &mut Tracks) -> Findings {
        let (Scene { params, station, .. }, mut found) = (self.scene, Findings::default());
        if tracks.0.is_empty() {
            return found;
        }
        let filtering = &params.target_filtering;
        let from = station - filtering.object_check_backward_distance - BEHIND_REACH;
        let index = PathIndex::new(
            self.scene.line(),
            from..station + filtering.object_check_forward_distance + RETURN_REACH,
        );
        for track in &mut tracks.0 {
            let verdict =
                if params.enabled { Verdict::OutsideDetectionArea } else { Verdict::Disabled };
            let mut assessment = Assessment { id: track.object.id, verdict, envelope: None };
            track.forget_before(from);
            if params.enabled {
                index.passes(
                    track.object.pose.position(),
                    self.reach + track.object.radius(),
                    |place| {
                        let (verdict, obstacle) =
                            self.place(track, place.station, &mut found.leader);
                        if matches!(
                            assessment.verdict,
                            Verdict::OutsideDetectionArea | Verdict::Behind
                        ) && (verdict != Verdict::OutsideDetectionArea
                            || assessment.envelope.is_none())
                        {
                            (assessment.verdict, assessment.envelope) =
                                (verdict, obstacle.as_ref().map(|o| o.envelope.clone()));
                        }
                        found.obstacles.extend(obstacle);
                    },
                );
            }
            found.assessments.push(assessment);
        }
        found.obstacles.sort_by(|a, b| a.hold.start.total_cmp(&b.hold.start).then(a.id.cmp(&b.id)));
        found
    }

    fn place(
        &self,
        track: &mut Track,
        near: f64,
        leader: &mut Option<Leader>,
    ) -> (Verdict, Option<Obstacle>) {
        let Scene { params, vehicle, station, .. } = self.scene;
        let class = params.target_object.of(track.object.class);
        let footprint = Envelope::of(&track.object.outline(), self.scene.line(), near);
        if track.is_moving {
            let this = self.scene.leader(
                &footprint,
                track.object.velocity.dot(&self.scene.line().at(near).direction),
            );
            *leader = this.into_iter().chain(*leader).min_by(|a, b| a.stop.total_cmp(&b.stop));
            return (self.exclusion(&track.object, &footprint).unwrap_or(Verdict::Moving), None);
        }
        let margin = params.target_object.envelope_margin(class, (near - station).abs());
        let envelope = track.envelope(&footprint, margin, self.time);
        let buffer = class.safety_buffer_longitudinal
            + params.avoidance.longitudinal.longitudinal_collision_safety_buffer;
        let mut obstacle = Obstacle {
            id: track.object.id,
            class: track.object.class,
            side: Side::of(envelope.offset()),
            verdict: Verdict::DoesNotFit,
            is_candidate: false,
            hard: class.safety_buffer_lateral,
            hold: envelope.stations.start - vehicle.front() - buffer
                ..envelope.stations.end + vehicle.rear() + buffer,
            pass: None,
            envelope,
        };
        // The rules read the envelope, which holds still, not the detection, which does not.
        let steady = obstacle.envelope.grown(-class.envelope_buffer_margin);
        let excluded = self
            .exclusion(&track.object, &steady)
            .or_else(|| self.out_of_range(&obstacle.envelope));
        let spared = || self.needless(&obstacle).or_else(|| self.waiting(&track.object, &steady));
        let spared =
            if matches!(excluded, None | Some(Verdict::TooFar)) { spared() } else { excluded };
        (obstacle.verdict, obstacle.is_candidate) =
            (excluded.or(spared).unwrap_or(obstacle.verdict), spared.is_none());
        (obstacle.verdict, Some(obstacle))
    }

    /// The rules that hold for any object.
    fn exclusion(&self, object: &Object, footprint: &Envelope) -> Option<Verdict> {
        let Scene { params, area, .. } = self.scene;
        let side = Side::of(footprint.offset());
        let expansion = if side == Side::Left {
            params.detection_area_left_expand_dist
        } else {
            params.detection_area_right_expand_dist
        };
        let here = footprint.station();
        if footprint.inner(side) > area.distance_to(Edge::Lane, side, here..here) + expansion {
            return Some(Verdict::OutsideDetectionArea);
        }
        (!params.target_object.of(object.class).is_target).then_some(Verdict::NotTargetClass)
    }

    fn out_of_range(&self, envelope: &Envelope) -> Option<Verdict> {
        let (filtering, station) = (&self.scene.params.target_filtering, self.scene.station);
        let is_behind = envelope.stations.end < station - filtering.object_check_backward_distance;
        let is_too_far =
            envelope.stations.start > station + filtering.object_check_forward_distance;
        is_behind.then_some(Verdict::Behind).or(is_too_far.then_some(Verdict::TooFar))
    }

    /// The rules on where a standing object is.
    fn needless(&self, obstacle: &Obstacle) -> Option<Verdict> {
        let Scene { params, area, .. } = self.scene;
        if obstacle.envelope.station()
            > area.route().goal() - params.target_filtering.object_check_goal_distance
        {
            return Some(Verdict::NearGoal);
        }
        match self.scene.shifts(obstacle).1 {
            ..=0.0 => Some(Verdict::NoShiftNeeded),
            full if full < params.avoidance.lateral.lateral_execution_threshold => {
                Some(Verdict::BelowExecutionThreshold)
            }
            _ => None,
        }
    }

    /// The rules that tell a vehicle that waits from one that is parked.
    fn waiting(&self, object: &Object, footprint: &Envelope) -> Option<Verdict> {
        let (filtering, here) = (&self.scene.params.target_filtering, footprint.station());
        if !object.class.is_vehicle() {
            return None;
        }
        let by_crosswalk = here - filtering.object_ignore_section_crosswalk_behind_distance
            ..here + filtering.object_ignore_section_crosswalk_in_front_distance;
        let edge = |edge: Edge, side: Side| self.scene.area.distance_to(edge, side, here..here);
        let (left, right) = (edge(Edge::Lane, Side::Left), edge(Edge::Lane, Side::Right));
        let (middle, offset) = ((left - right) / 2.0, footprint.offset() - (left - right) / 2.0);
        let side = Side::of(offset);
        let (lanes, shoulder) = (edge(Edge::SameDirection, side), edge(Edge::Shoulder, side));
        let kerb = if shoulder - lanes >= filtering.object_check_min_road_shoulder_width {
            shoulder
        } else {
            lanes
        };
        let is_in_lane = offset.abs() <= left.midpoint(right);
        if self.landmarks.has_stop_line(
            here..here + filtering.object_ignore_section_traffic_light_in_front_distance,
        ) {
            Some(Verdict::NearTrafficLight)
        } else if self.landmarks.has_crosswalk(by_crosswalk) {
            Some(Verdict::NearCrosswalk)
        } else if offset.abs() < filtering.threshold_distance_object_is_on_center {
            Some(Verdict::OnCentreline)
        } else {
            let ratio = parked_ratio(offset.abs(), kerb - side.sign() * middle, object.width);
            (is_in_lane && ratio < filtering.object_check_shiftable_ratio)
                .then_some(Verdict::NotParked)
        }
    }
}

/// How far an object is on its way from the lane's middle to the kerb: infinite if it fills the way.
fn parked_ratio(offset: f64, to_kerb: f64, width: f64) -> f64 {
    if to_kerb > width / 2.0 { offset / (to_kerb - width / 2.0) } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_parked_ratio() {
        approx::assert_abs_diff_eq!(parked_ratio(0.7, 1.75, 1.8), 0.8235, epsilon = 1e-3);
        assert_eq!(parked_ratio(0.1, 1.2, 2.5), f64::INFINITY);
    }
}
