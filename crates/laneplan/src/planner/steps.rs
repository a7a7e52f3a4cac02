//! The six steps of a cycle. They reach the other crates through public calls only.

use manoeuvre::Consent;
use path_core::{Bounds, ObjectId, SpeedLimit, Trajectory, TurnSignal, VehicleState};
use speed_profile::Decided;
use tracking::Tracks;
use trajectory_validator::Violation;

use crate::legs::LegRules;
use crate::planner::admit::Admitted;
use crate::{Error, Input, Plan, Planner};

/// The vehicle and its surroundings in one cycle.
pub(super) struct Sensed<'a> {
    input: &'a Input<'a>,
    admitted: Admitted<'a>,
    /// What the stages along the road plan for: the vehicle, or its stand-in.
    state: VehicleState,
    tracks: Tracks,
}

pub(super) struct Decision {
    /// Those of the leg that is driven from now on.
    rules: LegRules,
    lane_change: lane_change::Output,
    avoidance: avoidance::Output,
    reversing: reversing::Output,
}

pub(super) struct Refined {
    bounds: Bounds,
    elastic_band: elastic_band::Output,
    mpt: mpt::Output,
}

pub(super) struct Paced {
    trajectory: Trajectory,
    turn_signal: TurnSignal,
    obstacle: Option<ObjectId>,
    decisions: Vec<Decided>,
    limits: Vec<SpeedLimit>,
}

impl Sensed<'_> {
    fn situation(&self) -> traffic_rules::Input<'_> {
        traffic_rules::Input::new(self.input.time, self.state, self.admitted.station)
            .with_objects(&self.tracks.objects)
            .with_lights(&self.admitted.lights)
    }

    /// No move along the road starts for a stand-in.
    fn consent(&self) -> Consent {
        if self.admitted.stand_in.is_some() { Consent::Withheld } else { self.input.consent() }
    }

    /// The state that the trajectory starts from.
    fn start(&self) -> VehicleState {
        if self.admitted.stand_in.is_some() { self.admitted.state } else { self.state }
    }
}

impl Planner {
    pub(super) fn sense<'a>(&mut self, input: &'a Input<'a>) -> Result<Sensed<'a>, Error> {
        let admitted = self.admit(input)?;
        let real = admitted.state;
        let state = self.speed_profile.continued(input.time, admitted.stand_in.unwrap_or(real));
        let body = self.vehicle().footprint(real.pose.position(), real.pose.direction());
        let tracks = self.tracker.plan_ignoring_ego(input.time, &admitted.objects, &body)?;
        Ok(Sensed { input, admitted, state, tracks })
    }

    pub(super) fn constrain(&mut self, sensed: &Sensed<'_>) -> Result<LegRules, Error> {
        let leg = &mut self.legs[self.lane_change.leg()];
        leg.constrain(&sensed.situation(), &sensed.admitted.requested)
    }

    /// The leg, then the motion along it, and then whether to reverse instead.
    pub(super) fn decide(
        &mut self,
        sensed: &Sensed<'_>,
        mut rules: LegRules,
    ) -> Result<Decision, Error> {
        let lane_change = self.choose_leg(sensed, &mut rules)?;
        let Sensed { input, admitted, state, tracks } = sensed;
        let leg = &mut self.legs[lane_change.leg];
        let mut along_road = avoidance::Input::new(input.time, *state, admitted.station)
            .with_tracks(tracks)
            .with_constraints(&rules.constraints)
            .with_speed_profile(&self.speed_profile, &rules.traffic_rules.giving_way)
            .with_consent(sensed.consent());
        along_road.sensor_range = input.sensor_range;
        along_road.path_length =
            self.mpt.path_length(self.speed_profile.pace().look_ahead(state.speed));
        let avoidance = leg.avoidance.plan(&along_road)?;

        let along_road = along_road.with_consent(input.consent());
        let mut request = reversing::Input::new(
            admitted.state,
            &leg.area,
            &leg.avoidance,
            along_road,
            &avoidance,
        );
        request.lane_change_trials = &lane_change.trials;
        request.stop = self.road_stop;
        let reversing = self.reversing.plan(&request)?;
        Ok(Decision { rules, lane_change, avoidance, reversing })
    }

    /// Afterwards, `rules` are those of the chosen leg, with what the lane change asks for.
    fn choose_leg(
        &mut self,
        sensed: &Sensed<'_>,
        rules: &mut LegRules,
    ) -> Result<lane_change::Output, Error> {
        let Sensed { input, admitted, state, tracks } = sensed;
        let before = self.lane_change.leg();
        let commitment = self.legs[before].avoidance.commitment();
        let station = admitted.station;
        let request =
            lane_change::Input::new(input.time, *state, station, commitment, &rules.constraints)
                .with_objects(&tracks.objects, &tracks.unconfirmed)
                .with_speed_profile(&self.speed_profile, &rules.traffic_rules.giving_way)
                .with_consent(sensed.consent());
        let change = self.lane_change.plan(&request)?;
        if let Ok([from, to]) = self.legs.get_disjoint_mut([before, change.leg]) {
            to.traffic_rules.continue_from(&from.traffic_rules);
            *rules = to.constrain(&sensed.situation(), &admitted.requested)?;
        }
        rules.constraints.extend(&change.constraints);
        if let Some(commitment) = &change.handover {
            self.legs[change.leg].avoidance.take_over(commitment.clone());
        }
        Ok(change)
    }

