//! Placing every object along the route, and deciding which are targets.

use drivable_area::Edge;
use manoeuvre::{Commitment, Envelope, Kind, Obstacle, Role, Scene};
use path_core::{Object, PathIndex, Side, StopReason};
use tracking::Tracks;

use crate::output::Assessment;
use crate::params::Params;
use crate::targets::dynamic::DynamicTargets;
use crate::targets::envelopes::Envelopes;
use crate::targets::landmarks::Landmarks;
use crate::verdict::Verdict;

/// Metres beyond the last possible target in which objects are placed, since they may stand on its return.
const RETURN_REACH: f64 = 150.0;
/// Metres behind the vehicle's own reach in which objects are placed.
const BEHIND_REACH: f64 = 20.0;
/// An object this many metres beyond the road and the detection area is too far out to matter.
const VERGE: f64 = 3.0;
/// A vehicle within this many metres of the kerb may be parked.
const AT_KERB: f64 = 0.3;
/// It is, if it is this many metres further from its lane's other edge: one that fills a narrow
/// lane is near both.
const KERB_BIAS: f64 = 0.4;
/// Someone within this many metres along the road from a crosswalk is at it.
const AT_CROSSWALK: f64 = 2.0;
/// A vehicle queues if another, or a stop, is within this many metres ahead of it.
const QUEUE_GAP: f64 = 15.0;

pub(crate) struct Survey<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub landmarks: &'a Landmarks,
    pub commitment: &'a Commitment,
}

