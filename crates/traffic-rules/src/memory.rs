//! What the rules remember, and the rule that each feature of the road is given to.

use std::ops::Range;

use path_core::{Constraints, LimitReason, Object, Signal, SpeedLimit, Stop, StopReason, Subject};

use crate::cycle::Cycle;
use crate::input::Error;
use crate::output::Output;
use crate::rules::crosswalks::Crosswalks;
use crate::rules::lights::Lights;
use crate::rules::priority::{Junctions, approach_limit, giving_way};
use crate::rules::signs::Signs;
use crate::survey::approach::Approach;
use crate::survey::feature::{Feature, Kind};

#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    pub time: Option<f64>,
    pub lights: Lights,
    pub signs: Signs,
    pub crosswalks: Crosswalks,
    pub junctions: Junctions,
    pub signal: Option<Signal>,
}

impl Memory {
    /// Adds what `feature` asks for to `output`. The first stop sign sets `has_sign`.
    pub(crate) fn apply(
        &mut self,
        cycle: &Cycle<'_>,
        feature: &Feature,
        has_sign: &mut bool,
        output: &mut Output,
    ) -> Result<(), Error> {
        let params = cycle.params;
        let vehicle = cycle.pace.vehicle();
        let line = feature.stations.start;
        let end = feature.stations.end + vehicle.rear();
        let at_line = |reason: StopReason| cycle.stop(line, params.stop_margin, reason);
        let entry = at_line(StopReason::GiveWay).station;
        let mut stop = None;
        match &feature.kind {
            &Kind::Light { id, turn } if params.traffic_lights => {
                stop = self.lights.stop(cycle, id, turn, line);
                let is_unreported = self.lights.colour(cycle, id, turn).is_none()
                    && !output.unreported_lights.contains(&id);
                if is_unreported {
                    output.unreported_lights.push(id);
                }
            }
            &Kind::LightBeside { id, turn, side, edge }
                if params.traffic_lights && side.sign() * cycle.offset() > edge =>
            {
                stop = self.lights.stop(cycle, id, turn, line);
            }
            Kind::StopSign { unless_light: Some(light), .. }
                if self.lights.is_obeyed(cycle, *light) => {}
            Kind::StopSign { id, others, .. }
                if params.stop_signs && !self.signs.has_passed(cycle, *id, line) =>
            {
                let is_nearest = !std::mem::replace(has_sign, true) || self.signs.is_about(*id);
                stop = if is_nearest {
                    self.signs.stop(cycle, *id, others, line, &mut output.giving_way)
                } else {
                    Some(at_line(StopReason::StopSign))
                };
                stop = stop.map(|stop| stop.about(Subject::RegulatoryElement(*id)));
            }
            Kind::Junction(approaches) if params.right_of_way => {
                stop = self.junction(cycle, approaches, line..end, output)?;
            }
            Kind::Marking if params.right_of_way => {
                let at_marking =
                    cycle.stop(feature.stations.end, params.stop_margin, StopReason::GiveWay);
                output.constraints.add_keep_clear(entry..at_marking.station)?;
            }
            Kind::Crosswalk { .. } if params.crosswalks => {
                stop = self.crosswalk(cycle, feature, &mut output.constraints)?;
            }
            Kind::DetectionArea(areas) if params.detection_areas && is_in_time(cycle, line) => {
                let is_inside = |object: &&Object| areas.iter().any(|area| area.touches(object));
                let inside = cycle.input.objects.iter().find(is_inside);
                let place = at_line(StopReason::DetectionArea);
                stop = inside.map(|object| place.about(Subject::Object(object.id)));
            }
            Kind::NoStoppingArea if params.no_stopping_areas => {
                output.constraints.add_keep_clear(entry..end)?
            }
            &Kind::SpeedBump { id, speed } if params.speed_bumps => {
                let limit = SpeedLimit::new(line - vehicle.wheel_base..feature.stations.end, speed);
                let limit = limit.because(LimitReason::SpeedBump);
                output.constraints.add_limit(limit.about(Subject::RegulatoryElement(id)))?;
            }
            &Kind::Turn(side, distance) if params.turn_signals && output.signal.is_none() => {
                let wish = Signal::new(side, line - vehicle.front(), feature.stations.end);
                output.signal = wish.when_due(
                    cycle.now.station,
                    cycle.now.speed,
                    distance.unwrap_or(params.turn_signal_distance),
                    self.signal,
                );
            }
            _ => {}
        }
        if let Some(stop) = stop {
            output.constraints.add_stop(stop)?;
        }
        Ok(())
    }

    /// The stop for the right of way at a junction that lies over `stations`.
    fn junction(
        &mut self,
        cycle: &Cycle<'_>,
        approaches: &[Approach],
        stations: Range<f64>,
        output: &mut Output,
    ) -> Result<Option<Stop>, Error> {
        let constraints = &mut output.constraints;
        let entry = cycle.stop(stations.start, cycle.params.stop_margin, StopReason::GiveWay);
        if let Some(limit) = approach_limit(cycle, approaches, entry.station) {
            constraints.add_limit(limit)?;
        }
        let rival = self.junctions.waits_for(
            cycle,
            &self.lights,
            approaches,
            stations.start,
            constraints,
        )?;
        constraints.add_keep_clear(entry.station..stations.end.max(entry.station))?;
        output.giving_way.extend(giving_way(cycle, &self.lights, approaches));
        Ok(rival.map(|id| entry.about(Subject::Object(id))))
    }

    /// The stop for a person, if `feature` is a crosswalk.
    fn crosswalk(
        &mut self,
        cycle: &Cycle<'_>,
        feature: &Feature,
        constraints: &mut Constraints,
    ) -> Result<Option<Stop>, Error> {
        let Kind::Crosswalk { id, area, entry, slow_down } = &feature.kind else { return Ok(None) };
        let Range { start: line, end } = feature.stations;
        let vehicle = cycle.pace.vehicle();
        if let Some(slow_down) = slow_down {
            let stations = entry - slow_down.distance - vehicle.front()..end;
            let limit = SpeedLimit::new(stations, slow_down.speed).because(LimitReason::Crosswalk);
            constraints.add_limit(limit.about(Subject::Lanelet(*id)))?;
        }
        let params = cycle.params;
        let margin = if line < *entry { params.stop_margin } else { params.crosswalk_margin };
        let place = cycle.stop(line, margin, StopReason::Crosswalk);
        let person = self.crosswalks.waits_for(cycle, *id, area, *entry..end, constraints)?;
        constraints.add_keep_clear(place.station..end + vehicle.rear())?;
        Ok(person.map(|person| place.about(Subject::Object(person))))
    }
}

/// Whether the vehicle can still stand before the station `line`.
fn is_in_time(cycle: &Cycle<'_>, line: f64) -> bool {
    cycle.can_stop(cycle.pace.emergency(), line)
        || (cycle.input.state.is_standing() && cycle.is_before(line, false))
}
