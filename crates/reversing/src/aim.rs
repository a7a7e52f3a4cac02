//! Where each kind of move ends, and which ground it may use.

use lanelet_core::{Map, Route};
use manoeuvre::{Intent, Rejection};
use path_core::{PathPoint, Pose, Side, Vehicle, overlap};

use crate::Input;
use crate::region::{Region, has_rule};

/// Where a vehicle tries to join the lane from the kerb, in lengths of the body ahead, in order.
const FROM_KERB: [f64; 3] = [2.0, 3.0, 4.5];
/// The same from a parking lot.
const FROM_LOT: [f64; 6] = [1.0, 0.0, 1.5, 2.0, 3.0, 4.0];
/// How much road it may use before and after a shunt at the kerb, in lengths of the body.
const AROUND_GAP: f64 = 2.0;
/// A bend is tight from this share of the steering.
const TIGHT: f64 = 0.2;

/// What a move is to do.
#[derive(Debug, Clone)]
pub(crate) struct Aim {
    pub intent: Intent,
    /// For a shunt: the poses to end at, in order of preference, each with its station.
    pub targets: Vec<(Pose, f64)>,
    pub region: Region,
    /// Where on the road the move ends, or leaves that for good.
    pub station: f64,
    pub is_to_goal: bool,
    pub is_on_road: bool,
    /// The side that it moves to, on a road.
    pub side: Option<Side>,
}

impl Aim {
    pub(crate) fn backing_to(station: f64) -> Self {
        Self {
            intent: Intent::BackUp,
            targets: Vec::new(),
            region: Region::default(),
            station,
            is_to_goal: false,
            is_on_road: true,
            side: None,
        }
    }
}

pub(crate) struct Aims<'a> {
    pub map: &'a Map,
    pub route: &'a Route,
    pub vehicle: &'a Vehicle,
    /// A region reaches this many metres beyond its ground, since the body may touch the edge of that.
    pub slack: f64,
}

impl Aims<'_> {
    pub(crate) fn to_gap(&self, input: &Input<'_>) -> Result<Aim, Rejection> {
        let leg = input.area.route();
        let goal = leg.reference_line().at(leg.goal());
        let place = goal.beside(leg.goal_offset());
        let side = Side::of(leg.goal_offset());
        let aim = self.at_kerb(
            input,
            side,
            vec![(Pose::new(place.x, place.y, goal.pose().yaw), leg.goal())],
        )?;
        Ok(Aim { is_to_goal: true, side: Some(side), ..aim })
    }

    pub(crate) fn out_of_gap(&self, input: &Input<'_>, side: Side) -> Result<Aim, Rejection> {
        self.at_kerb(
            input,
            side,
            self.along_lane(input.area.route(), input.request.station, &FROM_KERB),
        )
    }

    pub(crate) fn to_bay(&self, start: Pose, goal: Pose) -> Option<Aim> {
        Some(Aim {
            is_to_goal: true,
            ..self.through_lot(goal, start, vec![(goal, self.route.goal())])?
        })
    }

    /// To the goal if that is in the same lot, and otherwise to the lanes.
    pub(crate) fn out_of_bay(&self, start: Pose) -> Option<Aim> {
        match self.route.goal_in_lot() {
            Some(goal) if self.map.parking_lot_at(goal) == self.map.parking_lot_at(start) => {
                self.to_bay(start, goal)
            }
            _ => self.through_lot(
                start,
                start,
                self.along_lane(&self.route.legs()[0], self.route.start(), &FROM_LOT),
            ),
        }
    }

    fn at_kerb(
        &self,
        input: &Input<'_>,
        side: Side,
        targets: Vec<(Pose, f64)>,
    ) -> Result<Aim, Rejection> {
        let station = input.request.station;
        let around = AROUND_GAP * self.vehicle.length();
        let ends = targets.iter().map(|&(_, at)| at);
        let stations =
            ends.clone().fold(station, f64::min) - around..ends.fold(station, f64::max) + around;
        let mut spans =
            input.request.constraints.into_iter().flat_map(|constraints| constraints.keep_clear());
        if has_rule(self.map, input.area.route(), stations.clone())
            || spans.any(|span| overlap(span, &stations))
        {
            return Err(Rejection::BlocksJunction);
        }
        let region = Region::at_kerb(input.area, stations, side, self.slack);
        Ok(Aim {
            intent: Intent::Shunt,
            targets,
            region,
            station,
            is_to_goal: false,
            is_on_road: true,
            side: Some(side.opposite()),
        })
    }

    /// Through the lot that `bay` is in.
    fn through_lot(&self, bay: Pose, start: Pose, targets: Vec<(Pose, f64)>) -> Option<Aim> {
        let &(target, station) = targets.first()?;
        let lot = self.map.parking_lot_at(bay)?;
        let region = Region::in_lot(
            self.map,
            self.route,
            lot,
            [start.position(), target.position()],
            self.slack,
        );
        Some(Aim {
            intent: Intent::Shunt,
            targets,
            region,
            station,
            is_to_goal: false,
            is_on_road: false,
            side: None,
        })
    }

    /// Poses on `leg`, each so many lengths of the body beyond `station`, but not beyond its goal. Those
    /// in a tight bend come last, since the middle of the lane is no place to drive it from.
    fn along_lane(&self, leg: &Route, station: f64, lengths: &[f64]) -> Vec<(Pose, f64)> {
        let stations = lengths
            .iter()
            .map(|lengths| (station + lengths * self.vehicle.length()).min(leg.goal()));
        let line = leg.reference_line();
        let mut targets: Vec<_> = stations.map(|at| (line.at(at).pose(), at)).collect();
        let is_tight =
            |point: &PathPoint| point.curvature.abs() > TIGHT * self.vehicle.max_curvature();
        targets.sort_by_key(|&(_, at)| {
            line.stretch(at..at + self.vehicle.length()).iter().any(is_tight)
        });
        targets
    }
}
