//! Which checked curve is output: the last one again, a new one, or a fallback.

use crate::curve::measure::{Scene, StartViolation};
use crate::curve::shortfall::Shortfall;
use crate::curve::spline::Spline;
use crate::qp::optimise::Candidate;
use crate::qp::solve::{Effort, Optimiser};
use crate::recovery::start::Start;
use crate::{Input, Source, Trigger};

/// A fallback has to stay valid this much further, in metres, to be taken over the new result.
const FALLBACK_GAIN: f64 = 0.02;

/// On an urgent path, comfort is weighed as at this share of the speed.
const URGENT_SHARE: f64 = 0.4;

pub(crate) struct Decision {
    pub chosen: Candidate,
    /// Where the optimiser had got to, and the station of its horizon, if the vehicle does not fit.
    pub unfinished: Option<(Spline, f64)>,
    pub shortfall: Shortfall,
    pub violation: Option<StartViolation>,
    pub trigger: Option<Trigger>,
    /// Whether the vehicle is to stand, since its wheels get another angle or one is still looked for.
    pub turns_wheels: bool,
}

pub(crate) fn decide(
    optimiser: &mut Optimiser,
    scene: &Scene<'_>,
    input: &Input<'_>,
    start: &Start,
    effort: &mut Effort,
) -> Decision {
    let grid = scene.grid;
    let mut scene = *scene;
    if start.memory.is_none() {
        let pose = start.course.at(grid.vehicle);
        scene.shortfall = scene.shortfall(&pose, input.state.speed);
        scene.violation = scene.violation.or_else(|| scene.violation(&pose));
    }
    let Scene { shortfall, violation, .. } = scene;
    let scene = &scene;
    if start.trigger.is_none()
        && let Some(memory) = &start.memory
    {
        let chosen = Candidate::new(scene, start.course.clone(), grid.horizon, Source::Reused);
        if !memory.has_scene_changed(&chosen, scene.cutouts) {
            return Decision {
                chosen,
                unfinished: None,
                shortfall,
                violation,
                trigger: None,
                turns_wheels: false,
            };
        }
    }
    let speed = input.state.speed.max(0.0) * if input.is_urgent { URGENT_SHARE } else { 1.0 };
    let outcome = optimiser.run(scene, start.guess(grid), start.fixed, speed, effort);
    let mut chosen = furthest(scene, start, outcome.best);
    chosen.failure = chosen.failure.map(|failure| scene.unless_stuck(failure, &chosen.clearances));
    let violation = violation
        .and_then(|violation| violation.at(&chosen.clearances, grid.knot_from(grid.vehicle)));
    let unfinished = match outcome.unfinished {
        Some((curve, horizon)) if chosen.failure.is_some() => {
            Some((curve, grid.points[horizon].station))
        }
        _ => None,
    };
    Decision {
        chosen,
        unfinished,
        shortfall,
        violation,
        trigger: start.trigger.or(Some(Trigger::SceneChanged)),
        turns_wheels: false,
    }
}

/// Whichever stays valid furthest of the new result, the previous trajectory and the input path.
fn furthest(scene: &Scene<'_>, start: &Start, result: Option<Candidate>) -> Candidate {
    let grid = scene.grid;
    let curve = |source: Source| {
        if source == Source::Previous {
            start.course.clone()
        } else {
            grid.joined(start.fixed_control())
        }
    };
    let mut fallbacks =
        [Source::Previous, Source::InputPath].into_iter().skip(usize::from(start.memory.is_none()));
    let mut chosen = result.unwrap_or_else(|| {
        let source = fallbacks.next().unwrap_or(Source::InputPath);
        Candidate::new(scene, curve(source), grid.horizon, source)
    });
    for source in fallbacks {
        let Some(failure) = chosen.failure else { break };
        // Most fallbacks fail by the same place, so only the stretch up to there is measured first.
        let near = (grid.knot_from(failure.station) + 1).min(grid.horizon);
        let is_better = |other: &Candidate| other.valid_until() > failure.station + FALLBACK_GAIN;
        let other = Candidate::new(scene, curve(source), near, source);
        if is_better(&other) {
            let longer = to_its_failure(scene, other);
            if is_better(&longer) {
                chosen = longer;
            }
        }
    }
    chosen
}

/// `part`, measured on to the horizon, or else to a little beyond the place where it fails.
fn to_its_failure(scene: &Scene<'_>, part: Candidate) -> Candidate {
    let grid = scene.grid;
    let length = scene.vehicle.length();
    let until = grid.knot_from(part.valid_until() + length).min(grid.horizon);
    let longer = Candidate::new(scene, part.curve, until, part.source);
    let is_settled =
        until == grid.horizon || longer.valid_until() < longer.curve.station(until) - length / 2.0;
    if is_settled {
        longer
    } else {
        Candidate::new(scene, longer.curve, grid.horizon, longer.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn with_no_result_from_the_solver_a_sound_input_path_is_no_failure() {
        let road = Straight::new(5.0, 1.0);
        let scene = &road.scene();
        let start = Start {
            course: road.curve(0.0),
            fixed: 5,
            horizon: scene.grid.horizon,
            memory: None,
            trigger: None,
        };
        let chosen = furthest(scene, &start, None);
        assert_eq!((chosen.source, chosen.failure), (Source::InputPath, None));
    }

    #[test]
    fn a_fallback_is_measured_to_a_length_beyond_its_failure_or_else_to_the_horizon() {
        // What is known ends at 23 m, a length beyond that is 28 m, and the horizon is at 101 m.
        for (fails_at, measured) in
            [(Some(25.2), 28.0), (Some(25.8), 101.0), (Some(60.0), 101.0), (None, 101.0)]
        {
            let wall = fails_at.unwrap_or(140.0) + 3.79;
            let edge = [(0.0, 3.0), (wall, 3.0), (wall + 0.001, 0.5), (150.0, 0.5)];
            let road = Straight::new(5.0, 1.0).between(&edge, &edge);
            let part = Candidate::new(&road.scene(), road.curve(0.0), 20, Source::Previous);
            let whole = to_its_failure(&road.scene(), part);
            assert_eq!(whole.clearances.knots.last().unwrap().point.station, measured);
            assert_eq!(whole.failure.map(|it| (it.station * 10.0).round() / 10.0), fails_at);
        }
    }
}
