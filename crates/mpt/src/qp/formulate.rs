//! The quadratic program about one curve. Its unknowns are the moves of the control points along
//! the path's normals, so the vehicle's kinematics hold by construction.

use banded_qp::Problem;
use path_core::Side;
use path_core::internal::TOWARDS_CENTRE;

use crate::curve::clearances::Clearances;
use crate::curve::measure::Scene;
use crate::curve::spline::Spline;
use crate::qp::stage::{Gradient, Stage};

/// The share of the largest curvature that is planned with. The rest is left to the controller.
const STEERING_SHARE: f64 = 0.98;
/// A centre further away than this, in metres, sets no limit. Huge bounds upset Clarabel.
const FAR_CENTRE: f64 = 100.0;
/// The lateral acceleration, in m/s², at which the vehicle is expected to take the path's bends.
const BEND_ACCELERATION: f64 = 1.5;
/// Above these speeds, in m/s, the weights on acceleration and on jerk grow no further: the QP
/// would become ill-conditioned.
const TOP_SPEED: f64 = 30.0;
const TOP_JERK_SPEED: f64 = 13.0;
/// The spacing of the control points changes by no more than this share from one to the next.
const MAX_SURGE: f64 = 0.2;
/// Moves along normals change that spacing only where the sine of the angle between the curve and
/// the path is above this.
const ASKEW: f64 = 0.2;

/// What one QP is stated about.
#[derive(Clone, Copy)]
pub(crate) struct Linearisation<'a> {
    pub scene: &'a Scene<'a>,
    pub curve: &'a Spline,
    pub clearances: &'a Clearances,
    /// How many control points do not move.
    pub fixed: usize,
    /// The last knot.
    pub horizon: usize,
    pub speed: f64,
    /// The body gets no rows at a knot where it has this many metres of play.
    pub play: f64,
}

