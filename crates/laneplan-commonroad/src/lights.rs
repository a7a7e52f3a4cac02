//! A light's cycle, as a script.

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::lanelet_core::Id;

use crate::error::Error;
use crate::problem::Problem;
use crate::warnings::Warnings;
use crate::xml::Element;

/// The most phases of one light.
const MOST_PHASES: usize = 10_000;

struct Phase {
    /// In time steps.
    duration: f64,
    colour: &'static str,
}

/// A light's phases over the whole drive. One that is off has none, and so is never reported.
pub(crate) fn script(
    id: Id,
    light: Element<'_>,
    problem: &Problem,
    warnings: &mut Warnings,
) -> Result<LightScript, Error> {
    let Some(cycle) = active_cycle(id, light, warnings) else {
        light.skip();
        return Ok(LightScript::new(id, &[]));
    };
    let phases: Vec<Phase> = cycle.all("cycleElement").map(phase).collect::<Result<_, _>>()?;
    let period = phases.iter().map(|phase| phase.duration).sum::<f64>().max(1.0);
    let mut step = -(-cycle.number_or("timeOffset", 0.0)?).rem_euclid(period);
    let end = problem.duration();
    let mut starts = Vec::new();
    for phase in phases.iter().cycle().take(MOST_PHASES) {
        let time = step * problem.step;
        if time > end {
            break;
        }
        starts.push((time, phase.colour));
        step += phase.duration;
    }
    Ok(LightScript::new(id, &starts))
}

fn active_cycle<'a>(id: Id, light: Element<'a>, warnings: &mut Warnings) -> Option<Element<'a>> {
    let phases = light.all("cycle").flat_map(|cycle| cycle.all("cycleElement"));
    let colours: Vec<&str> = phases.map(|phase| phase.word("color")).collect();
    if matches!(light.word("active"), "false" | "0")
        || colours.iter().all(|&colour| colour == "inactive")
    {
        return None;
    }
    if colours.contains(&"inactive") {
        warnings.add("a light counts as green in the phases in which it is inactive", id);
    }
    light.find("cycle")
}

fn phase(element: Element<'_>) -> Result<Phase, Error> {
    let colour = match element.word("color") {
        "red" | "redYellow" => "red",
        "yellow" => "amber",
        "green" | "inactive" => "green",
        other => return Err(element.fault(format_args!("has the unknown colour `{other:.20}`"))),
    };
    Ok(Phase { duration: element.number("duration")?.max(0.0), colour })
}