impl Survey<'_> {
    /// The obstacles in order of station, and an assessment for each track. A target's verdict is
    /// settled later.
    pub(crate) fn run(
        &self,
        tracks: &Tracks,
        envelopes: &mut Envelopes,
    ) -> (Vec<Obstacle>, Vec<Assessment>) {
        let Self { scene, params, .. } = self;
        let mut obstacles = Vec::new();
        let mut assessments = Vec::with_capacity(tracks.objects.len());
        envelopes.begin_cycle();
        if tracks.objects.is_empty() || !params.enabled {
            let disabled = |object: &Object| unplaced(object, Verdict::Disabled);
            return (obstacles, tracks.objects.iter().map(disabled).collect());
        }
        let filtering = &params.target_filtering;
        let stations = scene.station() - filtering.object_check_backward_distance - BEHIND_REACH
            ..scene.station() + filtering.object_check_forward_distance + RETURN_REACH;
        let index = PathIndex::new(scene.line(), stations);
        let reach = scene.area().reach()
            + VERGE
            + params.detection_area_left_expand_dist.max(params.detection_area_right_expand_dist);
        let mut dynamic = DynamicTargets::new(scene, params, self.commitment);
        for (object, status) in tracks.iter() {
            let mut assessment = unplaced(object, Verdict::OutsideDetectionArea);
            index.passes(object.pose.position(), reach + object.radius(), |place| {
                let outline = Envelope::around(object, scene.line(), place.station);
                let (verdict, obstacle) = if status.is_moving {
                    let excluded = self.exclusion(object, &outline);
                    if excluded.is_none() {
                        dynamic.consider(object, &outline);
                    }
                    (excluded.unwrap_or(Verdict::Moving), None)
                } else {
                    self.standing(object, outline, envelopes)
                };
                let is_next =
                    matches!(assessment.verdict, Verdict::OutsideDetectionArea | Verdict::Behind);
                if is_next
                    && (verdict != Verdict::OutsideDetectionArea || assessment.envelope.is_none())
                {
                    assessment.verdict = verdict;
                    assessment.envelope = obstacle.as_ref().map(|o| o.envelope.clone());
                }
                if verdict != Verdict::Behind {
                    obstacles.extend(obstacle);
                }
            });
            assessments.push(assessment);
        }
        obstacles.extend(dynamic.into_obstacles());
        obstacles.sort_by(|a, b| a.hold.start.total_cmp(&b.hold.start).then(a.id.cmp(&b.id)));
        self.ignore_queues(&mut obstacles);
        (obstacles, assessments)
    }

    fn standing(
        &self,
        object: &Object,
        outline: Envelope,
        envelopes: &mut Envelopes,
    ) -> (Verdict, Option<Obstacle>) {
        let Self { scene, params, .. } = self;
        let class = params.target_object.of(object.class);
        let margin = params
            .target_object
            .envelope_margin(class, (outline.station() - scene.station()).abs());
        let envelope = envelopes.around(object.identity(), &outline, margin);
        // The rules read the envelope, so that they change no more often than it does.
        let steady = envelope.grown(-class.envelope_buffer_margin);
        let mut obstacle =
            Obstacle::new(scene, object, outline, envelope, class.safety_buffer_lateral);
        let buffer = class.safety_buffer_longitudinal
            + scene.rules().shape.longitudinal.longitudinal_collision_safety_buffer;
        obstacle.soft_margin = class.avoid_margin_lateral;
        obstacle.hold = obstacle.hold.start - buffer..obstacle.hold.end + buffer;
        let excluded =
            self.exclusion(object, &steady).or_else(|| self.out_of_range(&obstacle.envelope));
        let ignored = excluded
            .filter(|&verdict| verdict != Verdict::TooFar)
            .or_else(|| self.needless(&obstacle))
            .or_else(|| self.waiting(object, &steady));
        // The buffer round someone on the pavement does not close the lane.
        if ignored == Some(Verdict::NoShiftNeeded) && obstacle.blocks_lane(scene) {
            obstacle.envelope = steady;
        }
        obstacle.kind = match ignored {
            Some(Verdict::OnCentreline | Verdict::NotParked) => Kind::Ambiguous,
            None if object.class.is_vehicle() && !object.hazard_lights => Kind::Parked,
            _ => Kind::Static,
        };
        if ignored.is_none() || obstacle.kind == Kind::Ambiguous {
            obstacle.role = if excluded.is_none() { Role::Target } else { Role::Upcoming };
        }
        (excluded.or(ignored).unwrap_or(Verdict::DoesNotFit), Some(obstacle))
    }

    /// A vehicle in mid-lane is no target if it does not block the lane, or if a stop or a queue explains it.
    fn ignore_queues(&self, obstacles: &mut [Obstacle]) {
        let scene = self.scene;
        let mut next = f64::INFINITY;
        let lines = scene
            .constraints()
            .stops()
            .iter()
            .filter(|stop| stop.reason != StopReason::LaneChangeWait)
            .map(|stop| stop.station);
        let lines = lines.chain(scene.constraints().keep_clear().iter().map(|span| span.start));
        for obstacle in obstacles.iter_mut().rev().filter(|o| !o.is_moving()) {
            let ahead = obstacle.hold.start..obstacle.hold.end + QUEUE_GAP;
            let blocks = obstacle.blocks_lane(scene);
            if obstacle.kind == Kind::Ambiguous
                && (!blocks || next < ahead.end || lines.clone().any(|line| ahead.contains(&line)))
            {
                obstacle.role = Role::Bystander;
            }
            if blocks && obstacle.kind != Kind::Parked {
                next = obstacle.hold.start;
            }
        }
    }

    /// The rules that hold for any object.
    fn exclusion(&self, object: &Object, footprint: &Envelope) -> Option<Verdict> {
        let params = self.params;
        let area = self.scene.area();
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
        let filtering = &self.params.target_filtering;
        let station = self.scene.station();
        let is_behind = envelope.stations.end < station - filtering.object_check_backward_distance;
        let is_too_far =
            envelope.stations.start > station + filtering.object_check_forward_distance;
        is_behind.then_some(Verdict::Behind).or(is_too_far.then_some(Verdict::TooFar))
    }

    /// The rules on where a standing object is.
    fn needless(&self, obstacle: &Obstacle) -> Option<Verdict> {
        let params = self.params;
        let area = self.scene.area();
        if obstacle.envelope.station()
            > area.route().goal() - params.target_filtering.object_check_goal_distance
        {
            return Some(Verdict::NearGoal);
        }
        match obstacle.shift_for(self.scene, obstacle.hard_margin + obstacle.soft_margin) {
            ..=0.0 => Some(Verdict::NoShiftNeeded),
            full if full < params.avoidance.lateral.lateral_execution_threshold => {
                Some(Verdict::BelowExecutionThreshold)
            }
            _ => None,
        }
    }

    /// Someone off the road is passed more slowly, and with no swerve: at a crosswalk, or if there is room.
    fn on_pavement(&self, footprint: &Envelope) -> Option<Verdict> {
        let here = footprint.station();
        let side = Side::of(footprint.offset());
        let edge = |edge: Edge| self.scene.area().distance_to(edge, side, here..here);
        if footprint.offset().abs() < edge(Edge::AllLanes).max(edge(Edge::Shoulder)) {
            return None;
        }
        if self.landmarks.has_crosswalk(here - AT_CROSSWALK..here + AT_CROSSWALK) {
            return Some(Verdict::NearCrosswalk);
        }
        let pace = self.scene.pace();
        let gap = footprint.inner(side) - pace.vehicle().extent(side);
        (gap >= pace.params().person_margin).then_some(Verdict::NoShiftNeeded)
    }

    /// The rules that tell a vehicle that waits from one that is parked.
    fn waiting(&self, object: &Object, footprint: &Envelope) -> Option<Verdict> {
        let filtering = &self.params.target_filtering;
        let here = footprint.station();
        if object.class.is_person() {
            return self.on_pavement(footprint);
        }
        if !object.class.is_vehicle() || object.hazard_lights {
            return None;
        }
        let by_crosswalk = here - filtering.object_ignore_section_crosswalk_behind_distance
            ..here + filtering.object_ignore_section_crosswalk_in_front_distance;
        let edge = |edge: Edge, side: Side| self.scene.area().distance_to(edge, side, here..here);
        let left = edge(Edge::Lane, Side::Left);
        let right = edge(Edge::Lane, Side::Right);
        let middle = (left - right) / 2.0;
        let offset = footprint.offset() - middle;
        let side = Side::of(offset);
        let lanes = edge(Edge::SameDirection, side);
        let shoulder = edge(Edge::Shoulder, side);
        let kerb = if shoulder - lanes >= filtering.object_check_min_road_shoulder_width {
            shoulder
        } else {
            lanes
        };
        let gap = |side: Side| edge(Edge::Lane, side) - side.sign() * footprint.offsets[side];
        let is_at_kerb = edge(Edge::AllLanes, side).max(kerb) <= edge(Edge::Lane, side) + AT_KERB
            && gap(side) <= AT_KERB
            && gap(side.opposite()) - gap(side) >= KERB_BIAS;
        let is_in_lane = offset.abs() <= left.midpoint(right);
        if self.landmarks.has_stop_line(
            here..here + filtering.object_ignore_section_traffic_light_in_front_distance,
        ) {
            Some(Verdict::NearTrafficLight)
        } else if self.landmarks.has_crosswalk(by_crosswalk) {
            Some(Verdict::NearCrosswalk)
        } else if is_at_kerb {
            None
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

fn unplaced(object: &Object, verdict: Verdict) -> Assessment {
    Assessment { id: object.id, verdict, envelope: None, misfit: None }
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