impl Linearisation<'_> {
    pub(crate) fn formulate(&self, problem: &mut Problem) {
        problem.reset(self.horizon + 2);
        for k in 0..self.fixed {
            problem.fix(k, 0.0);
        }
        let first_free = self.fixed - 1;
        let mut earlier = self.stage(first_free - 2);
        let mut previous = self.stage(first_free - 1);
        for k in first_free..=self.horizon {
            let stage = self.stage(k);
            self.add_tracking(problem, k, &stage);
            self.add_steering(problem, k, [&earlier, &previous, &stage]);
            self.add_limits(problem, k, &stage);
            if self.clearances.play(k, self.scene.road_clearance) < self.play {
                self.add_body(problem, k, &stage);
            }
            self.add_evenness(problem, k);
            earlier = previous;
            previous = stage;
        }
        self.add_ending(problem);
    }

    /// Whether `moves` keeps every body point within its play, so that the rows that were left out hold.
    pub(crate) fn is_within_play(&self, moves: &[f64]) -> bool {
        let lever = self.scene.vehicle.front().max(self.scene.vehicle.rear()) / self.curve.spacing;
        moves.windows(3).all(|x| x[1].abs() + (lever + 1.0) * (x[2] - x[0]).abs() < self.play)
    }

    /// The curve after `moves` and the largest of them, unless they are no usable answer.
    pub(crate) fn moved(&self, moves: &[f64]) -> Option<(Spline, f64)> {
        let grid = self.scene.grid;
        let free = moves.get(self.fixed..)?;
        if !self.accepts(moves) {
            return None;
        }
        let mut control = Vec::with_capacity(grid.points.len());
        control.extend_from_slice(&self.curve.control[..moves.len()]);
        for ((place, point), by) in control.iter_mut().zip(&grid.points).skip(self.fixed).zip(free)
        {
            *place += point.normal() * *by;
        }
        Some((grid.joined(control), free.iter().fold(0.0, |most, by| by.abs().max(most))))
    }

    /// Whether `moves` is a usable answer: finite, of sane size, and within the hard constraints.
    fn accepts(&self, moves: &[f64]) -> bool {
        let limit = self.scene.max_curvature;
        let is_steerable = |k: usize| {
            let stage = self.stage(k);
            let change: f64 = stage.curvature.iter().zip(&moves[k - 1..]).map(|(a, x)| a * x).sum();
            (stage.point.curvature + change).abs() <= limit
        };
        let reach = self.curve.spacing * moves.len() as f64;
        moves.len() == self.horizon + 2
            && moves[..self.fixed].iter().all(|x| x.abs() < 1e-6)
            && moves.iter().all(|x| x.abs() <= limit * reach * reach + reach)
            // Small moves cannot be wild, and the check has the last word on them.
            && (moves.iter().all(|x| x.abs() < 0.05) || (self.fixed - 1..=self.horizon).all(is_steerable))
    }

    #[inline(always)]
    fn stage(&self, k: usize) -> Stage {
        Stage::new(self.clearances.knots[k], &self.scene.grid.points[k - 1..k + 2])
    }

    /// The errors of the optimisation centre, measured from the path where the centre really is.
    #[inline]
    fn add_tracking(&self, problem: &mut Problem, k: usize, stage: &Stage) {
        let grid = self.scene.grid;
        let params = self.scene.params;
        let ahead = params.optimization_center_ratio * self.scene.vehicle.wheel_base;
        let beside =
            &grid.points[(k + (ahead / grid.spacing + 0.5) as usize).min(grid.points.len() - 1)];
        let relative = stage.point.position + stage.point.direction * ahead - beside.position;
        let along = relative.dot(&beside.direction);
        let error = relative.dot(&beside.normal()) - beside.curvature * along * along / 2.0;
        problem.add_square(k - 1, stage.body(ahead), -error, params.weight.lat_error_weight);
        if params.weight.yaw_error_weight > 0.0 {
            let error = grid.points[k].direction.perp(&stage.point.direction);
            problem.add_square(k - 1, stage.heading, -error, params.weight.yaw_error_weight);
        }
    }

    #[inline]
    fn add_steering(&self, problem: &mut Problem, k: usize, [a, b, c]: [&Stage; 3]) {
        let weight = &self.scene.params.weight;
        let limit = self.scene.max_curvature;
        let base = self.scene.vehicle.wheel_base.powi(2);
        let per_metre = self.curve.spacing.powi(-2);
        let wanted = self.scene.grid.points[k].curvature.clamp(-limit, limit);
        let speed_squared = self.speed.min(TOP_SPEED).powi(2).min(BEND_ACCELERATION / wanted.abs());
        let on_error = weight.steer_input_weight * base
            + weight.lat_acc_weight * speed_squared * speed_squared;
        problem.add_square(k - 1, c.curvature, wanted - c.point.curvature, on_error);

        // The weights on the rate and on the jerk beyond the path's act on one difference, so they make one square.
        let p = a.curvature;
        let q = b.curvature;
        let r = c.curvature;
        let on_jerk = weight.lat_jerk_weight * speed_squared.min(TOP_JERK_SPEED.powi(2)).powi(3);
        let on_rate = weight.steer_rate_weight * base + on_jerk;
        let of_path = (wanted - self.scene.grid.points[k - 1].curvature.clamp(-limit, limit))
            * on_jerk
            / on_rate.max(f64::EPSILON);
        let rate = [-q[0], r[0] - q[1], r[1] - q[2], r[2]];
        problem.add_square(
            k - 2,
            rate,
            of_path + b.point.curvature - c.point.curvature,
            on_rate * per_metre,
        );
        let change = [p[0], p[1] - 2.0 * q[0], p[2] - 2.0 * q[1] + r[0], r[1] - 2.0 * q[2], r[2]];
        let now = a.point.curvature - 2.0 * b.point.curvature + c.point.curvature;
        problem.add_square(
            k - 3,
            change,
            -now,
            weight.steer_acc_weight * base * per_metre * per_metre,
        );
    }

    /// The steering limit, and the limit of the path's own coordinates.
    #[inline]
    fn add_limits(&self, problem: &mut Problem, k: usize, stage: &Stage) {
        let limit = STEERING_SHARE * self.scene.max_curvature;
        let limit = if self.clearances.sharpest[k] > limit / 2.0 {
            limit / self.clearances.overshoot(k)
        } else {
            limit
        };
        problem.add_hard_row(
            k - 1,
            stage.curvature,
            -limit - stage.point.curvature,
            limit - stage.point.curvature,
        );
        let grid = self.scene.grid;
        let penalty = self.scene.params.weight.soft_collision_free_weight;
        let room =
            TOWARDS_CENTRE / grid.points[k].curvature - grid.offset(k, self.curve.control[k]);
        let room = if room.abs() < FAR_CENTRE {
            room
        } else {
            f64::INFINITY.copysign(grid.points[k].curvature)
        };
        let (lower, upper) = if grid.points[k].curvature.is_sign_positive() {
            (f64::NEG_INFINITY, room)
        } else {
            (room, f64::INFINITY)
        };
        problem.add_soft_row(k - 1, [0.0, 1.0], lower, upper, 10.0 * penalty);
    }

    #[inline]
    fn add_body(&self, problem: &mut Problem, k: usize, stage: &Stage) {
        let points = self.scene.gauge.points();
        let weight = &self.scene.params.weight;
        let clearance = self.scene.clearance_at(stage.point.station);
        for (index, &ahead) in (k * points.len()..).zip(points) {
            let [left, right] =
                Side::BOTH.map(|side| self.clearances.room(side, index, clearance[side]));
            let tiers = [
                (left.0, right.0, weight.soft_collision_free_weight),
                (left.1, right.1, weight.soft_clearance_weight),
            ];
            for (left, right, penalty) in tiers {
                let (lower, upper) = between(left, right);
                problem.add_soft_row(k - 1, stage.body(ahead), lower, upper, penalty);
            }
        }
    }

    /// Keeps the spacing of the control points from changing fast. A curve could otherwise meet the
    /// steering limit at its knots by racing through them, and bend sharply in between.
    #[inline]
    fn add_evenness(&self, problem: &mut Problem, k: usize) {
        let knot = &self.clearances.knots[k];
        let around = &self.scene.grid.points[k - 1..k + 2];
        let along: Gradient =
            std::array::from_fn(|i| around[i].direction.perp(&knot.point.direction));
        if along[0].abs().max(along[2].abs()) > ASKEW {
            let surge = knot.second.dot(&knot.point.direction);
            let most = MAX_SURGE * self.curve.spacing;
            let penalty = self.scene.params.weight.soft_clearance_weight;
            problem.add_soft_row(
                k - 1,
                [along[0], -2.0 * along[1], along[2]],
                -most - surge,
                most - surge,
                penalty,
            );
        }
    }

    /// Pulls the rear axle and the heading back to the path at the goal, or at the horizon's end.
    fn add_ending(&self, problem: &mut Problem) {
        let grid = self.scene.grid;
        let weight = &self.scene.params.weight;
        let beyond_goal = self.curve.index(grid.goal) - self.horizon as f64;
        if self.horizon < grid.horizon {
            return;
        }
        let shares = if beyond_goal <= 1e-6 {
            let share = (-beyond_goal).clamp(0.0, 1.0);
            [share * weight.goal_error_weight, (1.0 - share) * weight.goal_error_weight]
        } else {
            [0.0, weight.terminal_error_weight]
        };
        for (k, weight) in (self.horizon - 1..).zip(shares) {
            let stage = self.stage(k);
            // No pull to where the body does not fit: it would outweigh the bounds.
            let cells =
                k * self.scene.gauge.points().len()..(k + 1) * self.scene.gauge.points().len();
            let [left, right] = Side::BOTH.map(|side| {
                let rooms = cells
                    .clone()
                    .map(|i| self.clearances.room(side, i, self.scene.road_clearance).1);
                rooms.fold(f64::INFINITY, f64::min)
            });
            let (lower, upper) = between(left, right);
            problem.add_square(
                k - 1,
                stage.lateral,
                (-grid.offset(k, stage.point.position)).clamp(lower, upper),
                weight,
            );
            problem.add_square(
                k - 1,
                stage.heading,
                stage.point.direction.perp(&grid.points[k].direction),
                weight,
            );
        }
    }
}

