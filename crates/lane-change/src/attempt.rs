//! The moves themselves: into a lane beside the vehicle, and to the kerb.

use std::cell::LazyCell;
use std::ops::Range;

use manoeuvre::internal::{Draft, Obstacle, Scene, Traffic, from_pose};
use manoeuvre::{Commitment, Envelope};
use path_core::{Object, ObjectId, PathIndex, Side, Vector, overlap};

use crate::output::State;

/// Metres ahead in which standing objects are placed.
const RANGE: f64 = 400.0;
/// The offset that the vehicle holds until the shift starts may be this many metres off its own lane's.
const PARALLEL: f64 = 0.3;
/// The vehicle is level at the kerb this many metres before the goal.
const LEVEL_BEFORE_GOAL: f64 = 0.5;

/// Why a move is not taken up.
pub(crate) type Refusal = (State, Option<ObjectId>);

/// The road that the vehicle is to end up on, and what is on it.
pub(crate) struct Attempt<'a> {
    pub scene: Scene<'a>,
    pub traffic: Traffic<'a>,
    pub obstacles: Vec<Obstacle>,
}

impl<'a> Attempt<'a> {
    pub(crate) fn new(
        scene: Scene<'a>,
        objects: &'a [Object],
        unconfirmed: &'a [Object],
        margin: f64,
    ) -> Self {
        let stations = scene.station - 2.0 * scene.vehicle.front()..scene.station + RANGE;
        let (index, mut obstacles) =
            (LazyCell::new(|| PathIndex::new(scene.line(), stations)), Vec::new());
        for object in objects.iter().filter(|object| object.velocity == Vector::zeros()) {
            index.passes(object.pose.position(), scene.area.reach() + object.radius(), |place| {
                let outline = Envelope::around(object, scene.line(), place.station);
                obstacles.push(Obstacle::new(&scene, object, outline.clone(), outline, margin));
            });
        }
        obstacles.sort_by(|a, b| a.hold.start.total_cmp(&b.hold.start));
        Self { scene, traffic: Traffic::new(scene, objects.iter().chain(unconfirmed)), obstacles }
    }

    /// The move into this lane within `stations`, for a vehicle that is at `offsets` beside it now
    /// and at their start. With `later` metres left for changing, a lane that is blocked ahead is shunned.
    pub(crate) fn change(
        &self,
        stations: Range<f64>,
        offsets: [f64; 2],
        later: f64,
    ) -> Result<Commitment, Refusal> {
        let (scene, offset) = (self.scene, offsets[1]);
        let draft = |obstacles| {
            Draft {
                paved: Some(Side::of(offset)),
                ..Draft::new(scene, obstacles, &[], stations.clone(), offset)
            }
            .build()
        };
        let fitted = ((offsets[0] - offset).abs() <= PARALLEL)
            .then(|| draft(&[]))
            .flatten()
            .ok_or((State::DoesNotFit, None))?;
        let end = fitted.lines.filtered.last().map_or(stations.start, |line| line.end());
        let ahead = scene.station
            ..end
                + scene.nominal_length(offset, &(end..end))
                + scene.pace.gentle().distance(scene.speed, 0.0, 0.0) / 2.0;
        let can_change_after = |o: &Obstacle| o.hold.end + scene.shortest_length(offset) < later;
        if let Some(o) = self
            .obstacles
            .iter()
            .find(|o| overlap(&o.hold, &ahead) && o.blocks(&scene, 0.0) && can_change_after(o))
        {
            return Err((State::Blocked, Some(o.id)));
        }
        let fitted = if self.obstacles.is_empty() { Some(fitted) } else { draft(&self.obstacles) };
        let fitted = fitted.ok_or_else(|| self.blocked(&(scene.station..end)))?;
        let holds_clear = |plan: &Commitment| {
            scene.cramped().keeps_clear(
                plan.shifter(),
                &(scene.station..stations.start),
                &self.obstacles,
                |_| false,
            )
        };
        let plan = Commitment::holding(offset)
            .and_then(|plan| plan.extended(&scene, &fitted))
            .filter(holds_clear);
        Ok(self.joining(plan.ok_or_else(|| self.blocked(&(scene.station..end)))?))
    }

    /// The way from the vehicle's pose back into this lane, which it had begun to leave.
    pub(crate) fn go_back(&self) -> Option<Commitment> {
        let (scene, level) = (self.scene, from_pose(&self.scene)?);
        let (start, offset) = (
            level.lines().last().map_or(scene.first_change(), |line| line.end()),
            level.shifter().last_offset(),
        );
        let draft = Draft {
            paved: Some(Side::of(offset)),
            ..Draft::new(scene, &self.obstacles, &[], start..scene.area.route().goal(), offset)
        };
        level.extended(&scene, &draft.build()?)
    }

    /// `kept`, and then the move to the goal at the kerb.
    pub(crate) fn pull_over(&self, kept: &Commitment, start: f64) -> Result<Commitment, Refusal> {
        let (route, offset) = (self.scene.area.route(), self.scene.area.route().goal_offset());
        let stations = start..route.goal() - LEVEL_BEFORE_GOAL;
        let fit = |scene: Scene<'_>, obstacles| {
            Draft {
                paved: Some(Side::of(offset)),
                ..Draft::new(scene, obstacles, &[], stations.clone(), 0.0)
            }
            .ending_at(offset)
        };
        let fitted =
            fit(self.scene, &self.obstacles).or_else(|| fit(self.scene.cramped(), &self.obstacles));
        let refusal = || {
            if fit(self.scene.cramped(), &[]).is_some() {
                self.blocked(&stations)
            } else {
                (State::DoesNotFit, None)
            }
        };
        fitted.and_then(|fitted| kept.clone().extended(&self.scene, &fitted)).ok_or_else(refusal)
    }

    /// The object that makes `plan` unsafe.
    pub(crate) fn threat(&self, plan: &Commitment, is_waiting: bool) -> Option<ObjectId> {
        self.traffic.threat(plan, &self.obstacles, end_of(plan, &self.scene), is_waiting)
    }

    pub(crate) fn clearance(&self, plan: &Commitment) -> f64 {
        self.traffic.clearance(plan, &self.obstacles, end_of(plan, &self.scene))
    }

    fn joining(&self, mut plan: Commitment) -> Commitment {
        let end = end_of(&plan, &self.scene);
        plan.joins_until = Some(end);
        plan.start_signal(&self.scene, Side::of(-plan.shifter().base()), end);
        plan
    }

    fn blocked(&self, stations: &Range<f64>) -> Refusal {
        (State::Blocked, self.obstacles.iter().find(|o| overlap(&o.hold, stations)).map(|o| o.id))
    }
}

fn end_of(plan: &Commitment, scene: &Scene<'_>) -> f64 {
    plan.joins_until.or(plan.lines().last().map(|line| line.end())).unwrap_or(scene.station)
}
