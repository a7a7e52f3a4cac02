//! Signs and lights, and the turns that lights are for.

use std::collections::{BTreeMap, BTreeSet};

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::Point;
use laneplan_sim::laneplan::lanelet_core::{Id, Lanelet, RegulatoryElement, Rule, Turn};
use laneplan_sim::laneplan::path_core::Side;

use crate::error::Error;
use crate::problem::Problem;
use crate::xml::Element;

/// The most phases of one light.
const MOST_PHASES: usize = 10_000;

/// The file's signs and lights, and what the lanelets that have been read make of them.
pub(crate) struct Rules<'a> {
    signs: BTreeMap<Id, &'a Element>,
    lights: BTreeMap<Id, &'a Element>,
    turns: BTreeMap<Id, Turn>,
    elements: BTreeMap<Id, RegulatoryElement>,
    /// Each lanelet with an element that holds on it.
    holds: Vec<(Id, Id)>,
    unknown_signs: BTreeSet<&'a str>,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(root: &'a Element) -> Result<Self, Error> {
        Ok(Self {
            signs: root.by_id("trafficSign")?,
            lights: root.by_id("trafficLight")?,
            turns: turns(root)?,
            elements: BTreeMap::new(),
            holds: Vec::new(),
            unknown_signs: BTreeSet::new(),
        })
    }

    /// Takes in the signs and lights that `element` names, and gives its lanelet its turn and its limit.
    pub(crate) fn read(&mut self, lanelet: &mut Lanelet, element: &Element) -> Result<(), Error> {
        lanelet.turn_direction = self.turns.get(&lanelet.id).copied();
        let drawn = element.find("stopLine").map(Element::points).transpose()?;
        let end =
            || Side::BOTH.iter().filter_map(|&side| lanelet.bound(side).xy().next_back()).collect();
        let line = drawn.filter(|points| points.len() > 1).unwrap_or_else(end);
        for sign in element.all("trafficSignRef") {
            let found = *self.signs.get(&sign.id()?).ok_or_else(|| sign.fault("names no sign"))?;
            for part in found.all("trafficSignElement") {
                match part.word("trafficSignID") {
                    "274" | "R2-1" | "r301" => {
                        lanelet.speed_limit = Some(part.number("additionalValue")?)
                    }
                    "205" | "R1-2" => self.put(sign.id()?, Rule::GiveWaySign, &line, &[lanelet.id]),
                    "206" | "R1-1" => self.put(sign.id()?, Rule::StopSign, &line, &[lanelet.id]),
                    // Priority is what a lanelet has without a sign.
                    "301" | "306" => {}
                    other => self.unknown_signs.extend([other]),
                }
            }
        }
        for light in element.all("trafficLightRef") {
            self.put(light.id()?, Rule::TrafficLight, &line, &self.governed(light, element)?);
        }
        Ok(())
    }

    /// The scripts of the lights that are in use.
    pub(crate) fn scripts(&self, problem: &Problem) -> Result<Vec<LightScript>, Error> {
        let is_used =
            |id: &Id| self.elements.get(id).is_some_and(|used| used.rule == Rule::TrafficLight);
        let used = self.lights.iter().filter(|light| is_used(light.0));
        used.map(|(&id, light)| script(id, light, problem)).collect()
    }

    /// Lists each element on its lanelets, and returns them all.
    pub(crate) fn attach(
        self,
        lanelets: &mut BTreeMap<Id, Lanelet>,
        warnings: &mut Vec<String>,
    ) -> Vec<RegulatoryElement> {
        for (lanelet, element) in self.holds {
            lanelets.entry(lanelet).and_modify(|lanelet| lanelet.regulatory_elements.push(element));
        }
        warnings.extend(
            self.unknown_signs
                .iter()
                .map(|kind| format!("traffic signs of the kind {kind:.20} are not obeyed")),
        );
        self.elements.into_values().collect()
    }

    fn put(&mut self, id: Id, rule: Rule, stop_line: &[Point], lanelets: &[Id]) {
        let element =
            self.elements.entry(id).or_insert(RegulatoryElement::new(id, rule, Vec::new()));
        element.stop_lines.push(stop_line.to_vec());
        self.holds.extend(lanelets.iter().map(|&lanelet| (lanelet, id)));
    }

    /// The lanelet that names `light`; or for a light of some directions, its successors that go those ways.
    fn governed(&self, light: &Element, lanelet: &Element) -> Result<Vec<Id>, Error> {
        let found = self.lights.get(&light.id()?).ok_or_else(|| light.fault("names no light"))?;
        let direction = found.word("direction").to_lowercase();
        if matches!(&*direction, "" | "all") {
            return Ok(vec![lanelet.id()?]);
        }
        let mut successors: Vec<Id> =
            lanelet.all("successor").map(Element::id).collect::<Result<_, _>>()?;
        successors.retain(|next| {
            direction.contains(match self.turns.get(next) {
                Some(Turn::Left) => "left",
                Some(Turn::Right) => "right",
                _ => "straight",
            })
        });
        Ok(successors)
    }
}

fn turns(root: &Element) -> Result<BTreeMap<Id, Turn>, Error> {
    let successors = root
        .all("intersection")
        .flat_map(|junction| junction.all("incoming"))
        .flat_map(|incoming| &incoming.children);
    let turns = successors.filter_map(|successor| match &*successor.name {
        "successorsLeft" => Some((successor, Turn::Left)),
        "successorsStraight" => Some((successor, Turn::Straight)),
        "successorsRight" => Some((successor, Turn::Right)),
        _ => None,
    });
    turns.map(|(successor, turn)| Ok((successor.id()?, turn))).collect()
}

/// A light's phases over the whole drive. One that is off has none, and so is never reported.
fn script(id: Id, light: &Element, problem: &Problem) -> Result<LightScript, Error> {
    let Some(cycle) = light.find("cycle").filter(|_| light.word("active") != "false") else {
        return Ok(LightScript::new(id, &[]));
    };
    let phase = |element: &Element| {
        let colour = match element.word("color") {
            "red" | "redYellow" => "red",
            "yellow" => "amber",
            "green" | "inactive" => "green",
            other => {
                return Err(element.fault(format_args!("has the unknown colour `{other:.20}`")));
            }
        };
        Ok((element.number("duration")?.max(0.0), colour))
    };
    let phases: Vec<(f64, &str)> =
        cycle.all("cycleElement").map(phase).collect::<Result<_, Error>>()?;
    let period = phases.iter().map(|phase| phase.0).sum::<f64>().max(1.0);
    let first = -(-cycle.number_or("timeOffset", 0.0)?).rem_euclid(period);
    let starts = phases.iter().cycle().scan(first, |step, &(duration, colour)| {
        Some((std::mem::replace(step, *step + duration) * problem.step, colour))
    });
    Ok(LightScript::new(
        id,
        &starts
            .take(MOST_PHASES)
            .take_while(|phase| phase.0 <= problem.duration())
            .collect::<Vec<_>>(),
    ))
}