/// The moves that leave room on both sides: the middle, where the body is too wide for that.
#[inline]
fn between(left: f64, right: f64) -> (f64, f64) {
    if left + right >= 0.0 { (-right, left) } else { ((left - right) / 2.0, (left - right) / 2.0) }
}

#[cfg(test)]
mod tests {
    use path_core::internal::BodyGauge;
    use path_core::{Bounds, Path, Point, Vehicle};

    use super::*;
    use crate::Params;
    use crate::curve::grid::Grid;
    use crate::fixture::Straight;

    #[test]
    fn a_wild_answer_gives_no_curve() {
        let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(150.0, 0.0)]).unwrap();
        let vehicle = Vehicle::default();
        let params = Params::default();
        let max_curvature = vehicle.max_curvature();
        let scene = Scene {
            road_clearance: params.soft_clearance_from_road,
            grid: &Grid::new(&path, Point::new(5.0, 0.0), 5.0, max_curvature, &params),
            bounds: &Bounds::around(&path, 1.75, 1.75).unwrap(),
            cutouts: &[],
            vehicle: &vehicle,
            max_curvature,
            gauge: &BodyGauge::new(&vehicle).unwrap(),
            params: &params,
            shortfall: Default::default(),
            violation: None,
            cache: &Default::default(),
        };
        let curve = scene.grid.joined(scene.grid.points.iter().map(|p| p.position).collect());
        let horizon = 60;
        let clearances = &scene.measure(&curve, 60);
        let about = Linearisation {
            scene: &scene,
            curve: &curve,
            clearances,
            fixed: 5,
            horizon,
            speed: 5.0,
            play: 0.3,
        };
        let spoilers: [fn(&mut Vec<f64>); 6] = [
            |x| x.fill(f64::NAN),
            |x| x[50] = f64::INFINITY,
            |x| x[5..].fill(1e9),
            |x| x[20..].iter_mut().step_by(2).for_each(|x| *x = 3.0),
            |x| x[0] = 0.01,
            |x| x.clear(),
        ];
        let mut sound = vec![0.0; horizon + 2];
        sound[30] = 0.01;
        assert_eq!(about.moved(&sound).unwrap().0.control[30].y, 0.01);
        for spoil in spoilers {
            let mut moves = sound.clone();
            spoil(&mut moves);
            assert!(about.moved(&moves).is_none());
        }
    }

    /// What `ask` says of the QP about the curve at `offset`, at 5 m/s and with 0.3 m of play.
    fn about<T>(road: &Straight, offset: f64, ask: impl Fn(Linearisation<'_>) -> T) -> T {
        let scene = &road.scene();
        let curve = &road.curve(offset);
        let horizon = road.grid.horizon;
        let clearances = &scene.measure(curve, horizon);
        ask(Linearisation { scene, curve, clearances, fixed: 5, horizon, speed: 5.0, play: 0.3 })
    }

    #[test]
    fn the_cost_of_a_wave_on_a_straight_is_the_sum_of_its_terms() {
        let mut road = Straight::new(10.0, 2.0);
        road.params.weight.yaw_error_weight = 3.0;
        road.grid.goal = f64::INFINITY;
        let horizon = road.grid.horizon;
        let base = 2.79_f64.powi(2);
        let x = |k: usize| if k < 5 { 0.0 } else { (0.7 * k as f64).sin() };
        let offset = |k: usize| (x(k - 1) + 4.0 * x(k) + x(k + 1)) / 6.0;
        let heading = |k: usize| (x(k + 1) - x(k - 1)) / 4.0;
        let curvature = |k: usize| (x(k - 1) - 2.0 * x(k) + x(k + 1)) / 4.0;
        let rate = |k: usize| (curvature(k) - curvature(k - 1)) / 2.0;
        let at_knot = |k: usize| {
            (offset(k) + 0.8 * 2.79 * heading(k)).powi(2)
                + 3.0 * heading(k).powi(2)
                + base * (curvature(k).powi(2) + 30.0 * rate(k).powi(2))
                + 0.1 * base * ((rate(k) - rate(k - 1)) / 2.0).powi(2)
                + 2.0 * (25.0 * curvature(k)).powi(2)
                + (125.0 * rate(k)).powi(2)
        };
        let ending = 100.0 * (offset(horizon).powi(2) + heading(horizon).powi(2));
        let cost = about(&road, 0.0, |about| {
            let mut problem = Problem::default();
            about.formulate(&mut problem);
            let squares = problem.squares().iter().map(|square| {
                let terms = (square.first..).zip(square.coefficients()).map(|(k, a)| a * x(k));
                square.weight * (terms.sum::<f64>() - square.target).powi(2)
            });
            squares.sum::<f64>()
        });
        approx::assert_relative_eq!(
            cost,
            (4..=horizon).map(at_knot).sum::<f64>() + ending,
            max_relative = 1e-9
        );
    }

    #[test]
    fn the_end_is_pulled_to_the_path_only_as_far_as_the_body_fits() {
        // From 1 m to the left, the body has 0.052 m and the right bound's distance, of which 0.1 m is kept.
        for (right, pull) in [(3.0, -1.0), (0.5, -0.452)] {
            let mut road = Straight::new(5.0, 1.0);
            road.bounds = Bounds::around(&road.path, 3.0, right).unwrap();
            // The last knot is at 101 m.
            for (goal, weights) in [(f64::INFINITY, &[100.0][..]), (100.25, &[750.0, 250.0])] {
                road.grid.goal = goal;
                let squares = about(&road, 1.0, |about| {
                    let mut problem = Problem::new(about.horizon + 2);
                    about.add_ending(&mut problem);
                    problem.squares().to_vec()
                });
                let found: Vec<f64> =
                    squares.iter().flat_map(|it| [it.weight, it.target]).collect();
                let expected: Vec<f64> =
                    weights.iter().flat_map(|&it| [it, pull, it, 0.0]).collect();
                approx::assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-9);
            }
        }
    }

    #[test]
    fn moves_are_within_the_play_if_the_nose_is() {
        // With points 2 m apart, a tilt counts 3.79 / 2 + 1 times.
        let cases = [
            ([0.29; 3], true),
            ([-0.31; 3], false),
            ([-0.05, 0.0, 0.05], true),
            ([0.053, 0.0, -0.053], false),
            ([0.12, 0.15, 0.18], false),
        ];
        for (moves, is_within) in cases {
            let found = about(&Straight::new(10.0, 2.0), 0.0, |about| about.is_within_play(&moves));
            assert_eq!(found, is_within, "{moves:?}");
        }
    }

    #[test]
    fn an_answer_may_lead_far_away_if_it_can_be_steered() {
        // The steering allows 0.3019 / m.
        for (curvature, is_usable) in [(0.3, true), (-0.3, true), (0.31, false), (-0.31, false)] {
            let moves: Vec<f64> = (0..100_u8)
                .map(|k| curvature * f64::from(k.saturating_sub(4)).powi(2) / 2.0)
                .collect();
            let largest =
                about(&Straight::new(5.0, 1.0), 0.0, |about| about.moved(&moves).map(|it| it.1));
            assert_eq!(largest, is_usable.then_some(moves[99].abs()));
        }
    }
}