    pub(super) fn refine(
        &mut self,
        sensed: &Sensed<'_>,
        decision: &Decision,
    ) -> Result<Refined, Error> {
        let shifted = &decision.avoidance;
        let area = &self.legs[decision.lane_change.leg].area;
        let bounds =
            area.bounds_along(&shifted.path, self.vehicle(), &shifted.openings, &shifted.clips)?;
        let elastic_band = self.elastic_band.plan(&shifted.path)?;
        let decided = shifted.decided();
        let mut request =
            mpt::Input::new(sensed.input.time, sensed.state, &elastic_band.path, &bounds)
                .with_objects(&sensed.tracks.objects)
                .with_station(sensed.admitted.station);
        request.decided = &decided;
        request.is_urgent = shifted.is_urgent;
        request.is_emergency = shifted.is_emergency;
        request.localisation_error = self.params.localisation_error;
        let mpt = self.mpt.plan(&request)?;
        Ok(Refined { bounds, elastic_band, mpt })
    }

    /// The trajectory along the road, or that of a move with reversing in its place.
    pub(super) fn pace(
        &mut self,
        sensed: &Sensed<'_>,
        decision: &Decision,
        refined: &Refined,
    ) -> Result<Paced, Error> {
        let Decision { rules, lane_change, avoidance, reversing } = decision;
        let request = speed_profile::Input::new(&refined.mpt.path, sensed.state)
            .with_station(sensed.admitted.station)
            .with_objects(&sensed.tracks.objects)
            .with_unconfirmed(&sensed.tracks.unconfirmed)
            .with_giving_way(&rules.traffic_rules.giving_way)
            .with_leads(&avoidance.leads)
            .with_followers(&avoidance.followers);
        let speed_profile::Output { trajectory, obstacle, decisions, limits, .. } =
            self.speed_profile.plan(sensed.input.time, &request)?;
        self.road_stop = trajectory.stop;
        if let Some(own) = &reversing.trajectory {
            return Ok(Paced {
                trajectory: own.clone(),
                turn_signal: reversing.turn_signal,
                obstacle: own.stop.and_then(|stop| stop.subject?.object()),
                decisions,
                limits: reversing.limits.clone(),
            });
        }
        let signals = [avoidance.signal, lane_change.signal, rules.traffic_rules.signal];
        let turn_signal = TurnSignal::for_nearest(signals);
        Ok(Paced { trajectory, turn_signal, obstacle, decisions, limits })
    }

    pub(super) fn validate(
        &self,
        sensed: &Sensed<'_>,
        decision: &Decision,
        refined: &Refined,
        paced: &Paced,
    ) -> Result<Vec<Violation>, Error> {
        let mut request = trajectory_validator::Input::new(&paced.trajectory, sensed.start())
            .with_objects(&sensed.tracks.objects);
        if decision.reversing.trajectory.is_none() {
            request = request
                .with_bounds(&refined.bounds)
                .with_optimised_until(refined.mpt.optimised_until);
        }
        Ok(trajectory_validator::validate(&request, self.vehicle(), &self.params.limits())?)
    }

    /// Gathers what the steps gave, raises the alerts, and readies the next cycle.
    pub(super) fn conclude(
        &mut self,
        sensed: Sensed<'_>,
        decision: Decision,
        refined: Refined,
        paced: Paced,
        violations: Vec<Violation>,
    ) -> Plan {
        self.gear = paced.trajectory.gear;
        if sensed.admitted.stand_in.is_some() {
            self.forget_stand_in();
        }
        self.needs_new_route =
            decision.lane_change.is_missed && (self.needs_new_route || !self.take_detour());
        let mut plan = Plan {
            trajectory: paced.trajectory,
            turn_signal: paced.turn_signal,
            hazard_lights: false,
            takeover_request: false,
            needs_new_route: self.needs_new_route,
            violations,
            state: sensed.start(),
            input_errors: sensed.admitted.errors,
            station: sensed.admitted.station,
            obstacle: paced.obstacle,
            decisions: paced.decisions,
            limits: paced.limits,
            tracks: sensed.tracks,
            traffic_rules: decision.rules.traffic_rules,
            lane_change: decision.lane_change,
            avoidance: decision.avoidance,
            bounds: refined.bounds,
            no_drivable_lane: decision.rules.no_drivable_lane,
            elastic_band: refined.elastic_band,
            mpt: refined.mpt,
            reversing: decision.reversing,
        };
        self.alerts.raise(&mut plan, sensed.input, self.speed_profile.pace(), &self.params.alerts);
        plan
    }
}
